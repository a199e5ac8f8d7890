"""A real `timbertruss serve` on a free port of this machine, and the models that its tests send."""

import json
import os
import subprocess
import sys
import time
from contextlib import contextmanager
from typing import NamedTuple

from roofs import described

from timbertruss import Joints

PATIENCE_S = 120
SHED = described("triangular", span_m=8, height_m=2.4, segments=2, spacing_m=3, width_mm=140).replace(
    joints=Joints(law="manser")
)
"""The smallest truss, so that a search for a target beta takes seconds."""
ENDLESS = {"method": "monte-carlo", "target_cov": 1e-4}
"""Options with which an estimate of the shed's reliability would take days."""


class Server(NamedTuple):
    url: str
    process: subprocess.Popen


@contextmanager
def serving(*options, **environment):
    command = [sys.executable, "-m", "timbertruss", "serve", "--port", "0", "--workers", "1", "--json"]
    clean = {name: value for name, value in os.environ.items() if name != "TIMBERTRUSS_TOKEN"}
    with subprocess.Popen([*command, *options], stdout=subprocess.PIPE, env=clean | environment) as process:
        try:
            printed = b""
            for line in process.stdout:
                printed += line
                if line.startswith(b"}"):
                    break
            yield Server(json.loads(printed)["url"], process)
        finally:
            process.terminate()


def until(condition):
    """The first true value of a function."""
    deadline = time.monotonic() + PATIENCE_S
    while not (value := condition()):
        assert time.monotonic() < deadline, "it did not happen"
        time.sleep(0.02)
    return value

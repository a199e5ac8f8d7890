"""Centre lines from a mesh, through meshio."""

import json
import os
import subprocess
import sys
from pathlib import Path

from timbertruss.base.errors import InputError
from timbertruss.exchange import mesh_process
from timbertruss.exchange.lines import Line, model_of
from timbertruss.exchange.notes import Notes
from timbertruss.exchange.options import Options
from timbertruss.exchange.text import read_bytes
from timbertruss.exchange.units import LENGTHS
from timbertruss.model import Model

FORMATS = {".vtu": "vtu", ".vtk": "vtk", ".msh": "gmsh", ".inp": "abaqus"}
SECONDS = 5.0
"""A reader gets this long, and as long again for each 2 MB."""


def read_mesh(path: Path, options: Options, notes: Notes) -> Model:
    """Each two-node line cell is a member; its group's name gives material and section."""
    kind, seconds = FORMATS[path.suffix.lower()], SECONDS * (1 + len(read_bytes(path)) / 2e6)
    command = [sys.executable, "-P", mesh_process.__file__, str(path), kind, str(seconds)]
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1", "PYTHONUTF8": "1"}
    process = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, env=environment)
    if process.returncode:
        raise InputError(f"is not a readable {kind} mesh (reading it took too much time or memory)")
    answer = json.loads(process.stdout)
    if "error" in answer:
        raise InputError(f"is not a readable {kind} mesh ({answer['error']:.100})")
    others = [f"{count} {cell}" for cell, count in answer["others"].items()]
    notes.about("cells left out, as they are not two-node lines", others)
    lines = [Line(*line) for line in answer["lines"]]
    return model_of(lines, LENGTHS[options.unit] if options.unit else None, options, notes)

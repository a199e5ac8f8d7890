"""Run as a script: a local worker, which speaks over its standard streams."""

import os
import pickle
import signal
import sys
import threading
import time
import traceback
from contextlib import suppress
from functools import cache

import cloudpickle

MESSAGE = "message"
"""In place of a reply's traceback: the task goes on, and waits for the parent's answer."""


def _end_with(parent: int) -> None:
    """In the middle of a task too. Between tasks, the closed pipe ends the worker on any system."""
    while os.getppid() == parent:
        time.sleep(0.5)
    os._exit(1)


def _serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    requests = sys.stdin.buffer
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a limit state prints must not end up among the replies
    pickled = pickle.load(requests)
    shared = cache(lambda: pickle.loads(pickled))  # on first use, so that a failure becomes a reply

    def ask(message: object) -> object:
        pickle.dump((message, MESSAGE), replies)
        replies.flush()
        return pickle.load(requests)

    while True:
        request = pickle.load(requests)
        value = b""
        trace = None
        try:
            function, task, may_ask = pickle.loads(request)
            arguments = (task, ask) if may_ask else (task,)
            value = cloudpickle.dumps(function(shared(), *arguments))
        except Exception as error:
            trace = traceback.format_exc()
            with suppress(Exception):
                value = cloudpickle.dumps(error)
        sys.stdout.flush()
        pickle.dump((value, trace), replies)
        replies.flush()


if __name__ == "__main__":
    if os.name == "posix":
        threading.Thread(target=_end_with, args=[os.getppid()], daemon=True).start()
    with suppress(EOFError, OSError, pickle.UnpicklingError):
        _serve()

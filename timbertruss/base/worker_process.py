"""A parent's handle on a local worker process.

`multiprocessing` would run the user's script again in every worker. loky's workers outlive a parent that
is killed, and it leaves two processes of its own in the host. So `worker_script` is started instead.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any, cast

import cloudpickle

from timbertruss.base import worker_script
from timbertruss.base.children import child_environment, how_it_ended, script_command
from timbertruss.base.errors import WorkerError

_SECONDS_TO_END = 5.0


class WorkerProcess:
    """A fresh interpreter that receives one pickled object, then calls functions on it."""

    def __init__(self, shared: bytes) -> None:
        self._unsent = [shared]
        command = script_command(worker_script.__file__)
        pipe = subprocess.PIPE
        try:
            self._process = subprocess.Popen(
                command, stdin=pipe, stdout=pipe, stderr=pipe, env=child_environment()
            )
        except OSError as error:
            raise WorkerError(f"a worker process could not start: {error}") from None
        self._to = cast(IO[bytes], self._process.stdin)
        self._from = cast(IO[bytes], self._process.stdout)
        self._last_words: deque[str] = deque(maxlen=100)
        self._listener = threading.Thread(target=self._pass_on_what_it_prints, daemon=True)
        self._listener.start()

    def _pass_on_what_it_prints(self) -> None:
        with cast(IO[bytes], self._process.stderr) as printed:
            for line in printed:
                text = line.decode(errors="replace").replace(os.linesep, "\n")
                self._last_words.append(text)
                with suppress(OSError, ValueError, AttributeError):  # the host may have no standard error
                    sys.stderr.write(text)

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def _exchange(self, message: Any) -> Any:
        pickle.dump(message, self._to)
        self._to.flush()
        return pickle.load(self._from)

    def call(self, function: Any, task: Any, answer: Callable[[Any], Any] | None = None) -> Any:
        """function(shared, task), over there. With `answer`, a third argument lets it call that here."""
        request = cloudpickle.dumps((function, task, answer is not None))
        try:
            if self._unsent:
                pickle.dump(self._unsent.pop(), self._to)
            value, trace = self._exchange(request)
            while answer and trace == worker_script.MESSAGE:
                value, trace = self._exchange(answer(value))
        except (OSError, EOFError, pickle.UnpicklingError):
            raise self._loss() from None
        self._last_words.clear()
        if trace is None:
            return pickle.loads(value)
        try:
            error = pickle.loads(value)
        except Exception:
            error = WorkerError(trace.splitlines()[-1])
        raise error from WorkerError(f"in a worker:\n{trace}")

    def _loss(self) -> WorkerError:
        try:
            status = self._process.wait(_SECONDS_TO_END)
        except subprocess.TimeoutExpired:
            self.stop()
            return WorkerError(f"a worker process could not start: {sys.executable} printed something else")
        self._listener.join(_SECONDS_TO_END)
        cause = how_it_ended(status, "".join(self._last_words.copy()))
        return WorkerError(f"a worker process ended unexpectedly ({cause})")

    def stop(self) -> None:
        """End the process, whatever it is doing."""
        self._process.kill()
        self._process.wait()

    def close(self) -> None:
        """Release the pipes, once nobody waits on them."""
        for pipe in (self._to, self._from):
            with suppress(OSError):
                pipe.close()
        self._listener.join(_SECONDS_TO_END)

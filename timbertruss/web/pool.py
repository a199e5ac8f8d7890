"""Worker processes that take tasks from a queue.

`ProcessPoolExecutor` fails every task when one worker dies, and cannot stop a task that has started. Here
each worker has a thread that waits for it, so nothing depends on the host's event loop either.
"""

import json
import pickle
import threading
import time
from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future, InvalidStateError
from contextlib import contextmanager, suppress
from http import HTTPStatus
from typing import Any, Literal

from timbertruss.base.errors import WorkerError, fault_line
from timbertruss.base.worker_process import WorkerProcess
from timbertruss.web.replies import Refusal, Reply, error_reply
from timbertruss.web.worker import Order, Step, carry_out, warm_up

State = Literal["waiting", "running", "done", "failed", "cancelled"]
_CANCELLED = error_reply(HTTPStatus.CONFLICT, "the job was cancelled")
_CLOSED = error_reply(HTTPStatus.SERVICE_UNAVAILABLE, "the server is shutting down")
_GRACE_SECONDS = 2.0
"""A task that ends at its next step leaves its worker warm. Otherwise the worker is killed."""
_RETRY_SECONDS = 5


class Task:
    """An order, and how far it has come. Whatever ends it gives it a reply, and the first reply counts."""

    def __init__(self, order: Order, most_seconds: float, limit: str) -> None:
        self.order: Order | None = order
        self.most_seconds = most_seconds
        self.limit = limit
        """The name of the limit that gives `most_seconds`."""
        self.reply: Future[Reply] = Future()
        self.step: Step | None = None
        self.started: float | None = None
        self.ended: float | None = None

    def end(self, reply: Reply) -> None:
        self.ended = self.ended or time.monotonic()
        self.order = None  # a job is kept for long, and its model need not be
        with suppress(InvalidStateError):
            self.reply.set_result(reply)

    def cancel(self) -> None:
        self.end(_CANCELLED)

    def time_out(self) -> None:
        took = f"the work was stopped after {self.most_seconds:g} s"
        self.end(error_reply(HTTPStatus.GATEWAY_TIMEOUT, f"{took}, which is the limit {self.limit}"))

    def note(self, step: Step) -> bool:
        """Returns whether the work is still wanted."""
        self.step = step
        return not self.reply.done()

    @property
    def state(self) -> State:
        if not self.reply.done():
            return "waiting" if self.started is None else "running"
        reply = self.reply.result()
        if reply is _CANCELLED:
            return "cancelled"
        return "done" if reply.status == HTTPStatus.OK else "failed"

    @property
    def seconds(self) -> float:
        """Of work, without the wait."""
        return max((self.ended or time.monotonic()) - self.started, 0.0) if self.started else 0.0

    @property
    def error(self) -> Any:
        return json.loads(self.reply.result().body)["error"] if self.state == "failed" else None


class _Queue:
    def __init__(self) -> None:
        self._tasks: deque[Task] = deque()
        self._changed = threading.Condition()
        self._free_workers = 0
        self.closed = False

    def put(self, task: Task, most_waiting: int) -> bool:
        """Returns whether there was room."""
        with self._changed:
            self._tasks = deque(each for each in self._tasks if not each.reply.done())
            if len(self._tasks) - self._free_workers >= most_waiting:
                return False
            self._tasks.append(task)
            self._changed.notify()
            return True

    def take(self) -> Task | None:
        """None once the queue is closed."""
        with self._changed:
            self._free_workers += 1
            self._changed.wait_for(lambda: self._tasks or self.closed)
            self._free_workers -= 1
            return None if self.closed else self._tasks.popleft()

    def close(self) -> None:
        with self._changed:
            self.closed = True
            for task in self._tasks:
                task.end(_CLOSED)
            self._changed.notify_all()


class _Worker:
    """One process at a time. One that has died or was killed is replaced."""

    def __init__(self, queue: _Queue, for_long_work: bool) -> None:
        self._queue = queue
        self._for_long_work = for_long_work
        self._process: WorkerProcess | None = None
        self._task: Task | None = None
        self._starting = threading.Lock()
        self._thread = threading.Thread(target=self._serve, name="timbertruss worker", daemon=True)
        self._thread.start()

    def _warm_process(self) -> WorkerProcess:
        with self._starting:
            if self._queue.closed:
                raise WorkerError("the server is shutting down")
            if self._process and self._process.alive:
                return self._process
            self._discard_process()
            self._process = WorkerProcess(pickle.dumps(None))
        self._process.call(warm_up, self._for_long_work)
        return self._process

    def _discard_process(self) -> None:
        if self._process:
            self._process.stop()
            self._process.close()
            self._process = None

    def _serve(self) -> None:
        while True:
            with suppress(Exception):  # the next task tries again, and reports it
                self._warm_process()
            self._task = self._queue.take()
            if self._task is None:
                break
            self._run(self._task)
        with self._starting:
            self._discard_process()

    def _run(self, task: Task) -> None:
        if (order := task.order) is None:
            return
        try:
            process = self._warm_process()
            task.started = time.monotonic()
            with _watched(task, process):
                reply = process.call(carry_out, order, task.note)
            task.end(reply or _CANCELLED)
        except WorkerError as error:
            task.end(error_reply(HTTPStatus.INTERNAL_SERVER_ERROR, str(error)))
        except Exception as error:  # this thread must outlive any task
            task.end(error_reply(HTTPStatus.INTERNAL_SERVER_ERROR, fault_line(error)))
        self._task = None

    def stop(self) -> None:
        """Once its queue is closed."""
        if task := self._task:
            task.end(_CLOSED)
        with self._starting:
            if self._process:
                self._process.stop()
        self._thread.join()


@contextmanager
def _watched(task: Task, process: WorkerProcess) -> Iterator[None]:
    """Holds the task to its time, and kills a process that works on after its task has ended."""
    returned = threading.Event()
    settled = threading.Event()
    task.reply.add_done_callback(lambda _: settled.set())

    def watch() -> None:
        if not settled.wait(task.most_seconds):
            task.time_out()
        if not returned.wait(_GRACE_SECONDS):
            process.stop()

    watcher = threading.Thread(target=watch, name="timbertruss watch", daemon=True)
    watcher.start()
    try:
        yield
    finally:
        returned.set()
        settled.set()
        watcher.join()


class Pool:
    """Its workers start with the first task, or with `start`. It can start again after `close`."""

    def __init__(self, workers: int, most_waiting: int, *, for_long_work: bool) -> None:
        self._count = workers
        self._most_waiting = most_waiting
        self._for_long_work = for_long_work
        self._queue = _Queue()
        self._workers: list[_Worker] = []
        self._lock = threading.RLock()

    def start(self) -> None:
        with self._lock:
            if not self._workers:
                self._workers = [_Worker(self._queue, self._for_long_work) for _ in range(self._count)]

    def submit(self, task: Task) -> None:
        with self._lock:
            self.start()
            if not self._queue.put(task, self._most_waiting):
                kind = "long requests and jobs" if self._for_long_work else "quick requests"
                message = f"the server is busy: the limit waiting allows {self._most_waiting} {kind} to wait"
                raise Refusal(HTTPStatus.TOO_MANY_REQUESTS, message, {"Retry-After": str(_RETRY_SECONDS)})

    def close(self) -> None:
        """End every task and every process."""
        with self._lock:
            self._queue.close()
            for worker in self._workers:
                worker.stop()
            self._queue = _Queue()
            self._workers = []

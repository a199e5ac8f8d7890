"""Send one object once, then map tasks over it: here, on local cores, on an executor or on a cluster."""

import pickle
import sys
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import CancelledError, Executor, ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from itertools import islice
from numbers import Integral
from queue import Empty, SimpleQueue
from typing import Any

import cloudpickle

from timbertruss.base.errors import InputError, WorkerError
from timbertruss.base.worker_process import WorkerProcess
from timbertruss.reliability.methods.cluster import Watch, connect, undo_trimming

Work = Callable[[Any, Any], Any]
"""A function of the shared object and one task."""
MOST_WORKERS = 256


@dataclass(frozen=True)
class Workers:
    """Those who hold `shared` and do tasks on it. Without `submit`, that is this process."""

    shared: Any
    submit: Callable[[Work, Any], Any] | None = None
    width: int = 1
    """How many tasks are handed out at a time."""
    warnings: tuple[str, ...] = ()
    may_cancel: bool = True
    watch: Callable[[], None] | None = None
    """Called now and then while no task finishes."""
    losses: tuple[type[BaseException], ...] = ()
    """What a task raises when those who should do it are gone."""

    def as_finished(self, work: Work, tasks: Iterable[Any]) -> Generator[tuple[int, Any], None, None]:
        """Each task's position and work(shared, task), as they finish. Tasks are drawn as needed."""
        if self.submit is None:
            yield from ((position, work(self.shared, task)) for position, task in enumerate(tasks))
            return
        waiting = enumerate(tasks)
        running: dict[int, Any] = {}
        finished: SimpleQueue[int] = SimpleQueue()
        try:
            while True:
                for position, task in islice(waiting, self.width - len(running)):
                    running[position] = self.submit(work, task)
                    running[position].add_done_callback(lambda _, at=position: finished.put(at))
                if not running:
                    return
                try:
                    position = finished.get(timeout=0.5)  # Windows lets no Ctrl-C into an endless wait
                except Empty:
                    if self.watch:
                        self.watch()
                    continue
                yield position, running.pop(position).result()
        except self.losses as error:
            raise WorkerError(f"the cluster lost a task: {error!s:.300}") from error
        finally:
            if self.may_cancel:
                for future in running.values():
                    future.cancel()

    def map(self, work: Work, tasks: Iterable[Any]) -> Generator[Any, None, None]:
        """work(shared, task) for each task, in their order."""
        early: dict[int, Any] = {}
        due = 0
        with closing(self.as_finished(work, tasks)) as results:
            for position, result in results:
                early[position] = result
                while due in early:
                    yield early.pop(due)
                    due += 1


@contextmanager
def open_workers(
    shared: Any, *, workers: int | None = None, scheduler: str | None = None, executor: Any = None
) -> Iterator[Workers]:
    """Workers that hold `shared`: so many local processes, a dask scheduler's, or an executor's.

    An executor, which may also be a `distributed.Client`, is left open.
    """
    if workers is not None and (
        isinstance(workers, bool) or not isinstance(workers, Integral) or not 1 <= workers <= MOST_WORKERS
    ):
        raise InputError(f"workers: must be a whole number from 1 to {MOST_WORKERS}, not {workers!r:.40}")
    count = int(workers or 1)
    places = [count > 1, scheduler is not None, executor is not None]
    if places.count(True) > 1:
        raise InputError("give only one of workers, scheduler and executor")
    with ExitStack() as stack:
        if scheduler is not None:
            yield _on_cluster(shared, connect(scheduler, stack))
        elif hasattr(executor, "wait_for_workers"):
            yield _on_cluster(shared, executor)
        elif executor is not None:
            yield _on_executor(shared, executor)
        elif count > 1:
            yield _on_cores(shared, count, stack)
        else:
            yield Workers(shared)


def _pickled(shared: Any) -> bytes:
    try:
        return bytes(cloudpickle.dumps(shared))
    except Exception as error:
        raise InputError(f"the problem cannot be sent to other processes: {error}") from None


def _on_cores(shared: Any, count: int, stack: ExitStack) -> Workers:
    threads = ThreadPoolExecutor(count)
    try:
        pickled = _pickled(shared)
    except InputError as error:
        stack.callback(threads.shutdown, cancel_futures=True)
        note = f"Threads were used, since {error}."
        return Workers(shared, lambda work, task: threads.submit(work, shared, task), 2 * count, (note,))
    idle: SimpleQueue[WorkerProcess] = SimpleQueue()
    pipes = stack.enter_context(ExitStack())
    stack.callback(threads.shutdown, cancel_futures=True)
    for _ in range(count):
        process = WorkerProcess(pickled)
        pipes.callback(process.close)
        stack.callback(process.stop)
        idle.put(process)

    def call(work: Work, task: Any) -> Any:
        process = idle.get()
        try:
            return process.call(work, task)
        finally:
            idle.put(process)

    return Workers(shared, lambda work, task: threads.submit(call, work, task), 2 * count)


def _unpack_and_do(work: Work, pickled: bytes, task: Any) -> Any:
    undo_trimming()
    return work(pickle.loads(pickled), task)


def _on_executor(shared: Any, executor: Any) -> Workers:
    if not isinstance(executor, Executor):
        raise InputError(f"executor: must be a concurrent.futures.Executor, not {type(executor).__name__}")
    width = 2 * getattr(executor, "_max_workers", 32)
    if isinstance(executor, ThreadPoolExecutor):
        return Workers(shared, lambda work, task: executor.submit(work, shared, task), width)
    pickled = _pickled(shared)  # an executor has nowhere to keep it, so it travels with each task

    def submit(work: Work, task: Any) -> Any:
        return executor.submit(_unpack_and_do, work, pickled, task)

    # In older Pythons a process pool with a cancelled task may never shut down.
    return Workers(shared, submit, width, may_cancel=sys.version_info >= (3, 11, 4))


def _do_packed(packed: bytes, shared: Any) -> Any:
    undo_trimming()
    work, task = pickle.loads(packed)
    return work(shared, task)


def _on_cluster(shared: Any, client: Any) -> Workers:
    from distributed import KilledWorker
    from distributed.comm.core import CommClosedError

    watch = Watch(client)
    watch.await_first_worker()
    # A task rather than scattered data, so that the scheduler can make it again when its holder dies.
    held = client.submit(pickle.loads, _pickled(shared), pure=False)

    def submit(work: Work, task: Any) -> Any:  # packed, or dask would search the task for keys and calls
        return client.submit(_do_packed, cloudpickle.dumps((work, task)), held, pure=False)

    width = max(8, 2 * sum(client.nthreads().values()))
    return Workers(shared, submit, width, watch=watch, losses=(KilledWorker, CancelledError, CommClosedError))

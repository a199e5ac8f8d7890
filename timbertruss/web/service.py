"""One server's workers and jobs."""

import secrets
import threading
import time
from dataclasses import dataclass
from http import HTTPStatus
from typing import NamedTuple

from timbertruss.base.errors import KeyPath
from timbertruss.web.limits import Limits
from timbertruss.web.pool import Pool, State, Task
from timbertruss.web.replies import Refusal, Reply
from timbertruss.web.worker import Order


@dataclass(frozen=True)
class Problem:
    """Why there is no result.

    Attributes:
        message: The item and the cause, for people.
        file: Null, unless the fault lies in one of the server's own files.
        path: The keys and list positions that lead to the offending value of the model, or the option's name.
    """

    message: str
    file: str | None
    path: KeyPath


@dataclass(frozen=True)
class Stage:
    """What a job is doing.

    Attributes:
        what: In words for people.
        done: It starts again with each stage.
        total: The most that this stage can need.
    """

    what: str
    done: int
    total: int


@dataclass(frozen=True)
class JobStatus:
    """How far a job has come.

    Attributes:
        id: For `/v1/jobs/{id}`.
        operation: The route that it stands for, such as "reliability".
        state: The last three are final.
        progress: Null unless it is running and has reported a stage.
        seconds: Of work so far, without the wait for a worker.
        error: Why it failed.
    """

    id: str
    operation: str
    state: State
    progress: Stage | None
    seconds: float
    error: Problem | None


class Job(NamedTuple):
    id: str
    operation: str
    task: Task

    def status(self) -> JobStatus:
        task = self.task
        state = task.state
        stage = Stage(*task.step) if task.step and state == "running" else None
        error = Problem(**task.error) if state == "failed" else None
        return JobStatus(self.id, self.operation, state, stage, round(task.seconds, 3), error)

    def result(self) -> Reply:
        if not self.task.reply.done():
            raise Refusal(HTTPStatus.CONFLICT, f"the job has no result yet: it is {self.task.state}")
        return self.task.reply.result()


class Service:
    """Quick requests have workers of their own, which no long request and no job ever takes."""

    def __init__(self, limits: Limits, workers: int) -> None:
        self.limits = limits
        self._quick = Pool(workers, limits.waiting, for_long_work=False)
        self._long = Pool(workers, limits.waiting, for_long_work=True)
        self._jobs: dict[str, Job] = {}
        self._lock = threading.Lock()

    def start(self) -> None:
        self._quick.start()
        self._long.start()

    def close(self) -> None:
        self._quick.close()
        self._long.close()

    def request(self, order: Order) -> Task:
        """For a client that waits."""
        task = Task(order, self.limits.request_seconds, "request_seconds")
        pool = self._long if order.options.is_long(order.model) else self._quick
        pool.submit(task)
        return task

    def new_job(self, operation: str, order: Order) -> Job:
        job = Job(secrets.token_hex(16), operation, Task(order, self.limits.job_seconds, "job_seconds"))
        self._long.submit(job.task)
        with self._lock:
            self._forget_old_jobs()
            self._jobs[job.id] = job
        return job

    def job(self, id_: str) -> Job:
        with self._lock:
            self._forget_old_jobs()
            if id_ not in self._jobs:
                kept = (
                    f"the last {self.limits.kept_jobs} that ended are kept for {self.limits.kept_seconds:g} s"
                )
                raise Refusal(HTTPStatus.NOT_FOUND, f'there is no job "{id_:.40}"; {kept}')
            return self._jobs[id_]

    def _forget_old_jobs(self) -> None:
        ended = sorted(
            ((job.task.ended, job.id) for job in self._jobs.values() if job.task.ended), reverse=True
        )
        oldest = time.monotonic() - self.limits.kept_seconds
        for later_ones, (moment, id_) in enumerate(ended):
            if later_ones >= self.limits.kept_jobs or moment < oldest:
                del self._jobs[id_]

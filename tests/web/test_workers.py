"""Whatever happens to one task or its worker, the others go on."""

import os
import time

import psutil
import pytest
from served import PATIENCE_S, SHED, until

from timbertruss.web import Limits, pool
from timbertruss.web.options import LongOptions, Options
from timbertruss.web.replies import Refusal, Reply
from timbertruss.web.service import Service
from timbertruss.web.worker import Order


@pytest.fixture
def service_with(monkeypatch):
    monkeypatch.setattr(pool, "warm_up", lambda *_: None)
    monkeypatch.setattr(pool, "_GRACE_SECONDS", 0.5)
    made = []

    def make(workers=1, **limits):
        made.append(Service(Limits(**limits), workers))
        return made[-1]

    yield make
    for service in made:
        service.close()


def order(work, options=Options):
    """`work` is a lambda, which can be sent to a worker that cannot import this file."""
    return Order(lambda given, _: Reply(str(work(given.progress)).encode()), SHED, options())


def process_id(service):
    return int(service.request(order(lambda _: os.getpid())).reply.result(PATIENCE_S).body)


def sleeping(options=Options):
    """It reports once, and then never listens."""
    return order(lambda progress: (progress("asleep", os.getpid(), 1), time.sleep(1000)), options)


def outcome(task):
    return task.reply.result(PATIENCE_S).status, task.error["message"]


def test_a_worker_that_dies_fails_its_own_request_only(service_with, tmp_path):
    service = service_with(workers=2)
    signal = tmp_path / "go on"
    beside = service.request(order(lambda _: any(time.sleep(0.02) or signal.exists() for _ in range(9000))))
    dying = service.request(order(lambda _: os._exit(7)))
    behind = service.request(order(lambda _: "served"))
    assert outcome(dying) == (500, "a worker process ended unexpectedly (exit status 7)")
    assert behind.reply.result(PATIENCE_S).body == b"served"
    signal.touch()
    assert beside.reply.result(PATIENCE_S).body == b"True"


def test_a_worker_that_dies_while_idle_fails_nothing(service_with):
    service = service_with()
    worker = psutil.Process(process_id(service))
    worker.kill()
    until(lambda: not worker.is_running() or (worker.status() == "zombie" and worker.num_threads() == 1))
    assert process_id(service) != worker.pid


def test_a_fault_is_one_line_and_leaves_the_worker_warm(service_with):
    service = service_with()
    before = process_id(service)
    status, message = outcome(service.request(order(lambda _: 1 / 0)))
    assert (status, "ZeroDivisionError" in message, "\n" in message) == (500, True, False)
    assert process_id(service) == before


def test_cancelled_work_ends_at_its_next_step_or_is_killed(service_with, monkeypatch):
    service = service_with()
    deaf = service.request(sleeping())
    killed = until(lambda: deaf.step).done
    deaf.cancel()
    warm = process_id(service)
    assert warm != killed
    assert not psutil.pid_exists(killed)

    monkeypatch.setattr(pool, "_GRACE_SECONDS", PATIENCE_S)
    stepping = service.request(order(lambda progress: [progress("a", n, 0) for n in range(10**10)]))
    until(lambda: stepping.step)
    stepping.cancel()
    assert (stepping.state, process_id(service)) == ("cancelled", warm)


def test_work_is_stopped_at_its_limit(service_with):
    service = service_with(request_seconds=0.2, job_seconds=0.3)
    request = service.request(sleeping())
    job = service.new_job("check", sleeping())
    assert outcome(request) == (504, "the work was stopped after 0.2 s, which is the limit request_seconds")
    assert outcome(job.task) == (504, "the work was stopped after 0.3 s, which is the limit job_seconds")


def test_a_full_queue_refuses_until_a_place_is_free(service_with):
    service = service_with(waiting=2)
    running = service.new_job("check", sleeping())
    until(lambda: running.task.step)
    waiting = [service.new_job("check", sleeping()).task, service.request(sleeping(LongOptions))]
    with pytest.raises(Refusal, match="the limit waiting") as refused:
        service.new_job("check", sleeping())
    assert (refused.value.reply.status, "Retry-After" in refused.value.reply.headers) == (429, True)
    assert process_id(service) != running.task.step.done
    waiting[0].cancel()
    assert service.new_job("check", sleeping()).status().state == "waiting"


def test_ended_jobs_are_forgotten_by_count_and_by_age_and_others_never(service_with):
    service = service_with(kept_jobs=2, kept_seconds=100)
    running, *ended = (service.new_job("check", sleeping()) for _ in range(4))
    for job, age in zip(ended, (3, 2, 1), strict=True):
        job.task.cancel()
        job.task.ended -= age
    with pytest.raises(Refusal, match="there is no job"):
        service.job(ended[0].id)
    assert service.job(ended[1].id) is ended[1]
    ended[1].task.ended -= 100
    with pytest.raises(Refusal, match="there is no job"):
        service.job(ended[1].id)
    assert [service.job(job.id) for job in (running, ended[2])] == [running, ended[2]]


def test_closing_ends_every_task_and_process(service_with):
    service = service_with()
    tasks = [service.request(sleeping()) for _ in range(2)]
    worker = until(lambda: tasks[0].step).done
    service.close()
    assert [outcome(task) for task in tasks] == [(503, "the server is shutting down")] * 2
    assert not psutil.pid_exists(worker)
    assert psutil.pid_exists(process_id(service))

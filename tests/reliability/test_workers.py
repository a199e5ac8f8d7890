import logging
import multiprocessing
import operator
import os
import platform
import signal
import socket
import subprocess
import sys
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import suppress

import pytest

from timbertruss.base.errors import InputError
from timbertruss.base.worker_process import WorkerError
from timbertruss.reliability import estimate
from timbertruss.reliability.distributions import Normal
from timbertruss.reliability.methods import cluster as clusters
from timbertruss.reliability.methods.workers import open_workers

N = Normal(0.0, 1.0)
# A lambda travels by value; workers cannot import this module.
two_modes = lambda x: 3 - abs(x[:, 0]) + 0.1 * x[:, 1] ** 2  # noqa: E731
RUNS = [
    {"method": "monte-carlo", "samples": 50_000, "seed": 3},
    {"method": "subset", "samples": 3000, "seed": 3},
    {"method": "subset", "target_cov": 0.06},
    {"method": "importance-sampling", "target_cov": 0.03},
]


def results(runs=RUNS, **where):
    return [estimate(two_modes, [N] * 2, **run, **where).to_dict() for run in runs]


def test_the_same_bits_on_local_workers_and_executors():
    expected = results()
    assert results(RUNS[:2], workers=2) == expected[:2]
    with ThreadPoolExecutor(3) as executor:
        assert results(executor=executor) == expected
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as executor:
        assert results(executor=executor) == expected
    assert results([RUNS[0] | {"seed": 4}]) != expected[:1]


def test_local_workers_are_single_threaded_processes_that_pass_on_errors():
    def work(shared, task):
        print("this must not disturb the replies")
        if task == "bad":
            raise InputError("no good", file="roof.toml")
        if task == "fatal":
            print("its last words", flush=True)
            os._exit(7)
        return shared + task, os.getpid(), os.environ["OPENBLAS_NUM_THREADS"]

    with open_workers(100, workers=2) as pool:
        sums, pids, threads = zip(*pool.map(work, range(20)), strict=True)
        assert sums == tuple(range(100, 120)) and set(threads) == {"1"}
        assert len(set(pids) - {os.getpid()}) == 2
        with pytest.raises(InputError, match=r"roof\.toml: no good"):
            list(pool.map(work, ["bad"]))
        with pytest.raises(WorkerError, match=r"ended unexpectedly \(exit status 7: its last words"):
            list(pool.map(work, ["fatal"]))


def test_a_worker_that_cannot_start_gives_its_own_error(tmp_path, monkeypatch):
    """It also shows that a worker looks for packages where its parent does, from its first import on."""
    (tmp_path / "cloudpickle.py").write_text("raise ImportError('a library is missing')")
    monkeypatch.setattr(sys, "path", [str(tmp_path), *sys.path])
    with pytest.raises(WorkerError, match="ImportError: a library is missing"):
        results(RUNS[:1], workers=2)
    monkeypatch.setattr(sys, "executable", str(tmp_path / "no python"))
    with pytest.raises(WorkerError, match="could not start"):
        results(RUNS[:1], workers=2)


@pytest.mark.skipif(os.name != "posix", reason="on Windows a worker first finishes its task")
def test_a_busy_worker_ends_with_a_parent_that_is_killed():
    psutil = pytest.importorskip("psutil")
    script = (
        "import os, time\n"
        "from timbertruss.base.worker_process import WorkerProcess, pickle\n"
        "WorkerProcess(pickle.dumps(0)).call(lambda *_: (print(os.getpid(), flush=True), time.sleep(100)), 0)"
    )
    with subprocess.Popen([sys.executable, "-c", script], stderr=subprocess.PIPE) as parent:
        worker = psutil.Process(int(parent.stderr.readline()))
        parent.kill()
    with suppress(psutil.NoSuchProcess):
        for _ in range(300):
            if worker.status() == psutil.STATUS_ZOMBIE:
                return
            time.sleep(0.1)
        worker.kill()
        pytest.fail("the worker lives on")


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="only glibc has the setting")
def test_dasks_trimming_is_undone():
    script = (
        "import resource\n"
        "from timbertruss.reliability.methods.cluster import undo_trimming\n"
        "for _ in range(2):\n"
        "    before = resource.getrusage(resource.RUSAGE_SELF).ru_minflt\n"
        "    for _ in range(100): b'x' * (1 << 20)\n"
        "    print(resource.getrusage(resource.RUSAGE_SELF).ru_minflt - before)\n"
        "    undo_trimming()"
    )
    environment = os.environ | {"MALLOC_TRIM_THRESHOLD_": "65536"}
    printed = subprocess.check_output([sys.executable, "-c", script], env=environment, timeout=120)
    pages_before, pages_after = map(int, printed.split())
    assert pages_after < pages_before / 20  # one array's pages, and no longer those of a hundred


def test_in_order_or_as_finished():
    def work(second_seen, task):
        return task if task else second_seen.wait(30) and 0

    with ThreadPoolExecutor(2) as executor, open_workers(threading.Event(), executor=executor) as pool:
        finished = pool.as_finished(work, [0, 7])
        assert next(finished) == (1, 7)
        pool.shared.set()
        assert list(finished) == [(0, 0)]
        assert list(pool.map(work, range(50))) == list(range(50))


def test_a_script_without_a_main_guard_runs_once(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "from timbertruss.reliability import estimate, distributions\n"
        "print('started')\n"
        "def margin(x): return 2 - x[:, 0]\n"
        "a, b = (estimate(lambda x: margin(x), [distributions.Normal(0, 1)], workers=n) for n in (1, 2))\n"
        "print(a == b)\n"
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=120)
    assert (done.stdout.split(), done.stderr) == (["started", "True"], "")


def test_what_cannot_be_pickled_runs_on_threads():
    lock = threading.Lock()

    def g(x):
        with lock:
            return two_modes(x)

    result = estimate(g, [N] * 2, **RUNS[0], workers=2)
    assert result.pf == results(RUNS[:1])[0]["pf"] and "Threads were used" in result.warnings[0]


def test_a_cluster_that_loses_a_worker_gives_the_same_result():
    distributed = pytest.importorskip("distributed")
    run = {"method": "monte-carlo", "samples": 400_000}
    with (
        distributed.LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None, silence_logs=50
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        pids, killed = client.run(os.getpid), []

        def kill_one(what, done, total):
            if 0 < done < total / 2 and not killed:
                killed.append(max(client.has_what().items(), key=lambda item: len(item[1]))[0])
                os.kill(pids[killed[0]], getattr(signal, "SIGKILL", signal.SIGTERM))

        assert results([run], scheduler=cluster.scheduler_address, progress=kill_one) == results([run])
        assert killed[0] not in client.nthreads()
        assert results(RUNS[1:3], executor=client) == results(RUNS[1:3])


def test_a_scheduler_that_is_not_there(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(clusters, "CONNECT_SECONDS", 0.2)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))  # held, but not listening
        with pytest.raises(InputError, match="cannot be reached"):
            results(scheduler=f"tcp://127.0.0.1:{ours.getsockname()[1]}")
        monkeypatch.setitem(sys.modules, "distributed", None)
        with pytest.raises(InputError, match=r"timbertruss\[cluster\]"):
            results(scheduler=f"tcp://127.0.0.1:{ours.getsockname()[1]}")


def test_a_cluster_without_workers(monkeypatch, caplog):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr(clusters, "CONNECT_SECONDS", 1.0)
    with (
        distributed.LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None) as cluster,
        pytest.raises(InputError, match="no workers"),
    ):
        results(scheduler=cluster.scheduler_address)
    assert caplog.text.count("Waiting for workers") == 1


def test_a_run_says_that_it_waits_once_its_last_worker_is_gone(monkeypatch):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr(clusters, "WATCH_SECONDS", 0)
    options = {"host": "127.0.0.1", "dashboard_address": None, "protocol": "tcp", "silence_logs": 50}
    said = []
    with (
        distributed.LocalCluster(n_workers=1, processes=False, **options) as cluster,
        open_workers(100, scheduler=cluster.scheduler_address) as pool,
    ):

        def start_one(text, *arguments):
            said.append(text)
            cluster.scale(1)

        monkeypatch.setattr(logging.getLogger("timbertruss"), "warning", start_one)
        cluster.scale(0)
        cluster.sync(cluster._correct_state)
        assert list(pool.map(operator.add, [1, 2])) == [101, 102]
    assert [text.split(":")[0] for text in said] == ["Waiting for workers"]

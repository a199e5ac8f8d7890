"""The command, with real sockets on this machine's loopback address."""

import os
import signal
import socket
import sys
from concurrent.futures import ThreadPoolExecutor

import httpx2
import psutil
import pytest
from checked_models import bar
from served import ENDLESS, PATIENCE_S, SHED, serving, until

from timbertruss import check
from timbertruss.cli import main
from timbertruss.web import server

BEAM = bar("EC5", 6, [{"member": "m", "qz_kN_m": -12}])


@pytest.fixture
def refused(capsys, monkeypatch):
    monkeypatch.delenv("TIMBERTRUSS_TOKEN", raising=False)
    monkeypatch.setattr(server, "_Server", lambda *_: pytest.fail("the server started"))

    def line(*options):
        assert main(["serve", *options]) == 2
        (said,) = capsys.readouterr().err.splitlines()
        return said

    return line


def test_without_the_extra_one_line_says_how_to_get_it(refused, monkeypatch):
    monkeypatch.setitem(sys.modules, "uvicorn", None)
    assert 'pip install ".[web]"' in refused()


def test_wrong_options_stop_it_from_starting(refused):
    assert "a token is needed" in refused("--host", "0.0.0.0")
    assert "a token is needed" in refused("--allow-host", "roofs.example")
    assert 'did you mean "members"' in refused("--limit", "member=5")
    assert "NAME=VALUE" in refused("--limit", "5")
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "choose another --port" in refused("--port", str(taken.getsockname()[1]))


@pytest.mark.skipif(os.name != "posix", reason="it sends Ctrl-C as a signal")
def test_a_server_from_its_start_to_ctrl_c(capfd):
    token = "a-secret-of-some-length"
    with (
        serving("--limit", "waiting=1", TIMBERTRUSS_TOKEN=token) as (url, process),
        httpx2.Client(base_url=url, timeout=PATIENCE_S, trust_env=False) as client,
    ):
        parent = psutil.Process(process.pid)
        assert [each.laddr.ip for each in parent.net_connections() if each.status == "LISTEN"] == [
            "127.0.0.1"
        ]
        assert client.post("v1/check", json=BEAM.to_dict()).status_code == 401
        client.headers["Authorization"] = f"Bearer {token}"
        assert client.post("v1/check", json=BEAM.to_dict()).json() == check(BEAM).to_dict()
        assert client.post("v1/check", content=b" " * 8_000_000).status_code == 413

        # The only worker for long work is free again once its client has left.
        assert client.post("v1/reliability?variables", json=BEAM.to_dict()).status_code == 200
        endless = {"json": SHED.to_dict(), "params": ENDLESS}
        with pytest.raises(httpx2.ReadTimeout):
            client.post("v1/reliability", **endless, timeout=0.5)
        job = client.post("v1/jobs/reliability", **endless).headers["Location"]
        until(lambda: client.get(job).json()["progress"])

        # Of two more, one has a place to wait.
        workers = parent.children()
        with ThreadPoolExecutor(2) as threads:
            replies = [threads.submit(client.post, "v1/reliability", **endless) for _ in range(2)]
            until(lambda: any(reply.done() for reply in replies))
            process.send_signal(signal.SIGINT)
            assert sorted(reply.result().status_code for reply in replies) == [429, 503]
        assert process.wait(PATIENCE_S) == 130
    assert [worker.is_running() for worker in workers] == [False, False]
    assert capfd.readouterr().err == ""

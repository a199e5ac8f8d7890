"""Running the application under uvicorn."""

import socket
from collections.abc import Callable

import uvicorn
from fastapi import FastAPI

from timbertruss.base.errors import InputError

_SECONDS_TO_CLOSE = 3


class _Server(uvicorn.Server):
    def __init__(self, application: FastAPI, on_start: Callable[[], None]) -> None:
        config = uvicorn.Config(
            application,
            log_level="warning",
            ws="none",
            server_header=False,
            timeout_graceful_shutdown=_SECONDS_TO_CLOSE,
        )
        super().__init__(config)
        self._application = application
        self._on_start = on_start

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        await super().startup(sockets)
        self._on_start()

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        self._application.state.service.close()  # first, so that clients who wait are told why
        await super().shutdown(sockets)


def _listening(host: str, port: int) -> socket.socket:
    """uvicorn would log its failure and exit with 1, which is a verdict here."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        bound = socket.create_server((host, port), family=family)
    except OSError as error:
        cause = (error.strerror or str(error)).partition(" (while")[0]
        advice = "choose another --port or --host"
        raise InputError(f"cannot listen on {host}, port {port}: {cause}; {advice}") from None
    # asyncio sends small replies without delay only on a socket that names its protocol.
    return socket.socket(family, socket.SOCK_STREAM, socket.IPPROTO_TCP, bound.detach())


def run(application: FastAPI, host: str, port: int, announce: Callable[[str], None]) -> None:
    """Until Ctrl-C. `announce` is handed the address once requests are taken."""
    with _listening(host, port) as listening:
        name = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
        name = f"[{name}]" if ":" in name else name
        address = f"http://{name}:{listening.getsockname()[1]}/"
        _Server(application, lambda: announce(address)).run([listening])

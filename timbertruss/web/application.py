"""The ASGI application."""

import os
from collections.abc import AsyncIterator, Collection
from contextlib import asynccontextmanager
from functools import cache
from http import HTTPStatus
from typing import Any

from timbertruss.web import extra

try:
    from fastapi import FastAPI, Request, Response
except ModuleNotFoundError:
    raise ImportError(extra.MISSING) from None

from starlette.exceptions import HTTPException

from timbertruss.base.errors import InputError, fault_line
from timbertruss.base.version import __version__
from timbertruss.web.guard import Access, Guard, response_of
from timbertruss.web.limits import Limits
from timbertruss.web.replies import Refusal, Reply, bad_input, error_reply
from timbertruss.web.routes import add_api, add_page
from timbertruss.web.service import Service

_MOST_WORKERS = 256


def _reply_to(request: Request, error: Exception) -> Reply:
    match error:
        case InputError():
            return bad_input(error)
        case Refusal():
            return error.reply
        case HTTPException():
            route = f"{request.method} {request.url.path:.80}"
            message = f"there is no route {route}; GET /openapi.json lists them"
            return error_reply(error.status_code, message, headers=error.headers)
    return error_reply(HTTPStatus.INTERNAL_SERVER_ERROR, fault_line(error))


async def _on_error(request: Request, error: Exception) -> Response:
    return response_of(_reply_to(request, error))


def create_app(
    *, token: str | None = None, hosts: Collection[str] = (), limits: Limits | None = None, workers: int = 2
) -> FastAPI:
    """The HTTP API and the page, for any ASGI server or to mount in an application of your own.

    Args:
        token: What each request must send as `Authorization: Bearer TOKEN`. Without one, only requests that
            arrive on a loopback address are answered.
        hosts: The names by which clients call the server, besides `localhost` and its own address. They need
            a token.
        limits: On bodies, models, samples, run time and jobs.
        workers: So many processes serve quick requests, and as many again long ones and jobs.

    Returns:
        The application. Its workers start with it, or else with its first request.

    Examples:
        >>> from timbertruss.web import Limits, create_app
        >>> application = create_app(token="a-long-secret", limits=Limits(members=300))
        >>> "/v1/check" in application.openapi()["paths"]
        True
    """
    if isinstance(workers, bool) or not isinstance(workers, int) or not 1 <= workers <= _MOST_WORKERS:
        raise InputError(f"workers: must be a whole number from 1 to {_MOST_WORKERS}, not {workers!r:.40}")
    access = Access(token, [hosts] if isinstance(hosts, str) else hosts)
    service = Service(limits or Limits(), workers)

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        service.start()
        try:
            yield
        finally:
            service.close()

    @cache
    def openapi() -> dict[str, Any]:
        from timbertruss.web.openapi import openapi_document  # it imports every result's module

        return openapi_document(service.limits, needs_token=token is not None)

    # FastAPI's own pages of documentation would load their scripts from the network.
    application = FastAPI(
        title="timbertruss",
        version=__version__,
        lifespan=lifespan,
        docs_url=None,
        redoc_url=None,
        redirect_slashes=False,
    )
    application.openapi = openapi  # type: ignore[method-assign]  # as FastAPI's manual has it
    application.state.service = service
    application.add_middleware(Guard, access=access)
    for kind in (InputError, Refusal, HTTPException, Exception):
        application.add_exception_handler(kind, _on_error)
    add_api(application, service)
    add_page(application, service)
    return application


app = create_app(token=os.environ.get(extra.TOKEN_VARIABLE) or None)
"""The application with the default limits. Its token is that of `TIMBERTRUSS_TOKEN`, if that is set."""

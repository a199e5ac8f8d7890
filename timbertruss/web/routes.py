"""The routes. Each reads its request, hands an order to the service, and passes the reply on."""

import asyncio
from collections.abc import Awaitable, Callable, Sequence
from dataclasses import replace
from http import HTTPStatus
from importlib.resources import files
from pathlib import PurePath
from typing import Any
from urllib.parse import quote

from fastapi import FastAPI, Request, Response

from timbertruss.base.version import __version__
from timbertruss.web.guard import response_of
from timbertruss.web.operations import OPERATIONS, Operation
from timbertruss.web.options import Options
from timbertruss.web.page_operations import PAGE_OPERATIONS, choices
from timbertruss.web.pool import Task
from timbertruss.web.reading import order_of
from timbertruss.web.replies import WARNING_HEADER, Refusal, Reply, json_reply
from timbertruss.web.service import Job, Service

Handler = Callable[[Request], Awaitable[Response]]
_MEDIA_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
"""Windows' own table may call a script plain text, which a browser refuses to run."""


def _noted(reply: Reply, notes: Sequence[str]) -> Response:
    if notes:
        text = quote("; ".join(notes), safe=' ,;:"')
        reply = replace(reply, headers={**reply.headers, WARNING_HEADER: text})
    return response_of(reply)


async def _hung_up(request: Request) -> None:
    while (await request.receive())["type"] != "http.disconnect":
        pass


async def _reply_of(task: Task, request: Request) -> Reply:
    """Work for a client that has left is cancelled."""
    ended: asyncio.Future[Any] = asyncio.wrap_future(task.reply)
    left = asyncio.ensure_future(_hung_up(request))
    try:
        await asyncio.wait([ended, left], return_when=asyncio.FIRST_COMPLETED)
    finally:
        left.cancel()
        task.cancel()
    return task.reply.result()


def _direct(service: Service, operation: Operation) -> Handler:
    async def handler(request: Request) -> Response:
        order, notes = await order_of(request, operation, service.limits)
        return _noted(await _reply_of(service.request(order), request), notes)

    return handler


def _as_job(service: Service, name: str, operation: Operation) -> Handler:
    async def handler(request: Request) -> Response:
        order, notes = await order_of(request, operation, service.limits)
        job = service.new_job(name, order)
        place = {"Location": f"{request.scope.get('root_path', '')}/v1/jobs/{job.id}"}
        return _noted(json_reply(job.status(), HTTPStatus.ACCEPTED, place), notes)

    return handler


def _without_options(answer: Callable[[Request], Reply]) -> Handler:
    async def handler(request: Request) -> Response:
        Options.from_query(request.query_params.multi_items())
        return response_of(answer(request))

    return handler


def _cancelled(job: Job) -> Reply:
    job.task.cancel()
    return json_reply(job.status())


def add_api(app: FastAPI, service: Service) -> None:
    def of_job(answer: Callable[[Job], Reply]) -> Handler:
        return _without_options(lambda request: answer(service.job(request.path_params["id"])))

    for name, operation in OPERATIONS.items():
        app.post(f"/v1/{name}")(_direct(service, operation))
        app.post(f"/v1/jobs/{name}")(_as_job(service, name, operation))
    app.get("/v1/jobs/{id}")(of_job(lambda job: json_reply(job.status())))
    app.get("/v1/jobs/{id}/result")(of_job(Job.result))
    app.delete("/v1/jobs/{id}")(of_job(_cancelled))
    about = json_reply({"version": __version__, "limits": dict(service.limits)})
    app.get("/v1/about")(_without_options(lambda request: about))


def add_page(app: FastAPI, service: Service) -> None:
    """Its routes serve the page alone, and may change in any release."""
    static = {
        file.name: Reply(file.read_bytes(), _MEDIA_TYPES[suffix])
        for file in files("timbertruss.web").joinpath("static").iterdir()
        if (suffix := PurePath(file.name).suffix) in _MEDIA_TYPES
    }

    @app.api_route("/", methods=["GET", "HEAD"])
    async def page() -> Response:
        return response_of(static["index.html"])

    @app.get("/static/{name}")
    async def static_file(name: str) -> Response:
        if name not in static:
            raise Refusal(HTTPStatus.NOT_FOUND, f'the page has no file "{name:.80}"')
        return response_of(static[name])

    app.get("/page/choices")(_without_options(lambda request: choices()))
    for name, operation in PAGE_OPERATIONS.items():
        app.post(f"/page/{name}")(_direct(service, operation))

"""From a request to an order. Whatever can be refused without a worker is refused here, at once."""

import asyncio
from collections.abc import AsyncIterator, Mapping
from contextlib import suppress
from http import HTTPStatus
from typing import Any

from fastapi import Request
from fastapi.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect

from timbertruss.base.errors import InputError
from timbertruss.exchange.documents import parse_text
from timbertruss.exchange.notes import Notes
from timbertruss.exchange.text import decode
from timbertruss.model import Model
from timbertruss.web.limits import Limits
from timbertruss.web.operations import TOML, Operation
from timbertruss.web.options import Options, SamplingOptions
from timbertruss.web.replies import JSON, Refusal
from timbertruss.web.worker import Order

_SECONDS_TO_SEND = 30
_SECONDS_TO_DISCARD = 0.5
_SUFFIXES = {JSON: ".json", TOML: ".toml"}


async def order_of(request: Request, operation: Operation, limits: Limits) -> tuple[Order, tuple[str, ...]]:
    """With notes on what had to be assumed in reading the body."""
    body = await _body(request, limits.body_bytes)
    options = operation.options.from_query(request.query_params.multi_items())
    _require_few_samples(options, limits.samples)
    media_type = request.headers.get("content-type", "").partition(";")[0].strip().lower()
    if media_type.startswith("multipart/"):
        raise InputError("send the model itself as the body, not as a form's field")
    notes = Notes()
    model = await run_in_threadpool(_model, body, _SUFFIXES.get(media_type, ""), notes, limits.members)
    return Order(operation.run, model, options), notes.sentences()


async def _body(request: Request, most: int) -> bytes:
    if request.headers.get("content-encoding", "identity").lower() != "identity":
        raise Refusal(HTTPStatus.UNSUPPORTED_MEDIA_TYPE, "the body must not be compressed")
    too_large = Refusal(413, f"the body is larger than {most} bytes, which is the limit body_bytes")
    chunks = request.stream()
    announced = request.headers.get("content-length", "")
    if announced.isdecimal() and float(announced) > most:
        if "expect" not in request.headers:  # or the client has not begun to send
            await _discard(chunks)
        raise too_large
    body = bytearray()
    try:
        async with asyncio.timeout(_SECONDS_TO_SEND):
            async for chunk in chunks:
                body += chunk
                if len(body) > most:
                    await _discard(chunks)
                    raise too_large
    except (TimeoutError, ClientDisconnect):
        message = f"the body did not arrive within {_SECONDS_TO_SEND} s"
        raise Refusal(HTTPStatus.REQUEST_TIMEOUT, message) from None
    return bytes(body)


async def _discard(chunks: AsyncIterator[bytes]) -> None:
    """Many clients read no reply until they have sent all, and would see only a broken connection."""
    with suppress(TimeoutError, ClientDisconnect):
        async with asyncio.timeout(_SECONDS_TO_DISCARD):
            async for _ in chunks:
                pass


def _require_few_samples(options: Options, most: int) -> None:
    if isinstance(options, SamplingOptions) and (options.samples or 0) > most:
        raise InputError(f"samples: more than {most}, which is the limit samples", ("samples",))


def _model(body: bytes, suffix: str, notes: Notes, most_members: int) -> Model:
    """Unlike `load`, this follows no name to a file."""
    if not body.strip():
        raise InputError("the body is empty: send a model, as JSON or TOML")
    try:
        document = parse_text(decode(body, notes), suffix)
    except InputError as error:
        if error.path or not error.message.startswith(("is ", "must ", "holds ")):
            raise
        raise InputError(f"the model {error.message}") from None  # these follow a file's name
    _require_small(document, most_members)
    model = Model.from_dict(document)
    _require_small_truss(model, most_members)
    return model


def _require_small(document: Mapping[str, Any], most: int) -> None:
    for table in ("members", "nodes"):
        items = document.get(table)
        if isinstance(items, list) and len(items) > most:
            raise InputError(
                f"{table}: {len(items)} are more than {most}, which is the limit members", (table,)
            )


def _require_small_truss(model: Model, most: int) -> None:
    """A plane truss has about four members in each bay."""
    if model.truss and 4 * (model.truss.segments or 0) > most:
        cause = f"they make more than {most} members, which is the limit members"
        raise InputError(f"truss.segments: {cause}", ("truss", "segments"))

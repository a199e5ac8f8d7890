"""An answer to a request, in a form that a worker can hand over."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from http import HTTPStatus
from typing import Any

from timbertruss.base.errors import InputError, KeyPath, error_document
from timbertruss.base.results import plain

JSON = "application/json"
VERDICT_HEADER = "Timbertruss-Verdict"
WARNING_HEADER = "Timbertruss-Warning"


@dataclass(frozen=True)
class Reply:
    body: bytes
    media_type: str = JSON
    status: int = HTTPStatus.OK
    headers: Mapping[str, str] = field(default_factory=dict)


def json_reply(document: Any, status: int = HTTPStatus.OK, headers: Mapping[str, str] | None = None) -> Reply:
    """As the commands print it, without the indents."""
    text = json.dumps(plain(document), separators=(",", ":"), allow_nan=False)
    return Reply(text.encode(), JSON, status, headers or {})


def error_reply(
    status: int, message: str, path: KeyPath = (), headers: Mapping[str, str] | None = None
) -> Reply:
    return json_reply(error_document(InputError(message, path)), status, headers)


def bad_input(error: InputError) -> Reply:
    return json_reply(error_document(error), 422)


def download(content: bytes, media_type: str, name: str, verdict: str | None = None) -> Reply:
    """`name` holds nothing of the user's."""
    headers = {"Content-Disposition": f'attachment; filename="{name}"'}
    if verdict:
        headers[VERDICT_HEADER] = verdict
    return Reply(content, media_type, headers=headers)


class Refusal(Exception):
    """Ends a request, for another cause than bad input."""

    def __init__(self, status: int, message: str, headers: Mapping[str, str] | None = None) -> None:
        super().__init__(message)
        self.reply = error_reply(status, message, headers=headers)

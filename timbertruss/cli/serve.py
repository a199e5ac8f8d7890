"""The command that runs the HTTP API and the page."""

from typing import Annotated

import typer

from timbertruss.base.errors import InputError
from timbertruss.base.extensions import Extensions
from timbertruss.cli.common import INTERRUPTED, Json, print_json, warn
from timbertruss.web import extra

_SHORTEST_GOOD_TOKEN = 16


def _by_name(words: list[str]) -> dict[str, str]:
    values: dict[str, str] = {}
    for word in words:
        name, equals, value = word.partition("=")
        name = name.strip().replace("-", "_")
        if not equals:
            raise InputError(f'--limit: give NAME=VALUE, such as members=500, not "{word:.80}"')
        if name in values:
            raise InputError(f'--limit: "{name}" is given twice')
        values[name] = value
    return values


def serve(
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free one.")] = 8000,
    host: Annotated[
        str, typer.Option(metavar="ADDRESS", help="Where to listen. Any but this machine's needs a token.")
    ] = "127.0.0.1",
    token: Annotated[
        str | None,
        typer.Option(
            metavar="SECRET", envvar=extra.TOKEN_VARIABLE, help="What every client must send as its Bearer."
        ),
    ] = None,
    allow_host: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="A name by which clients call; may be repeated.")
    ] = None,
    workers: Annotated[
        int, typer.Option(help="Processes for quick requests, and as many for long ones.")
    ] = 2,
    limit: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME=VALUE",
            help="body_bytes, members, samples, request_seconds, job_seconds, waiting, kept_jobs or "
            "kept_seconds; may be repeated.",
        ),
    ] = None,
    as_json: Json = False,
) -> int:
    """Serve the HTTP API, and a page for the browser, until Ctrl-C."""
    if not extra.is_installed():
        raise InputError(extra.MISSING)
    from timbertruss.web import Limits, create_app
    from timbertruss.web.server import run

    values = _by_name(limit or [])
    try:
        limits = Limits.from_dict(values)
    except InputError as error:
        raise InputError(f"--limit: {error.message}") from None
    application = create_app(token=token, hosts=[host, *(allow_host or ())], limits=limits, workers=workers)
    Extensions.installed()  # a broken one is told now, and not to every client
    if token and len(token) < _SHORTEST_GOOD_TOKEN:
        warn([f"a token of fewer than {_SHORTEST_GOOD_TOKEN} letters can be guessed"])

    def announce(address: str) -> None:
        if as_json:
            print_json({"url": address, "limits": dict(limits)})
        else:
            print(f"Open {address} in a browser. The API is described at {address}openapi.json")
            print("Ctrl-C stops the server.")
        print(end="", flush=True)

    run(application, host, port, announce)
    return INTERRUPTED  # nothing but a signal ends it

"""The list of commands, and running one."""

import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Annotated

import typer

from timbertruss.base.errors import error_document
from timbertruss.base.version import __version__
from timbertruss.cli.common import INTERRUPTED, print_json
from timbertruss.cli.convert import convert, schema
from timbertruss.cli.examples import example
from timbertruss.cli.failures import explained
from timbertruss.cli.process import own_process
from timbertruss.cli.report import report
from timbertruss.cli.robustness import robustness
from timbertruss.cli.run import run
from timbertruss.cli.serve import serve
from timbertruss.cli.shop import shop
from timbertruss.cli.structure import analyse, check, path, reliability, size
from timbertruss.cli.study import study
from timbertruss.cli.time_and_codes import calibrate, kmod, reassess

COMMANDS: list[Callable[..., int]] = [
    run,
    analyse,
    check,
    size,
    reliability,
    robustness,
    path,
    report,
    shop,
    serve,
    study,
    example,
    kmod,
    reassess,
    calibrate,
    convert,
    schema,
]

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
for command in COMMANDS:
    app.command()(command)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"timbertruss {__version__}")
        raise typer.Exit


@app.callback()
def _about(
    version: Annotated[
        bool, typer.Option("--version", help="Print the version.", callback=_print_version, is_eager=True)
    ] = False,
) -> None:
    """Timber trusses with dowelled steel-to-timber connections: analysis, design and reliability.

    Exit status: 0 done; 1 a check fails or no equilibrium exists; 2 bad input; 3 analysis unresolved;
    4 broken off by a fault, a full disk or a closed pipe.
    """


def _invoke(words: list[str]) -> int:
    """Calling `app` itself would replace `sys.excepthook`, and exit with 1 on a closed pipe."""
    group = typer.main.get_command(app)
    try:
        with group.make_context("timbertruss", list(words)) as context:
            return int(group.invoke(context) or 0)
    except typer.Exit as stop:
        return stop.exit_code


def _status(words: list[str]) -> int:
    try:
        status = _invoke(words)
        print(end="", flush=True)
        return status
    except (KeyboardInterrupt, typer.Abort):
        return INTERRUPTED
    except (Exception, SystemExit) as error:
        status, refusal = explained(error)
    with suppress(OSError):
        print(f"error: {refusal}", file=sys.stderr)
    if "--json" in words:
        with suppress(OSError):
            print_json(error_document(refusal))
    return status


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status.

    Without `arguments` it is the `timbertruss` program, and sets up the process's streams, log and warnings.
    """
    if arguments is not None:
        return _status(list(arguments) or ["--help"])
    with own_process():
        return _status(sys.argv[1:] or ["--help"])

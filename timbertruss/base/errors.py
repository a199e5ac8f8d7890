"""Errors that are told to a user in one line."""

import traceback
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from os import PathLike, fspath
from pathlib import Path
from typing import Any

KeyPath = tuple[str | int, ...]

_SYNONYMS = {"height_mm": "depth_mm"}


class InputError(ValueError):
    """Bad input. Its text is one line that names the file, the item and the cause.

    Args:
        message: The item and the cause.
        path: The keys and list positions that lead to the offending value, such as `("members", 2, "end")`.
        file: The file that the input came from, if any.

    Examples:
        >>> from timbertruss import InputError, Node
        >>> try:
        ...     Node(name="A", x_m=0.0)
        ... except InputError as error:
        ...     print(error.path, error)
        ('z_m',) key "z_m" is missing
    """

    def __init__(self, message: str, path: KeyPath = (), file: str | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.path = path
        self.file = file

    def __str__(self) -> str:
        text = f"{self.file}: {self.message}" if self.file else self.message
        return " ".join(text.splitlines())


class MechanismError(InputError):
    """The structure can move without straining anything.

    The message names the nodes that move, and their directions. Add a support or a member there, or take
    away a hinge. It is a kind of `InputError`, and has the same arguments.

    Examples:
        >>> from timbertruss import MechanismError, fem
        >>> beam = fem.Beam("A", "B", E=11e3, G=690, A=2e4, Iy=6.7e7)
        >>> on_rollers = fem.Frame({"A": (0, 0), "B": (4000, 0)}, {"AB": beam}, {"A": ["uz"], "B": ["uz"]})
        >>> try:
        ...     fem.solve(on_rollers, [])
        ... except MechanismError as error:
        ...     print(error)
        the structure is a mechanism (unstable). Free to move: node "A" in ux; node "B" in ux
    """


class NoRoomError(InputError):
    """A member is too short for its dowel groups."""


class NothingCanFail(InputError):
    """A model has no loads, or nothing with a strength, and so no reliability."""


class DiskError(InputError):
    """A file could not be written because the disk is full or faulty."""


class WorkerError(RuntimeError):
    """A worker was lost, or could not hand back what happened."""


NO_MEMORY = "there is not enough memory for this model with these options"


def error_document(error: InputError) -> dict[str, Any]:
    """What a program gets in place of a result."""
    return {"error": {"message": error.message, "file": error.file, "path": error.path}}


def fault_line(error: BaseException) -> str:
    """For an exception that no input should have caused."""
    place = traceback.extract_tb(error.__traceback__)[-1]
    file = "/".join(Path(place.filename).parts[-2:])
    fault = f"{type(error).__name__}: {error!s:.300} ({file}, line {place.lineno})"
    return f"no result, because of a fault in timbertruss or an extension. {fault}"


@contextmanager
def in_file(file: str | PathLike[str]) -> Iterator[None]:
    """Attribute the input errors raised inside to a file, unless they name one already."""
    try:
        yield
    except InputError as error:
        error.file = error.file or fspath(file)
        raise


def did_you_mean(word: object, choices: Iterable[str]) -> str:
    """' (did you mean "x"?)', or nothing where no choice comes close."""
    by_lower = {choice.lower(): choice for choice in choices}
    word = _SYNONYMS.get(str(word), word)
    close = get_close_matches(str(word)[:100].lower(), by_lower, n=1, cutoff=0.5)
    return f' (did you mean "{by_lower[close[0]]}"?)' if close else ""


def require_known(name: str, known: Collection[str], what: str) -> None:
    """Refuse a name that is not known. `what` begins the error, as in "check: node"."""
    if name not in known:
        raise InputError(f'{what} "{name}" does not exist{did_you_mean(name, known)}')


def listed(names: Iterable[str], most: int = 8) -> str:
    """Names for a message, cut short where there are many."""
    items = list(names)
    text = ", ".join(items[:most])
    return f"{text} and {len(items) - most} more" if len(items) > most else text

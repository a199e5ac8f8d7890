"""Errors that are told to a user in one line."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from os import PathLike, fspath

KeyPath = tuple[str | int, ...]

_SYNONYMS = {"height_mm": "depth_mm"}


class InputError(ValueError):
    """Bad input. The message names the file, the item and the cause; `path` leads to the offending key."""

    def __init__(self, message: str, path: KeyPath = (), file: str | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.path = path
        self.file = file

    def __str__(self) -> str:
        return " ".join((f"{self.file}: {self.message}" if self.file else self.message).splitlines())


class MechanismError(InputError):
    """The structure can move without straining anything."""


class NothingCanFail(InputError):
    """A model has no loads, or nothing with a strength, and so no reliability."""


class WorkerError(RuntimeError):
    """A worker was lost, or could not hand back what happened."""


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


def listed(names: Iterable[str], most: int = 8) -> str:
    """Names for a message, cut short where there are many."""
    items = list(names)
    return ", ".join(items[:most]) + (f" and {len(items) - most} more" if len(items) > most else "")

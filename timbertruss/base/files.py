"""Writing files so that a failure loses nothing."""

import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from timbertruss.base.errors import InputError

FilePath = str | os.PathLike[str]


@contextmanager
def replacing(path: FilePath) -> Iterator[Path]:
    """Yield a temporary path with the same suffix, which takes the place of `path` once it is complete."""
    target = Path(path)
    temporary = target.parent / f".{uuid.uuid4().hex}{target.suffix}"
    try:
        yield temporary
        os.replace(temporary, target)
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror or error}", file=str(path)) from None
    finally:
        with suppress(OSError):
            temporary.unlink()


def write_text(path: FilePath, text: str, encoding: str = "utf-8") -> None:
    """Write a text file atomically."""
    with replacing(path) as temporary:
        temporary.write_text(text, encoding=encoding, newline="")

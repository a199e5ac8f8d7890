"""Compiling small kernels with numba."""

import logging
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

F = TypeVar("F", bound=Callable[..., Any])

# No "nnan" or "ninf": a diverging sample must stay recognisable.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": {"contract", "arcp", "nsz"}}


class _Announcer(event.Listener):  # type: ignore[misc]
    """Says once that the wait is for the compiler."""

    said = False

    def on_start(self, happening: Any) -> None:
        if not self.said and happening.data["dispatcher"].py_func.__module__.startswith("timbertruss."):
            self.said = True
            logging.getLogger("timbertruss").info(
                "Compiling the solver, which takes some seconds on first use."
            )

    def on_end(self, happening: Any) -> None:
        """Nothing more needs saying."""


event.register("numba:compile", _Announcer())


def kernel(function: F) -> F:
    """A serial kernel that releases the GIL. It is cached on disk where some folder is writable."""
    try:
        return cast(F, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:
        return cast(F, numba.njit(**_OPTIONS)(function))


def inlined(function: F) -> F:
    """A part of a kernel, compiled into whichever calls it."""
    return cast(F, numba.njit(inline="always", **_OPTIONS)(function))

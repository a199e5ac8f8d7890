"""A memory of sizings, for a process that is asked several things about one [truss].

It is in force only within its `with` block and in that thread. Elsewhere every call sizes anew.
"""

from __future__ import annotations

from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TYPE_CHECKING

if TYPE_CHECKING:  # the server's own process imports this file, and no mechanics
    from timbertruss.design.sizing.result import SizingResult


class RecentSizings:
    """For one thread, and for calls that all have the same extensions."""

    def __init__(self, most: int) -> None:
        self._most = most
        self._results: OrderedDict[Hashable, SizingResult] = OrderedDict()

    @contextmanager
    def in_force(self) -> Iterator[None]:
        token = _in_force.set(self)
        try:
            yield
        finally:
            _in_force.reset(token)

    def result(self, key: Hashable, size: Callable[[], SizingResult]) -> SizingResult:
        if key not in self._results:
            self._results[key] = size()
        self._results.move_to_end(key)
        if len(self._results) > self._most:
            self._results.popitem(last=False)
        return self._results[key]


_in_force: ContextVar[RecentSizings | None] = ContextVar("recent sizings", default=None)


def remembered(key: Hashable, size: Callable[[], SizingResult]) -> SizingResult:
    """`key` must differ wherever the result could."""
    memory = _in_force.get()
    return memory.result(key, size) if memory else size()

"""What happens inside one of the server's worker processes."""

import gc
import os
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from http import HTTPStatus
from typing import Any, NamedTuple

from timbertruss.api.recent_sizings import RecentSizings
from timbertruss.base.errors import NO_MEMORY, InputError, fault_line
from timbertruss.base.extensions import Extensions
from timbertruss.model import Joints, Model, Truss
from timbertruss.web.operations import OPERATIONS, Work
from timbertruss.web.options import Options
from timbertruss.web.replies import Reply, bad_input, error_reply

_SECONDS_BETWEEN_STEPS = 0.1
_NICENESS = 10
_SIZINGS_KEPT = 8


class Order(NamedTuple):
    run: Callable[[Work, Any], Reply]
    model: Model
    options: Options


class Step(NamedTuple):
    """`done` of `total` belongs to `what`, and starts again with each stage of the work."""

    what: str
    done: int
    total: int


class _Unwanted(BaseException):
    """No `Exception`, so that nothing on the way up takes it for a design that failed."""


class _Reporter:
    """Tells the server of the progress, and ends the work if the answer is no."""

    def __init__(self, is_wanted: Callable[[Step], bool]) -> None:
        self._is_wanted = is_wanted
        self._silent_until = 0.0

    def __call__(self, what: str, done: int, total: int) -> None:
        if time.monotonic() < self._silent_until:
            return
        if not self._is_wanted(Step(what, int(done), int(total))):
            raise _Unwanted
        self._silent_until = time.monotonic() + _SECONDS_BETWEEN_STEPS


@cache
def _installed() -> Extensions:
    return Extensions.installed()


@cache
def _recent_sizings() -> RecentSizings:
    return RecentSizings(_SIZINGS_KEPT)


def carry_out(_: None, order: Order, is_wanted: Callable[[Step], bool]) -> Reply | None:
    """None if the reply was no longer wanted."""
    try:
        with _recent_sizings().in_force():
            return order.run(Work(order.model, _installed(), _Reporter(is_wanted)), order.options)
    except _Unwanted:
        return None
    except InputError as error:
        return bad_input(error)
    except MemoryError:
        return bad_input(InputError(NO_MEMORY))
    except Exception as error:
        traceback.print_exc()  # for whoever runs the server
        return error_reply(HTTPStatus.INTERNAL_SERVER_ERROR, fault_line(error))


def warm_up(_: None, for_long_work: bool) -> None:
    """Import the modules and load the kernels, by work on a small truss."""
    if for_long_work:
        with suppress(AttributeError, OSError):  # Windows has no such call
            os.nice(_NICENESS)
    outline: dict[str, Any] = {"shape": "triangular", "web": "falling-posts", "segments": 4}
    truss = Truss(**outline, span_m=10, height_m=2.5, spacing_m=4, width_mm=160, snow_ground_kN_m2=1)
    model = Model(truss=truss, joints=Joints(law="manser"))
    name, keys = ("reliability", {"samples": 100}) if for_long_work else ("size", {})
    operation = OPERATIONS[name]
    carry_out(None, Order(operation.run, model, operation.options(**keys)), lambda step: True)
    gc.collect()
    gc.freeze()  # or the collector would walk through the libraries again during each request

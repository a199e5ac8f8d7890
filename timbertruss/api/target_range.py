"""The target betas that sizing takes. Unlike the search, this is quick to import."""

from numbers import Real
from typing import Any

from timbertruss.base.errors import InputError

LEAST_BETA = 1.0
MOST_BETA = 6.0


def checked_target(beta: Any) -> float:
    if isinstance(beta, bool) or not isinstance(beta, Real) or not LEAST_BETA <= float(beta) <= MOST_BETA:
        wanted = f"a number from {LEAST_BETA:g} to {MOST_BETA:g}"
        raise InputError(f"target_beta: must be {wanted}, not {beta!r:.40}", ("target_beta",))
    return float(beta)

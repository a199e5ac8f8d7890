"""Load-slip laws of one dowel in one shear plane.

A law is called with each dowel's slip (dowels, samples), the sin^2 of that slip's angle to the grain, and the
group that each dowel belongs to. Its parameters are (groups, samples). The force is parallel to the slip.
"""

from dataclasses import dataclass, fields, replace
from typing import NamedTuple, Protocol, Self

import numpy as np

from timbertruss.base.arrays import Floats, Ints
from timbertruss.fem.springs import Polyline

ULTIMATE_SLIP = 15.0
"""In mm: where a test of a joint ends (EN 26891)."""
_HARDENING = 1e-3
"""The plastic plateau rises by this share to reach the resistance, so that the tangent is never singular."""
_ROUNDING = 1e-9
"""Rounds the corners that the angle has at 0 and 90 degrees, where it would magnify round-off in sin^2."""


class DowelState(NamedTuple):
    force: Floats
    by_slip: Floats
    """The force's derivative."""
    by_angle: Floats
    """Its derivative by sin^2."""
    softening: Floats
    """Slip over the slip at the peak; zero for a law that never falls."""


class DowelLaw(Protocol):
    def __call__(self, slip: Floats, across: Floats, group: Ints) -> DowelState: ...

    def peaks(self) -> tuple[Floats, Floats] | None:
        """The largest force along and across the grain, if there is one."""
        ...

    def take(self, samples: Ints) -> Self: ...


@dataclass(frozen=True, eq=False)
class Batched:
    """A law whose array fields all have a last axis of samples."""

    def take(self, samples: Ints) -> Self:
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        return replace(
            self, **{k: v.take(samples, -1) for k, v in values.items() if isinstance(v, np.ndarray)}
        )


@dataclass(frozen=True, eq=False)
class Elastic(Batched):
    """A slip modulus along and across the grain, blended with sin^2 or in proportion to the angle."""

    along: Floats
    across: Floats
    by_degrees: bool = False

    def __call__(self, slip: Floats, across: Floats, group: Ints) -> DowelState:
        share, rate = across, 1.0
        if self.by_degrees:
            sin, cos = np.sqrt(across + _ROUNDING), np.sqrt(1 - across + _ROUNDING)
            least = np.arctan2(np.sqrt(_ROUNDING), np.sqrt(1 + _ROUNDING))
            share = (np.arctan2(sin, cos) - least) / (np.pi / 2 - 2 * least)
            rate = 1 / ((np.pi - 4 * least) * sin * cos)
        difference = (self.across - self.along)[group]
        modulus = self.along[group] + difference * share
        return DowelState(modulus * slip, modulus, difference * rate * slip, np.zeros(slip.shape))

    def peaks(self) -> None:
        return None


@dataclass(frozen=True, eq=False)
class Plastic:
    """Elastic up to a resistance that blends with sin^2, level to ULTIMATE_SLIP, spent at twice that."""

    elastic: Elastic
    along: Floats
    across: Floats

    def __call__(self, slip: Floats, across: Floats, group: Ints) -> DowelState:
        force, by_slip, by_angle, _ = self.elastic(slip, across, group)
        difference, ratio = (self.across - self.along)[group], slip / ULTIMATE_SLIP
        resistance = self.along[group] + difference * across
        slope = np.where(ratio > 1, -1.0, _HARDENING)
        share = np.maximum(1 + slope * (ratio - 1), 0.0)
        yields = force > share * resistance
        return DowelState(
            np.where(yields, share * resistance, force),
            np.where(yields, (share > 0) * slope * resistance / ULTIMATE_SLIP, by_slip),
            np.where(yields, share * difference, by_angle),
            ratio,
        )

    def peaks(self) -> tuple[Floats, Floats]:
        return self.along, self.across

    def take(self, samples: Ints) -> "Plastic":
        return Plastic(self.elastic.take(samples), self.along.take(samples, 1), self.across.take(samples, 1))


@dataclass(frozen=True, eq=False)
class Curve(Batched):
    """The user's polylines along and across the grain; the forces blend with sin^2."""

    along: Polyline
    across: Polyline

    def __call__(self, slip: Floats, across: Floats, group: Ints) -> DowelState:
        (f0, k0), (f90, k90) = self.along(slip), self.across(slip)
        softening = np.maximum(self.along.softening(slip), self.across.softening(slip))
        return DowelState(f0 + (f90 - f0) * across, k0 + (k90 - k0) * across, f90 - f0, softening)

    def peaks(self) -> None:
        return None

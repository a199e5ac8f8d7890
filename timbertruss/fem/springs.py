"""Springs that follow polylines."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from timbertruss.base.arrays import Floats, Ints
from timbertruss.fem.elements import Answer


class Polyline:
    """A curve through zero, mirrored unless it has negative points.

    Past its last point it keeps its slope, but a falling curve stops at zero force.
    """

    def __init__(self, points: Sequence[tuple[float, float]]) -> None:
        ahead = [point for point in points if point[0] > 0]
        behind = [(-x, -force) for x, force in reversed(points) if x < 0] or ahead
        sides = [self._side(side) for side in (behind, ahead)]
        self._x, self._force = np.concatenate([-sides[0][:0:-1], sides[1]]).T
        self._slope = np.diff(self._force) / np.diff(self._x)
        falling = [np.flatnonzero(np.diff(side[:, 1]) < 0) for side in sides]
        self._peaks = [side[at[0], 0] if len(at) else np.inf for side, at in zip(sides, falling, strict=True)]

    @staticmethod
    def _side(points: Sequence[tuple[float, float]]) -> Floats:
        side = [(0.0, 0.0), *points]
        (x0, f0), (x1, f1) = side[-2:]
        if f1 < f0:
            spent = x1 + f1 * (x1 - x0) / (f0 - f1)
            side += [(spent, 0.0), (2 * spent, 0.0)] if spent > x1 else [(2 * x1, 0.0)]
        return np.array(side)

    def __call__(self, x: Floats) -> tuple[Floats, Floats]:
        """Force and slope."""
        piece = np.clip(np.searchsorted(self._x, x, side="right") - 1, 0, len(self._slope) - 1)
        slope = self._slope[piece]
        inner = piece + (x < 0)  # measured from the end nearer zero, so that small forces keep their digits
        return self._force[inner] + slope * (x - self._x[inner]), slope

    def softening(self, x: Floats) -> Floats:
        """Displacement over that at the first peak on its side."""
        ratio: Floats = np.maximum(-x / self._peaks[0], x / self._peaks[1])
        return ratio


@dataclass(frozen=True, eq=False)
class PolylineSprings:
    """One deformation for each curve. `creep` (samples,) stretches the curves' displacements."""

    curves: Sequence[Polyline]
    creep: Floats

    def peak_ratios(self, deformations: Floats) -> Floats:
        return np.array([c.softening(x) for c, x in zip(self.curves, deformations / self.creep, strict=True)])

    def respond(self, deformations: Floats) -> Answer:
        states = np.array([c(x) for c, x in zip(self.curves, deformations / self.creep, strict=True)])
        return Answer(states[:, 0], states[:, 1] / self.creep, self.peak_ratios(deformations).max(axis=0))

    def take(self, samples: Ints) -> "PolylineSprings":
        return PolylineSprings(self.curves, self.creep[samples])

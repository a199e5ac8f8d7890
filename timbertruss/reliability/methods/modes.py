"""Looking for all the design points of one limit state, not only the first that a search runs into."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.linalg import norm
from scipy.special import log_ndtr

from timbertruss.base.arrays import Floats, Ints
from timbertruss.reliability.methods.design_point import design_points
from timbertruss.reliability.methods.job import Evaluator, Job, batch_size
from timbertruss.reliability.methods.problem import generator

MOST_STARTS = 8
_CLOSE = 0.3


@dataclass(frozen=True, eq=False)
class Mode:
    """A design point, at beta alpha, where the gradient of g has the length `slope`."""

    beta: float
    alpha: Floats
    slope: float

    @property
    def u(self) -> Floats:
        return self.beta * self.alpha

    @property
    def side(self) -> float:
        """1 where the origin is safe, and -1 where it fails."""
        return -1.0 if self.beta < 0 else 1.0


class _Probe(NamedTuple):
    reach: float
    """The distance at which g would vanish along the ray through `u`."""
    u: Floats


def spread_out(points: Floats, most: int = MOST_STARTS) -> Floats:
    """The first few rows that point in clearly different directions."""
    unit = points / np.maximum(norm(points, axis=1, keepdims=True), 1e-12)
    chosen: list[int] = []
    for row in range(len(points)):
        if len(chosen) < most and all((unit[row] * unit[other]).sum() < 0.9 for other in chosen):
            chosen.append(row)
    return points[chosen]


class ModeSearch:
    """Collects the design points of a job's problem in `modes`, nearest first."""

    def __init__(self, job: Job) -> None:
        self._job = job
        self.evaluator = Evaluator(job.workers)
        self.modes: list[Mode] = []
        self.unsettled: list[float] = []
        """The distances at which searches came close to g = 0, but found no design point."""
        self.at_origin = float(self.g(np.zeros((1, job.problem.dimension)))[0])

    def g(self, u: Floats, which: Ints | None = None) -> Floats:
        """The limit state at the rows of u."""
        return self.evaluator(u.T)[0]

    def explore(self) -> None:
        """Search from the origin, then from wherever g is not what the first design point predicts."""
        self._job.progress("Design points", 0, 2)
        self.start_from(np.zeros((1, self._job.problem.dimension)))
        self._job.progress("Design points", 1, 2)
        self.start_from(self._surprises())
        self._job.progress("Design points", 2, 2)

    def start_from(self, starts: Floats) -> None:
        """Add the design points found from these rows."""
        if not len(starts):
            return
        found = design_points(self.g, starts)
        distance = np.abs(found.beta)
        came_close = np.abs(norm(found.u, axis=1) - distance) < _CLOSE
        self.unsettled += distance[came_close & ~found.converged].tolist()
        for row in np.flatnonzero(found.converged):
            mode = Mode(float(found.beta[row]), found.alpha[row], float(found.slope[row]))
            far_side = mode.beta * self.at_origin < 0  # the way out of a domain that was entered before
            if not far_side and all(norm(mode.u - other.u) > _CLOSE for other in self.modes):
                self.modes.append(mode)
        self.modes.sort(key=lambda mode: round(abs(mode.beta), 5))

    def rivals(self, share: float) -> Floats:
        """The distances of the modes that are at least `share` times as probable as the nearest."""
        distances = np.abs([mode.beta for mode in self.modes])
        tails = log_ndtr(-distances)
        return np.asarray(distances[tails > tails[:1] + np.log(share)])

    def _surprises(self) -> Floats:
        """Probes along each axis and in some other directions that come unexpectedly near to g = 0."""
        dimension = self._job.problem.dimension
        first = self.modes[0] if self.modes else Mode(3.0, np.zeros(dimension), 0.0)
        radius = abs(first.beta) + 2
        directions = generator(0).standard_normal((min(8 * dimension, 32), dimension))
        directions *= radius / norm(directions, axis=1, keepdims=True)
        best = self._rank(np.vstack([directions, -radius * first.alpha]), first)
        size = max(1, batch_size(dimension) // 4)
        for start in range(0, dimension, size):
            axes = np.eye(min(size, dimension - start), dimension, start)
            axes = np.vstack([axes, -axes])
            # Modes of one structure share their loads, so others also lie beside the first.
            best += self._rank(np.vstack([radius * axes, 0.7 * first.u + 3 * axes]), first)
        best.sort(key=lambda probe: probe.reach)
        return spread_out(np.reshape([probe.u for probe in best], (-1, dimension)))

    def _rank(self, probes: Floats, first: Mode) -> list[_Probe]:
        """The most promising of the probes at which g is lower than the first design point predicts."""
        side = -1.0 if self.at_origin < 0 else 1.0
        g = side * self.g(probes)
        origin = abs(self.at_origin) if np.isfinite(self.at_origin) else 1.0
        distance = first.beta - (probes * first.alpha).sum(axis=1)
        expected = side * first.slope * distance - 0.05 * first.slope if self.modes else np.inf
        rows = np.flatnonzero(np.isfinite(g) & (g < np.minimum(expected, origin)))
        reach = norm(probes[rows], axis=1) * origin / (origin - g[rows])
        return [_Probe(reach[k], probes[rows[k]].copy()) for k in np.argsort(reach, kind="stable")[:64]]

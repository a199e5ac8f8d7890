"""The dowel-group element: N, V and M coupled through each dowel's slip (Schweigler et al. 2018).

A group deforms by (ux, uz, phi), the timber relative to its plates. The dowel at (x, z) then slips by
(ux + z phi, uz - x phi). An uncoupled group is three elements, each of which sees one deformation.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from timbertruss.base.arrays import Floats, Ints
from timbertruss.base.jit import kernel
from timbertruss.connections.laws import DowelLaw, DowelState
from timbertruss.fem.elements import Answer, Coupling
from timbertruss.fem.sparse import matrix, runs, selection

_REST = 1e-30
"""Added to every slip along the grain, so that a dowel at rest has a direction."""


class Elements:
    """The elements of some groups. `unknowns` (groups, 3) is -1 where a direction does not slip."""

    def __init__(
        self, patterns: Sequence[Floats], unknowns: Ints, coupled: bool, planes: int, size: int
    ) -> None:
        seen = np.ones((1, 3), dtype=bool) if coupled else np.eye(3, dtype=bool)
        parts = np.where(seen, unknowns[:, None], -1).reshape(-1, 3)
        used = np.flatnonzero((parts >= 0).any(axis=1))
        self.unknowns, self.group, self.planes = parts[used], used // len(seen), float(planes)
        counts = np.array([len(pattern) for pattern in patterns])
        element, self.dowel = runs((np.cumsum(counts) - counts)[self.group], counts[self.group])
        self.first = np.append(0, np.cumsum(counts[self.group]))
        self.dowel_group = self.group[element]
        self.total = matrix(element, np.arange(len(element)), 1.0, (len(used), len(element)))
        """(elements, dowels): sums over each element's dowels."""
        self.positions = np.ascontiguousarray(np.concatenate(patterns)[self.dowel])
        three = np.arange(self.unknowns.size).reshape(-1, 3)
        rows, columns = np.repeat(three, 3, axis=1).ravel(), np.tile(three, 3).ravel()
        self.coupling = Coupling(selection(self.unknowns.ravel(), size), rows, columns)


@kernel
def _slips(v: Floats, first: Ints, positions: Floats, out: Floats) -> None:
    """Each dowel's slip, its sin^2, cosine and sine."""
    for e in range(len(first) - 1):
        for i in range(first[e], first[e + 1]):
            x, z = positions[i, 0], positions[i, 1]
            for n in range(v.shape[1]):
                dx, dz = v[3 * e, n] + z * v[3 * e + 2, n] + _REST, v[3 * e + 1, n] - x * v[3 * e + 2, n]
                slip = np.sqrt(dx * dx + dz * dz + _REST * _REST * 1e-20)
                sin = dz / slip
                out[0, i, n], out[1, i, n], out[2, i, n], out[3, i, n] = (
                    slip,
                    min(sin * sin, 1.0),
                    dx / slip,
                    sin,
                )


@kernel
def _sum(
    first: Ints,
    positions: Floats,
    slips: Floats,
    force: Floats,
    by_slip: Floats,
    by_angle: Floats,
    forces: Floats,
    tangent: Floats,
) -> None:
    for e in range(len(first) - 1):
        f, k = forces[3 * e : 3 * e + 3], tangent[9 * e : 9 * e + 9]
        for i in range(first[e], first[e + 1]):
            x, z = positions[i, 0], positions[i, 1]
            for n in range(force.shape[1]):
                cos, sin = slips[2, i, n], slips[3, i, n]
                secant, turn = force[i, n] / slips[0, i, n], 2 * cos * sin * by_angle[i, n] / slips[0, i, n]
                # The gradient of the force's size, less the part that only turns it.
                gx, gz = (
                    (by_slip[i, n] - secant) * cos - turn * sin,
                    (by_slip[i, n] - secant) * sin + turn * cos,
                )
                kxx, kxz, kzx, kzz = secant + cos * gx, cos * gz, sin * gx, secant + sin * gz
                kxr, kzr = kxx * z - kxz * x, kzx * z - kzz * x
                f[0, n] += force[i, n] * cos
                f[1, n] += force[i, n] * sin
                f[2, n] += force[i, n] * (cos * z - sin * x)
                k[0, n] += kxx
                k[1, n] += kxz
                k[2, n] += kxr
                k[3, n] += kzx
                k[4, n] += kzz
                k[5, n] += kzr
                k[6, n] += kxx * z - kzx * x
                k[7, n] += kxz * z - kzz * x
                k[8, n] += kxr * z - kzr * x


class Dowels(NamedTuple):
    """The elements' dowels, (dowels, samples), in one shear plane and without creep."""

    slip: Floats
    across: Floats
    cos: Floats
    sin: Floats
    state: DowelState


@dataclass(frozen=True, eq=False)
class DowelGroups:
    """The block of all dowel groups. `creep` (samples,) stretches the law's slips."""

    elements: Elements
    law: DowelLaw
    creep: Floats

    def _slips(self, deformations: Floats) -> Floats:
        slips = np.empty((4, len(self.elements.dowel), deformations.shape[1]))
        _slips(
            np.ascontiguousarray(deformations / self.creep),
            self.elements.first,
            self.elements.positions,
            slips,
        )
        return slips

    def dowels(self, deformations: Floats) -> Dowels:
        slip, across, cos, sin = self._slips(deformations)
        return Dowels(slip, across, cos, sin, self.law(slip, across, self.elements.dowel_group))

    def respond(self, deformations: Floats) -> Answer:
        elements, slips = self.elements, self._slips(deformations)
        state = self.law(slips[0], slips[1], elements.dowel_group)
        forces, tangent = np.zeros(deformations.shape), np.zeros((3 * len(deformations), len(self.creep)))
        _sum(elements.first, elements.positions, slips, *state[:3], forces, tangent)
        forces *= elements.planes
        tangent *= elements.planes / self.creep
        return Answer(forces, tangent, state.softening.max(axis=0))

    def take(self, samples: Ints) -> "DowelGroups":
        return DowelGroups(self.elements, self.law.take(samples), self.creep[samples])

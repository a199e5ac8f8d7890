"""Loads, and the section forces along a beam as sums of Macaulay terms c <x - a>^p / p!.

Loads come in patterns, each scaled by one factor per sample. All section forces are linear in the
*sources*: the forces of the beams' modes, followed by those factors. In second-order theory a last set
follows, for each beam and plane: axial force times mean curvature, which acts like a line load.
"""

from dataclasses import dataclass, field

import numpy as np
from scipy.special import factorial

from timbertruss.base.arrays import Bools, Floats, Ints, Sparse, Values
from timbertruss.fem.beams import (
    BEND_Y,
    BEND_Z,
    SHEAR_Y,
    SHEAR_Z,
    STRETCH,
    TILT_Y,
    TILT_Z,
    TWIST,
    Beams,
    Rigidity,
)
from timbertruss.fem.mesh import Mesh
from timbertruss.fem.sparse import matrix, runs, times

N, MX, MY, MZ = range(4)
SECTION_FORCES = {"N": (N, 0), "Vy": (MZ, -1), "Vz": (MY, -1), "Mx": (MX, 0), "My": (MY, 0), "Mz": (MZ, 0)}
"""Each as a component and the number of times that is integrated."""
_ACROSS = ((MY, BEND_Y, SHEAR_Y), (MZ, BEND_Z, SHEAR_Z))
_FACTORIAL = factorial(np.arange(8))


@dataclass
class Loads:
    """Collects loads. Those on a beam are in its local axes, at distances from its start."""

    patterns: int
    nodal: list[tuple[int, int, Floats]] = field(default_factory=list)
    """Node, pattern, global forces and moments."""
    terms: list[tuple[int, int, float, int, float, int]] = field(default_factory=list)
    """Beam, component, a, p, c, pattern."""

    def point(self, beam: int, pattern: int, at: float, load: Floats) -> None:
        fx, fy, fz, mx, my, mz = load.tolist()
        terms = (N, 0, -fx), (MX, 0, -mx), (MY, 1, fz), (MY, 0, my), (MZ, 1, fy), (MZ, 0, -mz)
        self.terms += [(beam, component, at, power, c, pattern) for component, power, c in terms if c]

    def line(self, beam: int, pattern: int, start: float, end: float, first: Floats, last: Floats) -> None:
        """Intensities vary linearly from `first` at `start` to `last` at `end`."""
        kinds = (N, 1, -1), (MZ, 2, 1), (MY, 2, 1)
        for (component, power, sign), q1, q2 in zip(kinds, first.tolist(), last.tolist(), strict=True):
            slope = (q2 - q1) / (end - start)
            terms = (start, power, q1), (start, power + 1, slope), (end, power, -q2), (end, power + 1, -slope)
            self.terms += [(beam, component, a, p, sign * c, pattern) for a, p, c in terms if c]


class Statics:
    """Turns loads into nodal forces, and sources into section forces."""

    def __init__(self, mesh: Mesh, beams: Beams, loads: Loads) -> None:
        self.beams = beams
        self.modes = beams.modes.shape[0]
        self._patterns = slice(self.modes, self.modes + loads.patterns)
        self.bowing = [bend for bend, tilt in ((BEND_Y, TILT_Y), (BEND_Z, TILT_Z)) if tilt in beams.families]
        """The families of modes whose curvature gives the last set of sources."""
        self.sources = self._patterns.stop + len(self.bowing) * len(beams.length)
        of_loads = np.array(loads.terms, dtype=float).reshape(-1, 6)
        of_loads[:, 5] += self.modes
        table = np.concatenate([of_loads, *self._mode_terms()])
        key = (4 * table[:, 0] + table[:, 1]).astype(int)
        order = np.argsort(key, kind="stable")
        self._first = np.searchsorted(key[order], np.arange(4 * len(beams.length) + 1))
        self._a, self._c = table[order, 2], table[order, 4]
        self._power, self._source = table[order, 3].astype(int), table[order, 5].astype(int)
        self.breaks: tuple[Ints, Floats] = of_loads[:, 0].astype(int), of_loads[:, 2]
        """Beams and positions at which some load begins, ends or acts."""
        self.nodal = self._nodal(mesh, loads)
        """(6 nodes, patterns): the loads, with those on a beam carried to its end node."""
        self._fixed_end = self._fixed_end_parts()

    def _mode_terms(self) -> list[Floats]:
        beams, every = self.beams, np.arange(len(self.beams.length))
        terms: list[tuple[int, int, int, Values]] = [(STRETCH, N, 0, 1.0), (TWIST, MX, 0, 1.0)]
        for component, bend, shear in _ACROSS:
            terms += [(bend, component, 0, 1.0), (shear, component, 0, -1.0)]
            terms += [(shear, component, 1, 2 / beams.length)]
        placed = [(beams.rows(family).start, *term) for family, *term in terms if family in beams.families]
        for position, family in enumerate(self.bowing):
            first, component = self._patterns.stop + position * len(every), MY if family == BEND_Y else MZ
            placed += [(first, component, 1, -beams.length / 2), (first, component, 2, 1.0)]
        return [
            np.column_stack(np.broadcast_arrays(every, component, 0, p, c, first + every))
            for first, component, p, c in placed
        ]

    def operator(
        self, beam: Ints, x: Floats, after: Bools | bool, component: int, integrals: int, jumps: bool = True
    ) -> Sparse:
        """(stations, sources): a component, integrated from the beam's start (negative: differentiated).

        `after` says on which side of a point load at x the station lies. Without `jumps`, a moment is the
        integral of its shear force alone.
        """
        first = self._first[4 * beam + component]
        station, term = runs(first, self._first[4 * beam + component + 1] - first)
        distance, power = x[station] - self._a[term], self._power[term] + integrals
        passed = (distance > 0) | ((distance == 0) & np.broadcast_to(after, x.shape)[station])
        acts = passed & (power >= 0) & (jumps | (self._power[term] > 0))
        term, power = term[acts], power[acts]
        values = self._c[term] * distance[acts] ** power / _FACTORIAL[power]
        return matrix(station[acts], self._source[term], values, (len(x), self.sources))

    def _at_ends(self, component: int, integrals: int, jumps: bool = True) -> Sparse:
        """(beams, patterns): the loads' part alone, at each beam's end."""
        length = self.beams.length
        return self.operator(np.arange(len(length)), length, True, component, integrals, jumps)[
            :, self._patterns
        ]

    def _nodal(self, mesh: Mesh, loads: Loads) -> Sparse:
        shape, three = (6 * len(mesh.points), loads.patterns), np.arange(3)
        node, pattern = (np.array([load[i] for load in loads.nodal], dtype=int)[:, None] for i in (0, 1))
        values = np.array([load[2] for load in loads.nodal]).reshape(-1, 6)
        total = matrix(6 * node + np.arange(6), pattern, values, shape)
        x, y, z = mesh.beam_axes.transpose(1, 0, 2)
        resultants = (
            (N, 0, 0, -x),
            (MX, 0, 3, -x),
            (MY, -1, 0, z),
            (MY, 0, 3, y),
            (MZ, -1, 0, y),
            (MZ, 0, 3, -z),
        )
        for component, integrals, offset, direction in resultants:
            rows = 6 * mesh.beam_nodes[:, 1, None] + offset + three
            spread = matrix(rows, np.arange(len(x))[:, None], direction, (shape[0], len(x)))
            total += spread @ self._at_ends(component, integrals)
        return total.tocsr()

    def _fixed_end_parts(self) -> dict[int, tuple[Sparse, Sparse | None]]:
        """For each family, its force with both ends clamped: if all flexibility were bending; were shear."""
        every = np.arange(len(self.beams.length))
        per_length = matrix(every, every, 1 / self.beams.length, (len(every), len(every)))
        parts: dict[int, tuple[Sparse, Sparse | None]] = {}
        for component, family in ((N, STRETCH), (MX, TWIST), (MY, BEND_Y), (MZ, BEND_Z)):
            if family in self.beams.families:
                parts[family] = -per_length @ self._at_ends(component, 1), None
        for component, bend, shear in _ACROSS:
            if shear in self.beams.families:
                bending = 3 * parts[bend][0] + 6 * per_length @ per_length @ self._at_ends(component, 2)
                parts[shear] = bending.tocsr(), -0.5 * self._at_ends(component, 0, jumps=False)
        return parts

    def fixed_end_forces(self, rigidity: Rigidity, factors: Floats) -> Floats:
        """(modes, samples): the modes' forces while no node moves."""
        forces = np.zeros((self.modes, factors.shape[1]))
        for family, (bending, shear) in self._fixed_end.items():
            force = times(bending, factors)
            if shear is not None:
                limit = times(shear, factors)
                force = limit + self.beams.bending_share(rigidity, family) * (force - limit)
            forces[self.beams.rows(family)] = force
        return forces

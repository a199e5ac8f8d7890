"""The shear force in the timber between the dowels of a group."""

from typing import NamedTuple

import numpy as np

from timbertruss.analysis.response import Response
from timbertruss.analysis.stations import NEAR, Stations
from timbertruss.analysis.structure import Structure
from timbertruss.base.arrays import Floats, Ints
from timbertruss.base.runs import largest_of_runs, running_sums
from timbertruss.codes.subjects import GroupForces
from timbertruss.fem.sparse import runs


class _Sides(NamedTuple):
    """The ways out of the groups, along their timber."""

    group: Ints
    member: Ints
    end: Ints
    way: Ints
    """1 or -1, along the group's x."""
    runs_on: Ints
    """Zero where the timber ends."""


def _sides_of(structure: Structure) -> _Sides:
    sides = []
    for index, group in enumerate(structure.layout.groups):
        own = next(end for end in group.site.ends if end[0] == group.site.member)
        others = [end for end in group.site.ends if end != own]
        way = 1 - 2 * own[1]
        sides.append((index, *own, way, 1))
        sides += [(index, *end, -way, len(others)) for end in others or [own]]
    return _Sides(*np.array(sides).T)


def _stations_beside(structure: Structure, sides: _Sides) -> Stations:
    """Where each side's timber meets its group."""
    frame = structure.frame
    beam = frame.end_beams(sides.member, sides.end)
    x = frame.beam_start[beam] + sides.end * structure.beams.length[beam]
    return Stations(structure, sides.member, x, sides.end == 0)


class GroupShear:
    """The analysis joins a group to its timber at one point.

    Here the dowels' forces across the grain are added up one by one, from each side to that point, where any
    load on the node acts. A side starts with its member's shear force, or with none where the timber ends.
    """

    def __init__(self, structure: Structure) -> None:
        geometry = structure.geometry
        groups = structure.layout.groups
        sides = _sides_of(structure)
        self._sides = sides
        self._stations = _stations_beside(structure, sides)
        self._sign = ((2 * sides.end - 1) * (sides.runs_on > 0))[:, None]

        # Each side lists the dowels that stand on it, the outermost first.
        counts = np.array([len(group.dowels) for group in groups])
        side, dowel = runs((np.cumsum(counts) - counts)[sides.group], counts[sides.group])
        outward = sides.way[side] * np.concatenate([group.dowels[:, 0] for group in groups])[dowel]
        order = np.lexsort((-outward, side))
        order = order[outward[order] > NEAR]
        self._side = side[order]
        self._dowel = dowel[order]
        self._starts = np.flatnonzero(np.diff(self._side, prepend=-1))

        # A neighbour in the chord may run the other way, or at an angle.
        axes = geometry.axes[[group.site.member for group in groups]][sides.group]
        across = np.einsum("sij,sj->is", axes, geometry.axes[sides.member, 2])
        self._of_x, _, self._of_z = across[:, self._side, None]

    def at_ends(self, response: Response, forces: GroupForces) -> Floats:
        """(members, 2, samples): the largest |Vz| within the group at each end; zero where there is none."""
        sides = self._sides
        beside = self._sign * response.forces(self._stations, "Vz")
        across = self._of_x * forces.fx[self._dowel] + self._of_z * forces.fz[self._dowel]
        left = beside[self._side] - running_sums(across, self._starts)
        within = np.abs(beside)
        dowelled = self._side[self._starts]
        within[dowelled] = np.maximum(within[dowelled], largest_of_runs(np.abs(left), self._starts))
        largest = np.zeros((*response.structure.geometry.ends.shape, len(response.state)))
        for alike in (sides.runs_on > 0, sides.runs_on == 0):  # a timber's end has a side of either kind
            ends = sides.member[alike], sides.end[alike]
            largest[ends] = np.maximum(largest[ends], within[alike])
        return largest

"""The dowels of one group: a grid, or a free pattern whose rows and spacings are measured. In mm."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from timbertruss.base.arrays import Floats
from timbertruss.base.errors import InputError
from timbertruss.connections.fastening import Fastening
from timbertruss.connections.sites import Site, inward
from timbertruss.model import Model
from timbertruss.model.geometry import Geometry


@dataclass(frozen=True, eq=False)
class Group:
    """A dowel group, in the local axes of its site's member."""

    name: str
    site: Site
    dowels: Floats
    rows: int
    """Across the grain. In a free pattern: the number of distinct lines along the grain."""
    columns: int
    """The most dowels in one line along the grain."""
    a1: float
    """The least spacings, along and across the grain; the fastening's where there is one line only."""
    a2: float
    t1: float
    t2: float
    offset: float = 0.0

    @cached_property
    def height(self) -> float:
        """Between the outer rows."""
        return float(np.ptp(self.dowels[:, 1]))

    def extent(self, end: int) -> tuple[float, float]:
        """The nearest and farthest dowel from the node, into a member that starts (0) or ends (1) there."""
        distances = [self.offset + inward(end) * x for x in self.dowels[:, 0].tolist()]
        return float(min(distances)), float(max(distances))


def group_at(model: Model, geometry: Geometry, fastening: Fastening, site: Site) -> Group:
    """A site's group, still centred on the node."""
    member = model.members[site.member]
    given = site.given
    name = f"{member.name} at {model.nodes[site.node].name}"
    if given is None or site.needs_layout:
        raise InputError(f'connection "{name}" has no dowel layout yet')
    t1, t2 = fastening.boards(float(geometry.width[site.member]))
    if t1 <= 0 or (t2 <= 0 and fastening.plates > 1):
        cause = f"{member.width_mm:g} mm is too narrow for the slots and side timber"
        raise InputError(f'member "{member.name}": {cause}', ("members", site.member, "width_mm"))
    if geometry.plane and abs(geometry.axes[site.member, 1, 1]) < 0.5:
        message = f'member "{member.name}": so rolled, its plates lie out of a plane model'
        raise InputError(message, ("members", site.member, "roll_deg"))
    if given.rows and given.columns:
        dowels = fastening.grid(given.rows, given.columns, given.row_shifts_mm)
        return Group(name, site, dowels, given.rows, given.columns, fastening.a1, fastening.a2, t1, t2)
    dowels = np.array(given.dowels_mm)
    if len(dowels) == 1 and dowels.any():
        raise InputError(f'connection "{name}": a single dowel must stand at [0, 0]')
    a1, a2 = _least_spacings(name, dowels, fastening)
    rows, columns = _rows_and_columns(dowels[:, 1], fastening.d)
    return Group(name, site, dowels, rows, columns, a1, a2, t1, t2)


def _least_spacings(name: str, dowels: Floats, fastening: Fastening) -> tuple[float, float]:
    """Pair by pair: two dowels closer than d across the grain are in one line of it, and others are not."""
    one, other = np.triu_indices(len(dowels), 1)
    along, across = np.abs(dowels[one] - dowels[other]).T
    if (np.hypot(along, across) < fastening.d).any():
        raise InputError(f'connection "{name}": two dowels overlap')
    in_line = across < fastening.d
    a1 = float(along[in_line].min()) if in_line.any() else fastening.a1
    a2 = fastening.a2 if in_line.all() else float(across[~in_line].min())
    return a1, a2


def _rows_and_columns(levels: Floats, d: float) -> tuple[int, int]:
    """A row takes all dowels that lie less than d above its lowest."""
    lowest: list[float] = []
    for level in np.sort(levels).tolist():
        if not lowest or level - lowest[-1] >= d:
            lowest.append(level)
    dowels_in_row = np.bincount(np.searchsorted(lowest, levels, side="right"))
    return len(lowest), int(dowels_in_row.max())

"""Where the dowel groups are, and what they look like. Lengths in mm."""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from timbertruss.base.arrays import Floats
from timbertruss.base.errors import InputError
from timbertruss.connections.clearance import Arm, setbacks
from timbertruss.model import Connection, Joints, Model
from timbertruss.model.catalogue import Properties, find_grade
from timbertruss.model.geometry import Geometry

WITHOUT_SPRINGS = ("pinned", "rigid", "continuous")
SIDE_TO_INNER = 0.44
"""t1 / t2, unless the side timber is given."""
MOST_DOWELS = 1_000_000
MemberEnd = tuple[int, int]
"""A member's index, and 0 for its start or 1 for its end."""


@dataclass(frozen=True)
class Fastening:
    """The [joints] table with its defaults filled in."""

    d: float
    f_u: float
    plates: int
    thickness: float
    plate: Properties
    slot: float
    side_timber: float | None
    a1: float
    a2: float
    a3: float
    a4: float

    @classmethod
    def of(cls, joints: Joints) -> "Fastening":
        d, plate = joints.dowel_diameter_mm, find_grade(joints.plate_material)
        assert plate is not None
        slot = joints.slot_mm or joints.plate_thickness_mm + 1
        spacings = (
            joints.a1_mm or 7 * d,
            joints.a2_mm or 3 * d,
            joints.a3_mm or max(7 * d, 80.0),
            joints.a4_mm or 4 * d,
        )
        return cls(
            d,
            joints.dowel_f_u_MPa,
            joints.plates,
            joints.plate_thickness_mm,
            plate,
            slot,
            joints.side_timber_mm,
            *spacings,
        )

    @property
    def planes(self) -> int:
        return 2 * self.plates

    def boards(self, width: float) -> tuple[float, float]:
        """t1 beside the outer plates and t2 between plates (zero with one plate)."""
        timber, inner = width - self.plates * self.slot, self.plates - 1
        if inner == 0:
            return timber / 2, 0.0
        t1 = self.side_timber or round(timber * SIDE_TO_INNER / (2 * SIDE_TO_INNER + inner))
        return float(t1), (timber - 2 * t1) / inner

    def grid(self, rows: int, columns: int) -> Floats:
        """(dowels, 2): x along the grain and z across it, from the centre."""
        x, z = np.meshgrid((np.arange(columns) - (columns - 1) / 2), (np.arange(rows) - (rows - 1) / 2))
        return np.column_stack([self.a1 * x.ravel(), self.a2 * z.ravel()])

    def least_depth(self, rows: int) -> float:
        return (rows - 1) * self.a2 + 2 * self.a4


@dataclass(frozen=True)
class Site:
    """What meets a node as one piece of timber: a web member's end, or a chord with its neighbours there."""

    node: int
    member: int
    """The member whose axes, width and material the group takes."""
    ends: tuple[MemberEnd, ...]
    on_chord: bool
    dowelled: bool
    given: Connection | None

    @property
    def needs_layout(self) -> bool:
        given = self.given
        return self.dowelled and (given is None or not (given.dowels_mm or (given.rows and given.columns)))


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

    @property
    def height(self) -> float:
        """Between the outer rows."""
        return float(np.ptp(self.dowels[:, 1]))

    def extent(self, end: int) -> tuple[float, float]:
        """The nearest and farthest dowel from the node, into a member that starts (0) or ends (1) there."""
        inward = self.offset + (1 - 2 * end) * self.dowels[:, 0]
        return float(inward.min()), float(inward.max())


def sites_of(model: Model, geometry: Geometry) -> list[Site]:
    """Every node's sites, node by node, chords first."""
    given = {(geometry.node_index[c.node], geometry.member_index[c.member]): c for c in model.connections}
    cuts = {(node, model.members[member].chord) for (node, member), c in given.items() if c.splice}
    pieces: dict[tuple[int, bool, str], list[MemberEnd]] = defaultdict(list)
    for index, member in enumerate(model.members):
        for end, node in enumerate(geometry.ends[index].tolist()):
            web = member.chord is None or (node, member.chord) in cuts
            pieces[node, web, member.name if web else str(member.chord)].append((index, end))
    parties = np.bincount([node for node, _, _ in pieces])
    parties[[geometry.node_index[support.node] for support in model.supports]] += 1
    sites = []
    for (node, web, _), ends in sorted(pieces.items(), key=lambda piece: piece[0][:2]):
        named = [(index, given[node, index]) for index, _ in ends if (node, index) in given]
        index, connection = named[0] if named else (ends[0][0], None)
        possible = all(_takes_dowels(geometry, i) for i, _ in ends)
        wanted = model.joints is not None and (
            model.joints.model not in WITHOUT_SPRINGS or geometry.materials[index].timber is not None
        )
        dowelled = bool(named) or (possible and wanted and bool(parties[node] > 1))
        sites.append(Site(node, index, tuple(ends), not web, dowelled, connection))
        if named:
            _check_connection(model, sites[-1], named[-1][1], possible)
    return sites


def _takes_dowels(geometry: Geometry, member: int) -> bool:
    return bool(geometry.width[member] > 0) and geometry.materials[member].steel is None


def _check_connection(model: Model, site: Site, last: Connection, possible: bool) -> None:
    causes = {
        "member": not possible and "only timber with a width and a depth takes dowels",
        "node": last is not site.given and "its chord has a group at this node already",
        "splice": last.splice and model.members[site.member].chord is None and "only a chord has splices",
        "offset_mm": site.on_chord and last.offset_mm and "a chord's group is centred on the node",
        "plate_hinge": site.on_chord and last.plate_hinge and "only a web member's plate can be hinged",
    }
    for key, cause in causes.items():
        if cause:
            path = ("connections", model.connections.index(last), key)
            raise InputError(f'connection of "{last.member}" at "{last.node}": {cause}', path)


def _group(model: Model, geometry: Geometry, fastening: Fastening, site: Site) -> Group:
    member, given = model.members[site.member], site.given
    name = f"{member.name} at {model.nodes[site.node].name}"
    if given is None or site.needs_layout:
        raise InputError(f'connection "{name}" has no dowel layout yet')
    t1, t2 = fastening.boards(float(geometry.width[site.member]))
    if t1 <= 0 or (t2 <= 0 and fastening.plates > 1):
        message = (
            f'member "{member.name}": {member.width_mm:g} mm is too narrow for the slots and side timber'
        )
        raise InputError(message, ("members", site.member, "width_mm"))
    if geometry.plane and abs(geometry.axes[site.member, 1, 1]) < 0.5:
        message = f'member "{member.name}": so rolled, its plates lie out of a plane model'
        raise InputError(message, ("members", site.member, "roll_deg"))
    if given.rows and given.columns:
        dowels = fastening.grid(given.rows, given.columns)
        return Group(name, site, dowels, given.rows, given.columns, fastening.a1, fastening.a2, t1, t2)
    dowels = np.array(given.dowels_mm)
    if len(dowels) == 1 and dowels.any():
        raise InputError(f'connection "{name}": a single dowel must stand at [0, 0]')
    dx, dz = (np.abs(values[:, None] - values)[np.triu_indices(len(dowels), 1)] for values in dowels.T)
    if (np.hypot(dx, dz) < fastening.d).any():
        raise InputError(f'connection "{name}": two dowels overlap')
    # Pair by pair: two dowels closer than d across the grain are in one line of it, and any others are not.
    in_line = dz < fastening.d
    a1 = float(dx[in_line].min()) if in_line.any() else fastening.a1
    a2 = fastening.a2 if in_line.all() else float(dz[~in_line].min())
    firsts: list[float] = []
    for level in np.sort(dowels[:, 1]).tolist():
        if not firsts or level - firsts[-1] >= fastening.d:
            firsts.append(level)
    columns = np.bincount(np.searchsorted(firsts, dowels[:, 1], side="right")).max()
    return Group(name, site, dowels, len(firsts), int(columns), a1, a2, t1, t2)


@dataclass(frozen=True)
class Misfit:
    """Timber that is too short or too shallow for its dowels. `node` is None for a whole member."""

    text: str
    member: int
    node: int | None
    dimension: str
    needed: float
    available: float


@dataclass(frozen=True, eq=False)
class Layout:
    """All sites, and the groups of those that are dowelled."""

    fastening: Fastening
    sites: tuple[Site, ...]
    groups: tuple[Group, ...]
    problems: tuple[str, ...]
    """The misfits, and plates that lie askew, in words."""
    misfits: tuple[Misfit, ...]

    @cached_property
    def table(self) -> Floats:
        """(6, groups, 1): dowels, columns, a1, the height but at least a2, and the centroid's x and z."""
        a2 = self.fastening.a2
        rows = [(len(g.dowels), g.columns, g.a1, max(g.height, a2), *g.dowels.mean(0)) for g in self.groups]
        return np.array(rows).T[:, :, None]


def layout_of(model: Model, geometry: Geometry) -> Layout:
    """The layout of a model whose dowel patterns are all given. Missing offsets are generated."""
    fastening, sites = Fastening.of(model.joints or Joints()), sites_of(model, geometry)
    if (
        sum((c.rows or 1) * (c.columns or 1) + len(c.dowels_mm or ()) for c in model.connections)
        > MOST_DOWELS
    ):
        raise InputError(f"the model has more than {MOST_DOWELS} dowels", ("connections",))
    at_node: dict[int, list[Group]] = defaultdict(list)
    for site in sites:
        if site.dowelled:
            at_node[site.node].append(_group(model, geometry, fastening, site))
    groups: list[Group] = []
    problems: list[str] = []
    misfits: list[Misfit] = []
    for neighbours in at_node.values():
        groups += _placed(model, geometry, fastening, neighbours, misfits)
        problems += [] if geometry.plane else _turned(geometry, neighbours)
    misfits += _misfits(model, geometry, fastening, groups)
    problems += [misfit.text for misfit in misfits]
    return Layout(fastening, tuple(sites), tuple(groups), tuple(problems), tuple(misfits))


def _placed(
    model: Model, geometry: Geometry, fastening: Fastening, groups: list[Group], misfits: list[Misfit]
) -> list[Group]:
    """One node's groups with their offsets."""
    arms, owners = [], []
    for position, group in enumerate(groups):
        for member, end in group.site.ends:
            lead = fastening.a3 - group.extent(end)[0]  # from the timber's end to the group's centre
            given = group.site.given.offset_mm if group.site.given else None
            fixed = -lead if group.site.on_chord else None if given is None else given - lead
            x, y, z = geometry.axes[member]
            sides = y * geometry.width[member] / 2, z * geometry.depth[member] / 2
            through = len(group.site.ends) > 1
            arms.append(
                Arm(
                    (1 - 2 * end) * x,
                    sides,
                    model.members[member].chord is not None,
                    0.0 if through else fixed,
                )
            )
            owners.append((position, lead))
    placed = list(groups)
    for (position, lead), arm, (setback, least) in zip(owners, arms, setbacks(arms), strict=True):
        group = groups[position]
        if not group.site.on_chord:
            placed[position] = replace(group, offset=float(setback + lead))
            if arm.setback is not None and setback < least - 1:
                site, left = group.site, fastening.a3 + setback - least
                text = (
                    f'connection "{group.name}": offset_mm = {setback + lead:g} leaves '
                    f"{left:.0f} mm of timber beyond the dowels, less than a3 = {fastening.a3:g}"
                )
                misfits.append(Misfit(text, site.member, site.node, "end distance", fastening.a3, left))
    return placed


def _turned(geometry: Geometry, groups: list[Group]) -> list[str]:
    """Where a node's members lie in one plane, their plates should too."""
    axes = geometry.axes[[group.site.member for group in groups]]
    _, spread, directions = np.linalg.svd(np.vstack([axes[:, 0], np.zeros((2, 3))]))
    if spread[1] < 0.01 or spread[2] > 0.01:
        return []
    return [
        f'connection "{group.name}": its plates are out of the joint\'s plane; set plane_normal or roll_deg'
        for group, y in zip(groups, axes[:, 1], strict=True)
        if abs(y @ directions[2]) < 0.999
    ]


def _misfits(model: Model, geometry: Geometry, fastening: Fastening, groups: list[Group]) -> list[Misfit]:
    misfits, reach = [], np.zeros(geometry.ends.shape)
    for group in groups:
        needed = 2 * (np.abs(group.dowels[:, 1]).max() + fastening.a4)
        depth = min(geometry.depth[member] for member, _ in group.site.ends)
        if needed > depth + 1e-6:
            text = f'connection "{group.name}" needs {needed:g} mm of depth and has {depth:g}'
            misfits.append(Misfit(text, group.site.member, group.site.node, "depth", needed, depth))
        for member, end in group.site.ends:
            reach[member, end] = group.extent(end)[1] + fastening.a1 / 2
    for member in np.flatnonzero(reach.sum(axis=1) > geometry.length).tolist():
        text = f'member "{model.members[member].name}" is too short for its dowel groups'
        misfits.append(Misfit(text, member, None, "length", reach[member].sum(), geometry.length[member]))
    return misfits

"""What sizing may choose in a model, and the model that a choice gives."""

import math
from collections import defaultdict
from collections.abc import Collection, Hashable, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from timbertruss.analysis.structure import Structure
from timbertruss.base.extensions import Extensions
from timbertruss.codes.lookup import code_of
from timbertruss.connections.layout import Fastening, Site, sites_of
from timbertruss.design.sizing.fire_protection import least_depth, with_cover
from timbertruss.design.sizing.rods import PLAIN_MM, THREADED_MM
from timbertruss.design.sizing.supply import check_supply, depth_step, stock_depths
from timbertruss.design.sizing.symmetry import mirror_images
from timbertruss.model import AnalysisSettings, Connection, Joints, Model
from timbertruss.model.geometry import geometry_of
from timbertruss.model.joints import JointModel

LEAST_DEPTH_MM = 80.0
THICKEST_ROUND_MM = 600.0
DEEPEST = 10.0
"""Depth over width, at which sizing gives up."""
DEEPEST_IN_A_TRUSS = 4.0
"""The same for a generated truss, where a wider one then always serves better."""
THICKNESSES_MM = (5.0, 6.0, 8.0, 10.0, 12.0, 15.0, 20.0)
"""Of plates, from stock."""
MOST_STEEL = 0.2
"""The share of a member's width up to which sizing makes its plates thicker."""
MOST_LINES = 40
"""Of rows, and of columns."""
LONGEST_ROW = 12
"""In a member of given depth. If more dowels are needed, it is the depth that is wrong."""


class Grid(NamedTuple):
    rows: int
    columns: int

    def __str__(self) -> str:
        return f"{self.rows} x {self.columns}"

    @property
    def dowels(self) -> int:
        return self.rows * self.columns


LEAST_GRID = Grid(2, 1)


@dataclass(frozen=True)
class Sizes:
    """A depth in mm for each of a plan's parts, and a grid for each of its joints."""

    depths: tuple[float, ...]
    grids: tuple[Grid, ...]
    thickness: float | None = None
    """Of all plates, if not that of the plan's model."""

    def but(self, depths: Mapping[int, float] = {}, grids: Mapping[int, Grid] = {}) -> "Sizes":
        return Sizes(
            tuple(depths.get(i, depth) for i, depth in enumerate(self.depths)),
            tuple(grids.get(i, grid) for i, grid in enumerate(self.grids)),
            self.thickness,
        )


@dataclass(frozen=True)
class Part:
    """Members of one depth: a chord or a web member, and its mirror image."""

    members: tuple[int, ...]
    step: float
    least: float
    most: float

    def rounded(self, depth: float) -> float:
        """Up to the next size."""
        return max(self.step * math.ceil(min(depth, self.most) / self.step - 1e-9), self.least)

    def below(self, depth: float) -> float:
        """The next smaller size, which may be less than `least`."""
        return depth - self.step


@dataclass(frozen=True)
class Stocked(Part):
    """Its depth is one of a series."""

    series: tuple[float, ...]

    def rounded(self, depth: float) -> float:
        return next((size for size in self.series if size >= depth - 1e-9), self.most)

    def below(self, depth: float) -> float:
        return max((size for size in self.series if size < depth), default=0.0)


@dataclass(frozen=True)
class Rod(Stocked):
    """Round steel bars. Their depth is their diameter."""


@dataclass(frozen=True)
class Joint:
    """Dowel groups of one grid: a group and its mirror image. `least` and `most` bound rows and columns."""

    sites: tuple[Site, ...]
    parts: tuple[int, ...]
    least: Grid
    most: Grid

    def bounded(self, rows: int, columns: int) -> Grid:
        rows = min(max(rows, self.least.rows), self.most.rows)
        columns = min(max(columns, self.least.columns), self.most.columns)
        return Grid(rows, columns)


class Plan:
    """With `resize`: all depths, diameters and grids. Without: the grids left out.

    The connections in `kept`, by node and member, keep whatever they give even so.
    """

    def __init__(
        self,
        model: Model,
        extensions: Extensions,
        resize: bool,
        kept: Collection[tuple[str, str]] = (),
        deepest: float = DEEPEST,
    ) -> None:
        self._kept = kept
        self._deepest = deepest
        self._last_sketch: dict[tuple[Sizes, JointModel], Structure] = {}
        self.extensions = extensions
        self.code = code_of(model, extensions)
        self.model = model
        self.resize = resize
        self.geometry = geometry_of(model)
        self.fastening = Fastening.of(model.joints or Joints())
        self._images = mirror_images(model, self.geometry)
        self.parts = self._parts() + self._rods() if resize else []
        self.part_of = {member: i for i, part in enumerate(self.parts) for member in part.members}
        self.joints = self._joints()
        self.joint_of = {
            (site.node, member): i
            for i, joint in enumerate(self.joints)
            for site in joint.sites
            for member, _ in site.ends
        }

    def of(self, model: Model) -> "Plan":
        """The same freedom in another model."""
        return Plan(model, self.extensions, self.resize, self._kept, self._deepest)

    def _parts(self) -> list[Part]:
        geometry = self.geometry
        alike: dict[Hashable, list[int]] = defaultdict(list)
        for index, member in enumerate(self.model.members):
            if member.A_mm2 is None and geometry.materials[index].timber:
                alike[member.chord or min(index, self._images.members[index])].append(index)
        check_supply(self.model, geometry)
        return [self._part(indices) for indices in alike.values()]

    def _part(self, indices: list[int]) -> Part:
        geometry = self.geometry
        deepest = np.nan_to_num(self._deepest * geometry.width[indices], nan=THICKEST_ROUND_MM).min()
        for_fire = least_depth(self.model, self.code, geometry, indices)
        if stock := stock_depths(self.model, indices):
            stock = [depth for depth in stock if depth >= min(for_fire, stock[-1])]
            series = tuple(depth for depth in stock if depth <= max(deepest, stock[0]))
            return Stocked(tuple(indices), step=1.0, least=series[0], most=series[-1], series=series)
        step = depth_step(self.model, geometry, indices)
        least, most = (step * math.ceil(depth / step) for depth in (max(LEAST_DEPTH_MM, for_fire), deepest))
        return Part(tuple(indices), step, least, max(most, least))

    def _rods(self) -> list[Part]:
        members = self.model.members
        alike: dict[Hashable, list[int]] = defaultdict(list)
        for index, member in enumerate(members):
            if member.diameter_mm and self.geometry.materials[index].steel:
                alike[member.chord or min(index, self._images.members[index])].append(index)
        rods: list[Part] = []
        for indices in alike.values():
            series = tuple(map(float, THREADED_MM if any(members[i].threaded for i in indices) else PLAIN_MM))
            rods.append(Rod(tuple(indices), step=1.0, least=series[0], most=series[-1], series=series))
        return rods

    def rows_in(self, depth: float) -> int:
        """The most rows of dowels that a depth has room for."""
        return math.floor((depth - self.fastening.least_depth(1)) / self.fastening.a2 + 1 + 1e-9)

    def _keeps(self, site: Site) -> bool:
        """Whether what the site's connection gives must stay."""
        return site.given is not None and (
            not self.resize or (site.given.node, site.given.member) in self._kept
        )

    def thicker(self, sizes: Sizes, factor: float = 1.0) -> Sizes:
        """With a thicker plate from stock, unless the user has chosen the plates' or the slots' thickness."""
        joints = self.model.joints
        if not self.resize or joints is None or {"plate_thickness_mm", "slot_mm"} & joints.model_fields_set:
            return sizes
        now = sizes.thickness or self.fastening.thickness
        room = np.nanmin(self.geometry.width, initial=np.inf, where=self.geometry.width > 0)
        stock = [each for each in THICKNESSES_MM if now < each <= MOST_STEEL * room / joints.plates]
        if not stock:
            return sizes
        wanted = now * min(factor, 1.5)
        return replace(sizes, thickness=next((each for each in stock if each >= wanted), stock[-1]))

    def _joints(self) -> list[Joint]:
        images = self._images
        alike: dict[Hashable, list[Site]] = defaultdict(list)
        for site in sites_of(self.model, self.geometry):
            placed = site.given is not None and site.given.dowels_mm is not None
            if site.needs_layout or (self.resize and site.dowelled and not placed):
                own = frozenset((site.node, member) for member, _ in site.ends)
                image = frozenset((images.nodes[node], images.members[member]) for node, member in own)
                mirrored = not self._keeps(site)
                alike[frozenset((own, image)) if mirrored else own].append(site)
        return [self._joint(sites) for sites in alike.values()]

    def _joint(self, sites: list[Site]) -> Joint:
        members = [member for site in sites for member, _ in site.ends]
        parts = sorted({self.part_of[member] for member in members if member in self.part_of})
        depth = min(
            self.parts[self.part_of[i]].most if i in self.part_of else self.geometry.depth[i] for i in members
        )
        length = float(self.geometry.length[members].min())
        room = length if sites[0].on_chord else length / 2 - 2 * self.fastening.a3
        rows = min(max(self.rows_in(depth), 1), MOST_LINES)
        columns = min(max(int(room / self.fastening.a1), 1), MOST_LINES if self.resize else LONGEST_ROW)
        most = Grid(rows, columns)
        least = LEAST_GRID if most.rows > 1 else Grid(1, min(most.columns, 2))
        if (given := sites[0].given) and self._keeps(sites[0]):
            least = Grid(given.rows or least.rows, given.columns or least.columns)
            most = Grid(given.rows or most.rows, given.columns or most.columns)
        return Joint(tuple(sites), tuple(parts), least, most)

    def most_rows(self, joint: int, sizes: Sizes) -> int:
        """What a joint's parts have room for at their present depths."""
        limits = (self.rows_in(sizes.depths[part]) for part in self.joints[joint].parts)
        return min([self.joints[joint].most.rows, *limits])

    def given(self) -> Sizes:
        """The model's own depths, each part's largest rounded up, and its own grids where it has them."""
        depths = (part.rounded(self.geometry.outer_depth[list(part.members)].max()) for part in self.parts)
        grids = []
        for joint in self.joints:
            own = [Grid(site.given.rows or 1, site.given.columns or 1) for site in joint.sites if site.given]
            grids.append(joint.bounded(*max(own, key=lambda grid: grid.dowels, default=LEAST_GRID)))
        return self.fitted(Sizes(tuple(depths), tuple(grids)))

    def smallest(self) -> Sizes:
        depths = tuple(part.least for part in self.parts)
        grids = tuple(joint.least for joint in self.joints)
        return self.fitted(Sizes(depths, grids))

    def fitted(self, sizes: Sizes) -> Sizes:
        """With every part deep enough for its rows of dowels."""
        depths = list(sizes.depths)
        for joint, grid in zip(self.joints, sizes.grids, strict=True):
            for part in joint.parts:
                needed = max(depths[part], self.fastening.least_depth(grid.rows))
                depths[part] = self.parts[part].rounded(needed)
        return replace(sizes, depths=tuple(depths))

    def build(self, sizes: Sizes) -> Model:
        """The model with these sizes. Offsets that are not the user's are left to be generated."""
        model = self.model
        members = list(model.members)
        for part, depth in zip(self.parts, sizes.depths, strict=True):
            for index in part.members:
                key = "diameter_mm" if members[index].diameter_mm else "depth_mm"
                members[index] = members[index].model_copy(update={key: depth})
        connections = {(given.node, given.member): given for given in model.connections}
        for joint, grid in zip(self.joints, sizes.grids, strict=True):
            for site in joint.sites:
                node = model.nodes[site.node].name
                member = model.members[site.member].name
                keys = site.given.to_dict() if site.given else {"node": node, "member": member}
                if not self._keeps(site):
                    keys.pop("offset_mm", None)
                    keys.pop("row_shifts_mm", None)
                connections[node, member] = Connection(**keys | grid._asdict())
        changes: dict[str, object] = {"members": tuple(members)}
        if connections:
            changes["connections"] = tuple(connections.values())
        if model.joints and sizes.thickness:
            changes["joints"] = model.joints.model_copy(update={"plate_thickness_mm": sizes.thickness})
        built = model.model_copy(update=changes)
        return with_cover(built, self.code) if self.resize else built

    def sketch(self, sizes: Sizes, joints: JointModel = "pinned") -> Structure:
        """The structure that the simplified method solves. The last one is kept, for its conditions."""
        if (sizes, joints) not in self._last_sketch:
            model = idealised(self.build(sizes), joints)
            self._last_sketch = {(sizes, joints): Structure(model, self.extensions, sketch=True)}
        return self._last_sketch[sizes, joints]


def idealised(model: Model, joints: JointModel = "pinned") -> Model:
    """The model in first-order theory and without slip."""
    changes: dict[str, object] = {"analysis": AnalysisSettings(), "springs": ()}
    if model.joints:
        changes["joints"] = model.joints.model_copy(update={"model": joints})
    elif joints == "pinned":
        hinged = {"hinges": ("start", "end")}
        changes["members"] = tuple(member.model_copy(update=hinged) for member in model.members)
    return model.model_copy(update=changes)

"""The one geometry of a structure's joints, which checks, quantities, drawings and shop files all read."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from timbertruss.base.arrays import Floats
from timbertruss.codes.subjects import Room
from timbertruss.connections.blind_slots import BlindSlot, blind_slot
from timbertruss.connections.cuts import by_plane, cut_arms
from timbertruss.connections.layout import Layout, layout_of
from timbertruss.connections.outline import JointOutline, outline_of, with_pins, with_stem
from timbertruss.connections.patterns import Group
from timbertruss.connections.pins import Pin, pins_of, rod_ends
from timbertruss.connections.planar import Cut, dot, seen_in, view_of
from timbertruss.connections.plate_sections import PlateSections, sections_of
from timbertruss.connections.plate_struts import Strut, struts_of
from timbertruss.connections.rods import Rod, crossed, rods_of
from timbertruss.connections.shoe import refuse_shoe, stem_of
from timbertruss.connections.sites import inward
from timbertruss.connections.timbers import Timber, timbers_of
from timbertruss.model import Model, Support
from timbertruss.model.geometry import Geometry, geometry_of

_TOUCHING = 1.0
"""An overlap of less than this, in mm2, is rounding."""


class Clash(NamedTuple):
    """Two things that fill the same space."""

    node: int
    """The nearest."""
    member: int
    what: str
    area: float


@dataclass(frozen=True, eq=False)
class Joinery:
    """Each part is worked out when it is first read. Lengths are in mm."""

    model: Model
    geometry: Geometry
    layout: Layout

    @classmethod
    def of(cls, model: Model) -> "Joinery":
        """For a model that has no structure yet."""
        geometry = geometry_of(model)
        return cls(model, geometry, layout_of(model, geometry))

    @cached_property
    def joints(self) -> list[JointOutline]:
        """One for each node and plane that has dowel groups."""
        layout = self.layout
        number = {group: index for index, group in enumerate(layout.groups)}
        at_node: dict[int, list[Group]] = defaultdict(list)
        for group in layout.groups:
            at_node[group.site.node].append(group)
        joints = []
        rods = rod_ends(self.model, self.geometry)
        for node, neighbours in at_node.items():
            for groups in by_plane(self.geometry, neighbours):
                arms = layout.fitted_arms.get(node)
                arms = arms or cut_arms(self.model, self.geometry, layout.fastening, groups, fitted=False)
                view = view_of(self.geometry.axes[groups[0].site.member, 1])
                joint = outline_of(node, view, {number[g]: g for g in groups}, arms, layout.fastening)
                if ends := rods.get(node):
                    pins = pins_of(self.model, self.geometry, layout.fastening, view, arms, ends)
                    rods[node] = [end for end in ends if end not in {(pin.member, pin.end) for pin in pins}]
                    joint = with_pins(joint, pins)
                joints.append(joint)
        for support in self.model.supports:
            if support.seat == "shoe":
                index, shod = self._shod(joints, support)
                joints[index] = shod
        return joints

    def _shod(self, joints: list[JointOutline], support: Support) -> tuple[int, JointOutline]:
        node = self.geometry.node_index[support.node]
        for index, joint in enumerate(joints):
            if joint.node != node:
                continue
            if stem := stem_of(self.model, support, joint.view, joint.arms, joint.shape, joint.pins):
                return index, with_stem(joint, stem)
        refuse_shoe(self.model, support, "no slotted-in plates stand square on its seat")

    @property
    def shoes(self) -> list[JointOutline]:
        """The joints that have a `stem`. Their base plates are sized by the check: `CheckResult.shoes`."""
        return [joint for joint in self.joints if joint.stem]

    @cached_property
    def pins(self) -> list[Pin]:
        """Joint by joint."""
        return [pin for joint in self.joints for pin in joint.pins]

    @cached_property
    def rods(self) -> list[Rod]:
        return rods_of(self.geometry, self.joints)

    @cached_property
    def crossed_rods(self) -> list[tuple[Rod, Rod]]:
        planes: dict[tuple[float, ...], list[Rod]] = defaultdict(list)
        for rod in self.rods:
            planes[self._plane_along(rod.view, rod.member)].append(rod)
        return [pair for rods in planes.values() for pair in crossed(rods)]

    @cached_property
    def rods_through_timber(self) -> list[Rod]:
        """Those that pass through a timber of their plane, other than at an end that has no pin."""
        ends = self.geometry.ends
        planes = {timber: self._plane_along(timber.view, timber.members[0]) for timber in self.timbers}
        found = []
        for rod in self.rods:
            plane = self._plane_along(rod.view, rod.member)
            bare = {*ends[rod.member].tolist()} - {pin.node for pin in rod.pins}
            timbers = [timber for timber in self.timbers if planes[timber] == plane]
            shapes = [each.shape for each in timbers if bare.isdisjoint(ends[list(each.members)].ravel())]
            if shapes and shapely.intersects(rod.shape, shapes).any():
                found.append(rod)
        return found

    def _plane_along(self, view: Floats, member: int) -> tuple[float, ...]:
        return self.plane_of(view, int(self.geometry.ends[member, 0]))

    @cached_property
    def timbers(self) -> list[Timber]:
        arms = {(arm.member, arm.end): arm for joint in self.joints for arm in joint.arms}
        return timbers_of(self.model, self.geometry, self.layout.sites, arms)

    @cached_property
    def timber_of(self) -> dict[int, Timber]:
        """By member."""
        return {member: timber for timber in self.timbers for member in timber.members}

    @cached_property
    def slot_ends(self) -> Floats:
        """(members, 2): from the node to the far end of the slots; zero where there is no group."""
        ends = np.zeros(self.geometry.ends.shape)
        for joint in self.joints:
            for arm, (_, stop) in zip(joint.arms, joint.slots, strict=True):
                ends[arm.member, arm.end] = max(stop, 0.0)
        return ends

    @cached_property
    def blind_slots(self) -> dict[tuple[int, int], BlindSlot]:
        """By member and end, behind fitted cuts: the far part of a slot, where it leaves one edge whole."""
        found = {}
        for joint in self.joints:
            if joint.node not in self.layout.fitted_arms:
                continue
            for arm, (_, stop) in zip(joint.arms, joint.slots, strict=True):
                if blind := blind_slot(joint, arm, stop):
                    found[arm.member, arm.end] = blind
        return found

    @cached_property
    def plate_sections(self) -> list[PlateSections]:
        """For each joint."""
        return [sections_of(joint, self.layout.groups, self.layout.fastening.hole) for joint in self.joints]

    @cached_property
    def plate_struts(self) -> list[Strut]:
        layout = self.layout
        return [strut for joint in self.joints for strut in struts_of(joint, layout.groups, layout.fastening)]

    def place_of(self, joint: JointOutline) -> complex:
        """The joint's node, in its view."""
        return seen_in(joint.view, self.geometry.points[joint.node])

    @cached_property
    def room(self) -> Room:
        """Dowels run group by group. One that lies outside its timber has a negative distance."""
        found = {}
        for joint in self.joints:
            for index, holes in zip(joint.groups, joint.holes, strict=True):
                found[index] = self._room_of(joint, self.layout.groups[index], holes @ (1, 1j))
        return Room(
            *np.concatenate([np.zeros((4, 0)), *(found[i] for i in sorted(found))], axis=1)[:, :, None]
        )

    def _room_of(self, joint: JointOutline, group: Group, holes: Floats) -> Floats:
        own = [arm for arm in joint.arms if arm.group.site is group.site]
        arm = next(arm for arm in own if arm.member == group.site.member)
        faces = [face.moved(-self.place_of(joint)) for face in self.timber_of[arm.member].faces]
        if not faces:  # a kinked timber is measured as if it ran on straight
            half_depth = min(each.half_depth for each in own)
            faces = [Cut(arm.across, -half_depth), Cut(-arm.across, -half_depth)]
            faces += [] if arm.runs_through else arm.cuts
        normals = np.array([face.normal for face in faces])
        slack = dot(normals, holes[:, None]) - [face.distance for face in faces]
        along = inward(arm.end) * arm.direction
        closing = -dot(normals, np.array([-along, along, -arm.across, arm.across])[:, None, None])
        distances = np.where(closing > 1e-6, slack / np.maximum(closing, 1e-6), np.inf)
        return np.asarray(distances.min(axis=2))

    @cached_property
    def crossings(self) -> list[int]:
        """The nodes at which plates lie in more than one plane."""
        nodes = [joint.node for joint in self.joints]
        return [node for node, following in pairwise(nodes) if node == following]

    @cached_property
    def clashes(self) -> list[Clash]:
        """Within each plane: timbers that overlap, plates that do, and plates in a timber with no slot."""
        planes: dict[tuple[float, ...], _Plane] = defaultdict(lambda: _Plane([], []))
        for joint in self.joints:
            planes[self.plane_of(joint.view, joint.node)].joints.append(joint)
        slotted = {self.timber_of[arm.member] for joint in self.joints for arm in joint.arms}
        for timber in self.timbers:
            if timber in slotted:
                planes[self._plane_along(timber.view, timber.members[0])].timbers.append(timber)
        return [clash for plane in planes.values() for clash in self._clashes_in(plane)]

    def plane_of(self, view: Floats, node: int) -> tuple[float, ...]:
        point = self.geometry.points[node]
        foot = point - view.T @ (view @ point)
        return (*view.round(2).ravel().tolist(), *(foot / 10).round().tolist())

    def _clashes_in(self, plane: "_Plane") -> Iterator[Clash]:
        parts: list[Timber | JointOutline] = [*plane.timbers, *plane.joints]
        shapes = [timber.shape for timber in plane.timbers]
        for joint in plane.joints:
            place = self.place_of(joint)
            shapes.append(shapely.Polygon(joint.plate + np.array([place.real, place.imag])))
        for first, second in shapely.STRtree(shapes).query(shapes, predicate="intersects").T.tolist():
            one = parts[first]
            other = parts[second]
            if first >= second or self._is_slotted_for(one, other):
                continue
            for overlap in shapely.get_parts(shapely.intersection(shapes[first], shapes[second])):
                if overlap.area > _TOUCHING:
                    member = one.members[0] if isinstance(one, Timber) else one.arms[0].member
                    node = self._nearest_node(one, overlap.centroid)
                    yield Clash(node, member, f"{self._label(one)} and {self._label(other)}", overlap.area)

    def _is_slotted_for(self, timber: Timber | JointOutline, joint: Timber | JointOutline) -> bool:
        return isinstance(joint, JointOutline) and any(
            self.timber_of[arm.member] is timber for arm in joint.arms
        )

    def _label(self, part: Timber | JointOutline) -> str:
        return part.name if isinstance(part, Timber) else f"the plate at {self.model.nodes[part.node].name}"

    def _nearest_node(self, part: Timber | JointOutline, point: shapely.Point) -> int:
        if isinstance(part, JointOutline):
            return part.node
        nodes = self.geometry.ends[list(part.members)].ravel()
        apart = self.geometry.points[nodes] @ part.view.T - (point.x, point.y)
        return int(nodes[np.hypot(*apart.T).argmin()])


class _Plane(NamedTuple):
    timbers: list[Timber]
    joints: list[JointOutline]

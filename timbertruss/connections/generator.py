"""The joint generator: centre lines become beams, plates and links (Schilling 2021, 3.3.2.1 and 5.2.3).

Mesh node i is the plate at the model's node i, and carries its support. A chord hangs on the plate by one
link. A web member hangs on it by another, at the end of a steel beam in the full model.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from timbertruss.base.arrays import Bools, Floats, Ints, Sparse
from timbertruss.base.errors import InputError, NoRoomError
from timbertruss.connections.fastening import Fastening
from timbertruss.connections.layout import Layout
from timbertruss.connections.patterns import Group
from timbertruss.connections.sites import MemberEnd, Site, inward
from timbertruss.fem.mesh import FREE, RIGID, SPRING, Contact, Mesh
from timbertruss.fem.sparse import matrix
from timbertruss.fem.springs import Polyline
from timbertruss.model import Model
from timbertruss.model.frame import DIRECTIONS
from timbertruss.model.geometry import Geometry, torsion_constant
from timbertruss.model.joints import SPRING_KEYS

GROUP_DIRECTIONS = [0, 2, 4]
"""The local directions in which dowels slip: ux, uz, ry. The plates hold the others."""


class _Kinds(NamedTuple):
    """Whether a link is RIGID, FREE or a SPRING, in each of its member's local directions."""

    ux: int = RIGID
    uy: int = RIGID
    uz: int = RIGID
    rx: int = RIGID
    ry: int = RIGID
    rz: int = RIGID


_TIED = _Kinds()
_HINGED = _Kinds(ry=FREE, rz=FREE)
_DOWELLED = _Kinds(ux=SPRING, uz=SPRING, ry=SPRING)
_WEB_ENDS = {
    "pinned": _HINGED,
    "rigid": _TIED,
    "continuous": _HINGED,
    "web-N": _Kinds(ux=SPRING, ry=FREE, rz=FREE),
    "web-NM": _Kinds(ux=SPRING, ry=SPRING),
    "web-NVM": _DOWELLED,
    "chord-NVM": _DOWELLED,
    "full": _DOWELLED,
}
_SHORTEST_PLATE = 0.01
_SHORTEST_TIMBER = 1.0


class OwnSpring(NamedTuple):
    """One direction of a spring that the user gave."""

    link: int
    direction: int
    curve: Polyline
    name: str


@dataclass(frozen=True, eq=False)
class Frame:
    """A mesh, and what its parts are in the model. Beams run member by member, from start to end."""

    mesh: Mesh
    beam_member: Ints
    beam_start: Floats
    """Along the member, from its start node."""
    beam_is_plate: Bools
    beam_section: Floats
    node_shown: Ints
    """The mesh node whose displacement is reported for each of the model's nodes."""
    node_loaded: Sparse
    """(model nodes, mesh nodes): a nodal load acts on its chords in equal parts, or else on the plate."""
    group_link: Ints
    springs: tuple[OwnSpring, ...]
    hangs_on: Ints
    """(members, 2 ends): the mesh node of the member's chord there, or else that of the plate."""

    @property
    def first_beam(self) -> Ints:
        """Member i has the beams from first_beam[i] up to first_beam[i + 1]."""
        return np.searchsorted(self.beam_member, np.arange(self.beam_member[-1] + 2))

    def end_beams(self, member: Ints, end: Ints) -> Ints:
        """The first (end 0) or the last (end 1) beam of these members' timber."""
        timber = np.flatnonzero(~self.beam_is_plate)
        first = np.searchsorted(self.beam_member[timber], member, "left")
        last = np.searchsorted(self.beam_member[timber], member, "right") - 1
        return timber[np.where(end, last, first)]


def plate_depth(fastening: Fastening, group: Group) -> float:
    return group.height + 2 * fastening.a2


def plate_section(fastening: Fastening, group: Group) -> list[float]:
    """A, Iy, Iz and J of all plates. Sideways they act together, at their distance apart."""
    depth = plate_depth(fastening, group)
    thickness = fastening.thickness
    count = fastening.plates
    y = (np.arange(count) - (count - 1) / 2) * (group.t2 + fastening.slot)
    apart = thickness * depth * float(y @ y)
    A = count * thickness * depth
    Iy = count * thickness * depth**3 / 12
    Iz = count * depth * thickness**3 / 12 + apart
    J = count * float(torsion_constant(thickness, depth)) + apart
    return [A, Iy, Iz, J]


class _Link(NamedTuple):
    parent: int
    child: int
    member: int
    kinds: _Kinds


class _Beam(NamedTuple):
    nodes: tuple[int, int]
    member: int
    position: float
    section: Floats | list[float]
    is_plate: bool = False


class _Plate(NamedTuple):
    """The steel beam from a node to a web member's group."""

    root: int
    tip: int
    length: float
    section: list[float]


class _Builder:
    def __init__(self, model: Model, geometry: Geometry, layout: Layout) -> None:
        self.model = model
        self.geometry = geometry
        self.fastening = layout.fastening
        self.joint_model = model.joints.model if model.joints else "rigid"
        self.given_springs = {(spring.node, spring.member): i for i, spring in enumerate(model.springs)}
        self.is_tip = np.bincount(geometry.ends.ravel(), minlength=len(model.nodes)) == 1
        self.is_tip[[geometry.node_index[support.node] for support in model.supports]] = False

        self.points = list(geometry.points)
        self.links: list[_Link] = []
        self.beams: list[_Beam] = []
        self.timber_ends: dict[MemberEnd, int] = {}
        self.plates: dict[MemberEnd, _Plate] = {}
        self.chords: list[list[int]] = [[] for _ in model.nodes]
        self.hangs_on = geometry.ends.copy()
        self.group_links: list[int] = []
        self.springs: list[OwnSpring] = []

    def node(self, point: Floats) -> int:
        self.points.append(point)
        return len(self.points) - 1

    def link(self, parent: int, member: int, kinds: _Kinds, group: Group | None = None) -> int:
        """The node that hangs on `parent`. A rigid tie without dowels needs none, and gives the parent."""
        if group is None and kinds == _TIED:
            return parent
        if group is not None:
            self.group_links.append(len(self.links))
        child = self.node(self.points[parent])
        self.links.append(_Link(parent, child, member, kinds))
        return child

    def hinged(self, member: int, end: int) -> bool:
        return ("start", "end")[end] in self.model.members[member]._hinges

    def overhangs(self, site: Site) -> bool:
        """Whether a chord runs through this node to a free tip, which a pin would let drop."""
        far_nodes = [self.geometry.ends[member, 1 - end] for member, end in site.ends]
        return len(far_nodes) == 2 and bool(self.is_tip[far_nodes].any())

    def chord(self, site: Site, group: Group | None) -> None:
        pinned = self.joint_model == "pinned" and not self.overhangs(site)
        hinges = [pinned or self.hinged(*end) for end in site.ends]
        kinds = _TIED
        if group and self.joint_model in ("chord-NVM", "full"):
            kinds = _DOWELLED
            if len(group.dowels) == 1:  # it is a pin; between that and hinges the chord's node would spin
                kinds = kinds._replace(ry=RIGID if all(hinges) else FREE)
        elif self.chords[site.node] and self.joint_model != "rigid" and not all(hinges):
            kinds = _HINGED  # a chord is continuous in itself, not with another
        chord = self.link(site.node, site.member, kinds, group)
        self.chords[site.node].append(chord)
        for (member, end), hinged in zip(site.ends, hinges, strict=True):
            self.hangs_on[member, end] = chord
            end_kinds = _HINGED if hinged else _TIED
            child = self.link(chord, member, end_kinds)
            self.timber_ends[member, end] = self.own_springs(site.node, member, child, end_kinds)

    def web(self, site: Site, group: Group | None) -> None:
        [(member, end)] = site.ends
        kinds = _WEB_ENDS[self.joint_model]
        if group is None:
            kinds = _Kinds(*(RIGID if kind == SPRING else kind for kind in kinds))
        elif len(group.dowels) == 1 and kinds.ry == SPRING:
            kinds = kinds._replace(ry=FREE)
        plate_hinge = bool(site.given and site.given.plate_hinge)
        hinged = self.hinged(member, end)
        if group and self.joint_model == "full" and group.offset > _SHORTEST_PLATE:
            if self.model.members[member].acts != "both":
                # It is one bar with its plates, hinged at the nodes. A second hinge would let them swing.
                plate_hinge = True
                hinged = False
                kinds = kinds._replace(ry=SPRING if len(group.dowels) > 1 else RIGID)
            parent = self.plate(site, group, plate_hinge)
        else:
            parent = site.node
            hinged = hinged or plate_hinge  # with no steel beam, the plate's hinge lies at the member's end
        if hinged:
            kinds = kinds._replace(ry=FREE, rz=FREE)
        child = self.link(parent, member, kinds, group)
        self.timber_ends[member, end] = self.own_springs(site.node, member, child, kinds)

    def plate(self, site: Site, group: Group, hinged: bool) -> int:
        """Add the steel beam that reaches a web member's group, and give its tip."""
        [(member, end)] = site.ends
        root = self.link(site.node, member, _HINGED if hinged else _TIED)
        along = inward(end) * self.geometry.axes[member, 0]
        tip = self.node(self.points[site.node] + group.offset * along)
        self.plates[member, end] = _Plate(root, tip, group.offset, plate_section(self.fastening, group))
        return tip

    def own_springs(self, node: int, member: int, parent: int, held: _Kinds) -> int:
        """Put the user's springs, if any, in series with a link that is `held` so. Gives the timber's end."""
        node_name = self.model.nodes[node].name
        member_name = self.model.members[member].name
        index = self.given_springs.get((node_name, member_name))
        if index is None:
            return parent
        curves = [getattr(self.model.springs[index], key) for key in SPRING_KEYS]
        for direction, (key, curve) in enumerate(zip(SPRING_KEYS, curves, strict=True)):
            if not curve:
                continue
            if cause := self.why_idle(member, direction, held):
                message = f"spring no. {index + 1}: {key} can carry nothing: {cause}"
                raise InputError(message, ("springs", index, key))
            scale = 1e3 if direction < 3 else 1e6  # kN to N, or kNm to Nmm
            polyline = Polyline([(x, scale * force) for x, force in curve])
            name = f"spring of {member_name} at {node_name}"
            self.springs.append(OwnSpring(len(self.links), direction, polyline, name))
        return self.link(parent, member, _Kinds(*(SPRING if curve else RIGID for curve in curves)))

    def why_idle(self, member: int, direction: int, held: _Kinds) -> str | None:
        """Why a spring in this local direction could carry nothing, or None."""
        if held[direction] == FREE:
            return "that end is hinged"
        # A plane model turns only about global Y, and never moves along it.
        on_global_y = abs(self.geometry.axes[member, direction % 3, 1]) > 0.5
        turns = direction >= 3
        if self.geometry.plane and on_global_y != turns:
            return "it acts out of a plane model"
        return None

    def member(self, index: int, segments: int) -> None:
        if self.model.members[index].acts == "tension":
            segments = 1  # it cannot buckle
        first = self.plates.get((index, 0))
        last = self.plates.get((index, 1))
        start = first.length if first else 0.0
        stop = self.geometry.length[index] - (last.length if last else 0.0)
        if (first or last) and stop - start < _SHORTEST_TIMBER:
            message = f'member "{self.model.members[index].name}" is too short: its two dowel groups overlap'
            raise NoRoomError(message, ("members", index))
        if first:
            self.beams.append(_Beam((first.root, first.tip), index, 0.0, first.section, is_plate=True))
        for i, nodes in enumerate(pairwise(self.timber_nodes(index, segments))):
            position = start + (stop - start) * i / segments
            self.beams.append(_Beam(nodes, index, position, self.geometry.section[index]))
        if last:
            self.beams.append(_Beam((last.tip, last.root), index, stop, last.section, is_plate=True))

    def arm(self, member: int, end: int) -> int:
        """The end of a member's own axis. A rigid arm leads there, if it is eccentric."""
        root = self.timber_ends[member, end]
        if not self.geometry.arms[member, end].any():
            return root
        tip = self.node(self.points[root] + self.geometry.arms[member, end])
        self.links.append(_Link(root, tip, member, _TIED))
        return tip

    def timber_nodes(self, member: int, segments: int) -> list[int]:
        """The ends of a member's timber, with new nodes spaced evenly between them."""
        start = self.arm(member, 0)
        end = self.arm(member, 1)
        vector = self.points[end] - self.points[start]
        inner = [self.node(self.points[start] + vector * i / segments) for i in range(1, segments)]
        return [start, *inner, end]

    def mesh(self) -> Mesh:
        members = self.model.members
        fixed = np.zeros((len(self.points), 6), dtype=bool)
        stiffness = np.zeros((len(self.points), 6))
        for support in self.model.supports:
            node = self.geometry.node_index[support.node]
            fixed[node] = [direction in support.fixed for direction in DIRECTIONS]
            stiffness[node] = support._springs()
        return Mesh(
            plane=self.geometry.plane,
            points=np.array(self.points),
            beam_nodes=np.array([beam.nodes for beam in self.beams], dtype=int),
            beam_axes=self.geometry.axes[[beam.member for beam in self.beams]],
            link_nodes=np.array([(link.parent, link.child) for link in self.links], dtype=int).reshape(-1, 2),
            link_axes=self.geometry.axes[[link.member for link in self.links]],
            link_kinds=np.array([link.kinds for link in self.links], dtype=int).reshape(-1, 6),
            fixed=fixed,
            support_stiffness=stiffness,
            support_axes=self.support_axes(),
            contacts=self.contacts(),
            straight=tuple(i for i, beam in enumerate(self.beams) if members[beam.member].acts == "tension"),
        )

    def contacts(self) -> tuple[Contact, ...]:
        """Those of the members that act one way, and then those of the supports that lift."""
        contacts = []
        for index, member in enumerate(self.model.members):
            if member.acts == "both":
                continue
            along = self.geometry.axes[index, 0]
            upper = int(along[2] >= 0)
            if member.acts == "tension":  # slack, it hangs from its upper end
                contacts.append(Contact(self.timber_ends[index, 1 - upper], inward(1 - upper) * along))
            else:  # and a strut stands on its lower one
                contacts.append(Contact(self.timber_ends[index, upper], -inward(upper) * along))
        for support in self.model.supports:
            if support.lifts:
                contacts.append(
                    Contact(self.geometry.node_index[support.node], -np.array(support._axes()[2]))
                )
        return tuple(contacts)

    def support_axes(self) -> Floats | None:
        turned = [support for support in self.model.supports if support.angle_deg]
        if not turned:
            return None
        axes = np.tile(np.eye(3), (len(self.points), 1, 1))
        for support in turned:
            axes[self.geometry.node_index[support.node]] = support._axes()
        return axes


def frame_of(model: Model, geometry: Geometry, layout: Layout, segments: int = 1) -> Frame:
    """Generate the mesh, with each member's timber in so many beams."""
    builder = _Builder(model, geometry, layout)
    groups = iter(layout.groups)
    for site in layout.sites:
        group = next(groups) if site.dowelled else None
        if site.on_chord:
            builder.chord(site, group)
        else:
            builder.web(site, group)
    for index in range(len(model.members)):
        builder.member(index, segments)

    seats = [chords or [node] for node, chords in enumerate(builder.chords)]
    shares = [(node, seat, 1 / len(at_node)) for node, at_node in enumerate(seats) for seat in at_node]
    model_node, mesh_node, share = np.array(shares).T
    return Frame(
        mesh=builder.mesh(),
        beam_member=np.array([beam.member for beam in builder.beams], dtype=int),
        beam_start=np.array([beam.position for beam in builder.beams]),
        beam_is_plate=np.array([beam.is_plate for beam in builder.beams]),
        beam_section=np.array([beam.section for beam in builder.beams]),
        node_shown=np.array([at_node[0] for at_node in seats]),
        node_loaded=matrix(model_node, mesh_node, share, (len(seats), len(builder.points))),
        group_link=np.array(builder.group_links, dtype=int),
        springs=tuple(builder.springs),
        hangs_on=builder.hangs_on,
    )

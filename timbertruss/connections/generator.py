"""The joint generator: centre lines become beams, plates and links (Schilling 2021, 3.3.2.1 and 5.2.3).

Mesh node i is the plate at the model's node i, and carries its support. A chord hangs on the plate by one
link. A web member hangs on it by another, at the end of a steel beam in the full model.
"""

from dataclasses import dataclass

import numpy as np

from timbertruss.base.arrays import Bools, Floats, Ints, Sparse
from timbertruss.base.errors import InputError
from timbertruss.connections.layout import Fastening, Group, Layout, MemberEnd, Site
from timbertruss.fem.mesh import FREE, RIGID, SPRING, Mesh
from timbertruss.fem.sparse import matrix
from timbertruss.fem.springs import Polyline
from timbertruss.model import Model
from timbertruss.model.frame import DIRECTIONS
from timbertruss.model.geometry import Geometry, torsion_constant
from timbertruss.model.joints import SPRING_KEYS

GROUP_DIRECTIONS = [0, 2, 4]
"""The local directions in which dowels slip: ux, uz, ry. The plates hold the others."""
_TIED = (RIGID,) * 6
_HINGED = (RIGID, RIGID, RIGID, RIGID, FREE, FREE)
_DOWELLED = (SPRING, RIGID, SPRING, RIGID, SPRING, RIGID)
_WEB_ENDS = {
    "pinned": _HINGED,
    "rigid": _TIED,
    "continuous": _HINGED,
    "web-N": (SPRING, *_HINGED[1:]),
    "web-NM": (SPRING, RIGID, RIGID, RIGID, SPRING, RIGID),
    "web-NVM": _DOWELLED,
    "chord-NVM": _DOWELLED,
    "full": _DOWELLED,
}
_SHORTEST_PLATE = 0.01
_SHORTEST_TIMBER = 1.0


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
    springs: tuple[tuple[int, int, Polyline, str], ...]
    """Link, direction, curve and name of the user's springs."""

    @property
    def first_beam(self) -> Ints:
        """Member i has the beams from first_beam[i] up to first_beam[i + 1]."""
        return np.searchsorted(self.beam_member, np.arange(self.beam_member[-1] + 2))


def plate_depth(fastening: Fastening, group: Group) -> float:
    return group.height + 2 * fastening.a2


def plate_section(fastening: Fastening, group: Group) -> list[float]:
    """A, Iy, Iz and J of all plates. Sideways they act together, at their distance apart."""
    depth, t, count = plate_depth(fastening, group), fastening.thickness, fastening.plates
    y = (np.arange(count) - (count - 1) / 2) * (group.t2 + fastening.slot)
    apart = t * depth * float(y @ y)
    own = count * depth * t**3 / 12, count * float(torsion_constant(t, depth))
    return [count * t * depth, count * t * depth**3 / 12, own[0] + apart, own[1] + apart]


class _Builder:
    def __init__(self, model: Model, geometry: Geometry, layout: Layout) -> None:
        self.model, self.geometry, self.layout = model, geometry, layout
        self.joint_model = model.joints.model if model.joints else "rigid"
        self.points = list(geometry.points)
        self.links: list[tuple[int, int, int, tuple[int, ...]]] = []  # parent, child, member, kinds
        self.beams: list[tuple[int, int, int, float, bool]] = []  # start, end, member, position, plate
        self.sections: list[Floats | list[float]] = []
        self.timber_ends: dict[MemberEnd, int] = {}
        self.plates: dict[MemberEnd, tuple[int, int, Group]] = {}
        self.chords: list[list[int]] = [[] for _ in model.nodes]
        self.group_links: list[int] = []
        self.springs: list[tuple[int, int, Polyline, str]] = []
        self.given_springs = {(s.node, s.member): (i, s) for i, s in enumerate(model.springs)}

    def node(self, point: Floats) -> int:
        self.points.append(point)
        return len(self.points) - 1

    def link(self, parent: int, member: int, kinds: tuple[int, ...], group: Group | None = None) -> int:
        if group is None and kinds == _TIED:
            return parent
        if group is not None:
            self.group_links.append(len(self.links))
        self.links.append((parent, self.node(self.points[parent]), member, kinds))
        return self.links[-1][1]

    def hinged(self, member: int, end: int) -> bool:
        return ("start", "end")[end] in self.model.members[member].hinges

    def chord(self, site: Site, group: Group | None) -> None:
        hinges = [self.joint_model == "pinned" or self.hinged(*end) for end in site.ends]
        kinds: tuple[int, ...] = _TIED
        if group and self.joint_model in ("chord-NVM", "full"):
            single = RIGID if all(hinges) else FREE
            kinds = _DOWELLED if len(group.dowels) > 1 else (*_DOWELLED[:4], single, RIGID)
        elif self.chords[site.node] and self.joint_model != "rigid" and not all(hinges):
            kinds = _HINGED  # a chord is continuous in itself, not with another
        chord = self.link(site.node, site.member, kinds, group)
        self.chords[site.node].append(chord)
        for end, hinged in zip(site.ends, hinges, strict=True):
            self.timber_ends[end] = self.own_springs(site, end, chord, _HINGED if hinged else _TIED, None)

    def web(self, site: Site, group: Group | None) -> None:
        (member, end), parent = site.ends[0], site.node
        kinds: tuple[int, ...] = _WEB_ENDS[self.joint_model]
        if group is None:
            kinds = tuple(RIGID if kind == SPRING else kind for kind in kinds)
        elif len(group.dowels) == 1 and kinds[4] == SPRING:
            kinds = (*kinds[:4], FREE, kinds[5])
        plate_hinge = bool(site.given and site.given.plate_hinge)
        if group and self.joint_model == "full" and group.offset > _SHORTEST_PLATE:
            root = self.link(parent, member, _HINGED if plate_hinge else _TIED)
            along = (1 - 2 * end) * self.geometry.axes[member, 0]
            parent, plate_hinge = self.node(self.points[parent] + group.offset * along), False
            self.plates[member, end] = root, parent, group
        if plate_hinge or self.hinged(member, end):
            kinds = (*kinds[:4], FREE, FREE)
        self.timber_ends[member, end] = self.own_springs(site, (member, end), parent, kinds, group)

    def own_springs(
        self, site: Site, end: MemberEnd, parent: int, kinds: tuple[int, ...], group: Group | None
    ) -> int:
        """Link a member's end to its parent, with the user's springs in series."""
        child = self.link(parent, end[0], kinds, group)
        names = self.model.nodes[site.node].name, self.model.members[end[0]].name
        if names not in self.given_springs:
            return child
        index, spring = self.given_springs[names]
        curves = [getattr(spring, key) for key in SPRING_KEYS]
        for direction, (key, curve) in enumerate(zip(SPRING_KEYS, curves, strict=True)):
            if not curve:
                continue
            along_y = abs(self.geometry.axes[end[0], direction % 3, 1]) > 0.5
            if kinds[direction] == FREE or (self.geometry.plane and along_y != (direction > 2)):
                cause = "that end is hinged" if kinds[direction] == FREE else "it acts out of a plane model"
                raise InputError(
                    f"spring no. {index + 1}: {key} can carry nothing: {cause}", ("springs", index, key)
                )
            scale = 1e3 if direction < 3 else 1e6
            polyline = Polyline([(x, scale * force) for x, force in curve])
            self.springs.append((len(self.links), direction, polyline, f"spring of {names[1]} at {names[0]}"))
        return self.link(child, end[0], tuple(SPRING if curve else RIGID for curve in curves))

    def member(self, index: int, segments: int) -> None:
        first, last = self.plates.get((index, 0)), self.plates.get((index, 1))
        start = first[2].offset if first else 0.0
        stop = self.geometry.length[index] - (last[2].offset if last else 0.0)
        if (first or last) and stop - start < _SHORTEST_TIMBER:
            message = f'member "{self.model.members[index].name}" is too short: its two dowel groups overlap'
            raise InputError(message, ("members", index))
        if first:
            self.beams.append((first[0], first[1], index, 0.0, True))
            self.sections.append(plate_section(self.layout.fastening, first[2]))
        a, b = self.timber_ends[index, 0], self.timber_ends[index, 1]
        inner = [
            self.node(self.points[a] + (self.points[b] - self.points[a]) * i / segments)
            for i in range(1, segments)
        ]
        for i, (left, right) in enumerate(zip([a, *inner], [*inner, b], strict=True)):
            self.beams.append((left, right, index, start + (stop - start) * i / segments, False))
            self.sections.append(self.geometry.section[index])
        if last:
            self.beams.append((last[1], last[0], index, stop, True))
            self.sections.append(plate_section(self.layout.fastening, last[2]))


def frame_of(model: Model, geometry: Geometry, layout: Layout, segments: int = 1) -> Frame:
    """Generate the mesh, with each member's timber in so many beams."""
    builder, groups = _Builder(model, geometry, layout), iter(layout.groups)
    for site in layout.sites:
        (builder.chord if site.on_chord else builder.web)(site, next(groups) if site.dowelled else None)
    for index in range(len(model.members)):
        builder.member(index, segments)

    count = len(builder.points)
    fixed, stiffness = np.zeros((count, 6), dtype=bool), np.zeros((count, 6))
    for support in model.supports:
        node = geometry.node_index[support.node]
        fixed[node], stiffness[node] = [d in support.fixed for d in DIRECTIONS], support._springs()
    links = np.array([(*link[:3], *link[3]) for link in builder.links], dtype=int).reshape(-1, 9)
    beams = np.array(builder.beams)
    member = beams[:, 2].astype(int)
    mesh = Mesh(
        plane=geometry.plane,
        points=np.array(builder.points),
        beam_nodes=beams[:, :2].astype(int),
        beam_axes=geometry.axes[member],
        link_nodes=links[:, :2],
        link_axes=geometry.axes[links[:, 2]],
        link_kinds=links[:, 3:],
        fixed=fixed,
        support_stiffness=stiffness,
    )
    seats = [chords or [node] for node, chords in enumerate(builder.chords)]
    shares = np.array([(node, seat, 1 / len(at)) for node, at in enumerate(seats) for seat in at])
    return Frame(
        mesh=mesh,
        beam_member=member,
        beam_start=beams[:, 3],
        beam_is_plate=beams[:, 4] > 0,
        beam_section=np.array(builder.sections),
        node_shown=np.array([at[0] for at in seats]),
        node_loaded=matrix(shares[:, 0], shares[:, 1], shares[:, 2], (len(seats), count)),
        group_link=np.array(builder.group_links, dtype=int),
        springs=tuple(builder.springs),
    )

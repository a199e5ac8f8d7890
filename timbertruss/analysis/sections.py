"""The cross-sections at which members are checked, and the members' buckling lengths."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from timbertruss.analysis.response import Response
from timbertruss.analysis.stability import lengths
from timbertruss.analysis.stability.restraints import Restraints
from timbertruss.analysis.stability.sideways import sideways_of
from timbertruss.analysis.stations import NEAR, Stations
from timbertruss.analysis.structure import Structure
from timbertruss.base.arrays import Bools, Floats, Ints
from timbertruss.base.read_only import read_only
from timbertruss.codes.clauses.stability import blind_slot_share, phi_0
from timbertruss.codes.findings import Item, Places
from timbertruss.connections.blind_slots import SPINE
from timbertruss.connections.shoe import plate_places

_DIVISIONS = 12
_ROUND_W = 3 * np.pi / 16
"""pi d^3 / 32 over d^3 / 6."""
_LAST_OF_A_BOARD = 1e-3
SLOT_PAST_DOWELS = 3.0
"""How far a slot runs past the last dowel, in dowel diameters."""


@dataclass(frozen=True, eq=False)
class Slots:
    """(members, 2), for the start and the end; all zero where there is no group."""

    length: Floats
    """From the node to the far end of the slot."""
    holes: Floats
    """The depth that one column of dowels takes."""
    holes_inertia: Floats
    """Their second moment of area, per mm of width. Each line of dowels along the grain is one hole."""
    sideways: Floats
    """I_z of the separate boards over that of the whole section; 1 where there is no group."""


def slots_of(structure: Structure) -> Slots:
    fastening = structure.layout.fastening
    shape = structure.geometry.ends.shape
    length, holes, inertia = np.zeros((3, *shape))
    sideways = np.ones(shape)
    d = fastening.d
    charred = ((structure.drawn.width - structure.geometry.width) / 2).tolist()
    for group in structure.layout.groups:
        for member, end in group.site.ends:
            side = max(group.t1 - charred[member], _LAST_OF_A_BOARD)
            boards = 2 * side**3 + (fastening.plates - 1) * group.t2**3
            if structure.sketch:
                length[member, end] = max(group.extent(end)[1], 0.0) + SLOT_PAST_DOWELS * d
            holes[member, end] = group.rows * d
            inertia[member, end] = sum(d * z * z + d**3 / 12 for z in set(group.dowels[:, 1].tolist()))
            sideways[member, end] = min(boards / structure.geometry.width[member] ** 3, 1.0)
    if not structure.sketch:
        length = structure.joinery.slot_ends
    return Slots(length, holes, inertia, sideways)


@dataclass(frozen=True, eq=False)
class BucklingLengths:
    """(members, samples), or (members, 1) if alike in all. Sideways, the length to use is z / sqrt(phi_0)."""

    restraints: Restraints
    y: Floats
    z: Floats
    phi_0: Floats
    """Tölke's reduction of the sideways Euler load by the slots, from the worst end."""
    lateral: Floats
    """The spacing of the restraints against lateral-torsional buckling."""
    unknown: Bools
    """No length could be found, and the distance between the joints stands in for it."""
    resisted: Floats
    """(members, 2, samples): 1 / the critical load factor of a sway that bends the member about y and z."""


def buckling_lengths(
    structure: Structure, response: Response | None = None, held: Bools | None = None
) -> BucklingLengths:
    """For each sample of a response; without one, for the worst ULS combination.

    `held` are other nodes to hold a plane model sideways than those that it names or presumes.
    """
    restraints = Restraints(structure, sideways_of(structure).held if held is None else held)
    found = lengths.under(response, restraints) if response else lengths.under_worst(restraints)
    return with_slots(restraints, found)


def with_slots(restraints: Restraints, found: lengths.Lengths) -> BucklingLengths:
    structure = restraints.structure
    slots = slots_of(structure)
    y, z = found.flexural.swapaxes(0, 1)
    span = np.minimum(restraints.least, restraints.spacing)[:, 1:]
    kept = phi_0(np.sqrt(slots.sideways), slots.length / span).min(axis=1, keepdims=True)
    kept = -restraints.largest(-kept)
    if not structure.sketch and structure.joinery.blind_slots:
        kept = np.maximum(kept, _with_blind_slots(restraints, slots, span))
    if not structure.geometry.plane and structure.layout.groups:
        # Tölke's slots lie at pins. In a sway they may lie where the moment is largest, and bend the more.
        softer = (slots.length * (1 / slots.sideways - 1)).sum(axis=1, keepdims=True) / span
        sways = np.clip(2 * (z / restraints.least[:, 1:] - 1), 0.0, 1.0)
        legs = structure.runs.legs
        kept = 1 / (1 / kept + 2 * sways * np.bincount(legs.of_member, softer[:, 0])[legs.of_member, None])
    return BucklingLengths(restraints, y, z, kept, found.lateral, found.unknown, found.resisted)


def _with_blind_slots(restraints: Restraints, slots: Slots, span: Floats) -> Floats:
    """Tölke's factor for the slots that run through, as if the rest of the strut were all blind slot."""
    structure = restraints.structure
    fastening = structure.layout.fastening
    through = slots.length.copy()
    share = np.ones((len(through), 1))
    for (member, end), blind in structure.joinery.blind_slots.items():
        through[member, end] = blind.start
        material = structure.geometry.materials[member]
        width = float(structure.drawn.width[member])
        removed = fastening.slot * (plate_places(fastening, width) ** 2 + fastening.slot**2 / 12).sum()
        half_wave = max(span[member].min() - 2 * blind.start, 1.0)
        lag = np.pi * blind.depth / half_wave * np.sqrt(material.E / material.G)
        own = blind_slot_share(slots.sideways[member, end], 1 - 12 * removed / width**3, SPINE, lag)
        share[member] = np.minimum(share[member], own)
    share = -restraints.largest(-share)
    kept = share * phi_0(np.sqrt(np.minimum(slots.sideways / share, 1.0)), through / span)
    return -restraints.largest(-kept.min(axis=1, keepdims=True))


def checkable_members(structure: Structure) -> Ints:
    """The rectangles and circles of graded timber."""
    geometry = structure.geometry
    graded = [material.timber is not None for material in geometry.materials]
    return np.flatnonzero(graded & (geometry.outer_width > 0))


def loaded_members(structure: Structure) -> Bools:
    """Which members carry a load other than their own weight."""
    names = {load.member for load in structure.model.loads if not load._imposes}
    return np.array([member.name in names for member in structure.model.members])


@dataclass(frozen=True, eq=False)
class Sections:
    """Stations in order along each member, with arrays of shape (stations, 1)."""

    stations: Stations
    places: Places
    width: Floats
    """The diameter of a circle, as is `depth`."""
    depth: Floats
    net_width: Floats
    """Less the slots."""
    net_depth: Floats
    """Less the holes."""
    net_W_y: Floats
    round: Bools
    """Whether the section is a circle. It then has no slots and no holes."""

    @property
    def member(self) -> Ints:
        return self.stations.member

    @cached_property
    def checked_row(self) -> Ints:
        """Each station's member, counted among the checkable ones."""
        return np.unique(self.member, return_inverse=True)[1]

    @property
    def names(self) -> list[str]:
        """Each station's member."""
        return [self.places.items[member].name for member in self.member.tolist()]

    @cached_property
    @read_only
    def first(self) -> Ints:
        """Each member's first station."""
        return np.flatnonzero(np.diff(self.member, prepend=-1))

    @cached_property
    @read_only
    def last(self) -> Ints:
        return np.flatnonzero(np.diff(self.member, append=-1))

    @property
    def slotted(self) -> Bools:
        return self.net_width < self.width

    def _of_square(self, share: float) -> Floats:
        """What a circle has of a property of the square around it; 1 for a rectangle."""
        return np.where(self.round, share, 1.0)

    @cached_property
    def W_y(self) -> Floats:
        return np.asarray(self._of_square(_ROUND_W) * self.width * self.depth**2 / 6)

    @cached_property
    def W_z(self) -> Floats:
        return np.asarray(self._of_square(_ROUND_W) * self.depth * self.width**2 / 6)

    @property
    def i_y(self) -> Floats:
        """The radius of gyration."""
        return np.asarray(np.sqrt(self.W_y * self.depth / (2 * self.area)))

    @property
    def i_z(self) -> Floats:
        return np.asarray(np.sqrt(self.W_z * self.width / (2 * self.area)))

    @cached_property
    def area(self) -> Floats:
        return np.asarray(self._of_square(np.pi / 4) * self.width * self.depth)

    @cached_property
    def net_area(self) -> Floats:
        return np.asarray(self._of_square(np.pi / 4) * self.net_width * self.net_depth)

    @property
    def net_W_z(self) -> Floats:
        """Of the boards pushed together, since nothing in a slot joins them as solid timber would.

        The holes run through the whole width, so they take from the outermost fibres too.
        """
        return np.asarray(self._of_square(_ROUND_W) * self.net_depth * self.net_width**2 / 6)

    @property
    def gross_to_net(self) -> Floats:
        return np.asarray(self.width / self.net_width)


def _timber_extents(structure: Structure) -> tuple[Floats, Floats]:
    """Where each member's timber starts and stops, between its plates."""
    frame = structure.frame
    timber = ~frame.beam_is_plate
    start = np.full(len(structure.model.members), np.inf)
    stop = np.zeros(len(start))
    np.minimum.at(start, frame.beam_member[timber], frame.beam_start[timber])
    np.maximum.at(stop, frame.beam_member[timber], (frame.beam_start + structure.beams.length)[timber])
    return start, stop


def _load_changes(structure: Structure, members: Ints) -> tuple[Ints, Floats]:
    """The members and positions at which a load on one of these members acts, starts or stops."""
    frame = structure.frame
    beam, x = structure.statics.breaks
    kept = np.isin(frame.beam_member[beam], members)
    return frame.beam_member[beam[kept]], (frame.beam_start[beam] + x)[kept]


def sections_of(
    structure: Structure, extra: tuple[Ints, Floats] | None = None, holes_weaken_bending: bool = False
) -> Sections:
    """On the timber of the checkable members, with further stations at `extra` (members, positions)."""
    slots = slots_of(structure)
    stations = stations_on(structure, checkable_members(structure), extra, slots)
    return _net_of_slots(structure, stations, slots, holes_weaken_bending)


def stations_on(
    structure: Structure, members: Ints, extra: tuple[Ints, Floats] | None, slots: Slots
) -> Stations:
    """In order along each of these members.

    Every member has its ends and its middle. One that carries loads other than its weight, or bends in second
    order, also has equal divisions, the ends of its slots, and both sides of wherever a load changes.
    """
    start, stop = _timber_extents(structure)
    busy = members if structure.second_order else members[loaded_members(structure)[members]]

    def spread(which: Ints, parts: int) -> tuple[Ints, Floats]:
        return np.repeat(which, parts + 1), np.linspace(start[which], stop[which], parts + 1).T.ravel()

    changed, changed_at = _load_changes(structure, busy)
    seen_after = [
        spread(members, 2),
        spread(busy, _DIVISIONS),
        (busy, slots.length[busy, 0]),
        (busy, structure.geometry.length[busy] - slots.length[busy, 1]),
        extra or (members[:0], np.zeros(0)),
        (changed, changed_at),
    ]
    member = np.concatenate([*(which for which, _ in seen_after), changed])
    x = np.concatenate([*(at for _, at in seen_after), changed_at])
    after = np.arange(len(x)) < len(x) - len(changed)
    x = np.clip(x, start[member], stop[member])
    after = (x < start[member] + NEAR) | (after & (x < stop[member] - NEAR))
    _, unique = np.unique(np.column_stack([member, np.round(x, 4), after]), axis=0, return_index=True)
    unique = unique[np.isin(member[unique], members)]
    return Stations(structure, member[unique], x[unique], after[unique])


def _net_of_slots(
    structure: Structure, stations: Stations, slots: Slots, holes_weaken_bending: bool
) -> Sections:
    geometry = structure.geometry
    fastening = structure.layout.fastening
    member = stations.member
    from_ends = np.column_stack([stations.x, geometry.length[member] - stations.x])
    within = (from_ends <= slots.length[member] + NEAR) & (slots.length[member] > 0)

    def within_slots(at_ends: Floats) -> Floats:
        return np.asarray((within * at_ends[member]).max(axis=1, keepdims=True))

    width = geometry.outer_width[member, None]
    depth = geometry.outer_depth[member, None]
    net_width = width - within.any(axis=1, keepdims=True) * fastening.plates * fastening.slot
    # A group that does not fit fails; it never helps.
    net_depth = np.maximum(depth - within_slots(slots.holes), 1e-3 * depth)
    circle = geometry.round[member, None]
    inertia = np.where(circle, _ROUND_W, 1.0) * depth**3 / 12
    if holes_weaken_bending:
        inertia = np.maximum(inertia - within_slots(slots.holes_inertia), 1e-3 * inertia)
    items = [Item(each.name, each.name) for each in structure.model.members]
    places = Places("member", items, member, stations.x[:, None])
    net_W_y = net_width * inertia / (depth / 2)
    return Sections(stations, places, width, depth, net_width, net_depth, net_W_y, circle)

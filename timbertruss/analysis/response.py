"""Reading a solved batch. Everything is in N and mm, with a last axis of samples."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.polynomial import polynomial

from timbertruss.analysis.batch import Batch, Loading, batch_of, nominal
from timbertruss.analysis.dowel_shares import Components, Slipping, with_rigid_share
from timbertruss.analysis.grain import against_grain
from timbertruss.analysis.stations import Stations
from timbertruss.analysis.structure import GROUPS, SECOND_ORDER, Structure
from timbertruss.base.arrays import Floats, Ints
from timbertruss.base.errors import MechanismError, listed
from timbertruss.base.read_only import locked
from timbertruss.connections.groups import DowelGroups
from timbertruss.fem import diagrams, forces, newton
from timbertruss.fem.large.reading import Turned, turned_by
from timbertruss.fem.newton import Solution
from timbertruss.fem.sparse import times
from timbertruss.fem.supports import along_supports, reacting
from timbertruss.model.frame import DIRECTIONS

TRANSLATIONS = DIRECTIONS[:3]


class Extremes(NamedTuple):
    """(members, samples); positions are from the start node."""

    min: Floats
    min_at: Floats
    max: Floats
    max_at: Floats


class ElementState(NamedTuple):
    """(deformations, samples)."""

    deformations: Floats
    forces: Floats


class Response:
    """A sample short of equilibrium is shown at the last load factor that it carried."""

    def __init__(self, structure: Structure, batch: Batch, solution: Solution) -> None:
        self.structure = structure
        self.batch = batch
        self.u = solution.u
        self.load_factor = solution.load_factor
        self.state = solution.state
        """One of fem.newton's EQUILIBRIUM, LIMIT_POINT and UNRESOLVED."""

    def take(self, samples: Ints) -> "Response":
        """The response of some of the samples."""
        solution = Solution(self.u[:, samples], self.load_factor[samples], self.state[samples])
        return Response(self.structure, self.batch.take(samples), solution)

    @cached_property
    def element_states(self) -> dict[str, ElementState]:
        """Of the model's elements, by their names."""
        equations = self.batch.equations
        states = {}
        for block, attached in self.structure.attached.items():
            deformations = equations.deformations_of(block, self.u)
            states[attached.name] = ElementState(deformations, attached.respond(deformations).forces)
        return states

    @cached_property
    def turned(self) -> Turned | None:
        """The displaced shape, where displacements are large."""
        return turned_by(self.batch.equations, self.u, self.load_factor)

    @cached_property
    def sources(self) -> Floats:
        """What all section forces follow from; see fem.statics."""
        if self.turned:
            return self.turned.sources(self.batch.patterns)
        equations = self.batch.equations
        return forces.sources_of(
            self.structure.statics,
            equations.stiffness,
            times(self.structure.modes, self.u),
            self.load_factor * self.batch.fixed_end,
            self.load_factor * self.batch.patterns,
            equations.blocks.get(SECOND_ORDER),
        )

    @cached_property
    def mesh_displacements(self) -> Floats:
        """(mesh nodes, 6, samples)."""
        if self.turned:
            return self.turned.displacements
        return times(self.structure.kinematics.to_nodes, self.u).reshape(-1, 6, len(self.state))

    @cached_property
    def displacements(self) -> Floats:
        """(model nodes, 6, samples), global. The rotation of a node where every member is hinged is zero."""
        shown = self.mesh_displacements.copy()
        shown.reshape(-1, len(self.state))[self.structure.system.pin_directions] = 0.0
        displacements: Floats = shown[self.structure.frame.node_shown]
        return displacements

    @cached_property
    def reactions(self) -> Floats:
        """(model nodes, 6, samples), global, acting on the structure."""
        mesh = self.structure.frame.mesh
        count = len(self.structure.model.nodes)
        held = along_supports(mesh, reacting(mesh, mesh.held) if self.turned else mesh.held)[:, : 6 * count]
        if self.turned:
            needed = -self.turned.node_forces[: 6 * count]
        else:
            needed = -(self.structure.node_forces[: 6 * count] @ self.sources)
        for attached in self.structure.attached.values():
            needed += attached.nodal.T[: 6 * count] @ self.element_states[attached.name].forces
        return np.reshape(held.T @ (held @ needed), (count, 6, -1))

    def refuse_unsound(self) -> None:
        """Refuse an element that misled the solver, and a moment that only a pin's token spring holds."""
        for attached in self.structure.attached.values():
            attached.refuse_wrong_tangent(self.element_states[attached.name].deformations)
            attached.refuse_hidden_peak(self.element_states[attached.name].deformations)
        solution = Solution(self.u, self.load_factor, self.state)
        loaded = forces.loaded_pins(self.batch.equations, self.structure.kinematics, solution)
        if len(loaded):
            nodes = self.structure.model.nodes
            places = listed(f'node "{nodes[i // 6].name}" in {DIRECTIONS[i % 6]}' for i in loaded)
            raise MechanismError(
                f"the structure is a mechanism: a moment acts where every member is hinged, at {places}",
                ("loads",),
            )

    def forces(self, stations: Stations, name: str) -> Floats:
        """(stations, samples) of N, Vy, Vz, Mx, My or Mz."""
        return times(stations.operator(name), self.sources)

    @cached_property
    def _pieces(self) -> diagrams.Pieces:
        return diagrams.pieces_of(self.structure.statics, np.arange(len(self.structure.beams.length)))

    @cached_property
    def _deflections(self) -> Floats:
        structure = self.structure
        moved = self.mesh_displacements[:, :3]
        axes = self.turned.axes if self.turned else None
        return diagrams.deflection_polynomials(
            structure.frame.mesh,
            structure.statics,
            self._pieces,
            self.sources,
            self.batch.rigidity,
            moved,
            axes,
        )

    def deflections(self, stations: Stations) -> Floats:
        """(3, stations, samples): global translations."""
        pieces = self._pieces
        stride = 2 * self.structure.beams.length.max()  # lays the beams out on one axis, clear of each other
        starts = stride * pieces.beam + pieces.start
        piece = np.searchsorted(starts, stride * stations.beam + stations.local, "right") - 1
        x = (stations.local - pieces.start[piece])[:, None]
        return np.array(
            [polynomial.polyval(x, direction[:, piece], tensor=False) for direction in self._deflections]
        )

    def extremes(self, name: str) -> Extremes:
        """Of a section force along each member's timber, or of ux, uy or uz along its whole centre line."""
        if name not in self._extremes:
            self._extremes[name] = locked(self._find_extremes(name))
        return self._extremes[name]

    @cached_property
    def _extremes(self) -> dict[str, Extremes]:
        return {}

    def _find_extremes(self, name: str) -> Extremes:
        frame = self.structure.frame
        pieces = self._pieces
        if name in TRANSLATIONS:
            kept = np.arange(len(pieces.beam))
            curve = self._deflections[DIRECTIONS.index(name)]
        else:
            kept = np.flatnonzero(~frame.beam_is_plate[pieces.beam])
            curve = diagrams.force_polynomials(self.structure.statics, pieces, self.sources, name)[:, kept]
        x, values = diagrams.turning_points(curve, pieces.length[kept])
        x = x + (frame.beam_start[pieces.beam] + pieces.start)[kept, None]
        member = frame.beam_member[pieces.beam[kept]]
        first = np.flatnonzero(np.diff(member, prepend=-1))

        def extreme(pick: np.ufunc) -> tuple[Floats, Floats]:
            """Each member's, and the first position at which it is reached."""
            best = pick.reduceat(pick.reduce(values), first)
            reached_at = np.where(values == best[member], x, np.inf).min(axis=0)
            return best, np.minimum.reduceat(reached_at, first)

        return Extremes(*extreme(np.minimum), *extreme(np.maximum))

    @cached_property
    def _grain_angles(self) -> Floats | None:
        """(groups, samples); see analysis.grain."""
        grain = self.structure.grain
        return self.batch.grain_at_rest + grain.gained(self.u) if grain else None

    @cached_property
    def group_forces(self) -> Floats:
        """(3, groups, samples): the force along x, along z, and the moment about y that each group takes.

        They act from the timber on the dowels, in the member's local axes. So tension is a positive force
        along x at a member's start, and a negative one at its end. Beyond first order, x follows the grain of
        the imperfect and deflected timber.
        """
        if self.turned:
            by_group = times(self.structure.on_groups, self.turned.link_forces)
        else:
            by_group = times(self.structure.group_forces, self.sources)
        found = by_group.reshape(-1, 3, len(self.state)).transpose(1, 0, 2)
        if self._grain_angles is not None:
            found[:2] = against_grain(found[0], found[1], self._grain_angles)
        return found

    @cached_property
    def slipping(self) -> Slipping | None:
        """None if no joint slips."""
        block = self.batch.equations.blocks.get(GROUPS)
        if not isinstance(block, DowelGroups):
            return None
        return Slipping(
            block, block.dowels(self.batch.equations.deformations_of(GROUPS, self._with_turned_slips()))
        )

    def _with_turned_slips(self) -> Floats:
        """The unknowns, where each group that slips both ways does so along and across its grain."""
        if self._grain_angles is None:
            return self.u
        unknowns = self.structure.group_unknowns[:, :2]
        both_ways = (unknowns >= 0).all(axis=1)
        x, z = unknowns[both_ways].T
        u = self.u.copy()
        u[x], u[z] = against_grain(u[x], u[z], self._grain_angles[both_ways])
        return u

    @cached_property
    def dowel_group(self) -> Ints:
        """The group of each dowel. Dowels run group by group."""
        groups = self.structure.layout.groups
        return np.repeat(np.arange(len(groups)), [len(group.dowels) for group in groups])

    @cached_property
    def dowel_slips(self) -> Components:
        """Zero in the directions that the joint model holds rigidly."""
        return self.slipping.slips(len(self.dowel_group)) if self.slipping else self._zero_on_dowels()

    @cached_property
    def dowel_forces(self) -> Components:
        """Over all shear planes. What the slips leave of the groups' forces is shared elastically."""
        by_slip = self.slipping.forces(len(self.dowel_group)) if self.slipping else self._zero_on_dowels()
        if self._grain_angles is None and (self.structure.group_unknowns >= 0).all():
            return by_slip
        positions = np.concatenate([group.dowels for group in self.structure.layout.groups])
        return with_rigid_share(by_slip, self.group_forces, self.dowel_group, positions)

    def _zero_on_dowels(self) -> Components:
        shape = (len(self.dowel_group), len(self.state))
        return np.zeros(shape), np.zeros(shape)


def solve(structure: Structure, loadings: Sequence[Loading]) -> Response:
    """Solve each loading on its own, as one batch."""
    batch = batch_of(structure, nominal(structure, loadings))
    response = Response(structure, batch, newton.solve(batch.equations))
    response.refuse_unsound()
    return response

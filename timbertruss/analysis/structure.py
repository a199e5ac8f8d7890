"""A complete model made ready to solve: its mesh, its loads and the pattern of its equations."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from timbertruss.analysis.bays import Bay, bays_of
from timbertruss.analysis.grain import Grain
from timbertruss.analysis.holding import Holding, holding_of
from timbertruss.analysis.patterns import patterns_of
from timbertruss.analysis.runs import Runs, runs_of
from timbertruss.analysis.strains import imposed_of
from timbertruss.base.arrays import Bools, Ints, Sparse
from timbertruss.base.errors import InputError, MechanismError, listed
from timbertruss.base.extensions import NO_EXTENSIONS, Extensions
from timbertruss.codes.lookup import code_of
from timbertruss.connections.dowel_law import DowelLaw, Dowelling
from timbertruss.connections.generator import GROUP_DIRECTIONS, frame_of
from timbertruss.connections.groups import Elements
from timbertruss.connections.joinery import Joinery
from timbertruss.connections.laws import law_of
from timbertruss.connections.layout import Layout, layout_of
from timbertruss.fem import forces, mechanisms, second_order
from timbertruss.fem.beams import beams_of
from timbertruss.fem.contacts import CONTACTS
from timbertruss.fem.elements import Attached, Coupling
from timbertruss.fem.kinematics import kinematics_of
from timbertruss.fem.large import rolling
from timbertruss.fem.large.block import TurningMesh
from timbertruss.fem.large.loads import TurnedPatterns
from timbertruss.fem.mesh import SPRING
from timbertruss.fem.sparse import matrix, selection
from timbertruss.fem.statics import Loads, Statics
from timbertruss.fem.system import System, strained_modes
from timbertruss.model import Model
from timbertruss.model.diagnostics import diagnose
from timbertruss.model.frame import DIRECTIONS
from timbertruss.model.geometry import Geometry, geometry_of

MOST_BEAMS = 300_000
GROUPS = "dowel groups"
SPRINGS = "springs"
SECOND_ORDER = "second order"
"""The names of the nonlinear blocks. Each of the model's elements is one more."""


class Structure:
    """Made once for a model with every member and connection given. A mechanism is refused here.

    `fine` divides the members as second-order theory would, whatever the model's order. A `sketch` is for
    first estimates: its slots end 3 d past their dowels, as in Schilling (2021), so no plate need be drawn.
    `remains` are the whole structure and the smaller sections that it has been left with, as by a fire.
    """

    def __init__(
        self,
        model: Model,
        extensions: Extensions = NO_EXTENSIONS,
        fine: bool = False,
        sketch: bool = False,
        remains: "tuple[Structure, Geometry] | None" = None,
    ) -> None:
        self.sketch = sketch
        self.model = model
        self.extensions = extensions
        self.code = code_of(model, extensions)
        self._whole: Structure | None = remains[0] if remains else None
        self.geometry: Geometry = remains[1] if remains else geometry_of(model)
        self.drawn: Geometry = self._whole.geometry if self._whole else self.geometry
        """With the model's own sections, from which the weights and the joints follow."""
        self.bays = self._bays()
        self.second_order = fine or model.analysis.order > 1
        self.layout: Layout = self._whole.layout if self._whole else layout_of(model, self.geometry)
        segments = model.analysis.segments if self.second_order else 1
        if segments * len(model.members) > MOST_BEAMS:
            raise InputError(
                f"analysis.segments makes more than {MOST_BEAMS} beams", ("analysis", "segments")
            )
        self.frame = frame_of(model, self.geometry, self.layout, segments)
        self.attached = self._attached()
        """The model's elements, by the name of their block."""

        mesh = self.frame.mesh
        bodies = mechanisms.bodies_of(mesh)
        resisted = [block.nodal for block in self.attached.values()]
        self._refuse_mechanism(mechanisms.free_directions(mesh, bodies, len(model.nodes), resisted))
        self.kinematics = kinematics_of(mesh, imposed_of(model, self.geometry, self.frame))
        self.beams = beams_of(mesh, self.second_order)
        loads = self._loads()
        turned = TurnedPatterns.added_to(loads, mesh) if model.analysis.order == 3 else None
        self.statics = Statics(mesh, self.beams, loads)
        if turned:
            self._refuse_rolling(rolling.rolling_beams(mesh, self.statics, resisted))
        to_nodes = self.kinematics.to_nodes
        self.modes: Sparse = strained_modes(self.beams, self.kinematics)
        self.to_loads: Sparse = forces.load_operator(self.statics, self.kinematics)
        """(unknowns, modes and patterns): from fixed-end forces and load factors to the loads."""

        links = self.kinematics.link_unknowns
        group_links = self.frame.group_link[:, None]
        slips = mesh.link_kinds[group_links, GROUP_DIRECTIONS] == SPRING
        self.group_unknowns = np.where(slips, links[group_links, GROUP_DIRECTIONS], -1)
        self.spring_unknowns = np.array([links[link, way] for link, way, *_ in self.frame.springs], dtype=int)
        self.group_elements: Elements | None = None
        self.law: DowelLaw | None = None
        if model.joints and slips.any():
            groups = self.layout.groups
            fastening = self.layout.fastening
            patterns = [group.dowels for group in groups]
            self.group_elements = Elements(
                patterns, self.group_unknowns, model.joints.coupled, fastening.planes, to_nodes.shape[1]
            )
            materials = [self.geometry.materials[group.site.member] for group in groups]
            self.law = law_of(Dowelling(model.joints, self.code, fastening, groups, materials), extensions)
        pins = np.flatnonzero(mechanisms.pins_of(mesh, bodies))
        self.turning = TurningMesh(mesh, self.kinematics, self.statics, turned, pins) if turned else None
        """Only under large displacements."""
        self.system = System(mesh, self.kinematics, self.beams, pins, self._couplings())

    def _bays(self) -> Sequence[Bay]:
        return bays_of(self.model, self.geometry)

    def _loads(self) -> Loads:
        return patterns_of(self.model, self.drawn, self.frame, self.bays)

    def _attached(self) -> dict[str, Attached]:
        attached = {}
        for index, given in enumerate(self.model.elements):
            if self.model.analysis.order == 3 and len(given.nodes) > 1:
                cause = "joins several nodes and cannot turn with them, so it needs analysis.order 1 or 2"
                raise InputError(f'element "{given.name}" {cause}', ("elements", index))
            nodes = [self.geometry.node_index[node] for node in given.nodes]
            element = self.extensions.elements[given.kind](self.geometry.points[nodes], **given.parameters)
            attached[f'element "{given.name}"'] = Attached.at(element, given.name, self.frame.mesh, nodes)
        return attached

    def _couplings(self) -> dict[str, Coupling]:
        to_nodes = self.kinematics.to_nodes
        couplings = {}
        if self.group_elements and self.law:
            couplings[GROUPS] = replace(self.group_elements.coupling, can_recover=self.law._can_recover)
        if self.frame.springs:
            each = np.arange(len(self.spring_unknowns))
            slips = selection(self.spring_unknowns, to_nodes.shape[1])
            couplings[SPRINGS] = Coupling(slips, each, each, can_recover=True)
        if len(contacts := self.kinematics.contacts):
            each = np.arange(len(contacts))
            couplings[CONTACTS] = Coupling(selection(contacts, to_nodes.shape[1]), each, each)
        if self.model.analysis.order == 2:
            couplings[SECOND_ORDER] = second_order.coupling(self.beams, self.modes)
        if self.turning:
            couplings[SECOND_ORDER] = self.turning.coupling
        return couplings | {name: block.coupling(to_nodes) for name, block in self.attached.items()}

    def _refuse_mechanism(self, free: Bools) -> None:
        if free.any():
            moving = "; ".join(self._free_nodes(free) or self._free_members(free))
            message = f"the structure is a mechanism (unstable). Free to move: {moving}{self._likely_cause()}"
            raise MechanismError(message, ("supports",))

    def _refuse_rolling(self, beams: Ints) -> None:
        if len(beams):
            names = listed(
                f'"{self.model.members[i].name}"' for i in np.unique(self.frame.beam_member[beams])
            )
            raise InputError(f"members {names} {rolling.WHY_REFUSED}", ("analysis", "order"))

    def _free_nodes(self, free: Bools) -> list[str]:
        alike = defaultdict(list)
        for node, is_free in zip(self.model.nodes, free, strict=False):
            if is_free.any():
                alike[", ".join(np.array(DIRECTIONS)[is_free])].append(f'"{node.name}"')
        return [
            f"{'nodes' if len(names) > 1 else 'node'} {listed(names, 12)} in {ways}"
            for ways, names in alike.items()
        ]

    def _free_members(self, free: Bools) -> list[str]:
        moving = self.frame.beam_member[free[self.frame.mesh.beam_nodes].any(axis=(1, 2))]
        return [f'member "{self.model.members[i].name}" between its hinges' for i in np.unique(moving)[:12]]

    def _likely_cause(self) -> str:
        supports = self.model.supports
        if not supports:
            return ". It has no supports"
        if self.geometry.plane and any("uy" in held.fixed and "uz" not in held.fixed for held in supports):
            return ". A plane model lies in X-Z: up is uz, not uy"
        one_way = np.array([member.acts != "both" for member in self.model.members])
        if (one_way & ~self.runs.begins & (self.runs.degree[self.runs.nodes[:, 0]] == 2)).any():
            return ". A member that acts one way is hinged at both ends: draw it in one piece"
        if self.frame.beam_is_plate.any() and any(member.hinges for member in self.model.members):
            return (
                '. In full joints a hinge lies at the dowel group: drop the hinges, or use model = "pinned"'
            )
        return ""

    @cached_property
    def joinery(self) -> Joinery:
        """The outlines of its timbers and plates."""
        return self._whole.joinery if self._whole else Joinery(self.model, self.geometry, self.layout)

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """Doubts about the model, its joints and the range of its dowel law."""
        found = diagnose(self.model, self.geometry)
        if self.model.joints:
            found += self.layout.problems
        if self.law:
            found += self.law.warnings()
        return tuple(found)

    @cached_property
    def runs(self) -> Runs:
        return runs_of(self.model, self.geometry)

    @cached_property
    def holding(self) -> Holding:
        mesh = self.frame.mesh
        count = len(self.model.nodes)
        return holding_of(
            self.model, self.geometry, self.runs, mesh.fixed[:count, :3], mesh.node_axes[:count]
        )

    @cached_property
    def holding_if_lifted(self) -> Holding:
        """Without the supports that can lift."""
        lifting = [self.geometry.node_index[each.node] for each in self.model.supports if each.lifts]
        if not lifting:
            return self.holding
        mesh = self.frame.mesh
        count = len(self.model.nodes)
        fixed = mesh.fixed[:count, :3].copy()
        fixed[lifting, 2] = False
        return holding_of(self.model, self.geometry, self.runs, fixed, mesh.node_axes[:count])

    @cached_property
    def node_forces(self) -> Sparse:
        """(6 mesh nodes, sources): what loads and beams put on each node and on all that hang on it."""
        return forces.node_forces(self.statics, self.kinematics)

    @cached_property
    def grain(self) -> Grain | None:
        """None in first-order theory, and without dowel groups."""
        order = self.model.analysis.order
        if order == 1 or not self.layout.groups:
            return None
        return Grain(self.frame, self.layout, self.beams, self.kinematics.to_nodes, large=order == 3)

    @cached_property
    def group_forces(self) -> Sparse:
        """(3 groups, sources): N, V and M that each group's timber puts on its dowels, in its local axes."""
        return self.on_groups @ self.node_forces

    @cached_property
    def on_groups(self) -> Sparse:
        """(3 groups, 6 mesh nodes): picks these from the nodes' forces."""
        mesh = self.frame.mesh
        links = self.frame.group_link
        rows = np.arange(3 * len(links)).reshape(-1, 3, 1)
        columns = 6 * mesh.link_nodes[links, 1, None, None] + np.arange(6)
        vectors = mesh.link_directions[links][:, GROUP_DIRECTIONS]
        return matrix(rows, columns, vectors, (rows.size, 6 * len(mesh.points)))

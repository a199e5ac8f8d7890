"""What a check is given: the demands of the solved combinations, and the design values that go with them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from timbertruss.analysis.bars import moment_peaks
from timbertruss.analysis.demands import Demands
from timbertruss.analysis.parts import Parts
from timbertruss.analysis.response import Response
from timbertruss.analysis.sections import buckling_lengths, checkable_members, sections_of, slots_of
from timbertruss.analysis.structure import Structure
from timbertruss.base.arrays import Floats, Ints
from timbertruss.base.read_only import locked, read_only
from timbertruss.codes.clauses.boards import Shares
from timbertruss.codes.clauses.cross_section import Strengths
from timbertruss.codes.code import Code, ServiceKind, SizeFactors
from timbertruss.codes.combinations import modification_of
from timbertruss.codes.timbers import Timbers
from timbertruss.design.checking.joint_strengths import JointStrengths
from timbertruss.model import Combination, Model, Support


class Service(NamedTuple):
    """An SLS combination, and the samples that hold its three solutions."""

    name: str
    kind: ServiceKind
    instantaneous: int
    lasting: int
    """Its quasi-permanent part, when first applied."""
    crept: int
    """That part with the final stiffnesses."""
    permanent: int | None = None
    """Its permanent loads alone. They are solved only if a limit needs them."""


class Serviceability(NamedTuple):
    """The SLS combinations that reached equilibrium, as samples of a response."""

    response: Response
    combinations: Sequence[Service] = ()


class Lightened(NamedTuple):
    """The ULS combinations with wind once more, with the weight as static equilibrium counts it."""

    names: Sequence[str]
    reactions: Floats
    """(model nodes, 6, combinations), global."""


@dataclass(frozen=True, eq=False)
class Situation:
    """What a check is given. Units are N, mm and MPa; the last axis of an array is that of `combinations`.

    Attributes:
        demands: The forces and stresses.
        combinations: The ULS combinations that were solved.
        modification: k_mod for each combination; eta_w under SIA 265.
    """

    demands: Demands
    combinations: tuple[Combination, ...]
    modification: Floats
    service: Serviceability
    as_sized: Mapping[str, Support] = field(default_factory=dict)
    """By node: the supports whose sizes were chosen under other combinations, and now stand."""
    lightened: Lightened | None = None
    """What holds the structure down must carry these too. They are internal, like `structure`."""

    @classmethod
    def of(
        cls, response: Response, combinations: Sequence[Combination], service: Serviceability
    ) -> "Situation":
        """`response` has one sample for each combination."""
        structure = response.structure
        modification = np.array([modification_of(structure.model, structure.code, c) for c in combinations])
        parts = parts_under(response, modification)
        return cls(Demands(parts, response), tuple(combinations), locked(modification), service)

    @property
    def parts(self) -> Parts:
        """The cross-sections and dowel groups at which the demands are given."""
        return self.demands.parts

    @property
    def structure(self) -> Structure:
        """The mesh and its equations. They are internal, and may change in any release."""
        return self.parts.structure

    @property
    def model(self) -> Model:
        """With every member and connection given."""
        return self.structure.model

    @property
    def supports(self) -> list[Support]:
        """The model's, with any sizes that stand."""
        return [self.as_sized.get(support.node, support) for support in self.model.supports]

    def holding_down(self, node: str) -> tuple[list[str], Floats]:
        """The ULS combinations and then the lightened ones: their names, and a support's reaction in each."""
        names = [combination.name for combination in self.combinations]
        reaction = self.demands.reaction(node)
        if self.lightened is None:
            return names, reaction
        lighter = self.lightened.reactions[self.structure.geometry.node_index[node]]
        return [*names, *self.lightened.names], np.hstack([reaction, lighter])

    @property
    def code(self) -> Code:
        """The model's code."""
        return self.structure.code

    @property
    def shares(self) -> Shares:
        """(groups, 1): of a force along the grain, what a `side` board, an `inner` one and a `plate` take."""
        return self.parts.shares[0]

    @property
    def shares_across(self) -> Shares:
        """The same for a force across the grain."""
        return self.parts.shares[1]

    @property
    def modification_input(self) -> dict[str, Floats]:
        """`modification` under its code's symbol, for the working."""
        return {self.code.modification_symbol: self.modification}

    @cached_property
    @read_only
    def strengths(self) -> Strengths:
        """`f_m`, `f_t0`, `f_c0`, `f_c90` and `f_v`: design values (members, combinations), without k_h."""
        return self._strengths_to(self.code)

    def _strengths_to(self, code: Code) -> Strengths:
        materials = self.structure.geometry.materials
        graded = {material.name: material for material in materials}.values()
        known = {m.name: code.design_strengths(m.timber, m.grade) for m in graded if m.timber}
        unmodified = np.array([known.get(material.name, (1.0,) * 5) for material in materials])
        return Strengths(*(unmodified.T[:, :, None] * self.modification))

    @cached_property
    def joint_strengths(self) -> JointStrengths:
        """Of the plates, the seats and the timber at the dowels. They are internal, like `structure`."""
        return JointStrengths(self.parts)

    @property
    def timbers(self) -> Timbers:
        """`products`, and as (members, 1) `f_m_k`, `f_c0_k`, `E_05` ..., with stand-ins for no grade."""
        return self.parts.timbers

    @cached_property
    @read_only
    def size_factors(self) -> SizeFactors:
        """k_h for `tension`, `bending_y` and `bending_z`, as (members, 1)."""
        factors = self.code.size_effects(self.timbers)
        if self.code.settings.size_factor:
            return factors
        return SizeFactors(*(np.minimum(factor, 1.0) for factor in factors))


def parts_under(response: Response, modification: Floats) -> Parts:
    """With the stations and the buckling lengths that this response calls for."""
    structure = response.structure
    extra = _further_stations(response, modification)
    sections = sections_of(structure, extra, structure.code.holes_weaken_bending)
    return Parts(structure, sections, moment_peaks(response), buckling_lengths(structure, response))


def _further_stations(response: Response, modification: Floats) -> tuple[Ints, Floats]:
    """The ends of the slots, and exactly where each member's moments peak."""
    structure = response.structure
    members = checkable_members(structure)
    slots = slots_of(structure)
    positions = [slots.length[members, 0], (structure.geometry.length - slots.length[:, 1])[members]]
    rolled = any(member.roll_deg or member.plane_normal for member in structure.model.members)
    for moment in ("My",) if structure.geometry.plane and not rolled else ("My", "Mz"):
        extremes = response.extremes(moment)
        for size, at in ((-extremes.min, extremes.min_at), (extremes.max, extremes.max_at)):
            positions.append(at[members, (size[members] / modification).argmax(axis=1)])
    return np.tile(members, len(positions)), np.concatenate(positions)

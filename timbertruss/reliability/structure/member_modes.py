"""The members' limit states at mean level: Schilling (2021), eqs. 3.12 to 3.18 and 4.13 to 4.18."""

from typing import NamedTuple

import numpy as np

from timbertruss.analysis.parts import Parts
from timbertruss.base.arrays import Floats, Values
from timbertruss.codes.clauses import cross_section
from timbertruss.codes.findings import NO_FORCE
from timbertruss.model.catalogue import Product
from timbertruss.reliability.structure.mode import Draw, Mode

EDGEWISE = 1.2
"""Glulam's strengths with its lamellas on edge, over those with them flat (4.2.2.14)."""
_BOW: dict[Product, float] = {"glulam": 1 / 500, "lvl": 1 / 500, "solid": 1 / 300, "hardwood": 1 / 300}
_NEARLY_CRITICAL = 0.99
_HARDLY_COMPRESSED = 1e-3
"""Below this share of its critical load a member is a beam, and has no buckling mode."""


def buckling_modulus(E: Values, c: Values, glued: Values) -> Values:
    """T_k of Theiler (2014), eq. 3.16, at a ratio c of stress to compressive strength; kept above zero."""
    excess = np.clip(2 * c - 1, 0.0, 0.999)
    return E * (1 - excess * excess * excess * np.where(glued, excess, 1.0))


def amplification(critical: Values) -> Values:
    """1 / (1 - sigma / sigma_crit), eq. 3.14, carried on in a straight line so that it stays finite."""
    below = np.minimum(critical, _NEARLY_CRITICAL)
    return 1 / (1 - below) + (critical - below) / (1 - _NEARLY_CRITICAL) ** 2


def _ratio(draw: Draw, stress: Values, strength: str, uncertainty: str) -> Floats:
    """X stress / f. The quotient is formed member by member, which are far fewer than the sections."""
    quotient = draw.variables[uncertainty] / draw.variables[strength]
    ratio: Floats = stress * quotient[draw.demands.parts.sections.checked_row]
    return ratio


def _edgewise(parts: Parts) -> Floats:
    timbers = parts.timbers
    return np.where(timbers.glulam & ~timbers.round, EDGEWISE, 1.0)[parts.sections.member]


class _Bending(NamedTuple):
    y: Floats
    z: Floats


def _bending(draw: Draw) -> _Bending:
    parts = draw.demands.parts
    stress = draw.demands.stress
    per_stress = _ratio(draw, 1.0, "f_m", "X_m")
    about_y = stress.resultant_if_round(stress.net_bending_y, stress.net_bending_z)
    about_z = stress.net_bending_z * (~parts.sections.round / _edgewise(parts))
    return _Bending(per_stress * about_y, per_stress * about_z)


def _compression(draw: Draw) -> Floats:
    return _ratio(draw, draw.demands.stress.compression, "f_c", "X_c")


def _buckling_strain(draw: Draw) -> Floats:
    sections = draw.demands.parts.sections
    stress = draw.demands.stress.compression
    of_strength = stress / draw.variables["f_c"][sections.checked_row]
    glued = draw.demands.parts.timbers.made_of("glulam", "lvl")[sections.member]
    strain: Floats = stress / buckling_modulus(draw.variables["E"][sections.member], of_strength, glued)
    return strain


class MemberMode(Mode):
    """A mode with a row for each cross-section. Load duration acts on these."""

    def __init__(self, parts: Parts) -> None:
        super().__init__(parts)
        self.items = parts.sections.names


class TensionBending(MemberMode):
    meaning = "tension and bending"

    def __init__(self, parts: Parts) -> None:
        super().__init__(parts)
        chords = np.array([parts.model.members[index].chord or "" for index in parts.sections.member])
        linked = [name for name in np.unique(chords) if name and parts.model.reliability.weakest_link]
        self._weakest_links = [np.flatnonzero(chords == name) for name in linked]

    def utilisation(self, draw: Draw) -> Floats:
        force = draw.demands.forces.N
        weakness = _ratio(draw, 1.0, "f_t", "X_t")
        for chord in self._weakest_links:  # at least 1 / S of the whole chord (Lam 2000), eq. 4.17
            pull = np.maximum(force[chord], 0.0)
            weakest = (weakness[chord] * pull).max(axis=0) / (pull.max(axis=0) + 1e-30)
            weakness[chord] = np.maximum(weakness[chord], weakest)
        tension = weakness * draw.demands.stress.net_tension
        return np.asarray(cross_section.tension_bending(tension, *draw.shared(_bending)) * (force > 0))


class CompressionBending(MemberMode):
    meaning = "compression and bending"

    def utilisation(self, draw: Draw) -> Floats:
        compression = draw.shared(_compression) * self.parts.sections.gross_to_net
        pulled = draw.demands.forces.N > 0
        return np.asarray(cross_section.compression_bending(compression, *draw.shared(_bending)) * ~pulled)


class Shear(MemberMode):
    meaning = "shear"

    def utilisation(self, draw: Draw) -> Floats:
        return self._with(draw, draw.demands.stress.shear_z)

    def _with(self, draw: Draw, in_plane: Floats) -> Floats:
        stress = draw.demands.stress
        flat = self.parts.timbers.flat_shear[self.parts.sections.member]
        resultant = in_plane
        if stress.shear_y.any():
            resultant = np.hypot(resultant, stress.shear_y / (flat * _edgewise(self.parts)))
        shear = _ratio(draw, resultant, "f_v", "X_v")
        if self.parts.structure.geometry.plane:
            return shear
        torsion = _ratio(draw, stress.torsion / flat, "f_v", "X_v")
        return np.asarray(np.maximum(shear, cross_section.shear_torsion(shear, torsion)))


class GroupShear(Shear):
    """A dowelled end under the largest shear force between its dowels, where that exceeds the member's."""

    meaning = "shear within a dowel group"

    def __init__(self, parts: Parts) -> None:
        super().__init__(parts)
        if not parts.groups.names:
            self.items = []

    def utilisation(self, draw: Draw) -> Floats:
        demands = draw.demands
        force = demands.shear_with_groups
        beyond = force > np.abs(demands.forces.Vz) + NO_FORCE
        return np.asarray(self._with(draw, demands.stress.of_shear(force)) * beyond)


class _Buckling(MemberMode):
    """A bowed column in second-order theory, with the section's modulus and radius of gyration."""

    def __init__(self, parts: Parts, modulus: Floats, radius: Floats, length: Floats, phi_0: Values) -> None:
        super().__init__(parts)
        sections = parts.sections
        bow = parts.timbers.by_product(_BOW)[sections.member]
        self._bending_per_compression = bow * length[sections.member] * sections.area / modulus
        slenderness = (length / np.sqrt(phi_0))[sections.member] / radius
        self._per_euler_strain = (slenderness / np.pi) ** 2

    def _amplified(self, draw: Draw, bending: Floats, uncertainty: str, gain: Values = 1.0) -> Floats:
        """`gain` is on the strength that the bow's own moment meets."""
        of_euler = draw.shared(_buckling_strain) * self._per_euler_strain
        first_order = bending + draw.demands.stress.compression * (self._bending_per_compression / gain)
        second_order = _ratio(draw, first_order, "f_m", uncertainty) * amplification(of_euler)
        total = cross_section.compression_bending(draw.shared(_compression), second_order)
        return np.asarray(np.maximum(total, of_euler) * (of_euler > _HARDLY_COMPRESSED))


class BucklingInPlane(_Buckling):
    meaning = "buckling in plane"

    def __init__(self, parts: Parts) -> None:
        sections = parts.sections
        super().__init__(parts, sections.W_y, sections.i_y, parts.lengths.y, 1.0)

    def utilisation(self, draw: Draw) -> Floats:
        stress = draw.demands.stress
        return self._amplified(draw, stress.resultant_if_round(stress.bending_y, stress.bending_z), "X_s_in")


class BucklingOutOfPlane(_Buckling):
    """The moment in the plane counts too, and is amplified with the rest."""

    meaning = "buckling out of plane"

    def __init__(self, parts: Parts) -> None:
        lengths = parts.lengths
        super().__init__(parts, parts.sections.W_z, parts.sections.i_z, lengths.z, lengths.phi_0)

    def utilisation(self, draw: Draw) -> Floats:
        stress = draw.demands.stress
        gain = _edgewise(self.parts)
        bending = stress.resultant_if_round(stress.bending_y, stress.bending_z)
        bending = bending + stress.bending_z * (~self.parts.sections.round / gain)
        return self._amplified(draw, bending, "X_s_out", gain)

"""A batch of samples on a structure: their numbers, and their equations."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from timbertruss.analysis.imperfections import imperfection
from timbertruss.analysis.structure import GROUPS, SECOND_ORDER, SPRINGS, Structure
from timbertruss.base.arrays import Floats, Ints
from timbertruss.connections.curves import Curves
from timbertruss.connections.groups import DowelGroups
from timbertruss.fem.beams import Rigidity
from timbertruss.fem.contacts import CONTACTS, Contacts
from timbertruss.fem.elements import Block
from timbertruss.fem.large.block import Turning
from timbertruss.fem.second_order import AxialEffects
from timbertruss.fem.sparse import times
from timbertruss.fem.springs import PolylineSprings
from timbertruss.fem.system import Equations


@dataclass(frozen=True)
class Loading:
    """One load to solve with the catalogue's mean stiffness."""

    factors: Mapping[str, float]
    """By load case. A bay's key among them gives the share of that bay's load."""
    ultimate: bool = False
    """K_u in place of K_ser, where the dowel law is the code's."""
    creep: float = 0.0
    """Timber's E and G are divided by 1 + creep."""
    joint_creep: float = 0.0
    """The dowels' slips and the springs' displacements are multiplied by 1 + joint_creep."""
    design: bool = False
    """The stiffnesses of timber, dowels and springs are divided by the code's partial factors."""


@dataclass(frozen=True, eq=False)
class Sample:
    """The numbers of a batch: E, G and density are (members, samples), `factors` (load cases, samples)."""

    E: Floats
    G: Floats
    density: Floats
    factors: Floats
    curves: Curves | None
    joint_creep: Floats
    plate_moduli: tuple[Floats, Floats] | None = None
    """E and G of the steel plates, if not their grade's."""
    bay_shares: Floats | float = 1.0
    """(bays, samples): how much of each bay's load is present."""


@dataclass(frozen=True, eq=False)
class Batch:
    """A sample's equations, and what is needed to read their solution."""

    equations: Equations
    rigidity: Rigidity
    patterns: Floats
    fixed_end: Floats
    grain_at_rest: Floats
    """(groups, samples): the angle by which the imperfections turn the grain. No rows in first order."""

    def take(self, samples: Ints) -> "Batch":
        rigidity = replace(self.rigidity, E=self.rigidity.E[:, samples], G=self.rigidity.G[:, samples])
        equations = self.equations.take(samples)
        by_sample = (self.patterns, self.fixed_end, self.grain_at_rest)
        return Batch(equations, rigidity, *(values[:, samples] for values in by_sample))


def nominal(structure: Structure, loadings: Sequence[Loading]) -> Sample:
    """The catalogue's means, with one sample for each loading."""
    materials = structure.geometry.materials
    cases = structure.model.load_cases
    creep = np.array([1 + loading.creep for loading in loadings])
    creeps = [[material.creeps] for material in materials]
    softer = np.where(creeps, structure.code.stiffness_factor / creep, 1.0)
    design = np.array([loading.design for loading in loadings])
    slip = np.array([1 + loading.joint_creep for loading in loadings])
    if design.any():
        divisor = structure.code.stiffness_divisor
        softer /= np.where(
            design, [[divisor(each.timber) if each.timber else 1.0] for each in materials], 1.0
        )
        slip = slip * np.where(design, divisor(None), 1.0)
    factors = [[loading.factors.get(case.name, 0.0) for loading in loadings] for case in cases]
    ultimate = np.array([loading.ultimate for loading in loadings])
    shares = [[loading.factors.get(bay.key, 1.0) for loading in loadings] for bay in structure.bays]
    return Sample(
        E=softer * [[material.E] for material in materials],
        G=softer * [[material.G] for material in materials],
        density=np.array([[material.density or 0.0] for material in materials]),
        factors=np.reshape(factors, (len(cases), len(loadings))),
        curves=structure.law.curves(structure.law.nominal(ultimate)) if structure.law else None,
        joint_creep=slip,
        bay_shares=np.array(shares),
    )


def _on_bays(structure: Structure, sample: Sample) -> list[Floats]:
    if not structure.bays:
        return []
    row = {case.name: index for index, case in enumerate(structure.model.load_cases)}
    return [sample.factors[[row[bay.case] for bay in structure.bays]] * sample.bay_shares]


def batch_of(structure: Structure, sample: Sample) -> Batch:
    """The equations of a sample."""
    frame = structure.frame
    plate = structure.layout.fastening.plate
    E = sample.E[frame.beam_member]
    G = sample.G[frame.beam_member]
    E[frame.beam_is_plate], G[frame.beam_is_plate] = sample.plate_moduli or (plate.E, plate.G)
    rigidity = Rigidity(E, G, frame.beam_section)

    cases = zip(structure.model.load_cases, sample.factors, strict=True)
    weights = [factor * sample.density for case, factor in cases if case.kind == "self-weight"]
    patterns = np.concatenate([sample.factors, *_on_bays(structure, sample), *weights])
    if structure.turning:
        patterns = structure.turning.turned.padded(patterns)
    fixed_end = structure.statics.fixed_end_forces(rigidity, patterns)
    loads = times(structure.to_loads, np.concatenate([fixed_end, patterns]))

    blocks: dict[str, Block] = dict(structure.attached)
    if structure.group_elements and sample.curves is not None:
        blocks[GROUPS] = DowelGroups(structure.group_elements, sample.curves, sample.joint_creep)
    if frame.springs:
        blocks[SPRINGS] = PolylineSprings([curve for _, _, curve, _ in frame.springs], sample.joint_creep)
    stiffness = structure.system.stiffness(rigidity)
    if frame.mesh.contacts:
        blocks[CONTACTS] = Contacts.of(structure.system, stiffness)
    equations = Equations(structure.system, stiffness, blocks, loads)
    grain_at_rest = np.zeros((0, loads.shape[1]))
    if SECOND_ORDER in structure.system.couplings:
        perfect: AxialEffects | Turning
        if structure.turning:
            perfect = Turning.of(structure.turning, rigidity, patterns)
        else:
            perfect = AxialEffects.of(structure.beams, rigidity, np.zeros(fixed_end.shape))
        shape = imperfection(structure, replace(equations, blocks=blocks | {SECOND_ORDER: perfect}), rigidity)
        equations = replace(equations, blocks=blocks | {SECOND_ORDER: perfect.shaped(shape)})
        if structure.grain:
            grain_at_rest = structure.grain.at_rest(shape)
    return Batch(equations, rigidity, patterns, fixed_end, grain_at_rest)

"""Section forces and deflections as exact piecewise polynomials along the beams."""

from dataclasses import dataclass
from math import factorial

import numpy as np
from numpy.polynomial import polynomial

from timbertruss.base.arrays import Floats, Ints
from timbertruss.fem.beams import BEND_Y, BEND_Z, Rigidity
from timbertruss.fem.mesh import Mesh
from timbertruss.fem.statics import MY, MZ, SECTION_FORCES, N, Statics

_DEGREE = 5


@dataclass(frozen=True, eq=False)
class Pieces:
    """Stretches of beam within which no load begins, ends or acts, in order along each beam."""

    beam: Ints
    start: Floats
    length: Floats


def pieces_of(statics: Statics, beams: Ints) -> Pieces:
    """The pieces of some beams (rising)."""
    length = statics.beams.length
    beam, x = statics.breaks
    inside = np.isin(beam, beams) & (x > 0) & (x < length[beam])
    beam, x = np.concatenate([beams, beam[inside]]), np.concatenate([np.zeros(len(beams)), x[inside]])
    order = np.lexsort((x, beam))
    beam, x = beam[order], x[order]
    new = np.append(True, (np.diff(beam) != 0) | (np.diff(x) != 0))
    beam, x = beam[new], x[new]
    last = np.append(np.diff(beam) != 0, True)
    return Pieces(beam, x, np.where(last, length[beam], np.roll(x, -1)) - x)


def force_polynomials(statics: Statics, pieces: Pieces, sources: Floats, name: str) -> Floats:
    """(powers, pieces, samples), in the distance from the piece's start."""
    component, integrals = SECTION_FORCES[name]
    terms = [statics.operator(pieces.beam, pieces.start, True, component, integrals - p) for p in range(4)]
    return np.array([term @ sources / factorial(power) for power, term in enumerate(terms)])


def deflection_polynomials(
    mesh: Mesh, statics: Statics, pieces: Pieces, sources: Floats, rigidity: Rigidity, translations: Floats
) -> Floats:
    """(3 global directions, powers, pieces, samples), from the nodes' translations (nodes, 3, samples)."""
    beam, length = pieces.beam, statics.beams.length[pieces.beam]
    first, last = translations[mesh.beam_nodes[beam].T].transpose(0, 2, 1, 3)
    shear = -1 / rigidity.GA[beam]
    strains = (
        [(N, 1, True, 1 / rigidity.EA[beam])],
        [(MZ, 2, True, 1 / rigidity.EI(BEND_Z)[beam]), (MZ, 0, False, shear)],
        [(MY, 2, True, 1 / rigidity.EI(BEND_Y)[beam]), (MY, 0, False, shear)],
    )
    result = np.zeros((3, _DEGREE + 1, *first.shape[1:]))
    gap = last - first
    for axis, parts in enumerate(strains):
        direction = mesh.beam_axes[beam, axis].T[:, :, None]
        for component, integrals, jumps, compliance in parts:
            at_end = statics.operator(beam, length, True, component, integrals, jumps) @ sources
            gap -= direction * compliance * at_end
            for power in range(integrals + 4):
                term = statics.operator(beam, pieces.start, True, component, integrals - power, jumps)
                result[:, power] += direction * compliance * (term @ sources) / factorial(power)
    # What the strains leave of the way from one end to the other is a rigid motion.
    result[:, 0] += first + gap * (pieces.start / length)[:, None]
    result[:, 1] += gap / length[:, None]
    return result


def turning_points(coefficients: Floats, length: Floats) -> tuple[Floats, Floats]:
    """Positions (candidates, pieces, samples) among which every extreme lies, and the values there."""
    while len(coefficients) > 2 and not coefficients[-1].any():
        coefficients = coefficients[:-1]
    # Starts for Newton's method on the derivative: several for each root that it can have.
    starts = np.linspace(0, 1, {2: 2, 3: 2}.get(len(coefficients), 9))[:, None, None]
    x = grid = starts * length[:, None] * np.ones(coefficients.shape[1:])
    slope, curvature = polynomial.polyder(coefficients), polynomial.polyder(coefficients, 2)
    for _ in range({2: 0, 3: 1}.get(len(coefficients), 8)):
        with np.errstate(all="ignore"):
            step = polynomial.polyval(x, slope, tensor=False) / polynomial.polyval(x, curvature, tensor=False)
        x = np.clip(x - np.nan_to_num(step), 0.0, length[:, None])
    x = np.concatenate([grid[[0, -1]], x])
    return x, polynomial.polyval(x, coefficients, tensor=False)

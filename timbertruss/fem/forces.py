"""From loads to the right-hand side of the equations, and from a solution back to forces."""

import numpy as np
from scipy import sparse

from timbertruss.base.arrays import Floats, Ints, Sparse
from timbertruss.fem.elements import Block
from timbertruss.fem.imposed import DRIVER_STIFFNESS
from timbertruss.fem.kinematics import Kinematics
from timbertruss.fem.newton import Solution
from timbertruss.fem.sparse import matrix
from timbertruss.fem.statics import Statics
from timbertruss.fem.system import LEVER, Equations


def _on_nodes(statics: Statics) -> Sparse:
    """(6 nodes, modes + patterns): what the beams and the loads put on each node."""
    return sparse.hstack([-statics.beams.modes.T, statics.nodal.tocsc()])


def load_operator(statics: Statics, kinematics: Kinematics) -> Sparse:
    """(unknowns, modes + patterns): turns fixed-end forces and the patterns' factors into loads."""
    loads = sparse.csr_array(kinematics.without_drivers(kinematics.to_nodes).T @ _on_nodes(statics))
    if imposed := kinematics.imposed:
        pulls = DRIVER_STIFFNESS * imposed.size
        loads += matrix(kinematics.drivers, statics.modes + imposed.patterns, pulls, loads.shape)
    return loads


def node_forces(statics: Statics, kinematics: Kinematics) -> Sparse:
    """(6 nodes, sources): what loads and beams put on each node and on all that hang on it."""
    forces = sparse.csr_array(kinematics.below @ _on_nodes(statics))
    forces.resize((forces.shape[0], statics.sources))
    return forces


def sources_of(
    statics: Statics,
    stiffness: Floats,
    deformations: Floats,
    fixed_end: Floats,
    patterns: Floats,
    second_order: Block | None,
) -> Floats:
    """(sources, samples), which all section forces follow from.

    `deformations` are those of the beams' modes. `fixed_end` and `patterns` are at the load factor reached.
    """
    forces = stiffness[: len(deformations)] * deformations + fixed_end
    if second_order is None:
        return np.concatenate([forces, patterns])
    of_axial_force = second_order.respond(deformations).forces
    return np.concatenate([forces + of_axial_force, patterns, *bowing_of(statics, of_axial_force)])


def bowing_of(statics: Statics, of_axial_force: Floats) -> list[Floats]:
    """The last set of sources, from the second-order share of the modes' forces."""
    beams = statics.beams
    return [12 / beams.length[:, None] ** 2 * of_axial_force[beams.rows(bend)] for bend in statics.bowing]


def loaded_pins(equations: Equations, kinematics: Kinematics, solution: Solution) -> Ints:
    """The rotations, as 6 * node + direction, in which only a pin's token spring holds a moment."""
    system = equations.system
    pins: Ints = system.pin_directions
    if len(pins) == 0:
        return pins
    moments = equations.stiffness[-len(pins) :] * (kinematics.to_nodes[pins] @ solution.u)
    load = np.abs(equations.loads / system.reach[:, None]).max(axis=0, initial=0.0) * solution.load_factor
    loaded: Ints = pins[(np.abs(moments) > 1e-4 * LEVER * load).any(axis=1)]
    # Torsion passes a moment on to other pins; name only those that it is applied to.
    directly: Ints = loaded[(kinematics.to_nodes[loaded] @ equations.loads).any(axis=1)]
    return directly if len(directly) else loaded

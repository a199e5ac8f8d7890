"""Each dowel's share of its group's slip and forces. Dowels run group by group."""

from typing import NamedTuple

import numpy as np

from timbertruss.base.arrays import Floats, Ints
from timbertruss.connections.groups import DowelGroups, Dowels
from timbertruss.fem.sparse import matrix, times

Components = tuple[Floats, Floats]
"""(dowels, samples), along the member's x and along its z."""


class Slipping(NamedTuple):
    """The block of dowel groups, and the state of its elements' dowels."""

    block: DowelGroups
    dowels: Dowels

    def slips(self, dowel_count: int) -> Components:
        return self._components(self.dowels.slip * self.block.creep, dowel_count)

    def forces(self, dowel_count: int) -> Components:
        return self._components(self.block.elements.planes * self.dowels.state.force, dowel_count)

    def _components(self, size: Floats, dowel_count: int) -> Components:
        """Summed over the elements that each dowel is part of."""
        along = size * self.dowels.cos
        across = size * self.dowels.sin
        dowel = self.block.elements.dowel
        if np.array_equal(dowel, np.arange(dowel_count)):
            return along, across
        total = matrix(dowel, np.arange(len(size)), 1.0, (dowel_count, len(size)))
        return times(total, along), times(total, across)


def with_rigid_share(by_slip: Components, group_forces: Floats, owner: Ints, positions: Floats) -> Components:
    """Add an elastic share of what the groups carry beyond the forces from slip."""
    dowel = np.arange(len(owner))
    shape = (group_forces.shape[1], len(owner))
    total = matrix(owner, dowel, 1.0, shape)
    count = np.bincount(owner)[:, None]
    centroid = total @ positions / count
    arm_x, arm_z = (positions - centroid[owner]).T
    with_arm_x = matrix(owner, dowel, arm_x, shape)
    with_arm_z = matrix(owner, dowel, arm_z, shape)
    polar_moment = np.maximum(with_arm_x @ arm_x + with_arm_z @ arm_z, 1e-9)[:, None]

    along, across, moment = group_forces
    fx, fz = by_slip
    about_centroid = moment - along * centroid[:, 1:] + across * centroid[:, :1]
    force_per_arm = ((about_centroid - times(with_arm_z, fx) + times(with_arm_x, fz)) / polar_moment)[owner]
    more_x = ((along - times(total, fx)) / count)[owner]
    more_x += fx
    more_x += force_per_arm * arm_z[:, None]
    more_z = ((across - times(total, fz)) / count)[owner]
    more_z += fz
    more_z -= force_per_arm * arm_x[:, None]
    return more_x, more_z

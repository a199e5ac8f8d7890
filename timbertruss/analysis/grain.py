"""How far the grain at each dowel group has turned away from the axes in which the group is solved.

Second order solves a group in the axes of the perfect member at rest, and large displacements turn those with
the group's own node. The timber feels a force against its grain, which the imperfections turn too. So a
force N along the member gains or loses N times that angle across it, just as the member's shear force does.
"""

import numpy as np

from timbertruss.base.arrays import Floats, Ints, Sparse
from timbertruss.connections.generator import Frame
from timbertruss.connections.layout import Layout
from timbertruss.fem.beams import BEND_Y, BEND_Z, SHEAR_Y, SHEAR_Z, TILT_Y, TILT_Z, Beams
from timbertruss.fem.mesh import six_directions
from timbertruss.fem.sparse import matrix, times


class Grain:
    """A chord that runs through a group has the mean direction of its two sides."""

    def __init__(self, frame: Frame, layout: Layout, beams: Beams, to_nodes: Sparse, large: bool) -> None:
        mesh = frame.mesh
        sites = [group.site for group in layout.groups]
        group, member, end = np.array([(i, *end) for i, site in enumerate(sites) for end in site.ends]).T
        beam = frame.end_beams(member, end)
        links = frame.group_link[group]
        normal = mesh.link_axes[links, 1] / np.bincount(group)[group, None]

        def rotation_of(nodes: Ints) -> Sparse:
            return matrix(
                group[:, None], six_directions(nodes)[:, 3:], normal, (len(sites), to_nodes.shape[0])
            )

        rotation = rotation_of(mesh.beam_nodes[beam, end])
        if large:
            rotation = rotation - rotation_of(mesh.link_nodes[links, 1])
        self._of_unknowns = rotation @ to_nodes

        _, about_y, about_z = np.einsum("sij,sj->is", mesh.beam_axes[beam], normal)
        curved = np.where(np.isin(beam, mesh.straight), 0.0, 0.5)
        slopes = {  # a slope towards z is a rotation against y
            TILT_Y: -about_y,
            SHEAR_Y: -about_y * curved,
            BEND_Y: -about_y * curved * (2 * end - 1),
            TILT_Z: about_z,
            SHEAR_Z: about_z * curved,
            BEND_Z: about_z * curved * (2 * end - 1),
        }
        modes = np.array([beams.rows(family).start + beam for family in beams.families if family in slopes])
        weights = np.array([slopes[family] for family in beams.families if family in slopes])
        self._of_modes = matrix(group, modes, weights, (len(sites), beams.modes.shape[0]))

    def at_rest(self, imperfection: Floats) -> Floats:
        """(groups, samples), about each group's y, from the stress-free shape's share of each mode."""
        return times(self._of_modes, imperfection)

    def gained(self, u: Floats) -> Floats:
        """The same from the displacements."""
        return times(self._of_unknowns, u)


def against_grain(x: Floats, z: Floats, angle: Floats) -> tuple[Floats, Floats]:
    """A vector's parts along and across a grain that is turned by this angle about y."""
    cos = np.cos(angle)
    sin = np.sin(angle)
    return cos * x - sin * z, sin * x + cos * z

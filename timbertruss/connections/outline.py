"""Timbers, plates and holes as flat shapes, for drawings and quantities. Lengths in mm."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import ConvexHull

from timbertruss.base.arrays import Floats
from timbertruss.connections.layout import Fastening, Group, Layout
from timbertruss.model.geometry import Geometry


@dataclass(frozen=True, eq=False)
class JointOutline:
    """The groups of one node whose plates share a plane. Points are (n, 2), from the node, in `view`."""

    node: int
    view: Floats
    """(2, 3): the global directions of the drawing's right and up."""
    groups: tuple[int, ...]
    """Indices into the layout's groups."""
    holes: tuple[Floats, ...]
    """For each group, in the order of its dowels."""
    plate: Floats
    """The convex outline that keeps a2 of steel around every hole."""
    plate_area: float
    timbers: tuple[tuple[int, Floats], ...]
    """Each member with its four corners: first the two at the joint, then the two where it is broken off."""


def timber_end(fastening: Fastening, group: Group, end: int) -> float:
    """From the node to where the timber begins; negative for a chord that runs past its last node."""
    return 0.0 if len(group.site.ends) > 1 else group.extent(end)[0] - fastening.a3


def view_of(normal: Floats) -> Floats:
    """Right and up for a plane: up is as near Z as it can be, and right points to rising X or Y."""
    right = np.cross(normal, [0.0, 0.0, 1.0]) if abs(normal[2]) < 0.999 else np.cross([0.0, 1.0, 0.0], normal)
    right *= np.sign(right[np.argmax(np.abs(right[:2]))]) / np.linalg.norm(right)
    up = np.cross(normal, right)
    return np.array([right, up * np.sign(up[2] if abs(normal[2]) < 0.999 else up[1])])


def joint_outlines(geometry: Geometry, layout: Layout) -> list[JointOutline]:
    """One outline for each node and plane."""
    planes: dict[int, list[list[int]]] = {}
    normals = geometry.axes[[group.site.member for group in layout.groups], 1]
    for index, group in enumerate(layout.groups):
        at_node = planes.setdefault(group.site.node, [])
        plane = next((p for p in at_node if abs(normals[p[0]] @ normals[index]) > 0.999), None)
        if plane is None:
            at_node.append([index])
        else:
            plane.append(index)
    return [
        _outline(geometry, layout, node, plane, view_of(normals[plane[0]]))
        for node, at_node in planes.items()
        for plane in at_node
    ]


def _outline(geometry: Geometry, layout: Layout, node: int, indices: list[int], view: Floats) -> JointOutline:
    fastening, holes, rim, timbers = layout.fastening, [], [np.zeros((1, 2))], []
    square = fastening.a2 * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
    for group in (layout.groups[index] for index in indices):
        flat = geometry.axes[group.site.member, ::2] @ view.T
        local = group.dowels + np.array([(1 - 2 * group.site.ends[0][1]) * group.offset, 0.0])
        holes.append(local @ flat)
        rim.append((local[:, None] + square).reshape(-1, 2) @ flat)
        for member, end in group.site.ends:
            near, half = timber_end(fastening, group, end), geometry.depth[member] / 2
            far = min(group.extent(end)[1] + 3 * half, geometry.length[member])
            corners = np.array([(near, -half), (near, half), (far, half), (far, -half)]) * [1 - 2 * end, 1]
            timbers.append((member, corners @ geometry.axes[member, ::2] @ view.T))
    hull = ConvexHull(np.concatenate(rim))
    plate = hull.points[hull.vertices]
    return JointOutline(node, view, tuple(indices), tuple(holes), plate, float(hull.volume), tuple(timbers))

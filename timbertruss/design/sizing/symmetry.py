"""Which nodes and members mirror each other, so that a symmetric structure gets a symmetric design."""

import numpy as np
from scipy.spatial import KDTree

from timbertruss.model import Model
from timbertruss.model.geometry import Geometry

TOLERANCE_MM = 1.0


def mirror_images(model: Model, geometry: Geometry) -> tuple[list[int], list[int]]:
    """Each node's and each member's image about the middle of the X range; itself if there is no symmetry."""
    points = geometry.points
    themselves = list(range(len(points))), list(range(len(model.members)))
    mirrored = points * [-1, 1, 1] + [points[:, 0].min() + points[:, 0].max(), 0, 0]
    distance, nearest = KDTree(points).query(mirrored)
    held = {geometry.node_index[support.node] for support in model.supports}
    if distance.max() > TOLERANCE_MM or not np.array_equal(nearest[nearest], themselves[0]):
        return themselves
    nodes: list[int] = nearest.tolist()
    keys = [
        (frozenset(ends), member.material, member.width_mm, member.chord is None)
        for ends, member in zip(geometry.ends.tolist(), model.members, strict=True)
    ]
    index = {key: position for position, key in enumerate(keys)}
    members = [index.get((frozenset(nodes[node] for node in key[0]), *key[1:]), -1) for key in keys]
    if -1 in members or len(index) < len(keys) or held != {nodes[node] for node in held}:
        return themselves
    return nodes, members

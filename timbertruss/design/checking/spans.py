"""The span that a point's deflection is measured against."""

from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from timbertruss.base.arrays import Bools, Floats, Ints
from timbertruss.design.structure import Structure

MOST_PAIRS = 5000
_NEAR = 1.0
"""In mm: supports closer than this in plan are one."""


class Spans(NamedTuple):
    """For each point. `length` is zero where there is no span, as along a lone column."""

    length: Floats
    label: Ints
    """Equal for the points of one span or overhang."""
    camber: Floats
    """A parabola that is 1 at midspan; zero on an overhang."""
    overhang: Bools


def spans_of(structure: Structure, points: Floats) -> Spans | None:
    """For points (n, 2) in plan. None without vertical supports, or with too many to pair.

    A point lies between two supports if it is in the circle that has them for its diameter, and the
    nearest such pair gives its span. Any other point is on an overhang, whose span is twice its reach.
    """
    geometry = structure.geometry
    held = [geometry.node_index[s.node] for s in structure.model.supports if "uz" in s.fixed or s.kz_kN_m]
    supports = geometry.points[held, :2]
    supports = supports[np.unique(np.round(supports / _NEAR), axis=0, return_index=True)[1]]
    in_line = len(supports) < 3 or np.linalg.svd(supports - supports[0], compute_uv=False)[1] < _NEAR
    if not 0 < len(supports) ** (1 if in_line else 2) <= 2 * MOST_PAIRS:
        return None
    pairs = list(pairwise(supports) if in_line else combinations(supports, 2))
    length, label, camber = (
        np.full(len(points), np.inf),
        np.zeros(len(points), dtype=int),
        np.zeros(len(points)),
    )
    for index, (a, b) in enumerate(pairs):
        span, inside = float(np.linalg.norm(b - a)), -np.sum((points - a) * (points - b), axis=1)
        nearer = (inside > -1e-3 * span) & (span < length)
        length[nearer], label[nearer], camber[nearer] = (
            span,
            index,
            4 * np.maximum(inside[nearer], 0) / span**2,
        )
    outside = np.isinf(length)
    if outside.any():
        from scipy.spatial import KDTree

        reach, nearest = KDTree(supports).query(points[outside])
        away = points[outside] - supports[nearest]
        side = np.round(np.arctan2(away[:, 1], away[:, 0]) / (np.pi / 2)).astype(int) % 4
        longest = np.zeros(4 * len(supports))
        np.maximum.at(longest, 4 * nearest + side, np.where(reach > _NEAR, reach, 0.0))
        length[outside], label[outside] = 2 * longest[4 * nearest + side], len(pairs) + 4 * nearest + side
    return Spans(length, label, camber, outside & bool(pairs))

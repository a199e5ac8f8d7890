"""Flat geometry in a truss' plane. A point or a direction is a complex number, right + i up, in mm."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from timbertruss.base.arrays import Floats, Values

PARALLEL = 0.999
"""The cosine above which two directions count as one."""


def view_of(normal: Floats) -> Floats:
    """Right and up for a plane: up is as near Z as it can be, and right points to rising X or Y."""
    if abs(normal[1]) == 1:  # nearly every model, so it is worth a short cut
        return np.array([[1.0, 0.0, 0.0], [0.0, 0.0, 1.0]])
    level = abs(normal[2]) >= PARALLEL  # then the drawing is a plan, and up is Y
    right = np.cross([0.0, 1.0, 0.0], normal) if level else np.cross(normal, [0.0, 0.0, 1.0])
    leading = right[np.argmax(np.abs(right[:2]))]
    right *= np.sign(leading) / np.linalg.norm(right)
    up = np.cross(normal, right)
    return np.array([right, up * np.sign(up[1] if level else up[2])])


def seen_in(view: Floats, vector: Floats) -> complex:
    """A vector in space, as it appears in a view."""
    return complex(*(view @ vector).tolist())


def dot(one: Values, other: Values) -> Values:
    return one.real * other.real + one.imag * other.imag


def as_rows(points: Sequence[complex] | Floats) -> Floats:
    """(n, 2): right and up."""
    return np.array(points, dtype=complex).view(float).reshape(-1, 2)


def tidied(shape: BaseGeometry, tolerance: float) -> shapely.Polygon:
    """A polygon without its voids and its all but straight corners, anticlockwise."""
    assert isinstance(shape, shapely.Polygon)
    corners = shapely.get_coordinates(shapely.simplify(shapely.Polygon(shape.exterior), tolerance))
    return shapely.Polygon(corners if shape.exterior.is_ccw else corners[::-1])


class Cut(NamedTuple):
    """A straight face. The timber lies where dot(normal, point) >= distance."""

    normal: complex
    distance: float

    def slack(self, point: Values) -> Values:
        """How far a point lies inside."""
        return dot(self.normal, point) - self.distance

    def moved(self, by: complex) -> "Cut":
        return Cut(self.normal, self.distance + dot(self.normal, by))

    def relaxed(self, by: float) -> "Cut":
        return Cut(self.normal, self.distance - by)


def strip(origin: complex, direction: complex, start: float, stop: float, half_depth: float) -> list[complex]:
    """The corners of a rectangle along a line, anticlockwise."""
    corners = (
        start - 1j * half_depth,
        stop - 1j * half_depth,
        stop + 1j * half_depth,
        start + 1j * half_depth,
    )
    return [origin + direction * corner for corner in corners]


def clipped(corners: list[complex], cuts: Iterable[Cut]) -> list[complex]:
    """What the cuts leave of a convex polygon (Sutherland and Hodgman 1974).

    Sizing cuts thousands of timbers, and this takes a tenth of the time of shapely's general overlay.
    """
    for cut in cuts:
        slacks = [cut.slack(corner) for corner in corners]
        kept = []
        for index, (corner, slack) in enumerate(zip(corners, slacks, strict=True)):
            before = slacks[index - 1]
            if (before < -1e-9 and slack > 1e-9) or (slack < -1e-9 and before > 1e-9):
                kept.append(corner + (corners[index - 1] - corner) * slack / (slack - before))
            if slack >= -1e-9:
                kept.append(corner)
        corners = kept if len(kept) > 2 else []
    return corners

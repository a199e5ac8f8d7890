"""Centre lines of the seven truss shapes with the seven web layouts of Schilling (2021), section 3.4.2.

Positions are fractions of the span until `outline` scales them. "Falling" and "rising" are read from a
support towards the centre, and in a monopitch truss from the low end to the high one.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING, Literal

from timbertruss.base.errors import InputError

if TYPE_CHECKING:
    from timbertruss.model.truss import Truss

Shape = Literal[
    "triangular", "parallel", "duopitch", "bowstring", "bowstring-raised", "monopitch", "monopitch-raised"
]
Web = Literal[
    "falling-rising",
    "rising-falling",
    "falling-rising-midpost",
    "falling-rising-posts",
    "rising-falling-posts",
    "falling-posts",
    "rising-posts",
]
RAISED = ("duopitch", "bowstring-raised", "monopitch-raised")
RIDGED = ("triangular", "duopitch")
ARCHED = ("bowstring", "bowstring-raised")
LONGEST_HEEL = 0.3
"""The share of the span up to which a first bay may be lengthened."""
_ONE_SLOPE = ("monopitch", "monopitch-raised")
_POINTED_LEFT = ("triangular", "bowstring", "monopitch")
_POINTED_RIGHT = ("triangular", "bowstring")

_End = tuple[str, int]
"""A chord ("B" or "T") and the place of a node along it."""
_Pattern = tuple[list[float], list[float], list[tuple[_End, _End]]]
"""Where the bottom and the top nodes lie, and the web members between them."""


@dataclass(frozen=True)
class Outline:
    """Nodes as (x, z) in metres, and the names of the nodes that each chord and web member joins."""

    points: dict[str, tuple[float, float]]
    bottom: tuple[str, ...]
    top: tuple[str, ...]
    webs: tuple[tuple[str, str], ...]


def check_segments(shape: Shape, web: Web, segments: int) -> None:
    """Refuse a number of bottom chord segments with which this shape and web make no stable truss."""
    zigzag = web in ("falling-rising", "rising-falling")
    if web == "falling-rising-midpost" and segments % 2:
        cause = "the mid-post needs a node in the middle of the bottom chord"
    elif shape in RIDGED and segments % 2 != zigzag:
        cause = "no web member would hold the ridge"
    elif zigzag and shape in _POINTED_RIGHT and segments < 3:
        cause = "there is no room for the diagonals"
    else:
        return
    better = " or ".join(str(n) for n in (segments - 1, segments + 1) if n >= 2)
    message = f'shape "{shape}" with web "{web}" and {segments} segments makes no stable truss'
    raise InputError(f"{message}: {cause}; use {better} segments", ("segments",))


def roof_height(truss: "Truss", at: float) -> float:
    """The height of the top chord's line at a fraction of the span. A bowstring follows a parabola."""
    if truss.shape == "parallel":
        return truss.height_m
    if truss.shape in RIDGED:
        rise = 1 - abs(2 * at - 1)
    else:
        rise = 4 * at * (1 - at) if truss.shape in ARCHED else at
    eave = truss.eave_height_m or 0.0
    return eave + (truss.height_m - eave) * rise


def _evenly(parts: int, length: float = 1.0) -> list[float]:
    return [length * i / parts for i in range(parts + 1)]


def _between(places: list[float]) -> list[float]:
    return [(a + b) / 2 for a, b in pairwise(places)]


def _zigzag(bottom: list[float], top: list[float], lower: range, upper: range) -> list[tuple[_End, _End]]:
    """Diagonals through the given nodes of both chords, from left to right."""
    stops = sorted([(bottom[i], ("B", i)) for i in lower] + [(top[i], ("T", i)) for i in upper])
    return list(pairwise(end for _, end in stops))


def _falling_rising(n: int, left: bool, right: bool) -> _Pattern:
    """`left` and `right` say whether the chords meet at that end."""
    top = _evenly(n - 1 + left + right)
    bottom = _evenly(n) if right else [0.0, *_between(top[left:]), 1.0]
    return bottom, top, _zigzag(bottom, top, range(1, n), range(left, len(top) - right))


def _rising_falling(n: int, left: bool, right: bool) -> _Pattern:
    bottom = _evenly(n)
    top = _evenly(n - 1) if right else [0.0, *_between(bottom[left:]), 1.0]
    return bottom, top, _zigzag(bottom, top, range(left, n + 1 - right), range(1, len(top) - 1))


def _midpost(n: int, left: bool, right: bool) -> _Pattern:
    def half(pointed: bool) -> tuple[list[float], list[float]]:
        top = _evenly(n // 2 + pointed, 0.5)[:-1]
        return (_evenly(n // 2, 0.5)[:-1] if pointed else [0.0, *_between(top)]), top

    bottom, top = (
        [*near, 0.5, *(1 - x for x in reversed(far))]
        for near, far in zip(half(left), half(right), strict=True)
    )
    ridge = top.index(0.5)
    path: list[_End] = []
    for index, upper in enumerate(i for i in range(left, len(top) - right) if i != ridge):
        path += [("T", upper), ("B", index + 1)]
    return bottom, top, [*pairwise(path[:-1]), (("B", n // 2), ("T", ridge))]


def _with_posts(web: Web, n: int, left: bool, right: bool, mirrored: bool) -> _Pattern:
    webs: list[tuple[_End, _End]] = []
    for panel in range(n):
        if panel:
            webs.append((("B", panel), ("T", panel)))
        if (left and panel == 0) or (right and panel == n - 1):
            continue
        far_half = mirrored and 2 * panel >= n
        count = (n - 1 - panel if far_half else panel) - left
        turned = web in ("falling-rising-posts", "rising-falling-posts") and count % 2 == 1
        falls = web.startswith("falling") ^ turned ^ far_half
        webs.append((("T", panel), ("B", panel + 1)) if falls else (("B", panel), ("T", panel + 1)))
    return _evenly(n), _evenly(n), webs


def _stretched(places: list[float], first: float, heel: float, both_ends: bool) -> list[float]:
    """The node at `first` moves `heel` times as far from the end, and those up to midspan close up."""
    moved = min(heel * first, max(first, LONGEST_HEEL))

    def stretch(x: float) -> float:
        if x > 0.5:
            return 1 - stretch(1 - x) if both_ends else x
        return x if x == 0 or moved == first else moved + (x - first) * (0.5 - moved) / (0.5 - first)

    return [stretch(x) for x in places]


def outline(truss: "Truss", heel: float = 1.0) -> Outline:
    """The truss' nodes B0, B1, ... and T0, T1, ..., counted from the left. Where chords meet, B is used.

    `heel` is a factor on the first bay at a low end, to make room for the web members' dowels.
    """
    n, left, right = truss.segments, truss.shape in _POINTED_LEFT, truss.shape in _POINTED_RIGHT
    patterns = {
        "falling-rising": _falling_rising,
        "rising-falling": _rising_falling,
        "falling-rising-midpost": _midpost,
    }
    if truss.web in patterns:
        bottom, top, webs = patterns[truss.web](n, left, right)
    else:
        bottom, top, webs = _with_posts(truss.web, n, left, right, truss.shape not in _ONE_SLOPE)
    first = min(bottom[1], top[1])
    bottom, top = (_stretched(x, first, heel, truss.shape not in _ONE_SLOPE) for x in (bottom, top))
    last = len(top) - 1
    points = {f"B{i}": (round(truss.span_m * x, 6), 0.0) for i, x in enumerate(bottom)}
    # The thesis' parallel truss with rising diagonals first ends in those diagonals, without posts.
    bare = truss.shape == "parallel" and truss.web == "rising-falling"
    upper = range(left or bare, last + 1 - (right or bare))
    for i in upper:
        points[f"T{i}"] = (round(truss.span_m * top[i], 6), round(roof_height(truss, top[i]), 6))
    bars = [(f"{a}{i}", f"{b}{j}") for (a, i), (b, j) in webs]
    return Outline(
        points=points,
        bottom=tuple(f"B{i}" for i in range(n + 1)),
        top=(*["B0"] * left, *(f"T{i}" for i in upper), *[f"B{n}"] * right),
        webs=(*[("B0", "T0")] * (0 in upper), *bars, *[(f"T{last}", f"B{n}")] * (last in upper)),
    )

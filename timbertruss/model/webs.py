"""The web layouts of Schilling (2021), section 3.4.2, and crossed rods. Positions are fractions of the span.

"Falling" and "rising" are read from a support towards the centre, and in a monopitch truss from the low end
to the high one.
"""

from itertools import pairwise
from typing import Literal, NamedTuple

Web = Literal[
    "falling-rising",
    "rising-falling",
    "falling-rising-midpost",
    "falling-rising-posts",
    "rising-falling-posts",
    "falling-posts",
    "rising-posts",
    "crossed-rods",
]
LONGEST_HEEL = 0.3
"""The share of the span up to which a first bay may be lengthened."""


class _End(NamedTuple):
    """A node, by its chord ("B" or "T") and its number along it."""

    chord: str
    number: int

    @property
    def name(self) -> str:
        return f"{self.chord}{self.number}"


def _bottom(number: int) -> _End:
    return _End("B", number)


def _top(number: int) -> _End:
    return _End("T", number)


class Pattern(NamedTuple):
    """Where the bottom and the top nodes lie, and the web members between them."""

    bottom: list[float]
    top: list[float]
    webs: list[tuple[_End, _End]]
    rods: tuple[tuple[_End, _End], ...] = ()


class Pointed(NamedTuple):
    """Whether the chords meet at each end of the truss."""

    left: bool
    right: bool

    def apart(self, count: int) -> range:
        """The numbers of a chord's `count` nodes, less those where the chords meet."""
        first = 1 if self.left else 0
        stop = count - 1 if self.right else count
        return range(first, stop)


def _evenly(parts: int, length: float = 1.0) -> list[float]:
    return [length * i / parts for i in range(parts + 1)]


def _between(places: list[float]) -> list[float]:
    return [(a + b) / 2 for a, b in pairwise(places)]


def _zigzag(bottom: list[float], top: list[float], lower: range, upper: range) -> list[tuple[_End, _End]]:
    """Diagonals through the given nodes of both chords, from left to right."""
    stops = [(bottom[i], _bottom(i)) for i in lower] + [(top[i], _top(i)) for i in upper]
    return list(pairwise(end for _, end in sorted(stops)))


def _falling_rising(segments: int, pointed: Pointed) -> Pattern:
    top = _evenly(segments - 1 + sum(pointed))
    upper = pointed.apart(len(top))
    bottom = _evenly(segments) if pointed.right else [0.0, *_between(top[upper.start :]), 1.0]
    return Pattern(bottom, top, _zigzag(bottom, top, range(1, segments), upper))


def _rising_falling(segments: int, pointed: Pointed) -> Pattern:
    bottom = _evenly(segments)
    lower = pointed.apart(len(bottom))
    top = _evenly(segments - 1) if pointed.right else [0.0, *_between(bottom[lower.start :]), 1.0]
    return Pattern(bottom, top, _zigzag(bottom, top, lower, range(1, len(top) - 1)))


def _half(segments: int, pointed: bool) -> tuple[list[float], list[float]]:
    """The bottom and the top nodes from a support up to the mid-post, without the post's own."""
    if pointed:
        return _evenly(segments, 0.5)[:-1], _evenly(segments + 1, 0.5)[:-1]
    top = _evenly(segments, 0.5)[:-1]
    return [0.0, *_between(top)], top


def _joined(left: list[float], right: list[float]) -> list[float]:
    return [*left, 0.5, *(1 - x for x in reversed(right))]


def _midpost(segments: int, pointed: Pointed) -> Pattern:
    middle = segments // 2
    left_bottom, left_top = _half(middle, pointed.left)
    right_bottom, right_top = _half(middle, pointed.right)
    bottom = _joined(left_bottom, right_bottom)
    top = _joined(left_top, right_top)
    ridge = len(left_top)
    beside_ridge = [number for number in pointed.apart(len(top)) if number != ridge]
    path: list[_End] = []
    for lower, upper in enumerate(beside_ridge, start=1):
        path += [_top(upper), _bottom(lower)]
    post = (_bottom(middle), _top(ridge))
    return Pattern(bottom, top, [*pairwise(path[:-1]), post])


def _with_posts(web: Web, segments: int, pointed: Pointed, mirrored: bool) -> Pattern:
    alternates = web in ("falling-rising-posts", "rising-falling-posts")
    with_diagonal = pointed.apart(segments)  # a panel in which the chords meet is a triangle already
    webs: list[tuple[_End, _End]] = []
    for panel in range(segments):
        if panel > 0:
            webs.append((_bottom(panel), _top(panel)))
        if panel not in with_diagonal:
            continue
        far_half = mirrored and 2 * panel >= segments
        from_support = segments - 1 - panel if far_half else panel
        turned = alternates and (from_support - with_diagonal.start) % 2 == 1
        falls_to_the_right = web.startswith("falling") ^ turned ^ far_half
        if falls_to_the_right:
            webs.append((_top(panel), _bottom(panel + 1)))
        else:
            webs.append((_bottom(panel), _top(panel + 1)))
    return Pattern(_evenly(segments), _evenly(segments), webs)


def _crossed(segments: int) -> Pattern:
    """The chords meet at both ends."""
    posts = [(_bottom(panel), _top(panel)) for panel in range(1, segments)]
    rods = []
    for panel in range(1, segments - 1):
        rods += [(_top(panel), _bottom(panel + 1)), (_bottom(panel), _top(panel + 1))]
    return Pattern(_evenly(segments), _evenly(segments), posts, tuple(rods))


def pattern_of(web: Web, segments: int, pointed: Pointed, mirrored: bool) -> Pattern:
    if web == "falling-rising":
        return _falling_rising(segments, pointed)
    if web == "rising-falling":
        return _rising_falling(segments, pointed)
    if web == "falling-rising-midpost":
        return _midpost(segments, pointed)
    if web == "crossed-rods":
        return _crossed(segments)
    return _with_posts(web, segments, pointed, mirrored)


def stretched(pattern: Pattern, heel: float, both_ends: bool) -> Pattern:
    """The first node moves `heel` times as far from the end, and those up to midspan close up."""
    first = min(pattern.bottom[1], pattern.top[1])
    if first >= 0.5:  # the node at midspan stays there
        return pattern
    moved = min(heel * first, max(first, LONGEST_HEEL))

    def stretch(x: float) -> float:
        if x > 0.5:
            return 1 - stretch(1 - x) if both_ends else x
        if x == 0 or moved == first:
            return x
        return moved + (x - first) * (0.5 - moved) / (0.5 - first)

    return pattern._replace(bottom=[*map(stretch, pattern.bottom)], top=[*map(stretch, pattern.top)])

"""How far from a node each square-cut member must end, to stay clear of the others."""

import math
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from timbertruss.base.arrays import Floats

GAP = 5.0
"""Left between timbers, in mm along the member."""


@dataclass(frozen=True, eq=False)
class Arm:
    """A member as seen from one of its nodes."""

    direction: Floats
    sides: tuple[Floats, Floats]
    """From the axis to the faces, across the width and across the depth."""
    chord: bool
    """Chords never give way to web members."""
    setback: float | None
    """From the node to the timber's end where that is settled; negative for an overhang."""


def _clearing(arm: Arm, other: Arm) -> tuple[float, float]:
    """The setback that clears the other member: with the whole section, and with the axis alone."""
    cos = float(arm.direction @ other.direction)
    sin = math.sqrt(max(1 - cos * cos, 0.0))
    overhang = max(-(other.setback or 0.0), 0.0)
    if sin < 1e-6:
        return (overhang, overhang) if cos < 0 else (0.0, 0.0)  # members that overlap are reported elsewhere

    def half_depth(one: Arm, two: Arm) -> float:
        across = (two.direction - cos * one.direction) / sin
        return float(abs(one.sides[0] @ across) + abs(one.sides[1] @ across))

    own, theirs = half_depth(arm, other), half_depth(other, arm)
    corner = np.inf if cos > 0 else theirs * sin - overhang * cos
    return min((theirs + own * abs(cos)) / sin, corner), min(theirs / sin, corner)


def setbacks(arms: list[Arm]) -> list[tuple[float, float]]:
    """For each arm, its setback, and the least that a timber cut to the chords' faces could have."""
    ends, least = [], []
    for arm in arms:
        obstacles = [o for o in arms if o is not arm and o.chord and (not arm.chord or (o.setback or 0) < 0)]
        needs = np.array([(0.0, 0.0)] + [_clearing(arm, other) for other in obstacles]).max(axis=0)
        ends.append(math.ceil(needs[0] + GAP - 1e-6) if arm.setback is None else arm.setback)
        least.append(float(needs[1]))
    # Two members are clear once either ends beyond the point where their faces meet: the nearer one moves.
    for pair in combinations(range(len(arms)), 2):
        if arms[pair[0]].chord == arms[pair[1]].chord:
            short = {i: _clearing(arms[i], arms[j])[0] - ends[i] for i, j in (pair, pair[::-1])}
            movable = [i for i in pair if arms[i].setback is None]
            if min(short.values()) > 0 and movable:
                nearest = min(short[i] for i in movable)
                for i in movable:
                    if short[i] < nearest + 1e-6:  # equals both move, which keeps a symmetric joint so
                        ends[i] += math.ceil(short[i] + GAP - 1e-6)
    return list(zip(ends, least, strict=True))

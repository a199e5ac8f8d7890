"""A model from bare centre lines: ends merge into nodes, and a line is cut where another ends on it."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from timbertruss.base.arrays import Floats, Ints
from timbertruss.base.errors import InputError, listed
from timbertruss.exchange.notes import Notes
from timbertruss.exchange.options import Options
from timbertruss.exchange.units import upright
from timbertruss.model import Model
from timbertruss.model.catalogue import find_grade
from timbertruss.model.model import MOST_MEMBERS

NEAR_MISS_M = 0.05
PLAUSIBLE_M = (0.5, 300.0)
MOST_PAIRS = 20_000_000
_GRADE = re.compile(
    r"(?<![a-z])(?:GL[ _-]?\d\d[ _-]?[hc]|C[ _-]?\d\d(?![\dx×/])|S[ _-]?\d{3}(?![\dx×/]))", re.I
)
_SIZE = re.compile(r"(\d+(?:[.,]\d+)?) ?[x×/] ?(\d+(?:[.,]\d+)?)(?:[ _]?(cm))?", re.I)
_EXAMPLE = '"GL24h 200x240" (a catalogue grade, and width x depth in mm)'


@dataclass(frozen=True)
class Line:
    """A straight line in the file's coordinates. `label` is its layer or group."""

    start: tuple[float, ...]
    end: tuple[float, ...]
    label: str


def section_in(label: str) -> dict[str, Any]:
    """The member's keys that a name such as "GL24h_200x240_chord-top" gives."""
    keys: dict[str, Any] = {}
    label = label[:300]
    if chord := re.search(r"[ _]chord-(.+)", label):
        keys["chord"], label = chord[1], label[: chord.start()]
    if (found := _GRADE.search(label)) and (grade := find_grade(found[0])):
        keys["material"], label = grade.name, label.replace(found[0], " ")
    if size := _SIZE.search(label):
        scale = 10 if size[3] else 1
        keys["width_mm"], keys["depth_mm"] = (scale * float(size[i].replace(",", ".")) for i in (1, 2))
    return keys


def default_section(options: Options) -> dict[str, Any]:
    """What --section gives."""
    keys = section_in(options.section or "")
    if options.section is not None and not keys:
        raise InputError(f"--section must be like {_EXAMPLE}")
    return keys


def _sections(lines: list[Line], options: Options, notes: Notes) -> dict[str, dict[str, Any]]:
    counts, default = Counter(line.label for line in lines), default_section(options)
    sections = {}
    for label, count in counts.items():
        own, item = section_in(label), f'"{label:.60}" ({count})'
        keys = default | own
        if not {"material", "width_mm"} <= keys.keys():
            notes.add("lines left out, as their layer's name does not give material and section", item)
            continue
        sections[label] = keys
        if keys != own:
            notes.add("lines that take their material or section from --section", item)
        if max(keys["width_mm"], keys["depth_mm"]) <= 40:
            notes.add("very small sections, read as mm (for centimetres write 12x24cm)", item)
    if not sections:
        names = listed(f'"{label:.40}"' for label in counts if label) or "none"
        raise InputError(f"no layer or group ({names}) is named like {_EXAMPLE}; or give that as --section")
    return sections


def _placed(points: Floats, metres: float | None, options: Options, notes: Notes) -> Floats:
    """In metres, with Z up."""
    if not np.all(np.abs(points) < 1e12):
        raise InputError("a coordinate is not a usable number")
    size = np.ptp(points, axis=0) * (metres or 1.0)
    if not PLAUSIBLE_M[0] <= size.max() <= PLAUSIBLE_M[1]:
        if metres is None:
            raise InputError(f"has no unit, and is {size.max():g} units long: give --unit")
        notes.add(f"the structure is {size.max():g} m long; if that is wrong, give the right --unit")
    elif metres is None:
        notes.add(f"the file has no unit: read as metres, it is {size.max():g} m long (see --unit)")
    vertical = options.vertical
    if vertical is None and size[2] <= (options.merge_mm or 1.0) / 1e3 < size[1]:
        vertical = "y"
        notes.add("the lines lie in the X-Y plane, so Y is taken as up (see --vertical)")
    return np.asarray(points * (metres or 1.0) @ upright(vertical or "z").T)


def _merged(points: Floats, tolerance: float) -> tuple[Floats, Ints]:
    """The nodes, and each point's node. A node lies where most of its ends do."""
    distinct, first, inverse, counts = np.unique(
        points.round(9), axis=0, return_index=True, return_inverse=True, return_counts=True
    )
    tree, leader = KDTree(distinct), np.full(len(distinct), -1)
    for index in np.lexsort((first, -counts)):
        if leader[index] < 0:
            near = np.array(tree.query_ball_point(distinct[index], tolerance))
            leader[near[leader[near] < 0]] = index
    kept, node = np.unique(leader[inverse.ravel()], return_inverse=True)  # from left to right
    return distinct[kept], node


def nodes_along(points: Floats, ends: Ints, reach: float) -> list[list[tuple[int, float]]]:
    """For each line, the other points within `reach` of its inside, in order, with their distances."""
    a, b = points[ends[:, 0]], points[ends[:, 1]]
    lengths, tree = np.linalg.norm(b - a, axis=1), KDTree(points)
    found, pairs = [], 0
    for start, end, length, own in zip(a, b, lengths, ends.tolist(), strict=True):
        near = np.array(
            [i for i in tree.query_ball_point((start + end) / 2, length / 2 + reach) if i not in own], int
        )
        if (pairs := pairs + len(near)) > MOST_PAIRS:
            raise InputError("too many long lines pass too many nodes to find where they meet")
        along = (points[near] - start) @ (end - start) / length
        off = np.linalg.norm(points[near] - start - np.outer(along, end - start) / length, axis=1)
        hits = np.flatnonzero((off <= reach) & (along > 0) & (along < length))
        found.append([(int(near[i]), float(off[i])) for i in hits[np.argsort(along[hits])]])
    return found


def _members(
    nodes: Floats, ends: Ints, keys: list[dict[str, Any]], tolerance: float, notes: Notes
) -> list[Any]:
    members: dict[frozenset[int], dict[str, Any]] = {}
    missed = f"not joined, though within {NEAR_MISS_M * 1e3:g} mm (see --merge-mm)"
    beside = nodes_along(nodes, ends, max(tolerance, NEAR_MISS_M))
    for number, ((start, end), near, section) in enumerate(zip(ends.tolist(), beside, keys, strict=True), 1):
        inner = [node for node, off in near if off <= tolerance]
        notes.about(
            missed, [f"N{n + 1} and line N{start + 1}-N{end + 1}" for n, off in near if off > tolerance]
        )
        for a, b in pairwise([start, *inner, end]):
            member = {"name": f"M{len(members) + 1}", "start": f"N{a + 1}", "end": f"N{b + 1}"}
            member |= ({"chord": f"line{number}"} if inner else {}) | section
            first = members.setdefault(frozenset((a, b)), member)
            if first is not member:
                if any(first[key] != section[key] for key in ("material", "width_mm", "depth_mm")):
                    at = ", ".join(f"{x:g}" for x in nodes[a])
                    raise InputError(f"two lines of different sections overlap, from ({at}) m on")
                notes.add("drawn more than once, and taken once", first["name"])
        if len(members) > MOST_MEMBERS:
            raise InputError(f"has more than the limit of {MOST_MEMBERS} members")
    gaps, nearest = KDTree(nodes).query(nodes, k=[2], distance_upper_bound=NEAR_MISS_M)
    close = {frozenset((i, int(nearest[i, 0]))) for i in np.flatnonzero(np.isfinite(gaps)).tolist()}
    notes.about(missed, [f"N{a + 1} and N{b + 1}" for a, b in sorted(map(sorted, close - members.keys()))])
    return list(members.values())


def model_of(lines: list[Line], metres: float | None, options: Options, notes: Notes) -> Model:
    """Nodes and members. `metres` is the length of the file's unit, if anyone has stated it."""
    if not lines:
        raise InputError("holds no straight lines")
    sections = _sections(lines, options, notes)
    lines = [line for line in lines if line.label in sections]
    if len(lines) > MOST_MEMBERS:
        raise InputError(f"has more than the limit of {MOST_MEMBERS} members")
    tolerance = (options.merge_mm or 1.0) / 1e3
    points = _placed(np.array([p for line in lines for p in (line.start, line.end)]), metres, options, notes)
    if np.ptp(points[:, 0]) <= tolerance < np.ptp(points[:, 1]):
        points = points[:, [1, 0, 2]] * [1, -1, 1]
        notes.add("the lines lie in one vertical plane, which was turned into X-Z")
    nodes, node = _merged(points, tolerance)
    long = node[0::2] != node[1::2]
    if not long.any():
        raise InputError(f"every line is shorter than {tolerance * 1e3:g} mm: check --unit and --merge-mm")
    if not long.all():
        notes.add(f"{np.sum(~long)} lines were left out, as both their ends merge into one node")
    used, ends = np.unique(node.reshape(-1, 2)[long].ravel(), return_inverse=True)
    nodes = nodes[used] + 0.0
    keys = [sections[line.label] for line, kept in zip(lines, long, strict=True) if kept]
    members = _members(nodes, ends.reshape(-1, 2), keys, tolerance, notes)
    plane = np.ptp(nodes[:, 1]) <= tolerance
    notes.add("lines give no supports, loads or joints: add them; until then the members meet rigidly")
    return Model.from_dict(
        {
            "nodes": [
                {"name": f"N{number}", "x_m": x, "z_m": z} | ({} if plane else {"y_m": y})
                for number, (x, y, z) in enumerate(nodes.tolist(), 1)
            ],
            "members": members,
        }
    )

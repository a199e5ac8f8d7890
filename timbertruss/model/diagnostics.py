"""Warnings about a model that is valid, but may not be what was meant."""

from collections.abc import Iterator

import numpy as np
from scipy.spatial import KDTree

from timbertruss.base.arrays import Floats, Ints
from timbertruss.base.errors import listed
from timbertruss.model.geometry import Geometry
from timbertruss.model.loading import LINE_KEYS
from timbertruss.model.model import Model

TOUCHING = 1.0
"""Centre lines closer than this, in mm, are taken to meet."""
_MOST_PAIRS = 3_000_000


def diagnose(model: Model, geometry: Geometry) -> list[str]:
    """Each kind of doubt once, with the items that it concerns."""
    doubts = [*_units(model, geometry), *_meetings(model, geometry), *_loads(model, geometry)]
    return [f"{text}: {listed(items)}" for text, items in doubts if items]


def _units(model: Model, geometry: Geometry) -> Iterator[tuple[str, list[str]]]:
    def members(which: Floats) -> list[str]:
        return [f'"{model.members[i].name}"' for i in np.flatnonzero(which)]

    area, inertia = geometry.section[:, 0], geometry.section[:, 1]
    small = (np.minimum(geometry.width, geometry.depth) < 3) | (area < 3)
    yield "sections are under 3 mm (were metres typed for millimetres?)", members(small)
    yield "Iy_mm4 is too small for A_mm2 (were cm4 or m4 typed?)", members(inertia < 1e-3 * area**2)
    yield "members are over 200 m long (were millimetres typed for metres?)", members(geometry.length > 2e5)
    lengths = np.array([max(m.buckling_length_y_m or 0, m.buckling_length_z_m or 0) for m in model.members])
    yield "buckling lengths are over 200 m (were millimetres typed for metres?)", members(lengths > 200)
    timber = np.array([material.timber is not None for material in geometry.materials])
    thin = timber & ~small & (np.maximum(geometry.width, geometry.depth) < geometry.length / 100)
    yield (
        "timbers are over 100 times as long as deep (were centimetres typed?)",
        members(thin & (geometry.width < 40)),
    )
    short = [f'at "{s.node}"' for s in model.supports if (s.bearing_length_mm or 10) < 10]
    yield "bearings are under 10 mm long (were metres typed for millimetres?)", short
    used = list({material.name: material for material in geometry.materials}.values())
    for text, doubtful in (
        ("E_MPa is under 500 (were GPa typed for MPa?)", [m for m in used if m.E < 500]),
        (
            "G_MPa is under 10 or a thousandth of E (were GPa typed for MPa?)",
            [m for m in used if max(10, m.E / 1e3) > m.G],
        ),
        ("E_MPa is over a million (were Pa or kPa typed for MPa?)", [m for m in used if m.E > 1e6]),
        ("G_MPa is above E_MPa (were they swapped?)", [m for m in used if m.G > m.E]),
        (
            "density_kg_m3 is under 100 (was it typed in t/m3 or kN/m3?)",
            [m for m in used if 0 < (m.density or 0) < 100],
        ),
    ):
        yield text, [f'material "{material.name}"' for material in doubtful]


def _loads(model: Model, geometry: Geometry) -> Iterator[tuple[str, list[str]]]:
    loaded = {load.case for load in model.loads}
    empty = [f'"{c.name}"' for c in model.load_cases if c.kind != "self-weight" and c.name not in loaded]
    yield "load cases have no loads", empty
    weights = {case.name for case in model.load_cases if case.kind in ("permanent", "snow")}
    vertical = [
        (q.case, q.fz_kN or q.qz_kN_m or q.qz_end_kN_m or 0) for q in model.loads if q.case in weights
    ]
    rising = {case for case, z in vertical if z > 0} - {case for case, z in vertical if z < 0}
    yield (
        "permanent or snow loads all point upwards (Z is up, so weights are negative)",
        [f'"{name}"' for name in sorted(rising)],
    )
    huge = [
        f"no. {i + 1}"
        for i, q in enumerate(model.loads)
        if max(abs(getattr(q, key) or 0) for key in LINE_KEYS) >= 1000
    ]
    yield "line loads are 1000 kN/m or more (were N typed for kN?)", huge
    if any(case.kind == "self-weight" for case in model.load_cases):
        weightless = dict.fromkeys(f'"{m.name}"' for m in geometry.materials if m.density is None)
        yield "materials have no density_kg_m3, so their self-weight is left out", list(weightless)


def _neighbours(geometry: Geometry) -> tuple[Ints, Ints] | None:
    """Pairs of members near enough to touch; None if there are too many."""
    middle, reach = geometry.points[geometry.ends].mean(axis=1), geometry.length + TOUCHING
    tree = KDTree(middle)
    if tree.query_ball_point(middle, reach, return_length=True).sum() > _MOST_PAIRS:
        return None
    near = tree.query_ball_point(middle, reach)
    a, b = np.repeat(np.arange(len(near)), [len(others) for others in near]), np.concatenate(near)
    keys = np.unique((np.minimum(a, b) * len(near) + np.maximum(a, b))[a != b])
    return keys // len(near), keys % len(near)


def _meetings(model: Model, geometry: Geometry) -> Iterator[tuple[str, list[str]]]:
    nodes, members = [f'"{n.name}"' for n in model.nodes], [f'"{m.name}"' for m in model.members]
    points, ends, along = geometry.points, geometry.ends, geometry.axes[:, 0]
    tree, joined = KDTree(points), {frozenset(pair) for pair in ends.tolist()}
    twins = {tuple(sorted(pair)) for pair in tree.query(points, 2, distance_upper_bound=TOUCHING)[1].tolist()}
    apart = [(a, b) for a, b in sorted(twins) if b < len(points) and frozenset((a, b)) not in joined]
    yield (
        "nodes are coincident but stay apart, each with its own members and support",
        [f"{nodes[a]} and {nodes[b]}" for a, b in apart],
    )
    pairs = _neighbours(geometry)
    if pairs is None:
        yield "not looked for, because too many members lie close together", ["members that cross"]
        return
    a, b = pairs
    twice = (np.sort(ends[a], axis=1) == np.sort(ends[b], axis=1)).all(axis=1)
    yield (
        "members join the same two nodes",
        [f"{members[i]} and {members[j]}" for i, j in zip(a[twice], b[twice], strict=True)],
    )

    def inside(member: Ints, point: Floats) -> Floats:
        arm = point - points[ends[member, 0]]
        x = np.sum(arm * along[member], axis=1)
        off = np.linalg.norm(arm - x[:, None] * along[member], axis=1)
        result: Floats = (off < TOUCHING) & (x > TOUCHING) & (x < geometry.length[member] - TOUCHING)
        return result

    member, node = np.repeat(np.concatenate([a, b]), 2), ends[np.concatenate([b, a])].ravel()
    lying = inside(member, points[node])
    found = sorted(set(zip(node[lying].tolist(), member[lying].tolist(), strict=True)))
    yield (
        "nodes lie on a member without being joined to it (split the member to join them)",
        [f"{nodes[n]} on {members[m]}" for n, m in found],
    )
    normal = np.cross(along[a], along[b])
    sin2 = np.sum(normal**2, axis=1)
    x = np.sum(np.cross(points[ends[b, 0]] - points[ends[a, 0]], along[b]) * normal, axis=1) / np.maximum(
        sin2, 1e-12
    )
    nearest = points[ends[a, 0]] + x[:, None] * along[a]
    cross = (sin2 > 1e-12) & inside(a, nearest) & inside(b, nearest)
    yield (
        "members cross without a node, so they are not joined",
        [f"{members[i]} and {members[j]}" for i, j in zip(a[cross], b[cross], strict=True)],
    )

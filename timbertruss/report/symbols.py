"""Supports and loads on a drawing."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from timbertruss.base.arrays import Floats
from timbertruss.model import Load, Model
from timbertruss.model.frame import DIRECTIONS
from timbertruss.model.loading import FORCE_KEYS, LINE_END_KEYS, LINE_KEYS
from timbertruss.report.notation import number
from timbertruss.report.sheet import BLUE, INK, ORANGE, Sheet, View, unit_vectors

_TRIANGLE = np.array([(0.0, 0.0), (-5.5, -9.0), (5.5, -9.0)])
_BLOCK = np.array([(-6.0, 0.0), (6.0, 0.0), (6.0, -7.0), (-6.0, -7.0)])
_TRACK = np.array([(-7.5, -11.5), (7.5, -11.5)])
_POINT_ARROW, _LINE_ARROW, _CLEAR = 26.0, 16.0, 4.0
"""In points: the longest arrows, and the gap between their tips and the centre line."""


def draw_supports(sheet: Sheet, view: View, model: Model, gap: float = 0.0) -> None:
    """A triangle, or a block if clamped; with a line beneath if it slides; hollow if on springs."""
    shown, bodies, fills, tracks = set(view.nodes.tolist()), [], [], []
    matters = np.array([True, not view.geometry.plane, True])
    size = sheet.point * (0.65 if view.oblique else 1.0)
    for support in model.supports:
        if (node := view.geometry.node_index[support.node]) not in shown:
            continue
        sprung = np.array(support._springs()) > 0
        held = np.isin(DIRECTIONS, support.fixed) | sprung
        way = view.matrix[:, 2 if held[2] or not held[:2].any() else int(np.argmax(held[:2]))]
        if np.linalg.norm(way) < 0.1:  # it holds only square to the paper
            continue
        up = unit_vectors(way)
        turn, place = size * np.array([(up[1], -up[0]), up]), view(view.geometry.points[node])
        place = place - gap * sheet.point * up
        clamped = held[4] or (held[3] and not view.geometry.plane)
        bodies.append(place + (_BLOCK if clamped else _TRIANGLE) @ turn)
        fills.append("white" if sprung.any() else "#5b6672")
        if not held[:3][matters].all():
            tracks.append(place + _TRACK @ turn)
    sheet.shapes(bodies, fills or "none", INK, zorder=1.5)
    sheet.lines(tracks, INK, 1.0)


@dataclass(frozen=True, eq=False)
class _Placed:
    """The sum of the loads in one place: `ends` (2, 3), and the global intensities there."""

    ends: Floats
    values: Floats
    note: str


def _vector(load: Load, keys: tuple[str, ...]) -> Floats:
    return np.array([getattr(load, key) or 0.0 for key in keys])


def _placed(view: View, loads: list[Load]) -> tuple[list[_Placed], list[_Placed]]:
    """Point loads, whose two rows of values are force and moment; and line loads."""
    geometry, nodes, members = view.geometry, set(view.nodes.tolist()), set(view.members.tolist())
    sums: dict[tuple[str, tuple[float, ...]], Floats] = defaultdict(lambda: np.zeros((2, 3)))
    for load in loads:
        values, kind = _vector(load, FORCE_KEYS).reshape(2, 3), "point"
        if load.member is None:
            if (node := geometry.node_index[str(load.node)]) not in nodes:
                continue
            ends = geometry.points[[node, node]]
        else:
            if (member := geometry.member_index[load.member]) not in members:
                continue
            reach = [load.at_m or 0.0] * 2
            if load.at_m is None:
                reach = [load.from_m or 0.0, load.to_m or geometry.length[member] / 1e3]
                start, given = _vector(load, LINE_KEYS), [getattr(load, k) is not None for k in LINE_END_KEYS]
                values = np.array([start, np.where(given, _vector(load, LINE_END_KEYS), start)])
                kind = " proj." if load.axes == "projected" else ""
            ends = geometry.points[geometry.ends[member, 0]] + 1e3 * np.outer(reach, geometry.axes[member, 0])
            values = values @ geometry.axes[member] if load.axes == "local" else values
        sums[kind, tuple(ends.ravel())] += values
    placed = [_Placed(np.reshape(ends, (2, 3)), v, kind) for (kind, ends), v in sums.items() if v.any()]
    return [p for p in placed if p.note == "point"], [p for p in placed if p.note != "point"]


def draw_loads(sheet: Sheet, view: View, loads: list[Load]) -> None:
    """Arrows in proportion to the loads, each labelled with its resultant."""
    points, lines = _placed(view, loads)
    if points:
        _draw_point_loads(sheet, view, points)
    if lines:
        _draw_line_loads(sheet, view, lines)


def _draw_point_loads(sheet: Sheet, view: View, loads: list[_Placed]) -> None:
    places = view(np.array([load.ends[0] for load in loads]))
    forces, moments = np.array([load.values for load in loads]).transpose(1, 0, 2)
    sizes, ways = np.linalg.norm(forces, axis=1), unit_vectors(view(forces))
    lifts = ways[:, 1:] > 0.5  # such an arrow pulls, so that it stands above a roof like the others
    outward = np.where(lifts, ways, -ways)
    near = places + _CLEAR * sheet.point * outward
    far = near + sheet.point * np.maximum(_POINT_ARROW * sizes / (sizes.max() or 1.0), 9.0)[:, None] * outward
    sheet.arrows(np.where(lifts, near, far), np.where(lifts, far, near), ORANGE, head=6.0)
    turning = places[moments.any(axis=1)]
    sheet.ax.plot(*turning.T, "o", color=ORANGE, fillstyle="none", markersize=11, clip_on=False)
    for i in np.argsort(-sizes, kind="stable"):
        words = [f"{number(sizes[i])} kN"] if sizes[i] else []
        words += [f"M{axis} {number(m)} kNm" for axis, m in zip("xyz", moments[i], strict=True) if m]
        for text in words:
            towards, gap = (outward[i], 2.0) if ways[i].any() else (np.array([0.0, 1.0]), 8.0)
            sheet.label(text, sheet.around(text, far[i], towards, gap), colour=ORANGE)


def _draw_line_loads(sheet: Sheet, view: View, loads: list[_Placed]) -> None:
    largest = max(np.linalg.norm(load.values, axis=1).max() for load in loads)
    every_tail, every_tip, bands = [], [], []
    for load in loads:
        line, arrows = view(load.ends), view(load.values) * (_LINE_ARROW * sheet.point / largest)
        line = line - _CLEAR * sheet.point * unit_vectors(arrows.sum(axis=0))
        count = 2 + int(np.linalg.norm(line[1] - line[0]) / (14 * sheet.point))
        tips, back = np.linspace(line[0], line[1], count), line - arrows
        every_tip.append(tips)
        every_tail.append(np.linspace(back[0], back[1], count))
        bands.append(np.concatenate([line, back[::-1]]))
        sizes = dict.fromkeys(number(size) for size in np.linalg.norm(load.values, axis=1))
        clear = back - 6 * sheet.point * unit_vectors(arrows.sum(axis=0))
        sheet.label_line(f"{' to '.join(sizes)} kN/m{load.note}", clear, colour=BLUE)
    sheet.shapes(bands, BLUE + "1a")
    sheet.lines([band[2:] for band in bands], BLUE, 0.6)
    sheet.arrows(np.concatenate(every_tail), np.concatenate(every_tip), BLUE, head=3.5)

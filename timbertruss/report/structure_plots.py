"""The structure with its loads, and coloured by utilisation."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from timbertruss.base.arrays import Floats
from timbertruss.base.errors import InputError, did_you_mean
from timbertruss.design.checking import CheckResult
from timbertruss.model import Model
from timbertruss.model.geometry import geometry_of
from timbertruss.report.calculation import Calculation
from timbertruss.report.notation import ratio
from timbertruss.report.sheet import (
    CROWD,
    FONT_SIZE,
    GREY,
    INK,
    MOST_LABELS,
    RED,
    Sheet,
    View,
    axes_or_new,
    unit_vectors,
)
from timbertruss.report.symbols import draw_loads, draw_supports
from timbertruss.report.verdict import verdict_of

CLASSES = ((0.25, "#b5d3ea"), (0.5, "#5b9bd0"), (0.75, "#1c4f8c"), (1.0, "#f0a81e"), (np.inf, RED))
"""The highest utilisation of each colour."""
LOAD_MARGINS = (40, 40, 28, 44)
UTILISATION_MARGINS = (28, 28, 46, 20)


def plot_structure(
    model: Model, ax: Axes | None = None, *, case: str | None = None, members: Sequence[str] | None = None
) -> Axes:
    """Members and supports: with their names, or with the loads of one load case."""
    model = Calculation.of(model).model
    return draw_structure(axes_or_new(ax), model, View.of(geometry_of(model), members), case)


def plot_utilisation(model: Model, ax: Axes | None = None, *, members: Sequence[str] | None = None) -> Axes:
    """Check the model, and colour each member and each joint by its largest utilisation."""
    found = Calculation.of(model)
    view = View.of(found.structure.geometry, members)
    return draw_utilisation(axes_or_new(ax), found.model, view, found.checked)


def _widths(sheet: Sheet, view: View, least: float) -> Floats:
    """In points: the members' depths to scale, within what can be read."""
    depth = np.nan_to_num(view.geometry.depth[view.members]) / sheet.point
    least = least if len(depth) <= CROWD else least / 2
    widths: Floats = np.clip(depth, least, 2 * least if view.oblique else 9.0)
    return widths


def _sides(view: View) -> Floats:
    """-1 for a member along the bottom, whose label has more room below it; otherwise 1."""
    heights = view.lines[:, :, 1]
    return np.where(heights.max(axis=1) < heights.min() + 1, -1, 1)


def _label_nodes(
    sheet: Sheet, view: View, model: Model, texts: Mapping[int, str], colours: Mapping[int, str]
) -> None:
    """On the side that no member leaves, and clear of a support."""
    geometry, away = view.geometry, np.zeros((len(view.geometry.points), 2))
    ways = unit_vectors(view(geometry.axes[view.members, 0]))
    supported = {geometry.node_index[support.node] for support in model.supports}
    np.add.at(away, geometry.ends[view.members], np.stack([-ways, ways], axis=1))
    for node, text in list(texts.items())[: 2 * MOST_LABELS]:
        towards = away[node] if np.linalg.norm(away[node]) > 0.1 else np.array([0.0, 1.0])
        if node in supported and towards[1] < 0:
            towards = np.array([1.0 if towards[0] > 0 else -1.0, 0.0])
        places = sheet.around(text, view(geometry.points[node]), towards, gap=7.0)
        sheet.label(text, places, colour=colours.get(node, INK), fontweight="bold")


def draw_structure(ax: Axes, model: Model, view: View, case: str | None) -> Axes:
    kinds = {c.name: c.kind for c in model.load_cases}
    if case is not None and case not in kinds:
        raise InputError(f'there is no load case "{case}"{did_you_mean(case, kinds)}')
    sheet = Sheet(ax, view.lines) if case is None else Sheet(ax, view.lines, LOAD_MARGINS)
    sheet.lines(view.lines, INK if case is None else GREY, 1.1 if len(view.members) <= CROWD else 0.4)
    draw_supports(sheet, view, model)
    sheet.compass(view)
    if case is not None:
        draw_loads(sheet, view, [load for load in model.loads if load.case == case])
        weight = ", with the members' weight, not drawn" if kinds[case] == "self-weight" else ""
        sheet.title(f"Load case {case} ({kinds[case]}{weight})")
        return ax
    hinged = [
        (line[end], line[1 - end])
        for index, line in zip(view.members, view.lines, strict=True)
        for end, name in enumerate(("start", "end"))
        if name in model.members[index].hinges
    ]
    if hinged:
        near, far = np.array(hinged).transpose(1, 0, 2)
        places = near + 5 * sheet.point * unit_vectors(far - near)
        ax.plot(*places.T, "o", color=INK, markerfacecolor="white", markersize=3.5, markeredgewidth=0.7)
    roomy = np.median(np.linalg.norm(view.lines[:, 1] - view.lines[:, 0], axis=1)) > 18 * sheet.point
    if roomy and len(view.members) <= MOST_LABELS / (3 if view.oblique else 1.5):
        _label_nodes(sheet, view, model, {node: model.nodes[node].name for node in view.nodes.tolist()}, {})
        for index, line, side in zip(view.members, view.lines, _sides(view), strict=True):
            sheet.label_line(model.members[index].name, line, 5.5 * side, colour="#46525f")
    sheet.title("Nodes, members and supports")
    return ax


def colour_of(utilisation: float | None) -> str:
    return GREY if utilisation is None else next(colour for most, colour in CLASSES if utilisation <= most)


def draw_utilisation(ax: Axes, model: Model, view: View, checked: CheckResult) -> Axes:
    sheet, geometry = Sheet(ax, view.lines, UTILISATION_MARGINS), view.geometry
    worst = {name: check.utilisation for name, check in checked.by_member().items()}
    values = np.array([worst.get(model.members[index].name, np.nan) for index in view.members])
    lines, widths, unchecked = view.lines, _widths(sheet, view, 1.6), np.isnan(values)
    rising = np.argsort(values)[: np.count_nonzero(~unchecked)]
    sheet.lines(lines[unchecked], GREY, 1.2, linestyles=(0, (3, 2)))
    sheet.lines(lines[rising], [colour_of(value) for value in values[rising]], widths[rising])
    draw_supports(sheet, view, model, gap=widths.max() / 2)

    joints, shown = dict[int, float](), set(view.nodes.tolist())
    for check in checked.checks:
        if check.kind in ("connection", "support") and geometry.node_index.get(check.node or "") in shown:
            joints.setdefault(geometry.node_index[check.node or ""], check.utilisation)
    if joints:
        places = view(geometry.points[list(joints)[::-1]])
        colours, size = [colour_of(value) for value in joints.values()][::-1], widths.max() + 3
        ax.scatter(
            places[:, 0], places[:, 1], s=size**2, c=colours, edgecolors="white", linewidths=0.9, zorder=4
        )

    # A crowded drawing is labelled only where it matters most.
    most = 12 if view.oblique and len(lines) > 30 else MOST_LABELS // 2
    texts = {node: ratio(value) for node, value in list(joints.items())[:most]}
    _label_nodes(sheet, view, model, texts, {node: RED for node, value in joints.items() if value > 1})
    sides = _sides(view)
    for i in rising[::-1][:most]:
        sheet.label_line(
            ratio(values[i]), lines[i], sides[i] * (widths[i] / 2 + 5), colour=RED if values[i] > 1 else INK
        )
    sheet.compass(view)
    _legend(ax, bool(unchecked.any()), bool(joints))
    sheet.title(f"Utilisation. {verdict_of(model, checked).headline}")
    return ax


def _legend(ax: Axes, unchecked: bool, joints: bool) -> None:
    keys = [
        Line2D([], [], color=colour, linewidth=5, label=f"≤ {most:g}" if most <= 1 else "> 1, fails")
        for most, colour in CLASSES
    ]
    if joints:
        keys.append(Line2D([], [], color=GREY, linestyle="none", marker="o", label="joint (bold figures)"))
    if unchecked:
        keys.append(Line2D([], [], color=GREY, linestyle=(0, (3, 2)), label="not checked"))
    style = {"frameon": False, "handlelength": 1.4, "columnspacing": 1.3, "borderaxespad": 0.0}
    ax.legend(handles=keys, loc="lower center", ncols=len(keys), fontsize=FONT_SIZE, **style)

"""The structure with its loads, and coloured by utilisation."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from timbertruss.base.arrays import Floats
from timbertruss.base.errors import InputError, did_you_mean
from timbertruss.base.extensions import Extensions
from timbertruss.design.checking import CheckResult
from timbertruss.design.checking.results import Check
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
    NAME_COLOUR,
    PURPLE,
    RED,
    Sheet,
    View,
    axes_or_new,
    lengths,
    unit_vectors,
)
from timbertruss.report.svg import Margins
from timbertruss.report.symbols import draw_elements, draw_loads, draw_supports, elements_in, label_element
from timbertruss.report.verdict import unverified_members, verdict_of

CLASSES = ((0.25, "#b5d3ea"), (0.5, "#5b9bd0"), (0.75, "#1c4f8c"), (1.0, "#f0a81e"), (np.inf, RED))
"""The highest utilisation of each colour."""
_DASHED = (0, (3, 2))
LOAD_MARGINS = Margins(left=40, right=40, below=28, above=44)
UTILISATION_MARGINS = Margins(left=28, right=28, below=46, above=20)


def plot_structure(
    model: Model,
    ax: Axes | None = None,
    *,
    case: str | None = None,
    members: Sequence[str] | None = None,
    extensions: Extensions | None = None,
) -> Axes:
    """Draw the members, elements and supports, with their names or with the loads of one load case.

    Args:
        model: The structure. A `[truss]` is sized first.
        ax: The axes to draw on; by default those of a new pyplot figure.
        case: The name of a load case, whose loads are drawn in place of the names.
        members: The names of the members to draw; by default all.
        extensions: Your own laws, elements, checks, failure modes and codes.

    Returns:
        The axes, whose coordinates are in mm.

    Examples:
        >>> import timbertruss as tt
        >>> from timbertruss.report import plot_structure
        >>> shape = dict(shape="triangular", web="falling-posts", segments=4, span_m=10, height_m=2)
        >>> truss = tt.Truss(**shape, spacing_m=4, width_mm=200, snow_ground_kN_m2=1)
        >>> model = tt.Model(truss=truss)
        >>> ax = plot_structure(model, case="snow")
        >>> ax.get_title("left")
        'Load case snow (snow)'
    """
    model = Calculation.of(model, extensions).model
    return draw_structure(axes_or_new(ax), model, View.of(geometry_of(model), members), case)


def plot_utilisation(
    model: Model,
    ax: Axes | None = None,
    *,
    members: Sequence[str] | None = None,
    extensions: Extensions | None = None,
) -> Axes:
    """Check the model, and colour each member and each joint by its largest utilisation.

    Args:
        model: The structure. A `[truss]` is sized first.
        ax: The axes to draw on; by default those of a new pyplot figure.
        members: The names of the members to draw; by default all.
        extensions: Your own laws, elements, checks, failure modes and codes.

    Returns:
        The axes, whose coordinates are in mm and whose title gives the verdict.

    Examples:
        >>> import timbertruss as tt
        >>> from timbertruss.report import plot_utilisation
        >>> shape = dict(shape="triangular", web="falling-posts", segments=4, span_m=10, height_m=2)
        >>> truss = tt.Truss(**shape, spacing_m=4, width_mm=200, snow_ground_kN_m2=1)
        >>> model = tt.Model(truss=truss)
        >>> ax = plot_utilisation(model)
        >>> ax.figure.savefig("utilisation.png")
    """
    found = Calculation.of(model, extensions)
    view = View.of(found.structure.geometry, members)
    return draw_utilisation(axes_or_new(ax), found, view, f"Utilisation. {verdict_of(found).headline}")


def _widths(sheet: Sheet, view: View, least: float) -> Floats:
    """In points: the members' depths to scale, within what can be read."""
    depth = np.nan_to_num(view.geometry.outer_depth[view.members]) / sheet.point
    if len(depth) > CROWD:
        least /= 2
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
    geometry = view.geometry
    away = np.zeros((len(geometry.points), 2))
    ways = unit_vectors(view(geometry.axes[view.members, 0]))
    supported = {geometry.node_index[support.node] for support in model.supports}
    np.add.at(away, geometry.ends[view.members], np.stack([-ways, ways], axis=1))
    for node, text in list(texts.items())[: 2 * MOST_LABELS]:
        towards = away[node] if np.linalg.norm(away[node]) > 0.1 else np.array([0.0, 1.0])
        if node in supported and towards[1] < 0:
            towards = np.array([1.0 if towards[0] > 0 else -1.0, 0.0])
        places = sheet.around(text, view(geometry.points[node]), towards, gap=7.0)
        sheet.label(text, places, colour=colours.get(node, INK), fontweight="bold")


def draw_structure(ax: Axes, model: Model, view: View, case: str | None, titled: bool = True) -> Axes:
    kinds = {load_case.name: load_case.kind for load_case in model.load_cases}
    if case is not None and case not in kinds:
        raise InputError(f'there is no load case "{case}"{did_you_mean(case, kinds)}')
    sheet = Sheet(ax, view.lines) if case is None else Sheet(ax, view.lines, LOAD_MARGINS)
    sheet.lines(view.lines, INK if case is None else GREY, 1.1 if len(view.members) <= CROWD else 0.4)
    draw_elements(sheet, elements_in(view, model).values(), PURPLE if case is None else GREY)
    draw_supports(sheet, view, model)
    sheet.compass(view)
    if case is None:
        _draw_hinges(sheet, view, model)
        _draw_names(sheet, view, model)
        sheet.title("Nodes, members and supports")
    else:
        draw_loads(sheet, view, [load for load in model.loads if load.case == case])
        weight = ", with the members' weight, not drawn" if kinds[case] == "self-weight" else ""
        if titled:
            sheet.title(f"Load case {case} ({kinds[case]}{weight})")
    return ax


def _draw_hinges(sheet: Sheet, view: View, model: Model) -> None:
    hinged = [
        (line[end], line[1 - end])
        for index, line in zip(view.members, view.lines, strict=True)
        for end, name in enumerate(("start", "end"))
        if name in model.members[index]._hinges
    ]
    if hinged:
        near, far = np.array(hinged).transpose(1, 0, 2)
        x, y = (near + 5 * sheet.point * unit_vectors(far - near)).T
        sheet.ax.plot(x, y, "o", color=INK, markerfacecolor="white", markersize=3.5, markeredgewidth=0.7)


def _draw_names(sheet: Sheet, view: View, model: Model) -> None:
    """Unless the members are too short or too many for their names to be read."""
    roomy = np.median(lengths(view.lines[:, 1] - view.lines[:, 0])) > 18 * sheet.point
    if roomy and len(view.members) <= MOST_LABELS / (3 if view.oblique else 1.5):
        _label_nodes(sheet, view, model, {node: model.nodes[node].name for node in view.nodes.tolist()}, {})
        for name, nodes in elements_in(view, model).items():
            label_element(sheet, name, nodes, PURPLE)
        for index, line, side in zip(view.members, view.lines, _sides(view), strict=True):
            sheet.label_line(model.members[index].name, line, 5.5 * side, colour=NAME_COLOUR)


def colour_of(utilisation: float) -> str:
    return next(colour for most, colour in CLASSES if utilisation <= most)


def joint_checks(checked: CheckResult) -> dict[str, list[Check]]:
    """Those of the connections and the bearing, by node. The most utilised node and check come first."""
    by_node: dict[str, list[Check]] = {}
    for check in checked.checks:
        if check.kind in ("connection", "support") and check.node:
            by_node.setdefault(check.node, []).append(check)
    return by_node


def _joint_utilisations(view: View, checked: CheckResult) -> dict[int, float]:
    """The largest of the connections and the bearing at each node in the view; the most utilised first."""
    shown = set(view.nodes.tolist())
    joints: dict[int, float] = {}
    for name, checks in joint_checks(checked).items():
        if (node := view.geometry.node_index.get(name, -1)) in shown:
            joints[node] = checks[0].utilisation
    return joints


def member_utilisations(found: Calculation) -> dict[str, float]:
    """A member whose strength is not known has none, unless it fails some other check."""
    unverified = set(unverified_members(found))
    return {
        name: check.utilisation
        for name, check in found.checked.by_member().items()
        if name not in unverified or check.utilisation > 1
    }


def _draw_judged_elements(sheet: Sheet, view: View, found: Calculation) -> bool:
    """Colour the elements by the checks that name them. Returns whether any has no check."""
    worst = {check.item: check.utilisation for check in reversed(found.checked.checks)}
    elements = elements_in(view, found.model)
    unchecked = [nodes for name, nodes in elements.items() if name not in worst]
    draw_elements(sheet, unchecked, GREY, linestyles=_DASHED)
    for name, nodes in elements.items():
        if name in worst:
            draw_elements(sheet, [nodes], colour_of(worst[name]))
            label_element(sheet, ratio(worst[name]), nodes, RED if worst[name] > 1 else INK)
    return bool(unchecked)


def draw_utilisation(ax: Axes, found: Calculation, view: View, title: str) -> Axes:
    model = found.model
    lines = view.lines
    sheet = Sheet(ax, lines, UTILISATION_MARGINS)
    widths = _widths(sheet, view, 1.6)
    worst = member_utilisations(found)
    values = np.array([worst.get(model.members[index].name, np.nan) for index in view.members])
    unchecked = np.isnan(values)
    rising = np.argsort(values)[: np.count_nonzero(~unchecked)]
    sheet.lines(lines[unchecked], GREY, 1.2, linestyles=_DASHED)
    sheet.lines(lines[rising], [colour_of(value) for value in values[rising]], widths[rising])
    draw_supports(sheet, view, model, gap=widths.max() / 2)
    unchecked_elements = _draw_judged_elements(sheet, view, found)

    joints = _joint_utilisations(view, found.checked)
    if joints:
        nodes = list(reversed(joints))  # the most utilised is drawn last, on top
        x, y = view(view.geometry.points[nodes]).T
        colours = [colour_of(joints[node]) for node in nodes]
        diameter = widths.max() + 3
        ax.scatter(x, y, s=diameter**2, c=colours, edgecolors="white", linewidths=0.9, zorder=4)

    # A crowded drawing is labelled only where it matters most.
    most = 12 if view.oblique and len(lines) > 30 else MOST_LABELS // 2
    texts = {node: ratio(value) for node, value in list(joints.items())[:most]}
    _label_nodes(sheet, view, model, texts, {node: RED for node, value in joints.items() if value > 1})
    sides = _sides(view)
    for i in rising[::-1][:most]:
        aside = sides[i] * (widths[i] / 2 + 5)
        sheet.label_line(ratio(values[i]), lines[i], aside, colour=RED if values[i] > 1 else INK)
    sheet.compass(view)
    _legend(ax, unchecked=bool(unchecked.any()) or unchecked_elements, joints=bool(joints))
    sheet.title(title)
    return ax


def _legend(ax: Axes, *, unchecked: bool, joints: bool) -> None:
    keys = [
        Line2D([], [], color=colour, linewidth=5, label=f"≤ {most:g}" if most <= 1 else "> 1, fails")
        for most, colour in CLASSES
    ]
    if joints:
        keys.append(Line2D([], [], color=GREY, linestyle="none", marker="o", label="joint (bold figures)"))
    if unchecked:
        keys.append(Line2D([], [], color=GREY, linestyle=_DASHED, label="not checked"))
    style = {"frameon": False, "handlelength": 1.4, "columnspacing": 1.3, "borderaxespad": 0.0}
    ax.legend(handles=keys, loc="lower center", ncols=len(keys), fontsize=FONT_SIZE, **style)

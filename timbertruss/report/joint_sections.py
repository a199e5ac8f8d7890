"""The joints: each different one drawn to scale, with the forces on its dowel groups."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from timbertruss.base.arrays import Floats
from timbertruss.base.errors import listed
from timbertruss.connections.outline import JointOutline
from timbertruss.connections.planar import as_rows
from timbertruss.design.checking.results import Check
from timbertruss.report.blocks import (
    Block,
    Drawing,
    Listing,
    Panel,
    Row,
    Text,
    counted,
    figure,
    heading,
    used,
)
from timbertruss.report.calculation import Calculation
from timbertruss.report.force_plots import titled
from timbertruss.report.input_sections import labels_of, section_of
from timbertruss.report.joint_plot import JOINT_MARGINS, dowel_forces, draw_joint, extent_of, shoe_at
from timbertruss.report.notation import number
from timbertruss.report.sheet import lengths
from timbertruss.report.svg import PAGE_WIDTH, Margins, svg_of

MOST_JOINTS = 16
_SCALES = (5, 10, 15, 20, 25, 50)
_HIGHEST = 235.0
"""In points, so that two joints share a page."""
_POINTS_PER_MM = 72 / 25.4


@dataclass(frozen=True, eq=False)
class JointKind:
    """Joints that are the same or mirror images. `outline` and `checks` belong to the most utilised one."""

    name: str
    nodes: tuple[str, ...]
    outline: JointOutline
    checks: tuple[Check, ...]


class _Joint(NamedTuple):
    outline: JointOutline
    checks: tuple[Check, ...]
    """The most utilised first."""


def _whole_mm(points: Floats, side: int) -> list[list[int]]:
    """Sorted, and mirrored if `side` is -1. The small shift keeps rounding off the ties at 0.5."""
    return sorted(np.round(points * [side, 1] + 0.013).astype(int).tolist())


def _shape(found: Calculation, outline: JointOutline) -> str:
    """Equal for two joints whose holes and timbers agree to the millimetre, as they are or mirrored."""
    geometry = found.structure.geometry

    def seen(side: int) -> str:
        holes = sorted(_whole_mm(group, side) for group in outline.holes)
        timbers = sorted(
            (geometry.materials[index].name, geometry.width[index], _whole_mm(corners, side))
            for index, corners in outline.timbers
        )
        pins = sorted((pin.size, _whole_mm(as_rows([pin.centre]), side)) for pin in outline.pins)
        return repr([holes, timbers, pins])

    return min(seen(1), seen(-1))


def _joints(found: Calculation) -> list[_Joint]:
    """The most utilised first, and last those that have no check."""
    layout = found.structure.layout
    by_group: dict[str, list[Check]] = {}
    for check in found.checked.checks:
        if check.kind == "connection":
            by_group.setdefault(check.item, []).append(check)
    joints = []
    for outline in found.structure.joinery.joints:
        names = [layout.groups[group].name for group in outline.groups] + [pin.name for pin in outline.pins]
        checks = [check for name in names for check in by_group.get(name, ())]
        checks.sort(key=lambda check: -check.utilisation)
        joints.append(_Joint(outline, tuple(checks)))
    return sorted(joints, key=lambda joint: -round(joint.checks[0].utilisation, 6) if joint.checks else 1)


def joint_kinds(found: Calculation) -> list[JointKind]:
    """The most utilised first."""
    alike: dict[str, list[_Joint]] = {}
    for joint in _joints(found):
        alike.setdefault(_shape(found, joint.outline), []).append(joint)
    kinds = []
    for index, same in enumerate(alike.values(), 1):
        nodes = tuple(found.model.nodes[joint.outline.node].name for joint in same)
        kinds.append(JointKind(f"J{index}", nodes, same[0].outline, same[0].checks))
    return kinds


def joint_blocks(found: Calculation, kinds: list[JointKind]) -> Iterator[Block]:
    if not kinds:
        yield Text("The model has no dowelled joints, so none is drawn or checked.")
        return
    yield Text(
        "Joints that are the same or mirror images are drawn once, by the most utilised of them, in the "
        "combination that governs it. Arrows and forces are what the timber puts on the dowels, over all "
        "shear planes; x runs along the member. A utilisation is the largest of any combination. The scales "
        "hold when printed at 100 %. Timbers and plates have the outlines that the shop files give them."
    )
    for kind in kinds[:MOST_JOINTS]:
        yield _panel(found, kind)
    if rest := kinds[MOST_JOINTS:]:
        nodes = listed(dict.fromkeys(node for kind in rest for node in kind.nodes), 30)
        yield Text(f"Left out: the drawings of {len(rest)} less utilised kinds of joint, at {nodes}.")


def governing_combination(found: Calculation, checks: Sequence[Check]) -> str | None:
    """Among the ULS combinations that have a solution; the first of them for a joint without checks."""
    solved = found.solved("ULS")
    governing = [check.combination for check in checks if check.combination in solved]
    return next(iter(governing or solved), None)


def _scale_and_size(extent: Floats) -> tuple[int, tuple[float, float]]:
    """The largest usual scale at which a joint fits, and its drawing's width and height in points."""
    full_size = np.ptp(extent, axis=0) * _POINTS_PER_MM
    margins = np.array([JOINT_MARGINS.left + JOINT_MARGINS.right, JOINT_MARGINS.below + JOINT_MARGINS.above])
    least = float(np.max(full_size / (np.array([PAGE_WIDTH, _HIGHEST]) - margins)))
    scale = next((scale for scale in _SCALES if scale >= least), 50 * math.ceil(least / 50))
    width, height = full_size / scale + margins
    return scale, (width, height)


def plates_and_dowels(found: Calculation) -> str:
    fastening = found.structure.layout.fastening
    plates = f"{fastening.plates} × {number(fastening.thickness)} mm {fastening.plate.name}"
    return f"{plates}, dowels Ø {number(fastening.d)} mm"


def _panel(found: Calculation, kind: JointKind) -> Panel:
    shoe = shoe_at(found.checked.shoes, kind.outline)
    scale, size = _scale_and_size(extent_of(kind.outline, shoe))
    caption = f"{kind.nodes[0]}, scale 1:{scale}. {plates_and_dowels(found)}."
    forces = None
    figures: list[list[float | None]] = [[None] * 4 for _ in kind.outline.groups]
    if name := governing_combination(found, kind.checks):
        ended = found.checked.combinations[name]
        caption += f" Forces in {labels_of(found)[name]}, {titled(name, ended.state, ended.load_factor)}."
        forces = dowel_forces(found.response, kind.outline, found.column[name])
        totals = found.response.group_forces[:, :, found.column[name]].T / [1e3, 1e3, 1e6]
        figures = [
            [*totals[group], lengths(on_dowels).max()]
            for group, on_dowels in zip(kind.outline.groups, forces, strict=True)
        ]
    draw = partial(
        draw_joint, structure=found.structure, outline=kind.outline, forces=forces, title="", shoe=shoe
    )
    drawn = Drawing(svg_of(draw, kind.name, size, Margins()), caption)
    noun = "joints" if len(kind.nodes) > 1 else "joint"
    title = f"{kind.name}: {noun} at {counted(kind.nodes, 12)}"
    pins = [_pins(found, kind)] if kind.outline.pins else []
    return Panel(title, [drawn, _groups(found, kind, figures), *pins])


def _pins(found: Calculation, kind: JointKind) -> Listing:
    rows: list[Row] = []
    for pin in kind.outline.pins:
        rod = found.model.members[pin.member]
        worst = next((check for check in kind.checks if check.item == pin.name), None)
        sizes = (pin.size.d, pin.size.hole, pin.offset, 2 * pin.size.half_width)
        rows.append(
            (
                rod.name,
                section_of(rod),
                *(figure(size, 0) for size in sizes),
                worst.check if worst else "",
                used(worst.utilisation if worst else None),
            )
        )
    headings = map(heading, ("pin_mm", "hole_mm", "offset_mm", "ear width_mm"))
    return Listing("", ("rod", heading("section_mm"), *headings, "governing check", "utilisation"), rows)


def _groups(found: Calculation, kind: JointKind, figures: list[list[float | None]]) -> Listing:
    """`figures` are each group's F_x, F_z, M_y and largest force on a dowel."""
    rows: list[Row] = []
    for index, forces in zip(kind.outline.groups, figures, strict=True):
        group = found.structure.layout.groups[index]
        member = found.model.members[group.site.member]
        placed_freely = group.site.given and group.site.given.dowels_mm
        worst = next((check for check in kind.checks if check.item == group.name), None)
        rows.append(
            (
                member.name,
                section_of(member),
                f"{len(group.dowels)} placed" if placed_freely else f"{group.rows} × {group.columns}",
                figure(group.offset, 0),
                *(figure(force, 2) for force in forces),
                worst.check if worst else "",
                used(worst.utilisation if worst else None),
            )
        )
    columns = (
        "member",
        heading("b × h_mm"),
        "rows × columns",
        *map(heading, ("offset_mm", "F_x_kN", "F_z_kN", "M_y_kNm", "F_dowel_kN")),
        "governing check",
        "utilisation",
    )
    return Listing("", columns, rows)

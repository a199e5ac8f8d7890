"""The joints: each different one drawn to scale, with the forces on its dowel groups."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from timbertruss.base.arrays import Floats
from timbertruss.base.errors import listed
from timbertruss.connections.outline import JointOutline, joint_outlines
from timbertruss.design.checking.results import Check
from timbertruss.report.blocks import Block, Drawing, Listing, Panel, Row, Text, figure, heading, used
from timbertruss.report.calculation import Calculation
from timbertruss.report.force_plots import titled
from timbertruss.report.input_sections import counted, labels_of, section_of
from timbertruss.report.joint_plot import JOINT_MARGINS, dowel_forces, draw_joint, extent_of
from timbertruss.report.notation import number
from timbertruss.report.svg import PAGE_WIDTH, svg_of

MOST_JOINTS = 16
_SCALES = (5, 10, 15, 20, 25, 50)
_HIGHEST = 235.0
"""In points, so that two joints share a page."""
_MM = 72 / 25.4


@dataclass(frozen=True, eq=False)
class JointKind:
    """Joints that are the same or mirror images. `outline` and `checks` belong to the most utilised one."""

    name: str
    nodes: tuple[str, ...]
    outline: JointOutline
    checks: tuple[Check, ...]


def _shape(found: Calculation, outline: JointOutline) -> object:
    """Equal for two joints whose holes and timbers agree to the millimetre, as they are or mirrored."""
    geometry = found.structure.geometry

    def seen(side: int) -> list[object]:
        def points(xy: Floats) -> list[list[int]]:
            return sorted(np.round(xy * [side, 1] + 0.013).astype(int).tolist())  # off the ties at 0.5

        timbers = [(geometry.materials[i].name, geometry.width[i], points(xy)) for i, xy in outline.timbers]
        return [sorted(map(points, outline.holes)), sorted(timbers)]

    return min(repr(seen(1)), repr(seen(-1)))


def joint_kinds(found: Calculation) -> list[JointKind]:
    """The most utilised first."""
    structure, by_group = found.structure, dict[str, list[Check]]()
    for check in found.checked.checks:
        if check.kind == "connection":
            by_group.setdefault(check.item, []).append(check)
    joints = []
    for outline in joint_outlines(structure.geometry, structure.layout):
        checks = [
            c for group in outline.groups for c in by_group.get(structure.layout.groups[group].name, ())
        ]
        joints.append((outline, tuple(sorted(checks, key=lambda check: -check.utilisation))))
    joints.sort(key=lambda joint: -round(joint[1][0].utilisation, 6) if joint[1] else 1)
    alike: dict[object, list[tuple[JointOutline, tuple[Check, ...]]]] = {}
    for joint in joints:
        alike.setdefault(_shape(found, joint[0]), []).append(joint)
    return [
        JointKind(f"J{index}", tuple(found.model.nodes[outline.node].name for outline, _ in same), *same[0])
        for index, same in enumerate(alike.values(), 1)
    ]


def joint_blocks(found: Calculation, kinds: list[JointKind]) -> Iterator[Block]:
    if not kinds:
        yield Text("The model has no dowelled joints, so none is drawn or checked.")
        return
    yield Text(
        "Joints that are the same or mirror images are drawn once, by the most utilised of them, in the "
        "combination that governs it. Arrows and forces are what the timber puts on the dowels, over all "
        "shear planes; x runs along the member. A utilisation is the largest of any combination. The scales "
        "hold when printed at 100 %. A plate's outline only encloses its holes: it is no workshop drawing."
    )
    for kind in kinds[:MOST_JOINTS]:
        yield _joint(found, kind)
    if rest := kinds[MOST_JOINTS:]:
        nodes = listed(dict.fromkeys(node for kind in rest for node in kind.nodes), 30)
        yield Text(f"Left out: the drawings of {len(rest)} less utilised kinds of joint, at {nodes}.")


def _joint(found: Calculation, kind: JointKind) -> Panel:
    structure, outline, solved = found.structure, kind.outline, found.solved("ULS") if found.loadings else []
    name = next(
        (c.combination for c in kind.checks if c.combination in solved), solved[0] if solved else None
    )
    forces = None if name is None else dowel_forces(found.response, outline, found.column[name])
    size, margins = np.ptp(extent_of(outline), axis=0) * _MM, np.reshape(JOINT_MARGINS, (2, 2)).sum(axis=1)
    least = float(np.max(size / (np.array([PAGE_WIDTH, _HIGHEST]) - margins)))
    scale = next((scale for scale in _SCALES if scale >= least), 50 * math.ceil(least / 50))
    draw = partial(draw_joint, structure=structure, outline=outline, forces=forces, title="")
    svg = svg_of(draw, kind.name, tuple(size / scale + margins), (0, 0, 0, 0))

    rows: list[Row] = []
    for place, index in enumerate(outline.groups):
        group, values = structure.layout.groups[index], [None] * 4
        member = found.model.members[group.site.member]
        if name is not None and forces is not None:
            totals = found.response.group_forces[:, index, found.column[name]] / [1e3, 1e3, 1e6]
            values = [*totals, np.linalg.norm(forces[place], axis=1).max()]
        worst = next((check for check in kind.checks if check.item == group.name), None)
        free = group.site.given and group.site.given.dowels_mm
        dowels = f"{len(group.dowels)} placed" if free else f"{group.rows} × {group.columns}"
        verdict = (worst.check, used(worst.utilisation)) if worst else ("", used(None))
        numbers = (figure(value, 2) for value in values)
        rows.append((member.name, section_of(member), dowels, figure(group.offset, 0), *numbers, *verdict))
    keys = ("offset_mm", "F_x_kN", "F_z_kN", "M_y_kNm", "F_dowel_kN")
    columns = (
        "member",
        heading("b × h_mm"),
        "rows × columns",
        *map(heading, keys),
        "governing check",
        "utilisation",
    )

    f = structure.layout.fastening
    caption = (
        f"{kind.nodes[0]}, scale 1:{scale}. {f.plates} × {number(f.thickness)} mm {f.plate.name}, "
        f"dowels Ø {number(f.d)} mm."
    )
    if name is not None:
        ended = found.checked.combinations[name]
        caption += f" Forces in {labels_of(found)[name]}, {titled(name, ended.state, ended.load_factor)}."
    title = f"{kind.name}: joint{'s' * (len(kind.nodes) > 1)} at {counted(kind.nodes, 12)}"
    return Panel(title, [Drawing(svg, caption), Listing("", columns, rows)])

"""The sections on utilisation, reactions, forces and deflections."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from markupsafe import Markup

from timbertruss.fem.newton import EQUILIBRIUM, STATE_NAMES
from timbertruss.model.loading import FORCE_KEYS
from timbertruss.report.blocks import MOST_ROWS, Block, Listing, Row, Text, drawing, figure, heading, used
from timbertruss.report.calculation import Calculation
from timbertruss.report.force_plots import FORCES, NOISE, draw_deflection, draw_forces, titled
from timbertruss.report.input_sections import Views, labels_of, member_order
from timbertruss.report.sheet import View
from timbertruss.report.structure_plots import draw_utilisation

_ANALYSE = "“timbertruss analyse” gives them all"
_KINDS = {
    "member": "Members",
    "connection": "Connections",
    "support": "Bearings",
    "deflection": "Deflection",
    "structure": "Whole structure",
}


def utilisation_blocks(found: Calculation, views: Views) -> Iterator[Block]:
    checked = found.checked
    caption = "Strength and stability of members; connections and bearings. Crowded labels are left out."
    for index, (shown, text) in enumerate(views):
        draw = partial(draw_utilisation, model=found.model, view=shown, checked=checked)
        yield drawing(f"utilisation{index}", shown, draw, text or caption, spare=68)
    rows: list[Row] = []
    for kind, name in _KINDS.items():
        if checks := [check for check in checked.checks if check.kind == kind]:
            worst, failing = checks[0], sum(check.utilisation > 1 for check in checks)
            counts = figure(len(checks), 0), figure(failing, 0)
            rows.append((name, *counts, worst.item, worst.check, used(worst.utilisation)))
    yield Listing("The largest of each kind", ("", "checks", "failing", "item", "check", "utilisation"), rows)


def _title(found: Calculation, name: str) -> str:
    response, column = found.response, found.column[name]
    return titled(name, STATE_NAMES[int(response.state[column])], float(response.load_factor[column]))


def _envelope(found: Calculation) -> tuple[list[int], list[Block]]:
    """The samples of the ULS envelope, and what must be said about them."""
    names, response = found.solved("ULS"), found.response
    short = [_title(found, name) for name in names if response.state[found.column[name]] != EQUILIBRIUM]
    short += [f"{name} (UNRESOLVED, left out)" for name in found.checked.unresolved]
    remarks: list[Block] = [Text("Not every combination carries its full load:", short[:8])] if short else []
    return [found.column[name] for name in names], remarks


def reaction_blocks(found: Calculation) -> Iterator[Block]:
    if not found.loadings:
        yield Text("The model has no loads.")
        return
    model, geometry = found.model, found.structure.geometry
    nodes = [support.node for support in model.supports]
    forces = found.response.reactions[[geometry.node_index[node] for node in nodes]]
    forces = forces * np.repeat([1e-3, 1e-6], 3)[:, None]
    kept = [i for i in range(6) if (not geometry.plane or i % 2 == 0) and (i < 3 or forces[:, i].any())]
    keys = [f"{FORCE_KEYS[i][0].upper()}_{FORCE_KEYS[i][1:]}" for i in kept]
    forces, rows = forces[:, kept], list[Row]()
    for case in model.load_cases:
        each, name = forces[:, :, found.column[case.name]], _title(found, case.name)
        if len(nodes) * len(model.load_cases) <= 40:
            rows += [(name, n, *(figure(v, 2) for v in row)) for n, row in zip(nodes, each, strict=True)]
        sums = (figure(v if i < 3 else None, 2) for i, v in zip(kept, each.sum(axis=0), strict=True))
        rows.append((name, Markup("<i>all supports</i>"), *sums))
    note = "They act on the structure, in global axes, without factors."
    if len(rows) == len(model.load_cases):
        note += f" Left out: the single supports; {_ANALYSE}."
    yield Listing.cut(
        "By load case", ("load case", "node", *map(heading, keys)), rows, len(rows), note, _ANALYSE
    )
    columns, remarks = _envelope(found)
    if columns:
        ends = np.stack([forces[:, :, columns].min(axis=2), forces[:, :, columns].max(axis=2)], axis=2)
        heads = [Markup("{} {}").format(end, heading(key)) for key in keys for end in ("min", "max")]
        order = np.arange(len(nodes))
        if len(nodes) > MOST_ROWS:  # by each support's best rank in any column
            outward = (ends * [-1, 1]).reshape(len(nodes), -1).round(2)
            ranks = np.argsort(np.argsort(-outward, axis=0, kind="stable"), axis=0)
            order = np.argsort(np.where(outward > 0, ranks, len(nodes)).min(axis=1), kind="stable")
        lines: Iterator[Row] = ((nodes[i], *(figure(v, 2) for v in ends[i].ravel())) for i in order)
        note, rest = "The extremes need not occur together.", f"these are the largest, and {_ANALYSE}"
        yield Listing.cut("Envelope of the ULS combinations", ("node", *heads), lines, len(nodes), note, rest)
    yield from remarks


def force_blocks(found: Calculation, views: Views) -> Iterator[Block]:
    columns, remarks = _envelope(found) if found.loadings else ([], [])
    yield from remarks
    if not columns:
        yield Text("No ULS combination was solved.")
        return
    response, ranges = found.response, {}
    for force in ("N_kN", "Vz_kN", "My_kNm") if found.structure.geometry.plane else FORCES:
        extremes = response.extremes(force.split("_")[0])
        least, most = extremes.min[:, columns].min(axis=1), extremes.max[:, columns].max(axis=1)
        ranges[force] = np.column_stack([least, most]) / FORCES[force][1]
    acting = [force for force, values in ranges.items() if np.abs(values).max() > 10 * NOISE]
    zero = ", ".join(force.split("_")[0] for force in ranges if force not in acting)
    yield Text(
        "The envelope of the ULS combinations in each member's local axes, along its timber (without the "
        "plates). Blue is positive and orange negative." + (f" Zero throughout: {zero}." if zero else "")
    )
    for index, (shown, caption) in enumerate(views):
        across, up = np.ptp(shown.lines.reshape(-1, 2), axis=0)
        spare = 70 if up > across / 20 else 120  # a beam's height is all in its diagram
        for force in (f for f in acting if not index or f in ("N_kN", "Vz_kN", "My_kNm")):
            draw = partial(draw_forces, view=shown, response=response, columns=columns, force=force)
            yield drawing(f"{force}{index}", shown, partial(draw, what="ULS envelope"), caption, spare)

    members, order = found.model.members, member_order(found)
    rows: Iterator[Row] = (
        (members[i].name, *(figure(v, 2) for force in acting for v in ranges[force][i])) for i in order
    )
    heads = [Markup("{} {}").format(end, heading(force)) for force in acting for end in ("min", "max")]
    rest = f"these are the most utilised members, and {_ANALYSE}"
    yield Listing.cut("Extreme forces", ("member", *heads), rows, len(members), rest=rest)


def deflection_blocks(found: Calculation, view: View) -> Iterator[Block]:
    if not (names := found.solved("SLS") if found.loadings else []):
        yield Text("No SLS combination was solved.")
        return
    response = found.response
    sags = response.extremes("uz")
    largest = np.maximum(np.abs(sags.min), np.abs(sags.max)).max(axis=0)
    name = max(names, key=lambda name: round(largest[found.column[name]], 6))
    what = _title(found, name)
    caption = (
        f"{labels_of(found)[name]}, the SLS combination that deflects most, with the joints' slip and "
        "without creep. The checks of deflection add the creep."
    )
    draw = partial(draw_deflection, view=view, response=response, column=found.column[name], what=what)
    yield drawing("deflection", view, draw, caption)

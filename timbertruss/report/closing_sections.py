"""The bill of materials, the reliability, and the limits of the calculation."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from markupsafe import Markup

from timbertruss.base.errors import listed
from timbertruss.design.sizing.quantities import Prices, quantities_of
from timbertruss.report.blocks import Block, Cell, Drawing, Listing, Panel, Row, Text, figure, heading
from timbertruss.report.calculation import Calculation
from timbertruss.report.input_sections import counted, section_of
from timbertruss.report.joint_sections import JointKind
from timbertruss.report.notation import number
from timbertruss.report.reliability_plots import plot_levels, plot_shares
from timbertruss.report.svg import PAGE_WIDTH, svg_of

if TYPE_CHECKING:
    from timbertruss.reliability.structure.assessment import Assessment

_SUMMED = "the totals include them"


def material_blocks(found: Calculation, kinds: Sequence[JointKind]) -> Iterator[Block]:
    model, geometry, layout = found.model, found.structure.geometry, found.structure.layout
    pieces: dict[tuple[str, str, int], list[int]] = {}
    for index, member in enumerate(model.members):
        key = geometry.materials[index].name, section_of(member), round(geometry.length[index])
        pieces.setdefault(key, []).append(index)
    volume = 1e-9 * geometry.section[:, 0] * geometry.length
    mass = volume * [np.nan if m.density is None else m.density for m in geometry.materials]
    rows: Iterator[Row] = (
        (
            *(listed((model.members[i].name for i in same), 4), material, section, figure(length / 1e3, 3)),
            *(figure(len(same), 0), figure(volume[same].sum(), 3), figure(mass[same].sum(), 1)),
        )
        for (material, section, length), same in pieces.items()
    )
    columns = (
        "members",
        "material",
        *map(heading, ("b × h_mm", "length_m", "pieces", "volume_m3", "mass_kg")),
    )
    note = "Lengths run from node to node; they are not cutting lengths."
    yield Listing.cut("Members", columns, rows, len(pieces), note, _SUMMED)

    fastening, amounts = layout.fastening, quantities_of(model, Prices())
    totals = [("Members", f"{number(volume.sum(), 2)} m³", float(np.nansum(mass)))]
    note = "Members without a density are not in the mass." if np.isnan(mass).any() else ""
    if kinds:
        per_mm2 = 1e-9 * (fastening.plate.density or 0.0) * fastening.thickness
        counts = [fastening.plates * len(kind.nodes) for kind in kinds]
        masses = [n * per_mm2 * kind.outline.plate_area for n, kind in zip(counts, kinds, strict=True)]
        rows = (
            (
                *(kind.name, counted(kind.nodes, 6)),
                " × ".join(number(side, 0) for side in np.ptp(kind.outline.plate, axis=0)),
                *(figure(sum(map(len, kind.outline.holes)), 0), figure(count, 0), figure(weight, 1)),
            )
            for kind, count, weight in zip(kinds, counts, masses, strict=True)
        )
        columns = ("joint", "nodes", heading("overall_mm"), "holes", "pieces", heading("mass_kg"))
        title = f"Plates, {number(fastening.thickness)} mm {fastening.plate.name}"
        yield Listing.cut(title, columns, rows, len(kinds), rest=_SUMMED)
        lengths: Counter[float] = Counter()
        for group in layout.groups:
            lengths[float(geometry.width[group.site.member])] += len(group.dowels)
        sizes = "; ".join(
            f"{n} of Ø {number(fastening.d)} × {number(b)} mm" for b, n in sorted(lengths.items())
        )
        totals += [("Plates", f"{sum(counts)} pieces", sum(masses)), ("Dowels", sizes, amounts.dowels_kg)]
        note += " Plates are weighed as drawn. Sizing counts only a strip for each dowel group"
        note += f", and so comes to {amounts.mass_kg:.0f} kg in all."
    total = Markup("<b>Total</b>"), "", Cell(number(sum(row[2] for row in totals), 0), "n ok")
    summed: list[Row] = [(name, amount, figure(weight, 0)) for name, amount, weight in totals]
    yield Listing("Totals", ("", "amount", heading("mass_kg")), [*summed, total], note.strip())


def reliability_lines(assessment: Assessment) -> list[str]:
    """The estimate, without the run time, which would make each report differ from the last."""
    lines = [line.replace("beta", "β").replace("P_f", "Pf") for line in assessment.summary()[:-1]]
    if assessment.unresolved:
        low, high = assessment.pf_bounds
        lines.append(
            f"{assessment.unresolved} samples are UNRESOLVED, so Pf lies from {low:.3g} to {high:.3g}."
        )
    return lines


def reliability_blocks(assessment: Assessment) -> Iterator[Block]:
    yield from map(Text, reliability_lines(assessment))
    tones = {"met": "ok", "not met": "fail", "undecided": "open"}
    targets = [
        (t.source, figure(t.consequence_class, 0), figure(t.beta, 1), Cell(t.verdict, tones[t.verdict]))
        for t in assessment.targets
    ]
    note = "The checks to the code and the reliability are separate findings: neither replaces the other."
    yield Listing("Targets", ("source", "consequence class", "β", "verdict"), targets, note)
    half, shares = (PAGE_WIDTH / 2 - 4, 165.0), (120, 6, 32, 18)
    if any(share > 0 for share in assessment.modes.values()):
        bars = (
            svg_of(partial(plot_shares, assessment, by=by), by, half, shares) for by in ("modes", "items")
        )
        yield Panel("", [Drawing(svg) for svg in bars])
    importance = [
        (name, figure(share, 3)) for name, share in assessment.variables.items() if math.isfinite(share)
    ]
    last: list[Block] = [Listing("Variables that matter most", ("variable", "importance"), importance[:8])]
    if assessment.levels:
        last.insert(0, Drawing(svg_of(partial(plot_levels, assessment), "levels", half, (48, 6, 32, 18))))
    yield Panel("", last)
    yield Text(items=assessment.assumptions, title="Assumptions of the reliability analysis")


def limit_blocks(found: Calculation, warnings: Sequence[str]) -> Iterator[Block]:
    """Every warning and every kind of gap is listed, however large the model."""
    yield Text(items=found.checked.assumptions, title="Assumptions")
    sentences = [text.rstrip(".") + "." for text in warnings]
    yield Text("" if warnings else "None.", sentences, "Warnings")
    gaps: dict[tuple[str, str], list[str]] = {}
    for gap in found.checked.not_checked:
        gaps.setdefault((gap.check, gap.reason), []).append(gap.item)
    yield Text("" if gaps else "Nothing beyond what the assumptions exclude.", title="Not checked")
    rows = [(check, listed(items, 40), reason) for (check, reason), items in gaps.items()]
    yield Listing("", ("check", "items", "reason"), rows)
    if found.sizing and found.sizing.changes:
        changes = [(c.item, c.before, c.after, c.reason) for c in found.sizing.changes]
        columns, rest = ("item", "before", "after", "reason"), "“timbertruss size” gives them all"
        yield Listing.cut("Changes made in sizing", columns, changes, len(changes), rest=rest)

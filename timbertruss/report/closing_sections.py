"""The bill of materials, and the limits of the calculation."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from markupsafe import Markup

from timbertruss.base.arrays import Floats
from timbertruss.base.errors import listed
from timbertruss.design.checking.rod_results import FULL_STRENGTH, rods_table
from timbertruss.design.sizing.quantities import member_volumes, plate_mass
from timbertruss.report.blocks import (
    Block,
    Cell,
    Listing,
    Row,
    Text,
    counted,
    figure,
    heading,
    sentence,
)
from timbertruss.report.calculation import Calculation
from timbertruss.report.input_sections import section_of
from timbertruss.report.joint_sections import JointKind
from timbertruss.report.notation import number

_SUMMED = "the totals include them"


class Total(NamedTuple):
    name: str
    amount: str
    mass_kg: float


def _volumes_and_masses(found: Calculation) -> tuple[Floats, Floats]:
    """Of the members. One without a density has the mass NaN."""
    materials = found.structure.geometry.materials
    volume = member_volumes(found.structure.joinery)
    return volume, volume * [np.nan if each.density is None else each.density for each in materials]


def totals_of(found: Calculation, kinds: Sequence[JointKind]) -> list[Total]:
    volume, mass = _volumes_and_masses(found)
    totals = [Total("Members", f"{number(volume.sum(), 2)} m³", float(np.nansum(mass)))]
    if kinds:
        dowels_kg = found.quantities.dowels_kg
        totals += [_plates(found, kinds)[1], Total("Dowels", _dowel_sizes(found), dowels_kg)]
    if steel := found.checked.support_steel_kg:
        totals.append(Total("Steel at the supports", "base plates and screws", steel))
    return totals


def material_blocks(
    found: Calculation, kinds: Sequence[JointKind], totals: Sequence[Total]
) -> Iterator[Block]:
    volume, mass = _volumes_and_masses(found)
    yield _members(found, volume, mass)
    notes = ["Members without a density are not in the mass."] if np.isnan(mass).any() else []
    if found.model.elements:
        notes.append("Elements are not in the mass.")
    if kinds and any(case.kind == "self-weight" for case in found.model.load_cases):
        steel = sum(total.mass_kg for total in totals[1:])
        notes.append(f"The self-weight in the analysis leaves out the {steel:.0f} kg of steel in the joints.")
    if kinds:
        yield _plates(found, kinds)[0]
    if found.checked.rods:
        yield _rods(found)
    rows: list[Row] = [(total.name, total.amount, figure(total.mass_kg, 0)) for total in totals]
    in_all = sum(total.mass_kg for total in totals)
    rows.append((Markup("<b>Total</b>"), "", Cell(number(in_all, 0), "n ok")))
    yield Listing("Totals", ("", "amount", heading("mass_kg")), rows, " ".join(notes))


def _members(found: Calculation, volume: Floats, mass: Floats) -> Listing:
    """Members of one material, section and length share a row."""
    members = found.model.members
    geometry = found.structure.geometry
    pieces: dict[tuple[str, str, int], list[int]] = {}
    for index, member in enumerate(members):
        key = geometry.materials[index].name, section_of(member), round(geometry.length[index])
        pieces.setdefault(key, []).append(index)
    rows: Iterator[Row] = (
        (
            listed((members[index].name for index in same), 4),
            material,
            section,
            figure(length / 1e3, 3),
            figure(len(same), 0),
            figure(volume[same].sum(), 3),
            figure(mass[same].sum(), 1),
        )
        for (material, section, length), same in pieces.items()
    )
    keys = ("b × h_mm", "length_m", "pieces", "volume_m3", "mass_kg")
    columns = ("members", "material", *map(heading, keys))
    note = "Lengths run from node to node; they are not cutting lengths. Volumes follow the timbers' cuts."
    return Listing.cut("Members", columns, rows, len(pieces), note, _SUMMED)


def _plates(found: Calculation, kinds: Sequence[JointKind]) -> tuple[Listing, Total]:
    fastening = found.structure.layout.fastening
    counts = [fastening.plates * len(kind.nodes) for kind in kinds]
    masses = [count * plate_mass(fastening, kind.outline) for count, kind in zip(counts, kinds, strict=True)]
    rows: Iterator[Row] = (
        (
            kind.name,
            counted(kind.nodes, 6),
            " × ".join(number(side, 0) for side in np.ptp(kind.outline.plate, axis=0)),
            figure(sum(map(len, kind.outline.holes)), 0),
            figure(count, 0),
            figure(mass, 1),
        )
        for kind, count, mass in zip(kinds, counts, masses, strict=True)
    )
    columns = ("joint", "nodes", heading("overall_mm"), "holes", "pieces", heading("mass_kg"))
    title = f"Plates, {number(fastening.thickness)} mm {fastening.plate.name}"
    listing = Listing.cut(title, columns, rows, len(kinds), rest=_SUMMED)
    return listing, Total("Plates", f"{sum(counts)} pieces", sum(masses))


def _rods(found: Calculation) -> Listing:
    table = rods_table(found.checked.rods)
    rows = (tuple(figure(v, 1) if isinstance(v, float) else v for v in row) for row in table.rows)
    headings = [heading(name.replace("_to_", " to ")) for name in table.columns]
    rest = "“timbertruss check” has them all"
    return Listing.cut(table.title, headings, rows, len(table.rows), FULL_STRENGTH, rest)


def _dowel_sizes(found: Calculation) -> str:
    """A dowel is as long as its member is wide."""
    layout = found.structure.layout
    by_length: Counter[float] = Counter()
    for group in layout.groups:
        by_length[float(found.structure.geometry.width[group.site.member])] += len(group.dowels)
    return "; ".join(
        f"{count} of Ø {number(layout.fastening.d)} × {number(length)} mm"
        for length, count in sorted(by_length.items())
    )


def limit_blocks(found: Calculation, warnings: Sequence[str]) -> Iterator[Block]:
    """Every warning and every kind of gap is listed, however large the model."""
    yield Text("" if warnings else "None.", [sentence(text) for text in warnings], "Warnings")
    gaps = found.checked.gaps()
    yield Text(
        "" if gaps else "Nothing beyond what the assumptions in section 1 exclude.", title="Not checked"
    )
    rows = [(check, listed(items, 40), reason) for items, check, reason in gaps]
    yield Listing("", ("check", "items", "reason"), rows)
    if found.sizing and found.sizing.changes:
        changes = [(each.item, each.before, each.after, each.reason) for each in found.sizing.changes]
        columns = ("item", "before", "after", "reason")
        rest = "“timbertruss size” gives them all"
        yield Text(title="Changes made in sizing")
        yield Listing.cut("", columns, changes, len(changes), rest=rest)

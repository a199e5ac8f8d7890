"""What sizing returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from timbertruss.base.results import Result, Table, plain
from timbertruss.design.checking.results import CheckResult
from timbertruss.design.sizing.alternatives import NOTE, Alternative, alternatives_table
from timbertruss.design.sizing.braces import Braces, with_proposed
from timbertruss.design.sizing.full_joints import with_full_joints
from timbertruss.design.sizing.quantities import Quantities
from timbertruss.design.sizing.target_result import TargetOutcome
from timbertruss.model import Model

_METHODS = {
    "thesis": "the simplified method alone",
    "simplified": "the simplified method, then verified",
    "system": "a search on the whole structure",
    "target": "a search for a target beta",
}


@dataclass(frozen=True)
class Change:
    """A depth, dowel layout or plate thickness that differs from the first one."""

    item: str
    before: str
    after: str
    reason: str


@dataclass(frozen=True, repr=False)
class SizingResult(Result):
    """A sized model, and how it came about.

    Attributes:
        model: The complete model, with its depths and dowel layouts.
        method: "simplified", "system" or "thesis"; "target" with a `target_beta`.
        passed: Whether `check` passes it. None if it was not verified, or `check` reaches no verdict.
        max_utilisation: The largest demand over resistance. None if it was not verified.
        quantities: `timber_m3`, `timber_kg`, `steel_kg`, the number of `dowels`, `dowels_kg`, the total
            `mass_kg`, and the `cost` in the currency of the prices.
        chord_slenderness: The mean height over the larger chord depth. None unless it is a plane truss with
            two chords.
        slenderness_flags: Sections so deep that a wider member or a better grade would serve better.
        unmet_conditions: Those of the simplified method, by the sizes that it gave.
        changes: Each depth (mm) or dowel layout (rows x columns) that differs from the simplified method's,
            or from the one given: its `item`, `before`, `after` and `reason`.
        braces: For a [truss], the nodes of the `top` and the `bottom` chord that must be held sideways, and
            those of them that sizing `proposed`.
        chosen: The heights, segments, width, dowel diameter and plates, as far as a [truss] left them out.
        alternatives: Then also the best designs, the chosen one first. Each has those keys, its `cost`,
            `mass_kg`, a rough `beta`, and its sized `model`.
        warnings: What to read before using the design.
        check: The last verification on the model's own joints, so that a caller need not repeat it.
        reliability: With a `target_beta`, the `Assessment` of the design from samples that the search did
            not use.
        target: With a `target_beta`, whether it was `reached`, the `beta` that counts, what `limits` it, the
            `cost_ratio` to the `code_design`, and the width, dowels, plates and grade that were chosen.
    """

    model: Model = field(repr=False)
    method: str
    passed: bool | None
    max_utilisation: float | None
    quantities: Quantities
    chord_slenderness: float | None
    slenderness_flags: tuple[str, ...]
    unmet_conditions: tuple[str, ...]
    changes: tuple[Change, ...]
    warnings: tuple[str, ...]
    check: CheckResult | None = field(repr=False)
    braces: Braces | None = None
    reliability: Any = None
    target: TargetOutcome | None = None
    chosen: Mapping[str, float] = field(default_factory=dict)
    alternatives: tuple[Alternative, ...] = ()

    def summary(self) -> list[str]:
        verdict = {
            True: "It passes every check made",
            False: "NO PASSING DESIGN WAS FOUND",
            None: "NOT VERIFIED",
        }
        largest = "" if self.max_utilisation is None else f" (largest utilisation {self.max_utilisation:.3f})"
        amounts = self.quantities
        return [
            f"Sized to {self.model.code} by {_METHODS[self.method]}. {verdict[self.passed]}{largest}.",
            f"{amounts.mass_kg:.0f} kg: {amounts.timber_m3:.2f} m3 of timber, {amounts.steel_kg:.0f} kg of "
            f"steel and {amounts.dowels} dowels. Cost {amounts.cost:.0f}.",
            *([self.braces.summary()] if self.braces else ()),
            *(self.target.summary() if self.target else ()),
            *([f"The table of alternatives has the best designs. {NOTE}"] if self.alternatives else ()),
        ]

    def tables(self) -> list[Table]:
        """Each member with the dowels at its ends, as rows x columns; and any changes and alternatives."""
        tables = [_sizes_table(self.model)]
        if self.changes:
            rows = [(change.item, change.before, change.after, change.reason) for change in self.changes]
            tables.append(Table("Changes", ("item", "before", "after", "reason"), rows))
        if self.alternatives:
            tables.append(alternatives_table(self.alternatives))
        return tables

    def to_dict(self) -> dict[str, Any]:
        """The fields, with the model's members and connections."""
        data = self.model.to_dict()
        return super().to_dict() | {table: plain(data.get(table, [])) for table in ("members", "connections")}


def as_sized(checked: CheckResult, sizing: SizingResult | None) -> CheckResult:
    """A later check of a sized model, with what only its sizing knows."""
    if sizing is None:
        return checked
    return with_proposed(with_full_joints(checked, sizing.check), sizing.braces)


def _sizes_table(model: Model) -> Table:
    chord_of = {member.name: member.chord for member in model.members}
    in_member: dict[tuple[str, str], str] = {}
    in_chord: dict[tuple[str, str | None], str] = {}
    for group in model.connections:
        text = f"{len(group.dowels_mm)} placed" if group.dowels_mm else f"{group.rows} x {group.columns}"
        in_member[group.node, group.member] = text
        if (chord := chord_of[group.member]) and not group.splice:
            in_chord[group.node, chord] = text
    rows: list[tuple[object, ...]] = []
    for member in model.members:
        ends = member.start, member.end
        dowels = (in_member.get((node, member.name)) or in_chord.get((node, member.chord)) for node in ends)
        rows.append((member.name, *ends, member.material, member.width_mm, member.depth_mm, *dowels))
    columns: tuple[str, ...] = (
        "member",
        "start",
        "end",
        "material",
        "width_mm",
        "depth_mm",
        "start_dowels",
        "end_dowels",
    )
    if any(member.diameter_mm for member in model.members):
        rows = [(*row, member.diameter_mm) for row, member in zip(rows, model.members, strict=True)]
        columns += ("diameter_mm",)
    return Table("Sizes", columns, rows)

"""What sizing returns."""

from dataclasses import dataclass, field
from typing import Any

from timbertruss.base.results import Result, Table
from timbertruss.design.checking.results import CheckResult
from timbertruss.design.sizing.quantities import Quantities
from timbertruss.model import Model

_METHODS = {
    "thesis": "the simplified method alone",
    "simplified": "the simplified method, then verified",
    "system": "a search on the whole structure",
}


@dataclass(frozen=True)
class Change:
    """A depth or a dowel layout that differs from the simplified method's, or from the one given."""

    item: str
    before: str
    after: str
    reason: str


@dataclass(frozen=True, repr=False)
class SizingResult(Result):
    """A sized model, and how it came about."""

    model: Model = field(repr=False)
    method: str
    passed: bool | None
    """Whether `check` passes it. None if it was not verified, or `check` reaches no verdict."""
    max_utilisation: float | None
    quantities: Quantities
    chord_slenderness: float | None
    """The mean height over the larger chord depth."""
    slenderness_flags: tuple[str, ...]
    unmet_conditions: tuple[str, ...]
    """Of the simplified method, by the sizes that it gave."""
    changes: tuple[Change, ...]
    warnings: tuple[str, ...]
    check: CheckResult | None = field(repr=False)
    """The last verification on the model's own joints, so that a caller need not repeat it."""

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
        ]

    def tables(self) -> list[Table]:
        """Each member with the dowels at its ends, as rows x columns; and the changes, if there are any."""
        model = self.model
        chord_of = {member.name: member.chord for member in model.members}
        dowels: dict[tuple[str, bool, str], str] = {}
        for c in model.connections:
            text = f"{len(c.dowels_mm)} placed" if c.dowels_mm else f"{c.rows} x {c.columns}"
            dowels[c.node, False, c.member] = text
            if (chord := chord_of[c.member]) and not c.splice:
                dowels[c.node, True, chord] = text
        rows = []
        for m in model.members:
            ends = (
                dowels.get((n, False, m.name)) or dowels.get((n, True, m.chord or ""))
                for n in (m.start, m.end)
            )
            rows.append((m.name, m.start, m.end, m.material, m.width_mm, m.depth_mm, *ends))
        columns = ("member", "start", "end", "material", "width_mm", "depth_mm", "start_dowels", "end_dowels")
        changes = [(c.item, c.before, c.after, c.reason) for c in self.changes]
        tables = [
            Table("Sizes", columns, rows),
            Table("Changes", ("item", "before", "after", "reason"), changes),
        ]
        return tables if changes else tables[:1]

    def to_dict(self) -> dict[str, Any]:
        """The fields, with the model's members and connections."""
        data = self.model.to_dict()
        return super().to_dict() | {table: data.get(table, []) for table in ("members", "connections")}

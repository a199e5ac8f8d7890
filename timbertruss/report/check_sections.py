"""The checks: one table for each rule, under its clause and formula, with every number that enters it."""

from collections.abc import Iterable, Iterator, Sequence

from markupsafe import Markup

from timbertruss.base.errors import listed
from timbertruss.design.checking.results import Check
from timbertruss.report.blocks import MOST_FAILURES, Block, Cell, Listing, Row, Text, figure, heading, used
from timbertruss.report.calculation import Calculation
from timbertruss.report.input_sections import labels_of
from timbertruss.report.notation import decimals_for, formula, number, ratio, split_unit, symbol

MOST_CHECKS = 30
"""Rows for one rule; a third of that in a model with more than `_MANY` checks."""
_MANY = 1000
_MOST_COLUMNS = 8
"""More inputs than this go on a line of their own below each row."""
KINDS = {
    "structure": "Whole structure",
    "member": "Members",
    "connection": "Connections",
    "support": "Bearings",
    "deflection": "Deflections",
}


def working(check: Check, keys: Iterable[str] | None = None) -> Markup:
    """The inputs as "symbol = value unit"."""
    if keys is None:
        keys = check.inputs
    parts = []
    for key in keys:
        _, unit = split_unit(key)
        space = "" if unit in ("", "°") else " "
        value = f"{number(check.inputs[key])}{space}{unit}"
        parts.append(Markup("<span>{} = {}</span>").format(symbol(key), value))
    return Markup("; ").join(parts)


def _merged(checks: Sequence[Check]) -> list[list[Check]]:
    """Checks of one rule that differ only in place and sign, as mirror images do, share a row."""
    alike: dict[object, list[Check]] = {}
    for check in checks:
        values = (check.demand, check.resistance, *check.inputs.values())
        key = (
            check.combination,
            check.utilisation > 1,
            ratio(check.utilisation, 3),
            *(number(abs(value)) for value in values),
        )
        alike.setdefault(key, []).append(check)
    return list(alike.values())


def _by_rule(checks: Iterable[Check]) -> list[list[Check]]:
    rules: dict[object, list[Check]] = {}
    for check in checks:
        rule = (check.id, check.check, check.clause, check.formula, check.unit, *check.inputs)
        rules.setdefault(rule, []).append(check)
    return list(rules.values())


def _input_equal_to(side: str, keys: Sequence[str], rows: Sequence[Sequence[Check]]) -> str | None:
    """The input that is the demand or the resistance in every row, and so needs no column of its own."""
    checks = [same[0] for same in rows]
    alike = [key for key in keys if split_unit(key)[1] == checks[0].unit]
    return next((key for key in alike if all(c.inputs[key] == getattr(c, side) for c in checks)), None)


def _rule(checks: Sequence[Check], labels: dict[str, str], most: int) -> Listing:
    """Inputs that are the same in every row stand once, above the table."""
    first = checks[0]
    merged = _merged(checks)
    failing = sum(same[0].utilisation > 1 for same in merged)
    shown = merged[: max(most, min(failing, MOST_FAILURES))]
    varying = [key for key in first.inputs if len({number(same[0].inputs[key]) for same in shown}) > 1]
    in_columns = varying if len(varying) <= _MOST_COLUMNS else []
    told_by_inputs = first.unit == "-" and first.inputs  # as an interaction sum is
    sides = () if told_by_inputs else ("demand", "resistance")
    named = {side: _input_equal_to(side, in_columns, shown) for side in sides}
    in_columns = [key for key in in_columns if key not in named.values()]
    placed = any(same[0].position_m is not None for same in shown)
    numbers = [
        [same[0].inputs[key] for key in in_columns] + [getattr(same[0], side) for side in sides]
        for same in shown
    ]
    decimals = [decimals_for(column) for column in zip(*numbers, strict=True)]
    rows: list[Row] = []
    for same, values in zip(shown, numbers, strict=True):
        check = same[0]
        rows.append(
            (
                listed([each.item for each in same], 40 if check.utilisation > 1 else 4),
                labels.get(check.combination or "", check.combination or "–"),
                *([figure(check.position_m, 2)] if placed else []),
                *map(figure, values, decimals),
                used(check.utilisation),
            )
        )
        if len(varying) > _MOST_COLUMNS:
            rows.append([Cell(working(check, varying), "working")])
    words = {"resistance": "limit"} if first.kind == "deflection" else {}
    columns = (
        "item",
        "comb.",
        *([heading("at_m")] if placed else []),
        *map(heading, in_columns),
        *(
            Markup("{} {}<small>{}</small>").format(
                words.get(side, side), symbol(key) if key else "", first.unit
            )
            for side, key in named.items()
        ),
        "utilisation",
    )
    lead = Markup('<span class="formula">{}</span>').format(formula(first.formula))
    if constant := working(first, (key for key in first.inputs if key not in varying)):
        lead += Markup('<span class="working">with {}</span>').format(constant)
    title = Markup("{}<cite>{}</cite>").format(first.check[:1].upper() + first.check[1:], first.clause)
    left_out = [check for same in merged[len(shown) :] for check in same]
    return Listing(title, columns, rows, _note_on(left_out), lead)


def _note_on(left_out: Sequence[Check]) -> str:
    if not left_out:
        return ""
    note = f"Left out: {len(left_out)} more, none utilised above {ratio(left_out[0].utilisation, 3)}."
    if failures := sum(check.utilisation > 1 for check in left_out):
        note += f" {failures} of them FAIL."
    return note


def _detailing(met: Sequence[Check]) -> Listing:
    """One row for each rule, with the item that comes closest to breaking it."""
    rows: list[Row] = []
    for checks in _by_rule(met):
        closest = max(checks, key=lambda check: check.utilisation)
        rows.append(
            (
                closest.check,
                closest.clause,
                formula(closest.formula),
                figure(len(checks), 0),
                closest.item,
                figure(closest.demand),
                figure(closest.resistance),
                closest.unit,
            )
        )
    columns = ("rule", "clause", "formula", "met by", "closest", "needed", "given", "")
    return Listing("Rules that are met", columns, rows, "One that is broken stands among the checks above.")


def check_blocks(found: Calculation) -> Iterator[Block]:
    checked = found.checked
    if not checked.checks:
        yield Text("No check could be made.")
        return
    yield Text(
        "Each item is shown in its worst combination and place; “at” is measured from its member's start. "
        "Items whose numbers agree but for their signs share a row, which is that of the first one named. "
        "“timbertruss check --all” lists every check singly."
    )
    labels = labels_of(found)
    most = MOST_CHECKS if len(checked.checks) <= _MANY else MOST_CHECKS // 3
    for kind, title in KINDS.items():
        if rules := _by_rule(check for check in checked.checks if check.kind == kind):
            yield Text(title=title)
            yield from (_rule(checks, labels, most) for checks in rules)
    if checked.detailing:
        yield Text(title="Detailing")
        yield _detailing(checked.detailing)

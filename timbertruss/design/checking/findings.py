"""Collects what the checks find. Of arrays over places and combinations, it keeps each item's worst."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from timbertruss.base.arrays import Values
from timbertruss.base.errors import InputError, listed
from timbertruss.base.runs import starts_of_runs
from timbertruss.codes.findings import Assumption, Caution, Finding, Gap, Verification
from timbertruss.design.checking.fire_results import FireResistance
from timbertruss.design.checking.results import Brace, Check, NotChecked
from timbertruss.design.checking.rod_results import PinnedRod
from timbertruss.design.checking.support_results import Shoe, Spread, TimberSeat, TradeForce

LARGEST_UTILISATION = 999.0
"""Stands for any larger one, so that a resistance of nothing is still a number in JSON."""
_PER_UNIT = {"kN": 1e-3, "kNm": 1e-6}


@dataclass
class Findings:
    checks: list[Check] = field(default_factory=list)
    detailing: list[Check] = field(default_factory=list)
    not_checked: list[NotChecked] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    shoes: list[Shoe] = field(default_factory=list)
    seats: list[TimberSeat] = field(default_factory=list)
    trade_forces: list[TradeForce] = field(default_factory=list)
    bracing: list[Brace] = field(default_factory=list)
    rods: list[PinnedRod] = field(default_factory=list)
    spreads: list[Spread] = field(default_factory=list)
    fire: FireResistance | None = None

    def record(
        self, found: Iterable[Finding | Shoe | TimberSeat | PinnedRod], combinations: Sequence[str] = ()
    ) -> None:
        """`combinations` name the columns of the verifications that do not name their own."""
        for finding in found:
            match finding:
                case Verification():
                    for check in _worst(finding, finding.places.combinations or combinations):
                        met = finding.rule.detailing and check.utilisation <= 1
                        (self.detailing if met else self.checks).append(check)
                case Gap(id_, name, items, reason):
                    items = [items] if isinstance(items, str) else items
                    self.not_checked += [NotChecked(item, name, reason, id_) for item in items]
                case Assumption(text):
                    self.assumptions.append(text)
                case Caution(text, None):
                    self.warnings.append(text)
                case Caution(text, items):
                    self.warnings += [f"{listed(items, 4)}: {text}"] if items else []
                case Shoe():
                    self.shoes.append(finding)
                case TimberSeat():
                    self.seats.append(finding)
                case PinnedRod():
                    self.rods.append(finding)
                case _:
                    kinds = "Verification, Gap, Assumption or Caution"
                    raise InputError(f"a check must give a {kinds}, not {type(finding).__name__}")


def utilisation_of(demand: Values, resistance: Values) -> Values:
    with np.errstate(all="ignore"):
        ratio = np.where(resistance <= 0, np.where(demand == 0, 0.0, np.inf), np.divide(demand, resistance))
    # fmin turns NaN into a failure: a check that cannot be computed must not pass.
    # Rounding makes mirror images tie, so that the same one governs on any machine.
    return np.round(np.fmin(ratio, LARGEST_UTILISATION), 10)


def refuse_shapes(found: Verification, shape: tuple[int, int]) -> None:
    arrays = {"demand": found.demand, "resistance": found.resistance, "where": found.where, **found.inputs}
    for name, values in arrays.items():
        given = np.shape(values)
        if len(given) > 2 or any(
            size not in (1, full) for size, full in zip(given[::-1], shape[::-1], strict=False)
        ):
            wanted = f"(rows, combinations) = {shape}"
            raise InputError(
                f'check "{found.rule.id}": {name} has shape {given}, which does not fit {wanted}'
            )


def _worst(found: Verification, combinations: Sequence[str | None]) -> list[Check]:
    rule = found.rule
    places = found.places
    owners = places.owners
    shape = (len(owners), len(combinations))
    if not all(shape) or not np.any(found.where):
        return []
    refuse_shapes(found, shape)
    resistance = found.resistance
    if rule.detailing:  # meeting it exactly is normal, so rounding must not break it
        resistance = np.where(np.abs(resistance - found.demand) < 1e-6, found.demand, resistance)
    ratio = np.broadcast_to(np.where(found.where, utilisation_of(found.demand, resistance), -np.inf), shape)
    worst = ratio.max(axis=1)
    order = np.lexsort((-worst, owners))
    rows = order[starts_of_runs(owners[order])]
    rows = rows[worst[rows] > -np.inf]
    columns = ratio[rows].argmax(axis=1)
    first = np.zeros_like(rows)

    def pick(values: Values, unit: str = "") -> list[float]:
        table = np.atleast_2d(values)
        height, width = table.shape  # an axis of length 1 serves all rows or columns
        picked = table[rows if height > 1 else first, columns if width > 1 else first]
        as_floats: list[float] = (picked * _PER_UNIT.get(unit, 1.0)).tolist()
        return as_floats

    inputs = {key: pick(values, key.rpartition("_")[2]) for key, values in found.inputs.items()}
    utilisations = pick(ratio)
    demands = pick(found.demand, rule.unit)
    resistances = pick(resistance, rule.unit)
    positions = None if places.position is None else pick(places.position)
    items = [places.items[owner] for owner in owners[rows].tolist()]
    return [
        Check(
            item=item.name,
            check=rule.check,
            clause=rule.clause,
            combination=combinations[columns[index]],
            utilisation=utilisations[index],
            demand=demands[index],
            resistance=resistances[index],
            unit=rule.unit,
            position_m=None if positions is None else positions[index] / 1e3,
            formula=rule.formula,
            inputs={key: values[index] for key, values in inputs.items()},
            kind=places.kind,
            member=item.member,
            node=item.node,
            id=rule.id,
        )
        for index, item in enumerate(items)
    ]

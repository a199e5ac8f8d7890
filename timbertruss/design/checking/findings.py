"""Collects checks: of arrays over places and combinations, it keeps each item's worst."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from timbertruss.base.arrays import Floats, Ints, Values
from timbertruss.base.errors import listed
from timbertruss.design.checking.results import Check, Kind, NotChecked

LARGEST_UTILISATION = 999.0
"""Stands for any larger one, so that a resistance of nothing is still a number in JSON."""
_PER_UNIT = {"kN": 1e-3, "kNm": 1e-6}


class Item(NamedTuple):
    name: str
    member: str | None = None
    node: str | None = None


class Rule(NamedTuple):
    """How a check is shown. Forces come in N and are converted where `unit` or a key ends in kN or kNm."""

    check: str
    clause: str
    formula: str
    unit: str = "-"


@dataclass(frozen=True, eq=False)
class Places:
    """The axes of the arrays to judge: each row belongs to an item, and each column is a combination."""

    kind: Kind
    items: Sequence[Item]
    owner: Ints
    combinations: Sequence[str | None]
    position: Floats | None = None
    """In mm along the member; broadcasts to (rows, combinations)."""


@dataclass
class Findings:
    checks: list[Check] = field(default_factory=list)
    detailing: list[Check] = field(default_factory=list)
    not_checked: list[NotChecked] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def add(
        self,
        places: Places,
        rule: Rule,
        demand: Values,
        resistance: Values,
        where: Values = True,
        **inputs: Values,
    ) -> None:
        """Judge demand against resistance, in the rows and columns `where` the rule applies."""
        self.checks += _worst(places, rule, demand, resistance, where, inputs)

    def require(
        self, places: Places, rule: Rule, least: Values, given: Values, where: Values = True, **inputs: Values
    ) -> None:
        """A rule of detailing. Meeting it exactly is normal, so it counts as a check only once broken."""
        given = np.where(np.abs(given - least) < 1e-6, least, given)
        for check in _worst(places, rule, least, given, where, inputs):
            (self.checks if check.utilisation > 1 else self.detailing).append(check)

    def skip(self, items: Iterable[str], check: str, reason: str) -> None:
        self.not_checked += [NotChecked(item, check, reason) for item in items]

    def warn(self, items: Sequence[str], text: str) -> None:
        if items:
            self.warnings.append(f"{listed(items, 4)}: {text}")


def _worst(
    places: Places,
    rule: Rule,
    demand: Values,
    resistance: Values,
    where: Values,
    inputs: Mapping[str, Values],
) -> list[Check]:
    shape = (len(places.owner), len(places.combinations))
    if not all(shape) or not np.any(where):
        return []
    with np.errstate(all="ignore"):
        ratio = np.where(resistance <= 0, np.where(demand == 0, 0.0, np.inf), np.divide(demand, resistance))
    # fmin turns NaN into a failure: a check that cannot be computed must not pass.
    # Rounding makes mirror images tie, so that the same one governs on any machine.
    ratio = np.round(np.fmin(ratio, LARGEST_UTILISATION), 10)
    ratio = np.broadcast_to(np.where(where, ratio, -np.inf), shape)
    column, best = ratio.argmax(axis=1), ratio.max(axis=1)
    order = np.lexsort((-best, places.owner))
    rows = order[np.append(True, np.diff(places.owner[order]) != 0) & (best[order] > -np.inf)]
    columns = column[rows]

    def pick(values: Values, unit: str = "") -> list[float]:
        picked: list[float] = (
            np.broadcast_to(values, shape)[rows, columns] * _PER_UNIT.get(unit, 1.0)
        ).tolist()
        return picked

    shown = {key: pick(values, key.rpartition("_")[2]) for key, values in inputs.items()}
    utilisation, demands, resistances = pick(ratio), pick(demand, rule.unit), pick(resistance, rule.unit)
    positions = None if places.position is None else pick(places.position)
    checks = []
    for i, (owner, combination) in enumerate(zip(places.owner[rows].tolist(), columns.tolist(), strict=True)):
        item = places.items[owner]
        checks.append(
            Check(
                item=item.name,
                check=rule.check,
                clause=rule.clause,
                combination=places.combinations[combination],
                utilisation=utilisation[i],
                demand=demands[i],
                resistance=resistances[i],
                unit=rule.unit,
                position_m=None if positions is None else positions[i] / 1e3,
                formula=rule.formula,
                inputs={key: values[i] for key, values in shown.items()},
                kind=places.kind,
                member=item.member,
                node=item.node,
            )
        )
    return checks

"""What `robustness` returns."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from timbertruss.base.arrays import Floats
from timbertruss.base.errors import InputError, did_you_mean, listed
from timbertruss.base.results import Result, Table, plain
from timbertruss.design.checking.results import BUCKLING_LENGTH, MECHANISM, MEMBER_STRENGTH, Check, NotChecked
from timbertruss.design.robustness.losses import LossKind
from timbertruss.model import Model

State = Literal["stands", "overloaded", "collapses", "unresolved"]
WORST_FIRST: tuple[State, ...] = ("collapses", "unresolved", "overloaded", "stands")
_VITAL = (MEMBER_STRENGTH, BUCKLING_LENGTH, MECHANISM)


class Shape(NamedTuple):
    """The beams of a damaged structure, as (beams, 2 ends, 3) in mm."""

    lines: Floats
    moves: Floats


class Places(NamedTuple):
    """Where a loss lies, by positions in the intact model's lists."""

    members: tuple[int, ...] = ()
    groups: tuple[tuple[int, int | None], ...] = ()
    """Each connection's node, and its member unless that runs through."""
    supports: tuple[int, ...] = ()


@dataclass(frozen=True)
class Removal:
    """One case: what was lost, and how the rest fared in its worst accidental combination.

    Attributes:
        item: What was lost, as `lose` would name it.
        kind: "member", "connection", "support", "dowels" or "several".
        state: "stands"; "overloaded" if it is in equilibrium but a check fails; "collapses"; or "unresolved"
            if the analysis gave up, which is no evidence either way.
        max_utilisation: Of the checks of strength and stability. None if it collapses or none was made.
        governing: The check that has it.
        cause: Why it collapses or is unresolved.
        combination: The one that decides the state.
        load_factor: The share of that combination and of the dynamic forces that was carried.
        drop_mm: The largest downward displacement in any combination, as far as it was carried.
        not_checked: The checks that could not be made of the damaged structure.
        beta: On request, the reliability index for one year with the damage. None for a mechanism.
        beta_bound: "upper" if beta is larger than shown, and "lower" if it is smaller.
        robustness_index: That beta over the intact structure's, within 0 and 1.
        model: The damaged model, for `analyse`, `save` and the like. None if a loaded node has no member.
    """

    item: str
    kind: LossKind
    state: State
    max_utilisation: float | None = None
    governing: Check | None = None
    cause: str | None = None
    combination: str | None = None
    load_factor: float | None = None
    drop_mm: float | None = None
    not_checked: tuple[NotChecked, ...] = ()
    beta: float | None = None
    beta_bound: str | None = None
    robustness_index: float | None = None
    model: Model | None = field(default=None, repr=False)
    _shape: Shape | None = field(default=None, repr=False, compare=False)
    _places: Places = field(default=Places(), repr=False)

    @property
    def reason(self) -> str | None:
        """The cause, or else the governing check, in a few words."""
        return f"{self.governing.item}, {self.governing.check}" if self.governing else self.cause


@dataclass(frozen=True, repr=False)
class RobustnessResult(Result):
    """The cases in which a structure loses something.

    Attributes:
        code: The code that was applied.
        dynamic_factor: On the forces that a lost item releases.
        drop_limit_mm: A structure that drops further has collapsed.
        order: The theory: 3 for large displacements, or 2.
        combinations: The factors of each accidental combination, by its name.
        intact: The structure that has lost nothing, judged in the same way.
        removals: One for each case, in the order of the model or as they were named.
        assumptions: What the result takes for granted.
        not_checked: What no check of this model covers, damaged or not.
        warnings: Doubts about the model and its solutions.
    """

    code: str
    dynamic_factor: float
    drop_limit_mm: float
    order: int
    combinations: Mapping[str, Mapping[str, float]]
    intact: Removal
    removals: tuple[Removal, ...]
    assumptions: tuple[str, ...]
    not_checked: tuple[NotChecked, ...]
    warnings: tuple[str, ...]

    @property
    def unverified(self) -> list[str]:
        """The cases that stand, although some member's strength or stability could not be checked."""
        return [
            each.item
            for each in self.removals
            if each.state == "stands"
            and any(gap.id in _VITAL for gap in (*self.not_checked, *each.not_checked))
        ]

    @property
    def key_elements(self) -> list[str]:
        """The items whose loss is followed by collapse or overload."""
        return [each.item for each in self.removals if each.state in ("collapses", "overloaded")]

    @property
    def robustness_index(self) -> float | None:
        """The least of the cases. None unless each has one."""
        indices = [each.robustness_index for each in self.removals if each.robustness_index is not None]
        return min(indices) if len(indices) == len(self.removals) else None

    def removal(self, item: str) -> Removal:
        """The case of that name."""
        cases = {each.item: each for each in self.removals}
        if item not in cases:
            raise InputError(f'there is no case "{item}" in this result{did_you_mean(item, cases)}')
        return cases[item]

    def worst_first(self) -> list[Removal]:
        """The removals by their state, and then by their utilisation."""
        return sorted(
            self.removals, key=lambda each: (WORST_FIRST.index(each.state), -(each.max_utilisation or 0.0))
        )

    def gaps(self) -> list[tuple[str, list[str]]]:
        """Each check that could not be made, with the cases that lack it or "all cases"."""
        everywhere = {gap.check: ["all cases"] for gap in self.not_checked}
        cases: dict[str, list[str]] = {}
        for each in self.removals:
            for check in dict.fromkeys(gap.check for gap in each.not_checked):
                cases.setdefault(check, []).append(each.item)
        return list((cases | everywhere).items())

    def to_dict(self) -> dict[str, Any]:
        derived = {
            key: plain(getattr(self, key)) for key in ("key_elements", "unverified", "robustness_index")
        }
        return {**super().to_dict(), **derived}

    def summary(self) -> list[str]:
        count = Counter(each.state for each in self.removals)
        states = [f"{state} in {count[state]}" for state in reversed(WORST_FIRST) if count[state]]
        cases = "1 case" if len(self.removals) == 1 else f"{len(self.removals)} cases"
        lines = [f"{cases} to {self.code}, dynamic factor {self.dynamic_factor:g}: {', '.join(states)}."]
        if self.key_elements:
            lines.append(f"Key elements: {listed(self.key_elements, 12)}.")
        if self.unverified:
            lines.append(
                f"In equilibrium, but not every member could be verified: {listed(self.unverified)}."
            )
        if self.intact.beta is not None:
            index = self.robustness_index
            least = "" if index is None else f" The least robustness index is {index:.2f}."
            lines.append(f"Intact, beta is {self.intact.beta:.2f} for one year.{least}")
        if gaps := self.gaps():
            lines.append(f"Not checked: {'; '.join(check for check, _ in gaps)}.")
        return lines

    def tables(self) -> list[Table]:
        """The cases with the worst first, what was not checked, and what was assumed."""
        columns = ["item", "state", "max_utilisation", "drop_mm", "reason"]
        if self.intact.beta is not None:
            columns += ["beta", "robustness_index"]
        if any(each.beta_bound for each in self.removals):
            columns.append("beta_bound")
        rows = [[getattr(each, name) for name in columns] for each in self.worst_first()]
        return [
            Table("Removals", columns, rows),
            Table("Not checked", ("check", "in"), [(check, listed(cases)) for check, cases in self.gaps()]),
            Table("Assumptions", ("assumption",), [(text,) for text in self.assumptions]),
        ]

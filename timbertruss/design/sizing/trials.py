"""Trying a plan's sizes against a criterion."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from timbertruss.analysis.structure import Structure
from timbertruss.base.errors import InputError
from timbertruss.base.extensions import Extensions
from timbertruss.base.progress import Progress
from timbertruss.design.checking.results import Check, CheckResult
from timbertruss.design.sizing.plan import Plan, Sizes
from timbertruss.model import Model

Criterion = Callable[[Structure], CheckResult]
"""Judges a complete model's structure. Sizing answers each check above 1 by its kind and id."""
DOWEL_GROUP = "connection.dowel_group"


MOST_EFFORT = 300_000
_EFFORT_OF_A_CHECK = 4_000
"""What a check costs whatever the model's size."""
_COMBINATIONS_COUNTED = 16


class Brief(NamedTuple):
    """What sizing is handed."""

    extensions: Extensions
    criterion: Criterion
    progress: Progress | None = None
    shortlist: frozenset[str] = frozenset()
    """The only ULS combinations to size for. Empty for all."""


@dataclass
class Effort:
    """Bounds the search for a design by its work, not by the clock, so the outcome is the same anywhere.

    It counts dowels times combinations, which is what a check's time grows with. A roof with many
    combinations needs as many trials as any other, so only the first of them count.
    """

    progress: Progress | None = None
    most: float = math.inf
    spent: int = 0

    @property
    def is_spent(self) -> bool:
        return self.spent >= self.most

    def add(self, model: Model, result: CheckResult) -> None:
        dowels = sum((given.rows or 1) * (given.columns or 1) for given in model.connections)
        self.spent += _EFFORT_OF_A_CHECK + dowels * min(len(result.combinations), _COMBINATIONS_COUNTED)
        if self.progress and math.isfinite(self.most):
            self.progress("sizing", int(min(self.spent, self.most)), int(self.most))


@dataclass(frozen=True, eq=False)
class Trial:
    """`checks` are those of every joint model tried, the most utilised first."""

    sizes: Sizes
    result: CheckResult | None
    """On the model's own joints. None if it cannot be built, for the reason in `error`."""
    checks: tuple[Check, ...]
    solved: bool
    error: InputError | None = None
    structure: Structure | None = None
    """That of `result`, with its joints laid out and drawn."""

    @property
    def failures(self) -> list[Check]:
        return [check for check in self.checks if check.utilisation > 1]

    @property
    def holds(self) -> bool:
        return self.solved and not self.failures

    @property
    def excess(self) -> float:
        """How far it is from passing: the logarithms of the failing items' utilisations, summed."""
        if self.result is None:
            return math.inf
        worst = {(check.kind, check.item): check.utilisation for check in reversed(self.failures)}
        penalty = 0 if self.solved else 1
        return sum(map(math.log, worst.values())) + penalty


class Trials:
    """A design that is sized anew must hold on the full joint model too, whichever one its file names."""

    def __init__(self, plan: Plan, criterion: Criterion, effort: Effort | None = None) -> None:
        self._criterion = criterion
        self.effort = effort or Effort()
        self.plan = plan
        self.count = 0
        joints = plan.model.joints
        self._also_full = plan.resize and joints is not None and joints.model != "full"

    def __call__(self, sizes: Sizes) -> Trial:
        self.count += 1
        model = self.plan.build(sizes)
        try:
            structure = Structure(model, self.plan.extensions)
            results = [self._criterion(structure)]
            if self._also_full and model.joints:
                full = model.model_copy(update={"joints": model.joints.replace(model="full")})
                results.append(self._criterion(Structure(full, self.plan.extensions)))
        except InputError as error:
            return Trial(sizes, result=None, checks=(), solved=False, error=error)
        for result in results:
            self.effort.add(model, result)
        checks = [check for result in results for check in result.checks]
        checks.sort(key=lambda check: -check.utilisation)
        solved = not any(result.unresolved for result in results)
        return Trial(sizes, results[0], tuple(checks), solved, structure=structure)

    def part(self, check: Check) -> int | None:
        """The part that a check's member belongs to."""
        return self.plan.part_of.get(self.plan.geometry.member_index.get(check.member or "", -1))

    def joint(self, check: Check) -> int | None:
        """The joint that a check of a connection is about."""
        geometry = self.plan.geometry
        if check.kind != "connection" or check.node is None or check.member is None:
            return None
        return self.plan.joint_of.get((geometry.node_index[check.node], geometry.member_index[check.member]))

    def nearest_joint(self, check: Check) -> int | None:
        """The joint at the nearer end of the member that a check is about."""
        geometry = self.plan.geometry
        member = geometry.member_index[str(check.member)]
        start, end = geometry.ends[member]
        position_mm = 1e3 * (check.position_m or 0.0)
        node = int(end if position_mm > geometry.length[member] / 2 else start)
        return self.plan.joint_of.get((node, member))

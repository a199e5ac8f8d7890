"""The probability that a whole structure fails, and what lies behind it."""

import time
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from timbertruss.base.files import FilePath
from timbertruss.base.results import Table
from timbertruss.design.sizing.completion import completed
from timbertruss.model import Model
from timbertruss.reliability.estimation import solve_problem
from timbertruss.reliability.problem import Progress
from timbertruss.reliability.result import Estimate
from timbertruss.reliability.structure.limit_state import StructureProblem
from timbertruss.reliability.structure.targets import Target, targets_for

MODE_NAMES = {
    "t-b": "tension and bending",
    "c-b": "compression and bending",
    "v": "shear",
    "s-in": "buckling in plane",
    "s-out": "buckling out of plane",
    "con": "connection resistance",
    "l-d": "load-deformation limit point",
    "plate": "steel plate",
}
ASSUMPTIONS = (
    "The structure fails when its first member or connection does, or when its loading path peaks.",
    "Splitting, block shear, bearing and lateral-torsional buckling are not among the modes.",
    "Every member is held sideways at the ends of its buckling length.",
)
_ROWS_SHOWN = 8


@dataclass(frozen=True, repr=False, kw_only=True)
class Assessment(Estimate):
    """For a structure: `modes` and `items` are shares of P_f; `variables` sums `importance` by kind."""

    reference_period_years: float
    seconds: float
    modes: Mapping[str, float]
    items: Mapping[str, float]
    variables: Mapping[str, float]
    targets: tuple[Target, ...]
    assumptions: tuple[str, ...]
    shares: Mapping[int, float] = field(default_factory=dict, repr=False)

    def summary(self) -> list[str]:
        years = self.reference_period_years
        period = "one year" if years == 1 else f"{years:g} years"
        lines = [f"Reliability for {period}: {line}" for line in super().summary()]
        return [*lines, f"{self.unresolved} samples unresolved; {self.seconds:.1f} s."]

    def tables(self) -> list[Table]:
        def largest(shares: Mapping[str, float]) -> list[tuple[str, float]]:
            return [row for row in shares.items() if row[1] > 0][:_ROWS_SHOWN]

        targets = [(t.source, t.consequence_class, t.beta, t.verdict) for t in self.targets]
        columns = (
            "method",
            "reference_period_years",
            "pf",
            "beta",
            "bound",
            "cov",
            "evaluations",
            "unresolved",
        )
        return [
            Table("Estimate", columns, [[getattr(self, column) for column in columns]]),
            Table(
                "Failure modes",
                ("mode", "meaning", "share of P_f"),
                [(m, MODE_NAMES[m], s) for m, s in largest(self.modes)],
            ),
            Table("Where it fails", ("member or connection", "share of P_f"), largest(self.items)),
            Table("Variables that matter", ("variable", "importance"), largest(self.variables)),
            Table("Targets", ("source", "consequence class", "beta", "verdict"), targets),
            Table("Assumptions", ("assumption",), [(text,) for text in self.assumptions]),
        ]


def _summed(shares: Iterable[tuple[str, float]]) -> dict[str, float]:
    totals: dict[str, float] = defaultdict(float)
    for name, share in shares:
        totals[name] += share
    return dict(sorted(totals.items(), key=lambda item: -item[1]))


def assess(
    model: Model,
    method: str = "subset",
    samples: int | None = None,
    seed: int = 0,
    *,
    target_cov: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    executor: Any = None,
    progress: Progress | None = None,
    checkpoint: FilePath | None = None,
) -> Assessment:
    """The probability that the structure fails within one year. The options are those of `estimate`."""
    started = time.perf_counter()
    model, notes = completed(model)
    problem = StructureProblem(model)
    found = solve_problem(
        problem,
        method,
        samples,
        seed,
        target_cov=target_cov,
        workers=workers,
        scheduler=scheduler,
        executor=executor,
        progress=progress,
        checkpoint=checkpoint,
        fingerprint=[model.to_dict(), problem.years],
        names=problem.variables.names,
    )
    shares = [(problem.labels[label], share) for label, share in found.shares.items()]
    inherited = {f.name: getattr(found, f.name) for f in fields(found)}
    inherited["warnings"] = (*notes, *problem.warnings(), *found.warnings)
    return Assessment(
        **inherited,
        reference_period_years=problem.years,
        seconds=time.perf_counter() - started,
        modes=_summed(
            [*((mode, share) for (mode, _), share in shares), *((mode, 0.0) for mode in problem.modes)]
        ),
        items=_summed((item, share) for (_, item), share in shares),
        variables=_summed((name.split("[")[0], share) for name, share in found.importance.items()),
        targets=targets_for(found, problem.years, model.reliability.consequence_class),
        assumptions=(
            "Strengths are short-term ones, with no partial factor and no effect of moisture.",
            *ASSUMPTIONS,
        ),
    )

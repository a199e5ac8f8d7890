"""Sizing to a target beta: search on a stand-in, verify, and correct the aim until both agree."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, Protocol

from timbertruss.base.errors import InputError
from timbertruss.design.sizing.advice import failure_of
from timbertruss.design.sizing.braces import open_chords
from timbertruss.design.sizing.changes import changes_of
from timbertruss.design.sizing.drafts import Draft, Options
from timbertruss.design.sizing.fewest_braces import Braced, fewest_braces
from timbertruss.design.sizing.forecast import Risks
from timbertruss.design.sizing.makes import Makes
from timbertruss.design.sizing.methods import left_out, result_of, to_the_code
from timbertruss.design.sizing.offsets import with_offsets
from timbertruss.design.sizing.result import SizingResult
from timbertruss.design.sizing.target_result import Point, TargetOutcome
from timbertruss.design.sizing.target_search import Design, TargetSearch, beta_of_risks
from timbertruss.design.sizing.trials import Brief
from timbertruss.model import Model

WITHIN = 0.1
"""How far the lower end of the verified interval may lie below the target."""
MOST_RUNS = 5
_ABOVE = 0.04
"""The search aims this much higher, so that most designs pass their first verification."""
_WASTEFUL = 0.13
"""A design that is verified this far above the target is searched for again."""
_BUCKLING_ALLOWED = (0.5, 0.2)
"""Utilisations up to which braces are taken away, tried in turn."""
_RISK_OF_FEWER_BRACES = 1.05
_REASON = "for the target beta"


class Verified(NamedTuple):
    """What a full run says of a design. `estimate` is handed on to the user."""

    beta: float
    interval: tuple[float, float]
    law: str | None
    seed: int
    shares: Mapping[str, float]
    """Of P_f, by mode."""
    weakest: str
    doubts: Sequence[str]
    """Reasons why no beta counts for this model."""
    estimate: Any
    target_cov: float


class Goal(Protocol):
    """What sizing to a target is handed. It knows nothing else of reliability."""

    beta: float
    years: float

    def diameters(self, model: Model) -> Sequence[float]:
        """Those of dowels that are judged by the same law as this model's."""

    def risks(self, model: Model) -> Risks:
        """On the stand-in."""

    def verified(self, model: Model, run: int) -> Verified:
        """Each run has samples of its own."""


class _Run(NamedTuple):
    design: Design
    braced: Braced
    found: Verified
    reached: bool


def reaches(target: float, beta: float, lower_end: float) -> bool:
    return beta >= target and lower_end >= target - WITHIN


def sized_to_target(
    model: Model, options: Options, brief: Brief, goal: Goal, hold: Collection[str]
) -> SizingResult:
    """The search starts from the code's design, by the method of the options."""
    if options.method == "thesis":
        raise InputError('a target beta needs a design that is verified, so not method "thesis"')
    draft, _, start = to_the_code(model, options, Draft.of(model, brief, options.method))
    makes = Makes(draft.plan, hold, goal.diameters(draft.plan.build(start.sizes)))
    search = TargetSearch(makes, options, brief, goal.risks, start)
    chords = open_chords(draft.plan.model, model.truss)

    def with_fewer_braces(design: Design) -> Braced:
        """The check would let go of braces whose loss costs much beta, above all under uplift."""
        plan = makes.plan(design.make)
        most_risk = _RISK_OF_FEWER_BRACES * sum(design.risks.values())
        for most in _BUCKLING_ALLOWED:
            braced = fewest_braces(plan, design.trial, chords, brief.criterion, most)
            if braced.plan is plan or sum(goal.risks(_built(braced)).values()) <= most_risk:
                return braced
        return Braced(plan, design.trial)

    runs = _runs(search, goal, with_fewer_braces)
    reaching = [run for run in runs if run.reached]
    if reaching:
        run = min(reaching, key=lambda each: each.design.value)
    else:
        run = max(runs, key=lambda each: (each.design.trial.holds, each.found.beta))
    design = run.design
    plan, trial = run.braced
    result = result_of(model, options, replace(draft, plan=plan), trial.sizes, None, trial)
    by_the_code = fewest_braces(draft.plan, start, chords, brief.criterion)
    code_design = Point(search.start.quantities.cost, beta_of_risks(goal.risks(_built(by_the_code))))
    warnings = [*draft.notes, *left_out(model), *result.slenderness_flags, *makes.cautions(design.make)]
    warnings += run.found.estimate.warnings
    if not design.trial.holds:
        warnings.insert(0, failure_of(plan, design.trial, drawn=model.truss is None))
    before = start.sizes if model.truss else None
    changes = changes_of(plan, before, design.trial.sizes, None, _REASON)
    return replace(
        result,
        method="target",
        quantities=design.quantities,
        changes=(*makes.changes(design.make, _REASON), *changes),
        warnings=tuple(dict.fromkeys(warnings)),
        reliability=run.found.estimate,
        target=_outcome(goal, run, search, makes, code_design),
    )


def _built(braced: Braced) -> Model:
    return with_offsets(braced.plan.build(braced.trial.sizes))


def _runs(search: TargetSearch, goal: Goal, with_fewer_braces: Callable[[Design], Braced]) -> list[_Run]:
    runs: list[_Run] = []
    aim = goal.beta + _ABOVE
    for number in range(MOST_RUNS):
        design = search.towards(aim)
        if any(run.design.trial is design.trial for run in runs):
            break
        braced = with_fewer_braces(design)
        found = goal.verified(_built(braced), number)
        counts = design.trial.holds and not found.doubts
        runs.append(_Run(design, braced, found, counts and reaches(goal.beta, found.beta, found.interval[0])))
        is_far_short = design.beta < aim and found.beta < goal.beta - WITHIN
        if not counts or is_far_short or not math.isfinite(found.beta):
            break
        if runs[-1].reached and (number or found.beta < goal.beta + _WASTEFUL):
            break
        search.correct(design, found.beta, found.shares)
    return runs


def _limits(run: _Run, makes: Makes) -> str:
    if not run.design.trial.holds:
        return "No design passes the check."
    if run.found.doubts:
        return f"No beta counts for this model: {'; '.join(run.found.doubts)}."
    advice = "Lower the forces there, as by a greater height or a smaller spacing"
    if makes.releasable:
        advice += f", or let the search vary: {', '.join(makes.releasable)}"
    return f"What limits it: {run.found.weakest}. No sizes were found that help enough. {advice}."


def _outcome(goal: Goal, run: _Run, search: TargetSearch, makes: Makes, code_design: Point) -> TargetOutcome:
    make = run.design.make
    dowelled = bool(run.design.quantities.dowels)
    return TargetOutcome(
        target_beta=goal.beta,
        years=goal.years,
        reached=run.reached,
        beta=run.found.beta,
        beta_interval=run.found.interval,
        law=run.found.law,
        seed=run.found.seed,
        target_cov=run.found.target_cov,
        limits=None if run.reached else _limits(run, makes),
        width_mm=make.width if makes.has_width else None,
        dowel_diameter_mm=make.dowel if dowelled else None,
        plates=make.plates if dowelled else None,
        plate_thickness_mm=make.thickness if dowelled else None,
        grade=make.grade if makes.has_one_grade else None,
        held=tuple(makes.held),
        code_design=code_design,
        code_design_passed=search.start.trial.holds,
        cost_ratio=run.design.quantities.cost / max(code_design.cost, 1e-9),
        tried=tuple(Point(each.quantities.cost, each.beta) for each in search.designs if each.trial.holds),
    )

"""Checking a structure: solve every combination as one batch, and judge the solutions."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from timbertruss.analysis import arrangement_notes
from timbertruss.analysis.arrangements import Arrangements, arrangements_of
from timbertruss.analysis.batch import Loading
from timbertruss.analysis.carrying import carrying_members
from timbertruss.analysis.response import Response, solve
from timbertruss.analysis.structure import Structure
from timbertruss.analysis.timbers import timbers_of
from timbertruss.codes.annexes.choices import annex_of
from timbertruss.codes.annexes.taken import remarks, values_taken
from timbertruss.codes.combinations import (
    combinations_of,
    creep_factors,
    lasting_parts,
    permanent_part,
    quasi_permanent,
    service_combinations,
)
from timbertruss.codes.findings import Assumption, Caution, Finding, Gap
from timbertruss.design.checking import one_way, scope, second_looks
from timbertruss.design.checking.bracing import bracing_of
from timbertruss.design.checking.checks import apply
from timbertruss.design.checking.detailing import fit
from timbertruss.design.checking.findings import Findings
from timbertruss.design.checking.fire.run import check_fire
from timbertruss.design.checking.results import (
    BUCKLING_LENGTH,
    MECHANISM,
    MEMBER_STRENGTH,
    SECOND_ORDER,
    STEEL_IN_FIRE,
    CheckResult,
    CombinationState,
)
from timbertruss.design.checking.situation import Service, Situation
from timbertruss.design.checking.states import equilibrium, state_of
from timbertruss.design.checking.supports import spread
from timbertruss.design.checking.supports.trades import trade_forces
from timbertruss.design.checking.supports.uplift import lightened_of, lighter_in_wind
from timbertruss.model import Combination, Model


def check_structure(structure: Structure, notes: Sequence[str] = (), trial: bool = False) -> CheckResult:
    """The checks of a complete model's structure. `notes` join the warnings; a `trial` skips slow ones."""
    model = structure.model
    combinations, warnings = combinations_of(model, structure.code)
    findings = Findings(warnings=[*notes, *structure.warnings, *warnings])
    findings.record(scope.assumptions(structure))
    findings.record(fit(structure))
    states: dict[str, CombinationState] = {}
    response = None
    if combinations and (model.loads or any(case.kind == "self-weight" for case in model.load_cases)):
        arrangements = arrangements_of(structure, combinations)
        findings.record(_on_patterns(structure, arrangements))
        arranged = arrangements.of(combinations, model.combinations)
        response, states = _solve_and_judge(findings, structure, arranged, arrangements, trial)
        if not trial:
            findings.record(second_looks.reserve(structure, arranged, states))
    else:
        findings.record(
            [Gap("structure.loads", "strength and deflection", ["structure"], "the model has no loads")]
        )
    findings.record(scope.gaps(structure))
    findings.record([scope.unjudged_elements(structure, {check.item for check in findings.checks})])
    if structure.code.settings.annex is None:
        return _result(model, findings, states, response)
    values = values_taken(model, structure.code, structure.geometry, timbers_of(structure))
    findings.record(remarks(model, structure.code, values))
    result = _result(model, findings, states, response)
    return replace(result, annex=annex_of(structure.code.settings).title, annex_values=values)


def _on_patterns(structure: Structure, arrangements: Arrangements) -> Iterator[Finding]:
    yield from map(Assumption, arrangement_notes.assumed(structure, arrangements))
    for reason in arrangement_notes.missed(arrangements):
        yield Gap("structure.patterns", "worst pattern of the loads", ["structure"], reason)
        yield Caution(reason)


class _Loadings:
    """The distinct loadings to solve."""

    def __init__(self, second_order: bool) -> None:
        self._second_order = second_order
        self.loadings: list[Loading] = []
        self._known: dict[object, int] = {}

    def sample(
        self, factors: Mapping[str, float], ultimate: bool = False, creep: Sequence[float] = (0, 0)
    ) -> int:
        key = frozenset(factors.items()), ultimate, *creep
        if key not in self._known:
            self._known[key] = len(self.loadings)
            timber, joints = creep
            self.loadings.append(Loading(factors, ultimate, timber, joints, ultimate and self._second_order))
        return self._known[key]


def _solve_and_judge(
    findings: Findings,
    structure: Structure,
    combinations: Sequence[Combination],
    arrangements: Arrangements,
    trial: bool,
) -> tuple[Response, dict[str, CombinationState]]:
    model = structure.model
    code = structure.code
    batch = _Loadings(second_order=model.analysis.order > 1)
    ultimate = [combination for combination in combinations if combination.limit_state == "ULS"]
    samples = {each.name: [batch.sample(each.factors, ultimate=True)] for each in ultimate}
    services = []
    for kind, of_kind in service_combinations(model, code).items():
        for each in arrangements.of(of_kind, model.combinations):
            lasting = quasi_permanent(model, code, each)
            samples[each.name] = [
                batch.sample(each.factors),
                batch.sample(lasting),
                batch.sample(lasting, creep=creep_factors(code)),
            ]
            if any("w_Q" in limit.terms for limit in code.deflection_limits):
                samples[each.name].append(batch.sample(permanent_part(model, each)))
            services.append(Service(each.name, kind, *samples[each.name]))
    parts = arrangements.of(lasting_parts(model, code))
    part_samples = np.array([batch.sample(part.factors, ultimate=True) for part in parts])
    lighter = lighter_in_wind(model, ultimate)
    lighter_samples = np.array([batch.sample(each.factors, ultimate=True) for each in lighter])

    response = solve(structure, batch.loadings)
    states = {each.name: state_of(response, each, samples[each.name], arrangements) for each in combinations}
    for name, openings in one_way.openings_by_name(response, samples).items():
        states[name] = replace(states[name], **openings._asdict())
    findings.record(equilibrium(states))
    findings.record(one_way.mechanisms(response, ultimate, samples))
    if solved := [each for each in ultimate if states[each.name].state != "unresolved"]:
        standing = [service for service in services if states[service.name].state == "equilibrium"]
        columns = np.array([samples[each.name][0] for each in solved])
        situation = Situation.of(response.take(columns), solved, one_way.serviceability(response, standing))
        if lighter:
            lightened, gap = lightened_of(response.take(lighter_samples), lighter)
            situation = replace(situation, lightened=lightened)
            findings.record([gap])
        apply(findings, situation)
        if not trial:
            findings.bracing, notes = bracing_of(situation, findings.checks)
            findings.record(notes)
            findings.trade_forces, caution = trade_forces(situation, findings.shoes, findings.bracing)
            findings.spreads = spread.spreads(structure)
            findings.record([caution, *spread.cautions(findings.spreads)])
            findings.record(second_looks.flat_frameworks(situation))
        findings.record(second_looks.offset_moments(situation, findings.checks))
        if parts:
            findings.record(second_looks.longer_loads_alone(response.take(part_samples), parts, findings))
        if code.settings.fire_minutes:
            in_fire = check_fire(findings, situation)
            findings.record(equilibrium(in_fire))
            states |= in_fire
    return response, states


def _result(
    model: Model, findings: Findings, states: dict[str, CombinationState], response: Response | None
) -> CheckResult:
    checks = sorted(findings.checks, key=lambda check: -check.utilisation)
    unresolved = tuple(name for name, ended in states.items() if ended.state == "unresolved")
    unchecked = [gap.item for gap in findings.not_checked if gap.id == MEMBER_STRENGTH]
    # An extension's check of a member need not be one of strength.
    judged = {check.member for check in checks if check.kind == "member" and check.combination}
    strength_checked = bool(judged - set(unchecked))
    if strength_checked:
        findings.record([Caution("strength not checked (no timber grade, or a general section)", unchecked)])
    else:
        findings.warnings.append("no member's strength could be checked")
    vital = (MEMBER_STRENGTH, BUCKLING_LENGTH, SECOND_ORDER, STEEL_IN_FIRE)
    doubtful = {gap.item for gap in findings.not_checked if gap.id in vital}
    if doubtful and response:
        doubtful &= carrying_members(response)
    loose = any(gap.id == MECHANISM for gap in findings.not_checked)
    passed = True if strength_checked and not (unresolved or doubtful or loose) else None
    if checks and checks[0].utilisation > 1:
        passed = False
    return CheckResult(
        code=model.code,
        passed=passed,
        max_utilisation=checks[0].utilisation if checks else math.nan,
        governing=checks[0] if checks else None,
        checks=tuple(checks),
        detailing=tuple(findings.detailing),
        not_checked=tuple(findings.not_checked),
        combinations=states,
        unresolved=unresolved,
        assumptions=tuple(findings.assumptions),
        warnings=tuple(dict.fromkeys(findings.warnings)),
        shoes=tuple(findings.shoes),
        seats=tuple(findings.seats),
        trade_forces=tuple(findings.trade_forces),
        bracing=tuple(findings.bracing),
        rods=tuple(findings.rods),
        spreads=tuple(findings.spreads),
        fire=findings.fire,
    )

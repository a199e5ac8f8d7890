"""The fewest braces with which a design passes that was sized with a brace at every node."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from timbertruss.analysis.arrangements import arranged
from timbertruss.analysis.batch import Loading
from timbertruss.analysis.response import solve
from timbertruss.analysis.stability.sideways import sideways_of
from timbertruss.analysis.structure import Structure
from timbertruss.codes.combinations import combinations_of
from timbertruss.design.checking.bracing import STABILITY, at_least
from timbertruss.design.checking.fire.members import IN_FIRE
from timbertruss.design.checking.results import Check
from timbertruss.design.checking.situation import Serviceability, Situation
from timbertruss.design.sizing.brace_line import BraceLine
from timbertruss.design.sizing.braces import Chord, with_braces
from timbertruss.design.sizing.plan import Plan
from timbertruss.design.sizing.trials import Criterion, Trial, Trials

_MOST_VERIFIED = 3
_LEAST_SHARE = 0.1
"""Of the largest utilisation in buckling: a combination that governs only below it is not searched with."""


class Braced(NamedTuple):
    """A plan with its braces, and the trial that verifies them."""

    plan: Plan
    trial: Trial


def fewest_braces(
    plan: Plan, trial: Trial, chords: Sequence[Chord], criterion: Criterion, most: float = 1.0
) -> Braced:
    """Chord by chord. No utilisation in buckling rises above `most`. A design that fails keeps all braces."""
    free = [name for chord in chords for name in chord.own]
    everywhere = Braced(plan, trial)
    structure = trial.structure
    if not (chords and trial.holds and trial.result and structure):
        return everywhere
    index = structure.geometry.node_index
    lines = [BraceLine(structure, chord) for chord in chords]
    combinations = _governing(trial.checks)
    for _ in range(_MOST_VERIFIED):
        situation = _situation(structure, combinations)
        held = sideways_of(structure).held
        allowed = np.maximum(most, (1 + 1e-6) * at_least(situation, held))
        for line in lines:
            held = line.thinned(situation, held, allowed)
        if held[[index[name] for name in free]].all():
            break
        thinned = plan.of(with_braces(plan.model, {name: bool(held[index[name]]) for name in free}))
        verified = Trials(thinned, criterion)(trial.sizes)
        doubted = [gap.item for gap in verified.result.not_checked] if verified.result else []
        doubted = [item for item in doubted if item not in {gap.item for gap in trial.result.not_checked}]
        if verified.holds and not doubted:
            return Braced(thinned, verified)
        searchable = [check for check in verified.failures if not check.id.startswith(IN_FIRE)]
        if missed := {check.combination for check in searchable} - {None, *combinations}:
            combinations |= missed
            continue
        blamed = {*doubted, *(check.member for check in verified.failures)}
        members = np.array([member.name in blamed for member in plan.model.members])
        for line in lines:
            line.brace_beside(held, members)
    return everywhere


def _governing(checks: Sequence[Check]) -> set[str | None]:
    """The combinations that govern some buckling. A tie that is hardly pushed matters once it is let go."""
    buckling = [check for check in checks if check.id in STABILITY]
    least = _LEAST_SHARE * max((check.utilisation for check in buckling), default=0.0)
    return {
        check.combination
        for check in buckling
        if check.id == "member.buckling_z" or check.utilisation > least
    }


def _situation(structure: Structure, names: set[str | None]) -> Situation:
    combinations, _ = combinations_of(structure.model, structure.code)
    ultimate = arranged(structure, [each for each in combinations if each.limit_state == "ULS"])
    chosen = [each for each in ultimate if each.name in names] or ultimate
    second_order = structure.model.analysis.order > 1
    response = solve(structure, [Loading(each.factors, True, 0, 0, second_order) for each in chosen])
    return Situation.of(response, chosen, Serviceability(response))

"""The few ULS combinations on which many designs are compared. The one that is taken is sized for all."""

from collections.abc import Collection

import numpy as np

from timbertruss.analysis.arrangements import arranged
from timbertruss.analysis.batch import Loading
from timbertruss.analysis.response import solve
from timbertruss.analysis.structure import Structure
from timbertruss.base.extensions import Extensions
from timbertruss.codes.code import Code
from timbertruss.codes.combinations import combinations_of, modification_of
from timbertruss.design.sizing.plan import idealised
from timbertruss.model import Combination, Model

_MOST = 5
_NEARLY = 0.95
"""A combination stands for another if it gives this share of its force."""
_NOTABLE = 0.05
"""Of the largest force of its kind."""


def _ultimate(model: Model, code: Code) -> list[Combination]:
    return [each for each in combinations_of(model, code)[0] if each.limit_state == "ULS"]


def shortlist_of(drawn: Model, extensions: Extensions) -> frozenset[str]:
    """The names of those that pull, push or bend the members most, on pins. Empty where all are to count."""
    structure = Structure(idealised(drawn), extensions, sketch=True)
    ultimate = _ultimate(drawn, structure.code)
    if len(ultimate) <= _MOST or len(arranged(structure, ultimate)) != len(ultimate):
        return frozenset()
    response = solve(structure, [Loading(each.factors) for each in ultimate])
    modification = np.array([modification_of(drawn, structure.code, each) for each in ultimate])
    axial = response.extremes("N")
    moments = response.extremes("My")
    covers = []
    for forces in (axial.max, -axial.min, np.maximum(moments.max, -moments.min)):
        demand = forces / modification
        largest = demand.max(axis=1, keepdims=True)
        covers.append((demand >= _NEARLY * largest) & (largest > _NOTABLE * largest.max()))
    waiting = np.concatenate(covers)
    names: set[str] = set()
    while waiting.any() and len(names) < _MOST:
        best = waiting.sum(axis=0).argmax()
        names.add(ultimate[best].name)
        waiting = waiting[~waiting[:, best]]
    return frozenset(names)


def shortlisted(drawn: Model, code: Code, names: Collection[str]) -> Model:
    """Another pitch may have other load cases. If one of these combinations is lost so, all are kept."""
    kept = [each for each in _ultimate(drawn, code) if each.name in names]
    if len(kept) < len(names):
        return drawn
    others = [each for each in drawn.combinations if each.limit_state != "ULS"]
    return drawn.replace(combinations=[*kept, *others])

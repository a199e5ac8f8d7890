"""The forces that others need: those of the supports, the anchors and the braces."""

from collections.abc import Iterator, Sequence

import numpy as np

from timbertruss.analysis.batch import Loading
from timbertruss.analysis.response import solve
from timbertruss.base.arrays import Floats
from timbertruss.codes.findings import Caution
from timbertruss.design.checking.results import Brace
from timbertruss.design.checking.situation import Situation
from timbertruss.design.checking.support_results import COMPONENTS, Shoe, TradeForce
from timbertruss.fem.newton import EQUILIBRIUM

_TO_KN = np.repeat([1e-3, 1e-6], 3)[:, None]
_DECIMALS = 3
"""Drops the solver's rounding, so that a component which does not act is zero."""


def trade_forces(
    situation: Situation, shoes: Sequence[Shoe], bracing: Sequence[Brace]
) -> tuple[list[TradeForce], Caution]:
    """Support by support, then the braces; and a word on the load cases that cannot stand alone."""
    structure = situation.structure
    cases = [case.name for case in structure.model.load_cases]
    alone = solve(structure, [Loading({case: 1.0}) for case in cases])
    standing = alone.state == EQUILIBRIUM
    ultimate = len(situation.combinations)
    shoe_at = {shoe.node: shoe for shoe in shoes}
    forces = []
    for support in structure.model.supports:
        node = support.node
        by_case = _in_kN(alone.reactions[structure.geometry.node_index[node]])
        for index in np.flatnonzero(standing):
            forces.append(TradeForce(node, "characteristic", cases[index], *by_case[:, index].tolist()))
        names, reactions = situation.holding_down(node)
        reactions = _in_kN(reactions)
        forces += _envelope(node, reactions[:, :ultimate], names)
        worst = int(reactions[2].argmin())
        if worst >= ultimate and reactions[2, worst] < 0:
            forces.append(TradeForce(node, "equilibrium", names[worst], *reactions[:, worst].tolist()))
        if shoe := shoe_at.get(node):
            shear = round(shoe.anchor_shear_kN, _DECIMALS)
            tension = round(shoe.anchor_tension_kN, _DECIMALS)
            forces.append(TradeForce(node, "anchor", None, fx_kN=shear, fz_kN=0.0 - tension))
    for brace in bracing:
        forces.append(TradeForce(brace.node, "brace", brace.combination, fy_kN=brace.force_kN))
    lost = [f'load case "{cases[index]}"' for index in np.flatnonzero(~standing)]
    return forces, Caution("no equilibrium was found for it alone, so its reactions are not listed", lost)


def _in_kN(reactions: Floats) -> Floats:
    return np.asarray((reactions * _TO_KN).round(_DECIMALS) + 0.0)


def _envelope(node: str, reactions: Floats, combinations: Sequence[str]) -> Iterator[TradeForce]:
    """Each extreme with the components that act together with it."""
    extremes: dict[int, list[str]] = {}
    for name, values in zip(COMPONENTS, reactions, strict=True):
        if values.any():
            symbol = name.partition("_")[0]
            extremes.setdefault(int(values.argmax()), []).append(f"max {symbol}")
            extremes.setdefault(int(values.argmin()), []).append(f"min {symbol}")
    for column, which in extremes.items():
        components = dict(zip(COMPONENTS, reactions[:, column].tolist(), strict=True))
        yield TradeForce(node, "design", combinations[column], **components, extremes=tuple(which))

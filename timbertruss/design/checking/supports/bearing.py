"""Compression at an angle to the grain, where timber rests on a support. A seat that is left out is sized."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from timbertruss.base.errors import listed
from timbertruss.codes.findings import NO_FORCE, Assumption, Finding, Gap, Item, Places, Verification
from timbertruss.codes.subjects import Seat
from timbertruss.design.checking.situation import Situation
from timbertruss.design.checking.support_results import TimberSeat
from timbertruss.design.checking.supports import screws
from timbertruss.design.checking.supports.bearer import Bearer
from timbertruss.design.checking.supports.transfer import transfer

_SHORTEST = 50.0
_LONGEST = 600.0
"""Of a seat that is sized, in mm. A longer one would no longer act as the pin that the analysis has."""
_STEP = 10.0


def bearing(situation: Situation) -> Iterator[Finding | TimberSeat]:
    reactions = situation.demands.response.reactions[:, :3]
    rounding = 1e-6 * np.abs(reactions).max() + NO_FORCE
    pushed = []
    for support in situation.supports:
        if support.seat == "shoe":
            continue
        names = [f"support {support.node}"]
        if "uz" not in support.fixed and not support.kz_kN_m:
            if support._holds(2) or support.seat:
                reason = "its seat is square to its own uz, which is free"
                yield Gap("support.bearing", "bearing", names, reason)
            continue
        bearer = Bearer.of(situation.structure, support)
        _, reaction = situation.holding_down(support.node)
        local = np.array(support._axes()) @ reaction[:3]
        if (lift := -local[2].min()) > rounding and not support.lifts:
            reason = f"the support must hold down {lift / 1e3:.3g} kN"
            yield Gap("support.anchorage", "anchorage", names, reason)
        if np.abs(local[:2]).max() > rounding:
            pushed.append(support.node)
        if obstacle := _obstacle(situation, bearer):
            yield Gap("support.bearing", "bearing", names, obstacle)
            continue
        checks = SeatChecks(situation, bearer)
        yield from checks.findings()
        yield from transfer(situation, bearer, checks.force)
    if pushed:
        yield Assumption(f"Fixings by others take the reactions along the seats at {listed(pushed, 12)}.")


def _obstacle(situation: Situation, bearer: Bearer) -> str | None:
    if bearer.member not in situation.parts.sections.member:
        return "its member is not a rectangle of graded timber"
    if situation.structure.geometry.round[bearer.member]:
        return "round timber rests on a flat or a saddle, whose width is not known"
    if situation.timbers.products[bearer.member] == "lvl" and bearer.on_its_side:
        return "the LVL lies flat, and is far weaker that way"
    if bearer.room < _STEP:
        return 'no timber is free to rest on a seat under the node; give seat = "shoe"'
    return None


def _utilisation(found: Verification) -> float:
    return float(np.max(found.demand / found.resistance))


class SeatChecks:
    def __init__(self, situation: Situation, bearer: Bearer) -> None:
        self.situation = situation
        self.bearer = bearer
        self.support = bearer.support
        self.geometry = situation.structure.geometry
        node = self.support.node
        self.force = bearer.pressing(situation.demands.reaction(node))
        self.name = f"support {node}"
        item = Item(self.name, situation.model.members[bearer.member].name, node)
        self.places = Places("support", [item], position=bearer.end * self.geometry.length[[bearer.member]])

    def findings(self) -> Iterator[Finding | TimberSeat]:
        support = self.support
        given = support.bearing_length_mm
        length = min(given, self.bearer.room) if given else self._least_length()
        if given and length < given:
            yield Assumption(f"Only {length:.0f} mm of the seat at {support.node} lies under the timber.")
        bare = self._bare(length)
        crushed = support.reserve * _utilisation(bare) > 1
        if crushed and not given and support.seat is None:
            reason = f"a seat of {length:.0f} mm under the bare timber is too short; give the support a seat"
            yield Gap("support.bearing", "bearing", [self.name], f'{reason}, "shoe" or "timber"')
            return
        seat = TimberSeat(
            node=support.node,
            length_mm=length,
            width_mm=self.bearer.width,
            pressure_MPa=float(self.force.max()) / (length * self.bearer.width),
            chosen=() if given else ("bearing_length_mm",),
        )
        still_free = support.node not in self.situation.as_sized
        if support.screws or (crushed and support.seat == "timber" and still_free):
            yield from screws.reinforced(self.situation, self.bearer, seat, bare)
        else:
            # A seat that is cut to suit says nothing of the structure's reserve, so it must not govern.
            yield replace(bare, rule=replace(bare.rule, detailing=not given and support.seat is None))
            yield seat

    def _least_length(self) -> float:
        """Or else the longest that there is room for."""
        longest = min(self.bearer.room, _LONGEST)
        length = min(_SHORTEST, longest)
        reserve = self.support.reserve
        while length < longest and (utilisation := reserve * _utilisation(self._bare(length))) > 1:
            length = min(_STEP * math.floor(length * utilisation / _STEP + 1), longest)
        return length

    def _bare(self, length: float) -> Verification:
        situation = self.situation
        bearer = self.bearer
        member = bearer.member
        run_on = [*(bearer.reach - length / 2), 0.0]
        seat = Seat(
            length=length,
            sin2=1 - bearer.cosine**2,
            f_c0=situation.strengths.f_c0[member],
            f_c90=situation.strengths.f_c90[member],
            product=situation.timbers.products[member],
            run_on=(run_on[0], run_on[1]),
            clear=bool(bearer.nearest_load - length / 2 >= 2 * self.geometry.depth[member]),
        )
        rule, effective_length, strength = situation.code.bearing(seat)
        inputs = {
            "F_kN": self.force,
            "b_mm": bearer.width,
            "l_mm": length,
            "f_c0_d_MPa": seat.f_c0,
            "f_c90_d_MPa": seat.f_c90,
            **strength.inputs,
            "angle_deg": np.degrees(np.arccos(bearer.cosine)),
            **situation.modification_input,
        }
        stress = self.force / (bearer.width * effective_length)
        return Verification(rule, self.places, stress, strength.value, inputs=inputs)

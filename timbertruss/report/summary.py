"""The first page. Every list on it is cut short, so that it stays one page whatever the model."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from markupsafe import Markup

from timbertruss.base.errors import listed
from timbertruss.design.checking.results import FIRE, Check
from timbertruss.report.blocks import Drawing, Listing, Row, demand_and_limit, drawing, figure, sentence, used
from timbertruss.report.check_sections import KINDS
from timbertruss.report.input_sections import labels_of
from timbertruss.report.load_sections import resultants
from timbertruss.report.notation import number, ratio
from timbertruss.report.reliability_section import reliability_in_short
from timbertruss.report.sheet import View, shortened
from timbertruss.report.structure_plots import draw_utilisation
from timbertruss.report.vibration_section import hertz

if TYPE_CHECKING:
    from timbertruss.reliability.structure.assessment import Assessment
    from timbertruss.report.calculation import Calculation

_MOST_FAILURES = 5
_MOST_GAPS = 12
_SINGLE_SUPPORTS = 3


@dataclass(frozen=True)
class Summary:
    governing: Check | None
    also_failing: str
    gaps: str
    unconfirmed: int
    """How many of the national annex's values the user must confirm."""
    drawing: Drawing
    largest: Listing
    figures: dict[str, str]


def summary_of(found: Calculation, view: View, mass_kg: float, assessment: Assessment | None) -> Summary:
    checked = found.checked
    failures = [check for check in checked.checks if check.utilisation > 1][1:]
    named = [f"{shortened(check.item)}, {check.check}, {ratio(check.utilisation)}" for check in failures]
    figures = {
        "Structure": _structure(found, mass_kg),
        "Loads": _loads(found),
        "Supports": _supports(found),
        "Bracing": _bracing(found),
        "Fire": checked.fire.summary() if checked.fire else "",
        "Frequency": _frequency(found),
        "Reliability": reliability_in_short(assessment) if assessment else "",
    }
    return Summary(
        checked.governing,
        _some(named, _MOST_FAILURES),
        _some(dict.fromkeys(gap.check for gap in checked.not_checked), _MOST_GAPS),
        sum(value.to_confirm for value in checked.annex_values),
        utilisation_drawing(found, view),
        _largest(found),
        {name: text for name, text in figures.items() if text},
    )


def _some(texts: Iterable[str], most: int) -> str:
    """For texts that have commas of their own."""
    texts = list(texts)
    return "; ".join(texts[:most]) + (f"; and {len(texts) - most} more" if len(texts) > most else "")


def utilisation_drawing(found: Calculation, view: View, caption: str = "") -> Drawing:
    title = "Utilisation of the members, and of the joints with their bearings"
    draw = partial(draw_utilisation, found=found, view=view, title=title)
    return drawing("plane-utilisation" if caption else "utilisation", view, draw, caption, spare=68)


def _largest(found: Calculation) -> Listing:
    labels = labels_of(found)
    rows: list[Row] = []
    for kind, name in KINDS.items():
        if checks := [check for check in found.checked.checks if check.kind == kind]:
            worst = checks[0]
            failing = sum(check.utilisation > 1 for check in checks)
            rows.append(
                (
                    name,
                    figure(len(checks), 0),
                    figure(failing, 0),
                    f"{shortened(worst.item)}: {worst.check}",
                    labels.get(worst.combination or "", worst.combination or "–"),
                    demand_and_limit(worst).replace(" ", "\u00a0"),
                    used(worst.utilisation),
                )
            )
    columns = ("", "checks", "failing", "most utilised", "comb.", "demand / limit", "utilisation")
    return Listing("", columns, rows)


def _structure(found: Calculation, mass_kg: float) -> str:
    model = found.model
    geometry = found.structure.geometry
    x, y, z = (number(side / 1e3, 2) for side in np.ptp(geometry.points, axis=0))
    text = f"Plane, {x} m long" if geometry.plane else f"Spatial, {x} × {y} m"
    text += f" and {z} m high" if float(z) else ""
    text += " between its outermost nodes"
    if found.given.truss:
        text += f", at a spacing of {number(found.given.truss.spacing_m)} m"
    materials = listed(dict.fromkeys(shortened(each.name) for each in geometry.materials), 4)
    count = len(model.members)
    text += f". {count} member{'s' if count > 1 else ''} of {materials}"
    if found.structure.layout.groups:
        fastening = found.structure.layout.fastening
        plates = f"{fastening.plates} × {number(fastening.thickness)}\u00a0mm {fastening.plate.name}"
        text += f", joined by slotted-in plates ({plates}) and dowels Ø {number(fastening.d)}\u00a0mm"
    return f"{text}. {number(mass_kg, 0)}\u00a0kg in all." if mass_kg else f"{text}."


def _between(values: Iterable[float]) -> str:
    values = list(values)
    return " to ".join(dict.fromkeys((number(min(values), 1), number(max(values), 1)))) + "\u00a0kN"


def _loads(found: Calculation) -> str:
    if not found.loadings:
        return "None."
    cases = found.model.load_cases
    by_kind: dict[str, list[float]] = {}
    for case, total in zip(cases, resultants(found), strict=True):
        by_kind.setdefault("permanent" if case.kind == "self-weight" else case.kind, []).append(-total[2])
    if "permanent" in by_kind:
        by_kind["permanent"] = [sum(by_kind["permanent"])]
    totals = [f"{kind} {_between(values)}" for kind, values in by_kind.items() if np.round(values, 1).any()]
    states = [ended.limit_state for ended in found.checked.combinations.values()]
    text = f"{len(cases)} load case{'s' if len(cases) > 1 else ''} in {states.count('ULS')} ULS and "
    text += f"{states.count('SLS')} SLS combinations."
    if FIRE in states:
        text = f"{text[:-1]}, and {states.count(FIRE)} for the fire."
    return f"{text} Characteristic totals, downwards: {'; '.join(totals)}." if totals else text


def _supports(found: Calculation) -> str:
    vertical: dict[str, list[float]] = {}
    horizontal = 0.0
    for force in found.checked.trade_forces:
        if force.kind in ("design", "equilibrium"):
            vertical.setdefault(force.node, []).append(force.fz_kN)
            horizontal = max(horizontal, abs(force.fx_kN), abs(force.fy_kN))
    if not vertical:
        return ""
    every = [value for values in vertical.values() for value in values]
    ranges = [f"{_between(values)} at {shortened(node)}" for node, values in vertical.items()]
    if len(ranges) > _SINGLE_SUPPORTS:
        ranges = [f"{_between(every)} at each of {len(ranges)} supports"]
    text = Markup("Design reactions, upwards: {}").format(", ".join(ranges))
    text += f"; horizontally up to {number(horizontal, 1)}\u00a0kN." if round(horizontal, 1) else "."
    if round(min(every), 1) < 0:
        text += Markup(" <b>An uplift of {}\u00a0kN must be anchored.</b>").format(number(-min(every), 1))
    ultimate = [ended for ended in found.checked.combinations.values() if ended.limit_state == "ULS"]
    if any(ended.state != "equilibrium" for ended in ultimate):
        text += Markup(" <b>They may be too low: not every combination carries its full load.</b>")
    return text


def _bracing(found: Calculation) -> str:
    braces = found.checked.bracing
    if not braces:
        return ""
    nodes = listed((shortened(brace.node, 12) for brace in braces), 24)
    if found.checked.passed and any(brace.presumed for brace in braces):  # the verdict names them
        nodes = f"{len(braces)} nodes"
    force = number(max(brace.force_kN for brace in braces), 1)
    stiffness = number(max(brace.stiffness_kN_m for brace in braces), 0)
    return f"Held out of the plane at {nodes}. A brace needs up to {force}\u00a0kN and {stiffness}\u00a0kN/m."


def _frequency(found: Calculation) -> str:
    vibration = found.vibration
    if not vibration.modes:
        return sentence(vibration.warnings[0])
    first = vibration.modes[0]
    text = Markup(
        "The first natural frequency is <b>{}</b>, mainly along {}, with a vibrating mass of {}\u00a0kg"
    )
    text = text.format(hertz(first), first.direction.upper(), number(vibration.mass_kg, 0))
    return (
        text + ". No limit is checked." + (" Its section says what it omits." if vibration.warnings else "")
    )

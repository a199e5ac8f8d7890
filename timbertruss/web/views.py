"""What the page shows of a calculation. Utilisations are rounded and judged here, as in the report."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from timbertruss.base.errors import listed, require_known
from timbertruss.connections.outline import JointOutline
from timbertruss.design.checking.results import Check
from timbertruss.design.sizing.quantities import Prices
from timbertruss.exchange.saving import document_of
from timbertruss.report.blocks import demand_and_limit, sentence, used
from timbertruss.report.calculation import Calculation
from timbertruss.report.force_plots import titled
from timbertruss.report.input_sections import section_of
from timbertruss.report.joint_plot import dowel_forces, draw_joint, extent_of, shoe_at
from timbertruss.report.joint_sections import governing_combination, plates_and_dowels
from timbertruss.report.notation import ratio
from timbertruss.report.sheet import View
from timbertruss.report.structure_plots import CLASSES, colour_of, joint_checks, member_utilisations
from timbertruss.report.svg import Margins, svg_of
from timbertruss.report.verdict import verdict_of

_JOINT_WIDTHS = (240.0, 380.0)
_JOINT_HEIGHTS = (170.0, 300.0)
"""In points: the least and the most."""


def _judged(utilisation: float | None) -> dict[str, Any]:
    """`label` stands in the drawing, and `text` in a table. Neither needs its colour to be understood."""
    if utilisation is None:
        return {"value": None, "label": "?", "text": used(None).text, "colour": None, "fails": False}
    fails = utilisation > 1
    return {
        "value": utilisation,
        "label": ratio(utilisation) + (" ✗" if fails else ""),
        "text": used(utilisation).text,
        "colour": colour_of(utilisation),
        "fails": fails,
    }


def _members(found: Calculation, view: View) -> Iterator[dict[str, Any]]:
    utilisations = member_utilisations(found)
    worst = found.checked.by_member()
    depths = np.nan_to_num(view.geometry.outer_depth)
    for member, line, depth in zip(found.model.members, view.lines, depths, strict=True):
        utilisation = utilisations.get(member.name)
        yield {
            "name": member.name,
            "line": line,
            "depth_mm": depth,
            "section": section_of(member),
            "material": member.material,
            "check": "" if utilisation is None else worst[member.name].check,
            "utilisation": _judged(utilisation),
        }


def _joints(found: Calculation, view: View) -> Iterator[dict[str, Any]]:
    """Every node where members meet or rest. A free tip is no joint."""
    geometry = view.geometry
    by_node = joint_checks(found.checked)
    supported = {support.node for support in found.model.supports}
    arms = np.bincount(geometry.ends.ravel(), minlength=len(geometry.points))
    for index, node in enumerate(found.model.nodes):
        checks = by_node.get(node.name, [])
        if arms[index] > 1 or node.name in supported or checks:
            yield {
                "name": node.name,
                "at": view(geometry.points[index]),
                "supported": node.name in supported,
                "check": f"{checks[0].item}: {checks[0].check}" if checks else "",
                "utilisation": _judged(checks[0].utilisation if checks else None),
            }


def _governing(found: Calculation) -> dict[str, Any] | None:
    worst = found.checked.governing
    if worst is None:
        return None
    return {"what": f"{worst.item}: {worst.check}", "utilisation": _judged(worst.utilisation)}


def _bracing(found: Calculation) -> str:
    """A verdict names only the braces that the model leaves unsaid. The page does not show the model."""
    supported = {support.node for support in found.model.supports}
    stated = [brace.node for brace in found.checked.bracing if not brace.presumed]
    nodes = [node for node in stated if node not in supported]
    return f"The model counts on braces that hold these nodes sideways: {listed(nodes, 40)}." if nodes else ""


def _chosen(found: Calculation) -> dict[str, Any]:
    """The keys of the [truss], with those that sizing chose."""
    if found.given.truss is None or found.sizing is None:
        return {}
    return {**found.given.truss.to_dict(), **found.sizing.chosen}


def structure_view(found: Calculation) -> dict[str, Any]:
    checked = found.checked
    view = View.of(found.structure.geometry)
    gaps = [f"{listed(items, 12)}: {check}. {sentence(reason)}" for items, check, reason in checked.gaps()]
    return {
        "given": document_of(found.given),
        "chosen": _chosen(found),
        "sized": document_of(found.model),
        "verdict": verdict_of(found),
        "bracing": _bracing(found),
        "governing": _governing(found),
        "quantities": found.quantities,
        "prices": dict(Prices()),
        "load_cases": [case.name for case in found.model.load_cases],
        "has_wind": any(case.kind == "wind" for case in found.model.load_cases),
        "members": list(_members(found, view)),
        "joints": list(_joints(found, view)),
        "oblique": view.oblique,
        "classes": CLASSES,
        "warnings": [sentence(text) for text in dict.fromkeys([*found.notes, *checked.warnings])],
        "not_checked": gaps,
        "assumptions": [sentence(text) for text in checked.assumptions],
    }


def _drawing(found: Calculation, outline: JointOutline, checks: Sequence[Check]) -> dict[str, str]:
    shoe = shoe_at(found.checked.shoes, outline)
    caption = f"Plates {plates_and_dowels(found)}."
    forces = None
    if name := governing_combination(found, checks):
        ended = found.checked.combinations[name]
        caption += (
            f" The arrows are the forces on the dowels in {titled(name, ended.state, ended.load_factor)}."
        )
        forces = dowel_forces(found.response, outline, found.column[name])
    across, up = np.ptp(extent_of(outline, shoe), axis=0)
    height = float(np.clip(_JOINT_WIDTHS[1] * up / across, *_JOINT_HEIGHTS))
    size = (float(np.clip(height * across / up, *_JOINT_WIDTHS)), height)
    draw = partial(draw_joint, structure=found.structure, outline=outline, forces=forces, title="", shoe=shoe)
    svg = str(svg_of(draw, "joint", size, Margins()))
    return {"svg": svg.replace("<svg ", '<svg xmlns="http://www.w3.org/2000/svg" ', 1), "caption": caption}


def _check_row(check: Check) -> dict[str, Any]:
    return {
        "item": check.item,
        "check": check.check,
        "clause": check.clause,
        "combination": check.combination or "",
        "figures": demand_and_limit(check),
        "utilisation": _judged(check.utilisation),
    }


def joint_view(found: Calculation, node: str) -> dict[str, Any]:
    """A node has a drawing for each plane in which it has plates."""
    index = found.structure.geometry.node_index
    require_known(node, index, "node")
    checks = joint_checks(found.checked).get(node, [])
    outlines = [outline for outline in found.structure.joinery.joints if outline.node == index[node]]
    return {
        "drawings": [_drawing(found, outline, checks) for outline in outlines],
        "checks": [_check_row(check) for check in checks],
    }

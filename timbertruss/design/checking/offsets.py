"""The moment that a web member's shear force has about its dowel group, where the analysis leaves it out."""

from copy import copy
from dataclasses import replace

import numpy as np

from timbertruss.design.checking.findings import Findings
from timbertruss.design.checking.results import Check
from timbertruss.design.checking.ultimate import Ultimate

MATTERS = 0.1
"""A rise in utilisation. A smaller one matters too, if it ends above 1."""


def with_offset_moments(ultimate: Ultimate) -> Ultimate | None:
    """The same forces, with V x offset shared elastically among each group's dowels. None if that is none.

    Only the full joint model places a group at its offset; the others have it at the node.
    """
    model, groups, response = ultimate.structure.model, ultimate.structure.layout.groups, ultimate.response
    if model.joints is None or model.joints.model == "full" or not groups:
        return None
    levers = [
        (1 - 2 * end) * group.offset * (("start", "end")[end] not in model.members[member].hinges)
        for group in groups
        for member, end in group.site.ends[:1]
    ]
    along, across, moment = response.group_forces
    added = np.array(levers)[:, None] * across
    if np.abs(added).max() < 1.0:
        return None
    # A lone dowel resists no moment at all; its radius stands in as a lever, so that a large one shows.
    lone, radius = np.array([[len(g.dowels) == 1] for g in groups]), ultimate.structure.layout.fastening.d / 2
    arms = [g.dowels - g.dowels.mean(axis=0) + (radius * (len(g.dowels) == 1), 0) for g in groups]
    turn = (added / np.array([[np.sum(arm * arm)] for arm in arms]))[response.dowel_group]
    (x, z), (fx, fz), shifted = np.concatenate(arms).T[:, :, None], response.dowel_forces, copy(response)
    shifted.group_forces = np.array([along, across, moment + added * ~lone])
    shifted.dowel_forces = fx + turn * z, fz - turn * x
    return replace(ultimate, response=shifted)


def note_offsets(findings: Findings, tried: Findings, joint_model: str) -> None:
    """`tried` holds checks made with those moments. Names the items that fare clearly worse there."""
    shown = {(c.kind, c.item, c.check): c.utilisation for c in findings.checks}
    worse: dict[tuple[str, str], tuple[Check, float]] = {}
    for c in sorted(tried.checks, key=lambda c: -c.utilisation):
        before = shown.get((c.kind, c.item, c.check), 0.0)
        if c.utilisation > before + MATTERS or before <= 1 < c.utilisation:
            worse.setdefault((c.kind, c.item), (c, before))
    cause = f'joint model "{joint_model}" leaves out the moment V x offset on the dowel group'
    for c, before in worse.values():
        reason = f'{cause}, which takes "{c.check}" from {before:.2f} to about {c.utilisation:.2f}'
        findings.skip([c.item], "moment from a group's offset", reason)
    if checks := [c for c, _ in worse.values()]:
        text = f'{cause}, with which a utilisation is about {checks[0].utilisation:.2f}: use model = "full"'
        findings.warn([c.item for c in checks], text)

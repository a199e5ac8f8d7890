"""What sizing changed, in words."""

from timbertruss.design.checking.results import Check
from timbertruss.design.sizing.plan import Grid, Plan, Sizes
from timbertruss.design.sizing.result import Change
from timbertruss.design.sizing.strengthen import Strengthened


def _why(check: Check | None, grew: bool, otherwise: str, figure: bool) -> str:
    if check is None or not grew:
        return otherwise
    return f"{check.check} of {check.item}" + f" was at {check.utilisation:.2f}" * figure


def changes_of(
    plan: Plan, before: Sizes | None, after: Sizes, causes: Strengthened | None, otherwise: str
) -> list[Change]:
    """Against `before`, or else against what the plan's model gives. A chord counts once."""
    model, changes = plan.model, []
    for index, (part, depth) in enumerate(zip(plan.parts, after.depths, strict=True)):
        for member in (model.members[i] for i in part.members):
            was = before.depths[index] if before else member.depth_mm or 0.0
            if was != depth:
                reason = _why(
                    causes.parts.get(index) if causes else None, depth > was, otherwise, bool(before)
                )
                item = f"chord {member.chord}" if member.chord else member.name
                changes.append(Change(item, f"{was:g} mm", f"{depth:g} mm", reason))
    for index, (joint, grid) in enumerate(zip(plan.joints, after.grids, strict=True)):
        for site in joint.sites:
            given = site.given
            own = Grid(given.rows, given.columns) if given and given.rows and given.columns else None
            old = before.grids[index] if before else own
            if old != grid:
                reason = _why(
                    causes.joints.get(index) if causes else None,
                    not old or grid.dowels > old.dowels,
                    otherwise,
                    bool(before),
                )
                item = f"{model.members[site.member].name} at {model.nodes[site.node].name}"
                changes.append(Change(item, str(old or "none"), str(grid), reason))
    return list(dict.fromkeys(changes))

"""Where a truss lies outside the simplified method, and which sections are too slender."""

import numpy as np

from timbertruss.analysis.arrangements import arranged
from timbertruss.analysis.batch import Loading
from timbertruss.analysis.response import solve
from timbertruss.base.errors import listed
from timbertruss.codes.code import Code
from timbertruss.codes.combinations import creep_factors, quasi_permanent, service_combinations
from timbertruss.design.checking.settling import settled
from timbertruss.design.sizing.plan import Plan, Sizes
from timbertruss.design.sizing.splices import straight_splices
from timbertruss.model import Model
from timbertruss.model.geometry import geometry_of

LEAST_CHORD_SLENDERNESS = 7.0
DEEPEST_CHORD = 4.0
DEEPEST_WEB = 3.0
"""Depth over width, Schilling (2021) section 3.4.4."""
DEFLECTION_SHARE = 2 / 3


def slenderness_flags(model: Model) -> list[str]:
    """Sections so deep that a wider member or a better grade would serve better."""
    flagged = {}
    for member in model.members:
        most = DEEPEST_CHORD if member.chord else DEEPEST_WEB
        if member.depth_mm and member.width_mm and member.depth_mm > most * member.width_mm:
            label = f'chord "{member.chord}"' if member.chord else f'member "{member.name}"'
            flagged[label] = (
                f"{label} is {member.depth_mm / member.width_mm:.1f} times as deep as wide, more than "
                f"{most:g}: choose a larger width or a stronger grade"
            )
    return list(flagged.values())


def chord_slenderness(model: Model) -> float | None:
    """The mean height over the larger chord depth, if the model is a plane truss with two chords."""
    geometry = geometry_of(model)
    chords = {member.chord for member in model.members} - {None}
    if len(chords) != 2 or not geometry.plane:
        return None
    lines = []
    depths = []
    for chord in chords:
        members = [i for i, member in enumerate(model.members) if member.chord == chord]
        lines.append(np.unique(geometry.points[geometry.ends[members].ravel()][:, [0, 2]], axis=0).T)
        depths.append(geometry.depth[members].max())
    start = max(x[0] for x, _ in lines)
    stop = min(x[-1] for x, _ in lines)
    if stop <= start or np.isnan(depths).any():
        return None
    places = np.unique(np.clip(np.concatenate([x for x, _ in lines]), start, stop))
    height = np.abs(np.interp(places, *lines[0]) - np.interp(places, *lines[1]))
    area = np.diff(places) @ (height[1:] + height[:-1]) / 2
    return float(area / (stop - start) / max(depths))


def pinned_deflection(plan: Plan, sizes: Sizes) -> float:
    """The largest of the nodes, in mm, with creep (Schilling 2021, eq. 3.23) and without slip."""
    creep = creep_factors(plan.code)[0]
    combinations = next(iter(service_combinations(plan.model, plan.code).values()))
    if not combinations:
        return 0.0
    structure = plan.sketch(sizes)
    loadings = []
    for combination in arranged(structure, combinations):
        lasting = quasi_permanent(plan.model, plan.code, combination)
        # Creep is solved for, since it adds nothing to a deformation that is imposed.
        loadings += [Loading(combination.factors), Loading(lasting), Loading(lasting, creep=creep)]
    response = solve(structure, loadings)
    geometry = structure.geometry
    member = np.repeat(np.arange(len(geometry.length)), 2)
    x = np.outer(geometry.length, [0.0, 1.0]).ravel()
    risen = response.displacements[geometry.ends.ravel(), 2] - settled(response, member, x)
    return float(np.abs(risen[:, 0::3] - risen[:, 1::3] + risen[:, 2::3]).max())


def _deflection_limit(model: Model, code: Code) -> float:
    design = code.settings
    held = {support.node for support in model.supports}
    places = np.array([(node.x_m, node.y_m or 0.0) for node in model.nodes if node.name in held])
    span_m = design.deflection_span_m or float(np.ptp(places, axis=0).max())
    ratio = getattr(design, code.pinned_truss.deflection_key)
    return DEFLECTION_SHARE * 1e3 * span_m / ratio if ratio and span_m else np.inf


def unmet_conditions(plan: Plan, sizes: Sizes) -> list[str]:
    """The conditions of SIA 265 5.3.6 that a truss, stable on pins, does not meet."""
    model = plan.build(sizes)
    unmet = []
    slenderness = chord_slenderness(model)
    if slenderness is None:
        unmet.append("it is not a plane truss with two chords")
    elif slenderness < LEAST_CHORD_SLENDERNESS:
        unmet.append(f"the deeper chord takes 1/{slenderness:.2f} of the mean height, more than 1/7")
    if loaded := dict.fromkeys(load.member for load in model.loads if load.member and not load._imposes):
        unmet.append(f"loads act between the nodes, on {listed(loaded)}")
    cut = straight_splices(model)
    cut += [member.name for member in model.members if member.chord and member._hinges]
    if cut:
        unmet.append(f"a chord is not continuous, at {listed(dict.fromkeys(cut))}")
    deflection = pinned_deflection(plan, sizes)
    limit = _deflection_limit(model, plan.code)
    if deflection > limit:
        unmet.append(f"on pins it deflects {deflection:.1f} mm, more than 2/3 of the limit ({limit:.1f} mm)")
    return unmet

"""The first- and second-order reliability methods."""

import math
from dataclasses import replace

import numpy as np
from scipy.special import log_ndtr, logsumexp, ndtr, ndtri_exp

from timbertruss.base.arrays import Floats
from timbertruss.base.errors import InputError, listed
from timbertruss.reliability.methods.job import Job, batch_size
from timbertruss.reliability.methods.modes import Mode, ModeSearch
from timbertruss.reliability.methods.problem import generator
from timbertruss.reliability.methods.result import Estimate

_COMPETING = 0.05  # of the nearest design point's probability
_MISFIT = 1.3  # the factor on P_f from which a poor fit is mentioned
_NEARER = 0.1  # the difference in distance from which a search that did not settle is mentioned
_STEP = 0.02  # of the second differences
_MOST_FOR_SORM = 1000


def _fit_warnings(search: ModeSearch, mode: Mode, beta: float) -> list[str]:
    """Compare beta with the mean over lines through the tangent plane, one Newton step along each."""
    offsets = generator(0).standard_normal((128, len(mode.alpha)))
    offsets -= (offsets * mode.alpha).sum(axis=1, keepdims=True) * mode.alpha
    g = search.g(mode.u + np.vstack([offsets, -offsets]))
    if np.isnan(g).all():
        return []
    lines = log_ndtr(-mode.side * (mode.beta + g[~np.isnan(g)] / mode.slope))
    misfit = logsumexp(lines) - math.log(len(lines)) - log_ndtr(-mode.side * beta)
    if abs(misfit) < math.log(_MISFIT):
        return []
    return [
        "The limit state departs from the fitted surface around the design point, and P_f is probably too "
        f"{'small' if mode.side * misfit > 0 else 'large'}. Check it by sampling."
    ]


def _mode_warnings(search: ModeSearch) -> list[str]:
    warnings = []
    rivals = search.rivals(_COMPETING)
    if len(rivals) > 1:
        warnings.append(
            f"Several failure modes compete, at distances {listed(f'{beta:.2f}' for beta in rivals)}, and "
            "there may be more. Only the nearest is counted; use subset simulation for the system."
        )
    nearest = min(search.unsettled, default=math.inf)
    if nearest < abs(search.modes[0].beta) - _NEARER:
        warnings.append(
            f"A search did not settle, where g is rough, at a distance of only about {nearest:.1f}. That is "
            "nearer than the design point; use subset simulation."
        )
    if search.at_origin < 0:
        warnings.append("The median point fails, so beta is negative. P_f may still be small; sample it.")
    return warnings


def _conclude(
    job: Job, search: ModeSearch, method: str, betas: dict[str, float], doubt: str = ""
) -> Estimate:
    """The result from the last of `betas`."""
    beta = math.nan
    warnings = [doubt] if doubt else []
    if search.modes:
        beta = [*betas.values()][-1]
        warnings += _mode_warnings(search) + _fit_warnings(search, search.modes[0], beta)
        _, label = search.evaluator(search.modes[0].u[:, None])
    else:
        warnings.append(
            "No design point was found, so there is no estimate: g may be flat, rough or never zero. "
            "Use a sampling method."
        )
    if unresolved := search.evaluator.unresolved:
        warnings.append(
            f"{unresolved} evaluations are unresolved (no solution, or g is NaN), and were avoided."
        )
    pf = float(ndtr(-beta))
    approximations = {name: float(ndtr(-value)) for name, value in betas.items()}
    result = Estimate(
        method=method,
        pf=pf,
        beta=beta,
        evaluations=search.evaluator.evaluations,
        unresolved=unresolved,
        pf_bounds=(pf, math.nan if unresolved else pf),
        converged=bool(search.modes) and not doubt,
        approximations=approximations if method == "sorm" else {},
        warnings=tuple(warnings),
    )
    if not search.modes:
        return result
    squares = search.modes[0].alpha ** 2
    return replace(
        result,
        shares={} if label is None else {int(label[0]): 1.0},
        importance={job.names[i]: float(squares[i]) for i in np.argsort(-squares, kind="stable")},
        design_point_u=tuple(search.modes[0].u.tolist()),
    )


def form(job: Job) -> Estimate:
    """P_f of the tangent plane at the nearest design point."""
    search = ModeSearch(job)
    search.explore()
    return _conclude(job, search, "form", {"form": search.modes[0].beta} if search.modes else {})


def _curvatures(job: Job, search: ModeSearch, mode: Mode) -> Floats:
    """The principal curvatures, positive where the failure domain is convex, and a zero for alpha."""
    dimension = len(mode.alpha)
    first, second = np.triu_indices(dimension)
    centre = search.g(mode.u[None])[0]
    bends = np.empty((dimension, dimension))  # second derivatives along e_i + e_j
    size = batch_size(dimension) // 2
    for start in range(0, len(first), size):
        i = first[start : start + size]
        j = second[start : start + size]
        columns = np.repeat(mode.u[:, None], 2 * len(i), axis=1)
        for rows in (i, j):
            columns[np.tile(rows, 2), np.arange(2 * len(i))] += np.repeat([_STEP, -_STEP], len(i))
        bends[i, j] = bends[j, i] = (search.g(columns.T).reshape(2, -1) - centre).sum(axis=0) / _STEP**2
        job.progress("Curvatures", start + len(i), len(first))
    if not np.isfinite(bends).all():
        return np.full(dimension, np.nan)
    diagonal = bends.diagonal() / 4
    hessian = (bends - diagonal - diagonal[:, None]) / 2
    tangent = np.eye(dimension) - np.outer(mode.alpha, mode.alpha)
    return np.linalg.eigvalsh(tangent @ hessian @ tangent) / mode.slope


def sorm(job: Job) -> Estimate:
    """The paraboloid at the nearest design point: Breitung (1984), Hohenbichler and Rackwitz (1988)."""
    if job.problem.dimension > _MOST_FOR_SORM:
        raise InputError(
            f'method "sorm" takes at most {_MOST_FOR_SORM} variables, not {job.problem.dimension}'
        )
    search = ModeSearch(job)
    search.explore()
    if not search.modes:
        return _conclude(job, search, "sorm", {})
    mode = search.modes[0]
    # The formulas hold for the side of the surface that lies away from the origin.
    distance = abs(mode.beta)
    curvatures = mode.side * _curvatures(job, search, mode)
    tail = log_ndtr(-distance)
    inverse_mills_ratio = math.exp(-(distance**2) / 2 - tail) / math.sqrt(2 * math.pi)
    betas = {"form": mode.beta}
    for name, factor in (("breitung", distance), ("hohenbichler", inverse_mills_ratio)):
        terms = 1 + factor * curvatures
        if terms.min() > 0:
            corrected = tail - np.log(terms).sum() / 2
            if corrected < 0:
                betas[name] = -mode.side * float(ndtri_exp(corrected))
    doubt = ""
    if "hohenbichler" not in betas:
        doubt = f"The curvatures are too strong for SORM, or unknown; P_f is that of {list(betas)[-1]}."
    return _conclude(job, search, "sorm", betas, doubt)

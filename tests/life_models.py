"""A tie with few random variables, whose reliability over a life can be worked out without the solver."""

import numpy as np
from checked_models import bar
from scipy import stats

AREA_MM2 = 100 * 100
CASES = ({"name": "G", "kind": "permanent"}, {"name": "snow", "kind": "snow"})
STRENGTH = stats.lognorm(np.sqrt(np.log1p(0.2**2)), scale=30 / np.sqrt(1 + 0.2**2))  # mean 30, CoV 0.2


def tie(permanent_MPa, snow_MPa, snow=None, **settings):
    """Only f_t and, unless it is None, `snow` are random; `snow` is the Gumbel annual maximum."""
    variables = [
        {"name": "*", "fixed": "mean"},
        {"name": "f_t", "distribution": "lognormal", "mean": 30, "cov": 0.2},
    ]
    if snow is not None:
        moments = {"mean": float(snow.mean()), "cov": float(snow.std() / snow.mean())}
        variables.append({"name": "snow", "distribution": "gumbel", **moments})
    stresses = {"G": permanent_MPa, "snow": snow_MPa}
    loads = [{"case": case, "node": "B", "fx_kN": s * AREA_MM2 / 1e3} for case, s in stresses.items() if s]
    member = {"width_mm": 100, "depth_mm": 100}
    return bar("EC5", 3, loads, member=member, cases=CASES, reliability={"variables": variables, **settings})

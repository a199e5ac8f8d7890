"""Public benchmark problems: g, its marginals and the true P_f.

The RP problems are those of the TNO black-box reliability challenge, as otbenchmark defines them. The
probabilities are from an independent recomputation without sampling, except RP14's, which is as listed.
"""

import numpy as np
from scipy import stats

from timbertruss.reliability.distributions import Gumbel, Lognormal, Normal

N = Normal(0.0, 1.0)
ROOT2 = np.sqrt(2)


def lognormal(mean, sd):
    return Lognormal.from_moments(mean, sd)


def rp8(x):
    return (x * [1, 2, 2, 1, -5, -5]).sum(axis=1)


def rp14(x):
    x1, x2, x3, x4, x5 = x.T
    return x1 - 32 / (np.pi * x2**3) * np.sqrt(x3**2 * x4**2 / 16 + x5**2)


def rp22(x):
    return 2.5 - (x[:, 0] + x[:, 1]) / ROOT2 + 0.1 * (x[:, 0] - x[:, 1]) ** 2


def branches(x):
    """Waarts (2000)."""
    total, gap = (x[:, 0] + x[:, 1]) / ROOT2, x[:, 0] - x[:, 1]
    return np.array([3 + 0.1 * gap**2 - total, 3 + 0.1 * gap**2 + total, gap + 7 / ROOT2, 7 / ROOT2 - gap])


def four_branch(x):
    return branches(x).min(axis=0)


def rp63(x):
    return 0.1 * (x[:, 1:] ** 2).sum(axis=1) - 4.5 - x[:, 0]


def plane(beta):
    return lambda x: beta - x.sum(axis=1) / np.sqrt(x.shape[1])


def bar_truss_deflection(x):
    """The 23-bar truss of Lee and Kwak (2006), by virtual work."""
    e1, e2, a1, a2, *p = x.T
    outer, middle, inner = p[0] + p[5], p[1] + p[4], p[2] + p[3]
    chords = (36 * outer + 100 * middle + 140 * inner) / (e1 * a1)
    return chords + ROOT2 * (2 * outer + 6 * middle + 10 * inner) / (e2 * a2)


def bar_truss(limit_m):
    return lambda x: limit_m - bar_truss_deflection(x)


BAR_TRUSS = [
    *[lognormal(2.1e11, 2.1e10)] * 2,
    lognormal(2e-3, 2e-4),
    lognormal(1e-3, 1e-4),
    *[Gumbel.from_moments(5e4, 7.5e3)] * 6,
]
RP14 = [
    stats.uniform(70, 10),
    stats.norm(39, 0.1),
    Gumbel.from_moments(1500, 350).frozen(),
    stats.norm(400, 0.1),
    stats.norm(250000, 35000),
]
PROBLEMS = {
    "RP8": (rp8, [*[lognormal(120, 12)] * 4, lognormal(50, 10), lognormal(40, 8)], 7.8979e-4),
    "RP14": (rp14, RP14, 7.7285e-4),
    "RP22": (rp22, [N] * 2, 4.2073e-3),
    "four-branch": (four_branch, [N] * 2, 2.2228e-3),
    "RP63": (rp63, [N] * 100, 3.7694e-4),
    "RP107": (plane(5), [N] * 10, 2.8665e-7),
    "23-bar": (bar_truss(0.12), BAR_TRUSS, 1.517e-3),
}

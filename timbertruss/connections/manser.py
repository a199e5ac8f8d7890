"""The extended Richard-Abbott curve with the regressions of Manser (2021), after Schilling (2021, 3.3.3)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from timbertruss.base.arrays import Floats, Ints
from timbertruss.base.jit import kernel
from timbertruss.connections.laws import Batched, DowelState
from timbertruss.connections.layout import SIDE_TO_INNER, Fastening, Group

PARAMETERS = ("K_1", "K_2", "K_3", "F_0", "w_int", "alpha")
DIAMETERS = (6.0, 12.0)
"""The range of the tests behind the regressions, in mm. They all had two plates."""
ACROSS = (0.33, 2.0, 1.0, 0.61, 1.4, 1.4)
"""Each parameter across the grain over its value along it (Table 3.3)."""
# Table 3.2: a factor, then the exponents of rows, columns, d, f_u, density, and t1, t2, a1 to a4 over d.
_REGRESSION = np.array(
    [
        [5.65, -0.68, -0.51, 0.56, 0.14, 0.91, 0.03, 0.40, 0.12, -0.09, 0.09, -0.49],
        [10.4, 3.73, 1.64, 3.89, -0.50, -0.33, 1.77, -4.30, -0.58, 2.37, 0.42, -5.25],
        [10547, 0.65, 0.42, -0.38, -0.05, -0.01, -0.25, -1.23, -0.16, 0.22, -0.27, 0.03],
        [29.6, -0.44, -0.26, 1.00, -0.25, 0.84, 0.17, 0.25, 0.09, -0.27, 0.10, -0.13],
        [573, -0.62, -0.72, -0.32, -0.41, -0.25, 0.31, 0.74, 0.06, -0.92, 0.12, 0.36],
        [1.45, 0.37, 0.25, 0.25, 0.00, -0.05, 0.05, -0.45, -0.15, 0.25, -0.10, 0.20],
    ]
)
_K1, _K2, _, _F0, _W, _ALPHA = (ratio - 1 for ratio in ACROSS)


class Regression:
    """The parameters of some groups, for any steel strength and density."""

    def __init__(self, fastening: Fastening, groups: Sequence[Group]) -> None:
        d = fastening.d
        lengths = [
            (g.t1, g.t2 or g.t1 / SIDE_TO_INNER, g.a1, g.a2, fastening.a3, fastening.a4) for g in groups
        ]
        counts = [(g.rows, g.columns, d, 1.0, 1.0) for g in groups]
        logs = np.log(np.hstack([counts, np.divide(lengths, d)]))
        self._geometry = (np.log(_REGRESSION[:, :1]) + _REGRESSION[:, 1:] @ logs.T)[:, :, None]

    def __call__(self, f_u: Floats, density: Floats) -> Floats:
        """(PARAMETERS, groups, samples) along the grain, per dowel and shear plane."""
        steel, timber = _REGRESSION[:, 4, None, None], _REGRESSION[:, 5, None, None]
        parameters: Floats = np.exp(self._geometry + steel * np.log(f_u) + timber * np.log(density))
        return parameters


def cap_acts(parameters: Floats) -> Floats:
    """Whether K_2 is held to K_1 / 2 at some angle."""
    acts: Floats = parameters[1] * ACROSS[1] > parameters[0] * ACROSS[0] / 2
    return acts


@kernel
def _transition(p: Floats, group: Ints, slip: Floats, across: Floats, x: Floats, alpha: Floats) -> None:
    for i in range(len(group)):
        k1, k2, f0, peak, shape = (
            p[0, group[i]],
            p[1, group[i]],
            p[3, group[i]],
            p[4, group[i]],
            p[5, group[i]],
        )
        for n in range(slip.shape[1]):
            s = across[i, n]
            first = k1[n] * (1 + _K1 * s)
            rise = first - min(k2[n] * (1 + _K2 * s), first / 2)
            x[i, n] = rise * min(slip[i, n], peak[n] * (1 + _W * s)) / (f0[n] * (1 + _F0 * s))
            alpha[i, n] = shape[n] * (1 + _ALPHA * s)


@kernel
def _curve(p: Floats, group: Ints, slip: Floats, across: Floats, work: Floats, out: Floats) -> None:
    for i in range(len(group)):
        g = group[i]
        for n in range(slip.shape[1]):
            s, w = across[i, n], slip[i, n]
            log_x, power, log_root, shrink = work[0, i, n], work[1, i, n], work[2, i, n], work[3, i, n]
            first, second, peak = (
                p[0, g, n] * (1 + _K1 * s),
                p[1, g, n] * (1 + _K2 * s),
                p[4, g, n] * (1 + _W * s),
            )
            d_second = p[0, g, n] * _K1 / 2 if second > first / 2 else p[1, g, n] * _K2
            second = min(second, first / 2)
            rise, before = first - second, min(w, peak)
            elastic = 1 / (1 + power)
            slope = rise * shrink * elastic + second
            force = (rise * shrink + second) * before - p[2, g, n] * (w - before)
            d_log = (1 - elastic) * _F0 / (1 + _F0 * s) - (log_root + (1 - elastic) * log_x) * _ALPHA / (
                1 + _ALPHA * s
            )
            by_angle = before * (shrink * ((p[0, g, n] * _K1 - d_second) * elastic + rise * d_log) + d_second)
            if w > peak:
                by_angle += (slope + p[2, g, n]) * p[4, g, n] * _W
                slope = -p[2, g, n]
            out[0, i, n] = max(force, 0.0)
            out[1, i, n] = slope if force >= 0 else 0.0
            out[2, i, n] = by_angle if force >= 0 else 0.0
            out[3, i, n] = w / peak


@dataclass(frozen=True, eq=False)
class Manser(Batched):
    """F = (K1 - K2) w / (1 + x^alpha)^(1/alpha) + K2 w with x = (K1 - K2) w / F0.

    Past w_int it falls with K3. The parameters blend with sin^2, and K2 is held to K1 / 2.
    """

    parameters: Floats

    def __call__(self, slip: Floats, across: Floats, group: Ints) -> DowelState:
        work, out = np.empty((4, *slip.shape)), np.empty((4, *slip.shape))
        log_x, power, log_root, shrink = work
        alpha = out[0]
        _transition(self.parameters, group, slip, across, log_x, alpha)
        np.log(log_x, out=log_x)  # NumPy's logarithms and exponentials are vectorised; numba's are not
        np.exp(np.multiply(log_x, alpha, out=power), out=power)
        np.log(np.add(power, 1.0, out=log_root), out=log_root)
        np.negative(np.divide(log_root, alpha, out=log_root), out=log_root)
        np.exp(log_root, out=shrink)
        _curve(self.parameters, group, slip, across, work, out)
        return DowelState(*out)

    def peaks(self) -> tuple[Floats, Floats]:
        slip, group = self.parameters[4], np.arange(self.parameters.shape[1])
        along, across = (self(slip * (1 + _W * s), np.full(slip.shape, s), group).force for s in (0.0, 1.0))
        return along, across

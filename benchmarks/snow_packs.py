"""The few snow packs of `assess` against whole load histories, on a tie. See docs/lifetime.md.

Each history has a critical strength, below which it breaks the tie; the lognormal strength is integrated
exactly. The largest pack, whose distribution is known in both models, serves as a control variate.
"""

import numpy as np
from scipy import stats

from timbertruss.model.reliability_settings import ReliabilitySettings
from timbertruss.reliability.distributions import Gumbel, Lognormal
from timbertruss.reliability.duration import Damage
from timbertruss.reliability.duration.failure import Lives
from timbertruss.reliability.duration.processes import SnowPacks
from timbertruss.reliability.structure import packs

YEARS = 50
STRENGTH = Lognormal.from_moments(30.0, 6.0).frozen()
LAWS = "gerhards", "barrett-foschi", "foschi-yao"
NODES, WEIGHTS = np.polynomial.hermite_e.hermegauss(80)


def whole(site, characteristic, law, permanent, snow):
    """The critical strength and the largest snow of every history."""
    count = int(12_000 / site.packs_per_year**0.5)
    pulses = site.draw(np.random.default_rng(1), YEARS, np.ones(count))
    lives = Lives(Damage(law=law), np.zeros((4, count)), [pulses.scaled(snow / characteristic, permanent)])
    return lives.critical_strengths(["combined"])["combined"], pulses.peak / characteristic


def few(site, maximum, law, permanent, snow):
    normals = np.random.default_rng(2).standard_normal((len(packs.NAMES) + 1, 20_000))
    largest = maximum.from_normal(normals[0])
    climate = packs.Climate.of(ReliabilitySettings(snow_site=site.site))
    drawn, peak = packs.Packs.drawn(maximum, largest, normals[1:], climate, YEARS), permanent + snow * largest
    low, high = peak, 2.3 * peak
    for _ in range(13):
        middle = (low + high) / 2
        damage = drawn.damage(Damage(law=law).build(), permanent / middle[None], peak / middle[None], YEARS)
        low, high = np.where(damage[0] >= 1, middle, low), np.where(damage[0] >= 1, high, middle)
    return (low + high) / 2, largest


def probability(critical, largest, maximum, permanent, snow):
    chance, control = STRENGTH.cdf(critical), STRENGTH.cdf((permanent + snow * largest) / 0.75)
    known = WEIGHTS @ STRENGTH.cdf((permanent + snow * maximum.from_normal(NODES)) / 0.75) / WEIGHTS.sum()
    adjusted = chance - np.polyfit(control, chance, 1)[0] * (control - known)
    return adjusted.mean(), adjusted.std() / len(chance) ** 0.5 / adjusted.mean()


def main():
    print("site, permanent and snow stress in MPa, law: beta of whole histories, of few packs; ratio of P_f")
    for name in ("denmark", "tatra", "zurich"):
        site = SnowPacks(site=name, shape_scales_duration=False)
        peak = Gumbel.from_moments(site.peak_mean_kN_m2, site.peak_sd_kN_m2)
        characteristic = peak.ppf(1 + np.log(0.98) / site.packs_per_year)
        location = peak.location + peak.scale * np.log(YEARS * site.packs_per_year)
        maximum = Gumbel(location=location / characteristic, scale=peak.scale / characteristic)
        for loads in ((2.5, 8.0), (8.0, 2.5)):
            for law in LAWS:
                a, error_a = probability(*whole(site, characteristic, law, *loads), maximum, *loads)
                b, error_b = probability(*few(site, maximum, law, *loads), maximum, *loads)
                betas = f"{stats.norm.isf(a):.3f}, {stats.norm.isf(b):.3f}"
                print(f"{name}, {loads}, {law}: {betas}; {b / a:.3f} ({np.hypot(error_a, error_b):.3f})")


if __name__ == "__main__":
    main()

import numpy as np
import pytest
from scipy import stats

from timbertruss.base.errors import InputError
from timbertruss.reliability.duration import kmod

SNOW = {"process": "snow", "site": "denmark"}
STUDY = {"damage": {"law": "gerhards"}, "load": SNOW, "samples": 2000, "alternatives": False}


@pytest.mark.parametrize("limit_state", ["damage", "residual"])
def test_permanent_load_alone_gives_the_stress_ratio_that_lasts_the_life(limit_state):
    result = kmod(STUDY | {"permanent_share": 1, "samples": 200, "limit_state": limit_state})
    assert result.k_mod == pytest.approx(0.9 - 0.0495 * np.log10(50 * 8760), rel=2e-4)


def test_pf_over_time_under_permanent_load_has_a_closed_form():
    keys = {"permanent_share": 1, "permanent_cov": 0, "model_cov": 0, "mean_resistance_kN_m2": 2, "years": 20}
    result = kmod(STUDY | keys | {"samples": 4000})
    strength = stats.lognorm(np.sqrt(np.log(1.04)), scale=2 / np.sqrt(1.04))
    load = strength.ppf(result.limit_states["short-term"].pf)
    assert load == pytest.approx(0.90, rel=0.02)  # the annual 98 % value
    expected = strength.cdf(load / (0.9 - 0.0495 * np.log10(np.arange(1, 21) * 8760)))
    assert result.limit_states["damage"].pf_by_year == pytest.approx(expected, rel=0.07)


def test_pf_over_time_matches_plain_monte_carlo():
    rng, n, most = np.random.default_rng(1), 50_000, 32

    def gumbel(mean, sd, size):
        return np.maximum(rng.gumbel(mean - 0.450053 * sd, 0.779697 * sd, size), 0)

    arrival, peak = rng.exponential(1 / 1.175, (most, n)).cumsum(axis=0), gumbel(0.33, 0.21, (most, n))
    variance = np.log(1.04 * 1.0025)
    ratio = peak * gumbel(1, 0.35, n) / (1.2 * rng.lognormal(-variance / 2, variance**0.5, n))
    damage = (rng.exponential(75 * 24, (most, n)) * peak * 10 ** ((ratio - 0.9) / 0.0495)).cumsum(axis=0)
    failed = {"short-term": ratio > 1, "damage": damage > 1, "linear": damage + ratio > 1}

    result = kmod(
        STUDY | {"years": 10, "mean_resistance_kN_m2": 1.2, "samples": 20_000, "alternatives": True}
    )
    for name, fails in failed.items():
        state = result.limit_states[name]
        for year in 1, 4, 10:
            pf, ours = (fails & (arrival < year)).any(axis=0).mean(), state.pf_by_year[year - 1]
            assert abs(ours - pf) < 4 * np.hypot(np.sqrt(pf / n), ours * state.cov_by_year[year - 1])


def test_the_standard_error_is_the_scatter_between_seeds():
    results = [kmod(STUDY | {"years": 5, "beta": 2, "samples": 600, "seed": seed}) for seed in range(20)]
    assert (
        0.6 < np.std([r.k_mod for r in results], ddof=1) / np.mean([r.standard_error for r in results]) < 1.6
    )
    assert kmod(STUDY | {"years": 5, "beta": 2, "samples": 600}) == results[0]
    assert results[0].limit_states["damage"].beta == pytest.approx(2)


def test_what_is_assumed_or_shaky_is_said():
    damage = {"law": "foschi-yao", "parameter_uncertainty": True}
    load = SNOW | {"duration_days_per_kN_m2": 2000}
    text = " ".join(kmod(STUDY | {"damage": damage, "load": load, "beta": 6, "samples": 100}).warnings)
    for words in "five minutes", "0.96 is used", "days a year", "raise samples":
        assert words in text


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"load": {"process": "snw"}}, 'did you mean "snow"'),
        ({"load": SNOW | {"process": "snow-with-wind", "wind_coefficient": -1}}, "load.wind_coefficient"),
        ({"load": 3}, "process must be one of"),
        ({"load": SNOW | {"puls": "x"}}, 'load: unknown key "puls" .did you mean "pulse"'),
        ({"load": {"process": "wind", "site": "denmark"}}, 'unknown key "site"'),
        ({"load": SNOW | {"packs_per_year": -1}}, "load.packs_per_year: must be greater"),
        ({"damage": {"law": "foschi-yao", "ramp_MPa_h": 500}}, "give ramp_per_h"),
        ({"load": {"process": "wind"}, "samples": 10**6}, "too long"),
        ({"load": SNOW | {"packs_per_year": 0.01}, "years": 1, "beta": 1}, "so seldom"),
        ({"format_version": 2}, "format_version"),
    ],
)
def test_bad_studies_are_refused(keys, message):
    with pytest.raises(InputError, match=message):
        kmod(STUDY | keys)

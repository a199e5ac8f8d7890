import numpy as np
import pytest
from scipy import stats

from timbertruss.base.errors import InputError
from timbertruss.reliability.duration import reassess

BEAM = {"span_m": 17.62, "spacing_m": 4.5, "width_mm": 179, "depth_mm": 1120, "unit_weight_kN_m3": 0}
BEAM |= {"strength_5pct_MPa": 32, "strength_cov": 0.25}
SNOW = {"annual_98pct_kN_m2": 0.9, "annual_cov": 0.21, "packs_per_year": 2, "cover_days": 33.2}
STUDY = {"years": 2, "remaining_years": 3, "permanent_kN_m2": [4.0], "beam": BEAM, "snow": SNOW}
STUDY |= {"damage": {"law": "gerhards"}, "samples": 200}
MPA_PER_KN_M2 = 4.5 * 17620**2 / 8 / (179 * 1120**2 / 6)
SIGMA = np.sqrt(np.log(1 + 0.25**2))
STRENGTH = stats.lognorm(SIGMA, scale=32 * np.exp(1.644854 * SIGMA))
B = np.log(10) / 0.0495


def test_everything_matches_plain_monte_carlo_of_a_heavily_loaded_beam():
    keys = {"samples": 4000, "beams": 4, "snow": SNOW | {"pulse": "rectangular"}}
    result = reassess(STUDY | keys | {"remaining_permanent_kN_m2": [4.3]})
    rng, n, most = np.random.default_rng(0), 30_000, 22

    def gumbel(mean, sd, size):
        return rng.gumbel(mean - 0.450053 * sd, 0.779697 * sd, size)

    strength, shape = STRENGTH.rvs((4, n), random_state=rng), gumbel(1, 0.35, n)
    permanent, mean = rng.lognormal(-np.log(1.01) / 2, np.log(1.01) ** 0.5, n), 0.5828 - 0.0954 * np.log(2)

    def damage(years, load):
        there = np.arange(most)[:, None] < rng.poisson(2 * years, n)
        pack = gumbel(mean, 0.1224, (most, n)) * shape * there
        hours = rng.exponential(24 * 33.2 / 2 / mean, (most, n)) * pack
        hours, pack = (
            np.r_[hours, [np.maximum(8760 * years - hours.sum(axis=0), 0)]],
            np.r_[pack, [0 * shape]],
        )
        stress = (load * permanent + pack) * MPA_PER_KN_M2
        return np.array([(hours * np.exp(B * (stress / r - 0.9))).sum(axis=0) for r in strength])

    past = damage(2, 4.0)
    alive = past < 1
    assert result.pf == pytest.approx(1 - alive.mean(), rel=0.04)
    assert result.remaining.pf == pytest.approx(((past + damage(3, 4.3))[alive] >= 1).mean(), rel=0.06)
    group = next(group for group in result.groups if group.beams == 4)
    assert group.pf_same_loads == pytest.approx(1 - alive.all(axis=0).mean(), rel=0.04)
    assert group.pf_independent == pytest.approx(1 - (1 - result.pf) ** 4)
    left = strength[alive] * np.log1p((1 - past[alive]) * np.expm1(B)) / B
    for row in result.strength_fractiles[6:]:
        assert row.updated_MPa == pytest.approx(np.quantile(left, row.probability), rel=0.006)


def test_a_measured_history_has_a_closed_form():
    keys = {"permanent_cov": 0, "measured_snow_kN_m2": [0, 1.5, 0, 1.5], "remaining_years": 0}
    result = reassess(STUDY | keys)
    critical = 5.5 * MPA_PER_KN_M2 / (0.9 - 0.0495 * np.log10(8760))
    assert result.pf == pytest.approx(STRENGTH.cdf(critical), rel=1e-3)
    assert result.pf_short_term == pytest.approx(STRENGTH.cdf(5.5 * MPA_PER_KN_M2), rel=1e-4)
    assert result.remaining is None
    # The survivors' 5 % fractile is the strength that truncation gives, less the damage that it has taken.
    initial = STRENGTH.ppf(result.pf + 0.05 * (1 - result.pf))
    alpha = 8760 * np.exp(B * (5.5 * MPA_PER_KN_M2 / initial - 0.9))
    assert result.updated_strength_5pct_MPa == pytest.approx(initial * (1 + np.log1p(-alpha) / B), rel=1e-3)


def test_removing_the_overload_makes_the_survivors_safer():
    kept, removed = (reassess(STUDY | {"remaining_permanent_kN_m2": [load]}) for load in (4.0, 1.0))
    assert removed.pf == kept.pf
    assert 0 <= removed.remaining.pf < 0.01 * kept.remaining.pf
    assert "too small to resolve" in repr(removed)
    assert "too small to resolve" not in repr(kept)


def test_the_remaining_life_is_the_rest_of_fifty_years():
    assert reassess(STUDY | {"years": 47, "remaining_years": None}).remaining.years == 3


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"remaining_permanent_kN_m2": [1, 2]}, "one entry for each"),
        ({"remaining_permanent_kN_m2": [1], "remaining_years": 0}, "needs remaining_years"),
        ({"permanent_kN_m2": [0]}, "weigh nothing"),
        ({"permanent_kN_m2": []}, "permanent_kN_m2"),
        ({"snow": SNOW | {"annual_cov": 0.9, "packs_per_year": 50}}, "snow: these values leave a pack"),
        ({"beam": BEAM | {"depth_mm": 112}}, "cannot have carried"),
        ({"check": {"gamma_m": 1.25}}, 'did you mean "gamma_M"'),
    ],
)
def test_bad_studies_are_refused(keys, message):
    with pytest.raises(InputError, match=message):
        reassess(STUDY | keys)

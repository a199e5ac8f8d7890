import numpy as np
import pytest
from reliability_problems import N, plane
from scipy import integrate, stats
from scipy.special import ndtr

from timbertruss.reliability import estimate
from timbertruss.reliability.methods import subset
from timbertruss.reliability.methods.chains import balanced_noise


def shared_load(x):
    return (4.8 - 0.8 * x[:, :1] - 0.6 * x[:, 1:]).min(axis=1)


def shared_load_pf(members):
    def given_load(s):
        return stats.norm.pdf(s) * -np.expm1(members * stats.norm.logcdf((4.8 - 0.8 * s) / 0.6))

    return integrate.quad(given_load, -5, 10, epsabs=1e-12)[0]


@pytest.mark.parametrize(
    ("g", "dimension", "truth"),
    [
        (lambda x: np.minimum(3 - x[:, 0], 0.5), 1, ndtr(-3)),
        (lambda x: np.ceil(2 * (3.5 - x[:, 0])), 1, ndtr(-3.5)),
        (lambda x: np.where(x[:, 0] < 1, 9.0, np.minimum(3.5 - x[:, 0], 1.2)), 1, ndtr(-3.5)),
        (lambda x: np.where(x[:, 0] < 3.5, 1 / (9 + x[:, 0]), -np.inf), 1, ndtr(-3.5)),
        (plane(-2.5), 2, ndtr(2.5)),
        (shared_load, 13, shared_load_pf(12)),
    ],
    ids=["plateau", "stairs", "two plateaus", "cliff", "near one", "series system"],
)
def test_unbiased_with_honest_intervals(g, dimension, truth):
    results = [estimate(g, [N] * dimension, seed=seed) for seed in range(50)]
    pf = np.array([result.pf for result in results])
    assert pf.mean() == pytest.approx(truth, abs=3.5 * pf.std() / np.sqrt(50))
    assert sum(r.pf_interval[0] <= truth <= r.pf_interval[1] for r in results) >= 44
    # The stated CoV takes no credit for the balanced noise, so it errs on the high side.
    assert 0.8 < np.mean([result.cov for result in results]) * pf.mean() / pf.std() < 1.5


def test_levels_trace_the_distribution_of_g():
    levels = estimate(plane(4), [N] * 3, samples=20_000).levels
    assert [v.probability for v in levels] == pytest.approx([ndtr(v.threshold - 4) for v in levels], rel=0.2)
    assert levels[0].acceptance is None and levels[-1].threshold == 0
    assert [v.acceptance for v in levels[1:]] == pytest.approx([0.44] * 4, abs=0.06)


def test_levels_are_capped():
    result = estimate(lambda x: 1 + np.exp(x[:, 0]), [N], samples=500)
    assert (result.bound, result.converged, len(result.levels), result.evaluations) == (
        "upper",
        False,
        20,
        10_000,
    )
    assert "limit of 20 levels" in result.warnings[0]


def test_a_floor_in_g_gives_a_bound():
    result = estimate(lambda x: np.maximum(2 - x[:, 0], 0.1), [N])
    assert result.bound == "upper" and result.pf < ndtr(-1.9) and "the same at every" in result.warnings[0]


def test_more_samples_than_memory_holds_are_split_into_runs(monkeypatch):
    monkeypatch.setattr(subset, "_RUN_NUMBERS", 1)
    sizes = []
    result = estimate(lambda x: sizes.append(len(x)) or 3.5 - x[:, 0], [N], samples=20_000)
    assert result.evaluations == sum(sizes) == 80_000 and result.levels[0].probability == 0.1
    assert result.cov < 0.07 and result.pf == pytest.approx(ndtr(-3.5), rel=0.2)


@pytest.mark.parametrize("count", [7, 47])
def test_balanced_noise_is_standard_normal_for_every_chain(count):
    noise = balanced_noise(np.random.default_rng(0), 100_000, count)
    assert noise.var(axis=0) == pytest.approx(np.ones(count), abs=0.018)
    assert np.allclose(noise.sum(axis=1), 0) == (count == 47)

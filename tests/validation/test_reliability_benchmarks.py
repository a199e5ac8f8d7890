"""Every method on the public benchmark problems. reliability_problems.py has their sources."""

import numpy as np
import pytest
from reliability_problems import BAR_TRUSS, PROBLEMS, N, bar_truss, bar_truss_deflection, plane
from scipy.optimize import root
from scipy.special import ndtr

from timbertruss.reliability import estimate

# limit in m: P_f by importance sampling (CoV 0.2 %), and OpenTURNS 1.28's FORM beta, Breitung, Hohenbichler.
# Marelli and Sudret (2018) publish 1.52e-3, 3.17 and 1.63e-3 for 0.12 m.
BAR_TRUSS_TABLE = {
    0.10: (4.306e-2, 1.9093, 4.107e-2, 4.467e-2),
    0.11: (8.799e-3, 2.5746, 8.599e-3, 9.276e-3),
    0.12: (1.517e-3, 3.1722, 1.517e-3, 1.629e-3),
    0.14: (3.335e-5, 4.2072, 3.520e-5, 3.767e-5),
    0.16: (6.12e-7, 5.0775, 6.854e-7, 7.340e-7),
}


@pytest.mark.parametrize("name", PROBLEMS)
@pytest.mark.parametrize(("method", "cov"), [("subset", 0.05), ("importance-sampling", 0.03)])
def test_sampling_to_a_target_cov(name, method, cov):
    g, marginals, truth = PROBLEMS[name]
    result = estimate(g, marginals, method, target_cov=cov)
    assert result.converged and result.cov <= cov
    assert result.pf == pytest.approx(truth, rel=3 * cov)


@pytest.mark.parametrize("name", [name for name in PROBLEMS if name != "RP107"])
def test_monte_carlo(name):
    g, marginals, truth = PROBLEMS[name]
    result = estimate(g, marginals, "monte-carlo", 300_000)
    assert result.evaluations == 300_000
    assert result.pf == pytest.approx(truth, abs=3 * np.sqrt(truth / 300_000))


def test_the_bar_truss_at_its_mean():
    mean = np.array([[marginal.mean for marginal in BAR_TRUSS]])
    assert bar_truss_deflection(mean)[0] == pytest.approx(0.07783612, rel=1e-7)


def nearest_failure(g):
    def limit(u):
        return 100 * g(np.array([[m.from_normal(v) for m, v in zip(BAR_TRUSS, u, strict=True)]]))[0]

    def gradient(u):
        return np.array([limit(u + step) - limit(u - step) for step in 1e-4 * np.eye(10)]) / 2e-4

    # Lagrange's conditions, solved from the steepest way down.
    start = -gradient(np.zeros(10)) / np.linalg.norm(gradient(np.zeros(10)))
    found = root(lambda x: [*(x[:10] + x[10] * gradient(x[:10])), limit(x[:10])], [*3 * start, 2.0])
    assert np.abs(found.fun).max() < 1e-7
    return np.linalg.norm(found.x[:10])


@pytest.mark.parametrize("limit_m", BAR_TRUSS_TABLE)
def test_the_bar_truss_table(limit_m):
    truth, beta, breitung, hohenbichler = BAR_TRUSS_TABLE[limit_m]
    g = bar_truss(limit_m)
    first, second = estimate(g, BAR_TRUSS, "form"), estimate(g, BAR_TRUSS, "sorm")
    # The table's searches stopped up to 3e-4 early: a tight one finds a nearer point of g = 0.
    assert first.beta == pytest.approx(nearest_failure(g), abs=1e-6)
    assert first.beta == pytest.approx(beta, abs=4e-4)
    assert "too small" in first.warnings[0]  # by a factor of 1.5 to 3.2
    assert second.approximations["breitung"] == pytest.approx(breitung, rel=3e-3)
    assert second.pf == pytest.approx(hohenbichler, rel=3e-3)
    assert estimate(g, BAR_TRUSS, "importance-sampling", 40_000).pf == pytest.approx(truth, rel=0.05)


def test_subset_intervals_in_500_dimensions():
    truth, g = ndtr(-3.5), plane(3.5)
    results = [estimate(g, [N] * 500, seed=seed) for seed in range(100)]
    pf = np.array([result.pf for result in results])
    assert sum(r.pf_interval[0] <= truth <= r.pf_interval[1] for r in results) >= 88
    assert pf.mean() == pytest.approx(truth, rel=0.05)
    assert {result.evaluations for result in results} == {8000}
    assert pf.std(ddof=1) / pf.mean() <= 0.19  # OpenTURNS 1.28 at 8000 evaluations, 30 seeds
    assert np.mean([result.cov for result in results]) == pytest.approx(pf.std() / pf.mean(), rel=0.3)
    # All variables matter equally little, so to name one is to mistake noise for signal.
    assert sum(bool(result.importance) for result in results) <= 5

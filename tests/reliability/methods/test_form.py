import numpy as np
import pytest
from reliability_problems import PROBLEMS, N, plane
from scipy import integrate, stats
from scipy.special import ndtr

from timbertruss.base.errors import InputError
from timbertruss.reliability import estimate
from timbertruss.reliability.methods.design_point import design_points


def test_thousands_of_searches_at_once():
    """Lognormal R - S has a plane limit state, but a gradient that turns on the way there."""
    margin, r, s = np.random.default_rng(0).uniform([-1, 0.1, 0.1], [1.2, 0.4, 0.6], (3000, 3)).T
    calls = []

    def limits(u, which):
        calls.append(len(u))
        g = np.exp(margin[which] + r[which] * u[:, 0]) - np.exp(s[which] * u[:, 1])
        return np.where(which == 5, 1.0, g)

    found = design_points(limits, np.zeros((3000, 2)))
    good = np.arange(3000) != 5
    assert (found.converged == good).all() and len(calls) < 150
    assert found.beta[good] == pytest.approx((margin / np.hypot(r, s))[good], abs=1e-6)
    assert found.alpha[good, 1] == pytest.approx((s / np.hypot(r, s))[good], abs=1e-4)


def test_the_line_search_tames_what_plain_steps_cannot():
    """x1^3 + x2^3 = 18 makes plain steps oscillate (Wang and Grandhi 1996); a scan gives its beta."""
    x1 = np.linspace(-5, 5, 200_001)
    beta = np.hypot((x1 - 10) / 5, (np.cbrt(18 - x1**3) - 9.9) / 5).min()
    result = estimate(lambda x: (x**3).sum(axis=1) - 18, [stats.norm(10, 5), stats.norm(9.9, 5)], "form")
    assert result.converged and result.beta == pytest.approx(beta, abs=1e-5)


def test_a_little_noise_in_g_does_no_harm():
    result = estimate(lambda x: plane(3)(x) + 1e-7 * np.sin(1e9 * x[:, 0]), [N] * 4, "form")
    assert result.beta == pytest.approx(3, abs=1e-4) and not result.warnings


@pytest.mark.parametrize("side", [1, -1])
def test_sorm_on_a_parabola_from_either_side(side):
    """RP22 has beta = 2.5 and a curvature of 0.4."""
    g, marginals, _ = PROBLEMS["RP22"]
    result = estimate(lambda x: side * g(x), marginals, "sorm")
    mills = stats.norm.pdf(2.5) / ndtr(-2.5)
    expected = ndtr(-2.5) / np.sqrt([1, 1 + 0.4 * 2.5, 1 + 0.4 * mills])
    assert [p if side > 0 else 1 - p for p in result.approximations.values()] == pytest.approx(expected)
    assert any("median point fails" in text for text in result.warnings) == (side < 0)


@pytest.mark.parametrize(
    ("g", "dimension", "beta"),
    [
        (PROBLEMS["four-branch"][0], 2, 3),
        (lambda x: 3 - x[:, 0] * x[:, 1], 2, np.sqrt(6)),  # no gradient at the origin
        (lambda x: np.minimum(3.3 - x[:, 0], 50 * (3 + x[:, 17])), 40, 3),  # the nearer mode hides
        (lambda x: np.minimum(3 - plane(0)(x[:, :9]), 9.3 + 3 * plane(0)(x[:, :9])), 9, 3),
    ],
)
def test_competing_modes_are_found_and_said(g, dimension, beta):
    result = estimate(g, [N] * dimension, "form")
    assert result.beta == pytest.approx(beta, abs=1e-5) and "modes compete" in result.warnings[0]


def test_rp63_is_not_passed_off_as_an_answer():
    g, marginals, _ = PROBLEMS["RP63"]
    first, second = estimate(g, marginals, "form"), estimate(g, marginals, "sorm")
    assert first.beta == pytest.approx(-4.5) and "too large" in first.warnings[-1]
    assert not second.converged and "too strong" in second.warnings[0]


@pytest.mark.parametrize("method", ["form", "sorm"])
@pytest.mark.parametrize("g", [lambda x: 1 + x[:, 0] ** 2, lambda x: np.sign(3 - x[:, 0]), plane(50)])
def test_no_design_point_gives_no_number(method, g):
    result = estimate(g, [N], method)
    assert not result.converged and result.to_dict()["pf"] is None and "No estimate" in repr(result)


def test_sorm_refuses_what_would_take_too_long():
    with pytest.raises(InputError, match="at most 1000 variables"):
        estimate(plane(3), [N] * 1001, "sorm")


def equal_members_pf():
    def given_load(s):
        return stats.norm.pdf(s) * -np.expm1(40 * stats.norm.logcdf((4 - 0.6 * s) / 0.8))

    return integrate.quad(given_load, -8, 10, epsabs=1e-12)[0]


@pytest.mark.parametrize(
    ("g", "dimension", "truth", "trusted"),
    [
        (*PROBLEMS["four-branch"][:1], 2, PROBLEMS["four-branch"][2], 20),
        (lambda x: 30 - (x**2).sum(axis=1), 10, stats.chi2(10).sf(30), 0),
        (lambda x: (4 - 0.6 * x[:, :1] - 0.8 * x[:, 1:]).min(axis=1), 41, equal_members_pf(), 0),
    ],
    ids=["four-branch", "sphere", "forty members"],
)
def test_importance_sampling_of_systems_is_right_or_says_so(g, dimension, truth, trusted):
    results = [estimate(g, [N] * dimension, "importance-sampling", seed=seed) for seed in range(20)]
    claims = [result for result in results if result.converged]
    assert len(claims) >= trusted
    assert sum(not r.pf_interval[0] <= truth <= r.pf_interval[1] for r in claims) <= 3
    assert all("miss part" in result.warnings[0] for result in results if not result.converged)


def test_a_search_that_zigzags_at_a_kink_is_told_if_it_came_nearer():
    """The plane x1 = 4 is found from the origin. The tip of a wedge, at (0, 3, 0.5), has no normal."""

    def g(x):
        corner = 3 - x[:, 1] + np.abs(x[:, 2] - 0.5)
        return np.minimum(4 - x[:, 0], 2 * corner)

    result = estimate(g, [stats.norm()] * 3, "form")
    assert result.beta == pytest.approx(4)
    (told,) = [text for text in result.warnings if "did not settle" in text]
    assert float(told.partition("about ")[2][:3]) == pytest.approx(np.hypot(3, 0.5), abs=0.3)

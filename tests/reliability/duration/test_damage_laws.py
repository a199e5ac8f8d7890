import numpy as np
import pytest
from scipy.integrate import solve_ivp

from timbertruss.base.errors import InputError
from timbertruss.reliability.duration import Damage

LAWS = "gerhards", "barrett-foschi", "foschi-yao"
# The differential equations, written out with the constants that follow from Sørensen et al. (2002).
RATES = {
    "gerhards": lambda s, alpha: np.exp(np.log(10) * (s - 0.9) / 0.0495),
    "barrett-foschi": lambda s, alpha: np.exp(-9.14) * ((s > 0.5) * alpha + (x(s) / 0.221) ** (1 / 0.063)),
    "foschi-yao": lambda s, alpha: 12 * 28.3 / 0.5**28.3 * x(s) ** 27.3 + 9.78 * x(s) ** 5.44 * alpha,
}


def x(s):
    return max(s - 0.5, 0.0)


def integrated(name, hours, ratios, alpha):
    """By SciPy's Runge-Kutta solver, one straight stretch at a time."""
    for i in np.flatnonzero(np.diff(hours)):
        t, s = hours[i : i + 2], ratios[i : i + 2]
        rate = lambda time, y, t=t, s=s: [RATES[name](np.interp(time, t, s), y[0])]  # noqa: E731
        alpha = solve_ivp(rate, t, [alpha], rtol=1e-8, atol=1e-16, max_step=(t[1] - t[0]) / 20).y[0, -1]
    return alpha


@pytest.mark.parametrize("name", LAWS)
@pytest.mark.parametrize(
    ("base", "peak", "hours"),
    [(0, 0.8, 1000), (0.3, 0.72, 40), (0.6, 0.7, 9000), (0.55, 0.8, 5), (0.68, 0.68, 9000), (0.7, 0.4, 3000)],
)
@pytest.mark.parametrize("before", [0.0, 0.05])
def test_closed_forms_solve_the_differential_equation(name, base, peak, hours, before):
    law = Damage(law=name).build()
    ramp = integrated(name, [0, hours / 2], [base, peak], before)
    assert law.ramp(base, peak, hours / 2).after(before) - before == pytest.approx(ramp - before, rel=2e-4)
    triangle = integrated(name, [0, hours / 2], [peak, base], ramp)
    assert law.triangle(base, peak, hours).after(before) - before == pytest.approx(
        triangle - before, rel=2e-4
    )


@pytest.mark.parametrize("name", LAWS)
def test_a_measured_history_with_jumps(name):
    hours, ratios = [0, 50, 50, 400, 900, 900, 5000], [0, 0.75, 0.6, 0.72, 0.2, 0.66, 0.66]
    path = Damage(law=name).build().history(hours, np.outer(ratios, [1, 0]))
    assert path.shape == (7, 2)
    assert path[0, 0] == 0
    assert path[-1, 0] == pytest.approx(integrated(name, hours, ratios, 0.0), rel=2e-4)
    assert path[-1, 1] < 1e-12


@pytest.mark.parametrize(
    ("hours", "ratios"),
    [([0], [0.5]), ([0, 1], [0.5]), ([1, 0], [0, 0]), ([0, 1], [0, np.nan]), ([0, 1], [0, -1]), ("ab", "cd")],
)
def test_bad_histories_are_refused(hours, ratios):
    with pytest.raises(InputError, match="load history"):
        Damage(law="gerhards").build().history(hours, ratios)


@pytest.mark.parametrize("name", LAWS)
def test_life_damage_and_residual_strength_agree(name):
    law, ratio = Damage(law=name).build(), np.linspace(0.55, 0.98, 9)
    for before in 0.0, 0.3:
        assert law.constant(ratio, law.hours_to_failure(ratio, before)).after(before) == pytest.approx(1)
    assert law.residual(1 - law.spent(ratio[5:])) == pytest.approx(ratio[5:])
    assert law.residual(0.0) == pytest.approx(1)


@pytest.mark.parametrize("name", LAWS[1:])
def test_nothing_happens_below_the_threshold(name):
    law = Damage(law=name, threshold=0.6).build()
    assert law.triangle(0.2, 0.6, 1e6).after(0.4) == law.constant(0.6, 1e6).after(0.4) == 0.4
    assert law.hours_to_failure(0.6) == np.inf


@pytest.mark.parametrize("keys", [{"law": "gerhards", "B": 51.41}, {"law": "foschi-yao", "C_per_h": 1e-6}])
def test_the_test_that_defines_the_strength_ends_in_failure(keys):
    strength = np.array([20.0, 60.0])
    law = Damage(**keys, ramp_MPa_h=500).build(strength)
    assert law.ramp(0, 1, strength / 500).after() == pytest.approx(1)


@pytest.mark.parametrize("name", LAWS)
def test_members_and_samples_broadcast_and_gross_overload_stays_finite(name):
    rng = np.random.default_rng(0)
    damage, normals = Damage(law=name, parameter_uncertainty=True, model_cov=0.1), rng.normal(size=(4, 6))
    peak = np.r_[rng.uniform(0.4, 0.9, (3, 6)), np.full((1, 6), 50.0)]
    whole = damage.build(normals=normals).triangle(0.3, peak, 1e4).after(0.01)
    one = damage.build(normals=normals[:, 2]).triangle(0.3, peak[1, 2], 1e4).after(0.01)
    assert whole[1, 2] == pytest.approx(one)
    assert np.isfinite(whole).all()
    assert (whole[-1] > 1).all()


def test_parameters_have_the_published_scatter():
    normals = np.random.default_rng(0).normal(size=(4, 100_000))
    law = Damage(law="gerhards", parameter_uncertainty=True).build(normals=normals)
    a, b = law.A / law.B, np.log(10) / law.B
    assert (a.std(), b.std(), np.corrcoef(a, b)[0, 1]) == pytest.approx((0.0055, 0.0016, 0.9), rel=0.01)
    law = Damage(law="barrett-foschi", parameter_uncertainty=True).build(normals=normals)
    a = np.exp((np.log(law.C) - law.log_A) / law.B)
    correlations = np.corrcoef([a, np.log(law.C), -1 / law.B])[[0, 0, 1], [1, 2, 2]]
    assert correlations == pytest.approx([0.82, 0.65, 0.64], abs=0.01)
    law = Damage(law="foschi-yao", parameter_uncertainty=True).build(normals=normals)
    assert (law.C.mean(), law.C.std()) == pytest.approx((9.78, 7.57), rel=0.02)


@pytest.mark.parametrize("name", LAWS)
def test_the_model_factor_multiplies_the_damage(name):
    damage, normals = Damage(law=name, model_cov=0.1), np.random.default_rng(0).normal(size=(4, 50_000))
    factor = (
        damage.build(normals=normals).constant(0.75, 100).after() / damage.build().constant(0.75, 100).after()
    )
    assert (factor.mean(), factor.std()) == pytest.approx((1, 0.1), rel=0.02)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"law": "gerhards", "D": 5}, '"D" does not belong'),
        ({"law": "gerhards", "a": 0.9, "B": 50}, "a and b, or B"),
        ({"law": "gerhards", "threshold": 0.5}, "does not belong"),
        ({"law": "barrett-foschi", "ramp_per_h": 12}, "does not belong"),
        ({"law": "barrett-foschi", "c": 0.063}, "must lie between"),
        ({"law": "foschi-yao", "ramp_per_h": 12, "ramp_MPa_h": 500}, "not both"),
        ({"law": "gerhards", "parameter_sd": [0.1, 0.1]}, "needs parameter_uncertainty"),
        ({"law": "gerhards", "parameter_uncertainty": True, "parameter_sd": [0.1]}, "2 entries"),
        ({"law": "gerhards", "parameter_uncertainty": True, "parameter_sd": [0.1, 0.1]}, "too large for b"),
        (  # as printed by Sørensen et al.
            {"law": "foschi-yao", "parameter_uncertainty": True, "parameter_correlation": [0.38, 0.12, 0.98]},
            "not positive definite",
        ),
    ],
)
def test_bad_parameters_are_refused(keys, message):
    with pytest.raises(InputError, match=message):
        Damage(**keys)

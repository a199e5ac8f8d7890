"""Load duration in a structure, against closed forms and against whole load histories."""

import numpy as np
import pytest
from checked_models import bar, example
from life_models import CASES, STRENGTH, tie
from scipy import stats

from timbertruss import assess
from timbertruss.reliability.duration import Damage
from timbertruss.reliability.duration.failure import Lives
from timbertruss.reliability.duration.processes import SnowPacks
from timbertruss.reliability.structure.life import LifeProblem


def annual_maximum(site):
    """In kN/m2: the upper tail of the largest of a Poisson number of Gumbel peaks."""
    scale = site.peak_sd_kN_m2 * np.sqrt(6) / np.pi
    return stats.gumbel_r(
        site.peak_mean_kN_m2 + scale * (np.log(site.packs_per_year) - np.euler_gamma), scale
    )


def by_histories(law, site, permanent_MPa, snow_MPa, count, years=50):
    """P_f and its error: every pack of the site's own process in its order, and the strength integrated."""
    pulses = site.draw(np.random.default_rng(1), years, np.ones(count))
    pulses = pulses.scaled(snow_MPa / annual_maximum(site).ppf(0.98), permanent_MPa)
    critical = Lives(Damage(law=law), np.zeros((4, count)), [pulses]).critical_strengths(["combined"])
    chances = STRENGTH.cdf(critical["combined"])
    return chances.mean(), chances.std() / np.sqrt(count)


def tie_at(site, permanent_MPa, snow_MPa):
    annual = annual_maximum(site)
    snow = stats.gumbel_r(*np.array(annual.args) / annual.ppf(0.98))
    return tie(permanent_MPa, snow_MPa, snow, snow_site=site.site, snow_pack_pulse=site.pulse)


@pytest.mark.parametrize(
    ("law", "site", "pulse", "permanent_MPa", "snow_MPa"),
    [
        ("gerhards", "denmark", "rectangular", 3, 9),
        ("barrett-foschi", "denmark", "rectangular", 9, 4),
        ("foschi-yao", "denmark", "triangular", 3, 9),
        ("gerhards", "zurich", "triangular", 11, 3),
    ],
)
def test_against_whole_histories(law, site, pulse, permanent_MPa, snow_MPa):
    site = SnowPacks(site=site, pulse=pulse, shape_scales_duration=False)
    expected, error = by_histories(law, site, permanent_MPa, snow_MPa, int(5000 / site.packs_per_year))
    found = assess(tie_at(site, permanent_MPa, snow_MPa), "monte-carlo", 60_000, years=50, damage=law)
    assert found.pf == pytest.approx(expected, abs=3 * np.hypot(error, found.cov * found.pf))
    assert found.modes["damage"] > 0.6


def test_permanent_load_alone():
    # Gerhards' law as Sørensen et al. (2002) fit it: failure after t hours at s = 0.90 - 0.0495 log10(t).
    critical = 12 / (0.90 - 0.0495 * np.log10(50 * 8760))
    found = assess(tie(12, 0), "form", years=50, damage="gerhards")
    assert found.beta == pytest.approx(-stats.norm.ppf(STRENGTH.cdf(critical)), abs=2e-3)


def test_the_laws_own_uncertainty():
    # A lognormal factor on the damage is a normal term in the critical ratio.
    sigma = np.sqrt(np.log(2))
    nodes, weights = np.polynomial.hermite_e.hermegauss(40)
    ratios = 0.90 - 0.0495 * np.log10(50 * 8760 * np.exp(sigma * nodes - sigma**2 / 2))
    found = assess(tie(10, 0), "sorm", years=50, damage={"law": "gerhards", "model_cov": 1})
    assert found.pf == pytest.approx(weights @ STRENGTH.cdf(10 / ratios) / weights.sum(), rel=0.01)


def test_the_share_of_damage_is_what_it_adds():
    model = tie_at(SnowPacks(site="denmark"), 4, 10)
    found = assess(model, "monte-carlo", 40_000, years=50, damage="gerhards")
    without = assess(model, "importance-sampling", years=50, target_cov=0.02)
    assert found.pf * found.modes["t-b"] == pytest.approx(without.pf, rel=0.2)
    assert found.items == {"m": pytest.approx(1)}


def test_the_stress_ratio_of_a_strut_is_not_its_squared_utilisation():
    fixed = [{"name": "*", "fixed": "mean"}, {"name": "f_c", "fixed": 30}, {"name": "f_m", "fixed": 40}]
    loads = [{"case": "G", "node": "B", "fx_kN": -150}, {"case": "G", "member": "m", "qz_kN_m": -8}]
    settings = {"variables": [*fixed, {"name": "f_t", "cov": 0.1}], "modes": ["c-b"]}
    model = bar("EC5", 1, loads, member={"width_mm": 100, "depth_mm": 100}, cases=CASES, reliability=settings)
    life = LifeProblem(model, 1.0, Damage(law="gerhards"))
    x = life.short_term.variables.by_kind(life.short_term.variables.from_normal(np.zeros((1, 1))))
    s = life.duration.stress_ratios(x, life.short_term.actions.factors(x, []))[0].item()
    assert (15 / (s * 30)) ** 2 + 6 / (s * 40) == pytest.approx(1, rel=1e-4)  # 15 MPa axial, 6 MPa bending


@pytest.mark.parametrize("law", ["gerhards", "barrett-foschi", "foschi-yao"])
@pytest.mark.parametrize("years", [1.0, 50.0])
def test_g_is_continuous_and_never_above_that_without_damage(law, years):
    life = LifeProblem(tie_at(SnowPacks(site="tatra", pulse="triangular"), 4, 10), years, Damage(law=law))
    ends = 2 * np.random.default_rng(2).standard_normal((2, 4, life.dimension))
    u = np.linspace(*ends, 1000).transpose(1, 0, 2).reshape(-1, life.dimension)
    g = life(u).g
    steps = np.abs(np.diff(g.reshape(4, -1)))  # a jump would stand out from its neighbours
    assert (steps[:, 1:-1] <= 2 * (steps[:, 2:] + steps[:, :-2]) + 1e-4).all() and g.min() < 0 < g.max()
    short_term = life.short_term(u[:, : life.short_term.dimension]).g
    assert (g <= short_term).all() and (g < short_term - 0.1).any()


def test_a_truss_says_what_damage_leaves_out():
    found = assess(example("triangular_explicit"), "monte-carlo", 64, years=50, damage="foschi-yao")
    assert "damage" in found.modes and found.unresolved == 0
    assert any("connections keep their short-term strength" in text for text in found.warnings)
    assert any("lasts 67.5 days on average" in text for text in found.assumptions)

import numpy as np
import pytest
from scipy import stats

from timbertruss.base.errors import InputError
from timbertruss.reliability.duration import Damage, wind
from timbertruss.reliability.duration.failure import Lives, damage_path
from timbertruss.reliability.duration.processes import Imposed, Snow
from timbertruss.reliability.duration.pulses import Pulses
from timbertruss.reliability.duration.wind import SnowWithWind, Wind

STATES = "short-term", "damage", "combined", "residual", "linear"


def draw(process, years, samples, shape=1.0):
    return process.draw(np.random.default_rng(0), years, np.full(samples, shape))


def lives(law, pulses):
    return Lives(Damage(law=law), np.zeros((4, pulses.load.shape[1])), [pulses])


def test_the_largest_pack_follows_the_poisson_gumbel_law():
    peak, level = draw(Snow(site="denmark"), 5, 20_000).peak, np.array([0.2, 0.6, 1.0])
    scale = 0.21 * 6**0.5 / np.pi
    expected = np.exp(-5 * 1.175 * stats.gumbel_r(0.33 - np.euler_gamma * scale, scale).sf(level))
    assert (peak[:, None] < level).mean(axis=0) == pytest.approx(expected, abs=0.008)


def test_zurich_gives_back_its_climate_and_the_shape_factor_scales_the_duration():
    zurich = Snow(site="zurich")
    assert zurich.characteristic_kN_m2() == pytest.approx(0.9, rel=0.01)
    assert draw(zurich, 10, 2000, shape=2).hours.sum(axis=0).mean() / 240 == pytest.approx(2 * 33.2, rel=0.02)
    assert draw(Snow(site="tatra"), 9, 5, shape=2).hours == pytest.approx(
        draw(Snow(site="tatra"), 9, 5).hours
    )


def test_changing_the_preset_changes_its_values_and_keeps_the_given_ones():
    moved = Snow(site="zurich", shape_factor_sd=0.1).replace(site="tatra")
    assert (moved.packs_per_year, moved.pulse, moved.shape_factor_sd) == (1.95, "rectangular", 0.1)
    assert Imposed(use="office").replace(use="residence").sustained_mean_kN_m2 == 0.3


def test_imposed_load_fills_the_time_and_has_its_mean():
    pulses = draw(Imposed(use="office"), 20.5, 3000)
    assert pulses.hours.sum(axis=0) == pytest.approx(20.5 * 8760)
    mean = (pulses.load * pulses.hours).sum(axis=0).mean() / (20.5 * 8760)
    assert mean == pytest.approx(0.5 + 0.2 * 2 / (0.3 * 365), rel=0.04)


def test_turbulence_has_the_variance_of_its_band():
    # The spectrum of EN 1991-1-4 integrates to 1 - (1 + 10.2 f L / v)^(-2/3); L is 63.1 m.
    low, high = (1 + 10.2 * np.array([0.5, 150]) / 600 * 63.1 / 25) ** (-2 / 3)
    assert wind.turbulence(np.random.default_rng(0), 1000).var() == pytest.approx(low - high, rel=0.02)


def test_gust_levels_keep_the_time_the_mean_and_the_peak():
    levels, hours = wind.gust_levels(np.random.default_rng(0), 0.1, records=5, periods=2)
    steps = 1 + 0.2 * wind.turbulence(np.random.default_rng(0), 10).reshape(5, -1)
    assert hours.sum() == pytest.approx(1 / 3)
    assert levels @ hours / hours.sum() == pytest.approx(1)
    assert levels[:, -1] == pytest.approx(steps.max(axis=1))


@pytest.mark.parametrize("process", [Wind(), SnowWithWind(site="denmark", pulse="triangular")])
def test_leaving_out_the_lesser_gusts_changes_nothing(process, monkeypatch):
    def critical():
        return lives("gerhards", draw(process, 4, 8).scaled(1, 0.3)).critical_strengths(["damage"])["damage"]

    thinned = critical()
    monkeypatch.setattr(wind, "_MATTERS", 0.0)
    assert thinned == pytest.approx(critical(), rel=0.003)


@pytest.mark.parametrize("pulse", ["rectangular", "triangular"])
def test_snow_without_its_wind_is_snow(pulse):
    processes = Snow(site="tatra", pulse=pulse), SnowWithWind(site="tatra", pulse=pulse, wind_coefficient=0)
    alone, calm = (
        lives("gerhards", draw(p, 10, 20)).critical_strengths(["damage"])["damage"] for p in processes
    )
    assert calm.mean() == pytest.approx(alone.mean(), rel=0.003)
    assert calm == pytest.approx(alone, rel=0.03)  # a pack of a few days is coarse in daily steps


def test_accompanying_wind_makes_the_largest_load_briefer():
    def k(process):
        found = lives("gerhards", draw(process, 10, 30)).critical_strengths(STATES[:2])
        return (found["short-term"] / found["damage"]).mean()

    assert k(SnowWithWind(site="denmark")) > k(Snow(site="denmark")) + 0.05


def test_everyday_wind_has_the_pressure_of_its_speed():
    process = SnowWithWind(site="tatra", wind_shape_factor_sd=0)
    pulses = draw(process, 5, 30, shape=0.0)
    mean = (pulses.load * pulses.hours).sum() / pulses.hours.sum()
    assert mean == pytest.approx(0.625e-3 * (5.9**2 + 3.3**2), rel=0.03)


def test_overlapping_packs_wait_and_the_permanent_load_fills_the_rest():
    start, hours = np.array([10.0, 20, 70]), np.array([30.0, 10, 5])
    pulses = Pulses.from_list(np.zeros(3, int), start, hours, np.array([2.0, 1, 1.5]), 2, 100).scaled(1, 6.0)
    assert pulses.rest_h.T.tolist() == [[10, 0, 20, 25], [100, 0, 0, 0]]
    law = Damage(law="foschi-yao").build()
    by_hand = law.history(
        np.repeat([0, 10, 40, 50, 70, 75, 100], 2)[1:-1], np.repeat([6, 8, 7, 6, 7.5, 6], 2) / 10
    )
    assert damage_path(law, pulses, 10.0)[-1, 0] == pytest.approx(by_hand[-1])


@pytest.mark.parametrize("law", ["gerhards", "barrett-foschi", "foschi-yao"])
@pytest.mark.parametrize("process", [Snow(site="zurich"), Imposed(use="office"), Wind()])
@pytest.mark.parametrize("base", [0.0, 2.0])
def test_critical_strength_parts_failure_from_survival(law, process, base):
    specimens = lives(law, draw(process, 4, 12).scaled(1, base))
    found = specimens.critical_strengths(STATES)
    for state, strength in found.items():  # judged on the whole history, not the thinned one
        assert (specimens.exhaustion(0.9995 * strength, state).max(axis=0) > 1).all()
        assert (specimens.exhaustion(1.0005 * strength, state).max(axis=0) < 1).all()
    assert (np.diff([found[state] for state in STATES[1:]], axis=0) > -2e-4 * found["damage"]).all()


@pytest.mark.parametrize("name", ["gerhards", "barrett-foschi", "foschi-yao"])
@pytest.mark.parametrize("state", ["residual", "linear"])
@pytest.mark.parametrize(("base", "hours"), [(0.0, 2000.0), (0.0, 1.0), (0.8, 500.0)])
def test_a_triangle_is_judged_as_a_finely_divided_one_would_be(name, state, base, hours):
    one = np.array([[1.0], [0]])
    pulses = Pulses(hours * (1 - one), hours * one, (1 - base) * one, hours, True, base)
    critical, law = lives(name, pulses).critical_strengths([state])[state], Damage(law=name).build()
    time = np.linspace(0, hours, 2001)

    def fails(strength):
        ratio = (1 - (1 - base) * np.abs(2 * time / hours - 1)) / strength
        alpha = law.history(time, ratio)
        return (alpha >= 1).any() or (
            ratio > (law.residual(alpha) if state == "residual" else 1 - alpha)
        ).any()

    assert fails(0.998 * critical)
    assert not fails(1.002 * critical)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Snow(site="alps"), "site: must be 'denmark'"),
        (lambda: Snow(packs_per_year=1), "peak_mean_kN_m2. is missing"),
        (lambda: Wind(drop_sd=0.6), "drop_sd must be below"),
        (lambda: SnowWithWind(site="denmark", wind_speed_sd_m_s=30), "times the mean"),
    ],
)
def test_bad_processes_are_refused(make, message):
    with pytest.raises(InputError, match=message):
        make()

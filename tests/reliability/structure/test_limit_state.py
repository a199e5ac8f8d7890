import pickle

import numpy as np
import pytest
from checked_models import tie
from frames import CLAMPED, beam, example, frame, with_joints
from pytest import approx
from scipy import integrate, stats

from timbertruss import InputError, assess, check
from timbertruss.reliability import LimitState
from timbertruss.reliability.structure.limit_state import StructureProblem
from timbertruss.reliability.structure.member_modes import amplification

TRUSS = example("duopitch_explicit")
GLULAM = {"material": "GL24h", "width_mm": 100, "depth_mm": 200}
SNOW = [{"name": "q", "kind": "snow"}]


def listed(model):
    return {name: tuple(rest) for name, *rest in LimitState(model).table().rows}


def utilisations(model, **values):
    """Each mode's largest, with these variables and all others at 1 (factors) or their medians."""
    problem = StructureProblem(model, smooth=True)
    x = problem.variables.by_kind(problem.variables.from_normal(np.zeros((problem.dimension, 1))))
    for kind, rows in x.items():
        rows[:] = values.get(kind, 1.0 if kind.startswith("X_") else rows)
    rows = problem.utilisations(x, np.ones((len(model.load_cases), 1)))[0][:, 0]
    return {
        mode: max(u for u, label in zip(rows, problem.labels, strict=True) if label[0] == mode)
        for mode in problem.modes
    }


@pytest.mark.parametrize("code", ["EC5", "SIA265"])
def test_a_slotted_end_has_the_same_sideways_section_modulus_as_in_check(code):
    """A cantilever of 3 m under 1 kN. Its root has two slots of 8 mm, and three rows of 12 mm dowels."""
    model = tie(
        code,
        0,
        load={"node": "B", "fy_kN": 1},
        joints={"model": "rigid", "slot_mm": 8},
        nodes=[{"name": name, "x_m": x, "y_m": 0, "z_m": 0} for name, x in (("A", 0), ("B", 3))],
        supports=[{"node": "A", "fixed": CLAMPED}],
        reliability={"modes": ["t-b", "c-b"]},
    )
    stress = 3e6 / ((200 - 3 * 12) * (200 - 2 * 8) ** 2 / 6)
    checked = next(each for each in check(model).checks if each.id == "member.biaxial_bending_net")
    assert checked.inputs["sigma_mz_MPa"] == approx(stress)
    assert max(utilisations(model, f_m=30.0).values()) == approx(stress / (1.2 * 30))


def test_the_variables_of_the_duopitch_truss():
    state = LimitState(TRUSS)
    assert len(state.names) == 19 * 13 + 31 * 14 + 5
    marginal = dict(zip(state.names, state.marginals, strict=True))
    assert marginal["snow"].ppf(0.98) == approx(1)
    assert marginal["snow"].std() / marginal["snow"].mean() == approx(0.4)
    assert marginal["E[top1]"].median() == approx(12800, rel=1e-3)
    assert (marginal["X_kred[web1 at B0]"].mean(), marginal["X_kred[web1 at B0]"].std()) == approx(
        (1.25, 0.3)
    )


def test_strengths_at_the_reference_size_have_the_grades_fractiles():
    """EN 14080: f_m,k = 24 for a depth of 600 mm. Schilling (2021) fits f_t at a length of 5.4 m."""
    keys = GLULAM | {"depth_mm": 600}
    model = frame(
        {"A": (0, 0), "B": (5.4, 0)},
        [("AB", keys)],
        {"A": ["ux", "uz"], "B": ["uz"]},
        [{"node": "B", "fx_kN": 1}],
    )
    state = LimitState(model)
    marginal = dict(zip(state.names, state.marginals, strict=True))
    assert marginal["f_m[AB]"].ppf(0.05) == approx(24, rel=2e-3)
    assert marginal["density[AB]"].ppf(0.05) == approx(385, rel=2e-3)
    assert marginal["f_t[AB]"].cdf(27.7) == approx(1 - 1 / np.e)
    assert (
        listed(beam([{"node": "B", "fx_kN": 1}], keys=GLULAM))["f_m[AB]"][1]
        > 1.1 * marginal["f_m[AB]"].mean()
    )


def test_bending_shear_and_tension():
    model = beam([{"member": "AB", "qz_kN_m": -2}, {"node": "B", "fx_kN": 40}], keys=GLULAM)
    found = utilisations(model, f_m=30, f_t=20, f_v=4, X_t=1.1, X_m=0.9)
    assert found == approx(
        {"t-b": 1.1 * 2 / 20 + 0.9 * 13.5 / 30, "v": 0.45 / 4, "c-b": 0, "s-in": 0, "s-out": 0}
    )


def test_buckling_by_second_order_theory():
    """Eqs. 3.12 to 3.16 and 4.16, with a bow of l / 500 and 1.2 f_m edgewise."""
    found = utilisations(
        beam([{"node": "B", "fx_kN": -30}], keys=GLULAM), f_m=30, f_c=40, E=12000, X_s_out=1.3
    )
    for mode, side, strength in (("s-in", 200, 30), ("s-out", 100, 36 / 1.3)):
        critical = np.pi**2 * 12000 * side**2 / (12 * 6000**2)
        bending = (1.5 / 40) ** 2 + 1.5 * 12 * 6 / side / (1 - 1.5 / critical) / strength
        assert found[mode] == approx(max(bending, 1.5 / critical))


def test_buckling_out_of_the_plane_amplifies_the_moment_in_it():
    model = beam([{"node": "B", "fx_kN": -30}, {"member": "AB", "qz_kN_m": -2}], keys=GLULAM)
    critical = np.pi**2 * 12000 * 100**2 / (12 * 6000**2)
    first_order = 13.5 / 30 + 1.5 * 12 * 6 / 100 / 36
    expected = (1.5 / 40) ** 2 + first_order / (1 - 1.5 / critical)
    assert utilisations(model, f_m=30, f_c=40, E=12000)["s-out"] == approx(expected)


def test_past_the_critical_load_the_utilisation_keeps_rising():
    assert np.all(np.diff(amplification(np.linspace(0, 3, 301))) > 0)
    found = [
        utilisations(beam([{"node": "B", "fx_kN": -force}], keys=GLULAM))["s-out"]
        for force in (60, 90, 900, 9000)
    ]
    assert 1 < found[0] < found[1] < found[2] < found[3] < np.inf


def joint(**settings):
    groups = [{"node": node, "member": "AB", "rows": 3, "columns": 2} for node in "AB"]
    keys = GLULAM | {"width_mm": 200}
    return beam(
        [{"node": "B", "fx_kN": 100}],
        keys=keys,
        connections=groups,
        joints={"law": "manser"},
        reliability=settings,
    )


def test_connection_resistance_at_mean_level():
    """Eq. 2.11 with the mean-level k_beta of 4.4.2, t1 = 44 and t2 = 100."""
    f_h, moment = 0.082 * 0.88 * 420, 0.3 * 540 * 12**2.6
    B = (540 / f_h) ** 0.5 * 12**0.8
    k_beta = 2 * (2**0.5 + (2 - 2**0.5) * (44 - 0.78 * B) / (1.42 * B)) + 2 * 2
    resistance = 1.2 * 6 * k_beta * (moment * f_h * 12) ** 0.5
    k_red = 2**-0.1 * 0.7**0.25
    assert utilisations(joint(), density=420, f_u=540, X_M=1.2)["con"] == approx(1e5 / (k_red * resistance))
    assert utilisations(joint(), density=420, f_u=540, X_M=1.2, X_kred=2)["con"] == approx(1e5 / resistance)
    same = utilisations(joint(density_per="lamella"), lamella_density=420, f_u=540, X_M=1.2)
    assert same["con"] == approx(1e5 / (k_red * resistance))
    density = np.exp(-2.33) * 420**1.07 * 12**-0.253 / (0.082 * 0.88)  # the one that gives Leijten's f_h
    assert utilisations(joint(embedment="leijten"), density=420)["con"] == approx(
        utilisations(joint(), density=density)["con"]
    )


def test_steel_plates():
    found = utilisations(joint(steel_plates=True), plate_f_y=400, plate_f_u=500)
    assert found["plate"] == approx(1e5 / (0.9 * 500 * 10 * (144 - 36)))
    assert np.count_nonzero(LimitState(joint(steel_plates=True)).correlation == 0.75) == 6


def test_the_weakest_link_of_a_chord():
    def problem(switch):
        return StructureProblem(TRUSS.replace(reliability={"weakest_link": switch, "modes": ["t-b"]}))

    u = np.random.default_rng(0).standard_normal((64, problem(False).dimension))
    difference = problem(False)(u).g - problem(True)(u).g
    assert difference.min() >= 0
    assert difference.max() > 0.01


def test_a_tie_against_quadrature():
    fixed = [{"name": name, "fixed": "mean"} for name in ("X_*", "E", "G", "density", "f_m", "f_c", "f_v")]
    model = beam(
        [{"node": "B", "fx_kN": 380}], keys=GLULAM, load_cases=SNOW, reliability={"variables": fixed}
    )
    strength, snow = LimitState(model).marginals
    exact = integrate.quad(lambda f: strength.pdf(f) * snow.sf(f / 19), 0, 60)[0]
    assert assess(model, "sorm").pf == approx(exact, rel=0.05)
    for method, samples in (("subset", 4000), ("monte-carlo", 100_000), ("importance-sampling", 2000)):
        result = assess(model, method, samples)
        assert result.pf == approx(exact, rel=3 * result.cov)
        assert (result.modes["t-b"], result.items) == (approx(1), {"AB": approx(1)})
        assert [target.verdict for target in result.targets] == ["not met"] * 2


def test_g_crosses_zero_at_the_limit_point_and_feels_it_coming():
    state = LimitState(TRUSS.replace(reliability={"modes": ["l-d"]}))
    x = np.tile([marginal.median() for marginal in state.marginals], (200, 1))
    x[:, state.names.index("snow")] = np.linspace(1, 7, 200)
    g = state(x)
    assert g[0] > 0.5 > -0.1 > g[-1]
    assert -0.02 < np.diff(g).min() <= np.diff(g).max() <= 0


def test_the_plain_limit_state_pickles_and_matches_normal_space():
    state, problem = pickle.loads(pickle.dumps(LimitState(TRUSS))), StructureProblem(TRUSS)
    u = np.random.default_rng(0).standard_normal((40, problem.dimension))
    x = np.column_stack([m.ppf(p) for m, p in zip(state.marginals, stats.norm.cdf(u).T, strict=True)])
    assert state(x) == approx(problem(u).g, abs=2e-3)


@pytest.mark.parametrize(
    "joints",
    [
        {},
        {"coupled": False},
        {"law": "code"},
        {"law": "k1"},
        {"law": "plastic"},
        {"model": "web-N"},
        {"model": "pinned"},
    ],
    ids=str,
)
@pytest.mark.parametrize("name", ["duopitch_explicit", "triangular_explicit"])
def test_no_sample_is_lost_under_heavy_snow(name, joints):
    problem = StructureProblem(with_joints(example(name), **joints))
    u = np.random.default_rng(0).standard_normal((200, problem.dimension))
    u[:, [name.endswith("snow") for name in problem.variables.names]] += 3
    outcome = problem(u)
    assert not outcome.unresolved.any()
    assert 0.1 < np.mean(outcome.g <= 0) < 0.9


def test_switches_overrides_and_correlations():
    variables = [
        {"name": "f_m[top*]", "distribution": "lognormal", "mean": 30, "cov": 0.2},
        {"name": "G", "fixed": 600},
    ]
    correlations = [{"first": "E", "second": "f_m", "coefficient": 0.8}]
    switches = dict.fromkeys(("member_uncertainty", "connection_uncertainty", "snow_uncertainty"), False)
    model = TRUSS.replace(reliability={"variables": variables, "correlations": correlations, **switches})
    rows = listed(model)
    assert rows["f_m[top2]"][:3] == ("lognormal", approx(30), approx(6))
    assert (rows["f_m[web2]"][0], rows["G[web2]"][:2]) == ("weibull", ("constant", 600))
    assert {row[:2] for name, row in rows.items() if name.startswith("X_")} == {("constant", 1)}
    drawn = StructureProblem(model).variables
    x = drawn.by_kind(drawn.from_normal(np.random.default_rng(0).standard_normal((len(drawn.free), 20_000))))
    assert np.corrcoef(x["E"][0], x["f_m"][:2])[0, 1:] == approx([0.8, 0], abs=0.02)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"variables": [{"name": "f_n", "fixed": 1}]}, 'no variable is named "f_n"'),
        ({"variables": [{"name": "E", "fixed": -1}]}, "must be greater than 0"),
        ({"correlations": [{"first": "E", "second": "f_u", "coefficient": 0.5}]}, "share no item"),
        ({"correlations": [{"first": "E", "second": "E", "coefficient": -0.5}]}, "reliability: .*among"),
        ({"modes": ["plate"]}, "cannot occur"),
        ({"modes": "all"}, 'must be "thesis" or a list'),
        ({"cases": ["sno"]}, 'did you mean "snow"'),
    ],
)
def test_bad_settings(settings, words):
    with pytest.raises(InputError, match=words):
        LimitState(TRUSS.replace(reliability=settings))


def test_stand_ins_are_named_and_no_strength_is_refused():
    load = [{"member": "AB", "qz_kN_m": -1}]
    state = LimitState(beam(load, keys={"material": "C24"}, load_cases=[{"name": "q", "kind": "imposed"}]))
    assert sum("stand-in" in text for text in state.warnings) == 2
    assert state.marginals[0].ppf(0.05) == approx(24)
    with pytest.raises(InputError, match="nothing can fail"):
        assess(beam(load))


def test_snow_does_not_hide_uplift():
    cases = [*SNOW, {"name": "w", "kind": "wind"}]
    loads = [{"member": "AB", "qz_kN_m": -0.5}, {"case": "w", "member": "AB", "qz_kN_m": 4}]
    both = assess(beam(loads, keys=GLULAM, load_cases=cases), "monte-carlo", 20_000)
    wind = assess(
        beam(loads, keys=GLULAM, load_cases=cases, reliability={"cases": ["w"]}), "monte-carlo", 20_000
    )
    assert both.pf == approx(wind.pf, rel=4 * both.cov)
    assert both.pf > 0.005


def margins(model):
    problem = StructureProblem(model)
    u = np.random.default_rng(0).standard_normal((problem.dimension, 100)).T
    return problem(u).g


def test_opposite_winds_do_not_cancel():
    loads = [{"member": "AB", "qz_kN_m": -3}, {"case": "w", "member": "AB", "qz_kN_m": 3}]
    both = beam(loads, keys=GLULAM, load_cases=[{"name": name, "kind": "wind"} for name in "qw"])
    assert margins(both) == approx(margins(both.replace(loads=both.loads[:1])))


def test_snow_that_relieves_does_not_help():
    cases = [{"name": "q", "kind": "permanent"}, {"name": "s", "kind": "snow"}]
    loads = [{"member": "AB", "qz_kN_m": -3}, {"case": "s", "member": "AB", "qz_kN_m": 0.3}]
    bare = margins(beam(loads[:1], keys=GLULAM, load_cases=cases))
    assert margins(beam(loads, keys=GLULAM, load_cases=cases)) == approx(bare)


def test_solid_timber_is_the_same_either_way_and_a_beam_does_not_buckle():
    keys, load = {"material": "C24", "width_mm": 160, "depth_mm": 160}, [{"member": "AB", "qz_kN_m": -2}]
    flat = utilisations(beam(load, keys=keys))
    assert utilisations(beam(load, keys=keys | {"roll_deg": 90})) == approx(flat)
    assert flat["s-in"] == flat["s-out"] == 0 < flat["c-b"]


def test_a_steel_member_scatters_by_three_percent():
    model = TRUSS.replace(
        members=[*TRUSS.members, TRUSS.members[0].replace(name="rod", end="T1", material="S355", chord=None)]
    )
    assert listed(model)["E[rod]"][1:3] == approx((210_000, 6300))


@pytest.mark.parametrize("force", [300, 900, 1e5])
def test_a_joint_far_past_its_capacity_is_a_limit_point(force):
    problem = StructureProblem(joint().replace(loads=[{"case": "q", "node": "B", "fx_kN": force}]))
    outcome = problem(np.random.default_rng(0).standard_normal((100, problem.dimension)))
    assert not outcome.unresolved.any()
    assert np.median(outcome.g) < 0


def test_second_order_in_a_batch_that_thins_out():
    model = beam(
        [{"node": "B", "fx_kN": -150}], keys=GLULAM, load_cases=SNOW, analysis={"order": 2, "bow_z": 0.002}
    )
    problem = StructureProblem(model)
    u = np.random.default_rng(0).standard_normal((100, problem.dimension))
    outcome = problem(u)
    assert not outcome.unresolved.any()
    assert outcome.g[:10] == approx(problem(u[:10]).g)


def test_design_points_cannot_show_that_a_target_is_met():
    model = beam([{"member": "AB", "qz_kN_m": -0.4}], keys=GLULAM, load_cases=SNOW)
    assert [target.verdict for target in assess(model).targets] == ["met", "met"]
    assert [target.verdict for target in assess(model, "form").targets] == ["undecided", "undecided"]

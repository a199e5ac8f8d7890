"""Beams and columns against the closed forms of Timoshenko's beam theory and Engesser's buckling load."""

import numpy as np
import pytest
from frames import CLAMPED, GA, IY, IZ, A, B, E, G, H, beam, frame, solved
from pytest import approx

L, EI = 6000.0, E * IY
PHI = 12 * EI / (GA * L**2)


def engesser(inertia, length):
    euler = np.pi**2 * E * inertia / length**2
    return euler / (1 + euler / GA)


def test_uniform_load_on_two_supports():
    case = solved(beam([{"member": "AB", "qz_kN_m": -4}]))
    member = case.members["AB"]
    assert (member.My_kNm.max, member.My_kNm.max_at_m) == approx((4 * 6**2 / 8, 3))
    assert (member.Vz_kN.max, member.Vz_kN.max_at_m) == approx((12, 0))
    assert member.uz_mm.min == approx(-(5 * 4 * L**4 / (384 * EI) + 4 * L**2 / (8 * GA)), rel=1e-9)
    assert case.reactions["A"].fz_kN == approx(12)
    assert case.nodes["A"].ry_rad == approx(4 * L**3 / (24 * EI))


def test_triangular_load_has_its_true_extreme():
    moment = solved(beam([{"member": "AB", "qz_kN_m": 0, "qz_end_kN_m": -9}])).members["AB"].My_kNm
    assert (moment.max, moment.max_at_m) == approx((9 * 6**2 / (9 * 3**0.5), 6 / 3**0.5), rel=1e-9)


def test_partial_load():
    moment = solved(beam([{"member": "AB", "qz_kN_m": -5, "from_m": 1, "to_m": 3}])).members["AB"].My_kNm
    left = 10 * 4 / 6
    assert (moment.max, moment.max_at_m) == approx((left + left**2 / 10, 1 + left / 5))


def test_point_load_off_centre():
    case = solved(beam([{"member": "AB", "fz_kN": -10, "at_m": 2}]))
    a, b = 2000, 4000
    assert case.along("AB", 2.0).uz_mm == approx(-1e4 * (a**2 * b**2 / (3 * EI * L) + a * b / (GA * L)))
    assert case.along("AB", [1.99, 2.0]).Vz_kN == approx([20 / 3, -10 / 3])


def test_propped_cantilever_feels_shear_deformation():
    case = solved(beam([{"member": "AB", "qz_kN_m": -4}], left=CLAMPED))
    assert case.reactions["B"].fz_kN == approx(4 * 6 * (3 + PHI) / (2 * (4 + PHI)), rel=1e-9)


def test_clamped_beam_under_a_point_load():
    case = solved(beam([{"member": "AB", "fz_kN": -10, "at_m": 2}], left=CLAMPED, right=CLAMPED))
    assert case.along("AB", 0).My_kNm == approx(-10 * 2 * 4 * (4 + PHI * 3) / (36 * (1 + PHI)))


@pytest.mark.parametrize("key", ["fx_kN", "fy_kN", "fz_kN", "mx_kNm", "my_kNm", "mz_kNm"])
def test_a_load_within_a_span_equals_one_on_a_node_there(key):
    ends, held = {"A": (0, 0, 0), "B": (4, 2, 4)}, {"A": CLAMPED, "B": CLAMPED}
    whole = solved(frame(ends, ["AB"], held, [{"member": "AB", "at_m": 1.5, key: 7}]))
    split = solved(frame(ends | {"C": (1, 0.5, 1)}, ["AC", "CB"], held, [{"node": "C", key: 7}]))
    assert dict(whole.reactions["A"]) == approx(dict(split.reactions["A"]), abs=1e-9)
    assert list(whole.along("AB", 4.0).values())[1:] == approx(
        list(split.along("CB", 2.5).values())[1:], abs=1e-9
    )


def test_cantilever_in_all_six_directions():
    load = {"node": "B", "fx_kN": 5, "fy_kN": 1, "fz_kN": -2, "mx_kNm": 0.3}
    model = frame({"A": (0, 0, 0), "B": (6, 0, 0)}, [("AB", {"width_mm": 150})], {"A": CLAMPED}, [load])
    tip, area = solved(model).nodes["B"], 150 * H
    assert tip.ux_mm == approx(5e3 * L / (E * area))
    assert tip.uy_mm == approx(1e3 * (L**3 / (3 * E * H * 150**3 / 12) + L / (5 / 6 * G * area)))
    assert tip.uz_mm == approx(-2e3 * (L**3 / (3 * E * 150 * H**3 / 12) + L / (5 / 6 * G * area)))
    assert tip.rx_rad == approx(3e5 * L / (G * 0.2287 * H * 150**3), rel=2e-4)  # sides 2 : 1


@pytest.mark.parametrize(("axes", "fx", "fz"), [("global", 0, 10), ("projected", 0, 8), ("local", -6, 8)])
def test_line_load_on_a_slope(axes, fx, fz):
    model = frame(
        {"A": (0, 0), "B": (4, 3)}, ["AB"], {"A": CLAMPED}, [{"member": "AB", "qz_kN_m": -2, "axes": axes}]
    )
    reaction = solved(model).reactions["A"]
    assert (reaction.fx_kN, reaction.fz_kN) == approx((fx, fz), abs=1e-9)


def test_self_weight():
    case = solved(beam([], load_cases=[{"name": "q", "kind": "self-weight"}]))
    assert case.members["AB"].My_kNm.max == approx(420 * 9.81e-3 * B * H * 1e-6 * 6**2 / 8)


def test_spring_supports():
    case = solved(
        beam(
            [{"node": "B", "fz_kN": -2}],
            left={"fixed": ["ux"], "kz_kN_m": 500, "kry_kNm_rad": 4000},
            right=None,
        )
    )
    assert (case.nodes["A"].uz_mm, case.nodes["A"].ry_rad) == approx((-4, 12 / 4000))
    assert (case.reactions["A"].fz_kN, case.reactions["A"].my_kNm) == approx((2, -12))


@pytest.mark.parametrize(
    ("left", "right", "ratio"), [(["ux", "uz"], ["uz"], 1), (CLAMPED, None, 2), (CLAMPED, ["uz", "ry"], 0.5)]
)
def test_euler_loads(left, right, ratio):
    first = solved(beam([{"node": "B", "fx_kN": -1}], left, right), buckling=1).buckling[0]
    assert 1e3 * first.factor == approx(engesser(IY, ratio * L), rel=3e-3)


def test_a_column_buckles_about_its_weak_axis_first():
    held = {"A": ["ux", "uy", "uz", "rz"], "B": ["ux", "uy"]}
    model = frame(
        {"A": (0, 0, 0), "B": (0, 0, 6)},
        ["AB"],
        held,
        [{"node": "B", "fz_kN": -1}],
        analysis={"segments": 60},
    )
    factors = [1e3 * mode.factor for mode in solved(model, buckling=3).buckling]
    assert factors == approx([engesser(IZ, L), engesser(IZ, L / 2), engesser(IY, L)], rel=1e-4)


def test_a_tie_does_not_buckle():
    assert solved(beam([{"node": "B", "fx_kN": 1}]), buckling=2).buckling == ()


@pytest.mark.parametrize("share", [0.3, 0.8, -2.0])
def test_second_order_moment_under_a_uniform_load(share):
    force = share * engesser(IY, L)
    model = beam(
        [{"node": "B", "fx_kN": -force / 1e3}, {"member": "AB", "qz_kN_m": -1}], analysis={"order": 2}
    )
    k = np.sqrt(complex(force / (EI * (1 - force / GA))))
    exact = (EI / force * (1 / np.cos(k * L / 2) - 1)).real
    assert 1e6 * solved(model).members["AB"].My_kNm.max == approx(exact, rel=3e-3)


@pytest.mark.parametrize("imperfection", [{"bow_z": -1 / 500}, {"mode_imperfection_mm": 12}])
def test_a_bow_is_amplified(imperfection):
    force = 0.6 * engesser(IY, L)
    case = solved(beam([{"node": "B", "fx_kN": -force / 1e3}], analysis={"order": 2, **imperfection}))
    assert 1e6 * abs(case.along("AB", 3.0).My_kNm) == approx(force * 12 / (1 - 0.6), rel=2e-3)


def test_sway_is_amplified():
    force = 0.5 * engesser(IY, 2 * L)
    analysis = {"order": 2, "sway_x": 1 / 200}
    model = frame(
        {"A": (0, 0), "B": (0, 6)},
        ["AB"],
        {"A": CLAMPED},
        [{"node": "B", "fz_kN": -force / 1e3}],
        analysis=analysis,
    )
    k = np.sqrt(force / (EI * (1 - force / GA)))
    exact = force / 200 * np.tan(k * L) / (k * (1 - force / GA))
    assert 1e6 * solved(model).reactions["A"].my_kNm == approx(-exact, rel=1e-3)


def test_past_the_critical_load_there_is_no_equilibrium():
    case = solved(beam([{"node": "B", "fx_kN": -1.25 * engesser(IY, L) / 1e3}], analysis={"order": 2}))
    assert (case.state, case.load_factor) == ("limit point", approx(0.8, rel=1e-3))


def test_second_order_error_falls_with_the_square_of_the_segments():
    def error(segments):
        model = beam([{"node": "B", "fx_kN": -1}], analysis={"segments": segments})
        return 1e3 * solved(model, buckling=1).buckling[0].factor / engesser(IY, L) - 1

    assert error(16) / error(32) == approx(4, rel=0.1)


def test_a_spring_in_series_with_a_bar():
    springs = [{"node": "A", "member": "AB", "ux_mm_kN": [[-1, -90], [1, 20], [5, 40]]}]
    for force, slip in ((30, 3), (-45, -0.5)):
        case = solved(beam([{"node": "B", "fx_kN": force}], springs=springs))
        assert case.nodes["B"].ux_mm == approx(slip + 1e3 * force * L / (E * A))

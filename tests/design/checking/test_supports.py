"""Shoes, seats and screws against closed forms, and the forces for other trades against statics."""

import math
from functools import partial

import numpy as np
import pytest
import shapely
from pytest import approx

import timbertruss as tt
from timbertruss.analysis.structure import Structure
from timbertruss.codes.clauses.shoes import bearing_width, footing
from timbertruss.codes.steel.screws import Screw
from timbertruss.design.sizing import Prices, sizing_of
from timbertruss.design.sizing.quantities import quantities_of

HALL = {
    "code": "EC5",
    "truss": {
        "shape": "duopitch",
        "web": "falling-rising-posts",
        "span_m": 30,
        "height_m": 3.4,
        "eave_height_m": 2.4,
        "segments": 10,
        "spacing_m": 6,
        "material": "GL30c",
        "width_mm": 215,
        "snow_ground_kN_m2": 2.5,
        "roof_weight_kN_m2": 0.7,
        "bearing_length_mm": 400,
    },
    "joints": {"plates": 3, "plate_thickness_mm": 8},
}
BARN = {
    "code": "EC5",
    "truss": {
        "shape": "triangular",
        "web": "falling-posts",
        "span_m": 12,
        "height_m": 2.8,
        "segments": 4,
        "spacing_m": 2.4,
        "material": "C24",
        "width_mm": 120,
        "snow_ground_kN_m2": 1.5,
        "roof_weight_kN_m2": 0.3,
        "wind_uplift_kN_m2": 0.7,
    },
    "joints": {"plates": 1, "plate_thickness_mm": 8},
}


def design_load(load, code="EC5"):
    """One combination, in which this load counts once."""
    return {
        "code": code,
        "load_cases": [{"name": "snow", "kind": "snow"}],
        "loads": [{"case": "snow", **load}],
        "combinations": [{"name": "design", "limit_state": "ULS", "factors": {"snow": 1.0}}],
    }


def triangle(fz=-200, fx=0, code="EC5", plates=1, **seat):
    """4 m wide and 2 m high, loaded at its apex. The tie's groups are 156 mm long, with their steel."""
    section = {"material": "GL24h", "width_mm": 160, "depth_mm": 240}
    return tt.Model(
        nodes=[{"name": n, "x_m": x, "z_m": z} for n, x, z in (("A", 0, 0), ("B", 4, 0), ("C", 2, 2))],
        members=[
            {"name": "tie", "start": "A", "end": "B", "chord": "bottom", **section},
            {"name": "left", "start": "A", "end": "C", **section},
            {"name": "right", "start": "B", "end": "C", **section},
        ],
        connections=[
            {"node": node, "member": member, "rows": 4, "columns": 2}
            for member, nodes in (("tie", "AB"), ("left", "AC"), ("right", "BC"))
            for node in nodes
        ],
        supports=[{"node": "A", "fixed": ["ux", "uz"], **seat}, {"node": "B", "fixed": ["uz"], **seat}],
        joints={"plates": plates, "plate_thickness_mm": 10, "cuts": "fitted"},
        **design_load({"node": "C", "fz_kN": fz, "fx_kN": fx}, code),
    )


def beam(reaction_kN, code="EC5", **seat):
    return tt.Model(
        nodes=[{"name": "A", "x_m": 0, "z_m": 0}, {"name": "B", "x_m": 6, "z_m": 0}],
        members=[
            {"name": "m", "start": "A", "end": "B", "material": "GL24h", "width_mm": 200, "depth_mm": 900}
        ],
        supports=[{"node": "A", "fixed": ["ux", "uz"], **seat}, {"node": "B", "fixed": ["uz"], **seat}],
        **design_load({"member": "m", "qz_kN_m": -reaction_kN / 3}, code),
    )


def at(result, node="A"):
    return {check.id: check for check in (*result.checks, *result.detailing) if check.node == node}


def support_gaps(result):
    return {gap.id for gap in result.not_checked if gap.id.startswith("support.")}


def test_clauses_by_closed_form():
    assert bearing_width(20, 355, 11.1, 1.0) == approx(65.3, abs=0.05)
    assert Screw().pushing_in(200, 385) == approx(18990, rel=1e-3)
    assert Screw().buckling(385) == approx(12280, rel=1e-3)


def test_a_footing_is_in_equilibrium():
    random = np.random.default_rng(1)
    N = random.uniform(-1e5, 1e5, 500)
    M = random.uniform(0, 2e7, 500)
    compression, contact, tension = footing(N, M, 300, 120)
    other_row = compression - tension - N
    assert min(compression.min(), tension.min(), other_row.min()) > -1e-6
    assert compression * (300 - contact) / 2 + (tension - other_row) * 120 == approx(M)


# f_u of S355: EN 1993-1-1 Table 3.1, and SIA 263 Table 1.
@pytest.mark.parametrize(("code", "gamma_M0", "f_u"), [("EC5", 1.0, 490), ("SIA265", 1.05, 510)])
def test_a_shoe_under_pressure(code, gamma_M0, f_u):
    sizes = {"bearing_length_mm": 200, "base_thickness_mm": 15, "weld_mm": 4, "stem_length_mm": 160}
    result = tt.check(triangle(code=code, seat="shoe", **sizes))
    found = at(result)
    assert found["support.stem"].utilisation == approx(100e3 / 1600 / (355 / gamma_M0))
    assert found["support.weld"].demand == approx(100e3 / (2 * 4 * 152))
    assert found["support.weld"].resistance == approx(f_u / (math.sqrt(3) * 0.9 * 1.25))
    c = 15 * math.sqrt(355 / (3 * 11 * gamma_M0))
    assert found["support.pressure"].demand == approx(100e3 / ((10 + 2 * c) * 200))
    assert result.shoes[0].chosen == ("base_width_mm",)
    assert not support_gaps(result)


def test_the_models_gamma_m1_counts_for_stems_and_screws():
    def resistance(model, check, gamma_M1):
        return at(tt.check(model.replace(design={"gamma_M1": gamma_M1})))[check].resistance

    shod = (triangle(seat="shoe"), "support.stem_buckling")
    assert resistance(*shod, 1.25) == approx(resistance(*shod, 1.0) / 1.25)
    screwed = (beam(200, seat="timber", bearing_length_mm=250, screws=4), "support.screws")
    assert resistance(*screwed, 1.0) - resistance(*screwed, 1.25) == approx(4 * 12.28 * 0.2, rel=1e-3)


def test_uplift_and_thrust_reach_the_anchors():
    result = tt.check(triangle(fz=60, fx=10, seat="shoe", bearing_length_mm=200, base_thickness_mm=20))
    pinned, roller = result.shoes
    assert (roller.anchor_tension_kN, roller.anchor_shear_kN) == approx((25 / 4, 0))
    # Rows 140 mm apart hold 35 kN down, and the moment of 10 kN at the node.
    assert pinned.height_mm == 150
    assert pinned.anchor_tension_kN == approx((35 / 2 + 10 * 150 / 140) / 2)
    assert pinned.anchor_shear_kN == approx(10 / 4)
    # The anchor is 110 mm from the plate, and bends 30 + 70 mm of the base plate.
    assert at(result, "B")["support.base_uplift"].demand == approx(6250 * 110 / (100 * 20**2 / 6))


@pytest.mark.parametrize(
    ("given", "fz", "failing"),
    [
        ({"base_thickness_mm": 5}, -200, "support.pressure"),
        ({"seat_strength_MPa": 0.5}, -200, "support.pressure"),
        ({"base_thickness_mm": 8}, 100, "support.base_uplift"),
        ({"weld_mm": 3}, -600, "support.weld"),
        ({"stem_length_mm": 40}, -400, "support.stem"),
        ({"stem_length_mm": 50}, -400, "support.stem_buckling"),
        ({"base_width_mm": 200}, -10, "support.base_size"),
    ],
)
def test_a_given_size_can_fail_where_a_chosen_one_passes(given, fz, failing):
    assert at(tt.check(triangle(fz, seat="shoe", **given)))[failing].utilisation > 1
    assert at(tt.check(triangle(fz, seat="shoe")))[failing].utilisation <= 1


@pytest.mark.parametrize("angle", [0, 15])
def test_the_plates_leave_the_timber_through_open_slots(angle):
    joinery = Structure(triangle(plates=2, seat="shoe", angle_deg=angle)).joinery
    joint = joinery.shoes[0]
    foot = shapely.LineString([(end.real, end.imag) for end in joint.stem.foot])
    assert joint.shape.exterior.buffer(0.2).covers(foot)
    assert min(timber.shape.distance(foot) for timber in joinery.timbers) >= 30 - 1e-6
    assert np.angle(joint.stem.along, deg=True) == approx(angle)
    assert not joinery.clashes


def test_a_shoe_that_cannot_be_built_is_refused():
    with pytest.raises(tt.InputError, match=r'support "A": no slotted-in plates'):
        tt.check(beam(50, seat="shoe"))
    hung = triangle().replace(
        supports=[{"node": "C", "fixed": ["ux", "uz", "ry"], "seat": "shoe", "angle_deg": 45}]
    )
    with pytest.raises(tt.InputError, match="runs down to its seat"):
        tt.check(hung)
    with pytest.raises(tt.InputError, match='weld_mm needs seat = "shoe"'):
        beam(50, weld_mm=4)


@pytest.mark.parametrize("code", ["EC5", "SIA265"])
def test_a_seat_that_is_left_out_is_the_shortest_that_passes(code):
    result = tt.check(beam(90, code))
    length = result.seats[0].length_mm
    assert result.seats[0].pressure_MPa == approx(90e3 / (200 * length))
    assert at(result)["support.bearing"].utilisation <= 1
    assert at(tt.check(beam(90, code, bearing_length_mm=length - 10)))["support.bearing"].utilisation > 1
    assert not support_gaps(result)


def test_a_chosen_seat_is_held_against_the_longer_loads_too():
    model = beam(10)
    heavy = model.replace(
        load_cases=[*model.load_cases, {"name": "dead", "kind": "permanent"}],
        loads=[*model.loads, {"case": "dead", "member": "m", "qz_kN_m": -30}],
        combinations=[{"name": "design", "limit_state": "ULS", "factors": {"snow": 1.0, "dead": 1.0}}],
    )
    assert any("support A reaches 1." in gap.reason for gap in tt.check(heavy).not_checked)


def test_screws_carry_what_the_timber_cannot():
    bare = at(tt.check(beam(200, bearing_length_mm=250)))["support.bearing"]
    assert bare.utilisation > 1
    result = tt.check(beam(200, seat="timber", bearing_length_mm=250))
    [count] = {len(seat.screws_mm) for seat in result.seats}
    found = at(result)
    assert found["support.screws"].resistance == approx(200 / bare.utilisation + count * 12.28, rel=1e-3)
    assert max(found["support.screws"].utilisation, found["support.screw_tips"].utilisation) <= 1
    assert result.support_steel_kg > 0
    assert (
        at(tt.check(beam(200, seat="timber", bearing_length_mm=250, screws=1)))["support.screws"].utilisation
        > 1
    )
    assert (
        at(tt.check(beam(200, seat="timber", bearing_length_mm=250, screws=99)))[
            "support.screw_room"
        ].utilisation
        > 1
    )


def test_screws_are_labelled_as_borrowed_under_sia():
    result = tt.check(beam(200, "SIA265", seat="timber", bearing_length_mm=250))
    assert "borrowed" in at(result)["support.screws"].clause


def test_a_seat_fits_the_timber_and_its_screws_miss_the_dowels():
    result = tt.check(triangle(-180, seat="timber"))
    seat = result.seats[0]
    assert seat.length_mm == approx(2 * (42 + 84))
    assert seat.screws_mm
    assert all(abs(abs(x) - 42) >= 14 and abs(y) >= 5.5 + 20 for x, y in seat.screws_mm)
    longer = Structure(triangle(bearing_length_mm=400)).joinery.timber_of[0]
    assert longer.extent == approx((-200, 4200))


def test_the_reaction_is_followed_from_the_timber_to_the_plates():
    assert support_gaps(tt.check(triangle(-20, bearing_length_mm=200))) == {"support.transfer"}
    model = triangle(-20, seat="timber")
    result = tt.check(model.replace(joints=model.joints.replace(model="pinned")))
    assert not support_gaps(result)
    # The tie's 10 kN and the reaction's 10 kN, on eight dowels.
    assert at(result)["support.transfer_dowel"].demand == approx(math.hypot(10, 10) / 8)


@pytest.mark.parametrize("keys", [HALL, BARN], ids=["hall", "barn"])
def test_everyday_trusses_stand_on_shoes(keys):
    sized = sizing_of(tt.Model(**keys))
    result = tt.check(sized.model)
    assert all(check.utilisation <= 1 for check in result.checks if check.kind == "support")
    assert not support_gaps(result)
    bases = sum(shoe.mass_kg for shoe in result.shoes)
    assert sized.quantities.mass_kg == approx(quantities_of(sized.model, Prices()).mass_kg + bases)
    truss = keys["truss"]
    snow = [row["fz_kN"] for row in result.to_dict()["trade_forces"] if row["loading"] == "snow"]
    assert sum(snow) == approx(
        0.8 * truss["snow_ground_kN_m2"] * truss["spacing_m"] * truss["span_m"], rel=1e-3
    )


def test_the_thesis_has_no_shoe():
    assert {support.seat for support in tt.size(tt.Model(**BARN), "thesis").supports} == {None}


def test_the_anchors_hold_a_roof_down_with_nine_tenths_of_its_weight():
    model = tt.size(tt.Model(**BARN))
    checked = tt.check(model)
    rows = [row for row in checked.trade_forces if row.node == "B4"]
    by_case = {row.loading: row.fz_kN for row in rows if row.kind == "characteristic"}
    by_kind = {row.kind: row.fz_kN for row in rows}
    uplift = 0.9 * (by_case["self"] + by_case["roof"]) + 1.5 * by_case["uplift"]
    assert (by_kind["equilibrium"], by_kind["anchor"]) == approx((uplift, uplift / 4), abs=0.005)
    assert checked.shoes[1].anchor_tension_kN == approx(-by_kind["anchor"], abs=0.001)


def in_the_wind(weight_kN, wind_kN, **seat):
    """Each support of the triangle takes half of both."""
    return triangle(**seat).replace(
        load_cases=[{"name": "roof", "kind": "permanent"}, {"name": "wind", "kind": "wind"}],
        loads=[
            {"case": "roof", "node": "C", "fz_kN": -weight_kN},
            {"case": "wind", "node": "C", "fz_kN": wind_kN},
        ],
        combinations=[],
    )


@pytest.mark.parametrize("wind_kN", [64, 100])  # with its whole weight, the first does not lift at all
def test_a_base_plate_is_checked_for_the_tension_that_its_anchors_are_listed_with(wind_kN):
    result = tt.check(in_the_wind(100, wind_kN, seat="shoe", bearing_length_mm=200, base_thickness_mm=20))
    tension = (1.5 * wind_kN - 0.9 * 100) / 2 / 4
    assert [row.fz_kN for row in result.trade_forces if row.kind == "anchor"] == approx([-tension] * 2)
    found = at(result, "B")["support.base_uplift"]
    assert found.demand == approx(1e3 * tension * 110 / (100 * 20**2 / 6))  # an arm of 110 mm bends 100 mm
    assert "EQU" in found.combination


def test_a_shoe_is_sized_for_that_uplift(tmp_path):
    model = in_the_wind(100, 102, seat="shoe", bearing_length_mm=200, seat_strength_MPa=30)
    result = tt.write_report(model, tmp_path / "report.html")
    # The plate needs t^2 = 6 F_t 110 / (100 * 355): 12.1 mm for 7.875 kN. With the whole weight, 11.1 mm.
    assert result.shoes[1].thickness_mm == 15
    assert at(result, "B")["support.base_uplift"].combination in (tmp_path / "report.html").read_text("utf-8")


def test_a_timber_seat_that_lifts_only_with_nine_tenths_of_the_weight_needs_an_anchorage():
    result = tt.check(in_the_wind(100, 64, seat="timber"))
    reasons = [gap.reason for gap in result.not_checked if gap.id == "support.anchorage"]
    assert reasons == ["the support must hold down 3 kN"] * 2


def test_forces_for_other_trades(tmp_path):
    model = triangle(-100, 10, seat="shoe").replace(combinations=[])
    result = tt.write_report(model, tmp_path / "report.html")
    rows = {(row.kind, row.extremes): row for row in result.trade_forces if row.node == "A"}
    assert (rows["characteristic", ()].fx_kN, rows["characteristic", ()].fz_kN) == approx((-10, 45))
    most = next(row for row in rows.values() if "max fz" in row.extremes)
    assert (most.fx_kN, most.fz_kN) == approx((-15, 67.5))
    assert rows["anchor", ()].fx_kN == approx(15 / 4)
    braces = {row.node: row.fy_kN for row in result.trade_forces if row.kind == "brace"}
    assert braces == {brace.node: brace.force_kN for brace in result.bracing}
    assert braces["C"] > 0
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "Supports and bracing" in page
    assert result.shoes[0].describe() in page


@pytest.mark.parametrize(
    ("model", "ids"),
    [
        (partial(triangle, 260, seat="shoe"), ["support.base_uplift", "support.weld"]),
        (partial(beam, 60, seat="timber"), ["support.bearing"]),
        (partial(beam, 110, seat="timber", bearing_length_mm=250), ["support.screws"]),
    ],
)
def test_sizes_that_are_left_out_keep_the_reserve(model, ids):
    plain, stronger = (at(tt.check(model(reserve=reserve))) for reserve in (1, 2))
    assert max(plain[name].utilisation for name in {*ids, "support.bearing"} & set(plain)) > 0.5
    assert max(stronger[name].utilisation for name in ids) <= 0.5
    with pytest.raises(tt.InputError, match="reserve needs a seat"):
        beam(60, reserve=2)

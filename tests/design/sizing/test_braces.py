"""Braces that a [truss] names, and those that sizing proposes."""

import json
from itertools import combinations

import numpy as np
import pytest

from timbertruss import InputError, Model, check, load, save, size
from timbertruss.api.design import check_design
from timbertruss.design.sizing import sizing_of
from timbertruss.design.sizing.brace_line import fewest_that_obey

BARN = {"shape": "triangular", "web": "falling-posts", "span_m": 12, "height_m": 2.8, "segments": 4}
BARN |= {"spacing_m": 2.4, "material": "C24", "width_mm": 120, "snow_ground_kN_m2": 1.5}
BARN |= {"roof_weight_kN_m2": 0.3, "wind_uplift_kN_m2": 0.7}
TOP = ("T1", "T2", "T3")


def barn(plate_thickness_mm=8, **keys):
    plates = {"plate_thickness_mm": plate_thickness_mm} if plate_thickness_mm else {}
    return Model(code="EC5", truss=BARN | keys, joints={"plates": 1} | plates)


def held(model):
    return {node.name for node in model.nodes if node.braced}


def held_at(model, names):
    inner = [node.name for node in model.nodes if node.braced is not None]
    nodes = [node.replace(braced=node.name in names) if node.name in inner else node for node in model.nodes]
    return model.replace(nodes=nodes)


def tie_sideways(model):
    return next(
        each for each in check(model).checks if (each.id, each.item) == ("member.buckling_z", "bottom1")
    )


@pytest.fixture(scope="module")
def proposed():
    return sizing_of(barn(wind_uplift_kN_m2=0.8))


@pytest.mark.parametrize(("braces", "length", "utilisation"), [("all", 3000, 0.11), ("none", 12000, 1.15)])
def test_a_tie_of_120_by_220_under_uplift(braces, length, utilisation):
    """At the first release's sizes. By hand, EN 1995-1-1 (6.24) with N = 12.1 kN and sigma_m = 0.59 MPa:

    0.459 / (k_c 14.54) + 0.7 * 0.59 / 16.6, where k_c is 0.39 over 3 m and 0.028 over 12 m.
    """
    drawn = size(barn(braced_top="all", braced_bottom=braces, sizing="thesis"))
    depths = {"bottom": 220, "top": 240, "web1": 140, "web5": 140}
    members = [each.replace(depth_mm=depths.get(each.chord or each.name, 180)) for each in drawn.members]
    found = tie_sideways(drawn.replace(members=members))
    assert found.inputs["l_k_mm"] == pytest.approx(length)
    assert found.utilisation == pytest.approx(utilisation, abs=0.005)


def test_the_pushed_tie_gets_one_brace_in_its_middle(proposed):
    assert proposed.passed and held(proposed.model) == {"B2", *TOP}
    assert proposed.to_dict()["braces"] == {"top": [*TOP], "bottom": ["B2"], "proposed": ["B2", *TOP]}
    assert "Hold the bottom chord sideways at B2 (proposed)." in proposed.summary()[2]
    assert tie_sideways(proposed.model).inputs["l_k_mm"] == pytest.approx(6000)


def test_no_proposed_brace_can_be_spared(proposed):
    for name in proposed.braces.proposed:
        assert not check(held_at(proposed.model, held(proposed.model) - {name})).passed


def test_the_check_asks_for_proposed_braces_but_not_for_saved_ones(proposed, tmp_path):
    assert "These nodes must be held sideways: B2, T1, T2, T3." in check_design(proposed, None).summary()
    save(proposed.model, tmp_path / "sized.json")
    saved = check(load(tmp_path / "sized.json"))
    assert saved.verdict == "passes"
    assert [(brace.node, brace.presumed) for brace in saved.bracing if brace.node[0] == "B"] == [
        ("B0", False),
        ("B2", False),
        ("B4", False),
    ]


def test_proposing_changes_no_size(proposed):
    everywhere = sizing_of(barn(wind_uplift_kN_m2=0.8, braced_top="all", braced_bottom="all"))
    assert everywhere.braces.proposed == () and len(held(everywhere.model)) == 6
    assert everywhere.model.replace(nodes=proposed.model.nodes) == proposed.model


def test_a_tie_that_only_pulls_gets_none():
    assert sizing_of(barn(wind_uplift_kN_m2=0)).braces.bottom == ()


def test_a_tie_without_braces_is_made_deeper(proposed):
    free = sizing_of(barn(wind_uplift_kN_m2=0.8, braced_top="all", braced_bottom="none"))
    assert free.passed and held(free.model) == set(TOP)
    assert free.model.members[0].depth_mm > proposed.model.members[0].depth_mm


def test_named_nodes_are_held_and_no_others(tmp_path):
    model = barn(wind_uplift_kN_m2=0, braced_top=list(TOP), braced_bottom=["B0", "B1"])
    result = sizing_of(model)
    assert held(result.model) == {"B1", *TOP} and result.braces.proposed == ()
    save(model, tmp_path / "barn.toml")
    assert load(tmp_path / "barn.toml").truss == model.truss


def test_a_thin_plate_on_a_loose_node_needs_a_brace_or_more_steel():
    truss = {
        "shape": "duopitch",
        "web": "falling-rising",
        "span_m": 16,
        "height_m": 2.2,
        "eave_height_m": 1.2,
    }
    truss |= {"segments": 5, "spacing_m": 5, "width_mm": 180, "snow_ground_kN_m2": 2.5, "braced_top": "all"}
    result = sizing_of(Model(truss=truss))
    assert result.passed and result.braces.bottom
    assert check(held_at(result.model, result.braces.top)).governing.id == "plate.buckling"
    presumed = result.model.replace(nodes=[node.replace(braced=None) for node in result.model.nodes])
    assert set(result.braces.bottom) <= {brace.node for brace in check(presumed).bracing if brace.presumed}
    free = sizing_of(Model(truss=truss | {"braced_bottom": "none"}))
    assert free.passed and free.model.joints.plate_thickness_mm > result.model.joints.plate_thickness_mm


def test_a_design_that_fails_keeps_every_brace():
    result = sizing_of(barn(bearing_length_mm=10, seat="timber"))
    assert result.passed is False and len(result.braces.proposed) == 6


def test_the_thesis_method_proposes_nothing():
    result = sizing_of(barn(), "thesis")
    assert result.braces is None and json.dumps(result.model.to_dict()).count("braced") == 0


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"braced_top": ["T9"]}, 'braced_top: node "T9" is not among T1, T2, T3'),
        ({"braced_bottom": ["T1"]}, 'braced_bottom: node "T1" is not among B1, B2, B3'),
        ({"braced_bottom": "B2"}, 'braced_bottom: must be "all", "none" or a list'),
        ({"braced_top": True}, 'braced_top: must be "all", "none" or a list'),
        ({"braced_top": [1.5]}, 'braced_top: must be "all", "none" or a list'),
    ],
)
def test_bad_keys(keys, message):
    with pytest.raises(InputError, match=message):
        size(barn(**keys))


def test_the_pattern_is_the_smallest_that_obeys_the_rules():
    """Against all subsets."""
    random = np.random.default_rng(4)
    for _ in range(60):
        along = np.cumsum(random.uniform(1e3, 4e3, 8))
        rules = {tuple(sorted(random.integers(8, size=2).tolist())) for _ in range(random.integers(6))}
        fixed = random.random(8) < 0.15

        def obeys(nodes, rules=rules, fixed=fixed):
            hit = all(any(first <= node <= last for node in nodes) for first, last in rules)
            return hit and set(np.flatnonzero(fixed)) <= set(nodes)

        found = fewest_that_obey(rules, along, fixed)
        assert obeys(found)
        assert not found or not any(map(obeys, combinations(range(8), len(found) - 1)))

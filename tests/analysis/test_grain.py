"""Beyond first order, a dowel group's forces are along and across the grain as it lies under the load."""

import numpy as np
import pytest
from checked_models import tie
from frames import CLAMPED, example, solved, with_joints
from pytest import approx

from timbertruss import check
from timbertruss.analysis.batch import Loading
from timbertruss.analysis.response import solve
from timbertruss.analysis.structure import Structure

TRUSS = example("duopitch_explicit")
IMPERFECT = {"bow_z": 1 / 400, "sway_x": 1 / 200}
NO_SHEAR = [{"name": "stiff", "grade": "GL24h", "E_MPa": 11000, "G_MPa": 1e7}]


@pytest.mark.parametrize("order", [2, 3])
@pytest.mark.parametrize("joints", ["pinned", "web-N", "web-NVM"])
@pytest.mark.parametrize("chord", [None, "top"])
def test_a_bowed_strut_pushes_across_the_grain_at_its_ends(order, joints, chord):
    """Its ends slope by pi e / (l (1 - P / P_E)): Timoshenko and Gere (1961), 1.12."""
    model = tie(
        "EC5",
        -400,
        joints={"model": joints},
        member={"material": "stiff", "chord": chord},
        materials=NO_SHEAR,
        analysis={"order": order, "bow_z": 1 / 400},
    )
    euler = np.pi**2 * 11000 * 200**4 / 12 / 3000**2 / 1e3
    across = 400 * np.pi / 400 / (1 - 400 / euler)
    case = solved(model)
    for node in "A" if chord else "AB":  # a load on a chord's node passes no dowel
        group = case.connections[f"m at {node}"]
        assert abs(group.fz_kN) == approx(across, rel=5e-3)
        assert [dowel.fz_kN for dowel in group.dowels] == approx([group.fz_kN / 6] * 6, rel=1e-4)
    # Twelve segments leave (pi / 12)^2 / 12 = 0.6 % in the shear force at an end.
    assert abs(case.along("m", 0.0)["Vz_kN"]) == approx(across, rel=0.01)


@pytest.mark.parametrize("order", [2, 3])
def test_a_leaning_strut_pushes_only_along_its_grain(order):
    load = {"node": "B", "fz_kN": -400}
    model = tie("EC5", 0, load=load, upright=True, analysis={"order": order, "sway_x": 1 / 200})
    case = solved(model)
    assert abs(case.reactions["A"].fx_kN) == approx(2, rel=0.01)
    assert [group.fz_kN for group in case.connections.values()] == approx([0, 0], abs=0.02)


@pytest.mark.parametrize(
    ("joints", "space"), [("full", False), ("full", True), ("pinned", False), ("web-NM", False)]
)
def test_second_order_agrees_with_large_displacements_on_every_dowel(joints, space):
    model = with_joints(TRUSS, model=joints)
    if space:
        held = [each.replace(fixed=[*each.fixed, *CLAMPED[1::2]]) for each in model.supports]
        model = model.replace(nodes=[node.replace(y_m=0.0) for node in model.nodes], supports=held)
    loading = Loading({case.name: 0.5 for case in model.load_cases})
    first, second, large = (
        solve(Structure(model.replace(analysis=analysis)), [loading])
        for analysis in ({}, *({"order": order, "segments": 3, **IMPERFECT} for order in (2, 3)))
    )
    assert (second.load_factor, large.load_factor) == (1, 1)
    for across in (lambda found: found.group_forces[1], lambda found: found.dowel_forces[1]):
        beyond_first_order = np.abs(across(large) - across(first)).max()
        assert across(second) == approx(across(large), abs=0.05 * beyond_first_order)


def test_splitting_and_shear_in_a_group_are_the_same_in_both_orders():
    second, large = (
        {
            (each.id, each.item): each.utilisation
            for each in check(TRUSS.replace(analysis={"order": order, "segments": 3})).checks
            if each.id in ("connection.splitting", "member.shear_net", "plate.section")
        }
        for order in (2, 3)
    )
    assert max(large.values()) > 0.3
    assert second == approx(large, abs=0.005)

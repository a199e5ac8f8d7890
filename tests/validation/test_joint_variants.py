"""The full joint model against pins, on trusses (a) to (d) of Schilling (2021), section 5.2."""

import runpy

import pytest
from frames import EXAMPLES
from pytest import approx

EXAMPLE = runpy.run_path(str(EXAMPLES / "joint_models.py"))
# An independent recomputation, in %: the fall of the largest axial force, and the growth of the
# deflection at the ULS. The thesis has 1 to 2 % (9 % for d), and under 50 % (80 % for c).
RECOMPUTED = {"a": (1.0, 32), "b": (0.9, 20), "c": (1.1, 52), "d": (8.4, 34)}


@pytest.mark.parametrize("name", RECOMPUTED)
def test_full_model_against_pins(name):
    fall, growth = RECOMPUTED[name]
    (found,) = EXAMPLE["compare"](EXAMPLE["sized_truss"](name), [("full", "manser", True)])
    assert 100 * (1 - found["axial_force"]) == approx(fall, abs=0.05)  # its rounding
    # Its rounding, and the 0.5 % to which its displacements are good. Only (d) needs the latter.
    assert found["deflection_uls"] == approx(1 + growth / 100, abs=0.005 + 0.005 * (1 + growth / 100))


def test_there_are_21_variants():
    assert len(set(EXAMPLE["VARIANTS"])) == 21

import numpy as np
import pytest
from scipy.stats import norm

from timbertruss.base.errors import InputError
from timbertruss.reliability.duration import joint_capacity


@pytest.mark.parametrize(("timber", "steel"), [(0.25, 0.07), (0.05, 0.19), (0.01, 0.3)])
@pytest.mark.parametrize(("grade", "beta"), [("CC1", 3.3), ("CC3", 4.3)])
def test_two_hinges_alone_make_a_lognormal_capacity(timber, steel, grade, beta):
    keys = {"embedment_cov": timber, "f_u_cov": steel, "consequence_class": grade, "alpha_R": 0.8}
    result = joint_capacity({"diameter_mm": 8, "side_mm": 400} | keys)
    sigma = np.sqrt(np.log1p(timber**2) + np.log1p(steel**2)) / 2  # the root of a product of lognormals
    assert result.gamma_M == pytest.approx(np.exp(sigma * (0.8 * beta + norm.ppf(0.05))), rel=1e-3)
    assert result.family == "lognormal"
    assert result.families["lognormal"].design_kN == pytest.approx(result.design_kN, rel=1e-3)


def test_a_thin_middle_member_gives_the_eurocode_value():
    result = joint_capacity({"diameter_mm": 20, "side_mm": 200, "middle_mm": 10})
    assert result.characteristic_kN == pytest.approx(0.5 * 0.082 * 0.8 * 380 * 10 * 20 / 1000, rel=1e-4)
    assert result.eurocode_kN == pytest.approx(result.characteristic_kN, rel=1e-4)
    assert result.cov == pytest.approx(0.25)


def test_a_fit_that_flatters_the_tail_draws_a_warning():
    assert "6% too high" in repr(joint_capacity({"diameter_mm": 16, "side_mm": 100}))


def test_a_dowel_outside_the_code_is_refused():
    with pytest.raises(InputError, match="diameter_mm"):
        joint_capacity({"diameter_mm": 100, "side_mm": 100})

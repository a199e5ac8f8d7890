import numpy as np
import pytest

from timbertruss.base.errors import InputError
from timbertruss.reliability.calibration import Calibration, calibrate
from timbertruss.reliability.calibration.objectives import BetaCurves, lowest
from timbertruss.reliability.calibration.search import factors
from timbertruss.reliability.calibration.situations import Situations

OAK = {"name": "oak", "strength_cov": 0.2, "gamma_M": 1.3, "weight": 1}
STUDY = {"safety_format": "SFIII", "objective": "O1", "case": 1, "materials": [OAK]}
STUDY |= {"chi_G": [0, 0.4, 0.9], "chi_Q": [0, 0.5, 1]}


def test_one_situation_is_calibrated_to_the_eurocode_itself():
    study = Calibration(**STUDY | {"chi_G": [1], "chi_Q": [0.5]})
    curves = BetaCurves(Situations.of(study))
    for objective in "O1", "O2", "O3":
        assert factors(study.replace(objective=objective), curves)[1] == pytest.approx(0.6, abs=1e-4)
        gamma_F, _ = factors(study.replace(objective=objective, safety_format="SFI"), curves)
        assert gamma_F == pytest.approx(1.35 / 0.6, abs=1e-4)


def test_o1_meets_a_mean_and_o2_the_least_index():
    result = calibrate(STUDY | {"target_beta": 4.7, "safety_format": "SFII"})
    assert result.calibrated.mean == pytest.approx(4.7, abs=1e-3)
    result = calibrate(STUDY | {"objective": "O2"})
    assert result.calibrated.min == pytest.approx(result.eurocode.min, abs=1e-3)
    assert result.gamma_F is None
    assert result.beta_error < 1e-3


def test_a_weight_counts_as_repetition_and_zero_leaves_out():
    weighted = calibrate(STUDY | {"objective": "O3", "chi_G_weights": [2, 1, 0]})
    repeated = calibrate(STUDY | {"objective": "O3", "chi_G": [0, 0, 0.4]})
    assert weighted.k_mod == pytest.approx(repeated.k_mod, abs=1e-4)
    assert weighted.eurocode.min == repeated.eurocode.min


def test_an_objective_that_cannot_be_met_is_said():
    result = calibrate(STUDY | {"safety_format": "SFI", "target_beta": 2})
    assert result.gamma_F == 1
    assert "bound of the search" in result.warnings[0]


def test_the_shorter_load_sets_k_mod_whichever_it_is():
    climate = {"k_mod_wind": 0.8, "k_mod_snow": 0.9, "psi_0_snow": 1, "psi_0_wind": 1, "snow_days": 50}
    study = Calibration(**STUDY | {"case": None, "climate": climate, "chi_G": [0], "chi_Q": [0.5]})
    assert Situations.of(study).demand("Eurocode") == pytest.approx(1.5 / 0.9)


def test_the_lower_of_two_dips_is_found():
    def penalty(x):
        return min((x - 1.1) ** 2 + 1e-5, 50 * (x - 1.413) ** 2)

    assert lowest(penalty, 1, 2, step=0.02) == pytest.approx(1.413, abs=1e-4)


def test_extreme_shares_converge():
    shares = [0, 1e-12, 1e-4, 0.5, 1 - 1e-6, 1]
    climate = {"k_mod_wind": 1.2, "k_mod_snow": 0.5, "psi_0_snow": 0, "snow_days": 10, "snow_renewals": 50}
    keys = {"chi_G": shares, "chi_Q": shares, "case": None, "climate": climate}
    result = calibrate(STUDY | keys | {"materials": [OAK | {"strength_cov": cov} for cov in (0.05, 0.6)]})
    assert np.isfinite(result.calibrated.sd)
    assert result.calibrated.mean == pytest.approx(result.target_beta, abs=0.01)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"case": None}, "either case"),
        ({"case": 5}, "case"),
        ({"domain": "D1"}, "either a domain"),
        ({"chi_Q": None}, "either a domain"),
        ({"gamma_F": 1.4}, "only in SFII"),
        ({"chi_G_weights": [1, 1]}, "3 entries"),
        ({"chi_Q_weights": [0, 0, 0]}, "not all of them zero"),
        ({"materials": [OAK | {"weight": 0}]}, "not all be zero"),
        ({"materials": [OAK] * 3, "chi_G": [0.5] * 100, "chi_Q": [0.5] * 100}, "the most is"),
    ],
)
def test_bad_studies_are_refused(keys, message):
    with pytest.raises(InputError, match=message):
        calibrate(STUDY | keys)

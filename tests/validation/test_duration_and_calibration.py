"""Sørensen et al. (2002), Volnes (2014), Domański and Mikoschek (2016), as independently recomputed.

The values stand in examples/reference_studies.py. This takes the cheap ones, and a few that --quick omits.
"""

import runpy
from pathlib import Path

import pytest

from timbertruss.reliability.calibration import Calibration
from timbertruss.reliability.calibration.objectives import BetaCurves
from timbertruss.reliability.calibration.search import factors
from timbertruss.reliability.calibration.situations import Situations
from timbertruss.reliability.duration import kmod

STUDIES = runpy.run_path(str(Path(__file__).parents[2] / "examples" / "reference_studies.py"))
GROUPS = "damage_laws load_maxima volnes_beam domanski_joints single_situations"


@pytest.mark.parametrize("group", GROUPS.split())
def test_quick_selection(group):
    comparisons = list(STUDIES[group](quick=True))
    assert comparisons
    for name, ours, expected, tolerance in comparisons:
        assert ours == pytest.approx(expected, abs=tolerance), name


@pytest.mark.parametrize(
    ("law", "load", "samples", "expected"),
    [
        ("foschi-yao", {"process": "snow", "site": "denmark", "pulse": "triangular"}, 3000, 0.831),
        ("barrett-foschi", {"process": "imposed", "use": "residence"}, 3000, 0.803),
        ("gerhards", {"process": "wind"}, 100, 1.053),
    ],
)
def test_k_mod_of_the_other_processes(law, load, samples, expected):
    result = kmod({"damage": {"law": law}, "load": load, "samples": samples, "alternatives": False})
    assert result.k_mod == pytest.approx(expected, abs=0.01)
    assert any("exceeds 1" in text for text in result.warnings) == (expected > 1)


def test_every_format_and_objective_where_the_penalty_has_two_dips():
    _, _, mean, *cells = STUDIES["rows"](STUDIES["MIKOSCHEK_TABLES_5_TO_7"])[5]
    study = Calibration(safety_format="SFI", objective="O1", case=2, domain="D2")
    curves = BetaCurves(Situations.of(study))
    assert curves.situations.weights @ curves.eurocode == pytest.approx(mean, abs=0.002)
    assert curves.eurocode.min() == pytest.approx(3.295, abs=0.002)
    for i, objective in enumerate(("O1", "O2", "O3")):
        for j, (form, gamma_F) in enumerate([("SFI", None), ("SFII", cells[9 + i]), ("SFIII", None)]):
            found = factors(study.replace(safety_format=form, objective=objective, gamma_F=gamma_F), curves)
            assert found[form != "SFI"] == pytest.approx(cells[3 * j + i], abs=0.003), (form, objective)

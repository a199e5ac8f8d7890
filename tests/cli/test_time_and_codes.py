import json
import tomllib
from pathlib import Path

import pytest
import tomli_w

from timbertruss.cli import main

EXAMPLES = Path(__file__).parents[2] / "examples"


def variant(tmp_path, name, **changes):
    file = tmp_path / "study.toml"
    file.write_text(tomli_w.dumps(tomllib.loads((EXAMPLES / f"{name}.toml").read_text()) | changes))
    return str(file)


# The values are an independent recomputation of the papers.
@pytest.mark.parametrize(
    ("name", "suffix", "magic", "expected"),
    [
        ("kmod", "png", b"\x89PNG", {"k_mod": (0.740, 0.003), "standard_error": (0.0007, 0.0005)}),
        ("reassess", "svg", b"<?xml", {"pf": (1.53e-3, 1e-4), "updated_strength_5pct_MPa": (32.11, 0.02)}),
        ("calibrate", "pdf", b"%PDF", {"gamma_F": (1.457, 0.005)}),
    ],
)
def test_the_samples_run_as_they_are(name, suffix, magic, expected, tmp_path, capsys):
    plot = tmp_path / f"plot.{suffix}"
    assert main([name, str(EXAMPLES / f"{name}.toml"), "--json", "--plot", str(plot)]) == 0
    document = json.loads(capsys.readouterr().out)
    for key, (value, tolerance) in expected.items():
        assert document[key] == pytest.approx(value, abs=tolerance)
    assert plot.read_bytes().startswith(magic)
    assert list(tmp_path.iterdir()) == [plot]


@pytest.mark.parametrize(
    ("name", "changes", "status", "words"),
    [
        ("kmod", {"samples": 100}, 0, "P_f over time"),
        (
            "calibrate",
            {"chi_G": [0.5], "safety_format": "SFII", "gamma_F": 1.2},
            0,
            "gamma_F = 1.200, k_mod = ",
        ),
        ("reassess", {"samples": 100, "remaining_years": 1, "check": {}}, 1, "utilisation 1.35"),
        (
            "reassess",
            {"samples": 100, "remaining_years": 0, "check": {}, "permanent_kN_m2": [1.1]},
            0,
            "0.75",
        ),
    ],
)
def test_tables_and_exit_status(name, changes, status, words, tmp_path, capsys):
    assert main([name, variant(tmp_path, name, **changes)]) == status
    assert words in capsys.readouterr().out


@pytest.mark.parametrize("name", ["kmod", "reassess", "calibrate"])
def test_bad_input_names_the_file_and_the_key(name, tmp_path, capsys):
    assert main([name, variant(tmp_path, name, format_versio=1)]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert 'study.toml: unknown key "format_versio"' in line


@pytest.mark.parametrize(
    ("plot", "words"), [("plot.docx", "must end in"), ("no/plot.png", "cannot be written")]
)
def test_a_plot_that_cannot_be_written(plot, words, tmp_path, capsys):
    assert main(["kmod", variant(tmp_path, "kmod", samples=100), "--plot", str(tmp_path / plot)]) == 2
    assert words in capsys.readouterr().err

import subprocess
import sys
from pathlib import Path

import pytest

from timbertruss.base.errors import InputError
from timbertruss.exchange import load, save
from timbertruss.exchange.text import MOST_BYTES

EXAMPLES = Path(__file__).parents[2] / "examples"
EXPLICIT = EXAMPLES / "duopitch_explicit.toml"
ACCENTED = EXPLICIT.read_text("utf-8").replace("web1", "Stütze é")


@pytest.mark.parametrize("suffix", [".toml", ".json", ".TOML"])
def test_round_trip_is_exact(tmp_path, suffix):
    model = load(EXPLICIT)
    odd = 'a "b" \\ ü.😀'
    model = model.replace(
        title=odd,
        nodes=[node.replace(x_m=node.x_m / 3 + 1e-17) for node in model.nodes],
        load_cases=[*model.load_cases, {"name": odd, "kind": "wind"}],
        combinations=[{"name": "1", "factors": {odd: 0.1 + 0.2}}],
        analysis={},
    )
    save(model, tmp_path / f"m{suffix}")
    assert load(tmp_path / f"m{suffix}") == model


def test_saved_toml_has_the_lines_of_the_example(tmp_path):
    save(load(EXPLICIT), tmp_path / "m.toml")
    saved = (tmp_path / "m.toml").read_text("utf-8").splitlines()
    given = EXPLICIT.read_text("utf-8").replace(".0 ", " ").splitlines()
    assert sorted(saved) == sorted(line for line in given if not line.startswith("#"))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_unicode_and_line_ends(tmp_path, encoding, newline):
    (tmp_path / "m.toml").write_bytes(ACCENTED.replace("\n", newline).encode(encoding))
    assert load(tmp_path / "m.toml").members[9].name == "Stütze é"


def test_a_code_page_is_assumed_aloud(tmp_path):
    (tmp_path / "m.toml").write_bytes(ACCENTED.encode("cp1252"))
    with pytest.warns(UnicodeWarning, match='Windows-1252: line 29 has "Stütze"'):
        assert load(tmp_path / "m.toml").members[9].name == "Stütze é"


def test_a_stray_byte_is_not_taken_for_a_code_page(tmp_path):
    (tmp_path / "m.toml").write_bytes(b"# \xe9\n" + ACCENTED.encode())
    with pytest.raises(InputError, match="line 1 is not UTF-8"):
        load(tmp_path / "m.toml")


REFUSED = [
    ("m.json", '{"title": "a", "title": "b"}', '"title" is given twice'),
    ("m.json", '{"nodes": [{"x_m": NaN}]}', "nodes no. 1: x_m: must be a finite number"),
    ("m.json", '{"a": 1e999}', "finite"),
    ("m.json", "[" * 100_000, "nested deeper"),
    ("m.json", '{"a":' * 40 + "1" + "}" * 40, "nested deeper"),
    ("m.json", "[1]", "one JSON object"),
    ("m.json", '{"\\ud800": 1}', "half of a Unicode"),
    ("m.json", '{"a": ' + "9" * 5000 + "}", "too many digits"),
    ("m.toml", "a = 0x" + "f" * 5000, "too large"),
    ("m.toml", "a = " + "[" * 100_000, "nested deeper"),
    ("m.toml", "a." * 100_000 + "a = 1", "nested deeper"),
    ("m.toml", "[" + '"a" . ' * 100_000 + "a]", "nested deeper"),
    ("m.toml", "a = inf", "finite"),
    ("m.toml", "a = 1,5", "line 1.*decimals with a point"),
    ("m.toml", "a = “b”", "straight quotes"),
    ("m.toml", "code = EC5", "needs quotes"),
    ("m.toml", "", "is empty"),
    ("m.toml", "#" * (MOST_BYTES + 1), "limit of 20 MB"),
    ("m.toml", "abc\0def", "not a text file"),
    ("m.xlsx", "PK", "timbertruss convert"),
]


@pytest.mark.parametrize(("name", "text", "cause"), REFUSED, ids=[case[2] for case in REFUSED])
def test_refusals_name_file_and_cause(tmp_path, name, text, cause):
    (tmp_path / name).write_text(text, "utf-8")
    with pytest.raises(InputError, match=cause) as refusal:
        load(tmp_path / name)
    assert refusal.value.file == str(tmp_path / name)


def test_paths_that_cannot_be_used(tmp_path):
    with pytest.raises(InputError, match="is a folder"):
        load(tmp_path)
    with pytest.raises(InputError, match="cannot be read"):
        load(tmp_path / "none.toml")
    with pytest.raises(InputError, match=r"end in \.toml or \.json"):
        save(load(EXPLICIT), tmp_path / "m.txt")


def test_loading_needs_no_other_format_s_library():
    code = "import sys, timbertruss.exchange; print({'openpyxl', 'ezdxf', 'meshio'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"

"""Files as released versions wrote them. Never edit one: add a migration, and a file for the new format."""

import tomllib
from pathlib import Path

import pytest

from timbertruss import analyse, load


@pytest.mark.parametrize(
    "file", sorted((Path(__file__).parent / "released").glob("model_*")), ids=lambda f: f.name
)
def test_a_saved_model_opens_whole(file):
    model = load(file)
    assert model.to_dict() == tomllib.loads(file.read_text(encoding="utf-8"))
    assert analyse(model, cases=["ULS"]).cases["ULS"].state == "equilibrium"

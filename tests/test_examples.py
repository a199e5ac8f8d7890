"""Every example, and the code in the README and the manual, run as a user would run it."""

import re
import runpy
import shlex
import shutil
import sys
import tomllib

import pytest
from frames import EXAMPLES

from timbertruss.cli import main

PAGES = [
    EXAMPLES.parent / "README.md",
    *(EXAMPLES.parent / "docs" / f"{n}.md" for n in ("tutorial", "python-api")),
]
OWN_COMMAND = ("kmod", "reassess", "calibrate")
"""Their tests run them in full."""


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "Agg")


@pytest.mark.parametrize("script", sorted(EXAMPLES.glob("*.py")), ids=lambda path: path.name)
def test_script(script, monkeypatch, capsys, tmp_path):
    assert main(["example", script.name]) == 0  # with whatever it needs beside it
    capsys.readouterr()
    monkeypatch.setattr(sys, "argv", [script.name, "--quick"])
    monkeypatch.syspath_prepend(tmp_path)
    try:
        runpy.run_path(str(tmp_path / script.name), run_name="__main__")
    except SystemExit as stop:
        assert not stop.code
    assert capsys.readouterr().out


@pytest.mark.parametrize(
    "file", [f for f in sorted(EXAMPLES.glob("*.toml")) if f.stem not in OWN_COMMAND], ids=lambda f: f.name
)
def test_file(file):
    assert main(["example", file.name]) == 0
    is_model = {"truss", "members"} & set(tomllib.loads(file.read_text(encoding="utf-8")))
    assert main(["analyse" if is_model else "study", file.name]) == 0


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.name)
def test_page(page, tmp_path):
    """Python blocks share their names, a TOML block is saved as its first line says, and commands succeed."""
    shutil.copytree(EXAMPLES, "examples")
    names, ran = {}, 0
    for language, block in re.findall(r"```(\w+)\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL):
        if language == "python":
            exec(block, names)
            ran += 1
        elif language == "toml" and (file := re.match(r"# (\S+\.toml)\n", block)):
            (tmp_path / file[1]).write_text(block, encoding="utf-8")
        elif language == "sh":
            for command in re.findall(r"(?:^|&& )timbertruss (.*)", block, re.MULTILINE):
                assert main(shlex.split(command, comments=True)) == 0, command
                ran += 1
    assert ran

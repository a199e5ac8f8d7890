"""One design has one verdict, and the status 1 means nothing else."""

import errno
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from checked_models import tie

import timbertruss as tt
from timbertruss.cli import main
from timbertruss.extend import Item, Places, Rule, Verification

TRUSS = tt.Truss(
    shape="triangular",
    web="falling-posts",
    span_m=6,
    height_m=2,
    segments=2,
    spacing_m=4,
    width_mm=160,
    snow_reference_height_m=500,
)


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Makes a check the installed extension, beside roof.toml and a study of it."""
    monkeypatch.chdir(tmp_path)
    tt.save(tie("EC5", 20), "roof.toml")
    Path("study.toml").write_text('model = "roof.toml"\ncases = [{}]\n')
    return lambda check: monkeypatch.setattr(
        tt.Extensions, "installed", lambda: tt.Extensions(checks={"own": check})
    )


def test_a_truss_that_fails_only_on_the_full_joint_model_fails_in_every_command(install, capsys):
    def stricter_on_full_joints(situation):
        if situation.structure.model.joints.model == "full":
            rule = Rule("structure.own", "an own rule", "none", "a <= b", "-")
            yield Verification(rule, Places("structure", [Item("roof")]), 1.5, 1.0)

    def document(*words):
        assert main([*words, "--json"]) == 1
        return json.loads(capsys.readouterr().out)

    install(stricter_on_full_joints)
    tt.save(tt.Model(truss=TRUSS, joints=tt.Joints(model="web-NVM")), "roof.toml")
    checked = document("check", "roof.toml")
    assert checked["governing"]["id"] == "structure.full_joints"
    assert [check["utilisation"] for check in checked["checks"] if check["utilisation"] > 1] == [1.5]
    for found in (
        checked,
        document("size", "roof.toml"),
        document("report", "roof.toml")["check"],
        document("study", "study.toml")["rows"][0],
    ):
        assert (found["verdict"], found["passed"], found["max_utilisation"]) == ("fails", False, 1.5)
    assert "FAILS" in Path("roof.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("error", [ZeroDivisionError("by\nzero"), EOFError("by zero"), SystemExit("by zero")])
def test_a_crash_is_one_line_and_no_verdict(error, install, capsys, monkeypatch):
    def crash(*arguments, **options):
        raise error

    monkeypatch.setattr("timbertruss.api.design.check_with_progress", crash)
    assert main(["check", "roof.toml", "--json"]) == 4
    out, err = capsys.readouterr()
    assert err.count("\n") == 1
    assert f"{type(error).__name__}: by zero (cli/test_verdict_and_status.py, line" in err
    assert list(json.loads(out)) == ["error"]


def test_a_crash_in_a_study_is_no_failed_check(install, monkeypatch):
    monkeypatch.setattr("timbertruss.studies.rows.check", lambda *arguments, **options: 1 / 0)
    assert main(["study", "study.toml"]) == 4


def test_a_full_disk_keeps_the_old_file(install, capsys, monkeypatch):
    def fill_the_disk(*arguments, **options):
        raise OSError(errno.ENOSPC, "No space left on device")

    Path("old.csv").write_text("old")
    monkeypatch.setattr(Path, "write_text", fill_the_disk)
    assert main(["check", "roof.toml", "--csv", "old.csv"]) == 4
    assert capsys.readouterr().err == "error: old.csv: cannot be written: No space left on device\n"
    assert Path("old.csv").read_text() == "old"


@pytest.mark.parametrize("words", ["--help", "example", "example --json"])
def test_a_closed_pipe(words):
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-m", "timbertruss", *words.split()]
    with open(writing, "wb") as pipe:
        done = subprocess.run(command, stdout=pipe, stderr=subprocess.PIPE, text=True, timeout=120)
    assert (done.returncode, done.stderr.count("\n")) == (4, 1)

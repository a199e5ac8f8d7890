"""Runs the fenced blocks of a Markdown page in the current folder, which must hold a copy of examples/.

python  Runs. A page's blocks share their names.
toml    Must be valid as part of a model or a study. A first line `# name.toml` saves it under that name.
csv     Must convert to a model.
sh      Each `timbertruss ...` and `python SCRIPT.py ...` runs, and must exit with 0.
        `timbertruss serve` runs until the page ends, on a free port that later blocks call in place of 8000.
        `curl` runs too. Any other command must be a line of .ci/run.
text    Is output, and is not run.
"""

import io
import re
import runpy
import shlex
import subprocess
import sys
import textwrap
import tomllib
from contextlib import ExitStack, redirect_stdout
from pathlib import Path
from typing import Annotated, NamedTuple
from unittest.mock import patch

from pydantic import TypeAdapter
from served import serving

from timbertruss import Model
from timbertruss.cli import main
from timbertruss.model.annex import Annex
from timbertruss.reliability.calibration import Calibration
from timbertruss.reliability.duration import Joint, KmodStudy, Reassessment
from timbertruss.studies.definition import definition_of

ROOT = Path(__file__).parent.parent
FENCE = re.compile(
    r"^[ \t]*(?P<fence>`{3,}|~{3,})(?P<language>.*)\n(?P<text>(?:.*\n)*?)[ \t]*(?P=fence)$", re.M
)
SERVE = ["timbertruss", "serve"]
USUAL_ADDRESS = "http://127.0.0.1:8000"
SCHEMAS = {
    Model: "duopitch.toml",
    KmodStudy: "kmod.toml",
    Reassessment: "reassess.toml",
    Calibration: "calibrate.toml",
    Joint: None,
    Annex: None,
}
"""Each kind of file, and the example that supplies the keys which a fragment's tables leave out."""


class Block(NamedTuple):
    language: str
    text: str
    line: int


def blocks_of(page):
    assert not re.search(r"```|~~~", FENCE.sub("", page)), (
        "a fence is not closed, or not on a line of its own"
    )
    return [
        Block(
            found["language"].strip(), textwrap.dedent(found["text"]), page.count("\n", 0, found.start()) + 1
        )
        for found in FENCE.finditer(page)
    ]


def run_page(page, name="page"):
    names = {"__name__": "__main__"}
    address = USUAL_ADDRESS
    with ExitStack() as running:
        for block in blocks_of(page):
            try:
                run_block(block._replace(text=block.text.replace(USUAL_ADDRESS, address)), names)
                if block.language == "sh" and SERVE in commands_of(block.text):
                    address = running.enter_context(serving()).url.rstrip("/")
            except Exception as error:
                error.add_note(f"in the block at line {block.line} of {name}")
                raise


def run_block(block, names):
    match block.language:
        case "python":
            exec(block.text, names)
        case "toml":
            run_toml(block.text)
        case "csv":
            Path("block.csv").write_text(block.text, encoding="utf-8")
            run_command(["timbertruss", "convert", "block.csv", "block.toml"])
        case "sh":
            for words in commands_of(block.text):
                if words != SERVE:
                    run_command(words)
        case other:
            assert other == "text", f'blocks marked "{other}" are not run; mark output as "text"'


def run_toml(text):
    document = tomllib.loads(text)
    if named := re.match(r"# (\S+\.toml)\n", text):
        Path(named[1]).write_text(text, encoding="utf-8")
        if named[1] == "pyproject.toml":
            return
    if document.keys() & {"model", "grid", "cases", "assess", "resize", "size"}:
        validate_study(document)
    else:
        validate_fragment(document)


def validate_study(document):
    whole = {"model": "duopitch.toml", "cases": [{}]} | document
    is_here = isinstance(whole["model"], str) and Path(whole["model"]).exists()
    definition_of(whole, Path("." if is_here else "examples"))


def validate_fragment(document):
    """Keys, types and ranges count. The nodes and members that a fragment names may stand elsewhere."""
    fitting = [schema for schema in SCHEMAS if document.keys() <= schema.model_fields.keys()]
    assert fitting, f"no kind of file has the keys {list(document)}"
    refusals = []
    for schema in fitting:
        for candidate in (document, filled_in(document, SCHEMAS[schema])):
            try:
                for key, value in candidate.items():
                    field = schema.model_fields[key]
                    TypeAdapter(Annotated[field.annotation, None, *field.metadata]).validate_python(value)
            except ValueError as error:
                refusals.append(error)
            else:
                return
    raise refusals[0]


def filled_in(document, example):
    whole = tomllib.loads(Path("examples", example).read_text(encoding="utf-8")) if example else {}
    tables = {key: whole.get(key, {}) | value for key, value in document.items() if isinstance(value, dict)}
    return document | tables


def commands_of(script):
    lines = script.replace("\\\n", " ").replace(" && ", "\n").splitlines()
    return [words for line in lines if (words := shlex.split(line, comments=True))]


def run_command(words):
    match words:
        case [*command, ">", file]:
            with redirect_stdout(io.StringIO()) as output:
                run_command(command)
            Path(file).write_text(output.getvalue(), encoding="utf-8")
        case ["timbertruss", *arguments]:
            assert main(arguments) == 0, f"{shlex.join(words)} failed"
        case ["curl", *_]:
            subprocess.run([*words, "--silent", "--noproxy", "*"], check=True)
        case ["python", script, *arguments] if script.endswith(".py"):
            run_script(Path(script), arguments)
        case _:
            in_ci = [[".ci/run"], *commands_of((ROOT / ".ci" / "run").read_text(encoding="utf-8"))]
            assert words in in_ci, f"neither the tests nor .ci/run run {shlex.join(words)}"


def run_script(script, arguments):
    folder = str(script.resolve().parent)
    with patch.object(sys, "argv", [script.name, *arguments]), patch.object(sys, "path", [folder, *sys.path]):
        try:
            runpy.run_path(str(script), run_name="__main__")
        except SystemExit as stop:
            assert not stop.code, f"{script} failed"

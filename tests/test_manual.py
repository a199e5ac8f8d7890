"""The API reference is whole, and the README and the package's metadata agree with their sources."""

import inspect
import re
from importlib import import_module
from pkgutil import resolve_name

import pytest
from pages import ROOT

from timbertruss import __version__

PUBLIC_MODULES = [
    "timbertruss",
    "timbertruss.codes",
    "timbertruss.design.checking",
    "timbertruss.design.robustness",
    "timbertruss.design.sizing",
    "timbertruss.exchange",
    "timbertruss.extend",
    "timbertruss.fem",
    "timbertruss.model",
    "timbertruss.reliability",
    "timbertruss.reliability.calibration",
    "timbertruss.reliability.distributions",
    "timbertruss.reliability.duration",
    "timbertruss.report",
    "timbertruss.web",
]


def text_of(path):
    return (ROOT / path).read_text(encoding="utf-8")


def released_names():
    """The functions and classes that a release promised, without the classes' attributes."""
    surfaces = [text_of(path) for path in (ROOT / "tests" / "promises").glob("*/surface.txt")]
    assert surfaces
    return re.findall(r"^python (timbertruss(?:\.[a-z_]+)*\.\w+)$", "\n".join(surfaces), re.MULTILINE)


def public_names():
    exported = [f"{module}.{name}" for module in PUBLIC_MODULES for name in import_module(module).__all__]
    names = sorted({*exported, *released_names()} - {"timbertruss.__version__"})
    return {name: resolve_name(name) for name in names}


def section(docstring, title):
    """The indented lines under a title such as `Args:`, or "" if there are none."""
    found = re.search(rf"^{title}:\n((?:(?:    .*)?\n)+)", docstring + "\n", re.MULTILINE)
    return found[1].strip("\n") if found else ""


def faults_of(function):
    docstring = inspect.getdoc(function) or ""
    signature = inspect.signature(function)
    described = re.findall(r"^    \*{0,2}(\w+)(?: \(.*?\))?:", section(docstring, "Args"), re.MULTILINE)
    faults = [f"Args lacks {name}" for name in signature.parameters if name not in described]
    if signature.return_annotation not in (None, "None") and not section(docstring, "Returns"):
        faults.append("no Returns")
    if ">>>" not in section(docstring, "Examples"):
        faults.append("no Examples")
    return faults


def test_the_reference_shows_every_public_name():
    """Under one of its names, if it can be imported from several modules."""
    pages = "\n".join(map(text_of, (ROOT / "docs" / "reference").glob("*.md")))
    shown = [resolve_name(name) for name in re.findall(r"^::: (\S+)$", pages, re.MULTILINE)]
    missing = [name for name, public in public_names().items() if not any(public is s for s in shown)]
    assert not missing, "add a line `::: NAME` for each to a page in docs/reference"


def test_every_public_function_describes_its_arguments_and_result_and_has_an_example():
    functions = {name: public for name, public in public_names().items() if inspect.isroutine(public)}
    assert {name: faults for name, function in functions.items() if (faults := faults_of(function))} == {}


def test_every_public_class_has_a_docstring_of_its_own():
    classes = {name: public for name, public in public_names().items() if inspect.isclass(public)}
    # A dataclass or a named tuple without one is given its signature instead.
    bare = [
        name for name, cls in classes.items() if not cls.__doc__ or cls.__doc__.startswith(f"{cls.__name__}(")
    ]
    assert not bare


def test_a_short_docstring_is_noticed():
    def area(width: float, depth: float) -> float:
        """A rectangle's area.

        Args:
            width: In mm, like the depth: both are lengths.
        """

    assert faults_of(area) == ["Args lacks depth", "no Returns", "no Examples"]


def test_the_readme_repeats_the_figures_of_the_page_that_it_cites():
    table = text_of("README.md").split("## Figures")[1].split("##")[0]
    rows = re.findall(r"^\|.*?\|(.*)\| \[.*\]\((.*)\) \|$", table, re.MULTILINE)
    assert rows
    for measured, page in rows:
        figures = re.findall(r"\*\*.*?\*\*", measured)
        assert figures
        assert [figure for figure in figures if figure not in text_of(page)] == [], page


@pytest.mark.parametrize(("file", "line"), [("CITATION.cff", "version: {}"), ("CHANGELOG.md", "## {}")])
def test_the_release_is_named_alike_everywhere(file, line):
    assert line.format(__version__) in text_of(file).splitlines()

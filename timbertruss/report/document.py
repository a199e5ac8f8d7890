"""The calculation report: one HTML file that needs nothing else."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING

import jinja2
from markupsafe import Markup

from timbertruss.analysis.run import doubts
from timbertruss.base.files import REPORT, FilePath, require_output, write_text
from timbertruss.base.version import __version__
from timbertruss.report import closing_sections, input_sections, notation, result_sections
from timbertruss.report.alternatives_section import alternative_blocks
from timbertruss.report.annex_section import annex_blocks
from timbertruss.report.basis_section import basis_blocks
from timbertruss.report.blocks import Block
from timbertruss.report.calculation import Calculation
from timbertruss.report.check_sections import check_blocks, working
from timbertruss.report.closing_sections import Total
from timbertruss.report.elevation import elevation_of
from timbertruss.report.fire_section import fire_blocks
from timbertruss.report.input_sections import Captioned
from timbertruss.report.joint_sections import JointKind, joint_blocks, joint_kinds
from timbertruss.report.load_sections import load_blocks
from timbertruss.report.reliability_section import reliability_blocks
from timbertruss.report.robustness_section import robustness_blocks
from timbertruss.report.sheet import shortened
from timbertruss.report.styles import in_default_style
from timbertruss.report.summary import summary_of, utilisation_drawing
from timbertruss.report.support_sections import bracing_blocks, support_blocks
from timbertruss.report.verdict import verdict_of
from timbertruss.report.vibration_section import vibration_blocks

if TYPE_CHECKING:
    from timbertruss.base.extensions import Extensions
    from timbertruss.design.checking import CheckResult
    from timbertruss.design.robustness import RobustnessResult
    from timbertruss.design.sizing import SizingResult
    from timbertruss.model import Model
    from timbertruss.reliability.structure.assessment import Assessment


def write_report(
    model: Model | SizingResult,
    path: FilePath,
    *,
    reliability: bool | Assessment = False,
    robustness: bool | RobustnessResult = False,
    extensions: Extensions | None = None,
) -> CheckResult:
    """Check a model and write its calculation report, which is written even if checks fail.

    Args:
        model: The structure. A `[truss]` is sized first. A `SizingResult` brings its warnings along.
        path: The HTML file to write.
        reliability: True to estimate the reliability too, or what `assess` returned for this same model.
        robustness: True to remove each member and connection too, or what `robustness` returned for it.
        extensions: Your own laws, elements, checks, failure modes and codes.

    Returns:
        The checks, as `check` gives them.

    Examples:
        >>> import timbertruss as tt
        >>> beam = tt.Model(
        ...     nodes=[{"name": "A", "x_m": 0, "z_m": 0}, {"name": "B", "x_m": 6, "z_m": 0}],
        ...     members=[dict(name="m", start="A", end="B", material="GL24h", width_mm=120, depth_mm=600)],
        ...     supports=[{"node": "A", "fixed": ["ux", "uz"]}, {"node": "B", "fixed": ["uz"]}],
        ...     load_cases=[{"name": "roof", "kind": "permanent"}],
        ...     loads=[{"case": "roof", "member": "m", "qz_kN_m": -3}],
        ... )
        >>> tt.write_report(beam, "beam.html").passed
        True
    """
    require_output(path, REPORT)
    found = Calculation.of(model, extensions, alternatives=True)
    if isinstance(reliability, bool):
        assessment, notes = found.assess() if reliability else (None, ())
    else:
        assessment, notes = reliability, reliability.warnings
    losses = found.robustness() if robustness is True else robustness or None
    write(found, path, assessment, notes, losses=losses)
    return found.checked


def write(
    found: Calculation,
    path: FilePath,
    assessment: Assessment | None,
    notes: Sequence[str],
    source: str = "",
    losses: RobustnessResult | None = None,
) -> list[str]:
    """Write the report, and return its warnings."""
    html, warnings = report_of(found, assessment, notes, source, losses)
    write_text(path, html)
    return warnings


def report_of(
    found: Calculation,
    assessment: Assessment | None,
    notes: Sequence[str],
    source: str = "",
    losses: RobustnessResult | None = None,
) -> tuple[str, list[str]]:
    """The report's HTML, and its warnings. `notes` are the estimate's. `source` is the input file."""
    doubtful = doubts(found.response, list(found.loadings)) if found.loadings else []
    warnings = list(dict.fromkeys([*found.notes, *found.checked.warnings, *doubtful]))
    notes = [note for note in dict.fromkeys(notes) if note not in warnings]
    html = in_default_style(partial(_page, found, assessment, warnings, notes, source, losses))
    return html, warnings + notes


def _fingerprint(model: Model) -> str:
    """Without the project, so that entering a checker's name leaves it as it was."""
    keys = {key: value for key, value in model.to_dict().items() if key != "project"}
    return hashlib.sha256(json.dumps(keys, sort_keys=True).encode()).hexdigest()[:12]


def _page(
    found: Calculation,
    assessment: Assessment | None,
    warnings: list[str],
    notes: list[str],
    source: str,
    losses: RobustnessResult | None,
) -> str:
    model = found.model
    project = model.project
    views = input_sections.views_of(found)
    kinds = joint_kinds(found)
    totals = closing_sections.totals_of(found, kinds)
    sections = _sections(found, views, kinds, totals)
    if losses:
        sections["Robustness"] = robustness_blocks(losses)
    if assessment:
        sections["Reliability"] = reliability_blocks(assessment, notes)
    else:
        warnings = warnings + notes
    sections["Warnings, and what was not checked"] = closing_sections.limit_blocks(found, warnings)
    job = (shortened(project.name, 50), shortened(project.number, 20), shortened(project.revision, 10))
    return _template().render(
        title=model.title or source or "Timber structure",
        source=source,
        project=project,
        running_head=" · ".join(
            f"{word}{text}" for word, text in zip(("", "", "revision "), job, strict=True) if text
        ),
        code=found.structure.code.title,
        annex=found.checked.annex,
        version=__version__,
        fingerprint=_fingerprint(model),
        verdict=verdict_of(found),
        summary=summary_of(found, views[0].view, sum(total.mass_kg for total in totals), assessment),
        warnings=warnings,
        sections={title: list(blocks) for title, blocks in sections.items()},
    )


def _sections(
    found: Calculation, views: list[Captioned], kinds: list[JointKind], totals: list[Total]
) -> dict[str, Iterable[Block]]:
    whole = views[0].view
    elevation = elevation_of(found, *views[-1])
    return {
        "Basis of the calculation": basis_blocks(found),
        "Structure": chain(
            [elevation] if elevation else [],
            input_sections.structure_blocks(found, views),
            alternative_blocks(found),
        ),
        "Loads": load_blocks(found, whole),
        **({"National annex": annex_blocks(found)} if found.checked.annex else {}),
        "Supports and bracing": chain(
            result_sections.reaction_blocks(found), support_blocks(found), bracing_blocks(found)
        ),
        "Forces": result_sections.force_blocks(found, views),
        "Deflection and vibration": chain(
            result_sections.deflection_blocks(found, whole), vibration_blocks(found, whole)
        ),
        "Joints": joint_blocks(found, kinds),
        **({"Fire": fire_blocks(found)} if found.checked.fire else {}),
        "Checks": chain((utilisation_drawing(found, *each) for each in views[1:]), check_blocks(found)),
        "Bill of materials": closing_sections.material_blocks(found, kinds, totals),
    }


def _css_string(text: str) -> Markup:
    """Text for a style sheet, where HTML's escapes mean nothing."""
    letters = (c if c.isalnum() or c == " " else f"\\{ord(c):x} " for c in shortened(text, 100))
    return Markup(f'"{"".join(letters)}"')


def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("timbertruss.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "css_string": _css_string,
        "formula": notation.formula,
        "figure": notation.number,
        "ratio": notation.ratio,
        "shortened": shortened,
        "working": working,
    }
    return environment.get_template("report.html")

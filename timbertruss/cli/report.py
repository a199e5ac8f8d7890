"""The command that writes the calculation report."""

from pathlib import Path
from typing import Annotated

import typer

from timbertruss.base.extensions import Extensions
from timbertruss.base.files import REPORT
from timbertruss.cli.common import File, Json, Seed, print_json, warn
from timbertruss.cli.structure import TargetCov, opened, status_of

Report = Annotated[
    Path | None,
    typer.Option(
        "--output", "-o", metavar="OUT", help="The report [FILE's name with .html, in this folder]."
    ),
]


def report_path(file: Path, output: Path | None) -> Path:
    return output or Path(f"{file.stem or 'report'}.html")


def report(
    file: File,
    output: Report = None,
    reliability: Annotated[bool, typer.Option("--reliability", help="Estimate the reliability too.")] = False,
    robustness: Annotated[bool, typer.Option("--robustness", help="Remove each item in turn too.")] = False,
    seed: Seed = 0,
    target_cov: TargetCov = None,
    as_json: Json = False,
) -> int:
    """Write the calculation report, as one HTML file. The exit status is that of check."""
    from timbertruss.commands import sampling_of_report
    from timbertruss.report.calculation import Calculation
    from timbertruss.report.document import write
    from timbertruss.report.terminal import progress_bar, say

    sampling = sampling_of_report(reliability, seed, target_cov)
    path = report_path(file, output)
    with opened(file, (path, REPORT)) as given, progress_bar() as progress:
        found = Calculation.of(given, Extensions.installed(), progress, alternatives=True)
        checked = found.checked
        assessment, notes = found.assess(**sampling, progress=progress) if reliability else (None, ())
        losses = found.robustness(progress) if robustness else None
        warnings = write(found, path, assessment, notes, file.name, losses)
    warn(warnings)
    if as_json:
        results = {"check": checked, "reliability": assessment, "vibration": found.vibration}
        print_json({"report": str(path), **results, "robustness": losses, "warnings": warnings})
    else:
        say(checked.summary())
        if assessment:
            say(assessment.summary())
        if losses:
            say(losses.summary())
        say([f"Report: {path}"])
    return status_of(checked, assessment)

"""The main job: size, check and assess."""

from timbertruss.base.errors import NothingCanFail
from timbertruss.base.results import Table
from timbertruss.cli.common import UNRESOLVED, File, Json, Seed, Workers, print_json, warn
from timbertruss.cli.structure import Samples, opened, status_of

_CHECKS_SHOWN = 8


def run(
    file: File, samples: Samples = None, seed: Seed = 0, workers: Workers = 1, as_json: Json = False
) -> int:
    """Size if needed, check, and estimate the reliability."""
    from timbertruss.design.checking import check
    from timbertruss.design.sizing import completed, sizing_of
    from timbertruss.reliability.structure.assessment import assess
    from timbertruss.report.terminal import print_tables, progress_bar, say

    with opened(file) as given, progress_bar() as progress:
        sizing = sizing_of(given) if given.truss else None
        model, notes = (sizing.model, sizing.warnings) if sizing else completed(given)
        checked = sizing.check if sizing and sizing.check else check(model)
        try:
            assessment = assess(
                model, samples=samples, seed=seed, workers=workers if workers > 1 else None, progress=progress
            )
        except NothingCanFail as error:
            assessment, notes = None, (*notes, f"no reliability was estimated: {error}")
    warnings = list(dict.fromkeys([*notes, *checked.warnings, *(assessment.warnings if assessment else ())]))
    warn(warnings)
    if as_json:
        print_json({"sizing": sizing, "check": checked, "reliability": assessment, "warnings": warnings})
    else:
        say([model.title or file.name, *(sizing.summary() if sizing else ())])
        print_tables(sizing.tables() if sizing else ())
        governing = checked.tables()[0]
        shown = max(_CHECKS_SHOWN, sum(c.utilisation > 1 for c in checked.checks))
        print_tables(
            [Table(governing.title, governing.columns[:3], [row[:3] for row in governing.rows[:shown]])]
        )
        print_tables(assessment.tables()[1:-1] if assessment else ())
        say(["", *checked.summary(), *(assessment.summary() if assessment else ())])
    return UNRESOLVED if assessment and assessment.unresolved else status_of(checked)

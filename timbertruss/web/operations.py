"""The work behind each route of the API. It runs in a worker, and calls what the commands call."""

import io
import zipfile
from collections.abc import Callable
from typing import Any, NamedTuple

from timbertruss.base.extensions import Extensions
from timbertruss.base.progress import Progress
from timbertruss.model import Model
from timbertruss.web import options as given
from timbertruss.web.replies import JSON, Reply, download, json_reply

HTML = "text/html"
TOML = "application/toml"
ZIP = "application/zip"


class Work(NamedTuple):
    """What every operation is handed."""

    model: Model
    extensions: Extensions
    progress: Progress


class Operation(NamedTuple):
    """The docstring of `run` describes the route. It imports what it needs, so the server stays small."""

    run: Callable[[Work, Any], Reply]
    options: type[given.Options]
    media_types: tuple[str, ...] = (JSON,)


def analyse(work: Work, options: given.AnalyseOptions) -> Reply:
    """Forces, displacements and reactions of every load case and combination."""
    from timbertruss.api.design import analyse

    result = analyse(
        work.model,
        cases=options.case or None,
        limit=options.limit,
        buckling=options.buckling,
        frequencies=options.frequencies,
        extensions=work.extensions,
    )
    return json_reply(result)


def check(work: Work, options: given.Options) -> Reply:
    """Check members, connections and deflections to the model's code."""
    from timbertruss.api.design import check_with_progress

    return json_reply(check_with_progress(*work))


def size(work: Work, options: given.SizeOptions) -> Reply:
    """Choose member depths and dowel layouts, to the code or to a target beta."""
    from timbertruss.commands import sizing_document, verified_sizing

    return json_reply(sizing_document(verified_sizing(*work, **dict(options))))


def reliability(work: Work, options: given.ReliabilityOptions) -> Reply:
    """Estimate the probability that the whole structure fails."""
    from timbertruss.api.reliability import assess
    from timbertruss.commands import random_variables, survived_load, variables_document

    if options.variables:
        table, _ = random_variables(
            work.model, work.extensions, options.years, options.damage, options.survived
        )
        return json_reply(variables_document(table))
    result = assess(
        work.model,
        options.method,
        options.samples,
        options.seed,
        years=options.years,
        damage=options.damage,
        survived=survived_load(options.survived),
        target_cov=options.target_cov,
        variants=options.range,
        deflection=options.deflection,
        progress=work.progress,
        extensions=work.extensions,
    )
    return json_reply(result)


def robustness(work: Work, options: given.RobustnessOptions) -> Reply:
    """Remove each member and each connection in turn, and see whether the rest stands."""
    from timbertruss.api.robustness import robustness

    result = robustness(
        work.model,
        options.lose or None,
        dynamic_factor=options.dynamic_factor,
        drop_limit=options.drop_limit,
        reliability=options.reliability,
        samples=options.samples,
        seed=options.seed,
        progress=work.progress,
        extensions=work.extensions,
    )
    return json_reply(result)


def report(work: Work, options: given.ReportOptions) -> Reply:
    """The calculation report, as one HTML file."""
    from timbertruss.commands import sampling_of_report
    from timbertruss.report.calculation import Calculation
    from timbertruss.report.document import report_of

    sampling = sampling_of_report(options.reliability, options.seed, options.target_cov)
    found = Calculation.of(*work, alternatives=True)
    assessment, notes = (
        found.assess(**sampling, progress=work.progress) if options.reliability else (None, ())
    )
    losses = found.robustness(work.progress) if options.robustness else None
    html, _ = report_of(found, assessment, notes, losses=losses)
    return download(html.encode(), HTML, "report.html", found.checked.verdict)


def shop(work: Work, options: given.LongOptions) -> Reply:
    """Drawings, machine files and lists to build from, as one ZIP file."""
    from timbertruss.report.calculation import Calculation
    from timbertruss.workshop.run import DO_NOT_CUT, shop_files

    result, contents = shop_files(Calculation.of(*work))
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as packed:
        for name, content in contents.items():
            packed.writestr(name, content)
    prefix = "" if result.buildable else DO_NOT_CUT
    return download(archive.getvalue(), ZIP, f"{prefix}shop.zip", result.check.verdict)


def model(work: Work, options: given.ModelOptions) -> Reply:
    """The model as a file, validated and otherwise unchanged."""
    from timbertruss.exchange.saving import model_text

    text = model_text(work.model, f".{options.format}")
    return download(text.encode(), JSON if options.format == "json" else TOML, f"model.{options.format}")


OPERATIONS = {
    "analyse": Operation(analyse, given.AnalyseOptions),
    "check": Operation(check, given.Options),
    "size": Operation(size, given.SizeOptions),
    "reliability": Operation(reliability, given.ReliabilityOptions),
    "robustness": Operation(robustness, given.RobustnessOptions),
    "report": Operation(report, given.ReportOptions, (HTML,)),
    "shop": Operation(shop, given.LongOptions, (ZIP,)),
    "model": Operation(model, given.ModelOptions, (TOML, JSON)),
}

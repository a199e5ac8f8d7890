"""The commands that work on a model file."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from timbertruss.base.errors import InputError, in_file
from timbertruss.base.extensions import Extensions
from timbertruss.base.files import MODEL, PLOT, TABLE, Kind, require_outputs
from timbertruss.base.results import Table
from timbertruss.cli.common import (
    DONE,
    FAILS,
    UNRESOLVED,
    File,
    Json,
    Plot,
    Scheduler,
    Seed,
    Workers,
    print_json,
    show,
    warn,
)
from timbertruss.cli.plots import save_plot

if TYPE_CHECKING:
    from timbertruss.design.checking import CheckResult
    from timbertruss.model import Model
    from timbertruss.reliability.structure.assessment import Assessment

_MOST_FAILURES_SHOWN = 40
Csv = Annotated[Path | None, typer.Option(metavar="OUT", help="Also write the main table as CSV.")]
Samples = Annotated[int | None, typer.Option(help="Evaluations; for subset simulation, per level [2000].")]
TargetCov = Annotated[float | None, typer.Option(help="Sample on until the CoV is this small.")]
Price = Annotated[float | None, typer.Option(help="For a search, in any one currency.")]


@contextmanager
def opened(file: Path, *outputs: tuple[Path | None, Kind | None]) -> Iterator["Model"]:
    """The file's model, once the outputs are known to be possible. Errors name the file."""
    from timbertruss.exchange import load

    require_outputs([file], *outputs)
    with in_file(file):
        yield load(file)


def status_of(checked: "CheckResult | None", assessment: "Assessment | None" = None) -> int:
    """Of every command that checks or assesses. A model in which nothing could be checked has not passed."""
    if checked and checked.unresolved:
        return UNRESOLVED
    if assessment and (assessment.unresolved or not (assessment.converged or assessment.bound)):
        return UNRESOLVED
    return FAILS if checked and not checked.passed else DONE


def worst_checks(checked: "CheckResult", least: int) -> Table:
    """The head of the table of governing checks: so many rows, or more where more checks fail."""
    table = checked.tables()[0]
    failing = sum(check.utilisation > 1 for check in checked.checks)
    shown = table.rows[: max(least, min(failing, _MOST_FAILURES_SHOWN))]
    if len(shown) == len(table.rows):
        return table
    return Table(
        f"{table.title}: the worst {len(shown)} of {len(table.rows)} (check --all lists all)",
        table.columns,
        shown,
    )


def analyse(
    file: File,
    case: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Only this; may be repeated.")
    ] = None,
    limit: Annotated[bool, typer.Option("--limit", help="Raise each load to its limit point.")] = False,
    buckling: Annotated[int, typer.Option(metavar="N", help="Find N linear buckling modes.")] = 0,
    frequencies: Annotated[int, typer.Option(metavar="N", help="Find N natural frequencies.")] = 0,
    csv: Csv = None,
    as_json: Json = False,
) -> int:
    """Forces, displacements and reactions of every load case and combination."""
    from timbertruss.api.design import analyse

    with opened(file, (csv, TABLE)) as model:
        result = analyse(
            model,
            cases=case,
            limit=limit,
            buckling=buckling,
            frequencies=frequencies,
            extensions=Extensions.installed(),
        )
    if csv:
        result.to_csv(csv)
    show(result, as_json)
    states = {case.state for case in result.cases.values()}
    if "unresolved" in states:
        return UNRESOLVED
    return FAILS if "limit point" in states else DONE


def path(
    file: File,
    case: Annotated[str, typer.Option(metavar="NAME", help="A load case or combination.")],
    node: Annotated[
        str | None, typer.Option(metavar="NAME", help="The node whose displacement is shown.")
    ] = None,
    csv: Csv = None,
    plot: Plot = None,
    as_json: Json = False,
) -> int:
    """Follow the load-deflection curve through its limit point."""
    from timbertruss.api.design import follow_path

    with opened(file, (csv, TABLE), (plot, PLOT)) as model:
        result = follow_path(model, case, node, extensions=Extensions.installed())
    if plot:
        from timbertruss.report import plot_path

        save_plot(plot, result, plot_path)
    if csv:
        result.to_csv(csv)
    show(result, as_json)
    if result.unresolved:
        return UNRESOLVED
    return FAILS if (result.limit_load_factor or 1) < 1 else DONE


def check(
    file: File,
    every: Annotated[bool, typer.Option("--all", help="List every check, and the reactions.")] = False,
    csv: Annotated[Path | None, typer.Option(metavar="OUT", help="Also write every check as CSV.")] = None,
    as_json: Json = False,
) -> int:
    """Check members, connections and deflections to the model's code."""
    from timbertruss.api.design import check_with_progress
    from timbertruss.report.terminal import progress_bar

    with opened(file, (csv, TABLE)) as model, progress_bar() as progress:
        result = check_with_progress(model, Extensions.installed(), progress)
    if csv:
        result.all_checks().to_csv(csv)
    first = [result.all_checks(), result.trade_forces_table()] if every else [worst_checks(result, 20)]
    show(result, as_json, [*first, *result.tables()[1:]])
    return status_of(result)


def size(
    file: File,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="OUT", help="The sized model.")
    ] = None,
    method: Annotated[str | None, typer.Option(help="simplified, system or thesis.")] = None,
    target_beta: Annotated[
        float | None, typer.Option(metavar="B", help="Find the cheapest design with this reliability index.")
    ] = None,
    years: Annotated[float | None, typer.Option(help="The period of --target-beta [1].")] = None,
    hold: Annotated[
        list[str] | None,
        typer.Option(metavar="WHAT", help="For --target-beta: keep width, dowel, plates or grade."),
    ] = None,
    objective: Annotated[str | None, typer.Option(help="What a search lowers: cost or mass.")] = None,
    timber_per_m3: Price = None,
    steel_per_kg: Price = None,
    per_dowel: Price = None,
    grade_surcharge: Annotated[
        float | None,
        typer.Option(help="For --target-beta: timber's rise in price per MPa [0.025]."),
    ] = None,
    plot: Plot = None,
    as_json: Json = False,
) -> int:
    """Choose member depths and dowel layouts, to the code or to a target beta."""
    from timbertruss.commands import sizing_document, verified_sizing
    from timbertruss.exchange import save
    from timbertruss.report.terminal import progress_bar, say

    if plot and target_beta is None:
        raise InputError("--plot needs --target-beta")
    with opened(file, (output, MODEL), (plot, PLOT)) as model, progress_bar() as progress:
        result = verified_sizing(
            model,
            Extensions.installed(),
            progress,
            method=method,
            target_beta=target_beta,
            years=years,
            hold=hold,
            objective=objective,
            timber_per_m3=timber_per_m3,
            steel_per_kg=steel_per_kg,
            per_dowel=per_dowel,
            grade_surcharge=grade_surcharge,
        )
    checked = result.check
    if output:
        save(result.model, output)
    if plot:
        from timbertruss.report.target_plot import plot_target

        save_plot(plot, result, plot_target)
    if as_json:
        warn(result.warnings)
        print_json(sizing_document(result))
    else:
        say([checked.headline()] if checked else [])
        show(result, as_json)
    missed = result.target is not None and not result.target.reached
    return status_of(checked, result.reliability) or (FAILS if missed else DONE)


def reliability(
    file: File,
    method: Annotated[
        str | None,
        typer.Option(
            help="subset, monte-carlo, conditional, importance-sampling, form or sorm.",
            show_default="subset; conditional with --target-cov",
        ),
    ] = None,
    samples: Samples = None,
    seed: Seed = 0,
    years: Annotated[float, typer.Option(help="The reference period.")] = 1,
    damage: Annotated[
        str | None, typer.Option(metavar="LAW", help="Load duration: gerhards, barrett-foschi or foschi-yao.")
    ] = None,
    survived: Annotated[
        list[str] | None,
        typer.Option(metavar="LOAD", help="A load carried: CASE=FACTOR, repeated, or a combination's name."),
    ] = None,
    target_cov: TargetCov = None,
    with_range: Annotated[
        bool, typer.Option("--range", help="Add beta under other modelling choices.")
    ] = False,
    deflection: Annotated[
        bool, typer.Option("--deflection", help="Add that of the deflection limit.")
    ] = False,
    workers: Workers = 1,
    scheduler: Scheduler = None,
    checkpoint: Annotated[Path | None, typer.Option(help="A file from which Monte Carlo resumes.")] = None,
    variables: Annotated[bool, typer.Option("--variables", help="Only list the random variables.")] = False,
    plot: Plot = None,
    as_json: Json = False,
) -> int:
    """Estimate the probability that the whole structure fails."""
    from timbertruss.api.reliability import assess
    from timbertruss.commands import random_variables, survived_load
    from timbertruss.report.terminal import progress_bar

    if plot and variables:
        raise InputError("--variables only lists them, and has nothing for --plot")
    with opened(file, (checkpoint, None), (plot, PLOT)) as model:
        if variables:
            table, warnings = random_variables(model, Extensions.installed(), years, damage, survived)
            return _list_variables(table, warnings, as_json)
        with progress_bar() as progress:
            result = assess(
                model,
                method,
                samples,
                seed,
                years=years,
                damage=damage,
                survived=survived_load(survived),
                target_cov=target_cov,
                variants=with_range,
                deflection=deflection,
                workers=workers,
                scheduler=scheduler,
                progress=progress,
                checkpoint=checkpoint,
                extensions=Extensions.installed(),
            )
    if plot:
        from timbertruss.report import plot_levels, plot_shares

        if result.levels:
            save_plot(plot, result, plot_levels, plot_shares)
        else:
            save_plot(plot, result, plot_shares)
    show(result, as_json, result.tables()[1:])
    return status_of(None, result)


def _list_variables(table: Table, warnings: tuple[str, ...], as_json: bool) -> int:
    from timbertruss.commands import variables_document
    from timbertruss.report.terminal import print_tables

    warn(warnings)
    if as_json:
        print_json(variables_document(table))
    else:
        print_tables([table])
    return DONE

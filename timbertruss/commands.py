"""What the command line and the HTTP API share, so that both give the same documents and the same errors."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from timbertruss.api.design import check_design
from timbertruss.api.sizing import sizing_of
from timbertruss.base.errors import InputError
from timbertruss.base.extensions import Extensions
from timbertruss.base.progress import Progress
from timbertruss.base.results import Table
from timbertruss.design.sizing import Prices, SizingResult
from timbertruss.exchange.saving import document_of
from timbertruss.model import Model


def _refuse_idle(needed: str, **options: object) -> None:
    """For options that would have no effect. One that was not given is None."""
    for name, value in options.items():
        if value is not None:
            raise InputError(f"{name}: applies only with {needed}", (name,))


def verified_sizing(
    model: Model,
    extensions: Extensions,
    progress: Progress | None,
    *,
    method: str | None,
    target_beta: float | None,
    years: float | None,
    hold: Sequence[str] | None,
    objective: str | None,
    **prices: float | None,
) -> SizingResult:
    """The work of `size`. Each option is None where it was not given. The result has the whole check."""
    if target_beta is None:
        _refuse_idle(
            "a target_beta", years=years, hold=hold or None, grade_surcharge=prices["grade_surcharge"]
        )
        if not model._is_searched_for(method):
            _refuse_idle('method "system", a target_beta, or keys left to sizing', objective=objective)
    options: dict[str, Any] = {
        "method": method,
        "target_beta": target_beta,
        "years": 1 if years is None else years,
        "hold": [name.strip() for names in hold or () for name in names.split(",")],
        "objective": objective or "cost",
        "prices": Prices.from_dict({key: price for key, price in prices.items() if price is not None}),
    }
    result = sizing_of(model, **options, extensions=extensions, progress=progress)
    if result.check is None:
        return result
    checked = check_design(result, extensions)
    return replace(result, passed=checked.passed, check=checked)


def sizing_document(result: SizingResult) -> dict[str, Any]:
    """The JSON of `size`."""
    verdict = result.check.verdict if result.check else None
    return {"verdict": verdict, **result.to_dict(), "model": document_of(result.model)}


def sampling_of_report(reliability: bool, seed: int, target_cov: float | None) -> dict[str, Any]:
    """The options of a report's estimate."""
    if not reliability:
        _refuse_idle("the reliability", seed=seed or None, target_cov=target_cov)
    return {"seed": seed, "target_cov": target_cov}


def survived_load(words: Sequence[str] | None) -> str | dict[str, float] | None:
    """Factors by load case, or the name of one combination."""
    if not words:
        return None
    factors: dict[str, float] = {}
    for word in words:
        case, equals, factor = (part.strip() for part in word.rpartition("="))
        if not equals and len(words) == 1:
            return word
        if case in factors:
            raise InputError(f'survived: load case "{case}" is given twice', ("survived",))
        try:
            factors[case] = float(factor)
        except ValueError:
            message = f'survived: give CASE=FACTOR or one combination, not "{word:.80}"'
            raise InputError(message, ("survived",)) from None
    return factors


def random_variables(
    model: Model, extensions: Extensions, years: float, damage: str | None, survived: Sequence[str] | None
) -> tuple[Table, tuple[str, ...]]:
    """The work of `reliability --variables`, and its warnings."""
    from timbertruss.api.reliability import LimitState  # slow to import

    if years != 1 or damage or survived:
        raise InputError(
            "variables: lists those of one year, without years, damage or survived", ("variables",)
        )
    state = LimitState(model, extensions=extensions)
    return state.table(), state.warnings


def variables_document(table: Table) -> dict[str, Any]:
    """The JSON of `reliability --variables`."""
    return {"variables": [dict(zip(table.columns, row, strict=True)) for row in table.rows]}

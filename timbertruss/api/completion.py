"""Sizing a model to its code, and filling in what it leaves to be generated."""

from dataclasses import replace
from functools import partial

from timbertruss.analysis.structure import Structure
from timbertruss.api.definitions import require_defined
from timbertruss.api.recent_sizings import remembered
from timbertruss.base.extensions import Extensions, given_extensions
from timbertruss.base.progress import Progress
from timbertruss.design.checking.run import check_structure
from timbertruss.design.sizing.chosen import BetaOf, sized_by_choice
from timbertruss.design.sizing.drafts import Objective, Options
from timbertruss.design.sizing.layouts import with_layouts
from timbertruss.design.sizing.methods import sized
from timbertruss.design.sizing.quantities import Prices
from timbertruss.design.sizing.result import SizingResult
from timbertruss.design.sizing.trials import Brief
from timbertruss.model import Model
from timbertruss.model.model import require_model
from timbertruss.model.truss import Method


def brief_of(model: Model, extensions: Extensions | None, progress: Progress | None = None) -> Brief:
    """A design must pass the check."""
    require_model(model)
    extensions = given_extensions(extensions)
    require_defined(model, extensions)
    return Brief(extensions, partial(check_structure, trial=True), progress)


def options_of(
    model: Model, method: Method | None = None, objective: Objective = "cost", prices: Prices | None = None
) -> tuple[Model, Options]:
    """The model comes back with the method in its [truss], since the seats depend on it."""
    chosen = method or (model.truss.sizing if model.truss else "simplified")
    options = Options(method=chosen, objective=objective, prices=prices or Prices())
    if model.truss and model.truss.sizing != options.method:
        model = model.replace(truss=model.truss.replace(sizing=options.method))
    return model, options


def _beta_of(brief: Brief) -> BetaOf:
    from timbertruss.api.quick_beta import quick_beta  # reliability is slow to import, and seldom needed

    return partial(quick_beta, brief.extensions)


def code_sizing(
    model: Model,
    method: Method | None = None,
    *,
    objective: Objective = "cost",
    prices: Prices | None = None,
    extensions: Extensions | None = None,
    progress: Progress | None = None,
    alternatives: bool = False,
) -> SizingResult:
    """`sizing_of` without a target beta. The `alternatives` take time, and change nothing of the design."""
    brief = brief_of(model, extensions, progress)
    model, options = options_of(model, method, objective, prices)
    with_alternatives = bool(alternatives and model.truss and model.truss._left_out())
    key = (model.model_dump_json(exclude_unset=True), options, with_alternatives)
    return remembered(key, partial(_sizing, model, options, brief, with_alternatives))


def _sizing(model: Model, options: Options, brief: Brief, alternatives: bool) -> SizingResult:
    if model.truss and model.truss._left_out():
        result = sized_by_choice(model, options, brief, _beta_of(brief) if alternatives else None)
    else:
        result = sized(model, options, brief)
    if result.check:
        return replace(result, quantities=result.quantities.with_supports(result.check, options.prices))
    return result


def completed(model: Model, *, extensions: Extensions | None = None) -> tuple[Model, tuple[str, ...]]:
    """`complete`, with the warnings that belong with any result for its model.

    Args:
        model: Any model.
        extensions: Your own laws, elements, checks, failure modes and codes.

    Returns:
        The complete model, and the warnings.

    Examples:
        >>> import timbertruss as tt
        >>> truss = tt.Truss(shape="triangular", web="falling-posts", span_m=10, height_m=2.5, segments=4,
        ...                  spacing_m=4, width_mm=160, snow_reference_height_m=500)
        >>> model, warnings = completed(tt.Model(truss=truss))
        >>> completed(model) == (model, ())
        True
    """
    require_model(model)
    if model.truss is None:
        return with_layouts(model, brief_of(model, extensions))
    result = code_sizing(model, extensions=extensions)
    return result.model, result.warnings


def complete(model: Model, *, extensions: Extensions | None = None) -> Model:
    """Fill in what a model leaves to be generated, as `analyse`, `check` and `assess` do first.

    Args:
        model: Any model.
        extensions: Your own laws, elements, checks, failure modes and codes.

    Returns:
        A [truss] generated and sized; or a drawn model with its missing dowel layouts and no other change.

    Examples:
        >>> import timbertruss as tt
        >>> truss = tt.Truss(shape="triangular", web="falling-posts", span_m=10, height_m=2.5, segments=4,
        ...                  spacing_m=4, width_mm=160, snow_reference_height_m=500)
        >>> len(complete(tt.Model(truss=truss)).nodes)
        8
    """
    return completed(model, extensions=extensions)[0]


def structure_of(model: Model, extensions: Extensions | None) -> tuple[Structure, tuple[str, ...]]:
    """The structure of the completed model, and the warnings of completing it."""
    model, notes = completed(model, extensions=extensions)
    return Structure(model, given_extensions(extensions)), notes

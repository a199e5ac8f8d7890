"""The three methods of sizing, from a model to a result."""

from timbertruss.base.errors import InputError, NoRoomError, listed
from timbertruss.connections.joinery import Joinery
from timbertruss.connections.layout import layout_of
from timbertruss.design.sizing.advice import ROOM, failure_of
from timbertruss.design.sizing.braces import braces_of, open_chords
from timbertruss.design.sizing.changes import changes_of
from timbertruss.design.sizing.conditions import chord_slenderness, slenderness_flags, unmet_conditions
from timbertruss.design.sizing.drafts import Draft, Options, with_room
from timbertruss.design.sizing.fewest_braces import fewest_braces
from timbertruss.design.sizing.full_joints import judged
from timbertruss.design.sizing.offsets import with_offsets
from timbertruss.design.sizing.plan import Sizes
from timbertruss.design.sizing.quantities import quantities_in
from timbertruss.design.sizing.result import SizingResult
from timbertruss.design.sizing.search import Search
from timbertruss.design.sizing.strengthen import Strengthened, strengthen
from timbertruss.design.sizing.trials import Brief, Trial, Trials
from timbertruss.model import Model
from timbertruss.model.geometry import geometry_of


def sized(model: Model, options: Options, brief: Brief) -> SizingResult:
    """The work of `sizing_of`."""
    draft = Draft.of(model, brief, options.method)
    if options.method == "thesis":
        if draft.sizes is None:
            raise InputError(
                'method "thesis" needs a truss, but on pins this is a mechanism; use "simplified"'
            )
        return result_of(model, options, draft, draft.sizes, causes=None, trial=None)
    draft, verified, trial = to_the_code(model, options, draft)
    braced = fewest_braces(draft.plan, trial, open_chords(draft.plan.model, model.truss), brief.criterion)
    return result_of(model, options, draft, trial.sizes, verified, braced.trial)


def to_the_code(model: Model, options: Options, draft: Draft) -> tuple[Draft, Strengthened, Trial]:
    """The draft that has room, what strengthened it, and the method's design with a brace at every node."""
    draft, verified = with_room(model, options, draft)
    trial = verified.trial
    if options.method == "system":
        trial = _searched(model, options, draft, trial)
    if trial.error:
        if isinstance(trial.error, NoRoomError):
            raise InputError(f"no design was found: {trial.error.message}. Try {ROOM}")
        raise trial.error
    return draft, verified, trial


def _searched(model: Model, options: Options, draft: Draft, verified: Trial) -> Trial:
    """From the verified design, or from a drawn model's own sizes if those are better."""
    trials = Trials(draft.plan, draft.brief.criterion)
    value = draft.valuer(options)
    starts = [verified]
    if model.truss is None:
        starts.append(strengthen(trials, trials(draft.plan.given()), value).trial)
    start = min(starts, key=lambda trial: (trial.excess, value(trial.sizes)))
    return Search(trials, start, value, draft.brief.progress).run() if start.holds else start


def result_of(
    model: Model,
    options: Options,
    draft: Draft,
    sizes: Sizes,
    causes: Strengthened | None,
    trial: Trial | None,
) -> SizingResult:
    plan = draft.plan
    method = options.method
    joinery = trial.structure.joinery if trial and trial.structure else Joinery.of(plan.build(sizes))
    sized = with_offsets(joinery.model, joinery.layout)
    unmet = unmet_conditions(plan, draft.sizes) if draft.sizes else ["on pins it is a mechanism"]
    otherwise = f"lowers the {options.objective}" if method == "system" else "simplified method"
    changes = changes_of(plan, draft.sizes if model.truss else None, sizes, causes, otherwise)
    flags = slenderness_flags(sized)
    warnings = list(draft.notes)
    if unmet and method != "system":
        relief = "; so only the check on the whole model counts" if trial else ""
        warnings.append(f"outside the simplified method's conditions: {'; '.join(unmet)}{relief}")
    if trial is None:
        warnings.append('the sizes are those of the simplified method alone, not verified: "check" them')
        warnings += layout_of(sized, geometry_of(sized)).problems
    elif not trial.holds:
        warnings.append(failure_of(plan, trial, drawn=model.truss is None))
    if method == "simplified" and (grown := changes_of(plan, draft.start, sizes, causes, otherwise)):
        what = listed(
            (f"{change.item} from {change.before} to {change.after} ({change.reason})" for change in grown), 4
        )
        warnings.append(f"strengthened to pass the check: {what}")
    warnings += left_out(model)
    return SizingResult(
        model=sized,
        method=method,
        passed=_passed(trial) if trial else None,
        max_utilisation=trial.checks[0].utilisation if trial and trial.checks else None,
        quantities=quantities_in(joinery, options.prices),
        chord_slenderness=chord_slenderness(sized),
        slenderness_flags=tuple(flags),
        unmet_conditions=tuple(unmet),
        changes=tuple(changes),
        warnings=(*warnings, *flags),
        check=judged(trial) if trial else None,
        braces=braces_of(sized, model.truss),
    )


def left_out(model: Model) -> list[str]:
    weightless = model.truss and not model.truss.self_weight
    return ["the truss' own weight is left out (self_weight = false)"] if weightless else []


def _passed(trial: Trial) -> bool | None:
    if trial.failures:
        return False
    return trial.result.passed if trial.result and trial.solved else None

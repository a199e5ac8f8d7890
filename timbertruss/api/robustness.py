"""The loss of members, connections and supports."""

import math
from collections.abc import Sequence
from dataclasses import replace

from timbertruss.api.completion import structure_of
from timbertruss.base.errors import InputError, MechanismError
from timbertruss.base.extensions import Extensions
from timbertruss.base.progress import Progress
from timbertruss.design.robustness.results import Removal, RobustnessResult
from timbertruss.design.robustness.run import robustness_of
from timbertruss.model import Model

_BETA_BASIS = (
    "Each beta is for one year with the damage in place, under the loads of a whole year and with no dynamic "
    "factor. The robustness index is that beta over the intact structure's."
)


def robustness(
    model: Model,
    lose: str | Sequence[str | Sequence[str]] | None = None,
    *,
    dynamic_factor: float = 2.0,
    drop_limit: float = 0.05,
    reliability: bool = False,
    samples: int | None = None,
    seed: int = 0,
    progress: Progress | None = None,
    extensions: Extensions | None = None,
) -> RobustnessResult:
    """Remove each member and each connection in turn, and judge the rest in the accidental combinations.

    Args:
        model: Any model. A [truss] is sized first, and missing dowel groups are generated.
        lose: Your own cases instead. Each is "MEMBER", "MEMBER at NODE", "support NODE" or
            "25% of MEMBER at NODE"; or several of those at once, as a list or joined by " + ".
        dynamic_factor: On the forces that a lost item releases: 2 for a sudden loss, 1 for a slow one.
        drop_limit: The share of the span beyond which a drop is a collapse.
        reliability: Whether to estimate each case's beta given the damage, and its robustness index.
        samples: For each level of those estimates. Left out, 2000.
        seed: The same seed gives the same estimates.
        progress: Called with what is going on, how much is done, and the total.
        extensions: Your own laws, elements, checks, failure modes and codes.

    Returns:
        The `removals`, each with its `item`, `state`, `max_utilisation` and `governing` check.

    Examples:
        >>> import timbertruss as tt
        >>> truss = tt.Truss(shape="triangular", web="falling-posts", span_m=10, height_m=2.5, segments=4,
        ...                  spacing_m=4, width_mm=160, snow_reference_height_m=500)
        >>> result = tt.robustness(tt.Model(truss=truss), ["web1", "support B0"])
        >>> [removal.state for removal in result.removals]
        ['stands', 'collapses']
    """
    _require_within("dynamic_factor", dynamic_factor, 1, 3)
    _require_within("drop_limit", drop_limit, 0.001, 0.5, "a share of the span")
    if not reliability and (samples is not None or seed):
        raise InputError("samples and seed apply only if the reliability is asked for")
    if isinstance(lose, str):
        lose = [lose]
    if lose is not None and not (isinstance(lose, Sequence) and lose):
        raise InputError("lose must be a list of one case or more; leave it out to lose each item in turn")
    structure, notes = structure_of(model, extensions)
    result = robustness_of(structure, lose, float(dynamic_factor), drop_limit, progress)
    result = replace(result, warnings=(*notes, *result.warnings))
    if not reliability:
        return result
    return _Estimates(samples, seed, extensions).added_to(result, progress)


def _require_within(name: str, value: object, least: float, most: float, what: str = "a number") -> None:
    if isinstance(value, bool) or not isinstance(value, int | float) or not least <= value <= most:
        raise InputError(f"{name} must be {what} from {least:g} to {most:g}, not {value!r:.40}", (name,))


class _Estimates:
    """Cases that leave the same model share one estimate."""

    def __init__(self, samples: int | None, seed: int, extensions: Extensions | None) -> None:
        self._samples = samples
        self._seed = seed
        self._extensions = extensions
        self._known: dict[int, tuple[float, str | None]] = {}
        self._warnings: list[str] = []

    def added_to(self, result: RobustnessResult, progress: Progress | None) -> RobustnessResult:
        beta, bound = self._beta(result.intact)
        intact = replace(result.intact, beta=beta, beta_bound=bound)
        removals = []
        for done, case in enumerate(result.removals):
            if progress:
                progress("beta given the damage", done, len(result.removals))
            removals.append(self._given(case, beta))
        return replace(
            result,
            intact=intact,
            removals=tuple(removals),
            assumptions=(*result.assumptions, _BETA_BASIS),
            warnings=(*result.warnings, *self._warnings),
        )

    def _given(self, case: Removal, intact: float) -> Removal:
        try:
            beta, bound = self._beta(case)
        except MechanismError:
            return replace(case, robustness_index=0.0)
        except InputError as error:
            self._warnings.append(f"no beta without {case.item}: {error.message}")
            return case
        index = min(max(beta / intact, 0.0), 1.0) if 0 < intact < math.inf else None
        return replace(case, beta=beta, beta_bound=bound, robustness_index=index)

    def _beta(self, case: Removal) -> tuple[float, str | None]:
        from timbertruss.api.reliability import assess

        if case.model is None:
            raise MechanismError(str(case.cause))
        if id(case.model) not in self._known:
            found = assess(case.model, samples=self._samples, seed=self._seed, extensions=self._extensions)
            if found.unresolved or not (found.converged or found.bound):
                doubt = f"{found.unresolved} samples are unresolved" if found.unresolved else "it is rough"
                self._warnings.append(f"the beta without {case.item} is doubtful: {doubt}")
            self._known[id(case.model)] = found.beta, found.bound
        return self._known[id(case.model)]

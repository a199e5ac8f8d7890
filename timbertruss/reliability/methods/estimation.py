"""The probability of failure of any limit state, by any method."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from numbers import Integral, Real
from typing import Any

import numpy as np

from timbertruss.base.arrays import Floats
from timbertruss.base.errors import InputError, did_you_mean
from timbertruss.base.files import FilePath
from timbertruss.base.progress import Progress
from timbertruss.reliability.methods.checkpoint import Journal
from timbertruss.reliability.methods.conditional import conditional_sampling
from timbertruss.reliability.methods.counts import samples_held
from timbertruss.reliability.methods.form import form, sorm
from timbertruss.reliability.methods.importance import importance_sampling
from timbertruss.reliability.methods.job import Job, silent
from timbertruss.reliability.methods.marginal_problem import MarginalProblem, variable_names
from timbertruss.reliability.methods.monte_carlo import monte_carlo
from timbertruss.reliability.methods.problem import Problem, evaluate, generator
from timbertruss.reliability.methods.result import Estimate
from timbertruss.reliability.methods.subset import subset
from timbertruss.reliability.methods.workers import open_workers

__all__ = ["METHODS", "Estimate", "estimate", "solve_problem"]

SAMPLES = 2000
_MOST_SAMPLES = 10**12


@dataclass(frozen=True)
class _Method:
    solve: Callable[[Job], Estimate]
    least_samples: int
    options: tuple[str, ...] = ()


_SAMPLING = ("samples", "seed", "target_cov")
_METHODS = {
    "subset": _Method(subset, 100, _SAMPLING),
    "monte-carlo": _Method(monte_carlo, 1, (*_SAMPLING, "checkpoint")),
    "form": _Method(form, 1),
    "sorm": _Method(sorm, 1),
    "importance-sampling": _Method(importance_sampling, 100, _SAMPLING),
    "conditional": _Method(conditional_sampling, 100, _SAMPLING),
}
METHODS = tuple(_METHODS)


def _whole(name: str, value: Any, least: int, most: int) -> int:
    whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    if isinstance(value, bool) or not whole or not least <= int(value) <= most:
        raise InputError(
            f"{name}: must be a whole number from {least} to {most:.0e}, not {value!r:.40}", (name,)
        )
    return int(value)


def _method(name: Any, options: dict[str, Any]) -> _Method:
    """The method of this name, which must take each of the options that is not None."""
    if not isinstance(name, str) or name not in _METHODS:
        hint = did_you_mean(name, METHODS) or f"; there are {', '.join(METHODS)}"
        raise InputError(f'method: "{name!s:.40}" does not exist{hint}', ("method",))
    for option, value in options.items():
        if value is not None and option not in _METHODS[name].options:
            others = ", ".join(other for other in METHODS if option in _METHODS[other].options)
            raise InputError(f'{option}: does not apply to method "{name}", only to {others}', (option,))
    return _METHODS[name]


def _behaviour(problem: Problem) -> str:
    """A mark of what a problem does, for want of a better fingerprint: g at a few fixed points."""
    u = generator(0).standard_normal((problem.dimension, 32)) * np.repeat([1.0, 2.5], 16)
    g, _ = evaluate(problem, u)
    text = " ".join(f"{value:.9g}" for value in g)
    return hashlib.sha256(text.encode()).hexdigest()


def solve_problem(
    problem: Problem,
    method: str = "subset",
    samples: int | None = None,
    seed: int = 0,
    *,
    target_cov: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    executor: Any = None,
    progress: Progress | None = None,
    checkpoint: FilePath | None = None,
    fingerprint: Any = None,
    names: Sequence[str] | None = None,
) -> Estimate:
    """P(g <= 0) for a limit state that is already in standard normal space.

    The options that are not listed here are those of `estimate`.

    Args:
        problem: Has a `dimension`, and maps an (n, dimension) array to an `Outcome`.
        fingerprint: Plain data that describes the problem, so that another's checkpoint is refused.
            Without it, the problem is recognised by its values at a few points.

    Returns:
        The probability, with its sampling error.

    Examples:
        >>> from timbertruss.reliability.estimation import solve_problem
        >>> from timbertruss.reliability.methods.problem import Outcome
        >>> class Plane:
        ...     dimension = 2
        ...     def __call__(self, u):
        ...         return Outcome(3 - u[:, 0])
        >>> round(solve_problem(Plane(), "form").beta, 3)
        3.0
    """
    given = {
        "samples": None if samples == SAMPLES else samples,
        "seed": seed or None,
        "target_cov": target_cov,
        "checkpoint": checkpoint,
    }
    chosen = _method(method, given)
    samples = _whole("samples", SAMPLES if samples is None else samples, chosen.least_samples, _MOST_SAMPLES)
    seed = _whole("seed", seed, 0, 10**40)
    if target_cov is not None and not (isinstance(target_cov, Real) and 1e-6 <= target_cov < 1):
        raise InputError(
            f"target_cov: must be a fraction such as 0.05, not {target_cov!r:.40}", ("target_cov",)
        )
    if progress is not None and not callable(progress):
        raise InputError("progress: must be a function of what, done and total")
    target_cov = None if target_cov is None else float(target_cov)
    names = variable_names(names, _whole("dimension", problem.dimension, 1, 10**7))
    with open_workers(problem, workers=workers, scheduler=scheduler, executor=executor) as pool:
        journal = None
        if checkpoint is not None:
            model = [problem.dimension, _behaviour(problem) if fingerprint is None else fingerprint]
            options = {"method": method, "samples": samples, "seed": seed, "target_cov": target_cov}
            journal = Journal(checkpoint, {"model": model, **options}, samples_held)
        job = Job(problem, samples, seed, names, pool, target_cov, progress or silent, journal)
        result = chosen.solve(job)
    return replace(result, warnings=result.warnings + pool.warnings)


def estimate(
    g: Callable[[Floats], Any],
    marginals: Sequence[Any],
    method: str = "subset",
    samples: int = SAMPLES,
    seed: int = 0,
    *,
    correlation: Any = None,
    names: Sequence[str] | None = None,
    target_cov: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    executor: Any = None,
    progress: Progress | None = None,
    checkpoint: FilePath | None = None,
) -> Estimate:
    """The probability that g(X) <= 0.

    Args:
        g: The limit state. It maps an (n, d) array of samples, in the variables' own units, to n values.
            NaN marks a sample as unresolved.
        marginals: One distribution for each of the d variables, from `reliability.distributions` or frozen
            from scipy.stats.
        method: "subset", "monte-carlo", "importance-sampling", "form" or "sorm".
        samples: The number of evaluations of g; for subset simulation, the number in each level.
        seed: The same seed gives the same result, on any workers.
        correlation: The (d, d) matrix of the variables' own correlation coefficients (Nataf model).
        names: What the result calls the variables; x1, x2 and so on if left out.
        target_cov: Sample on until the estimate's coefficient of variation is this small, such as 0.05.
        workers: The number of local processes.
        scheduler: The address of a dask.distributed scheduler.
        executor: A `concurrent.futures.Executor` or a `distributed.Client`.
        progress: Called with what is going on, how much is done, and the total.
        checkpoint: A file from which a killed Monte Carlo run resumes.

    Returns:
        The probability and the reliability index, with their sampling error and the variables that matter.

    Examples:
        A normal resistance and a normal load, for which beta = (30 - 15) / 5:

        >>> from timbertruss.reliability import estimate
        >>> from timbertruss.reliability.distributions import Normal
        >>> def margin(x):
        ...     return x[:, 0] - x[:, 1]
        >>> variables = [Normal(30, 4), Normal(15, 3)]
        >>> result = estimate(margin, variables, "form", names=["R", "S"])
        >>> round(result.beta, 3), round(result.importance["R"], 2)
        (3.0, 0.64)
        >>> low, high = estimate(margin, variables, "subset").beta_interval
        >>> low < 3 < high
        True
    """
    problem = MarginalProblem.checked(g, marginals, correlation, names)
    fingerprint = None
    if checkpoint is not None:  # a g that is flat at most points would hide a change of marginals
        x = problem.physical(generator(0).standard_normal((4, problem.dimension)))
        fingerprint = [_behaviour(problem), [f"{value:.9g}" for value in x.flat]]
    result = solve_problem(
        problem,
        method,
        samples,
        seed,
        target_cov=target_cov,
        workers=workers,
        scheduler=scheduler,
        executor=executor,
        progress=progress,
        checkpoint=checkpoint,
        fingerprint=fingerprint,
        names=problem.names,
    )
    if result.design_point_u is None:
        return result
    x = problem.physical(np.array([result.design_point_u]))[0]
    return replace(result, design_point=dict(zip(problem.names, x.tolist(), strict=True)))

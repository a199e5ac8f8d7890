"""A target beta as sizing sees it: a stand-in to search on, and full runs to verify with."""

import time
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from timbertruss.analysis.structure import Structure
from timbertruss.api.reliability import assess
from timbertruss.api.target_range import checked_target
from timbertruss.base.errors import listed
from timbertruss.base.extensions import Extensions
from timbertruss.base.progress import Progress
from timbertruss.connections import manser
from timbertruss.design.sizing.forecast import Risks
from timbertruss.design.sizing.makes import DIAMETERS_MM
from timbertruss.design.sizing.to_target import Verified
from timbertruss.model import Model
from timbertruss.reliability.structure.assessment import Assessment, Sampling, assess_life, default_method
from timbertruss.reliability.structure.breaking import fitting_law, joints_can_break, with_law
from timbertruss.reliability.structure.life import LifeProblem, checked_years
from timbertruss.reliability.structure.stand_in import risks_of
from timbertruss.reliability.structure.targets import beta_range
from timbertruss.reliability.structure.variants import held_to

FIRST_SEED = 1000
"""Far from the seeds that people choose, so that a run of their own is a second opinion."""
_COV = 0.15
_COV_PER_BETA = 0.035
"""With these two, the interval of beta reaches at most 0.07 to each side."""
_ITEMS_NAMED = 3
_ALL_MODES = "a target beta counts every failure mode, so reliability.modes was not applied"


class TargetBeta:
    """Whatever the model says, every mode counts here, and the dowels follow a law that can break."""

    def __init__(self, beta: Any, years: Any, extensions: Extensions, progress: Progress | None) -> None:
        self.beta = checked_target(beta)
        self.years = checked_years(years)
        self._cov = min(_COV, _COV_PER_BETA * self.beta)
        self._extensions = extensions
        self._progress = progress

    def _breaking(self, model: Model) -> Model:
        """The model itself, if its own law can break."""
        structure = Structure(model, self._extensions)
        return model if joints_can_break(structure) else with_law(structure, fitting_law(structure))

    def diameters(self, model: Model) -> Sequence[float]:
        """Never those that would swap the law for a kinder one, or leave the range of Manser's tests."""
        if model.joints is None:
            return ()
        _, largest = manser.DIAMETERS
        if _law_of(self._breaking(model)) == "manser":
            return [each for each in DIAMETERS_MM if each <= largest]
        if model.joints.law != "foundation" and model.joints.dowel_diameter_mm > largest:
            return [each for each in DIAMETERS_MM if each > largest]
        return DIAMETERS_MM

    def risks(self, model: Model) -> Risks:
        problem = LifeProblem(self._breaking(_with_all_modes(model)), self.years, extensions=self._extensions)
        return risks_of(problem.short_term, self.beta)

    def _assessed(self, model: Model, seed: int) -> Assessment:
        options: dict[str, Any] = {"extensions": self._extensions, "progress": self._progress}
        return assess(model, seed=seed, years=self.years, target_cov=self._cov, **options)

    def _under_its_own_law(self, model: Model, seed: int) -> Assessment:
        """As `assess`, which would repeat the run with a law that can break."""
        problem = LifeProblem(model, self.years, extensions=self._extensions)
        sampling = Sampling(default_method(self._cov), None, seed, self._cov)
        return assess_life(problem, sampling, {"progress": self._progress, "checkpoint": None})

    def verified(self, model: Model, run: int) -> Verified:
        started = time.perf_counter()
        seed = FIRST_SEED + run
        notes = [_ALL_MODES] if model.reliability.modes else []
        model = _with_all_modes(model)
        breaking = self._breaking(model)
        law = _law_of(breaking)
        lowest = self._assessed(breaking, seed)
        estimate = lowest
        if breaking is not model and lowest.beta >= self.beta:
            assert law is not None
            estimate = held_to(self._under_its_own_law(model, seed), lowest, law)
            if estimate.beta < lowest.beta:
                lowest = estimate
                law = _law_of(model)
        short_term = LifeProblem(breaking, self.years, extensions=self._extensions).short_term
        doubts = list(short_term.swaying)
        if unjudged := listed([*short_term.invulnerable, *short_term.half_judged]):
            doubts.append(f"loaded members cannot fail in every way: {unjudged}")
        seconds = time.perf_counter() - started
        estimate = replace(estimate, warnings=(*notes, *estimate.warnings), seconds=seconds)
        interval = beta_range(lowest)
        weakest = _weakest(lowest)
        return Verified(lowest.beta, interval, law, seed, lowest.modes, weakest, doubts, estimate, self._cov)


def _with_all_modes(model: Model) -> Model:
    settings = model.reliability
    return model.replace(reliability=settings.replace(modes=None)) if settings.modes else model


def _law_of(model: Model) -> str | None:
    return model.joints.law if model.joints and model.connections else None


def _weakest(found: Assessment) -> str:
    return ", ".join(
        f"{each.item} by {found.meanings.get(each.mode) or each.mode} ({100 * each.share:.0f} % of P_f)"
        for each in found.weakest[:_ITEMS_NAMED]
    )

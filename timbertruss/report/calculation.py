"""A complete model with its results, each computed once and only when it is wanted."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from timbertruss.analysis.batch import Loading
from timbertruss.analysis.response import Response, solve
from timbertruss.analysis.run import loadings_of
from timbertruss.analysis.structure import Structure
from timbertruss.analysis.vibration import Vibration, vibration_of
from timbertruss.api.completion import code_sizing, completed
from timbertruss.api.definitions import require_defined
from timbertruss.base.errors import NothingCanFail
from timbertruss.base.extensions import Extensions, given_extensions
from timbertruss.base.progress import Progress
from timbertruss.design.checking.results import CheckResult
from timbertruss.design.checking.run import check_structure
from timbertruss.design.sizing import SizingResult
from timbertruss.design.sizing.quantities import Prices, Quantities, quantities_in
from timbertruss.design.sizing.result import as_sized
from timbertruss.fem.newton import UNRESOLVED
from timbertruss.model import Model
from timbertruss.model.model import require_model

if TYPE_CHECKING:
    from timbertruss.design.robustness import RobustnessResult
    from timbertruss.reliability.structure.assessment import Assessment

_MODES = 3


@dataclass(frozen=True, eq=False)
class Calculation:
    given: Model
    model: Model
    notes: tuple[str, ...]
    sizing: SizingResult | None
    extensions: Extensions

    @classmethod
    def of(
        cls,
        given: Model | SizingResult,
        extensions: Extensions | None = None,
        progress: Progress | None = None,
        alternatives: bool = False,
    ) -> "Calculation":
        """A [truss] is sized, and missing dowel groups are generated."""
        extensions = given_extensions(extensions)
        if isinstance(given, SizingResult):
            require_defined(given.model, extensions)
            return cls(given.model, given.model, given.warnings, given, extensions)
        require_model(given)
        if given.truss:
            sizing = code_sizing(given, extensions=extensions, progress=progress, alternatives=alternatives)
            return cls(given, sizing.model, sizing.warnings, sizing, extensions)
        model, notes = completed(given, extensions=extensions)
        return cls(given, model, notes, None, extensions)

    @cached_property
    def structure(self) -> Structure:
        return Structure(self.model, self.extensions)

    @cached_property
    def checked(self) -> CheckResult:
        return as_sized(check_structure(self.structure), self.sizing)

    @cached_property
    def quantities(self) -> Quantities:
        """At the default prices, with the supports' steel."""
        return quantities_in(self.structure.joinery, Prices()).with_supports(self.checked, Prices())

    @cached_property
    def loadings(self) -> dict[str, Loading]:
        """The load cases and combinations; none if the model has no loads."""
        return loadings_of(self.structure, patterns=True)[0] if self.checked.combinations else {}

    @cached_property
    def response(self) -> Response:
        """One sample for each of the loadings."""
        return solve(self.structure, list(self.loadings.values()))

    @cached_property
    def column(self) -> dict[str, int]:
        """The sample of each loading."""
        return {name: index for index, name in enumerate(self.loadings)}

    @cached_property
    def vibration(self) -> Vibration:
        return vibration_of(self.structure, _MODES)

    def solved(self, limit_state: str) -> list[str]:
        """The combinations that have a solution, be it at a limit point."""
        return [
            name
            for name, ended in self.checked.combinations.items()
            if ended.limit_state == limit_state and self.response.state[self.column[name]] != UNRESOLVED
        ]

    def robustness(self, progress: Progress | None = None) -> "RobustnessResult":
        """Each member and connection lost in turn."""
        from timbertruss.api.robustness import robustness

        return robustness(self.model, progress=progress, extensions=self.extensions)

    def assess(self, in_full: bool = True, **options: Any) -> tuple["Assessment | None", tuple[str, ...]]:
        """The reliability and its warnings; or None, and why. `in_full` adds its range and the deflection."""
        from timbertruss.api.reliability import assess

        options |= {"variants": in_full, "deflection": in_full}
        try:
            assessment = assess(self.model, extensions=self.extensions, **options)
        except NothingCanFail as error:
            return None, (f"no reliability was estimated: {error}",)
        return assessment, assessment.warnings

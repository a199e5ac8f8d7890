"""The query parameters of each route. They are the commands' options, less those for files and hosts."""

from collections.abc import Iterable
from typing import Literal, Self, get_origin

from pydantic import Field, model_validator

from timbertruss.api.target_range import checked_target
from timbertruss.base.errors import InputError, did_you_mean, listed
from timbertruss.model import Model
from timbertruss.model.described import Described

_ONLY_FOR_COMMANDS = ("output", "csv", "plot", "checkpoint", "scheduler", "workers", "extensions")
_MOST_QUICK_MEMBERS = 300


class Options(Described):
    """The ranges of the values are left to `api`, so that its errors are the commands'."""

    @classmethod
    def from_query(cls, pairs: Iterable[tuple[str, str]]) -> Self:
        """A name may have the command's hyphens. A flag without a value is set."""
        values: dict[str, list[str]] = {}
        for name, value in pairs:
            values.setdefault(name.replace("-", "_"), []).append(value)
        return cls.from_dict({name: cls._value(name, texts) for name, texts in values.items()})

    @classmethod
    def _value(cls, name: str, texts: list[str]) -> object:
        known = cls.model_fields
        if name in _ONLY_FOR_COMMANDS:
            cause = "a request cannot name a file, a scheduler, workers or code"
            raise InputError(f'option "{name}" is not served: {cause}', (name,))
        if name not in known:
            hint = did_you_mean(name, known) or f"; this route takes {listed(known, 20) or 'none'}"
            raise InputError(f'unknown option "{name:.80}"{hint}', (name[:80],))
        if get_origin(known[name].annotation) is tuple:
            return texts
        if len(texts) > 1:
            raise InputError(f'option "{name}" is given twice', (name,))
        return True if known[name].annotation is bool and not texts[0] else texts[0]

    def is_long(self, model: Model) -> bool:
        """Whether the work is to keep out of the way of quick requests."""
        return model._is_searched_for() or len(model.members) > _MOST_QUICK_MEMBERS


class LongOptions(Options):
    def is_long(self, model: Model) -> bool:
        return True


class AnalyseOptions(Options):
    case: tuple[str, ...] = ()
    """Only this load case or combination; may be repeated."""
    limit: bool = False
    """Raise each load to its limit point."""
    buckling: int = 0
    """Find so many linear buckling modes."""
    frequencies: int = 0
    """Find so many natural frequencies."""

    def is_long(self, model: Model) -> bool:
        return self.limit or self.buckling > 0 or super().is_long(model)


class SizeOptions(Options):
    method: str | None = None
    """simplified, system or thesis. Left out, it is the model's."""
    target_beta: float | None = None
    """Find the cheapest design with this reliability index."""
    years: float | None = None
    """The period of `target_beta`. Left out, it is one year."""
    hold: tuple[str, ...] = ()
    """For `target_beta`: keep width, dowel, plates or grade; may be repeated."""
    objective: str | None = None
    """What a search lowers: cost or mass."""
    timber_per_m3: float | None = None
    """The price of timber, in any one currency."""
    steel_per_kg: float | None = None
    """The price of steel."""
    per_dowel: float | None = None
    """The price of a dowel."""
    grade_surcharge: float | None = None
    """For `target_beta`: timber's rise in price per MPa."""

    @model_validator(mode="after")
    def _target(self) -> Self:
        """So that a wrong target does not wait for a worker."""
        if self.target_beta is not None:
            checked_target(self.target_beta)
        return self

    def is_long(self, model: Model) -> bool:
        return self.target_beta is not None or model._is_searched_for(self.method) or super().is_long(model)


class SamplingOptions(LongOptions):
    samples: int | None = None
    """Evaluations; for subset simulation, per level. Left out, 2000."""
    seed: int = Field(0, ge=0)
    """The same seed gives the same result."""


class ReliabilityOptions(SamplingOptions):
    method: str | None = None
    """subset, monte-carlo, conditional, importance-sampling, form or sorm. Left out, it is subset; with
    `target_cov`, conditional."""
    years: float = 1
    """The reference period."""
    damage: str | None = None
    """The law of load duration: gerhards, barrett-foschi or foschi-yao."""
    survived: tuple[str, ...] = ()
    """A load that was carried: CASE=FACTOR, repeated, or a combination's name."""
    target_cov: float | None = None
    """Sample on until the coefficient of variation is this small."""
    range: bool = False
    """Add beta under other modelling choices."""
    deflection: bool = False
    """Add the reliability of the deflection limit."""
    variables: bool = False
    """Only list the random variables."""


class RobustnessOptions(SamplingOptions):
    lose: tuple[str, ...] = ()
    """Only this case; may be repeated. MEMBER, "MEMBER at NODE", "support NODE", "25% of MEMBER at NODE", or
    several at once, as "A + B"."""
    dynamic_factor: float = 2.0
    """2 for a sudden loss, 1 for a slow one."""
    drop_limit: float = 0.05
    """The share of the span that is a collapse."""
    reliability: bool = False
    """Estimate each case's beta."""


class ReportOptions(LongOptions):
    reliability: bool = False
    """Estimate the reliability too."""
    target_cov: float | None = None
    """For that estimate: sample on until the coefficient of variation is this small."""
    seed: int = Field(0, ge=0)
    """For that estimate."""
    robustness: bool = False
    """Remove each member and connection in turn too."""


class ModelOptions(Options):
    format: Literal["toml", "json"] = "toml"
    """That of the file."""

    def is_long(self, model: Model) -> bool:
        return False

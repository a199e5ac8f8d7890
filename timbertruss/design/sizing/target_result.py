"""How a search for a target beta went."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Point:
    """A design that passed the check during the search, with its beta on the stand-in."""

    cost: float
    beta: float


@dataclass(frozen=True)
class TargetOutcome:
    """`beta` and `beta_interval` are the lower of the verified ones, which is that under `law`."""

    target_beta: float
    years: float
    reached: bool
    beta: float
    beta_interval: tuple[float, float]
    law: str | None
    seed: int
    target_cov: float
    """With `seed`, the options of the run that verified the design."""
    limits: str | None
    """Why the target was not reached."""
    width_mm: float | None
    dowel_diameter_mm: float | None
    plates: int | None
    plate_thickness_mm: float | None
    grade: str | None
    held: tuple[str, ...]
    code_design: Point
    code_design_passed: bool
    cost_ratio: float
    """Over the cost of the code's design."""
    tried: tuple[Point, ...] = field(default=())

    def summary(self) -> list[str]:
        period = "one year" if self.years == 1 else f"{self.years:g} years"
        low, high = self.beta_interval
        verdict = "is reached" if self.reached else "IS NOT REACHED"
        law = f' with law "{self.law}"' if self.law else ""
        fails = "" if self.code_design_passed else "fails its check and "
        chosen = [f"width {self.width_mm:g} mm"] if self.width_mm else []
        chosen += [self.grade] if self.grade else []
        if self.plates:
            plates = "1 plate" if self.plates == 1 else f"{self.plates} plates"
            chosen += [
                f"dowels of {self.dowel_diameter_mm:g} mm",
                f"{plates} of {self.plate_thickness_mm:g} mm",
            ]
        return [
            f"The target beta of {self.target_beta:g} for {period} {verdict}: an independent run{law} gives "
            f"{self.beta:.2f} (95 % interval {low:.2f} to {high:.2f}).",
            *([self.limits] if self.limits else []),
            f"It costs {self.cost_ratio:.2f} times as much as the code's design, which {fails}has a beta of "
            f"about {self.code_design.beta:.1f}.",
            *([f"Made with: {', '.join(chosen)}."] if chosen else []),
        ]

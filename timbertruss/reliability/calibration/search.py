"""Calibrating a simplified safety format against the Eurocode, after Mikoschek (2016)."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from timbertruss.base.arrays import Floats
from timbertruss.base.results import Result, Table
from timbertruss.reliability.calibration.objectives import BetaCurves, Objective, lowest
from timbertruss.reliability.calibration.situations import Situations
from timbertruss.reliability.calibration.study import Calibration

# From the least to the most conservative value that is searched.
_GAMMA_F, _K_MOD = (1.0, 4.0), (1.5, 0.3)


@dataclass(frozen=True)
class Betas:
    """Annual reliability indices over some situations: weighted mean and deviation, and the extremes."""

    mean: float
    sd: float
    min: float
    max: float

    @classmethod
    def of(cls, betas: Floats, weights: Floats) -> Self:
        """From each situation's index."""
        mean = float(np.average(betas, weights=weights))
        sd = float(np.sqrt(np.average((betas - mean) ** 2, weights=weights)))
        return cls(mean, sd, float(betas.min()), float(betas.max()))


@dataclass(frozen=True)
class BetasAtShare:
    """The indices of the situations that have one share of permanent load."""

    chi_G: float
    eurocode: Betas
    calibrated: Betas


@dataclass(frozen=True, repr=False)
class CalibrationResult(Result):
    """The calibrated factors; one that the format does not have is None.

    Nothing is sampled. `beta_error` is the most by which the indices that the search interpolated differ
    from the FORM indices given here.
    """

    safety_format: str
    objective: str
    gamma_F: float | None
    k_mod: float | None
    target_beta: float
    penalty: float
    eurocode: Betas
    calibrated: Betas
    material_ratio: float
    situations: int
    beta_error: float
    by_chi_G: tuple[BetasAtShare, ...]
    warnings: tuple[str, ...]

    def summary(self) -> list[str]:
        factors = {"gamma_F": self.gamma_F, "k_mod": self.k_mod}
        found = ", ".join(f"{name} = {value:.3f}" for name, value in factors.items() if value is not None)
        return [
            f"{self.safety_format} under {self.objective}: {found}, target beta {self.target_beta:.3f}.",
            f"On average it asks for {self.material_ratio:.3f} times the resistance that the Eurocode does.",
            f"{self.situations} situations by FORM, with no sampling error;"
            f" interpolation error in beta {self.beta_error:.0e}.",
        ]

    def tables(self) -> list[Table]:
        name = self.safety_format
        whole = [("Eurocode", *vars(self.eurocode).values()), (name, *vars(self.calibrated).values())]
        columns = ["chi_G", "Eurocode mean", "Eurocode min", f"{name} mean", f"{name} min"]
        rows = [
            (r.chi_G, r.eurocode.mean, r.eurocode.min, r.calibrated.mean, r.calibrated.min)
            for r in self.by_chi_G
        ]
        return [
            Table("Annual reliability index", ["format", "mean", "sd", "min", "max"], whole),
            Table("By share of permanent load", columns, rows),
        ]


def objective_of(study: Calibration, curves: BetaCurves) -> Objective:
    """The study's objective, with the targets that the Eurocode sets."""
    weights = curves.situations.weights
    target = study.target_beta or float(weights @ curves.eurocode)
    return Objective(study.objective, weights, target, float(curves.eurocode.min()))


def factors(study: Calibration, curves: BetaCurves) -> tuple[float, float]:
    """gamma_F and k_mod, NaN where the format has none. Studies of like situations can share curves."""
    objective = objective_of(study, curves)

    def betas(gamma_F: float, k: float) -> Floats:
        return curves(curves.situations.demand(study.safety_format, gamma_F, k))

    def k_for(gamma_F: float) -> float:
        return objective.solve(lambda k: betas(gamma_F, k), *_K_MOD)

    if study.safety_format == "SFI":
        return objective.solve(lambda gamma_F: betas(gamma_F, np.nan), *_GAMMA_F), np.nan
    if study.safety_format == "SFIII":
        return np.nan, k_for(np.nan)
    gamma_F = study.gamma_F
    if gamma_F is None:
        # Above both partial factors gamma_F alone governs, and then only gamma_F / k_mod matters.
        highest = max(study.gamma_G, study.gamma_Q)
        gamma_F = lowest(lambda g: objective.penalty(betas(g, k_for(g))), _GAMMA_F[0], highest, step=0.05)
    return gamma_F, k_for(gamma_F)


def _warnings(study: Calibration, gamma_F: float, k: float, eurocode: Betas, calibrated: Betas) -> list[str]:
    notes = []
    for name, value, ends in (("gamma_F", gamma_F, _GAMMA_F), ("k_mod", k, _K_MOD)):
        if min(abs(value - end) for end in ends) < 1e-4 and not (name == "gamma_F" and study.gamma_F):
            notes.append(f"{name} = {value:.3g} is a bound of the search; a value beyond it might fit better")
    if calibrated.min < eurocode.min - 0.005:
        notes.append(f"the least beta is {calibrated.min:.2f}, below the Eurocode's {eurocode.min:.2f}")
    return notes


def calibrate(study: Calibration | Mapping[str, Any]) -> CalibrationResult:
    """The factors of a simplified safety format, from a study or the contents of its file."""
    study = study if isinstance(study, Calibration) else Calibration.from_dict(study)
    situations = Situations.of(study)
    curves, weights = BetaCurves(situations), situations.weights
    gamma_F, k = factors(study, curves)
    demand, objective = situations.demand(study.safety_format, gamma_F, k), objective_of(study, curves)
    betas = situations.betas(demand).min(axis=0)
    error = float(np.abs(betas - curves(demand)).max())

    eurocode, calibrated = Betas.of(curves.eurocode, weights), Betas.of(betas, weights)
    by_share = []
    for share in np.unique(situations.permanent):
        here = situations.permanent == share
        both = (Betas.of(values[here], weights[here]) for values in (curves.eurocode, betas))
        by_share.append(BetasAtShare(float(share), *both))
    warnings = _warnings(study, gamma_F, k, eurocode, calibrated)
    if error > 0.01:
        warnings.append(f"the search worked with indices that are up to {error:.2f} off")
    return CalibrationResult(
        safety_format=study.safety_format,
        objective=study.objective,
        gamma_F=None if np.isnan(gamma_F) else gamma_F,
        k_mod=None if np.isnan(k) else k,
        target_beta=objective.target,
        penalty=objective.penalty(betas),
        eurocode=eurocode,
        calibrated=calibrated,
        material_ratio=float(weights @ (demand / situations.demand("Eurocode"))),
        situations=len(weights),
        beta_error=error,
        by_chi_G=tuple(by_share),
        warnings=tuple(warnings),
    )

"""Holding a structure down in the wind, with the factors of static equilibrium (EN 1990 Table A1.2(A))."""

from collections.abc import Sequence

import numpy as np

from timbertruss.analysis.response import Response
from timbertruss.codes.combinations import for_overturning
from timbertruss.codes.findings import Gap
from timbertruss.design.checking.situation import Lightened
from timbertruss.fem.newton import EQUILIBRIUM
from timbertruss.model import Combination, Model


def lighter_in_wind(model: Model, ultimate: Sequence[Combination]) -> list[Combination]:
    winds = {case.name for case in model.load_cases if case.kind == "wind"}
    return for_overturning(model, [each for each in ultimate if winds & each.factors.keys()])


def lightened_of(response: Response, lighter: Sequence[Combination]) -> tuple[Lightened, Gap]:
    """`response` has a sample for each of them. The gap names those whose whole load was not reached."""
    names = [each.name for each in lighter]
    short = [names[index] for index in np.flatnonzero(response.state != EQUILIBRIUM)]
    reason = "no equilibrium was found, so the uplift may be greater than the one that is listed"
    return Lightened(names, response.reactions), Gap("support.anchorage", "anchorage", short, reason)

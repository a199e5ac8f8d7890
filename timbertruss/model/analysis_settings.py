"""The [analysis] table."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from timbertruss.base.errors import InputError
from timbertruss.base.schema import Count, Number, Schema

Slope = Annotated[Number, Field(ge=-0.1, le=0.1)]


class AnalysisSettings(Schema):
    """First- or second-order theory. The imperfections add up, and need the second."""

    order: Literal[1, 2] = 1
    segments: Annotated[Count, Field(le=100)] = 12
    bow_y: Slope = 0.0
    bow_z: Slope = 0.0
    sway_x: Slope = 0.0
    sway_y: Slope = 0.0
    mode_imperfection_mm: Number = 0.0

    @model_validator(mode="after")
    def _imperfections_act(self) -> Self:
        for key in ("bow_y", "bow_z", "sway_x", "sway_y", "mode_imperfection_mm"):
            if getattr(self, key) and self.order == 1:
                raise InputError(f"{key} has no effect in first-order theory: set order = 2", (key,))
        return self

"""The [truss] table."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from timbertruss.base.errors import InputError
from timbertruss.base.schema import Count, NonNegative, Number, Positive, Schema
from timbertruss.model.fields import Name, any_spelling
from timbertruss.model.shapes import RAISED, Shape, Web, check_segments

Method = Literal["simplified", "thesis", "system"]
Purlins = Literal["tilted", "upright"]
AreaLoad = Annotated[NonNegative, Field(le=100)]
Height = Annotated[Positive, Field(ge=0.1, le=50)]


class Truss(Schema):
    """A roof truss on two supports, to generate and size. Heights run between the chords' centre lines."""

    shape: Annotated[Shape, any_spelling(Shape)]
    web: Annotated[Web, any_spelling(Web)]
    span_m: Annotated[Positive, Field(ge=1, le=200)]
    height_m: Height
    eave_height_m: Height | None = None
    segments: Annotated[Count, Field(ge=2, le=100)]
    spacing_m: Annotated[Positive, Field(ge=0.1, le=30)]
    material: Name = "GL24h"
    width_mm: Annotated[Positive, Field(ge=40, le=1000)]
    bearing_length_mm: Annotated[Positive, Field(ge=10, le=5000)] | None = None
    sizing: Annotated[Method, any_spelling(Method)] = "simplified"

    self_weight: bool = True
    roof_weight_kN_m2: AreaLoad | None = None
    purlins: Annotated[Purlins, any_spelling(Purlins)] = "tilted"
    snow_reference_height_m: Annotated[Number, Field(ge=0, le=2500)] | None = None
    snow_ground_kN_m2: AreaLoad | None = None
    snow_exposure_factor: Annotated[Positive, Field(ge=0.5, le=2)] = 1.0
    snow_shape_factor: Annotated[Positive, Field(le=5)] | None = None
    snow_guards: bool = False
    wind_pressure_kN_m2: AreaLoad = 0.0
    wind_uplift_kN_m2: AreaLoad = 0.0
    imposed_kN_m2: AreaLoad = 0.0

    @model_validator(mode="after")
    def _geometry(self) -> Self:
        key = "eave_height_m"
        if self.shape in RAISED and self.eave_height_m is None:
            raise InputError(f'shape "{self.shape}" needs {key}', (key,))
        if self.shape not in RAISED and self.eave_height_m is not None:
            raise InputError(f'{key} does not apply to shape "{self.shape}"', (key,))
        if self.eave_height_m is not None and self.eave_height_m >= self.height_m:
            raise InputError(f"{key} must be less than height_m, the height at the highest point", (key,))
        if self.height_m > self.span_m:
            raise InputError("height_m must not exceed span_m", ("height_m",))
        check_segments(self.shape, self.web, self.segments)
        return self

    @model_validator(mode="after")
    def _loads(self) -> Self:
        if self.snow_reference_height_m is None and self.snow_ground_kN_m2 is None:
            message = "give snow_reference_height_m, or snow_ground_kN_m2 (0 for no snow)"
            raise InputError(message, ("snow_reference_height_m",))
        if self.snow_guards and self.snow_shape_factor is not None:
            raise InputError("snow_guards has no effect once snow_shape_factor is given", ("snow_guards",))
        if self.purlins != "tilted" and self.roof_weight_kN_m2 is not None:
            raise InputError("purlins has no effect once roof_weight_kN_m2 is given", ("purlins",))
        return self

"""Load cases, loads and combinations."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from timbertruss.base.errors import InputError
from timbertruss.base.schema import Fraction, NonNegative, Number, Schema
from timbertruss.model.fields import Name, any_spelling

Kind = Literal["self-weight", "permanent", "snow", "wind", "imposed"]
Duration = Literal["permanent", "long", "medium", "short", "instantaneous"]
Axes = Literal["global", "projected", "local"]
LimitState = Literal["ULS", "SLS"]
FORCE_KEYS = ("fx_kN", "fy_kN", "fz_kN", "mx_kNm", "my_kNm", "mz_kNm")
LINE_KEYS = ("qx_kN_m", "qy_kN_m", "qz_kN_m")
LINE_END_KEYS = ("qx_end_kN_m", "qy_end_kN_m", "qz_end_kN_m")


class LoadCase(Schema):
    """An action. Variable cases that share a `group` exclude each other (wind from left or right)."""

    name: Name
    kind: Annotated[Kind, any_spelling(Kind)]
    duration: Annotated[Duration, any_spelling(Duration)] | None = None
    group: Name | None = None
    snow_reference_height_m: Annotated[Number, Field(ge=-500, le=5000)] | None = None
    category: Literal["A", "B", "C", "D", "E", "H"] | None = None
    psi_0: Fraction | None = None
    psi_1: Fraction | None = None
    psi_2: Fraction | None = None

    @model_validator(mode="after")
    def _keys_suit_the_kind(self) -> Self:
        variable = ("snow", "wind", "imposed")
        kinds = {"snow_reference_height_m": ("snow",), "category": ("imposed",)}
        for key, suits in (kinds | dict.fromkeys(("group", "psi_0", "psi_1", "psi_2"), variable)).items():
            if getattr(self, key) is not None and self.kind not in suits:
                raise InputError(f'{key} does not apply to kind "{self.kind}"', (key,))
        return self


class Load(Schema):
    """Forces on a node, forces at `at_m` along a member, or a line load on (part of) a member."""

    case: Name
    node: Name | None = None
    member: Name | None = None
    fx_kN: Number | None = None
    fy_kN: Number | None = None
    fz_kN: Number | None = None
    mx_kNm: Number | None = None
    my_kNm: Number | None = None
    mz_kNm: Number | None = None
    at_m: NonNegative | None = None
    qx_kN_m: Number | None = None
    qy_kN_m: Number | None = None
    qz_kN_m: Number | None = None
    qx_end_kN_m: Number | None = None
    qy_end_kN_m: Number | None = None
    qz_end_kN_m: Number | None = None
    from_m: NonNegative | None = None
    to_m: NonNegative | None = None
    axes: Annotated[Axes, any_spelling(Axes)] = "global"

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        def given(*keys: str) -> list[str]:
            return [key for key in keys if getattr(self, key) is not None]

        if (self.node is None) == (self.member is None):
            raise ValueError('give either "node" or "member"')
        point, line = given(*FORCE_KEYS), given(*LINE_KEYS, *LINE_END_KEYS, "from_m", "to_m")
        if not point and not given(*LINE_KEYS, *LINE_END_KEYS):
            raise ValueError("has no force, moment or line load")
        if self.node is not None:
            stray = line + given("at_m") + (["axes"] if self.axes != "global" else [])
            if stray:
                raise InputError(f"{stray[0]} applies to a member, not to a node", (stray[0],))
        elif line and (point or self.at_m is not None):
            raise ValueError("give a point load and a line load as two loads")
        elif point and self.at_m is None:
            raise InputError(f'{point[0]} on a member needs "at_m"', ("at_m",))
        elif point and self.axes == "projected":
            raise InputError("only a line load can be projected", ("axes",))
        for start, end in zip(LINE_KEYS, LINE_END_KEYS, strict=True):
            if given(end) and not given(start):
                raise InputError(f"{end} needs {start}, the value where the load begins", (start,))
        return self


class Combination(Schema):
    """Load cases with their factors, solved as one load."""

    name: Name
    factors: Annotated[dict[Name, Annotated[Number, Field(ge=-1e6, le=1e6)]], Field(min_length=1)]
    limit_state: Annotated[LimitState, any_spelling(LimitState)] = "ULS"

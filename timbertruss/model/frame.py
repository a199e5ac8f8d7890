"""Materials, nodes, members and supports."""

from dataclasses import replace
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from timbertruss.base.errors import InputError, did_you_mean
from timbertruss.base.schema import NonNegative, Number, Positive, Schema
from timbertruss.model.catalogue import GRADES, Properties, Timber, find_grade
from timbertruss.model.fields import Metres, Name, any_spelling

Direction = Literal["ux", "uy", "uz", "rx", "ry", "rz"]
DIRECTIONS: tuple[Direction, ...] = ("ux", "uy", "uz", "rx", "ry", "rz")
End = Literal["start", "end"]
Size = Annotated[Positive, Field(ge=1e-6)]
_STRENGTHS = ("f_m_k_MPa", "f_t0_k_MPa", "f_c0_k_MPa", "f_c90_k_MPa", "f_v_k_MPa", "E_05_MPa", "rho_k_kg_m3")


class Material(Schema):
    """A material of your own, or a catalogue `grade` with other stiffness or density."""

    name: Name
    grade: Name | None = None
    E_MPa: Size | None = None
    G_MPa: Size | None = None
    density_kg_m3: NonNegative | None = None
    product: Literal["glulam", "solid"] | None = None
    f_m_k_MPa: Size | None = None
    f_t0_k_MPa: Size | None = None
    f_c0_k_MPa: Size | None = None
    f_c90_k_MPa: Size | None = None
    f_v_k_MPa: Size | None = None
    E_05_MPa: Size | None = None
    rho_k_kg_m3: Size | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.grade and not find_grade(self.grade):
            hint = did_you_mean(self.grade, GRADES)
            raise InputError(f'grade "{self.grade}" is not in the catalogue{hint}', ("grade",))
        needed = [] if find_grade(self.grade or self.name) else ["E_MPa", "G_MPa"]
        if any(getattr(self, key) is not None for key in ("product", *_STRENGTHS)):
            needed += ["product", *_STRENGTHS]
        for key in needed:
            if getattr(self, key) is None:
                raise InputError(f'key "{key}" is missing', (key,))
        return self

    def _properties(self) -> Properties:
        base = find_grade(self.grade or self.name) or Properties(self.name, 0.0, 0.0, None)
        if self.product:
            timber = Timber(self.product, *(getattr(self, key) for key in _STRENGTHS))
            base = replace(base, timber=timber, steel=None, grade=None)
        density = base.density if self.density_kg_m3 is None else self.density_kg_m3
        return replace(base, name=self.name, E=self.E_MPa or base.E, G=self.G_MPa or base.G, density=density)


class Node(Schema):
    """A point. Z is up; a model in which no node has `y_m` is plane."""

    name: Name
    x_m: Metres
    y_m: Metres | None = None
    z_m: Metres


class Member(Schema):
    """A straight bar between two nodes. Members that share a `chord` name are continuous."""

    name: Name
    start: Name
    end: Name
    material: Name
    width_mm: Size | None = None
    depth_mm: Size | None = None
    A_mm2: Size | None = None
    Iy_mm4: Size | None = None
    Iz_mm4: Size | None = None
    J_mm4: Size | None = None
    chord: Name | None = None
    hinges: tuple[Annotated[End, any_spelling(End)], ...] = ()
    roll_deg: Annotated[Number, Field(ge=-360, le=360)] = 0.0
    plane_normal: tuple[Number, Number, Number] | None = None
    buckling_length_y_m: Size | None = None
    buckling_length_z_m: Size | None = None

    @model_validator(mode="after")
    def _one_section(self) -> Self:
        rectangle, general = ("width_mm", "depth_mm"), ("A_mm2", "Iy_mm4", "Iz_mm4", "J_mm4")
        given = [key for key in rectangle + general if getattr(self, key) is not None]
        if not given or (given[0] in rectangle and given[-1] in general):
            raise ValueError("give either width_mm and depth_mm, or A_mm2, Iy_mm4, Iz_mm4 and J_mm4")
        for key in rectangle if given[0] in rectangle else general[:2]:
            if key not in given:
                raise InputError(f'key "{key}" is missing', (key,))
        if self.plane_normal is not None and self.roll_deg:
            raise ValueError("give either roll_deg or plane_normal")
        return self


class Support(Schema):
    """Holds a node in global directions, rigidly (`fixed`) or by springs."""

    node: Name
    fixed: tuple[Annotated[Direction, any_spelling(Direction)], ...] = ()
    kx_kN_m: Size | None = None
    ky_kN_m: Size | None = None
    kz_kN_m: Size | None = None
    krx_kNm_rad: Size | None = None
    kry_kNm_rad: Size | None = None
    krz_kNm_rad: Size | None = None
    bearing_length_mm: Size | None = None

    @model_validator(mode="after")
    def _holds_something(self) -> Self:
        if not self.fixed and not any(self._springs()):
            raise ValueError('holds nothing: give "fixed" or a spring')
        for direction, stiffness in zip(DIRECTIONS, self._springs(), strict=True):
            if stiffness and direction in self.fixed:
                raise ValueError(f"{direction} is both fixed and on a spring")
        return self

    def _springs(self) -> list[float]:
        """In N/mm and Nmm/rad, in the order of DIRECTIONS."""
        turning = (self.krx_kNm_rad, self.kry_kNm_rad, self.krz_kNm_rad)
        moving = (self.kx_kN_m, self.ky_kN_m, self.kz_kN_m)
        return [k or 0.0 for k in moving] + [1e6 * (k or 0.0) for k in turning]

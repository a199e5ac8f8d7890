"""SAF's materials and cross-sections as the model's."""

import math
import re
from collections.abc import Callable
from typing import Any

from timbertruss.exchange.notes import Notes
from timbertruss.exchange.saf.sheets import Record
from timbertruss.exchange.units import tidy
from timbertruss.model.catalogue import find_grade
from timbertruss.model.geometry import torsion_constant

PROPERTIES = {
    "A_mm2": ("A", "m2", 1e6),
    "Iy_mm4": ("Iy", "m4", 1e12),
    "Iz_mm4": ("Iz", "m4", 1e12),
    "J_mm4": ("It", "m4", 1e12),
}
STIFFNESS = {
    "E_MPa": ("E modulus", "MPa"),
    "G_MPa": ("G modulus", "MPa"),
    "density_kg_m3": ("Unit mass", "kg/m3"),
}
_Section = tuple[float, float, float, float]
"""A, Iy, Iz and J."""


def material_of(record: Record, notes: Notes) -> dict[str, Any]:
    """The file's stiffness and density, with the catalogue's strengths if it knows the quality."""
    quality = record.text("Quality", record.name)
    grade = find_grade(re.sub(r"\(.*|(?<=S\d{3})J[R02].*", "", quality[:100]))
    if grade and record.word("Type") not in ("", "timber" if grade.timber else "steel"):
        grade = None  # concrete C30 is not timber C30
    own: dict[str, Any] = {key: record.number(*at) for key, at in STIFFNESS.items() if record.has(at[0])}
    if grade is None:
        if "G_MPa" not in own and record.has("Poisson coefficient"):
            own["G_MPa"] = record.number("E modulus", "MPa") / (
                2 + 2 * abs(record.number("Poisson coefficient"))
            )
        notes.add(
            "materials that are not in the catalogue, so their members get no design checks", record.name
        )
        return {"name": f"{record.name} (own)" if find_grade(record.name) else record.name} | own
    usual = dict(zip(STIFFNESS, (grade.E, grade.G, grade.density), strict=True))
    own = {key: value for key, value in own.items() if value != usual[key]}
    if record.has("Design properties"):
        notes.add(
            "materials whose strengths come from the catalogue, not from their design properties", record.name
        )
    if not own and find_grade(record.name) is grade:
        return {"name": record.name}
    return {"name": record.name, "grade": grade.name} | own


def _oval(h: float, b: float) -> _Section:
    area = math.pi * b * h / 4
    return area, area * h**2 / 16, area * b**2 / 16, area * (b * h) ** 2 / (4 * (b**2 + h**2))


def _pipe(d: float, t: float) -> _Section:
    outer, inner = _oval(d, d), _oval(d - 2 * t, d - 2 * t) if d > 2 * t else (0.0, 0.0, 0.0, 0.0)
    return outer[0] - inner[0], outer[1] - inner[1], outer[2] - inner[2], outer[3] - inner[3]


def _stack(*plates: tuple[float, float]) -> _Section:
    """Centred rectangles (width, height), one upon another. J is the sum of theirs."""
    area = first = second = about_z = torsion = level = 0.0
    for b, h in plates:
        if h <= 0:
            return 0.0, 0.0, 0.0, 0.0
        area, first = area + b * h, first + b * h * (level + h / 2)
        second += b * ((level + h) ** 3 - level**3) / 3
        about_z, torsion, level = about_z + h * b**3 / 12, torsion + float(torsion_constant(b, h)), level + h
    return area, second - first**2 / area, about_z, torsion


def _tube(h: float, b: float, t: float, *_: float) -> _Section:
    """With square corners; J by Bredt's formula."""
    inner_h, inner_b = max(h - 2 * t, 0.0), max(b - 2 * t, 0.0)
    torsion = 2 * t * ((b - t) * (h - t)) ** 2 / (b + h - 2 * t) if inner_h and inner_b else 0.0
    about_y, about_z = b * h**3 - inner_b * inner_h**3, h * b**3 - inner_h * inner_b**3
    return b * h - inner_b * inner_h, about_y / 12, about_z / 12, torsion


# For each shape: how many parameters it has, how many of them are not radii, and its properties.
_SHAPES: dict[str, tuple[int, int, Callable[..., _Section]]] = {
    "circle": (1, 1, lambda d: _oval(d, d)),
    "oval": (2, 2, _oval),
    "pipe": (2, 2, _pipe),
    "isection": (6, 6, lambda h, top, foot, ts, th, s: _stack((foot, ts), (s, h - ts - th), (top, th))),
    "tsection": (4, 4, lambda h, b, th, s: _stack((s, h - th), (b, th))),
    "irolled": (5, 4, lambda h, b, t, s, _: _stack((b, t), (s, h - 2 * t), (b, t))),
    "ttee": (5, 4, lambda h, b, t, s, _: _stack((s, h - t), (b, t))),
    "tube": (5, 3, _tube),
}


def _parameters(record: Record, count: int, sizes: int) -> list[float]:
    values = record.numbers("Parameters", "mm", count)
    if min(values[:sizes]) < 1e-3:
        record.refuse('"Parameters" must be positive')
    return values


def section_of(record: Record, sideways: bool, notes: Notes) -> dict[str, float] | None:
    """A member's keys, or None where the file gives too little. `sideways`: the height lies along local y."""
    given = {
        key: tidy(record.number(name, unit, 0.0) * scale) for key, (name, unit, scale) in PROPERTIES.items()
    }
    given = {key: value for key, value in given.items() if value}
    shape = record.word("Shape") if record.word("Cross-section type") in ("", "parametric") else ""
    if shape == "rectangle":
        depth, width = _parameters(record, 2, 2)[:: -1 if sideways else 1]
        own = {"A_mm2": width * depth, "Iy_mm4": width * depth**3 / 12, "Iz_mm4": depth * width**3 / 12}
        if any(abs(given.get(key, value) / value - 1) > 0.02 for key, value in own.items()):
            notes.add(
                "rectangles whose stated A or I was left out, as it contradicts their sizes", record.name
            )
        return {"width_mm": width, "depth_mm": depth}
    if shape in _SHAPES and len(given) < len(PROPERTIES):
        count, sizes, formula = _SHAPES[shape]
        area, about_y, about_z, torsion = formula(*_parameters(record, count, sizes))
        if min(area, torsion) <= 0:
            record.refuse('the walls in "Parameters" are thicker than the section')
        values = (area, about_z, about_y, torsion) if sideways else (area, about_y, about_z, torsion)
        given = {key: tidy(value) for key, value in zip(PROPERTIES, values, strict=True)} | given
        if count > 2:
            notes.add("sections computed from their plates, without fillets or rounded corners", record.name)
    if not {"A_mm2", "Iy_mm4"} <= given.keys():
        return None
    if record.word("Form code") == "4" or shape.startswith(("angle", "lsection", "z", "coldformedzee")):
        notes.add("sections whose inclined principal axes are taken as local y and z", record.name)
    return given

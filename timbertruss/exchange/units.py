"""Other people's units and vertical axes."""

import math
import re
import unicodedata
from functools import lru_cache

import numpy as np

from timbertruss.base.arrays import Floats
from timbertruss.base.errors import InputError

LENGTHS = {"m": 1.0, "cm": 0.01, "mm": 0.001, "in": 0.0254, "ft": 0.3048}
_POUND_FORCE = 4.4482216152605
_FORCES = {"n": 1.0, "kn": 1e3, "mn": 1e6, "lbf": _POUND_FORCE, "kip": 1e3 * _POUND_FORCE}
_STRESSES = {"pa": 1.0, "mpa": 1e6, "gpa": 1e9, "psi": _POUND_FORCE / 0.0254**2}
# Each unit in SI, with its powers of length, force, mass and angle.
_UNITS: dict[str, tuple[float, tuple[int, int, int, int]]] = {
    **{name: (size, (1, 0, 0, 0)) for name, size in (LENGTHS | {"inch": 0.0254}).items()},
    **{name: (size, (0, 1, 0, 0)) for name, size in _FORCES.items()},
    **{f + l: (_FORCES[f] * LENGTHS[l], (1, 1, 0, 0)) for f in _FORCES for l in LENGTHS},
    **{name: (size, (-2, 1, 0, 0)) for name, size in (_STRESSES | {"ksi": 1e3 * _STRESSES["psi"]}).items()},
    "kg": (1.0, (0, 0, 1, 0)),
    "lb": (0.45359237, (0, 0, 1, 0)),
    "rad": (1.0, (0, 0, 0, 1)),
    "deg": (math.pi / 180, (0, 0, 0, 1)),
}
_UP = {"z": "x y z", "y": "x -z y", "x": "y z x", "-z": "x -y -z", "-y": "x z -y", "-x": "y -z -x"}


def _measure(unit: str) -> tuple[float, list[int]] | None:
    size, powers = 1.0, np.zeros(4, int)
    spelling = unicodedata.normalize("NFKC", unit).lower().replace("°", "deg")
    for index, part in enumerate(re.split("[/_]", re.sub(r"[\s.·*^-]", "", spelling))):
        found = re.fullmatch("([a-z]+)([2-6]?)", part)
        if not found or found[1] not in _UNITS or index > 2:
            return None
        power = int(found[2] or 1) * (-1 if index else 1)
        size *= _UNITS[found[1]][0] ** power
        powers += power * np.array(_UNITS[found[1]][1])
    return size, powers.tolist()


@lru_cache(256)
def factor(given: str, wanted: str) -> float | None:
    """What turns a value in one unit ("MN/m") into another ("kN_m"); None if their kinds differ."""
    have, want = _measure(given), _measure(wanted)
    return tidy(have[0] / want[0]) if have and want and have[1] == want[1] else None


def is_unit(text: str) -> bool:
    """Whether the text is a unit."""
    return _measure(text) is not None


def split_unit(heading: str) -> tuple[str, str]:
    """A heading such as "Stiffness X [MN/m]" or "x (m)" as its words and its unit."""
    found = re.fullmatch(r"(.*)\[(.*)\]|(.*)\(([^;]*)\)", heading[:200].strip(), re.DOTALL)
    return (
        ((found[1] or found[3] or "").strip(), (found[2] or found[4] or "").strip())
        if found
        else (heading, "")
    )


def bare(text: object) -> str:
    """Text without the case, spaces and punctuation in which spellings differ."""
    return re.sub(r"[\W_]", "", str(text)).lower()


def tidy(value: float) -> float:
    """Without the last digit's noise that a change of units leaves."""
    return float(f"{value:.15g}") + 0.0


def upright(vertical: str) -> Floats:
    """The rotation that turns a file's vertical axis into Z. It never mirrors."""
    axis = vertical.lower().lstrip("+")
    if axis not in _UP:
        raise InputError(f'the vertical axis must be one of {", ".join(_UP)}, not "{vertical:.40}"')
    return np.array([np.eye(3)["xyz".index(a[-1])] * (-1 if a[0] == "-" else 1) for a in _UP[axis].split()])

"""Which of the model's lists a row of headings describes, and the key and unit of each column."""

from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

from timbertruss.base.errors import InputError, did_you_mean
from timbertruss.base.schema import Schema
from timbertruss.exchange.numerals import is_number
from timbertruss.exchange.units import bare, factor, is_unit, split_unit
from timbertruss.model import Connection, Load, LoadCase, Material, Member, Node, Spring, Support
from timbertruss.model.frame import DIRECTIONS
from timbertruss.model.joints import SPRING_KEYS

LISTS: dict[str, type[Schema]] = {
    "materials": Material,
    "nodes": Node,
    "members": Member,
    "connections": Connection,
    "springs": Spring,
    "supports": Support,
    "load_cases": LoadCase,
    "loads": Load,
}
KEYS = {name: tuple(schema.model_fields) for name, schema in LISTS.items()} | {
    "combinations": ("name", "limit_state", "case", "factor"),
    "settings": ("key", "value"),
}
WORD_LISTS = ("fixed", "hinges")
JSON_LISTS = ("plane_normal", "dowels_mm", *SPRING_KEYS)
_PLAIN_NUMBERS = ("factor", "rows", "columns", "psi_0", "psi_1", "psi_2")
_EXTRA = {"members": ("section",), "supports": DIRECTIONS}
_NAME = {"id": "name", "no": "name", "nr": "name", "label": "name"}
_ALIASES = {
    "nodes": _NAME | {"node": "name"},
    "members": _NAME
    | {"member": "name", "from": "start", "to": "end", "startnode": "start", "endnode": "end"}
    | {"b": "width", "h": "depth", "height": "depth"},
    "loads": {"loadcase": "case"},
    "load_cases": {"case": "name", "loadcase": "name"},
    "combinations": {"combination": "name", "loadcase": "case"},
}
_REMARKS = ("comment", "comments", "note", "notes", "remark", "remarks")
# A table is the first of these that has a column of every one of its groups.
_SIGNS = {
    "members": (("start",), ("end",)),
    "nodes": (("x_m",), ("name", "y_m", "z_m")),
    "combinations": (("factor",), ("case",)),
    "loads": (("case",), ("node", "member")),
    "springs": (("member",), SPRING_KEYS),
    "connections": (("node",), ("member",)),
    "supports": (("node",), (*KEYS["supports"][1:], *DIRECTIONS)),
    "load_cases": (("name",), ("kind",)),
    "materials": (("name",), KEYS["materials"][1:]),
    "settings": (("key",), ("value",)),
}


@dataclass(frozen=True)
class Column:
    """A column's key; `scale` turns its numbers into the key's unit, and is None for text."""

    key: str
    scale: float | None = None


def _parts(key: str) -> tuple[str, str]:
    """ "qz_end_kN_m" as "qzend" and "kN_m"."""
    words = key.split("_")
    for cut in range(1, len(words)):
        if key not in JSON_LISTS and is_unit(unit := "_".join(words[cut:])):
            return bare("".join(words[:cut])), unit
    return bare(key), ""


@cache
def _stems(table: str) -> dict[str, tuple[str, str]]:
    stems = {_parts(key)[0]: (key, _parts(key)[1]) for key in (*KEYS[table], *_EXTRA.get(table, ()))}
    return stems | {alias: stems[stem] for alias, stem in _ALIASES.get(table, {}).items()}


@lru_cache(1024)
def _readings(heading: str) -> list[tuple[str, str]]:
    """The stems and units that a heading may consist of: "x [m]", "x_m" and "x m" all give ("x", "m")."""
    words, unit = split_unit(heading[:200])
    parts = words.replace(" ", "_").split("_")
    tails = (("".join(parts[:cut]), "_".join(parts[cut:])) for cut in range(1, min(len(parts), 5)))
    return [(bare(words), unit), *((bare(stem), tail) for stem, tail in tails if is_unit(tail))]


def _match(table: str, heading: str) -> tuple[str, str, str] | None:
    """The key, its unit, and the unit that the heading gives."""
    for index, (stem, given) in enumerate(_readings(heading)):
        known = _stems(table).get(stem)
        if known and (index == 0 or known[1]):
            return (*known, given)
    return None


def table_of(row: list[Any]) -> str | None:
    """The table that a row heads, if it is a row of headings."""
    cells = [cell for cell in row if cell is not None]
    if not 2 <= len(cells) <= 100 or any(not isinstance(cell, str) or is_number(cell) for cell in cells):
        return None
    for table, groups in _SIGNS.items():
        keys = {found[0] for cell in cells if (found := _match(table, cell))}
        if all(keys.intersection(group) for group in groups):
            return table
    return None


def _column(table: str, heading: str, length_unit: str | None) -> Column | None:
    if bare(heading) in _REMARKS:
        return None
    found = _match(table, heading)
    if found is None:
        hint = did_you_mean(heading, KEYS[table])
        raise InputError(f'unknown column "{heading:.60}" in the {table}{hint}; head remarks "comment"')
    key, wanted, given = found
    if not wanted:
        if key == "section" and given not in ("", "mm"):
            raise InputError(f'column "{heading:.60}": give sections in mm')
        return Column(key, 1.0 if key in _PLAIN_NUMBERS else None)
    if table == "nodes" and length_unit:
        if given and factor(given, length_unit) != 1:
            raise InputError(f'column "{heading:.60}" contradicts --unit {length_unit}')
        given = length_unit
    if (scale := factor(given, wanted)) is None:
        cause = "has no unit" if not given else "has the wrong kind of unit"
        raise InputError(f'column "{heading:.60}" {cause}: head it "{key}", or give another unit in [ ]')
    return Column(key, scale)


def columns_of(table: str, headings: list[Any], length_unit: str | None) -> list[Column | None]:
    """A column for each heading; None for remarks and for blank headings."""
    columns = [_column(table, heading, length_unit) if heading else None for heading in headings]
    keys = [column.key for column in columns if column]
    for key in keys:
        if keys.count(key) > 1:
            raise InputError(f'two columns give "{key}"')
    return columns

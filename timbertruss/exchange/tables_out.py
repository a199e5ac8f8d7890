"""A model as tables, which are also the template for one's own."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from timbertruss.base.files import FilePath, write_text
from timbertruss.base.results import csv_text
from timbertruss.exchange.columns import JSON_LISTS, KEYS, LISTS, WORD_LISTS
from timbertruss.exchange.documents import document_of
from timbertruss.exchange.numerals import is_number
from timbertruss.model import Model

# Headings that are written even where no row fills them: they identify the table, or belong in a template.
_ALWAYS = {
    "materials": ("grade",),
    "supports": ("node", "fixed"),
    "load_cases": ("name", "kind"),
    "loads": ("case", "node", "member", "fx_kN", "fz_kN", "qz_kN_m"),
}


def _cell(key: str, value: Any) -> Any:
    if value is not None and key in WORD_LISTS:
        return " ".join(value) or None
    return json.dumps(value) if value is not None and key in JSON_LISTS else value


def _settings(table: Mapping[str, Any], prefix: str = "") -> Iterator[list[Any]]:
    for key, value in table.items():
        if isinstance(value, Mapping) and value and not any("." in inner for inner in value):
            yield from _settings(value, f"{prefix}{key}.")
        elif isinstance(value, list | Mapping) or (prefix and isinstance(value, str) and is_number(value)):
            yield [prefix + key, json.dumps(value)]
        elif value != "":
            yield [prefix + key, value]


def tables_of(model: Model) -> dict[str, list[list[Any]]]:
    """Each list under its headings, one row for each factor of a combination, and the other keys."""
    document = document_of(model)
    tables = {}
    for table in LISTS:
        items = document.pop(table, [])
        if items or (table in ("supports", "load_cases", "loads") and model.truss is None):
            used = {key for item in items for key in item}.union(_ALWAYS.get(table, ()))
            keys = [key for key in KEYS[table] if key in used]
            tables[table] = [keys, *([_cell(key, item.get(key)) for key in keys] for item in items)]
    if document.pop("combinations", None):
        rows = [[c.name, c.limit_state, *pair] for c in model.combinations for pair in c.factors.items()]
        tables["combinations"] = [list(KEYS["combinations"]), *rows]
    return tables | {"settings": [list(KEYS["settings"]), *_settings(document)]}


def write_csv(model: Model, path: FilePath) -> None:
    """All the tables in one file, with the byte-order mark by which Excel knows UTF-8."""
    parts = (csv_text([[title], *rows]) for title, rows in tables_of(model).items())
    write_text(path, "\r\n".join(parts), "utf-8-sig")

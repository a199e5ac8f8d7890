"""TOML and JSON files, as plain dicts and as models."""

import json
import math
import re
import tomllib
import warnings
from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import Path
from textwrap import wrap
from typing import Any

from timbertruss.base.errors import InputError, KeyPath, in_file
from timbertruss.base.files import FilePath, write_text
from timbertruss.exchange.notes import Notes
from timbertruss.exchange.text import decode, read_bytes
from timbertruss.model import Model

SUFFIXES = (".toml", ".json")
DEEPEST = 32
_TOO_DEEP = f"is nested deeper than the limit of {DEEPEST} levels"
_PART = r"""[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+"""
# tomllib's time is quadratic in the parts of a dotted key, so a long one is refused beforehand.
_LONG_KEY = re.compile(rf"(?:^|[\[{{,])(?:{_PART}\.){{{DEEPEST}}}", re.MULTILINE)
_SLIPS = {
    r"[“”„‘’«»]": 'use straight quotes (")',
    r"[\u00a0\u2009\u202f\u200b\ufeff]": "the line holds a no-break or invisible space",
    r"[−–]\d": 'write a minus sign as "-"',
    r"[=:]\s*-?\d+,\d": "write decimals with a point",
    r"[=:]\s*-?\d+[' ]\d{3}": "write numbers without a thousands separator",
    r"=\s*(?!true|false)[A-Za-z]": "text needs quotes",
}


def _pairs(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table = dict(pairs)
    if len(table) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError(f"key {json.dumps(key[:80])} is given twice in one object")
    return table


def check_values(value: Any, path: KeyPath = ()) -> None:
    """Refuse deep nesting, and the numbers and text that no later step could print."""
    if len(path) > DEEPEST:
        raise InputError(_TOO_DEEP)
    cause = None
    if isinstance(value, dict):
        for key, item in value.items():
            check_values(key, path)
            check_values(item, (*path, key))
    elif isinstance(value, list):
        for index, item in enumerate(value):
            check_values(item, (*path, index))
    elif isinstance(value, float) and not math.isfinite(value):
        cause = f"must be a finite number, not {value}"
    elif isinstance(value, int) and value.bit_length() > 128:
        cause = "the number is too large"
    elif isinstance(value, str) and not value.isascii() and re.search("[\ud800-\udfff]", value):
        cause = "the text holds half of a Unicode character"
    if cause:
        place = " ".join(f"no. {key + 1}:" if isinstance(key, int) else key[:80] for key in path)
        raise InputError(f"{place.removesuffix(':')}: {cause}" if place else cause, path)


def _hint(text: str, error: ValueError) -> str:
    """The likely cause of a syntax error, from the line it is on."""
    found = re.search(r"line (\d+),? column (\d+)", str(error))
    if not found:
        return ""
    column = int(found[2])
    near = text.split("\n")[int(found[1]) - 1][max(column - 14, 0) : column + 6]
    return next((f": {hint}" for slip, hint in _SLIPS.items() if re.search(slip, near)), "")


def parse_document(path: FilePath, notes: Notes, encoding: str | None = None) -> dict[str, Any]:
    """The contents of a TOML or JSON file; what had to be assumed is added to `notes`."""
    suffix, data = Path(path).suffix.lower(), read_bytes(path)
    if suffix in (".xlsx", ".csv", ".dxf", ".vtu", ".vtk", ".msh"):
        raise InputError('is not TOML or JSON: first make a model file of it with "timbertruss convert"')
    text = decode(data, notes, encoding)
    is_json = suffix == ".json" or (suffix != ".toml" and text.lstrip().startswith("{"))
    if not is_json and _LONG_KEY.search(text):
        raise InputError(_TOO_DEEP)
    try:
        document = json.loads(text, object_pairs_hook=_pairs) if is_json else tomllib.loads(text)
    except RecursionError:
        raise InputError(_TOO_DEEP) from None
    except InputError:
        raise
    except (json.JSONDecodeError, tomllib.TOMLDecodeError) as error:
        kind = "JSON" if is_json else "TOML"
        raise InputError(f"is not valid {kind}: {error!s:.200}{_hint(text, error)}") from None
    except ValueError:
        raise InputError("holds a number with too many digits") from None
    if not isinstance(document, dict):
        raise InputError("must hold one JSON object, in { }")
    check_values(document)
    return document


def read_document(path: FilePath) -> dict[str, Any]:
    """The contents of a TOML or JSON file. An assumed code page draws a `UnicodeWarning`."""
    notes = Notes()
    with in_file(path):
        document = parse_document(path, notes)
    for note in notes.sentences():
        warnings.warn_explicit(note, UnicodeWarning, str(path), 0)
    return document


def load(path: FilePath) -> Model:
    """Read a model from a TOML or JSON file."""
    with in_file(path):
        return Model.from_dict(read_document(path))


def _key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else _inline(key)


def _inline(value: Any) -> str:
    # TOML writers break long inline tables into blocks, and a list of 40 members is then unreadable.
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{_key(key)} = {_inline(item)}" for key, item in value.items()) + " }"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_inline, value)) + "]"
    if isinstance(value, float):
        return repr(value + 0.0).removesuffix(".0")
    return json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f")


def _toml(table: Mapping[str, Any], header: str = "") -> list[str]:
    """Paragraphs: the plain keys, then each list of tables, then each table."""
    lines, lists, tables = [f"[{header}]"] if header else [], [], []
    for key, value in table.items():
        if isinstance(value, Mapping):
            tables += _toml(value, f"{header}.{_key(key)}" if header else _key(key))
        elif isinstance(value, list) and value and isinstance(value[0], Mapping):
            lists.append("\n".join([f"{_key(key)} = [", *(f"  {_inline(item)}," for item in value), "]"]))
        else:
            lines.append(f"{_key(key)} = {_inline(value)}")
    return ["\n".join(lines), *lists, *tables]


def _json(document: Mapping[str, Any]) -> str:
    def entry(value: Any) -> str:
        if isinstance(value, list) and value:
            return "[\n    " + ",\n    ".join(json.dumps(v, ensure_ascii=False) for v in value) + "\n  ]"
        return json.dumps(value, ensure_ascii=False)

    return "{\n" + ",\n".join(f'  "{key}": {entry(value)}' for key, value in document.items()) + "\n}\n"


def document_of(model: Model) -> dict[str, Any]:
    """The keys that were given, and always the format's version and the code."""
    given = model.to_dict() | {"format_version": model.format_version, "code": model.code}
    return {key: given[key] for key in Model.model_fields if key in given}


def write_document(model: Model, path: FilePath, comments: Iterable[str] = ()) -> None:
    """Write a model file. TOML keeps the comments at its top; JSON has no place for them."""
    suffix = Path(path).suffix.lower()
    if suffix not in SUFFIXES:
        raise InputError("a model file's name must end in .toml or .json", file=str(path))
    document = document_of(model)
    top = "".join(f"# {line}\n" for text in comments for line in wrap(text, 108, subsequent_indent="  "))
    write_text(path, _json(document) if suffix == ".json" else top + "\n\n".join(_toml(document)) + "\n")


def save(model: Model, path: FilePath) -> None:
    """Write a model as TOML or JSON, by the file's extension. `load` gives the same model back."""
    write_document(model, path)

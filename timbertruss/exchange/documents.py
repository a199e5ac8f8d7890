"""Reading TOML and JSON files, as plain dicts and as models."""

import json
import math
import re
import tomllib
import warnings
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from timbertruss.base.errors import InputError, KeyPath, in_file
from timbertruss.base.files import FilePath
from timbertruss.exchange.notes import Notes
from timbertruss.exchange.text import decode, read_bytes
from timbertruss.model import Model
from timbertruss.model.annex import Annex, names_a_file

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


def without_duplicates(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """A JSON object. Left alone, the parser would keep the last of two equal keys."""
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
    line = text.split("\n")[int(found[1]) - 1]
    column = int(found[2])
    near = line[max(column - 14, 0) : column + 6]
    return next((f": {hint}" for slip, hint in _SLIPS.items() if re.search(slip, near)), "")


def parse_document(path: FilePath, notes: Notes, encoding: str | None = None) -> dict[str, Any]:
    """The contents of a TOML or JSON file; what had to be assumed is added to `notes`."""
    data = read_bytes(path)
    suffix = Path(path).suffix.lower()
    if suffix in (".xlsx", ".csv", ".dxf", ".vtu", ".vtk", ".msh"):
        raise InputError('is not TOML or JSON: first make a model file of it with "timbertruss convert"')
    return parse_text(decode(data, notes, encoding), suffix)


def parse_text(text: str, suffix: str) -> dict[str, Any]:
    """TOML or JSON, as the suffix says. With any other suffix, the text's first letter decides."""
    is_json = suffix == ".json" or (suffix != ".toml" and text.lstrip().startswith("{"))
    if not is_json and _LONG_KEY.search(text):
        raise InputError(_TOO_DEEP)
    try:
        document = json.loads(text, object_pairs_hook=without_duplicates) if is_json else tomllib.loads(text)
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


def with_annex_read(document: Mapping[str, Any], folder: Path) -> Mapping[str, Any]:
    """A model's document, with the contents of its annex's file in place of that file's name.

    The model then stands alone, wherever it is saved or sent. Never call this for a stranger's document.
    """
    design = document.get("design")
    if not isinstance(design, Mapping) or not names_a_file(design.get("annex")):
        return document
    path = folder / design["annex"]
    with in_file(path):
        annex = Annex.from_dict(read_document(path))
    return {**document, "design": {**design, "annex": annex}}


def load(path: FilePath) -> Model:
    """Read a model file.

    The model may name laws, elements, failure modes or a code that only an extension defines. Those names are
    looked up when the model is used, not here. For SAF, tables and drawings, see `convert`.

    Args:
        path: A TOML or JSON file. The file of a national annex that it names is read into the model too.

    Returns:
        The validated model, as it was given: a `[truss]` is not sized yet.

    Raises:
        InputError: The file cannot be read, or is not a valid model. The message says where and why.

    Examples:
        >>> from pathlib import Path
        >>> from timbertruss import load
        >>> _ = Path("post.toml").write_text('''
        ... nodes = [{ name = "A", x_m = 0, z_m = 0 }, { name = "B", x_m = 0, z_m = 3 }]
        ... members = [{ name = "m", start = "A", end = "B", material = "C24", width_mm = 80, depth_mm = 80 }]
        ... ''')
        >>> load("post.toml").nodes[1].z_m
        3.0
    """
    with in_file(path):
        return Model.from_dict(with_annex_read(read_document(path), Path(path).parent))

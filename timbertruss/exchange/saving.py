"""Writing a model as TOML or JSON, one item to a line."""

import json
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from textwrap import wrap
from typing import Any

from timbertruss.base.files import MODEL, FilePath, require_output, write_text
from timbertruss.model import Model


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


def _paragraphs(table: Mapping[str, Any], header: str = "") -> list[str]:
    """The plain keys, then each list of tables, then each table."""
    plain = [f"[{header}]"] if header else []
    lists = []
    tables = []
    for name, value in table.items():
        key = _key(name)
        if isinstance(value, Mapping):
            tables += _paragraphs(value, f"{header}.{key}" if header else key)
        elif isinstance(value, list) and value and isinstance(value[0], Mapping):
            items = "".join(f"  {_inline(item)},\n" for item in value)
            lists.append(f"{key} = [\n{items}]")
        else:
            plain.append(f"{key} = {_inline(value)}")
    return ["\n".join(plain), *lists, *tables]


def _toml(document: Mapping[str, Any], comments: Iterable[str]) -> str:
    lines = (line for comment in comments for line in wrap(comment, 108, subsequent_indent="  "))
    top = "".join(f"# {line}\n" for line in lines)
    return top + "\n\n".join(_paragraphs(document)) + "\n"


def _json_entry(value: Any) -> str:
    if isinstance(value, list) and value:
        items = ",\n".join(f"    {json.dumps(item, ensure_ascii=False)}" for item in value)
        return f"[\n{items}\n  ]"
    return json.dumps(value, ensure_ascii=False)


def _json(document: Mapping[str, Any]) -> str:
    entries = ",\n".join(f'  "{key}": {_json_entry(value)}' for key, value in document.items())
    return "{\n" + entries + "\n}\n"


def document_of(model: Model) -> dict[str, Any]:
    """The keys that were given, and always the format's version and the code."""
    given = model.to_dict() | {"format_version": model.format_version, "code": model.code}
    return {key: given[key] for key in Model.model_fields if key in given}


def model_text(model: Model, suffix: str, comments: Iterable[str] = ()) -> str:
    """The contents of a model file. TOML keeps the comments at its top; JSON has no place for them."""
    document = document_of(model)
    return _json(document) if suffix == ".json" else _toml(document, comments)


def write_document(model: Model, path: FilePath, comments: Iterable[str] = ()) -> None:
    require_output(path, MODEL)
    write_text(path, model_text(model, Path(path).suffix.lower(), comments))


def save(model: Model, path: FilePath) -> None:
    """Write a model file, from which `load` gives the same model back.

    The file holds the keys that were given, and always `format_version` and `code`. Names that an extension
    defines are written as they are.

    Args:
        model: Any model, sized or not.
        path: Ends in `.toml` or `.json`, which chooses the format. An existing file is replaced.

    Raises:
        InputError: The path has another extension, or cannot be written.

    Examples:
        >>> from timbertruss import Model, load, save
        >>> post = Model(
        ...     nodes=[dict(name="A", x_m=0, z_m=0), dict(name="B", x_m=0, z_m=3)],
        ...     members=[dict(name="post", start="A", end="B", material="C24", width_mm=120, depth_mm=120)],
        ... )
        >>> save(post, "post.toml")
        >>> load("post.toml").members == post.members
        True
    """
    write_document(model, path)

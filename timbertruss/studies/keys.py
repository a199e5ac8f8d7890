"""Paths to a model's keys, such as truss.span_m or members."top*".depth_mm, and setting values along them."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from copy import deepcopy
from fnmatch import fnmatchcase
from types import UnionType
from typing import Annotated, Any, Union, get_args, get_origin

from timbertruss.base.errors import InputError, did_you_mean, listed
from timbertruss.base.schema import Schema

Key = tuple[str, ...]
_PART = re.compile(r'\s*(?:"([^"]+)"|([^."]*[^."\s]))\s*(\.(?!$)|$)')
# What stands for the name, in the lists whose items have none.
_NAMES = {
    "connections": "{member} at {node}",
    "springs": "{member} at {node}",
    "supports": "{node}",
    "loads": "{case}",
    "correlations": "{first} with {second}",
}


def written(key: Key) -> str:
    """A path as TOML has it."""
    return ".".join(p if re.fullmatch(r"[\w-]+", p) else json.dumps(p, ensure_ascii=False) for p in key)


def overlap(one: Key, other: Key) -> bool:
    """Whether two paths may lead to the same value."""
    return all(a == b or "*" in a + b for a, b in zip(one, other, strict=False))


def _parsed(text: str) -> Key:
    parts: list[str] = []
    at = 0
    while at < len(text) or not parts:
        if len(text) > 1000 or not (found := _PART.match(text, at)):
            raise InputError(f'"{text:.80}" is not a path such as truss.span_m')
        parts.append(found[1] or found[2])
        at = found.end()
    return tuple(parts)


def flattened(table: Mapping[str, Any], above: Key = ()) -> Iterator[tuple[Key, Any]]:
    """The values in nested tables, by path. An outermost key may be a whole path in one piece of text."""
    for name, value in table.items():
        key = (*above, name) if above else _parsed(name)
        if isinstance(value, Mapping) and value:
            yield from flattened(value, key)
        else:
            yield key, value


def _shape(annotation: Any) -> tuple[str, Any]:
    """Whether this is a "table" or a "list" of tables, with their class; "open" to any key; or a "value"."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin in (Annotated, Union, UnionType):
        shapes = map(_shape, arguments[:1] if origin is Annotated else arguments)
        return next((shape for shape in shapes if shape[0] != "value"), ("value", None))
    if origin is tuple and _shape(arguments[0])[0] == "table":
        return "list", _shape(arguments[0])[1]
    if origin is None and isinstance(annotation, type) and issubclass(annotation, Schema):
        return "table", annotation
    return ("open" if origin is dict else "value"), None


def check_key(root: type[Schema], key: Key, value: Any = None) -> None:
    """Refuse a path that the schema does not have, and likewise any key inside the value."""
    kind, table = "table", root
    for at, part in enumerate(key):
        if kind == "value":
            raise InputError(f"{written(key)}: {written(key[:at])} is a value, and has no keys")
        if kind == "list" and at == len(key) - 1 and not isinstance(value, Mapping):
            raise InputError(f"{written(key)}: name an item and then its key, as in members.top1.depth_mm")
        if kind != "table":
            kind = "table" if kind == "list" else "value"
        elif part in table.model_fields:
            kind, table = _shape(table.model_fields[part].annotation)
        else:
            raise InputError(
                f'{written(key)}: unknown key "{part:.80}"{did_you_mean(part, table.model_fields)}'
            )
    if kind == "table" and isinstance(value, Mapping):
        for name, inner in value.items():
            check_key(root, (*key, name), inner)
    elif kind == "list" and isinstance(value, list):
        for item in value:
            check_key(root, (*key, "*"), item if isinstance(item, Mapping) else {})


def _name(table: str, item: Mapping[str, Any]) -> str:
    return _NAMES.get(table, "{name}").format_map(defaultdict(str, item))


def _holders(root: type[Schema], document: dict[str, Any], key: Key) -> list[dict[str, Any]]:
    """The tables that hold the path's last key. Those that are missing are made; a list's items never are."""
    places: list[Any] = [document]
    kind, table = "table", root
    for at, part in enumerate(key[:-1]):
        if kind == "list":
            named = [(_name(key[at - 1], i), i) for items in places for i in items if isinstance(i, dict)]
            pattern = re.sub(r"[\[?]", r"[\g<0>]", part)  # only * is a wildcard
            places, kind = [item for name, item in named if fnmatchcase(name, pattern)], "table"
            if not places:
                names = list(dict.fromkeys(name for name, _ in named))
                hint = did_you_mean(part, names) or f"; it has {listed(names) or 'none'}"
                raise InputError(f'{written(key)}: {key[at - 1]} has no item "{part:.80}"{hint}')
            continue
        kind, table = _shape(table.model_fields[part].annotation)
        empty = list if kind == "list" else dict
        for place in places:
            if place.get(part) is None:
                place[part] = empty()
            elif not isinstance(place[part], empty):
                raise InputError(f"{written(key)}: {written(key[: at + 1])} has no keys in this case")
        places = [place[part] for place in places]
    if kind == "list":
        raise InputError(f"{written(key)}: name an item and then its key, as in members.top1.depth_mm")
    return places


def changed(root: type[Schema], document: Mapping[str, Any], values: Mapping[Key, Any]) -> dict[str, Any]:
    """A copy with these values, set in their order. None removes a key."""
    copy = deepcopy(dict(document))
    for key, value in values.items():
        for holder in _holders(root, copy, key):
            if value is None:
                holder.pop(key[-1], None)
            else:
                holder[key[-1]] = deepcopy(value)
    return copy


def value_at(root: type[Schema], document: Mapping[str, Any], key: Key) -> Any:
    """The value along a path; None unless there is one and only one."""
    try:
        first, *others = (holder.get(key[-1]) for holder in _holders(root, deepcopy(dict(document)), key))
    except InputError:
        return None
    return first if all(other == first for other in others) else None

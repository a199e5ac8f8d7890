"""JSON Schemas of the results, read from the types of their fields.

They follow `plain`, which leaves fields out and makes null of NaN. Pydantic's own would describe neither.
"""

import dataclasses
import inspect
import re
from collections.abc import Mapping, Sequence
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

from timbertruss.base.results import public_fields

JsonSchema = dict[str, Any]
_SIMPLE: dict[Any, JsonSchema] = {
    bool: {"type": "boolean"},
    int: {"type": "integer"},
    float: {"type": ["number", "null"]},
    str: {"type": "string"},
    NoneType: {"type": "null"},
}
_ATTRIBUTE = re.compile(r"^    (\w+): (.*(?:\n        .*)*)", re.MULTILINE)


def reference(name: str) -> JsonSchema:
    return {"$ref": f"#/components/schemas/{name}"}


@dataclasses.dataclass(frozen=True)
class Object:
    """An object that is no dataclass. `keys` gives the type of each key."""

    keys: Mapping[str, Any]
    optional: Sequence[str] = ()


@dataclasses.dataclass(frozen=True)
class Each:
    """A list, or else an object whose keys are the user's names."""

    item: Any
    by_name: bool = False


class Schemas:
    """The named schemas of one document.

    Args:
        amended: For a dataclass, the types of the keys that its `to_dict` adds or that its fields leave open.
        replaced: For a class whose `to_dict` has nothing to do with its fields, what that gives.
    """

    def __init__(self, amended: Mapping[type, Mapping[str, Any]], replaced: Mapping[type, Any]) -> None:
        self._amended = amended
        self._replaced = replaced
        self._owners: dict[str, type] = {}
        self.named: dict[str, JsonSchema] = {}

    def of(self, kind: Any) -> JsonSchema:
        """`kind` is a type, an `Object`, an `Each`, or a schema already."""
        if isinstance(kind, dict):
            return kind
        if isinstance(kind, Object):
            required = [key for key in kind.keys if key not in kind.optional]
            properties = {key: self.of(each) for key, each in kind.keys.items()}
            return {"type": "object", "properties": properties, "required": required}
        if isinstance(kind, Each):
            if kind.by_name:
                return {"type": "object", "additionalProperties": self.of(kind.item)}
            return {"type": "array", "items": self.of(kind.item)}
        if kind in _SIMPLE:
            return _SIMPLE[kind]
        if kind in self._replaced or dataclasses.is_dataclass(kind):
            return self._named(kind)
        return self._generic(kind)

    def _generic(self, kind: Any) -> JsonSchema:
        origin = get_origin(kind)
        arguments = get_args(kind)
        if origin is Literal:
            return {"type": "string", "enum": list(arguments)}
        if origin in (Union, UnionType):
            return {"anyOf": [self.of(each) for each in arguments]}
        if origin is Mapping:
            return self.of(Each(arguments[1], by_name=True))
        if origin is tuple and arguments[-1] is Ellipsis:
            return self.of(Each(arguments[0]))
        if origin is tuple and len(set(arguments)) == 1:
            return self.of(Each(arguments[0])) | {"minItems": len(arguments), "maxItems": len(arguments)}
        raise TypeError(f"there is no schema for {kind}")

    def _named(self, kind: Any) -> JsonSchema:
        name = kind.__name__
        if self._owners.setdefault(name, kind) is not kind:
            raise TypeError(f"two results are called {name}")
        if name not in self.named:
            schema = self.of(self._replaced.get(kind) or self._fields(kind))
            self.named[name] = _described(schema, kind)
        return reference(name)

    def _fields(self, kind: Any) -> Object:
        types = get_type_hints(kind)
        names = public_fields(kind)
        return Object({**{name: types[name] for name in names}, **self._amended.get(kind, {})})


def _described(schema: JsonSchema, kind: type) -> JsonSchema:
    """With the first paragraph of the docstring, and what it says of each attribute."""
    docstrings = [inspect.cleandoc(each.__doc__ or "") for each in reversed(kind.__mro__)]
    properties = dict(schema["properties"])
    for docstring in docstrings:
        attributes = docstring.partition("\nAttributes:\n")[2].partition("\n\n")[0]
        for key, text in _ATTRIBUTE.findall(attributes):
            if key in properties:
                properties[key] = properties[key] | {"description": " ".join(text.split())}
    summary = " ".join(docstrings[-1].partition("\n\n")[0].split())
    is_signature = summary.startswith(f"{kind.__name__}(")  # what a dataclass has in place of a docstring
    return {**({} if is_signature else {"description": summary}), **schema, "properties": properties}

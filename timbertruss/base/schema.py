"""The base of all validated input, and its one-line errors."""

from collections.abc import Mapping
from contextvars import ContextVar
from typing import Annotated, Any, Self, get_args

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from timbertruss.base.errors import InputError, KeyPath, did_you_mean


def _no_flag(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError(f"must be a number, not {str(value).lower()}")
    return value


LARGEST = 1e18
Number = Annotated[float, Field(ge=-LARGEST, le=LARGEST), BeforeValidator(_no_flag)]
Positive = Annotated[float, Field(gt=0, le=LARGEST), BeforeValidator(_no_flag)]
NonNegative = Annotated[float, Field(ge=0, le=LARGEST), BeforeValidator(_no_flag)]
Fraction = Annotated[float, Field(ge=0, le=1), BeforeValidator(_no_flag)]
Count = Annotated[int, Field(ge=1), BeforeValidator(_no_flag)]

_nested: ContextVar[bool] = ContextVar("nested", default=False)


class Schema(BaseModel):
    """Immutable input. Unknown keys are refused, and every refusal is an `InputError`."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    def __init__(self, /, **data: Any) -> None:
        if _nested.get():  # the outermost table reports, because it knows the whole path
            super().__init__(**data)
            return
        token = _nested.set(True)
        try:
            super().__init__(**data)
        except ValidationError as error:
            raise _translate(type(self), data, error) from None
        finally:
            _nested.reset(token)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """Validate the contents of a file."""
        return cls(**{str(key): value for key, value in data.items()})

    def to_dict(self) -> dict[str, Any]:
        """The keys that were given, as plain data."""
        return self.model_dump(mode="json", exclude_unset=True, exclude_none=True)

    def replace(self, **changes: Any) -> Self:
        """A validated copy with some keys changed."""
        return type(self)(**{key: getattr(self, key) for key in self.model_fields_set} | changes)


def _tables_in(annotation: Any) -> list[type[Schema]]:
    if isinstance(annotation, type) and not get_args(annotation) and issubclass(annotation, Schema):
        return [annotation]
    return [table for argument in get_args(annotation) for table in _tables_in(argument)]


def _keys_at(root: type[Schema], path: KeyPath) -> list[str]:
    tables = [root]
    for key in path:
        fields = [t.model_fields[key] for t in tables if isinstance(key, str) and key in t.model_fields]
        tables = [table for field in fields for table in _tables_in(field.annotation)] or tables
    return [key for table in tables for key in table.model_fields]


def _place(data: Any, path: KeyPath) -> str:
    """A path in a user's words: ("members", 2, "width_mm") is 'member "web3": width_mm'."""
    words = ""
    for key in path:
        try:
            data = data[key]
        except (KeyError, IndexError, TypeError):
            data = None
        if isinstance(key, str):
            words += key if not words or words.endswith(" ") else f".{key}"
        elif isinstance(data, Mapping):
            name = data.get("name")
            label = f'"{name}"' if isinstance(name, str) and name else f"no. {key + 1}"
            words = f"{words.removesuffix('s').replace('_', ' ')} {label:.80}: "
        else:
            words += f" (item {key + 1})"
    return words.removesuffix(": ")


def _translate(root: type[Schema], data: Mapping[str, Any], error: ValidationError) -> InputError:
    problems = error.errors(include_url=False)
    # A misspelt key is also a missing one; the misspelling is the cause.
    problem = next((p for p in problems if p["type"] == "extra_forbidden"), problems[0])
    path = tuple(problem["loc"])
    kind = problem["type"]
    given = problem["input"]
    cause = problem.get("ctx", {}).get("error")
    where = path
    if isinstance(cause, InputError):
        text = cause.message
        path += cause.path
    elif kind == "extra_forbidden":
        where = path[:-1]
        hint = did_you_mean(path[-1], _keys_at(root, where))
        if len(where) == 1 and path[-1] in root.model_fields:
            hint = " (in TOML, top-level keys must stand above the first [table])"
        text = f'unknown key "{path[-1]!s:.80}"{hint}'
    elif kind == "missing":
        where = path[:-1]
        text = f'key "{path[-1]}" is missing'
    elif cause is not None:
        text = str(cause)
    else:
        text = problem["msg"].replace("Input should", "must").replace(" after validation", "")
        text = text.replace("a valid tuple", "a list").replace("Tuple should", "must")
        text = text.partition(", unable to parse")[0]
        if isinstance(given, str | int | float):
            text += f", not {given!r:.60}"
    place = _place(data, where)
    return InputError(f"{place}: {text}" if place else text, path)

"""The study file, and the cases that it makes."""

import math
import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import Field, StrictBool

from timbertruss.api.definitions import require_defined
from timbertruss.api.target_range import LEAST_BETA, MOST_BETA
from timbertruss.base.errors import InputError
from timbertruss.base.extensions import NO_EXTENSIONS, Extensions
from timbertruss.base.schema import Count, Number, Schema
from timbertruss.codes.lookup import code_of
from timbertruss.design.sizing.generate import generate
from timbertruss.design.sizing.makes import Hold
from timbertruss.design.sizing.open_keys import with_usual_values
from timbertruss.exchange.documents import DEEPEST, check_values, load, with_annex_read
from timbertruss.model import Model
from timbertruss.model.fields import Text
from timbertruss.reliability.methods.estimation import METHODS
from timbertruss.reliability.structure.life import MOST_YEARS
from timbertruss.reliability.structure.load_duration import damage_of
from timbertruss.reliability.structure.modes import modes_of
from timbertruss.studies.keys import Key, changed, check_key, flattened, written

MOST_CASES = 10_000
_GENERATED = ("nodes", "members", "connections", "supports", "load_cases", "loads")
_NAMING = ("code", "design", "joints", "elements", "reliability")
"""The parts of a model that can name an extension, or give it parameters."""


class Assess(Schema):
    """The options of `assess`."""

    method: Literal[METHODS] | None = None  # type: ignore[valid-type]
    samples: Count | None = None
    seed: Annotated[int, Field(ge=0, strict=True)] = 0
    target_cov: Annotated[Number, Field(ge=1e-6, lt=1)] | None = None
    years: Annotated[Number, Field(ge=1, le=MOST_YEARS)] = 1.0
    damage: Any = None
    survived: Any = None


class Size(Schema):
    """The options of `size` for a target beta."""

    target_beta: Annotated[Number, Field(ge=LEAST_BETA, le=MOST_BETA)] | None = None
    years: Annotated[Number, Field(ge=1, le=MOST_YEARS)] = 1.0
    hold: tuple[Hold, ...] = ()


class Varied(Model):
    """All that a study can vary. Only its keys are used."""

    assess: Assess | None = None
    size: Size | None = None


class _File(Schema):
    format_version: Literal[1] = 1
    title: Text = ""
    model: Any
    resize: StrictBool = False
    grid: dict[str, Any] = Field(default_factory=dict)
    cases: tuple[dict[str, Any], ...] = ()
    assess: Assess | None = None
    size: Size | None = None


class Stages(NamedTuple):
    """A case's values: those set before sizing, and those that change what a [truss] has generated."""

    early: dict[Key, Any]
    late: dict[Key, Any]


@dataclass(frozen=True)
class Base:
    """What all cases start from: the model as plain data, with any options of `assess` and `size`."""

    document: Mapping[str, Any]
    resize: bool
    extensions: Extensions

    def split(self, case: Mapping[Key, Any]) -> Stages:
        late = {key: value for key, value in case.items() if self._is_generated(key)}
        return Stages({key: value for key, value in case.items() if key not in late}, late)

    def _is_generated(self, key: Key) -> bool:
        if "truss" not in self.document or len(key) == 1 or key[0] not in _GENERATED:
            return False
        with suppress(InputError):  # the user's own loads, beside those generated, take part in sizing
            changed(Varied, self.document, {key: None})
            return "*" in key[1]
        return True

    def applied(self, values: Mapping[Key, Any]) -> tuple[Model, dict[str, Any] | None]:
        """The model with these values, and the options with which to assess it."""
        document = changed(Varied, self.document, values)
        options = document.pop("assess", None)
        document.pop("size", None)
        return Model.from_dict(document), options

    def size(self, values: Mapping[Key, Any]) -> Size:
        """The options with which to size the model that has these values."""
        return Size.from_dict(changed(Varied, self.document, values).get("size") or {})


@dataclass(frozen=True)
class Definition:
    title: str
    base: Base
    cases: Sequence[Mapping[Key, Any]]

    @property
    def keys(self) -> list[Key]:
        return list(dict.fromkeys(key for case in self.cases for key in case))

    @property
    def assessed(self) -> bool:
        return "assess" in self.base.document or any(key[0] == "assess" for key in self.keys)

    @property
    def targeted(self) -> bool:
        return "size" in self.base.document or any(key[0] == "size" for key in self.keys)


def model_file(document: Mapping[str, Any], folder: Path) -> Path | None:
    """The file that a study names as its model, if it names one."""
    given = document.get("model")
    return folder / given if isinstance(given, str | os.PathLike) else None


def _model(document: Mapping[str, Any], folder: Path) -> Model:
    given = document["model"]
    if path := model_file(document, folder):
        return load(path)
    if isinstance(given, Model):
        return given
    if not isinstance(given, Mapping):
        raise InputError("model: must be the name of a model file, or a table", ("model",))
    given = with_annex_read(given, folder)
    try:
        return Model.from_dict(given)
    except InputError as error:
        raise InputError(f"model: {error.message}", ("model", *error.path)) from None


def _values(table: Mapping[str, Any]) -> dict[Key, Any]:
    values: dict[Key, Any] = {}
    for key, value in flattened(table):
        if key in values:
            raise InputError(f"{written(key)} is given twice")
        values[key] = value
    return values


def _cases(file: _File) -> list[dict[Key, Any]]:
    """Each listed case at each point of the grid, whose last key changes fastest."""
    grid = _values(file.grid)
    listed = [_values(case) for case in file.cases] or [{}]
    for key, values in grid.items():
        if not isinstance(values, list) or not values:
            raise InputError(f"grid: {written(key)} must be a list of one or more values", ("grid", *key))
        if any(key in case for case in listed):
            raise InputError(f"{written(key)} is both in the grid and in a case", ("grid", *key))
    count = len(listed) * math.prod(map(len, grid.values()))
    if count > MOST_CASES:
        raise InputError(f"the study has {count} cases, and the limit is {MOST_CASES}; split it", ("grid",))
    if not grid and not file.cases:
        raise InputError('nothing is varied: give "grid", "cases" or both')
    for key, values in grid.items():
        for value in values:
            check_key(Varied, key, value)
    for case in listed:
        for key, value in case.items():
            check_key(Varied, key, value)
    points = [dict(zip(grid, point, strict=True)) for point in product(*grid.values())]
    return [case | point for case in listed for point in points]


def _refuse_idle_key(definition: Definition, key: Key) -> None:
    """A name that no case has is misspelt. A size that is then chosen anew would be ignored."""
    base = definition.base
    sized = key[0] == "connections" or (key[0] == "members" and key[-1] in ("depth_mm", "diameter_mm"))
    if base.resize and sized and "truss" not in base.document:
        raise InputError(f"{written(key)} would be chosen anew by resize = true", ("resize",))
    if definition.targeted and sized and "truss" not in base.document:
        raise InputError(f"{written(key)} would be chosen anew by size.target_beta", ("size",))
    refusal = None
    for case in definition.cases:
        try:
            if key in case and _can_be_set(base, key, base.split(case)):
                return
        except InputError as error:
            refusal = refusal or error
    if refusal:
        raise refusal


def _can_be_set(base: Base, key: Key, stages: Stages) -> bool:
    """Raises where the key names an item that this case lacks. False if the case has no model to look at."""
    early, late = stages
    if key in early:
        so_far = list(early)[: list(early).index(key) + 1]
        changed(Varied, base.document, {other: early[other] for other in so_far if other[0] == key[0]})
        return True
    try:
        model, _ = base.applied(early)
        drawn = generate(with_usual_values(model, base.extensions), code_of(model, base.extensions))[0]
    except InputError:  # that case's row will say why
        return False
    ends = [{"member": m.name, "node": node} for m in drawn.members for node in (m.start, m.end)]
    changed(Varied, drawn.to_dict() | {"connections": ends}, {key: late[key]})
    return True


def _refuse_undefined_names(definition: Definition) -> None:
    """A code, law, element or mode that nothing defines is misspelt, or its extension is missing."""
    base = definition.base
    modes_of(base.extensions)  # refuses a mode whose name is taken
    choices = ({key: case[key] for key in case if key[0] in _NAMING} for case in definition.cases)
    for choice in {repr(choice): choice for choice in choices}.values():
        try:
            model, _ = base.applied(choice)
        except InputError:  # that case's row will say why
            continue
        require_defined(model, base.extensions)


def _data(value: Any, depth: int = 0) -> Any:
    """As a file would hold it: arrays and ranges become lists, and a model's tables dicts."""
    if isinstance(value, Schema):
        return value.to_dict()
    value = value.tolist() if hasattr(value, "tolist") else value
    if value is None or isinstance(value, str | int | float) or depth > DEEPEST:
        return value
    if isinstance(value, Mapping):
        return {str(key): _data(item, depth + 1) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [_data(item, depth + 1) for item in value]
    raise InputError(f"a study's values are numbers, text, lists or tables, not {type(value).__name__}")


def definition_of(
    document: Mapping[str, Any], folder: Path, extensions: Extensions = NO_EXTENSIONS
) -> Definition:
    """A study's cases. Whatever is wrong with all of them is refused here, before any work."""
    rest = {key: _data(value) for key, value in document.items() if key != "model"}
    check_values(rest)
    file = _File.from_dict({**document, **rest})
    if file.assess and file.assess.damage is not None:
        damage_of(file.assess.damage)
    options = {} if file.assess is None else {"assess": file.assess.to_dict()}
    options |= {} if file.size is None else {"size": file.size.to_dict()}
    base = Base(_model(document, folder).to_dict() | options, file.resize, extensions)
    definition = Definition(file.title, base, _cases(file))
    _refuse_undefined_names(definition)
    varies_the_target = {("size",), ("size", "target_beta")} & set(definition.keys)
    if definition.targeted and not (file.size and file.size.target_beta) and not varies_the_target:
        raise InputError("size: needs a target_beta", ("size",))
    for key in definition.keys:
        _refuse_idle_key(definition, key)
    return definition

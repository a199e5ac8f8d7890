"""A model from tables of nodes, members, supports and loads, in CSV files or a workbook."""

import csv
import io
import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import islice, zip_longest
from pathlib import Path
from typing import Any, get_args

from timbertruss.base.errors import InputError, in_file
from timbertruss.exchange.columns import JSON_LISTS, KEYS, WORD_LISTS, Column, columns_of, table_of
from timbertruss.exchange.documents import check_values
from timbertruss.exchange.notes import Notes
from timbertruss.exchange.numerals import Numerals, is_number
from timbertruss.exchange.options import Options
from timbertruss.exchange.text import decode, read_bytes
from timbertruss.exchange.units import bare, is_unit, tidy
from timbertruss.exchange.workbook import MOST_CELLS, Rows, text_of
from timbertruss.model import Model
from timbertruss.model.frame import DIRECTIONS
from timbertruss.model.loading import Kind
from timbertruss.model.model import MOST_MEMBERS

MOST_ROWS = 500_000
MOST_TABLES = MOST_TITLES = 1000
_USUAL_MARK = {",": ".", ";": ",", "\t": None, "|": None}
_TITLES = {bare(table) for table in KEYS}
_YES = ("1", "x", "yes", "true", "fixed", "rigid", "ja", "wahr", "oui", "vrai")
_NO = ("0", "", "no", "false", "free", "nein", "falsch", "non", "faux")


@dataclass(frozen=True)
class _Source:
    """A sheet or a CSV file."""

    rows: Rows
    file: str | None = None
    sheet: str | None = None
    separator: str | None = None

    def place(self, number: int) -> str:
        return f'sheet "{self.sheet}", row {number}' if self.sheet else f"line {number}"

    @contextmanager
    def at(self, number: int, column: str = "") -> Iterator[None]:
        try:
            yield
        except InputError as error:
            place = self.place(number) + (f", {column}" if column else "")
            raise InputError(f"{place}: {error.message}", error.path, self.file) from None


@dataclass
class _Block:
    """The rows under one row of headings."""

    table: str
    number: int
    headings: list[Any]
    rows: Rows = field(default_factory=list)


def _csv_rows(text: str, separator: str, strict: bool) -> Iterator[tuple[int, list[Any]]]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=False)
    try:
        for row in reader:
            if strict and any("\n" in cell.strip() and separator in cell for cell in row):
                raise csv.Error("a quotation mark is not closed")
            # The apostrophe that keeps a spreadsheet from evaluating a name is not part of the name.
            cells = [re.sub(r"^'(?=[' ]*[=+@-])", "", cell.strip()) or None for cell in row]
            if any(cells):
                yield reader.line_num, cells
    except csv.Error as error:
        if strict:
            raise InputError(f"line {reader.line_num} is not valid CSV: {error}") from None


def _csv_source(path: Path, options: Options, notes: Notes) -> _Source:
    with in_file(path):
        text = decode(read_bytes(path), notes, options.encoding)

        def headings(separator: str) -> int:
            rows = islice(_csv_rows(text[:20_000], separator, False), 50)
            return max((len(row) for _, row in rows if table_of(row)), default=0)

        separator = max(_USUAL_MARK, key=headings)
        if text.count("\n") > MOST_ROWS or text.count(separator) > MOST_CELLS:
            raise InputError(f"has more than the limit of {MOST_ROWS} rows or {MOST_CELLS} cells")
        return _Source(list(_csv_rows(text, separator, True)), str(path), None, separator)


def _within_limits(blocks: list[_Block], source: _Source) -> None:
    table = blocks[-1].table
    most = MOST_MEMBERS if table in ("nodes", "members") else 4 * MOST_MEMBERS
    if len(blocks) > MOST_TABLES or len(blocks[-1].rows) > most:
        limit = f"{MOST_TABLES} tables" if len(blocks) > MOST_TABLES else f"{most} {table}"
        raise InputError(f"has more than the limit of {limit}", file=source.file)


def _blocks(source: _Source, notes: Notes) -> list[_Block]:
    blocks: list[_Block] = []
    titles: Rows = []  # rows that are titles if headings follow them
    for number, row in source.rows:
        cells = [text_of(cell) for cell in row if cell is not None]
        if len(titles) > MOST_TITLES:
            break
        if blocks:
            _within_limits(blocks, source)
        if table := table_of(row):
            for line, title in titles:
                words = [text_of(cell) for cell in title if cell is not None]
                if sum(map(is_number, words)) > 1:
                    with source.at(line):
                        raise InputError("numbers stand above the first row of headings that is known")
                if blocks and bare(words[0]) not in _TITLES:
                    notes.add("taken for titles", f'"{words[0]:.40}" ({source.place(line)})')
            blocks.append(_Block(table, number, row))
            titles = []
        elif cells[0].startswith("#") and (len(cells) == 1 or cells[0].startswith("# ")) and not titles:
            if len(cells) > 1 and blocks:
                blocks[-1].rows.append((number, row))  # a name may begin with "#"
        elif not blocks or len(cells) == 1:
            titles.append((number, row))
        elif not blocks[-1].rows and all(c == "-" or is_unit(c.strip("[]()")) for c in cells):
            pairs = zip_longest(blocks[-1].headings, row)
            blocks[-1].headings = [
                f"{h} [{u.strip('[]()')}]" if h and u and u != "-" else h for h, u in pairs
            ]
        else:
            blocks[-1].rows += [*titles, (number, row)]
            titles = []
    if blocks:
        if len(titles) > MOST_TITLES:
            raise InputError(
                f"{source.place(titles[0][0])} and those after it hold one cell each", (), source.file
            )
        blocks[-1].rows += titles
    elif source.sheet and bare(source.sheet) not in _TITLES:
        notes.add("left out, as they have no known headings: sheets", source.sheet)
    else:
        where = f'sheet "{source.sheet}" ' if source.sheet else ""
        example = '"name, x_m, z_m" or "name, start, end, material, width_mm, depth_mm"'
        raise InputError(f"{where}has no row of known headings, such as {example}", file=source.file)
    return blocks


def _yes(cell: Any) -> bool:
    if (word := bare(text_of(cell))) not in _YES + _NO or (not word and cell != "-"):
        raise InputError(f'must be yes or no, not "{cell!s:.40}"')
    return word in _YES


def _json(text: str) -> Any:
    try:
        value = json.loads(text)
    except (ValueError, RecursionError):
        raise InputError(f'must be a JSON list such as [[1, 20.5]], not "{text:.40}"') from None
    check_values(value)
    return value


def _cell(item: dict[str, Any], column: Column, cell: Any, numerals: Numerals) -> None:
    key, text = column.key, text_of(cell)
    if column.scale is not None:
        value = numerals.read(cell)
        item[key] = value if column.scale == 1 else tidy(value * column.scale)
    elif not isinstance(cell, str | int | float):
        raise InputError(f"the spreadsheet made a date or time of this cell ({cell}); format it as text")
    elif key in WORD_LISTS:
        item[key] = item.get(key, []) + re.findall(r"[^\s,;+/]+", text)
    elif key in DIRECTIONS:
        item["fixed"] = item.get("fixed", []) + [key] * _yes(cell)
    elif key in ("splice", "plate_hinge"):
        item[key] = _yes(cell)
    elif key in JSON_LISTS:
        item[key] = _json(text)
    elif key == "section":
        sizes = re.split("[xX×/]", text)
        if len(sizes) != 2:
            raise InputError(f'must be width x depth in mm, such as 200x240, not "{text:.40}"')
        item["width_mm"], item["depth_mm"] = map(numerals.read, sizes)
    else:
        item[key] = text


def _items(source: _Source, options: Options, notes: Notes) -> Iterator[tuple[str, int, dict[str, Any]]]:
    tables = []
    for block in _blocks(source, notes):
        with source.at(block.number):
            columns = columns_of(block.table, block.headings, options.unit)
            keys = {column.key for column in columns if column}
            if "section" in keys and keys & {"width_mm", "depth_mm"}:
                raise InputError("give either a section, or a width and a depth")
            if block.table == "nodes" and "z_m" not in keys:
                raise InputError("the nodes have no z_m: Z is up, and a plane truss has x_m and z_m")
        tables.append((block, columns))
    pairs = (
        pair for block, columns in tables for _, r in block.rows for pair in zip(columns, r, strict=False)
    )
    cells = (cell for column, cell in pairs if column and column.scale)
    numerals = Numerals(cells, _USUAL_MARK.get(source.separator or "\t"), options.decimal_mark)
    for block, columns in tables:
        for number, row in block.rows:
            item: dict[str, Any] = {}
            with source.at(number):
                if source.separator == "," and len(row) > len(columns):
                    raise InputError("more cells than headings; with decimal commas, separate cells by ;")
                for index, (heading, cell) in enumerate(zip_longest(block.headings, row)):
                    if cell is not None and heading is None:
                        raise InputError(f'"{cell!s:.40}" stands in column {index + 1}, which has no heading')
            for column, cell in zip(columns, row, strict=False):
                if column and cell is not None:
                    with source.at(number, column.key):
                        _cell(item, column, cell, numerals)
            if item:
                yield block.table, number, item


def _required(item: dict[str, Any], *keys: str) -> None:
    for key in keys:
        if key not in item:
            raise InputError(f'"{key}" is missing')


def _setting(settings: dict[str, Any], item: dict[str, Any], options: Options) -> None:
    """`joints.plates, 2` is `plates = 2` in [joints]."""
    _required(item, "key", "value")
    *tables, key = path = item["key"].split(".")
    value = item["value"]
    if path[0] in KEYS or len(path) > 8:
        raise InputError(f'"{item["key"]:.60}" is not a setting')
    for table in tables:
        settings = settings.setdefault(table, {})
        if not isinstance(settings, dict):
            raise InputError(f'"{table:.60}" is given twice')
    if key in settings:
        raise InputError(f'"{key:.60}" is given twice')
    if key != "title" and is_number(value):
        value = Numerals([], ".", options.decimal_mark).read(value)
        value = int(value) if value.is_integer() else value
    elif key != "title" and value[0] in '[{"':
        value = _json(value)
    elif key != "title" and value.lower() in ("true", "wahr", "vrai", "false", "falsch", "faux"):
        value = _yes(value)
    settings[key] = value


def _factor(combinations: dict[str, Any], item: dict[str, Any]) -> None:
    _required(item, "name", "case", "factor")
    combination = combinations.setdefault(item["name"], {"name": item["name"], "factors": {}})
    if item["case"] in combination["factors"]:
        raise InputError(f'combination "{item["name"]:.60}" has case "{item["case"]:.60}" twice')
    combination["factors"][item["case"]] = item["factor"]
    if (
        "limit_state" in item
        and combination.setdefault("limit_state", item["limit_state"]) != item["limit_state"]
    ):
        raise InputError(f'combination "{item["name"]:.60}" has two limit states')


def _cases_by_name(document: dict[str, Any], notes: Notes) -> None:
    kinds = {bare(kind): kind for kind in get_args(Kind)}
    names = list(dict.fromkeys(load["case"] for load in document["loads"] if "case" in load))
    for name in names:
        if bare(name) not in kinds:
            raise InputError(
                f'the kind of load case "{name:.60}" is unknown: add a table headed "name, kind"'
            )
    document["load_cases"] = [{"name": name, "kind": kinds[bare(name)]} for name in names]
    notes.about("there is no table of load cases, so no self-weight, and each name is taken as a kind", names)


def _model(sources: list[_Source], options: Options, notes: Notes) -> Model:
    document: dict[str, Any] = {}
    combinations: dict[str, Any] = {}
    places: dict[tuple[Any, ...], tuple[_Source, int]] = {}
    for source in sources:
        for table, number, item in _items(source, options, notes):
            with source.at(number):
                if table == "settings":
                    _setting(document, item, options)
                elif table == "combinations":
                    _factor(combinations, item)
                    places.setdefault((table, len(combinations) - 1), (source, number))
                else:
                    document.setdefault(table, []).append(item)
                    places[table, len(document[table]) - 1] = (source, number)
    if combinations:
        document["combinations"] = list(combinations.values())
    for table in () if "truss" in document else ("nodes", "members"):
        if table not in document:
            raise InputError(f"has no table of {table}: add it below, or as {table}.csv in the same folder")
    if "loads" in document and "load_cases" not in document:
        _cases_by_name(document, notes)
    try:
        return Model.from_dict(document)
    except InputError as error:
        if error.path[:2] not in places:
            raise
        source, number = places[error.path[:2]]
        with source.at(number):
            raise


def read_sheets(sheets: dict[str, Rows], options: Options, notes: Notes) -> Model:
    """The model in a workbook's tables."""
    return _model([_Source(rows, sheet=title) for title, rows in sheets.items()], options, notes)


def read_csv(path: Path, options: Options, notes: Notes) -> Model:
    """The model in one file, in a folder's CSV files, or in nodes.csv, members.csv and their like."""
    files = [path]
    if path.is_dir():
        files = sorted(
            file for file in path.glob("*") if file.suffix.lower() == ".csv" and file.name[0] != "."
        )
    elif bare(path.stem) in _TITLES:
        beside = (file for file in path.parent.glob("*") if file.suffix.lower() == path.suffix.lower())
        others = sorted(f for f in beside if bare(f.stem) in _TITLES - {bare(path.stem)} and f.name[0] != ".")
        notes.about("also read from the same folder", [file.name for file in others])
        files += others
    return _model([_csv_source(file, options, notes) for file in files], options, notes)

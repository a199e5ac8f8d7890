"""What all results share: plain data, tables, CSV, and a readable form in terminals and notebooks."""

import csv
import dataclasses
import html
import io
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from timbertruss.base.errors import InputError, did_you_mean, listed
from timbertruss.base.files import FilePath, write_text

if TYPE_CHECKING:
    import pandas


def plain(value: Any) -> Any:
    """Dicts, lists, text and finite numbers only; what is not finite becomes None."""
    if isinstance(value, float):
        return float(value) + 0.0 if math.isfinite(value) else None
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, Result):
        return value.to_dict()
    if hasattr(value, "to_dict"):
        return plain(value.to_dict())
    if hasattr(value, "tolist"):
        return plain(value.tolist())
    if dataclasses.is_dataclass(value):
        return _fields(value)
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    return [plain(item) for item in value]


def public_fields(record: Any) -> list[str]:
    """Those of a dataclass or its instance, less those that are private or marked repr=False."""
    return [f.name for f in dataclasses.fields(record) if f.repr and not f.name.startswith("_")]


def _fields(record: Any) -> dict[str, Any]:
    return {name: plain(getattr(record, name)) for name in public_fields(record)}


def shown(value: object) -> str:
    """A cell as people read it: four significant digits, and a dash for nothing."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return "-"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.0f}" if 1e4 <= abs(value) < 1e7 else f"{value + 0.0:.4g}"
    return str(value)


def _looks_like_formula(cell: object) -> bool:
    return isinstance(cell, str) and cell.lstrip("' \t\r\n").startswith(("=", "+", "-", "@"))


def csv_text(rows: Iterable[Sequence[object]]) -> str:
    """CSV in which text stays text: an apostrophe goes before whatever a spreadsheet would evaluate."""
    buffer = io.StringIO()
    writer = csv.writer(buffer)
    for row in plain(rows):
        writer.writerow(f"'{cell}" if _looks_like_formula(cell) else cell for cell in row)
    return buffer.getvalue()


def csv_for_spreadsheets(rows: Iterable[Sequence[object]]) -> str:
    """`csv_text`, with a byte-order mark if it goes beyond ASCII. Excel would else assume a code page."""
    text = csv_text(rows)
    return text if text.isascii() else f"\ufeff{text}"


@dataclass(frozen=True, repr=False)
class Table:
    """Rows of text and numbers under a title. It prints with four significant digits.

    Args:
        title: The table's name among those of a result.
        columns: The headings. That of a quantity gives its unit.
        rows: One cell for each column: text, a number, or None where there is no value.

    Examples:
        >>> from timbertruss import Table
        >>> Table("Reactions", ["node", "fz_kN"], [["A", 12.3456], ["B", None]])
        Reactions
        node  fz_kN
        A     12.35
        B     -
    """

    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Any]]

    def __repr__(self) -> str:
        cells = [list(self.columns), *([shown(cell) for cell in row] for row in self.rows)]
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]
        return "\n".join([self.title, *lines])

    def _repr_html_(self) -> str:
        def line(tag: str, row: Sequence[Any]) -> str:
            return "<tr>" + "".join(f"<{tag}>{html.escape(shown(cell))}</{tag}>" for cell in row) + "</tr>"

        body = line("th", self.columns) + "".join(line("td", row) for row in self.rows)
        return f"<table><caption>{html.escape(self.title)}</caption>{body}</table>"

    def to_csv(self, path: FilePath) -> None:
        """Write the table at full precision, in UTF-8. A byte-order mark tells Excel so where it matters.

        Args:
            path: The file. One that exists is replaced.
        """
        write_text(path, csv_for_spreadsheets([self.columns, *self.rows]))

    def to_pandas(self) -> "pandas.DataFrame":
        """The table as a data frame, at full precision.

        Returns:
            A copy with the same columns, and the title in `attrs["title"]`.

        Raises:
            ImportError: If pandas is not installed.

        Examples:
            >>> from timbertruss import Table
            >>> reactions = Table("Reactions", ["node", "fz_kN"], [["A", 12.0], ["B", 8.0]]).to_pandas()
            >>> float(reactions["fz_kN"].sum())
            20.0
        """
        try:
            import pandas
        except ModuleNotFoundError as error:
            if error.name != "pandas":
                raise
            raise ImportError("to_pandas() needs pandas; install it with: pip install pandas") from None
        frame = pandas.DataFrame([list(row) for row in self.rows], columns=list(self.columns))
        frame.attrs["title"] = self.title
        return frame


class Result:
    """The base of results. Subclasses are `@dataclass(frozen=True, repr=False)` and give `tables`.

    A field named `warnings` is shown with the tables.
    """

    def tables(self) -> list[Table]:
        """The result as tables, the main one first."""
        raise NotImplementedError

    def summary(self) -> list[str]:
        """The sentences that stand above the tables."""
        return []

    def to_dict(self) -> dict[str, Any]:
        """Plain data, as `--json` prints it."""
        return _fields(self)

    def to_csv(self, path: FilePath, table: str | None = None) -> None:
        """Write one table at full precision, in UTF-8. A byte-order mark tells Excel so where it matters.

        Args:
            path: The file. One that exists is replaced.
            table: The title of one of `tables()`. The main table is the default.
        """
        self._table_titled(table).to_csv(path)

    def to_pandas(self, table: str | None = None) -> "pandas.DataFrame":
        """One table as a data frame. It needs pandas.

        Args:
            table: The title of one of `tables()`. The main table is the default.

        Returns:
            What `Table.to_pandas` gives.
        """
        return self._table_titled(table).to_pandas()

    def _table_titled(self, title: str | None) -> Table:
        tables = {table.title: table for table in self.tables()}
        if not tables:
            raise InputError("this result has no tables")
        if title is None:
            return next(iter(tables.values()))
        if title not in tables:
            raise InputError(f'there is no table "{title}"{did_you_mean(title, tables)}')
        return tables[title]

    def _sentences(self) -> list[str]:
        return [*self.summary(), *(f"Warning: {text}" for text in getattr(self, "warnings", ()))]

    def __repr__(self) -> str:
        paragraphs = ["\n".join(self._sentences()), *map(repr, self.tables())]
        return "\n\n".join(paragraph for paragraph in paragraphs if paragraph)

    def _repr_html_(self) -> str:
        text = "".join(f"<p>{html.escape(sentence)}</p>" for sentence in self._sentences())
        return text + "".join(table._repr_html_() for table in self.tables())


class Record(Mapping[str, Any]):
    """Named values that cannot be changed. `record.uz_mm` and `record["uz_mm"]` are the same."""

    __slots__ = ("_values",)

    def __init__(self, values: Mapping[str, Any] | Iterable[tuple[str, Any]]) -> None:
        self._values = dict(values)

    def __getitem__(self, key: str) -> Any:
        if key not in self._values:
            raise KeyError(f'"{key}"{did_you_mean(key, self._values)}')
        return self._values[key]

    def __getattr__(self, key: str) -> Any:
        if key.startswith("_"):
            raise AttributeError(key)
        if key not in self._values:
            raise AttributeError(f'"{key}" is not among {listed(self._values, 10)}')
        return self._values[key]

    def __contains__(self, key: object) -> bool:
        return key in self._values

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        return repr(self._values)

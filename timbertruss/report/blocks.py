"""What a report is made of: tables, drawings and paragraphs. Plain text is escaped by the template."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import ClassVar

import numpy as np
from markupsafe import Markup
from matplotlib.axes import Axes

from timbertruss.base.errors import listed
from timbertruss.design.checking.results import Check
from timbertruss.report.notation import number, ratio, split_unit, symbol
from timbertruss.report.sheet import View
from timbertruss.report.svg import PAGE_WIDTH, Margins, svg_of

MOST_ROWS = 60
MOST_FAILURES = 200
"""A table grows to this many rows rather than leave out a failure."""
_TITLE_HEIGHT = 16


@dataclass(frozen=True)
class Cell:
    """`style` holds classes of report.css: "n" for a number, and "ok", "open" or "fail" for a finding."""

    text: str
    style: str = ""


Row = Sequence[Cell | str]


def figure(value: float | None, decimals: int | None = None) -> Cell:
    return Cell("–" if value is None else number(value, decimals), "n")


def used(utilisation: float | None) -> Cell:
    """A utilisation with a mark that survives printing in black and white."""
    if utilisation is None:
        return Cell("not checked", "n open")
    if utilisation > 1:
        return Cell(f"{ratio(utilisation, 3)} ✗", "n fail")
    return Cell(f"{ratio(utilisation, 3)} ✓", "n ok")


def demand_and_limit(check: Check) -> str:
    """Such as "14 / 29.6 kN"."""
    unit = "" if check.unit == "-" else f" {check.unit}"
    return f"{number(check.demand)} / {number(check.resistance)}{unit}"


def counted(names: Iterable[str], most: int) -> str:
    """A list of names in which one that recurs stands once, with its count."""
    return listed((name if n == 1 else f"{name} ({n} times)" for name, n in Counter(names).items()), most)


def sentence(text: str) -> str:
    """A warning as a sentence. One that begins with a name such as top1 or k_mod keeps its small letter."""
    is_word = text.partition(" ")[0].rstrip(",:").isalpha()
    return (text[:1].upper() if is_word else text[:1]) + text[1:].rstrip(".") + "."


def heading(key: str) -> Markup:
    """A column's symbol above its unit."""
    return Markup("{}<small>{}</small>").format(symbol(key), split_unit(key)[1])


@dataclass(frozen=True)
class Listing:
    """A table. A row of one cell runs across it, and belongs to the row before."""

    kind: ClassVar[str] = "listing"
    title: str
    columns: Sequence[str]
    rows: Sequence[Row]
    note: str = ""
    lead: str = ""

    @classmethod
    def cut(
        cls,
        title: str,
        columns: Sequence[str],
        rows: Iterable[Row],
        total: int,
        note: str = "",
        rest: str = "the model file has them all",
        most: int = MOST_ROWS,
    ) -> "Listing":
        """The first of `total` rows, and a note of what is left out."""
        if total > most:
            note = f"{note} Left out: {total - most} of {total} rows; {rest}.".strip()
        return cls(title, columns, list(islice(rows, most)), note)


@dataclass(frozen=True)
class Drawing:
    kind: ClassVar[str] = "drawing"
    svg: Markup
    caption: str = ""


@dataclass(frozen=True)
class Text:
    """A paragraph, or with `items` a list."""

    kind: ClassVar[str] = "text"
    text: str = ""
    items: Sequence[str] = ()
    title: str = ""


@dataclass(frozen=True)
class Facts:
    """Names and values, run together."""

    kind: ClassVar[str] = "facts"
    title: str
    pairs: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Panel:
    """Blocks that stay on one page; without a title, side by side."""

    kind: ClassVar[str] = "panel"
    title: str
    blocks: Sequence["Block"]


Block = Listing | Drawing | Text | Facts | Panel


def drawing(
    name: str, view: View, draw: Callable[[Axes], object], caption: str = "", spare: float = 64
) -> Drawing:
    """As wide as the page, and as high as the view needs with `spare` points for margins and labels."""
    across, up = np.ptp(view.lines.reshape(-1, 2), axis=0)
    height = min((PAGE_WIDTH - 56) * up / max(across, 1e-9), 230) + spare + _TITLE_HEIGHT
    return Drawing(svg_of(draw, name, (PAGE_WIDTH, height), Margins(above=_TITLE_HEIGHT)), caption)

"""A model from a SAF workbook."""

from typing import Any

import numpy as np

from timbertruss.exchange.notes import Notes
from timbertruss.exchange.options import Options
from timbertruss.exchange.saf.bars import Frame
from timbertruss.exchange.saf.loading import Loading
from timbertruss.exchange.saf.restraints import held_nodes, supports_of, with_releases
from timbertruss.exchange.saf.sheets import Book
from timbertruss.exchange.workbook import Rows
from timbertruss.model import Model
from timbertruss.model.loading import FORCE_KEYS, LINE_END_KEYS, LINE_KEYS


def _is_plane(frame: Frame, loads: list[dict[str, Any]]) -> bool:
    """Whether the bars lie in X-Z, and neither their axes nor the loads bend them out of it."""
    axes = {p["name"]: a for bar in frame.bars.values() for p, a in zip(bar.pieces, bar.axes, strict=True)}
    if any(abs(point[1]) > 1e-9 for point in frame.points.values()):
        return False
    if any(abs(a[1, 1] * a[2, 1]) > 1e-10 for a in axes.values()):
        return False
    for load in loads:
        turn = axes[load["member"]] if load.get("axes") == "local" else np.eye(3)
        keys = (*FORCE_KEYS, *LINE_KEYS, *LINE_END_KEYS)
        force, moment, first, last = np.reshape([load.get(key, 0.0) for key in keys], (4, 3)) @ turn
        if np.abs([force[1], moment[0], moment[2], first[1], last[1]]).max() > (
            1e-12 if "axes" in load else 0
        ):
            return False
    return True


def _code(book: Book, notes: Notes) -> str:
    word, stated = book.model.word("National code"), book.model.text("National code", "not stated")
    if word.startswith("sia"):
        return "SIA265"
    if word != "ecstandarden":
        notes.add(f"the national code ({stated:.60}) became EC5 with its recommended values")
    return "EC5"


def read_saf(sheets: dict[str, Rows], options: Options, notes: Notes) -> Model:
    """The straight bars with their supports, hinges and loads. Everything else is named in the notes."""
    book = Book(sheets, options.decimal_mark)
    frame = Frame(book, options, notes)
    held = held_nodes(book, frame)
    frame.cut()
    loading = Loading(book, frame)
    if plane := _is_plane(frame, loading.loads):
        notes.add("structure and loads lie in X-Z, so the model is plane: it is held out of that plane")
    document = {
        "title": " ".join(book.model.text("Name", "").split())[:1000],
        "code": _code(book, notes),
        "materials": [material for material in frame.materials.values() if len(material) > 1],
        "nodes": frame.nodes(plane),
        "members": [piece for bar in frame.bars.values() for piece in bar.pieces],
        "supports": supports_of(held, frame, plane),
        "load_cases": list(loading.cases.values()),
        "loads": loading.loads,
        "combinations": loading.combinations,
    }
    model = with_releases(
        Model.from_dict({key: value for key, value in document.items() if value}), book, frame
    )
    loaded = {load.case for load in model.loads}
    empty = [case.name for case in model.load_cases if case.name not in loaded and case.kind != "self-weight"]
    notes.about("load cases that have no loads", empty)
    if not model.supports:
        notes.add("the model has no supports")
    book.note_unread(notes)
    return model

"""SAF's load cases, loads and combinations."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from timbertruss.base.arrays import Floats
from timbertruss.exchange.saf.bars import Bar, Frame, from_end, unused_name
from timbertruss.exchange.saf.sheets import CATEGORIES, Book, Record, referred
from timbertruss.exchange.units import bare, tidy
from timbertruss.model.loading import FORCE_KEYS, LINE_END_KEYS, LINE_KEYS
from timbertruss.model.model import MOST_MEMBERS

_MOST_REPEATS = 1000
_FOREIGN = {"accidental", "seismic", "fire", "temperature", "prestress", "tensioning", "dynamic", "moving"}
_WITH_MEMBER = "loads left out with their members"


def _rounded(metres: float) -> float:
    return round(metres, 12)


class Loading:
    """The model's three lists, in `cases`, `loads` and `combinations`."""

    def __init__(self, book: Book, frame: Frame) -> None:
        self._frame, self._notes = frame, frame.notes
        self._records = book.named("StructuralLoadCase")
        self._beside: dict[str, str] = {}
        self.cases: dict[str, dict[str, Any]] = {}
        self.loads: list[dict[str, Any]] = []
        groups = book.named("StructuralLoadGroup")
        for record in self._records.values():
            self._case(record, referred(record, "Load group", groups) if record.has("Load group") else None)
        for sheet in ("StructuralPointAction", "StructuralPointMoment", "StructuralCurveAction"):
            for record in book.records(sheet):
                if (case := referred(record, "Load case", self._records).name) not in self.cases:
                    self._notes.add("loads left out with their load cases", record.name)
                    continue
                loads = self._line(record) if "Curve" in sheet else self._point(record, "Moment" in sheet)
                self.loads += [{"case": self._holder(case)} | load for load in loads]
                if len(self.loads) > 4 * MOST_MEMBERS:
                    record.refuse(f"more than the limit of {4 * MOST_MEMBERS} loads")
        found = map(self._combination, book.records("StructuralLoadCombination"))
        self.combinations = [combination for combination in found if combination]

    def _case(self, record: Record, group: Record | None) -> None:
        action = record.choice("Action type", "Permanent", "Variable", "Accidental")
        words = [bare(action), record.word("Load type")]
        words += [group.word("Load type"), group.word("Load group type")] if group else []
        case = {"name": record.name}
        if _FOREIGN.intersection(words):
            self._notes.add("accidental, seismic, thermal and other such load cases, left out", record.name)
            return
        if action == "Permanent":
            case["kind"] = "self-weight" if words[1] == "selfweight" else "permanent"
        else:
            case["kind"] = next((word for word in words if word in ("snow", "wind")), "imposed")
            category = next((key for key, use in CATEGORIES.items() if bare(use) in words), None)
            if case["kind"] == "imposed" and category:
                case["category"] = category
            elif case["kind"] == "imposed":
                self._notes.add("variable load cases of no known use, taken as imposed loads", record.name)
            if record.has("Duration"):
                case["duration"] = record.choice("Duration", "long", "medium", "short", "instantaneous")
            if group and group.word("Relation") == "exclusive":
                case["group"] = group.name
            elif group and group.word("Relation") == "together":
                self._notes.add("load cases that are to act together, but are combined freely", record.name)
        self.cases[record.name] = case

    def _holder(self, case: str) -> str:
        """The model's self-weight case takes no other loads, so they get a case that acts with it."""
        if self.cases[case]["kind"] == "self-weight" and case not in self._beside:
            name = self._beside[case] = unused_name(f"{case} loads", self._records)
            self.cases[name] = {"name": name, "kind": "permanent"}
            self._notes.add("the loads in a self-weight case were moved to a permanent one", name)
        return self._beside.get(case, case)

    def _vector(self, record: Record, number: str, unit: str, local: bool) -> Floats:
        axes = ("Mx", "My", "Mz") if unit == "kNm" else ("X", "Y", "Z", "Vector")
        direction = axes.index(record.choice("Direction", *axes))
        if direction == 3:
            vector = np.array(record.numbers(f"Vector {number}(X;Y;Z)", unit, 3))
        else:
            vector = np.eye(3)[direction] * record.number(f"Value {number}".strip(), unit)
        return np.asarray(vector if local else self._frame.turn @ vector)

    def _point(self, record: Record, moment: bool) -> Iterator[dict[str, Any]]:
        on_beam = record.choice("Force action", "In node", "On beam", default="In node") == "On beam"
        local = record.choice("Coordinate system", "Global", "Local", default="Global") == "Local"
        vector = self._vector(record, "", "kNm" if moment else "kN", local and on_beam).tolist()
        keys = FORCE_KEYS[3:] if moment else FORCE_KEYS[:3]
        load = {key: value for key, value in zip(keys, vector, strict=True) if value} or {"fz_kN": 0.0}
        if not on_beam:
            if local:
                self._notes.add("loads in a node's local axes, taken in global ones", record.name)
            if (node := self._frame.node(record, "Reference node")) in self._frame.points:
                yield {"node": node} | load
            else:
                self._notes.add(_WITH_MEMBER, record.name)
        elif bar := self._frame.bar(record, "Reference member"):
            repeats = record.number("Repeat", "", 1.0)
            if not 0 <= repeats <= _MOST_REPEATS or repeats % 1:
                record.refuse(f'"Repeat (n)" must be a whole number up to {_MOST_REPEATS}')
            for step in range(max(int(repeats), 1)):
                at = bar.position(record, "Position x", step)
                index = next(i for i, (end, _) in enumerate(bar.stations[1:]) if at <= end)
                place = {"member": bar.pieces[index]["name"], "at_m": _rounded(at - bar.stations[index][0])}
                yield place | load | ({"axes": "local"} if local else {})
        else:
            self._notes.add(_WITH_MEMBER, record.name)

    def _extent(self, record: Record, bar: Bar) -> tuple[float, float]:
        """Where values 1 and 2 act, from the bar's start."""
        if record.word("Extent") != "span" or len(bar.stations) == 2:
            return bar.position(record, "Start point"), bar.position(record, "End point")
        self._notes.add('line loads of extent "Span", put on the first span from their origin', record.name)
        (begin, a), (end, b) = bar.stations[-2:] if from_end(record) else bar.stations[:2]
        span = Bar(bar.record, {}, [(0.0, a), (end - begin, b)])
        return begin + span.position(record, "Start point"), begin + span.position(record, "End point")

    def _line(self, record: Record) -> Iterator[dict[str, Any]]:
        if record.word("Force action") not in ("", "onbeam"):
            self._notes.add("line loads on slabs and ribs, left out", record.name)
            return
        if (bar := self._frame.bar(record, "Member")) is None:
            self._notes.add(_WITH_MEMBER, record.name)
            return
        local = record.choice("Coordinate system", "Global", "Local") == "Local"
        projected = record.choice("Location", "Length", "Projection", default="Length") == "Projection"
        axes = {"axes": "local"} if local else {"axes": "projected"} if projected else {}
        first = last = self._vector(record, "1", "kN/m", local)
        if record.choice("Distribution", "Uniform", "Trapez", default="Uniform") == "Trapez":
            last = self._vector(record, "2", "kN/m", local)
        if any(record.number(f"Eccentricity e{axis}", "", 0.0) for axis in "yz"):
            self._notes.add("line loads put on the member's axis, without their eccentricity", record.name)
        a, b = self._extent(record, bar)
        if abs(b - a) < 1e-6:
            self._notes.add("line loads of no length, left out", record.name)
        for piece, ((begin, _), (end, _)) in zip(bar.pieces, pairwise(bar.stations), strict=True):
            low, high = max(min(a, b), begin), min(max(a, b), end)
            if high - low < 1e-6:
                continue
            load: dict[str, Any] = {"member": piece["name"]} | axes
            at_low, at_high = ((first + (last - first) * (x - a) / (b - a)).round(12) for x in (low, high))
            for axis in np.flatnonzero(np.abs(first) + np.abs(last)).tolist() or [2]:
                load[LINE_KEYS[axis]] = tidy(at_low[axis])
                if at_high[axis] != at_low[axis]:
                    load[LINE_END_KEYS[axis]] = tidy(at_high[axis])
            load |= {"from_m": _rounded(low - begin)} if low - begin > 1e-9 else {}
            yield load | ({"to_m": _rounded(high - begin)} if end - high > 1e-9 else {})

    def _combination(self, record: Record) -> dict[str, Any] | None:
        category, factors = record.word("Category"), dict[str, float]()
        if category.startswith("according") or record.word("Type") == "envelope":
            cause = "combinations by a standard's rule or as envelopes, left out; "
            self._notes.add(cause + "a limit state that is left with none has them generated", record.name)
            return None
        if not category.startswith(("uls", "sls")):
            self._notes.add("combinations that are neither ULS nor SLS, left out", record.name)
            return None
        for number in (
            key.removeprefix("loadcasename") for key in record.cells if key.startswith("loadcasename")
        ):
            case = referred(record, f"Load case name {number}", self._records).name
            if case not in self.cases:
                self._notes.add("combinations left out with their load cases", record.name)
                return None
            value = record.number(f"Load factor {number}") * record.number(f"Multiplier {number}", "", 1.0)
            for name in {case: None, self._beside.get(case, case): None}:
                factors[name] = tidy(factors.get(name, 0.0) + value)
        name = unused_name(record.name, self.cases)
        return {"name": name, "factors": factors} | ({"limit_state": "SLS"} if category[0] == "s" else {})

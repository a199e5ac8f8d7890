"""SAF's nodes and curve members. A member is cut into straight pieces at its inner nodes."""

import math
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np

from timbertruss.base.arrays import Floats
from timbertruss.base.errors import InputError, listed
from timbertruss.exchange.lines import default_section, nodes_along
from timbertruss.exchange.notes import Notes
from timbertruss.exchange.options import Options
from timbertruss.exchange.saf.sections import material_of, section_of
from timbertruss.exchange.saf.sheets import CHORD_LAYER, Book, Record, referred
from timbertruss.exchange.units import bare, upright
from timbertruss.model import Model
from timbertruss.model.geometry import geometry_of
from timbertruss.model.model import MOST_MEMBERS
from timbertruss.model.references import END_TOLERANCE_M, SHORTEST_M

_VERTICALS = {
    f"{word}{a.upper()} vertical": sign + a for word, sign in (("", ""), ("minus ", "-")) for a in "xyz"
}
_UPRIGHT_SECTIONS = ("ZYX", "MinusZMinusYX", "MinusZYMinusX", "ZMinusYMinusX")
_SIDEWAYS_SECTIONS = ("MinusYZX", "YMinusZX", "YZMinusX", "MinusYMinusZMinusX")


@dataclass
class Bar:
    """One of the file's members."""

    record: Record
    keys: dict[str, Any]
    """The material and section of its pieces."""
    stations: list[tuple[float, str]]
    """Its nodes, with their distances from the start in metres."""
    pieces: list[dict[str, Any]] = field(default_factory=list)
    axes: list[Floats] = field(default_factory=list)

    @property
    def length(self) -> float:
        return self.stations[-1][0]

    def position(self, record: Record, column: str, step: int = 0) -> float:
        """The distance from the origin that a load or support names; `step` counts its repetitions."""
        relative = record.choice("Coordinate definition", "Absolute", "Relative") == "Relative"
        unit = "" if relative else "m"
        distance = record.number(column, unit) + (step * record.number("Delta x", unit) if step else 0.0)
        distance *= self.length if relative else 1.0
        if not -END_TOLERANCE_M <= distance <= self.length + END_TOLERANCE_M:
            record.refuse(
                f'"{column}" lies off member "{self.record.name}", which is {self.length:.4g} m long'
            )
        distance = min(max(distance, 0.0), self.length)
        return self.length - distance if from_end(record) else distance


def from_end(record: Record) -> bool:
    """Whether positions are measured from the member's end."""
    return record.choice("Origin", "From start", "From end", default="From start") == "From end"


def unused_name(stem: str, taken: Any) -> str:
    """The stem, with primes added until it is new."""
    while stem in taken:
        stem += "'"
    return stem


class Frame:
    """The file's bars, in coordinates with Z up."""

    def __init__(self, book: Book, options: Options, notes: Notes) -> None:
        self.notes = notes
        vertical = book.model.choice("Global coordinate system", *_VERTICALS, default="Z vertical")
        if not book.model.has("Global coordinate system"):
            notes.add("the file does not say which axis is vertical, so Z is taken")
        elif vertical != "Z vertical":
            notes.add(
                f'the file is "{vertical}": the structure, its supports and loads were turned to have Z up'
            )
        self.turn = upright(_VERTICALS[vertical])
        self._nodes = book.named("StructuralPointConnection")
        self.points = {name: self._point(record) for name, record in self._nodes.items()}
        self._members = book.named("StructuralCurveMember")
        if len(self._members) > MOST_MEMBERS:
            raise InputError(f"has more than the limit of {MOST_MEMBERS} members")
        self.materials: dict[str, dict[str, Any]] = {}
        self.bars: dict[str, Bar] = {}
        self._read_bars(book, options)

    def _point(self, record: Record) -> Floats:
        return np.asarray(self.turn @ [record.number(f"Coordinate {axis}", "m") for axis in "XYZ"] + 0.0)

    def _read_bars(self, book: Book, options: Options) -> None:
        sections, materials = book.named("StructuralCrossSection"), book.named("StructuralMaterial")
        system = book.model.choice(
            "LCS of cross-section", *_UPRIGHT_SECTIONS, *_SIDEWAYS_SECTIONS, default="ZYX"
        )
        if sideways := system in _SIDEWAYS_SECTIONS:
            self.notes.add(f'the sections\' axes are "{system}", so their heights were laid along local y')
        known: dict[str, dict[str, float] | None] = {}
        default, unknown = default_section(options), dict[str, None]()
        for name, record in self._members.items():
            if any(bare(segment) != "line" for segment in record.names("Segments", "")):
                self.notes.add("curved members, left out", name)
                continue
            section = referred(record, "Cross section", sections)
            if section.name not in known:
                known[section.name] = section_of(section, sideways, self.notes)
            keys: dict[str, Any] | None = known[section.name]
            if keys is None:
                label = f"{section.name}, {section.text('Profile', section.text('Shape', 'no shape'))}"
                if "width_mm" not in default:
                    cause = "members left out, as the file gives no A and I for their section (see --section)"
                    self.notes.add(cause, f"{name} ({label})")
                    unknown[label] = None
                    continue
                self.notes.add("members that take their section from --section", f"{name} ({label})")
                keys = default
            first, *more = section.names("Material")
            if set(more) - {first}:
                self.notes.add("sections of several materials, given their first one", section.name)
            if "material" not in keys and first not in self.materials:
                self.materials[first] = material_of(
                    referred(section, "Material", materials, first), self.notes
                )
            material = keys.get("material") or self.materials[first]["name"]
            self.bars[name] = Bar(record, {"material": material} | keys, self._stations(record))
            self._note_losses(record)
        if not self.bars:
            cause = f": A and I are missing for {listed(unknown)}" if unknown else ""
            raise InputError(f"holds no straight member that can be used{cause}")

    def _stations(self, record: Record) -> list[tuple[float, str]]:
        corners = record.names("Nodes", "") or [record.text("Begin node"), record.text("End node")]
        inner = [name for name in record.names("Internal nodes", "") if name not in corners]
        for name in corners + inner:
            referred(record, "node", self._nodes, name)
        if len(corners) < 2:
            record.refuse('"Nodes" must name two nodes or more')
        stations, placed, total = [(0.0, corners[0])], set(), 0.0
        for start, end in pairwise(corners):
            a, length = self.points[start], math.dist(self.points[start], self.points[end])
            if length < SHORTEST_M:
                record.refuse(f'zero length: nodes "{start}" and "{end}" are in one place')
            along = (self.points[end] - a) / length
            for name in inner:
                at = float((self.points[name] - a) @ along)
                if (
                    name not in placed
                    and 0 < at < length
                    and math.dist(a + at * along, self.points[name]) < 5e-3
                ):
                    stations.append((total + at, name))
                    placed.add(name)
            total += length
            stations.append((total, end))
        astray = [f"{name} of {record.name}" for name in inner if name not in placed]
        self.notes.about(
            "internal nodes that do not lie inside their member, and are not joined to it", astray
        )
        return sorted(stations)

    def _note_losses(self, record: Record) -> None:
        offsets = (f"Analysis {axis} Eccentricity of {end} Node" for axis in "YZ" for end in ("Beg", "End"))
        if record.word("System line") not in ("", "centre", "center") or any(
            record.number(o, "", 0.0) for o in offsets
        ):
            self.notes.add(
                "members put on the line between their nodes, without their eccentricity", record.name
            )
        if record.has("Arbitrary definition"):
            self.notes.add("tapered or haunched members, given their basic section throughout", record.name)

    def bar(self, record: Record, column: str) -> Bar | None:
        """The bar that a cell names; None if it was left out."""
        return self.bars.get(referred(record, column, self._members).name)

    def node(self, record: Record, column: str) -> str:
        """The node that a cell names."""
        return referred(record, column, self._nodes).name

    def node_on(self, bar: Bar, distance: float, stem: str) -> str:
        """The bar's node at that distance, which is made if there is none."""
        at, name = min(bar.stations, key=lambda station: abs(station[0] - distance))
        if abs(at - distance) > END_TOLERANCE_M:
            (a, start), (b, end) = next(pair for pair in pairwise(bar.stations) if pair[1][0] > distance)
            name, share = unused_name(stem, self.points), (distance - a) / (b - a)
            self.points[name] = (1 - share) * self.points[start] + share * self.points[end]
            bar.stations = sorted([*bar.stations, (distance, name)])
        return name

    def cut(self) -> None:
        """Make the pieces, drop the nodes that they do not meet, and roll them into the file's axes."""
        taken = set(self.bars)
        for name, bar in self.bars.items():
            layer, several = bar.record.text("Layer", ""), len(bar.stations) > 2
            chord = (
                layer.removeprefix(CHORD_LAYER)
                if layer.startswith(CHORD_LAYER)
                else name
                if several
                else None
            )
            for number, ((_, start), (_, end)) in enumerate(pairwise(bar.stations), 1):
                taken.add(own := unused_name(f"{name}.{number}", taken) if several else name)
                ends = {"name": own, "start": start, "end": end}
                bar.pieces.append(ends | bar.keys | ({"chord": chord} if chord else {}))
            if several:
                cause = (
                    "members cut at their inner nodes into NAME.1, NAME.2 ..., each its own buckling length"
                )
                self.notes.add(cause, name)
        used = {name for bar in self.bars.values() for _, name in bar.stations}
        self.notes.about("nodes left out, as no member meets them", [n for n in self.points if n not in used])
        self.points = {name: point for name, point in self.points.items() if name in used}
        pieces = [(bar, piece) for bar in self.bars.values() for piece in bar.pieces]
        dummy = {"material": "S235", "width_mm": 1, "depth_mm": 1}
        members = [{key: piece[key] for key in ("name", "start", "end")} | dummy for _, piece in pieces]
        unrolled = geometry_of(Model.from_dict({"nodes": self.nodes(plane=False), "members": members}))
        names, passed = list(self.points), nodes_along(unrolled.points / 1e3, unrolled.ends, END_TOLERANCE_M)
        for (bar, piece), (x, y, z), near in zip(pieces, unrolled.axes, passed, strict=True):
            loose = [f"{names[node]} on {bar.record.name}" for node, _ in near]
            self.notes.about(
                "nodes that lie on a member but are not among its nodes, so not joined to it", loose
            )
            roll = self._roll(bar.record, self.points[piece["start"]], x, y, z)
            piece |= {"roll_deg": roll} if roll else {}
            c, s = math.cos(math.radians(roll)), math.sin(math.radians(roll))
            bar.axes.append(np.array([x, c * y + s * z, c * z - s * y]))

    def _roll(self, record: Record, start: Floats, x: Floats, y: Floats, z: Floats) -> float:
        """Degrees from the model's unrolled axes to the file's."""
        roll = record.number("LCS Rotation", "deg", 0.0)
        if record.has("LCS"):
            system = record.choice("LCS", "y by vector", "z by vector", "y by point", "z by point")
            aim = self._point(record) - (start if system.endswith("point") else 0.0)
            if np.linalg.norm(np.cross(x, aim)) <= 1e-6 * np.linalg.norm(aim):
                self.notes.add("members whose LCS points along them, given the default axes", record.name)
            else:
                roll += math.degrees(math.atan2(aim @ z, aim @ y)) - (90 if system[0] == "z" else 0)
        return round(180 - round(180 - roll, 8) % 360, 8)

    def nodes(self, plane: bool) -> list[dict[str, Any]]:
        """The model's list."""
        points = ((name, *point.tolist()) for name, point in self.points.items())
        return [{"name": n, "x_m": x, "z_m": z} | ({} if plane else {"y_m": y}) for n, x, y, z in points]

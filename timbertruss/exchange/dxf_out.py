"""A DXF drawing in mm: the truss, and below it each plate with its holes."""

import math
import re
from collections.abc import Iterable
from typing import Any

import numpy as np
from ezdxf.enums import TextEntityAlignment
from ezdxf.filemanagement import new

from timbertruss.base.arrays import Floats
from timbertruss.base.files import FilePath, replacing
from timbertruss.connections.layout import layout_of
from timbertruss.connections.outline import JointOutline, joint_outlines, timber_end
from timbertruss.exchange.dxf_in import OWN_LAYERS
from timbertruss.exchange.notes import Notes
from timbertruss.model import Model
from timbertruss.model.geometry import geometry_of

_CENTRE_LINE_COLOUR = 3
_LETTER = 20.0
"""The height of the plates' lettering."""
_TABLE_COLUMN, _TABLE_COLUMNS = 18 * _LETTER, 3


def _literal(text: str) -> str:
    """CAD programs read %%c, ^J, %<field>% and \\U+00E4 as commands."""
    text = re.sub(r"\\(?=[UuMm]\+)", r"\\U+005C", text).replace("^", "^ ")
    return text.replace("%", "%%%") if "%%" in text or "%<" in text else text


class _Sheet:
    def __init__(self, model: Model) -> None:
        self.model, self.geometry = model, geometry_of(model)
        self.layout = layout_of(model, self.geometry)
        self.drawing = new("R2010", units=4)
        self.space = self.drawing.modelspace()
        # A plane truss lies flat, as a CAD program first shows it.
        self.turn = np.array([[1, 0, 0], [0, 0, -1], [0, 1, 0]]) if self.geometry.plane else np.eye(3)
        self.points = self.geometry.points @ self.turn
        self.letter = float(np.median(self.geometry.length)) / 40
        for name, colour in OWN_LAYERS.items():
            self.drawing.layers.add(name, color=colour)

    def outline(self, points: Floats, layer: str) -> None:
        if points.shape[1] == 2 or self.geometry.plane:
            self.space.add_lwpolyline(points[:, :2].tolist(), close=True, dxfattribs={"layer": layer})
        else:
            self.space.add_polyline3d(points.tolist(), close=True, dxfattribs={"layer": layer})

    def text(
        self, words: str, at: Iterable[Any], height: float, layer: str, align: str = "LEFT", angle: float = 0
    ) -> None:
        text = self.space.add_text(
            _literal(words), height=height, rotation=angle, dxfattribs={"layer": layer}
        )
        text.set_placement([float(x) for x in at], align=TextEntityAlignment[align])

    def layer(self, index: int) -> str:
        """Named so that the centre line can be read back."""
        member, material = self.model.members[index], self.geometry.materials[index]
        size = f"{member.width_mm:g}x{member.depth_mm:g}" if member.width_mm else "general"
        name = f"{(material.grade or material.name)[:80]}_{size}" + (
            f"_chord-{member.chord:.80}" if member.chord else ""
        )
        name = re.sub(r'[<>/\\":;?*|=`,^%]', "_", name).strip()
        if name not in self.drawing.layers:
            self.drawing.layers.add(name, color=_CENTRE_LINE_COLOUR)
        return name

    def members(self) -> None:
        geometry, cut = self.geometry, np.zeros(self.geometry.ends.shape)
        for group in self.layout.groups:
            for index, end in group.site.ends:
                cut[index, end] = timber_end(self.layout.fastening, group, end)
        runs_on = {end for site in self.layout.sites if len(site.ends) > 1 for end in site.ends}
        for index, member in enumerate(self.model.members):
            (a, b), (x, y, z) = self.points[geometry.ends[index]], geometry.axes[index] @ self.turn
            self.space.add_line(a.tolist(), b.tolist(), {"layer": self.layer(index)})
            label, half = member.name, 0.0
            if member.width_mm and member.depth_mm:
                side, size = (
                    (y, member.width_mm) if geometry.plane and abs(z[2]) > 0.5 else (z, member.depth_mm)
                )
                label, half = f"{label}  {member.width_mm:g}x{member.depth_mm:g}", size / 2
                near, far, up = a + cut[index, 0] * x, b - cut[index, 1] * x, half * side
                edges = [(near - up, far - up), (near + up, far + up)]
                edges += [
                    (at - up, at + up) for end, at in enumerate((near, far)) if (index, end) not in runs_on
                ]
                for first, last in edges:
                    self.space.add_line(first.tolist(), last.tolist(), {"layer": "TIMBER"})
            angle = 90 - (90 - math.degrees(math.atan2(x[1], x[0]))) % 180
            beside = np.array([-math.sin(math.radians(angle)), math.cos(math.radians(angle)), 0.0])
            inside = half > 1.3 * self.letter
            at = (a + b) / 2 + beside * (0.2 * self.letter + (0.0 if inside else half))
            self.text(label, at, self.letter, "NAMES", "CENTER", angle)
        middle, reach = self.points.mean(axis=0), np.nanmax([*geometry.depth, 0.0]) + self.letter
        for node, point in zip(self.model.nodes, self.points, strict=True):
            at = point + np.array([0.0, math.copysign(reach, point[1] - middle[1]), 0.0])
            self.text(node.name, at, 1.3 * self.letter, "NAMES", "MIDDLE_CENTER")

    def joint(self, joint: JointOutline) -> None:
        view, origin = joint.view @ self.turn, self.points[joint.node]
        self.outline(origin + joint.plate @ view, "JOINTS")
        normal = np.cross(*view)
        for hole in np.concatenate(joint.holes):
            style = {"layer": "DOWELS", "extrusion": normal.tolist()}
            circle = self.space.add_circle((0, 0), self.layout.fastening.d / 2, style)
            circle.dxf.center = circle.ocs().from_wcs((origin + hole @ view).tolist())

    def plate(self, joint: JointOutline, corner: Floats) -> Floats:
        """Draw a plate to the right of and below a corner. Returns the width and height that it takes."""
        fastening, holes = self.layout.fastening, np.concatenate(joint.holes)
        (left, _), (_, top), size = (
            joint.plate.min(axis=0),
            joint.plate.max(axis=0),
            np.ptp(joint.plate, axis=0),
        )
        origin = corner - [left, top + 6 * _LETTER]
        titles = (
            f"Node {self.model.nodes[joint.node].name}",
            f"{fastening.plates} x {fastening.thickness:g} mm {fastening.plate.name}, "
            f"{len(holes)} holes for dowels of {fastening.d:g} mm",
        )
        self.text(titles[0], corner - [0, 2 * _LETTER], 2 * _LETTER, "PLATE-TEXT")
        self.text(titles[1], corner - [0, 4 * _LETTER], _LETTER, "PLATE-TEXT")
        self.outline(origin + joint.plate, "PLATES")
        for arm in 0.5 * _LETTER * np.eye(2):
            self.space.add_line((origin - arm).tolist(), (origin + arm).tolist(), {"layer": "PLATE-TEXT"})
        below = size[1] + 8.5 * _LETTER
        self.text("Hole: right, up from the node (+), in mm", corner - [0, below], _LETTER, "PLATE-TEXT")
        rows = math.ceil(len(holes) / _TABLE_COLUMNS)
        for index, hole in enumerate(holes):
            self.space.add_circle((origin + hole).tolist(), fastening.d / 2, {"layer": "HOLES"})
            self.text(str(index + 1), origin + hole + [0.7 * fastening.d, 0], 0.8 * fastening.d, "PLATE-TEXT")
            right, up = hole.round(1) + 0.0
            at = corner + np.array(
                [index // rows * _TABLE_COLUMN, -below - (index % rows + 1.3) * 1.6 * _LETTER]
            )
            self.text(f"{index + 1}:  {right:.1f},  {up:.1f}", at, _LETTER, "PLATE-TEXT")
        width = max(size[0], _TABLE_COLUMNS * _TABLE_COLUMN, 2 * _LETTER * len(titles[0]))
        return np.array([width + 10 * _LETTER, below + (1.6 * rows + 12) * _LETTER])


def write_dxf(model: Model, path: FilePath, notes: Notes) -> None:
    """Draw a model with every member and connection given."""
    sheet = _Sheet(model)
    sheet.members()
    low, high = sheet.points.min(axis=0)[:2], sheet.points.max(axis=0)[:2]
    margin = np.nanmax([*sheet.geometry.depth, 0.0]) + 8 * sheet.letter
    corner, bottom = low - [0, margin], low[1] - margin
    joints = joint_outlines(sheet.geometry, sheet.layout)
    for joint in joints:
        sheet.joint(joint)
        if corner[0] > low[0] + max(high[0] - low[0] - 1000, 3000):
            corner = np.array([low[0], bottom])
        width, height = sheet.plate(joint, corner)
        corner, bottom = corner + np.array([width, 0]), min(bottom, corner[1] - height)
    centre = ((low[0] + high[0]) / 2, (bottom + high[1]) / 2)
    sheet.drawing.set_modelspace_vport(1.2 * max(high[1] - bottom, 0.7 * (high[0] - low[0])), centre)
    for problem in sheet.layout.problems:
        notes.add(problem)
    notes.add("a drawing holds no supports, loads or checks")
    if joints:
        notes.add("holes are drawn at the dowels' diameter, and timbers with square ends: add play and cuts")
    with replacing(path) as temporary:
        sheet.drawing.saveas(temporary)

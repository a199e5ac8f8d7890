"""SAF's supports and hinges. Both are six stiffnesses, in kN/m and kNm/rad: 0 is free, infinity rigid."""

import math
from typing import Any

import numpy as np

from timbertruss.base.arrays import Floats
from timbertruss.exchange.notes import Notes
from timbertruss.exchange.saf.bars import Bar, Frame
from timbertruss.exchange.saf.sheets import FREEDOMS, STIFFNESSES, Book, Record
from timbertruss.exchange.units import tidy
from timbertruss.model import Model
from timbertruss.model.frame import DIRECTIONS
from timbertruss.model.geometry import geometry_of
from timbertruss.model.joints import SPRING_KEYS

SUPPORT_KEYS = ("kx_kN_m", "ky_kN_m", "kz_kN_m", "krx_kNm_rad", "kry_kNm_rad", "krz_kNm_rad")
IN_PLANE = np.array([True, False, True, False, True, False])
NEARLY_FREE = 1e-6
"""A release other than a full hinge becomes a spring of this share of the member's own stiffness."""
_ONE_WAY = ("Compression only", "Tension only")
_STATES = ("Free", "Rigid", "Flexible", "Non linear", *_ONE_WAY, *(f"Flexible {way}" for way in _ONE_WAY))


def _stiffnesses(record: Record, notes: Notes) -> Floats:
    values = []
    for freedom, (column, unit) in zip(FREEDOMS, STIFFNESSES, strict=True):
        state = record.choice(freedom, *_STATES)
        if state not in _STATES[:3]:
            notes.add("one-way or nonlinear supports and hinges, made linear and two-way", record.name)
        rigid = state in ("Rigid", *_ONE_WAY)
        values.append(
            0.0 if state == "Free" else math.inf if rigid else tidy(1e3 * record.number(column, unit))
        )
        if values[-1] < 0:
            record.refuse(f'"{column}" is negative')
    return np.array(values)


def held_nodes(book: Book, frame: Frame) -> list[tuple[Record, str, Bar | None]]:
    """Each support's node, and the bar whose axes it has. It may make a node, so it precedes `cut`."""
    held: list[tuple[Record, str, Bar | None]] = []
    for record in book.records("StructuralPointSupport"):
        if record.choice("Boundary condition", "In node", "On beam", default="In node") == "In node":
            held.append((record, frame.node(record, "Node"), None))
        elif bar := frame.bar(record, "Member"):
            node = frame.node_on(bar, bar.position(record, "Position x"), record.name)
            held.append((record, node, bar if record.word("Coordinate system") == "local" else None))
        else:
            frame.notes.add("supports left out with their members", record.name)
    return held


def supports_of(
    held: list[tuple[Record, str, Bar | None]], frame: Frame, plane: bool
) -> list[dict[str, Any]]:
    """The model's list. Several supports of one node add up."""
    totals: dict[str, Floats] = {}
    for record, node, bar in held:
        if node not in frame.points:
            frame.notes.add("supports left out with their members", record.name)
            continue
        turn = frame.turn
        if bar:
            turn = bar.axes[max([name for _, name in bar.stations].index(node) - 1, 0)].T
        own, turned = _stiffnesses(record, frame.notes).reshape(2, 3), np.zeros((2, 3))
        for kind, axis in np.ndindex(2, 3):
            values = set(own[kind, np.abs(turn[axis]) > 1e-6].tolist())
            if len(values) > 1:
                record.refuse("an inclined support cannot be imported: supports act along the global axes")
            turned[kind, axis] = values.pop()
        totals[node] = totals.get(node, 0.0) + turned.ravel()
    supports = []
    for node, total in totals.items():
        values = np.where(IN_PLANE | (not plane), total, 0.0).tolist()
        fixed = [direction for direction, k in zip(DIRECTIONS, values, strict=True) if k == math.inf]
        springs = {key: k for key, k in zip(SUPPORT_KEYS, values, strict=True) if 0 < k < math.inf}
        if fixed or springs:
            supports.append({"node": node} | ({"fixed": fixed} if fixed else {}) | springs)
    return supports


def _releases(book: Book, frame: Frame) -> dict[tuple[str, str], Floats]:
    """By bar and end."""
    releases: dict[tuple[str, str], Floats] = {}
    for record in book.records("RelConnectsStructuralMember"):
        if (bar := frame.bar(record, "Member")) is None:
            frame.notes.add("hinges left out with their members", record.name)
            continue
        position = record.choice("Position", "Begin", "End", "Both")
        for end in {"Begin": ["start"], "End": ["end"], "Both": ["start", "end"]}[position]:
            if (bar.record.name, end) in releases:
                record.refuse(f'member "{bar.record.name}" has a hinge at that end already')
            releases[bar.record.name, end] = _stiffnesses(record, frame.notes)
    for name, bar in frame.bars.items():
        behaviour = bar.record.choice(
            "Behaviour in analysis", "Standard", "Axial force only", *_ONE_WAY, default="Standard"
        )
        if behaviour != "Standard":
            frame.notes.add(
                f'"{behaviour}" members, made hinged bars that take tension and compression', name
            )
            for end in ("start", "end"):
                releases.setdefault((name, end), np.full(6, math.inf))[4:] = 0.0
    return releases


def with_releases(model: Model, book: Book, frame: Frame) -> Model:
    """The model with the file's hinges, as hinges and springs."""
    geometry = geometry_of(model)
    place = {piece["name"]: i for i, piece in enumerate(p for bar in frame.bars.values() for p in bar.pieces)}
    hinges: dict[int, list[str]] = {}
    springs = []
    for (name, end), values in _releases(book, frame).items():
        index = place[frame.bars[name].pieces[0 if end == "start" else -1]["name"]]
        member, normal = model.members[index], np.abs(geometry.axes[index, :, 1]) > 0.5
        acts = np.concatenate([~normal, normal]) | (not geometry.plane)
        if not values[4:][acts[4:]].any():
            hinges.setdefault(index, []).append(end)
            acts[4:] = False
        (A, Iy, Iz, J), L, material = (
            geometry.section[index],
            geometry.length[index],
            geometry.materials[index],
        )
        own = (
            material.E
            / L
            * np.array([A, Iz / L**2, Iy / L**2, material.G / material.E * J / 1e6, Iy / 1e6, Iz / 1e6])
        )
        curves = {}
        for freedom in np.flatnonzero(acts & np.isfinite(values)):
            if not values[freedom]:
                frame.notes.add("members with releases other than a full hinge, made very soft springs", name)
            stiffness = values[freedom] or float(f"{NEARLY_FREE * own[freedom]:.2g}")
            curves[SPRING_KEYS[freedom]] = [[1.0, tidy(stiffness / (1e3 if freedom < 3 else 1))]]
        if curves:
            springs.append({"node": getattr(member, end), "member": member.name} | curves)
    members = [
        member.replace(hinges=sorted(hinges[index], reverse=True)) if index in hinges else member
        for index, member in enumerate(model.members)
    ]
    return model.replace(members=members, **({"springs": springs} if springs else {}))

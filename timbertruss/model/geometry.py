"""A model's centre lines, sections and materials as arrays, in N and mm."""

from dataclasses import dataclass

import numpy as np

from timbertruss.base.arrays import Bools, Floats, Ints, Values
from timbertruss.base.errors import InputError
from timbertruss.model.catalogue import Properties, find_grade
from timbertruss.model.eccentricity import along_own_axes, arms_of
from timbertruss.model.frame import SECTION_MODULI, Member
from timbertruss.model.model import Model

VERTICAL = 1e-3
"""A member that leans less than this counts as vertical, so rounded coordinates do not turn its axes."""


@dataclass(frozen=True, eq=False)
class Geometry:
    """Arrays follow the order of the model's nodes and members."""

    plane: bool
    node_index: dict[str, int]
    member_index: dict[str, int]
    points: Floats
    ends: Ints
    length: Floats
    axes: Floats
    """(members, 3, 3): the rows are local x, y and z."""
    arms: Floats
    """(members, 2 ends, 3): from each node to the member's axis. `length` and `axes` are that axis's."""
    width: Floats
    """NaN unless the section is a rectangle, as is `depth`."""
    depth: Floats
    diameter: Floats
    """NaN unless the section is a circle."""
    section: Floats
    """(members, 4): A, Iy, Iz, J."""
    materials: tuple[Properties, ...]

    @property
    def round(self) -> Bools:
        return self.diameter > 0

    @property
    def outer_width(self) -> Floats:
        """A rectangle's width, or a circle's diameter."""
        return np.fmax(self.width, self.diameter)

    @property
    def outer_depth(self) -> Floats:
        """A rectangle's depth, or a circle's diameter."""
        return np.fmax(self.depth, self.diameter)

    @property
    def size(self) -> float:
        """The diagonal of the box around all nodes."""
        return float(np.linalg.norm(np.ptp(self.points, axis=0)))


def material_named(model: Model, name: str) -> Properties:
    """The user's material of that name, or else the catalogue's."""
    own = {material.name: material for material in model.materials}
    if name in own:
        return own[name]._properties()
    grade = find_grade(name)
    if grade is None:
        raise InputError(f'material "{name}" is neither in the catalogue nor defined')
    for spelling, material in own.items():  # "gl24h" must not slip past a redefined "GL24h"
        if find_grade(spelling) is grade:
            return material._properties()
    return grade


def torsion_constant(width: Values, depth: Values) -> Values:
    """Saint-Venant's series for a rectangle."""
    short = np.minimum(width, depth)
    long = np.maximum(width, depth)
    n = np.arange(1.0, 60, 2).reshape(-1, *[1] * np.ndim(short))
    series = sum(np.tanh(n * np.pi * long / (2 * short)) / n**5)
    return long * short**3 / 3 * (1 - 192 / np.pi**5 * short / long * series)


def _axes(model: Model, along: Floats) -> Floats:
    y = np.cross([0.0, 0.0, 1.0], along)
    y[np.linalg.norm(y, axis=1) < VERTICAL] = [0.0, 1.0, 0.0]
    for index, member in enumerate(model.members):
        if member.plane_normal is not None:
            y[index] = np.divide(member.plane_normal, np.linalg.norm(member.plane_normal) or 1.0)
            if not y[index].any() or abs(y[index] @ along[index]) > 0.02:
                message = f'member "{member.name}": plane_normal is not square to the member'
                raise InputError(message, ("members", index, "plane_normal"))
    y -= along * np.sum(y * along, axis=1, keepdims=True)
    y /= np.linalg.norm(y, axis=1, keepdims=True)
    roll = np.radians([[member.roll_deg] for member in model.members])
    y = np.cos(roll) * y + np.sin(roll) * np.cross(along, y)
    axes = np.stack([along, y, np.cross(along, y)], axis=1)
    axes[np.abs(axes) < 1e-14] = 0.0
    return axes


def _refuse_skew_sections(model: Model, axes: Floats) -> None:
    """A member stays in the X-Z plane only if its local y or z is square to that plane."""
    skew = np.flatnonzero(np.abs(axes[:, 1, 1] * axes[:, 2, 1]) > 1e-9)
    if len(skew):
        index = int(skew[0])
        message = f'member "{model.members[index].name}": so rolled, it bends out of a plane model'
        raise InputError(f"{message}; give the nodes y_m", ("members", index, "roll_deg"))


def _refuse_steel_keys(model: Model, materials: dict[str, Properties]) -> None:
    for index, member in enumerate(model.members):
        if materials[member.material].steel:
            continue
        for key in ("threaded", "buckling_curve", *SECTION_MODULI):
            if getattr(member, key):
                cause = f'{key} applies to steel, and material "{member.material}" has no steel strengths'
                raise InputError(f'member "{member.name}": {cause}', ("members", index, key))


def _other_section(member: Member) -> list[float]:
    """A, Iy, Iz and J of a circle or a general section."""
    if member.diameter_mm is not None:
        polar = np.pi * member.diameter_mm**4 / 32
        return [np.pi * member.diameter_mm**2 / 4, polar / 2, polar / 2, polar]
    # A plane model needs neither Iz nor J.
    inertia = member.Iy_mm4 or np.nan
    return [member.A_mm2 or np.nan, inertia, member.Iz_mm4 or inertia, member.J_mm4 or inertia]


def geometry_of(model: Model) -> Geometry:
    """The geometry of a model that lists its nodes and members."""
    node_index = {node.name: index for index, node in enumerate(model.nodes)}
    points = 1e3 * np.array([(node.x_m, node.y_m or 0.0, node.z_m) for node in model.nodes])
    ends = np.array([(node_index[m.start], node_index[m.end]) for m in model.members])
    vectors = points[ends[:, 1]] - points[ends[:, 0]]
    length = np.linalg.norm(vectors, axis=1)
    plane = all(node.y_m is None for node in model.nodes)
    width = np.array([member.width_mm or np.nan for member in model.members])
    depth = np.array([member.depth_mm or np.nan for member in model.members])
    section = np.column_stack(
        [width * depth, width * depth**3 / 12, depth * width**3 / 12, torsion_constant(width, depth)]
    )
    for index in np.flatnonzero(np.isnan(width)):
        section[index] = _other_section(model.members[index])
    materials = {name: material_named(model, name) for name in {m.material for m in model.members}}
    _refuse_steel_keys(model, materials)
    axes = _axes(model, vectors / length[:, None])
    if plane:
        _refuse_skew_sections(model, axes)
    arms = arms_of(model, axes, length, plane)
    axes, length = along_own_axes(axes, length, arms)
    return Geometry(
        plane=plane,
        node_index=node_index,
        member_index={member.name: index for index, member in enumerate(model.members)},
        points=points,
        ends=ends,
        length=length,
        axes=axes,
        arms=arms,
        width=width,
        depth=depth,
        diameter=np.array([member.diameter_mm or np.nan for member in model.members]),
        section=section,
        materials=tuple(materials[member.material] for member in model.members),
    )

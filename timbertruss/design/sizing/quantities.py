"""What a design weighs and costs."""

import math
from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np
from pydantic import Field

from timbertruss.base.arrays import Floats
from timbertruss.base.schema import NonNegative, Schema
from timbertruss.connections.fastening import Fastening
from timbertruss.connections.joinery import Joinery
from timbertruss.connections.outline import JointOutline
from timbertruss.connections.rods import pin_mass
from timbertruss.design.checking.results import CheckResult
from timbertruss.model import Model


class Prices(Schema):
    """Unit prices for a design's cost, in any one currency and with the work included.

    The defaults are placeholders: give your own.

    Attributes:
        timber_per_m3: For a cubic metre of timber.
        steel_per_kg: For a kilogram of plates and steel members.
        per_dowel: For one dowel, whatever its size.
        grade_surcharge: Where sizing to a target beta changes the grade: the share by which timber gets
            dearer with each MPa of bending strength above that of the model's own grade.

    Examples:
        >>> from timbertruss.design.sizing import Prices
        >>> prices = Prices(timber_per_m3=1200, per_dowel=2.5)
        >>> prices.timber_per_m3, prices.steel_per_kg
        (1200.0, 4.0)
    """

    timber_per_m3: NonNegative = 1000.0
    steel_per_kg: NonNegative = 4.0
    per_dowel: NonNegative = 3.0
    grade_surcharge: Annotated[NonNegative, Field(le=1)] = 0.025


@dataclass(frozen=True)
class Quantities:
    """`steel_kg` is that of plates, steel members, pins and the supports' parts; the dowels' is apart."""

    timber_m3: float
    timber_kg: float
    steel_kg: float
    dowels: int
    dowels_kg: float
    mass_kg: float
    cost: float

    def with_supports(self, checked: CheckResult, prices: Prices) -> "Quantities":
        """With the steel that the check sized from the reactions."""
        steel = checked.support_steel_kg
        cost = self.cost + prices.steel_per_kg * steel
        return replace(self, steel_kg=self.steel_kg + steel, mass_kg=self.mass_kg + steel, cost=cost)


def member_volumes(joinery: Joinery) -> Floats:
    """In m3. A timber's members share its outline. A rod counts between its pins, else its nodes."""
    geometry = joinery.geometry
    volume: Floats = 1e-9 * geometry.section[:, 0] * geometry.length
    for timber in joinery.timbers:
        members = list(timber.members)
        volume[members] *= timber.shape.area / (geometry.depth[members] @ geometry.length[members])
    for rod in joinery.rods:
        volume[rod.member] *= rod.length / geometry.length[rod.member]
    return volume


def plate_mass(fastening: Fastening, joint: JointOutline) -> float:
    """Of one plate with its holes, in kg."""
    holes = sum(map(len, joint.holes)) * math.pi / 4 * fastening.hole**2
    holes += sum(math.pi / 4 * pin.size.hole**2 for pin in joint.pins)
    return 1e-9 * (fastening.plate.density or 0.0) * fastening.thickness * (joint.plate_area - holes)


def dowel_mass(fastening: Fastening, length: float) -> float:
    """In kg, of dowels that are this many mm long together."""
    return 1e-9 * (fastening.plate.density or 0.0) * length * math.pi / 4 * fastening.d**2


def quantities_of(model: Model, prices: Prices) -> Quantities:
    """Timbers and plates count by their outlines, as the shop files draw them. See `with_supports`."""
    return quantities_in(Joinery.of(model), prices)


def quantities_in(joinery: Joinery, prices: Prices) -> Quantities:
    """`quantities_of` a model whose joints are laid out already."""
    geometry = joinery.geometry
    layout = joinery.layout
    fastening = layout.fastening
    volume = member_volumes(joinery)
    mass = volume * [material.density or 0.0 for material in geometry.materials]
    is_steel = np.array([material.steel is not None for material in geometry.materials])
    plates = fastening.plates * sum(plate_mass(fastening, joint) for joint in joinery.joints)
    steel = plates + float(mass[is_steel].sum()) + sum(pin_mass(pin.size) for pin in joinery.pins)
    dowels = sum(len(group.dowels) for group in layout.groups)
    dowel_length = sum(
        len(group.dowels) * float(geometry.width[group.site.member]) for group in layout.groups
    )
    dowels_kg = dowel_mass(fastening, dowel_length)
    timber_m3 = float(volume[~is_steel].sum())
    timber_kg = float(mass[~is_steel].sum())
    cost = prices.timber_per_m3 * timber_m3 + prices.steel_per_kg * steel + prices.per_dowel * dowels
    mass_kg = timber_kg + steel + dowels_kg
    return Quantities(timber_m3, timber_kg, steel, dowels, dowels_kg, mass_kg, cost)

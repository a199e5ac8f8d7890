"""The dowels, plates and spacings that all joints of a model share. Lengths in mm."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from timbertruss.base.arrays import Floats
from timbertruss.model import Joints
from timbertruss.model.catalogue import Properties, find_grade

CLEARANCE = 1.0
"""Of a dowel in a plate's hole."""
SIDE_TO_INNER = 0.44
"""t1 / t2, unless the side timber is given."""


@dataclass(frozen=True)
class Fastening:
    """The [joints] table with its defaults filled in."""

    d: float
    f_u: float
    plates: int
    thickness: float
    plate: Properties
    slot: float
    side_timber: float | None
    a1: float
    a2: float
    a3: float
    a4: float

    @classmethod
    def of(cls, joints: Joints) -> "Fastening":
        d = joints.dowel_diameter_mm
        plate = find_grade(joints.plate_material)
        assert plate is not None
        return cls(
            d=d,
            f_u=joints.dowel_f_u_MPa,
            plates=joints.plates,
            thickness=joints.plate_thickness_mm,
            plate=plate,
            slot=joints.slot_mm or joints.plate_thickness_mm + 1,
            side_timber=joints.side_timber_mm,
            a1=joints.a1_mm or 7 * d,
            a2=joints.a2_mm or 3 * d,
            a3=joints.a3_mm or max(7 * d, 80.0),
            a4=joints.a4_mm or 4 * d,
        )

    @property
    def planes(self) -> int:
        return 2 * self.plates

    @property
    def hole(self) -> float:
        """In the plates. The timber's holes have the dowels' own diameter."""
        return self.d + CLEARANCE

    def boards(self, width: float) -> tuple[float, float]:
        """t1 beside the outer plates and t2 between plates (zero with one plate)."""
        timber = width - self.plates * self.slot
        inner_boards = self.plates - 1
        if inner_boards == 0:
            return timber / 2, 0.0
        t1 = self.side_timber or round(timber * SIDE_TO_INNER / (2 * SIDE_TO_INNER + inner_boards))
        return float(t1), (timber - 2 * t1) / inner_boards

    def grid(self, rows: int, columns: int, shifts: Sequence[float] | Floats | None = None) -> Floats:
        """(dowels, 2): x along the grain and z across it, from the centre. `shifts` move each row along x."""
        dowels = np.empty((rows, columns, 2))
        dowels[..., 0] = self.a1 * (np.arange(columns) - (columns - 1) / 2)
        dowels[..., 1] = self.a2 * (np.arange(rows)[:, None] - (rows - 1) / 2)
        if shifts is not None:
            dowels[..., 0] += np.reshape(shifts, (rows, 1))
        return dowels.reshape(-1, 2)

    def least_depth(self, rows: int) -> float:
        return (rows - 1) * self.a2 + 2 * self.a4

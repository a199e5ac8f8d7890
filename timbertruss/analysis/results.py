"""What `analyse` returns, by the user's names and in the units of the keys."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from timbertruss.analysis.one_way import Openings, openings_of
from timbertruss.analysis.response import Response
from timbertruss.analysis.stations import Stations
from timbertruss.analysis.vibration import Vibration
from timbertruss.base.arrays import Floats
from timbertruss.base.errors import InputError, did_you_mean
from timbertruss.base.results import Record, Result, Table, plain
from timbertruss.fem.newton import STATE_NAMES
from timbertruss.model.loading import FORCE_KEYS
from timbertruss.model.references import END_TOLERANCE_M

MOVEMENT_KEYS = ("ux_mm", "uy_mm", "uz_mm", "rx_rad", "ry_rad", "rz_rad")
_SCALE = {"kN": 1e-3, "kNm": 1e-6, "mm": 1.0}
MEMBER_KEYS = ("N_kN", "Vy_kN", "Vz_kN", "My_kNm", "Mz_kNm", "Mx_kNm", *MOVEMENT_KEYS[:3])
_SECTION_FORCE_KEYS = MEMBER_KEYS[:6]
EXTREME_KEYS = ("min", "max", "min_at_m", "max_at_m")
DOWEL_KEYS = ("x_mm", "z_mm", "fx_kN", "fz_kN", "force_kN", "slip_x_mm", "slip_z_mm", "slip_mm")


def records(names: list[str], keys: tuple[str, ...], rows: Floats) -> Record:
    """A record of records, from an array (names, keys)."""
    return Record(
        (name, Record(zip(keys, row, strict=True))) for name, row in zip(names, rows.tolist(), strict=True)
    )


class Envelopes:
    """The extremes of every member in every case, found when first asked for."""

    def __init__(self, response: Response) -> None:
        self.response = response

    @cached_property
    def openings(self) -> list[Openings]:
        return openings_of(self.response)

    @cached_property
    def table(self) -> Floats:
        """(samples, members, MEMBER_KEYS, EXTREME_KEYS)."""
        columns = []
        for key in MEMBER_KEYS:
            name, unit = key.split("_")
            found = self.response.extremes(name)
            scale = _SCALE[unit]
            columns.append([found.min * scale, found.max * scale, found.min_at / 1e3, found.max_at / 1e3])
        return np.array(columns).transpose(3, 2, 0, 1)


@dataclass(frozen=True, repr=False, eq=False)
class CaseResult(Result):
    """One load case or combination. Short of equilibrium, all values belong to `load_factor`.

    Units are in the keys: forces are in kN, moments in kNm, translations in mm and rotations in rad.

    Attributes:
        name: That of the load case or combination.
        factors: The factor on each load case.
    """

    name: str
    factors: Mapping[str, float]
    _envelopes: Envelopes
    _index: int
    _asked: Mapping[str, Any]

    @property
    def _response(self) -> Response:
        return self._envelopes.response

    @property
    def state(self) -> str:
        """One of "equilibrium", "limit point" and "unresolved"."""
        return STATE_NAMES[int(self._response.state[self._index])]

    @property
    def load_factor(self) -> float:
        """The share of the load that was carried: 1 at equilibrium."""
        return float(self._response.load_factor[self._index])

    @property
    def limit_load_factor(self) -> float | None:
        """With `limit=True`. None if the loading path has no limit point, or it was not asked for."""
        return self._asked.get("limit_load_factor")

    @property
    def buckling(self) -> tuple[Record, ...] | None:
        """With `buckling=n`: each mode's `factor`, the `member` that moves most, and its `nodes`."""
        return self._asked.get("buckling")

    @property
    def slack(self) -> tuple[str, ...]:
        """The members that act one way and have gone slack. In a `mechanism`, those that let it move."""
        return self._envelopes.openings[self._index].slack

    @property
    def lifted(self) -> tuple[str, ...]:
        """The nodes that have lifted off their supports. In a `mechanism`, those that let it move."""
        return self._envelopes.openings[self._index].lifted

    @property
    def mechanism(self) -> bool:
        """Whether the limit point is that of a load which only `slack` or `lifted` parts could carry."""
        return self._envelopes.openings[self._index].mechanism

    @cached_property
    def nodes(self) -> Record:
        """`nodes[name].uz_mm` and so on, in global axes."""
        names = list(self._response.structure.geometry.node_index)
        return records(names, MOVEMENT_KEYS, self._response.displacements[:, :, self._index])

    @cached_property
    def reactions(self) -> Record:
        """`reactions[node].fz_kN` and so on, acting on the structure."""
        structure = self._response.structure
        names = [support.node for support in structure.model.supports]
        supported = [structure.geometry.node_index[name] for name in names]
        forces = self._response.reactions[supported, :, self._index]
        return records(names, FORCE_KEYS, forces * np.repeat([1e-3, 1e-6], 3))

    @cached_property
    def members(self) -> Record:
        """`members[name].My_kNm.max`, `.min`, `.max_at_m` and `.min_at_m`; deflections are global."""
        names = self._response.structure.geometry.member_index
        rows = zip(names, self._envelopes.table[self._index], strict=True)
        return Record((name, records(list(MEMBER_KEYS), EXTREME_KEYS, row)) for name, row in rows)

    @cached_property
    def connections(self) -> Record:
        """By "MEMBER at NODE": what the timber puts on the group and on each dowel, in the member's axes."""
        model = self._response.structure.model
        groups = self._response.structure.layout.groups
        if not groups:
            return Record({})
        totals = self._response.group_forces[:, :, self._index].T.tolist()
        found = {}
        for group, (along, across, moment), dowels in zip(groups, totals, self._dowels(), strict=True):
            fields = {
                "node": model.nodes[group.site.node].name,
                "member": model.members[group.site.member].name,
                "offset_mm": group.offset,
                "fx_kN": along / 1e3,
                "fz_kN": across / 1e3,
                "my_kNm": moment / 1e6,
                "dowels": tuple(Record(zip(DOWEL_KEYS, row, strict=True)) for row in dowels.tolist()),
            }
            found[group.name] = Record(fields)
        return Record(found)

    def _dowels(self) -> list[Floats]:
        """(dowels, DOWEL_KEYS) for each group."""
        response = self._response
        patterns = [group.dowels for group in response.structure.layout.groups]
        fx, fz = (force[:, self._index] for force in response.dowel_forces)
        slip_x, slip_z = (slip[:, self._index] for slip in response.dowel_slips)
        forces = np.column_stack([fx, fz, np.hypot(fx, fz)]) / 1e3
        rows = np.column_stack([np.concatenate(patterns), forces, slip_x, slip_z, np.hypot(slip_x, slip_z)])
        return np.split(rows, np.cumsum([len(pattern) for pattern in patterns])[:-1])

    @cached_property
    def elements(self) -> Record:
        """By name: the `deformations` and `forces` of the model's elements, in N and mm."""
        found = {}
        for name, state in self._response.element_states.items():
            values = {key: tuple(rows[:, self._index].tolist()) for key, rows in state._asdict().items()}
            found[name] = Record(values)
        return Record(found)

    def along(self, member: str, x_m: ArrayLike | None = None) -> Record:
        """Forces and deflections along a member.

        At a point load they are those just past it. Between a node and an offset group they are the plates'.

        Args:
            member: The member's name.
            x_m: One distance from the start node in m, or several. Left out, there are 21, equally spaced.

        Returns:
            `x_m`, the section forces `N_kN` to `Mx_kNm`, and the global `ux_mm`, `uy_mm` and `uz_mm`, each in
            the shape of `x_m`.
        """
        response = self._response
        geometry = response.structure.geometry
        if member not in geometry.member_index:
            raise InputError(f'member "{member}" does not exist{did_you_mean(member, geometry.member_index)}')
        index = geometry.member_index[member]
        span = geometry.length[index] / 1e3
        given = np.linspace(0, span, 21) if x_m is None else np.asarray(x_m, dtype=float)
        if not ((given >= 0) & (given <= span + END_TOLERANCE_M)).all():
            raise InputError(f'x_m must lie on member "{member}", from 0 to {span:.4f}')
        x = 1e3 * np.minimum(given.ravel(), span)
        stations = Stations(response.structure, np.full(len(x), index), x, np.ones(len(x), dtype=bool))
        columns = [given.ravel()]
        for key in _SECTION_FORCE_KEYS:
            name, unit = key.split("_")
            columns.append(response.forces(stations, name)[:, self._index] * _SCALE[unit])
        columns.extend(response.deflections(stations)[:, :, self._index])
        shaped = [column.reshape(given.shape) if given.ndim else float(column[0]) for column in columns]
        return Record(zip(("x_m", *MEMBER_KEYS), shaped, strict=True))

    def to_dict(self) -> dict[str, Any]:
        parts = ("nodes", "reactions", "members", "connections", "elements")
        keys = ("state", "load_factor", "mechanism", "slack", "lifted", "factors", *self._asked, *parts)
        return {key: plain(getattr(self, key)) for key in keys}

    def summary(self) -> list[str]:
        line = f"{self.name}: {self.state}"
        if self.state != "equilibrium":
            line += f" at load factor {self.load_factor:.4f}, to which the values belong"
        if opened := self._envelopes.openings[self._index].text:
            line += f"; {opened}"
        if self.limit_load_factor:
            line += f"; limit load factor {self.limit_load_factor:.4g}"
        elif "limit_load_factor" in self._asked and not self.mechanism:
            line += "; no limit point found"
        if self.buckling:
            line += f"; buckling factors {', '.join(f'{mode.factor:.4g}' for mode in self.buckling)}"
        return [line]

    def tables(self) -> list[Table]:
        return _tables({self.name: self})


def _table(
    cases: Mapping[str, CaseResult], part: str, item: str, keys: tuple[str, ...], ends: tuple[str, ...] = ()
) -> Table:
    """A row for each case and item of a part. With `ends`, each key has a column for each of them."""

    def cells(record: Record) -> list[float]:
        if ends:
            return [record[key][end] for key in keys for end in ends]
        return [record[key] for key in keys]

    rows = []
    for name, case in cases.items():
        found = getattr(case, part)
        rounded = np.round([cells(record) for record in found.values()], 8)  # no 1e-14 for zero
        rows += [[name, label, *row] for label, row in zip(found, rounded.tolist(), strict=True)]
    columns = [f"{key} {end}" for key in keys for end in ends] or keys
    return Table(part.capitalize(), ("case", item, *columns), rows)


def _tables(cases: Mapping[str, CaseResult]) -> list[Table]:
    plane = next(iter(cases.values()))._response.structure.geometry.plane
    step = 2 if plane else 1  # every other direction lies in the plane
    forces = ("N_kN", "Vz_kN", "My_kNm") if plane else _SECTION_FORCE_KEYS
    elements = [
        (name, element, number, deformation, force)
        for name, case in cases.items()
        for element, state in case.elements.items()
        for number, (deformation, force) in enumerate(zip(state.deformations, state.forces, strict=True), 1)
    ]
    tables = [
        _table(cases, "members", "member", forces, ("min", "max")),
        _table(cases, "nodes", "node", MOVEMENT_KEYS[::step]),
        _table(cases, "reactions", "node", FORCE_KEYS[::step]),
        _table(cases, "connections", "connection", ("fx_kN", "fz_kN", "my_kNm")),
    ]
    if elements:
        tables.append(
            Table("Elements, in N and mm", ("case", "element", "no.", "deformation", "force"), elements)
        )
    return tables


@dataclass(frozen=True, repr=False, eq=False)
class AnalysisResult(Result):
    """What `analyse` returns.

    Attributes:
        cases: A `CaseResult` for each load case and each combination, by name. It holds the `nodes`,
            `reactions`, `members` and `connections`, in kN, kNm, mm and rad, as the keys say.
        warnings: Doubts about the model and its solutions.
        vibration: With `frequencies=n`: its `modes`, each with a `frequency_Hz`, and their `mass_kg`.
    """

    cases: Record
    warnings: tuple[str, ...]
    vibration: Vibration | None = None

    def summary(self) -> list[str]:
        lines = [line for case in self.cases.values() for line in case.summary()]
        return lines + (self.vibration.summary() if self.vibration else [])

    def tables(self) -> list[Table]:
        return _tables(self.cases) + (self.vibration.tables() if self.vibration else [])

"""What a check finds: verifications, gaps, assumptions and cautions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple, get_args

import numpy as np

from timbertruss.base.arrays import Floats, Ints, Values
from timbertruss.base.errors import InputError, listed

Kind = Literal["member", "connection", "support", "deflection", "structure"]
_KINDS = get_args(Kind)
NEGLIGIBLE = 1e-6
"""A ratio of stress to strength below this is the solver's rounding."""
NO_FORCE = 1e-3
"""Likewise a force, in N."""
ALL_CONNECTIONS = ("all connections",)


class Item(NamedTuple):
    """What a check is reported for.

    Attributes:
        name: As the result shows it.
        member: The member that it is or belongs to. Sizing and the plots go by this.
        node: The node at which it lies.
    """

    name: str
    member: str | None = None
    node: str | None = None


@dataclass(frozen=True, eq=False)
class Places:
    """What the rows of an array stand for. `parts.sections` and `parts.groups` have their `places` ready.

    Args:
        kind: "member", "connection", "support", "deflection" or "structure". Sizing answers a member's
            failure with more depth, and a connection's with more dowels.
        items: The things that are checked. Each gets one result: its worst row and combination.
        owner: For each row, the index of its item. Left out, each item has one row.
        position: For each row, its distance in mm from the start of its member.
        combinations: The names of the columns, unless they are the ULS combinations. None stands for a
            column that no load affects.
    """

    kind: Kind
    items: Sequence[Item]
    owner: Ints | None = None
    position: Floats | None = None
    combinations: Sequence[str | None] | None = None

    def __post_init__(self) -> None:
        if self.kind not in _KINDS:
            raise InputError(f'places: the kind "{self.kind}" does not exist (there are {listed(_KINDS)})')
        for item in self.items:
            if not isinstance(item, Item) or (self.kind == "member" and item.member is None):
                raise InputError(f"places: each item must be an Item(name, member, node), not {item!r:.60}")

    @property
    def owners(self) -> Ints:
        """For each row, the index of its item."""
        return np.arange(len(self.items)) if self.owner is None else self.owner

    def take(self, rows: Ints) -> "Places":
        """The places of these rows, which may repeat."""
        position = None if self.position is None else self.position[rows]
        return replace(self, owner=self.owners[rows], position=position)


def _require_id(id_: str, check: str) -> None:
    if not id_:
        raise InputError(f'check "{check}" needs an id, such as "member.slenderness"')


@dataclass(frozen=True)
class Rule:
    """How a check is named and shown.

    Args:
        id: For programs, such as "member.buckling_y". It never changes.
        check: For people.
        clause: Where the rule stands.
        formula: The rule in symbols.
        unit: Of demand and resistance. With "kN" or "kNm", give them in N or Nmm.
        detailing: A rule that is often met exactly. It is listed apart, and counts only once broken.
    """

    id: str
    check: str
    clause: str
    formula: str
    unit: str = "-"
    detailing: bool = False

    def __post_init__(self) -> None:
        _require_id(self.id, self.check)


@dataclass(frozen=True, eq=False)
class Verification:
    """Demand against resistance. Arrays broadcast to (rows, combinations); a NaN fails.

    Args:
        rule: What is verified.
        places: What the rows stand for.
        demand: In N, mm and MPa. A negative one is refused, so give the size of a compressive force.
        resistance: In the same units. An infinite one is refused.
        where: The rows and combinations to which the rule applies.
        inputs: The working, by symbol and unit. A key that ends in "_kN" or "_kNm" takes N or Nmm.
    """

    rule: Rule
    places: Places
    demand: Values
    resistance: Values
    where: Values = True
    inputs: Mapping[str, Values] = field(default_factory=dict)


@dataclass(frozen=True)
class Gap:
    """A check that could not be made. Each item becomes an entry of `not_checked`.

    Args:
        id: For programs, such as "support.bearing".
        check: For people.
        items: The names of what was not checked.
        reason: Why, and what the user can do about it.
    """

    id: str
    check: str
    items: Sequence[str]
    reason: str

    def __post_init__(self) -> None:
        _require_id(self.id, self.check)


@dataclass(frozen=True)
class Assumption:
    """A sentence for the result's `assumptions`."""

    text: str


@dataclass(frozen=True)
class Caution:
    """A sentence for the result's `warnings`. With `items` it names them, and is dropped if there is none."""

    text: str
    items: Sequence[str] | None = None


Finding = Verification | Gap | Assumption | Caution

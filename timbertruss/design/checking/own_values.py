"""The numbers of a user's check. Those that would pass under any load are refused."""

from collections.abc import Iterator, Sequence

import numpy as np

from timbertruss.base.arrays import Bools
from timbertruss.base.errors import InputError
from timbertruss.codes.findings import NEGLIGIBLE, Caution, Verification
from timbertruss.design.checking.findings import refuse_shapes


def screened(found: Verification, combinations: Sequence[str | None]) -> Iterator[Caution]:
    """Looks only where the rule applies. Numbers that fail it under any load get a word on why."""
    places = found.places
    shape = (len(places.owners), len(combinations))
    if not all(shape) or not np.any(found.where):
        return
    refuse_shapes(found, shape)
    label = f'check "{found.rule.id}"'
    applies = np.broadcast_to(np.asarray(found.where, dtype=bool), shape)
    demand = np.asarray(found.demand)
    resistance = np.asarray(found.resistance)

    def refuse(wrong: Bools, cause: str, advice: str) -> None:
        for row, column in np.argwhere(wrong & applies)[:1]:
            under = f" under {combinations[column]}" if combinations[column] else ""
            item = places.items[places.owners[row]].name
            raise InputError(f'{label}: {cause} at "{item}"{under}, so it could not fail. {advice}')

    refuse(
        np.isposinf(resistance),
        "the resistance is infinite",
        'Look for a division by zero, or leave that place out with "where"',
    )
    rounding = NEGLIGIBLE * np.maximum(np.abs(resistance), 1.0)
    refuse(
        demand < -rounding,
        "the demand is negative",
        'Give its size with abs(), or say with "where" to which sign the rule applies',
    )

    hopeless = {
        "its demand is not a finite number": ~np.isfinite(demand),
        "its resistance is not a number": np.isnan(resistance),
        "its resistance is negative": (resistance < 0) & (demand != 0),
    }
    for cause, wrong in hopeless.items():
        owners = np.unique(places.owners[(wrong & applies).any(axis=1)])
        yield Caution(f"{label} fails because {cause}", [places.items[owner].name for owner in owners])

"""The contract between the solver and a block of like nonlinear elements."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

from timbertruss.base.arrays import Floats, Ints, Sparse


@dataclass(frozen=True, eq=False)
class Coupling:
    """What a block is for every sample: its deformations, and which entries its tangent has."""

    deformations: Sparse
    """(deformations, unknowns)."""
    rows: Ints
    columns: Ints
    can_buckle: bool = False
    """Whether the block can make the structure unstable without softening."""


class Answer(NamedTuple):
    """A block's state at given deformations."""

    forces: Floats
    tangent: Floats
    """(entries, samples), in the order of the coupling's rows and columns."""
    softening: Floats
    """(samples,): the largest deformation over that at its curve's peak. Up to 1, nothing has softened."""


class Block(Protocol):
    """Like elements with their properties for a batch of samples."""

    def respond(self, deformations: Floats) -> Answer: ...

    def take(self, samples: Ints) -> "Block":
        """The same block for some of its samples."""
        ...

"""Assembling and solving K du = r for a batch whose matrices share one pattern.

K is the sum of c_e a_i' a_j over entries e = (i, j), with a_i the rows of a sparse matrix of deformations and
c the samples' coefficients. It need not be symmetric. Pivots are taken from the diagonal, in minimum-degree
order, so their signs tell whether the structure is stable.
"""

from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from timbertruss.base.arrays import Bools, Floats, Ints, Sparse
from timbertruss.base.jit import inlined, kernel
from timbertruss.base.lanes import WIDTH, load, minimum, padded, spread, store
from timbertruss.fem.sparse import matrix, runs

LARGE = 1500
"""From this many unknowns on, a few linear samples are quicker through SuperLU than the symbolic work."""
_MOST_FILL = 3_000_000
"""Entries of U beyond which WIDTH copies of it would take too much memory."""


def factorise(k: Sparse) -> Any:
    """SuperLU, with diagonal pivots in minimum-degree order."""
    options = {"SymmetricMode": True}
    return splu(sparse.csc_matrix(k), "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options=options)


@inlined
def _aligned(rows: int) -> Floats:
    """Rows of WIDTH numbers that do not straddle cache lines."""
    raw = np.empty(rows * WIDTH + 8)
    return raw[(8 - np.int64(raw.ctypes.data) // 8 % 8) % 8 :]


class _Pattern(NamedTuple):
    """The rows of L and U in the order of elimination. Indices are unsigned, which spares numba a test."""

    order: Ints
    lower_start: Ints
    lower: Ints
    upper_start: Ints
    upper: Ints
    """Each row begins with its diagonal."""
    term_start: Ints
    term_column: Ints
    term_source: Ints
    term_factor: Floats


@kernel
def _eliminate(
    pattern: _Pattern, coefficients: Floats, rhs: Floats, tiles: Ints, out: Floats, pivots: Floats
) -> None:
    """Row-wise Gaussian elimination of the WIDTH samples from each of `tiles`. Only U is kept."""
    order, lower_start, lower, upper_start, upper, term_start, term_column, term_source, term_factor = pattern
    size = len(order)
    count = rhs.shape[1]
    one = np.uint32(1)  # a plain 1 would make the indices signed
    c = _aligned(len(coefficients))
    u = _aligned(len(upper))  # with the reciprocal of each pivot in the diagonal's place
    row = _aligned(size)
    y = _aligned(size)  # the right-hand side as it is reduced, and then the solution
    for i in range(size):
        store(row, i * WIDTH, spread(0))
    for n in tiles:
        for e in range(len(coefficients)):
            store(c, e * WIDTH, load(coefficients, e * count + n))
        least = spread(1)
        for i in range(size):
            # Assemble row i, take the earlier rows from it, and keep what is left.
            for t in range(term_start[i], term_start[i + 1]):
                j = term_column[t] * WIDTH
                store(row, j, load(row, j) + term_factor[t] * load(c, term_source[t] * WIDTH))
            right = load(rhs, order[i] * count + n)
            for a in range(lower_start[i], lower_start[i + 1]):
                k = lower[a]
                factor = load(row, k * WIDTH) * load(u, upper_start[k] * WIDTH)
                store(row, k * WIDTH, spread(0))
                right = right - factor * load(y, k * WIDTH)
                for b in range(upper_start[k] + one, upper_start[k + one]):
                    j = upper[b] * WIDTH
                    store(row, j, load(row, j) - factor * load(u, np.int64(b) * WIDTH))
            store(y, i * WIDTH, right)
            pivot = load(row, i * WIDTH)
            for b in range(upper_start[i], upper_start[i + 1]):
                store(u, np.int64(b) * WIDTH, load(row, upper[b] * WIDTH))
                store(row, upper[b] * WIDTH, spread(0))
            store(u, upper_start[i] * WIDTH, 1 / pivot)
            least = minimum(least, pivot)
        store(pivots, n, least)
        for i in range(size - 1, -1, -1):  # back substitution
            right = load(y, i * WIDTH)
            for b in range(upper_start[i] + one, upper_start[i + 1]):
                right = right - load(u, np.int64(b) * WIDTH) * load(y, upper[b] * WIDTH)
            right = right * load(u, upper_start[i] * WIDTH)
            store(y, i * WIDTH, right)
            store(out, order[i] * count + n, right)


class Assembly:
    """The pattern of K, its ordering and its symbolic factorisation, made once for a mesh."""

    def __init__(self, deformations: Sparse, rows: Ints, columns: Ints, nonlinear: bool) -> None:
        self.size = deformations.shape[1]
        self._deformations = deformations
        self._rows = rows
        self._columns = columns
        self._nonlinear = nonlinear

    def matrix(self, coefficients: Floats) -> Sparse:
        """K of one sample."""
        a = self._deformations
        return a.T @ (matrix(self._rows, self._columns, coefficients, (a.shape[0], a.shape[0])) @ a)

    def _terms(self) -> tuple[Ints, Ints, Ints, Floats]:
        """Row, column, entry and factor of every product that adds to K."""
        a = self._deformations
        counts = np.diff(a.indptr)
        entry, left = runs(a.indptr[self._rows], counts[self._rows])
        pair, right = runs(a.indptr[self._columns[entry]], counts[self._columns[entry]])
        left = left[pair]
        return a.indices[left], a.indices[right], entry[pair], a.data[left] * a.data[right]

    @cached_property
    def _ordering(self) -> tuple[Ints, int]:
        """Each unknown's turn, and about how many entries U will have."""
        a = abs(self._deformations)
        every = np.arange(self.size)
        graph = a.T @ matrix(self._rows, self._columns, 1.0, (a.shape[0], a.shape[0])) @ a
        graph = ((graph + graph.T) > 0).astype(float)
        lu = factorise(graph + matrix(every, every, graph.sum(axis=1) + 1.0, graph.shape))
        return lu.perm_c.astype(np.int64), int(lu.nnz) // 2

    def in_lanes(self, count: int) -> bool:
        """Whether so many samples are solved WIDTH at a time, or else one by one through SuperLU."""
        if self.size < LARGE:
            return True
        return (self._nonlinear or count >= WIDTH) and self._ordering[1] < _MOST_FILL

    @cached_property
    def _symbolic(self) -> _Pattern:
        size = self.size
        every = np.arange(size)
        position, _ = self._ordering
        row, column, entry, factor = self._terms()
        row = position[row]
        column = position[column]
        above = matrix(np.minimum(row, column), np.maximum(row, column), row != column, (size, size))
        later = [set(above.indices[start:stop].tolist()) for start, stop in pairwise(above.indptr.tolist())]
        for neighbours in later:  # eliminating an unknown joins its neighbours, through the first of them
            if neighbours:
                parent = min(neighbours)
                later[parent] |= neighbours - {parent}
        owner = np.repeat(every, [len(neighbours) for neighbours in later])
        fill = np.array([k for neighbours in later for k in neighbours], dtype=np.int64)
        upper = matrix(np.append(owner, every), np.append(fill, every), 1.0, (size, size))
        lower = matrix(fill, owner, 1.0, (size, size))
        # Entry by entry, so that successive terms of a row rarely wait for each other.
        terms = matrix(row, entry * size + column, factor, (size, len(self._rows) * size))
        for part in (upper, lower, terms):
            part.sort_indices()
        return _Pattern(
            order=np.argsort(position).astype(np.uint32),
            lower_start=lower.indptr.astype(np.uint32),
            lower=lower.indices.astype(np.uint32),
            upper_start=upper.indptr.astype(np.uint32),
            upper=upper.indices.astype(np.uint32),
            term_start=terms.indptr.astype(np.uint32),
            term_column=(terms.indices % size).astype(np.uint32),
            term_source=(terms.indices // size).astype(np.uint32),
            term_factor=terms.data,
        )

    def solve(self, coefficients: Floats, rhs: Floats, samples: Ints) -> tuple[Floats, Bools]:
        """Solutions, and which samples met a negative pivot. Only those of `samples` are sure to be found."""
        count = rhs.shape[1]
        if self.size == 0 or len(samples) == 0:
            return np.zeros(rhs.shape), np.zeros(count, dtype=bool)
        if self.in_lanes(count):
            return self._solve_in_lanes(coefficients, rhs, samples)
        return self._solve_by_superlu(coefficients, rhs, samples)

    def _solve_in_lanes(self, coefficients: Floats, rhs: Floats, samples: Ints) -> tuple[Floats, Bools]:
        count = rhs.shape[1]
        wide = padded(rhs)
        out = np.zeros(wide.shape)
        pivots = np.zeros(wide.shape[1])
        tiles = WIDTH * np.flatnonzero(np.bincount(samples // WIDTH))
        tiles = np.minimum(tiles, len(pivots) - WIDTH)  # the last one overlaps, so as not to overrun
        _eliminate(self._symbolic, padded(coefficients), wide, tiles, out, pivots)
        return out[:, :count], pivots[:count] < 0

    def _solve_by_superlu(self, coefficients: Floats, rhs: Floats, samples: Ints) -> tuple[Floats, Bools]:
        """Samples with the same matrix share one factorisation."""
        out = np.zeros(rhs.shape)
        negative = np.zeros(rhs.shape[1], dtype=bool)
        while len(samples):
            alike = (coefficients[:, samples] == coefficients[:, samples[:1]]).all(axis=0)
            alike[0] = True  # even if it holds NaN
            try:
                lu = factorise(self.matrix(coefficients[:, samples[0]]))
                out[:, samples[alike]] = lu.solve(rhs[:, samples[alike]])
                negative[samples[alike]] = (lu.U.diagonal() < 0).any()
            except RuntimeError:  # exactly singular
                out[:, samples[alike]] = np.nan
            samples = samples[~alike]
        return out, negative

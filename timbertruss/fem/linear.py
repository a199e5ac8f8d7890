"""Assembling and solving K du = r for a batch whose matrices share one pattern.

K is the sum of c_e a_i' a_j over entries e = (i, j), with a_i the rows of a sparse matrix of deformations and
c the samples' coefficients. It need not be symmetric. Pivots are taken from the diagonal, in minimum-degree
order, so their signs tell whether the structure is stable.
"""

from functools import cached_property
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
    p: _Pattern, coefficients: Floats, rhs: Floats, tiles: Ints, out: Floats, pivots: Floats
) -> None:
    """Row-wise Gaussian elimination of the WIDTH samples from each of `tiles`. Only U is kept."""
    order, lower_start, lower, upper_start, upper, term_start, term_column, term_source, term_factor = p
    size, count, one = len(order), rhs.shape[1], np.uint32(1)
    c, u, row, y = _aligned(len(coefficients)), _aligned(len(upper)), _aligned(size), _aligned(size)
    for i in range(size):
        store(row, i * WIDTH, spread(0))
    for n in tiles:
        for e in range(len(coefficients)):
            store(c, e * WIDTH, load(coefficients, e * count + n))
        least = spread(1)
        for i in range(size):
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
        for i in range(size - 1, -1, -1):
            right = load(y, i * WIDTH)
            for b in range(upper_start[i] + one, upper_start[i + 1]):
                right = right - load(u, np.int64(b) * WIDTH) * load(y, upper[b] * WIDTH)
            right = right * load(u, upper_start[i] * WIDTH)
            store(y, i * WIDTH, right)
            store(out, order[i] * count + n, right)


class Assembly:
    """The pattern of K, its ordering and its symbolic factorisation, made once for a mesh."""

    def __init__(self, deformations: Sparse, rows: Ints, columns: Ints, nonlinear: bool) -> None:
        self.size, self._nonlinear = deformations.shape[1], nonlinear
        self._deformations, self._rows, self._columns = deformations, rows, columns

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
        a, every = abs(self._deformations), np.arange(self.size)
        graph = a.T @ matrix(self._rows, self._columns, 1.0, (a.shape[0], a.shape[0])) @ a
        graph = ((graph + graph.T) > 0).astype(float)
        lu = factorise(graph + matrix(every, every, graph.sum(axis=1) + 1.0, graph.shape))
        return lu.perm_c.astype(np.int64), int(lu.nnz) // 2

    def in_lanes(self, count: int) -> bool:
        """Whether so many samples are solved WIDTH at a time, or else one by one through SuperLU."""
        return self.size < LARGE or ((self._nonlinear or count >= WIDTH) and self._ordering[1] < _MOST_FILL)

    @cached_property
    def _symbolic(self) -> _Pattern:
        size, every, position = self.size, np.arange(self.size), self._ordering[0]
        i, j, entry, factor = self._terms()
        i, j = position[i], position[j]
        above = matrix(np.minimum(i, j), np.maximum(i, j), i != j, (size, size))
        later = [set(row.tolist()) for row in np.split(above.indices, above.indptr[1:-1])]
        for neighbours in later:  # eliminating an unknown joins its neighbours, through the first of them
            if neighbours:
                parent = min(neighbours)
                later[parent] |= neighbours - {parent}
        owner = np.repeat(every, [len(neighbours) for neighbours in later])
        fill = np.array([k for neighbours in later for k in neighbours], dtype=np.int64)
        upper = matrix(np.append(owner, every), np.append(fill, every), 1.0, (size, size))
        lower = matrix(fill, owner, 1.0, (size, size))
        # Entry by entry, so that successive terms of a row rarely wait for each other.
        terms = matrix(i, entry * size + j, factor, (size, len(self._rows) * size))
        for rows in (upper, lower, terms):
            rows.sort_indices()
        indices = np.argsort(position), lower.indptr, lower.indices, upper.indptr, upper.indices, terms.indptr
        unsigned = [
            index.astype(np.uint32) for index in (*indices, terms.indices % size, terms.indices // size)
        ]
        return _Pattern._make([*unsigned, terms.data])

    def solve(self, coefficients: Floats, rhs: Floats, samples: Ints) -> tuple[Floats, Bools]:
        """Solutions, and which samples met a negative pivot. Only those of `samples` are sure to be found."""
        count = rhs.shape[1]
        if self.size == 0 or len(samples) == 0:
            return np.zeros(rhs.shape), np.zeros(count, dtype=bool)
        if self.in_lanes(count):
            wide = padded(rhs)
            out, pivots = np.zeros(wide.shape), np.zeros(wide.shape[1])
            tiles = np.minimum(WIDTH * np.flatnonzero(np.bincount(samples // WIDTH)), len(pivots) - WIDTH)
            _eliminate(self._symbolic, padded(coefficients), wide, tiles, out, pivots)
            return out[:, :count], pivots[:count] < 0
        out, negative = np.zeros(rhs.shape), np.zeros(count, dtype=bool)
        while len(samples):
            alike = (coefficients[:, samples] == coefficients[:, samples[:1]]).all(axis=0)
            alike[0] = True
            try:
                lu = factorise(self.matrix(coefficients[:, samples[0]]))
                out[:, samples[alike]] = lu.solve(rhs[:, samples[alike]])
                negative[samples[alike]] = (lu.U.diagonal() < 0).any()
            except RuntimeError:  # exactly singular
                out[:, samples[alike]] = np.nan
            samples = samples[~alike]
        return out, negative

"""Assembling and solving K du = r for a batch whose matrices share one pattern.

K is the sum of c_e a_i' a_j over entries e = (i, j), with a_i the rows of a sparse matrix of deformations and
c the samples' coefficients. It need not be symmetric. Pivots are taken from the diagonal, in minimum-degree
order, so their signs tell whether the structure is stable.
"""

from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from timbertruss.base.arrays import Bools, Floats, Ints, Sparse
from timbertruss.base.jit import kernel
from timbertruss.base.lanes import WIDTH, load, spread, store
from timbertruss.fem.sparse import matrix, runs

LARGE = 1500
"""From this many unknowns on, a few samples are quicker one by one through SuperLU."""


def factorise(k: Sparse) -> Any:
    """SuperLU, with diagonal pivots in minimum-degree order."""
    options = {"SymmetricMode": True}
    return splu(sparse.csc_matrix(k), "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options=options)


@kernel
def _aligned(rows: int) -> Floats:
    """Rows of WIDTH numbers that do not straddle cache lines."""
    raw = np.zeros(rows * WIDTH + 8)
    return raw[(8 - raw.ctypes.data // 8 % 8) % 8 :]


@kernel
def _eliminate(
    order: Ints,
    indptr: Ints,
    indices: Ints,
    diagonal: Ints,
    first_term: Ints,
    term_source: Ints,
    term_factor: Floats,
    coefficients: Floats,
    rhs: Floats,
    samples: Ints,
    out: Floats,
    negative: Bools,
) -> None:
    """Row-wise Gaussian elimination, WIDTH samples at a time. Only U is kept."""
    size = len(order)
    upper = np.zeros(size + 1, dtype=np.int64)
    for i in range(size):
        upper[i + 1] = upper[i] + indptr[i + 1] - diagonal[i]
    c, u, row, y = _aligned(len(coefficients)), _aligned(upper[size]), _aligned(size), _aligned(size)
    lane = np.zeros(WIDTH, dtype=np.int64)
    for start in range(0, len(samples), WIDTH):
        for s in range(WIDTH):
            lane[s] = samples[min(start + s, len(samples) - 1)]
        if lane[WIDTH - 1] - lane[0] == WIDTH - 1 and start + WIDTH <= len(samples):
            for e in range(len(coefficients)):
                store(c, e * WIDTH, load(coefficients, e * coefficients.shape[1] + lane[0]))
        else:
            for e in range(len(coefficients)):
                for s in range(WIDTH):
                    c[e * WIDTH + s] = coefficients[e, lane[s]]
        for i in range(size):
            for p in range(indptr[i], indptr[i + 1]):
                total = spread(0.0)
                for t in range(first_term[p], first_term[p + 1]):
                    total = total + spread(term_factor[t]) * load(c, term_source[t] * WIDTH)
                store(row, indices[p] * WIDTH, total)
            for s in range(WIDTH):
                y[i * WIDTH + s] = rhs[order[i], lane[s]]
            right = load(y, i * WIDTH)
            for p in range(indptr[i], diagonal[i]):
                k = indices[p]
                factor = load(row, k * WIDTH) * load(u, upper[k] * WIDTH)
                right = right - factor * load(y, k * WIDTH)
                shift = upper[k] - diagonal[k]
                for q in range(diagonal[k] + 1, indptr[k + 1]):
                    j = indices[q] * WIDTH
                    store(row, j, load(row, j) - factor * load(u, (q + shift) * WIDTH))
            store(y, i * WIDTH, right)
            store(u, upper[i] * WIDTH, spread(1.0) / load(row, i * WIDTH))
            for p in range(diagonal[i] + 1, indptr[i + 1]):
                store(u, (upper[i] + p - diagonal[i]) * WIDTH, load(row, indices[p] * WIDTH))
        for i in range(size - 1, -1, -1):
            right = load(y, i * WIDTH)
            for p in range(diagonal[i] + 1, indptr[i + 1]):
                right = right - load(u, (upper[i] + p - diagonal[i]) * WIDTH) * load(y, indices[p] * WIDTH)
            store(y, i * WIDTH, right * load(u, upper[i] * WIDTH))
            for s in range(WIDTH):
                out[order[i], lane[s]] = y[i * WIDTH + s]
                negative[lane[s]] |= u[upper[i] * WIDTH + s] < 0.0


class Assembly:
    """The pattern of K, its ordering and its symbolic factorisation, made once for a mesh."""

    def __init__(self, deformations: Sparse, rows: Ints, columns: Ints) -> None:
        self.size = deformations.shape[1]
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
    def _symbolic(self) -> tuple[Ints, ...]:
        size, every = self.size, np.arange(self.size)
        i, j, entry, factor = self._terms()
        graph = matrix(i, j, 1.0, (size, size))
        graph = graph + graph.T
        dominant = graph + matrix(every, every, graph.sum(axis=1) + 1.0, graph.shape)
        position = factorise(dominant).perm_c.astype(np.int64)
        i, j = position[i], position[j]
        above = matrix(np.minimum(i, j), np.maximum(i, j), i != j, (size, size))
        later = [set(row.tolist()) for row in np.split(above.indices, above.indptr[1:-1])]
        for neighbours in later:  # eliminating an unknown joins its neighbours, through the first of them
            if neighbours:
                parent = min(neighbours)
                later[parent] |= neighbours - {parent}
        owner = np.repeat(every, [len(neighbours) for neighbours in later])
        fill = np.array([k for neighbours in later for k in neighbours], dtype=np.int64)
        keys = np.sort(np.concatenate([owner * size + fill, fill * size + owner, every * (size + 1)]))
        terms = matrix(np.searchsorted(keys, i * size + j), entry, factor, (len(keys), len(self._rows)))
        indptr, diagonal = (
            np.searchsorted(keys, np.arange(size + 1) * size),
            np.searchsorted(keys, every * (size + 1)),
        )
        indexes = np.argsort(position), indptr, keys % size, diagonal, terms.indptr, terms.indices
        return *(np.ascontiguousarray(index, dtype=np.int64) for index in indexes), terms.data

    def solve(self, coefficients: Floats, rhs: Floats, samples: Ints) -> tuple[Floats, Bools]:
        """Solutions for these samples (rising; the others get zero), and which met a negative pivot."""
        out, negative = np.zeros(rhs.shape), np.zeros(rhs.shape[1], dtype=bool)
        if self.size == 0 or len(samples) == 0:
            return out, negative
        if self.size < LARGE or len(samples) >= WIDTH or "_symbolic" in vars(self):
            c, r = np.ascontiguousarray(coefficients), np.ascontiguousarray(rhs)
            _eliminate(*self._symbolic, c, r, samples.astype(np.int64), out, negative)  # type: ignore[call-arg]
            return out, negative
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

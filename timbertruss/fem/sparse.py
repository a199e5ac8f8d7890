"""Sparse matrices: building them, and applying them to a batch."""

import numpy as np
from scipy import sparse

from timbertruss.base.arrays import Floats, Ints, Sparse, Values
from timbertruss.base.jit import kernel


def matrix(rows: Values, columns: Values, values: Values, shape: tuple[int, int]) -> Sparse:
    """CSR from triplets that broadcast. Repeats add up and zeros are left out."""
    i, j, a = (array.ravel() for array in np.broadcast_arrays(rows, columns, values))
    keep = a != 0
    return sparse.csr_array((a[keep].astype(float), (i[keep].astype(int), j[keep].astype(int))), shape=shape)


def selection(columns: Ints, width: int) -> Sparse:
    """The matrix that picks these entries of a vector; -1 picks zero."""
    return matrix(np.arange(len(columns)), columns, columns >= 0, (len(columns), width))


def runs(starts: Ints, counts: Ints) -> tuple[Ints, Ints]:
    """For ranges given by start and count: the range each element belongs to, and the elements."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) + (starts - np.cumsum(counts) + counts)[owner]


@kernel
def _multiply(indptr: Ints, indices: Ints, data: Floats, x: Floats, out: Floats) -> None:
    for row in range(len(out)):
        target = out[row]
        for sample in range(len(target)):
            target[sample] = 0.0
        for entry in range(indptr[row], indptr[row + 1]):
            factor, source = data[entry], x[indices[entry]]
            for sample in range(len(target)):
                target[sample] += factor * source[sample]


def times(a: Sparse, x: Floats) -> Floats:
    """`a @ x` for a CSR matrix and a batch; wide batches go through the processor's widest vectors."""
    if x.shape[1] < 32:
        product: Floats = a @ x
        return product
    out = np.empty((a.shape[0], x.shape[1]))
    indptr, indices = (np.asarray(index, dtype=np.int64) for index in (a.indptr, a.indices))
    _multiply(indptr, indices, a.data, np.ascontiguousarray(x), out)
    return out

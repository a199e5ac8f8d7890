"""Array types. Whatever can be random has a last axis of samples."""

from typing import Any, TypeAlias

from numpy.typing import NDArray

# Element types are left open: NumPy's stubs lose them in ordinary arithmetic.
Floats: TypeAlias = NDArray[Any]
Ints: TypeAlias = NDArray[Any]
Bools: TypeAlias = NDArray[Any]
Values: TypeAlias = Any
"""A float or an array of floats; clauses take and return either."""
Sparse: TypeAlias = Any
"""A scipy.sparse array."""

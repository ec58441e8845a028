"""Vectors and matrices, dense or sparse: their types, their sizes, and small moves of them."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.linalg.blas import dnrm2

Array = NDArray[np.float64]
Matrix = Any  # an Array or a scipy.sparse array, which have no common type
Map = Callable[[Array], Array]
Callback = Callable[..., Any]
EPS = float(np.finfo(np.float64).eps)
TINY = 1e-300  # Dividing by this stands in for dividing by zero, and still does not overflow.
UNIT_RANGE = 100  # A quantity within this factor of 1 is taken to be in natural units.
PROBE = 1e-4  # Over this fraction of its scale, a function changes clearly but is nearly linear.
NEGLIGIBLE = 1e-6  # Over this fraction of x, a function is as good as its quadratic model.


def dense(A: Matrix) -> Any:
    return A.toarray() if sparse.issparse(A) else A


def finite(value: Matrix) -> bool:
    return math.isfinite(norm(value if isinstance(value, np.ndarray) else value.data))


def blocks(rows: list[list[Matrix]], *, as_sparse: bool = False) -> Matrix:
    """Join blocks, staying sparse if any is. A tuple stands for zeros of that shape."""
    if as_sparse or any(sparse.issparse(block) for row in rows for block in row):
        return sparse.block_array([list(map(sparse.coo_array, row)) for row in rows], format="csr")
    return np.block([[np.zeros(b) if isinstance(b, tuple) else b for b in row] for row in rows])


def norm(v: Array) -> float:
    """The Euclidean length, which BLAS finds without overflow or underflow."""
    return float(dnrm2(v.ravel())) if v.size else 0.0


def moved(x: Array, j: int, step: complex) -> Array:
    """Return a copy of `x` with `step` added to entry `j`."""
    y = x.astype(complex) if isinstance(step, complex) else x.copy()
    y[j] += step
    return y


def relative_length(x: Array, dx: Array, typical: Array) -> float:
    """The largest relative change that `dx` makes in any variable."""
    return float((np.abs(dx) / np.maximum(np.abs(x), typical)).max())


def typical_size(x0: Array) -> Array:
    """What counts as a small change in each variable, even when it passes through zero."""
    return np.where(x0 == 0, 1.0, np.minimum(np.abs(x0), 1.0))


def jitter(n: int, k: int = 1) -> Array:
    """The k-th of some fixed directions that share no symmetry with any problem."""
    entries = np.random.default_rng(k).uniform(-1, 1, n)
    return (entries + np.sign(entries)) / 2

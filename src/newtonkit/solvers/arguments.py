"""Turn what a caller passes into arrays of floats, or say what is wrong with it."""

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

Array = NDArray[np.float64]


def real_array(name: str, value: ArrayLike) -> Array:
    """Return a dense copy of `value`, which must hold only finite real numbers."""
    try:
        array = np.asarray(
            value.toarray() if isinstance(value, sparse.sparray | sparse.spmatrix) else value
        )
    except ValueError:
        raise ValueError(f"{name} must be rectangular, got rows of different lengths") from None
    if array.dtype.kind not in "biufO" or value is None:
        came = {"c": "complex numbers", "U": "text"}.get(array.dtype.kind, type(value).__name__)
        raise TypeError(f"{name} must hold real numbers, got {came}")
    if np.ma.is_masked(value):
        raise ValueError(f"{name} must have no masked entries; drop those rows first")
    try:
        floats = array.astype(np.float64)
    except (TypeError, ValueError) as error:
        raise TypeError(f"{name} must hold real numbers: {error}") from None
    if not np.isfinite(floats).all():
        index = np.argwhere(~np.isfinite(np.atleast_1d(floats)))[0].tolist()
        entry = np.atleast_1d(floats)[tuple(index)]
        raise ValueError(f"{name} must be finite, got {entry} at {name}{index}")
    return floats


def linear_system(A: ArrayLike, b: ArrayLike) -> tuple[Array, Array]:
    """Return the matrix and the right-hand side of `A x = b`, with shapes that fit."""
    A, b = real_array("A", A), real_array("b", b)
    if A.ndim != 2 or A.size == 0:
        raise ValueError(f"A must be a matrix of shape (m, n) with m, n >= 1, got shape {A.shape}")
    if b.shape != (len(A),):
        raise ValueError(
            f"b must have shape ({len(A)},), one entry for each row of A, got shape {b.shape}"
        )
    return A, b

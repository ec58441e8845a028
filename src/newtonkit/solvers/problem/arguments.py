"""Turn what a caller passes into arrays of floats, or say what is wrong with it."""

from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Array, dense


def real_array(name: str, value: ArrayLike) -> Array:
    """Return a dense copy of `value`, which must hold only finite real numbers."""
    try:
        array = np.asarray(dense(value))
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
        entry = floats[~np.isfinite(floats)][0]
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


def point(name: str, value: ArrayLike) -> tuple[Array, bool]:
    """Return `value` as a vector, and whether it came as a scalar."""
    x = real_array(name, value)
    if x.ndim > 1 or x.size == 0:
        expected = f"({x.size},)" if x.size else "(n,) with n >= 1"
        raise ValueError(f"{name} must be a number or have shape {expected}, got shape {x.shape}")
    return np.atleast_1d(x), x.ndim == 0


def require_callable(name: str, value: object) -> None:
    if not callable(value):
        raise TypeError(f"{name} must be a function, got {type(value).__name__}")


def require_limits(tol: Any, max_iter: Any) -> None:
    if not isinstance(tol, Real):
        raise TypeError(f"tol must be a number, got {tol!r}")
    if not isinstance(max_iter, Integral):
        raise TypeError(f"max_iter must be an integer, got {max_iter!r}")
    if not 0 <= float(tol) < np.inf:
        raise ValueError(f"tol must be finite and at least 0, got {tol}")
    if int(max_iter) < 0:
        raise ValueError(f"max_iter must be at least 0, got {max_iter}")

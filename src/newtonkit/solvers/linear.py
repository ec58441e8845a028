"""Linear systems with too many equations, or too few."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import solve_triangular

from .linalg.qr import correction, null_space, pivoted_qr, rounding_level
from .problem.arguments import linear_system
from .problem.arrays import Array

CONSISTENT = 1e-10  # Equations that agree to ten digits differ only by how they were rounded.


def least_squares(A: ArrayLike, b: ArrayLike) -> Array:
    """Minimize ½‖Ax − b‖².

    Parameters
    ----------
    A : array_like, shape (m, n)
        Any shape and any rank. A sparse matrix is factorized as a dense one.
    b : array_like, shape (m,)

    Returns
    -------
    x : ndarray, shape (n,)
        The minimizer. If the columns of `A` are dependent there are many, and this is the shortest.

    Examples
    --------
    >>> least_squares([[1], [1], [1]], [1, 2, 6])
    array([3.])
    """
    A, b = linear_system(A, b)
    Q, R, order = pivoted_qr(A)  # A[:, order] = Q R
    rank, n = R.shape
    x = np.zeros(n)
    taken = order[:rank]
    x[taken] = solve_triangular(R[:, :rank], Q.T @ b)
    x[taken] += correction(A[:, taken], x[taken], b, Q, R[:, :rank])
    if 0 < rank < n:  # many x fit equally well
        x[order] = shortest(x[order], directions=null_space(R))
    return x


def min_norm(A: ArrayLike, b: ArrayLike) -> Array:
    """Minimize ½‖x‖² subject to Ax = b.

    Parameters
    ----------
    A : array_like, shape (m, n)
        Rows may depend on one another. A sparse matrix is factorized as a dense one.
    b : array_like, shape (m,)

    Returns
    -------
    x : ndarray, shape (n,)
        The shortest solution.

    Raises
    ------
    ValueError
        If the equations contradict one another in their first ten digits.

    Examples
    --------
    >>> min_norm([[1, 1]], [2])
    array([1., 1.])
    """
    A, b = linear_system(A, b)
    Q, R, order = pivoted_qr(A.T)  # A[order] = Rᵀ Qᵀ
    rank = len(R)
    y = solve_triangular(R[:, :rank].T, b[order[:rank]], lower=True)
    x: Array = Q @ y
    require_satisfied(A, x, b, rows=order[rank:])
    return x


def shortest(x: Array, directions: Array) -> Array:
    """Slide `x` along the columns of `directions` until it is as short as it can be."""
    for _ in range(2):  # the second pass removes the rounding error of a long first slide
        x = x - directions @ least_squares(directions, x)
    return x


def require_satisfied(A: Array, x: Array, b: Array, rows: Iterable[int]) -> None:
    """Raise unless these equations, which played no part in finding `x`, hold there anyway."""
    noise = rounding_level(A) * np.abs(x).max()
    for i in rows:
        allowed = np.abs(A[i]) @ (CONSISTENT * np.abs(x) + noise)
        if abs(A[i] @ x - b[i]) > allowed:
            raise ValueError(
                f"no solution exists: the other rows of A x = b force row {i} to equal "
                f"{A[i] @ x:.12g}, but b[{i}] is {b[i]:.12g}. "
                "least_squares(A, b) finds the x that comes closest."
            )

"""A QR factorization that finds the rank, whatever the units of the columns."""

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import qr, solve_triangular

from ..problem.arrays import EPS, Array


def rounding_level(A: Array) -> float:
    """The relative error that factorizing `A` may leave in one of its columns."""
    return float((max(A.shape) + 32) * EPS)


def pivoted_qr(A: Array) -> tuple[Array, Array, NDArray[np.intp]]:
    """Factor `A[:, order] = Q @ R`, with the independent columns first.

    For an m × n matrix of rank r, `Q` is m × r with orthonormal columns and `R` is r × n and
    upper triangular. A column counts as dependent when it lies in the span of the others to
    within rounding error of its own length.
    """
    # Powers of two bring the columns to one scale and round nothing.
    _, exponents = np.frexp(np.abs(A).max(axis=0))
    scaled = np.ldexp(A, -exponents)
    # Reflections keep the digits of small rows only if the large rows come first.
    rows = np.argsort(-np.abs(scaled).max(axis=1), kind="stable")
    Q, R, order = qr(scaled[rows], mode="economic", pivoting=True)

    rank = np.count_nonzero(np.abs(np.diag(R)) > rounding_level(A) * abs(R[0, 0]))
    return Q[np.argsort(rows), :rank], np.ldexp(R[:rank], exponents[order]), order


def correction(A: Array, x: Array, b: Array, Q: Array, R: Array) -> Array:
    """The error that rounding left in the least-squares solution `x`, given `A = Q @ R`.

    This is one Newton step on r + A x = b and Aᵀr = 0. Their residuals are taken in extended
    precision, where the platform has it, which wins back the digits that a large r costs.
    """
    with np.errstate(all="ignore"):
        r, precise = b - Q @ (Q.T @ b), A.astype(np.longdouble)
        r[np.abs(r) <= rounding_level(A) * (np.abs(Q) @ (np.abs(Q.T) @ np.abs(b)))] = 0
        misfit, lean = (b - precise @ x - r).astype(float), (precise.T @ r).astype(float)
        pull = Q.T @ misfit + solve_triangular(R.T, lean, lower=True, check_finite=False)
        dx: Array = solve_triangular(R, pull, check_finite=False)
    return dx if np.isfinite(dx).all() else 0 * x


def null_space(R: Array) -> Array:
    """Return a basis for the solutions of `R z = 0`, given the fat factor from `pivoted_qr`."""
    rank, n = R.shape
    recipes = solve_triangular(R[:, :rank], R[:, rank:])  # each dependent column, from the others
    # An ingredient that adds only rounding error is not one, however large its coefficient.
    size = np.abs(R).max(axis=0)
    recipes[np.abs(recipes) * size[:rank, None] <= rounding_level(R) * size[rank:]] = 0
    return np.vstack([-recipes, np.eye(n - rank)])

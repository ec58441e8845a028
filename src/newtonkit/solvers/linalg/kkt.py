"""The block system [[H, Jᵀ], [J, 0]], dense or sparse."""

from collections.abc import Callable
from functools import cache

import numpy as np
from scipy import sparse
from scipy.linalg import lapack

from ..problem.arrays import EPS, Array, Matrix, blocks, dense, norm
from .square import NIL, Solver, plus_diagonal, scaled_rows, sparse_ldl, sparse_lu

# Solves for the two blocks of the unknown, given the two blocks of the right-hand side.
BlockSolver = Callable[[Array, Array], tuple[Array, Array]]

RUIZ_SWEEPS = 6  # Each sweep of Ruiz's scaling halves the logarithm of the imbalance.
REFINEMENTS = 3  # These are enough to undo the regularizations below.
DENSE_REGULARIZATION = 1e-13  # This is just above the rounding error of an equilibrated matrix.
SPARSE_REGULARIZATION = 1e-9  # Without pivoting, the lower block must be further from zero.
LEAST_PIVOT = 1e-14  # SuperLU gives up at a pivot of exactly zero.
SOLVED = 1e-10  # A relative residual above this calls for a factorization that pivots.


def kkt_matrix(H: Matrix, J: Matrix) -> Matrix:
    return blocks([[H, J.T], [J, (J.shape[0], J.shape[0])]])


def largest_in_rows(A: Matrix) -> Array:
    """The largest entry of each row, or 1 for a row of zeros, so that it is safe to divide by."""
    largest = np.ravel(dense(abs(A).max(axis=1))) if A.shape[0] else np.zeros(0)
    return np.where(largest > 0, largest, 1)


def scaled(A: Matrix, d: Array) -> Matrix:
    rows = scaled_rows(d, A)
    return rows * d if isinstance(A, np.ndarray) else rows @ sparse.diags_array(d)


def equilibrated(K: Matrix, n: int) -> tuple[Matrix, Array]:
    """Scale rows and columns alike, so that the units of cost, x and constraints drop out."""
    curvature = np.abs(K.diagonal()[:n])
    known = curvature > NIL * curvature.max()
    usual = np.exp(np.log(curvature[known]).mean()) if known.any() else 1.0
    d = np.ones(K.shape[0])
    d[:n] = usual**-0.5
    d[n:] = 1 / (largest_in_rows(K[n:, :n]) * d[0])
    for _ in range(RUIZ_SWEEPS):
        d /= np.sqrt(largest_in_rows(scaled(K, d)))
    return scaled(K, d), d


def factor_kkt(H: Matrix, J: Matrix) -> BlockSolver | None:
    """Return a solver, or `None` unless `H` curves upward along every direction with J dx = 0.

    That holds when the block matrix has exactly n positive eigenvalues, which its LDLᵀ factors
    show. A tiny negative lower block lets constraints repeat one another.
    """
    (m, n), (K, d) = J.shape, equilibrated(kkt_matrix(H, J), J.shape[1])
    lower = np.concatenate([np.zeros(n), -np.ones(m)])
    solve = (dense_solver if isinstance(K, np.ndarray) else sparse_solver)(K, lower, n)
    if solve is None:
        return None

    def solve_blocks(top: Array, bottom: Array) -> tuple[Array, Array]:
        solution = d * solve(d * np.concatenate([top, bottom]))
        return solution[:n], solution[n:]

    return solve_blocks


def dense_solver(K: Array, lower: Array, n: int) -> Solver | None:
    factors, pivots, singular = lapack.dsytrf(plus_diagonal(K, DENSE_REGULARIZATION * lower))
    # Each 2 × 2 pivot, marked by two negative entries, has one eigenvalue of either sign.
    positive = np.sum(factors.diagonal()[pivots > 0] > 0) + np.sum(pivots < 0) // 2
    if singular or positive != n:
        return None
    return lambda b: refined(K, lambda b: lapack.dsytrs(factors, pivots, b)[0], b)[0]


def sparse_solver(K: Matrix, lower: Array, n: int) -> Solver | None:
    # Pivoting on the diagonal keeps the factors sparse, but needs the diagonal clear of zero.
    diagonal = SPARSE_REGULARIZATION * lower + LEAST_PIVOT * (lower + 1)
    lu, positive = sparse_ldl(plus_diagonal(K, diagonal))
    if positive != n:
        return None

    pivoted = cache(lambda: sparse_lu(plus_diagonal(K, LEAST_PIVOT * (2 * lower + 1))))

    def solve(b: Array) -> Array:
        solution, accurate = refined(K, lu.solve, b)
        return solution if accurate else refined(K, pivoted().solve, b)[0]

    return solve


def refined(K: Matrix, roughly: Solver, b: Array) -> tuple[Array, bool]:
    """Solve again for what is left over, and say whether that removed it."""
    solution = roughly(b)
    for _ in range(REFINEMENTS):
        solution = solution + roughly(b - K @ solution)
    return solution, norm(b - K @ solution) <= SOLVED * norm(b) + 4 * EPS * norm(solution)

"""Square linear systems, dense or sparse: plain, and made positive definite."""

from bisect import bisect_left
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.linalg import lapack
from scipy.sparse.linalg import splu

from ..problem.arrays import Array, Matrix, norm
from ..stopping.stop import Stop

Solver = Callable[[Array], Array]
Factors = TypeVar("Factors")

FIRST_SHIFT = 1e-3  # This fraction of the least diagonal entry barely changes a step.
SHIFT_GROWTH = 4.0  # The shift that is found is within this factor of the least that works.
SHIFT_MARGIN = 1.5  # A shift that is barely enough leaves a nearly singular matrix.
NIL = 1e-30  # Beside the largest entry of a matrix, this fraction is zero in any units.


def sparse_lu(A: Matrix, **options: Any) -> Any:
    # SuperLU's usual panel of 20 dense columns takes more memory than a banded matrix's factors.
    return splu(A.tocsc(), panel_size=2, **options)


def solve(A: Matrix, b: Array) -> Array | None:
    """Solve A x = b by LU, or return `None` if `A` is singular."""
    try:
        x = np.linalg.solve(A, b) if isinstance(A, np.ndarray) else sparse_lu(A).solve(b)
    except (np.linalg.LinAlgError, RuntimeError):
        return None
    return np.asarray(x, dtype=float) if np.isfinite(x).all() else None


def solve_or_stop(A: Matrix, b: Array, name: str, remedy: str) -> Array:
    x = solve(A, b)
    if x is None:
        raise Stop("singular", name=name, remedy=remedy)
    return x


def plus_diagonal(A: Matrix, diagonal: ArrayLike) -> Matrix:
    entries = np.broadcast_to(diagonal, A.shape[0])
    return A + (np.diag(entries) if isinstance(A, np.ndarray) else sparse.diags_array(entries))


def scaled_rows(d: Array, A: Matrix) -> Matrix:
    return d[:, None] * A if isinstance(A, np.ndarray) else sparse.diags_array(d) @ A


def sparse_ldl(A: Matrix) -> tuple[Any, int]:
    """Factor a symmetric matrix on its diagonal; count the positive pivots, or −1 on breakdown."""
    try:
        lu = sparse_lu(A, diag_pivot_thresh=0, options={"SymmetricMode": True})
    except RuntimeError:
        return None, -1
    symmetric = (lu.perm_r == lu.perm_c).all()
    return lu, int(np.count_nonzero(lu.U.diagonal() > 0)) if symmetric else -1


def cholesky(H: Matrix) -> Solver | None:
    """Return a solver for H x = b, or `None` if `H` is not positive definite."""
    if not isinstance(H, np.ndarray):
        lu, positive = sparse_ldl(H)
        return lu.solve if positive == H.shape[0] else None
    factor, failed = lapack.dpotrf(H)
    return None if failed else lambda b: lapack.dpotrs(factor, b)[0]


def first_shift(H: Matrix, g: Array, x: Array) -> float:
    """A β that is small in the problem's units."""
    diagonal = np.abs(H.diagonal())
    flat = norm(g) / max(norm(x), 1)  # With no curvature, this β gives a step as long as x.
    return float(min(FIRST_SHIFT * diagonal[diagonal > 0].min(initial=np.inf), flat or FIRST_SHIFT))


def least_shift(
    factor: Callable[[float], Factors | None], H: Matrix, smallest: float, guess: float = 0
) -> tuple[Factors, float]:
    """Return the factors for the least β that `factor` takes, of `smallest` times powers of 4.

    The search gallops away from `guess` and then bisects, so a distant β costs few attempts.
    """
    smallest = max(smallest, NIL * abs(H).max())

    def shift(k: int) -> float:
        if (beta := smallest * np.float64(SHIFT_GROWTH) ** k) == np.inf:
            raise Stop("not_finite: overflow")
        return float(beta)

    attempt = cache(lambda k: factor(shift(k)))
    start = low = high = int(np.log(max(guess / smallest, 1)) / np.log(SHIFT_GROWTH))
    while not attempt(high):
        low, high = high, 2 * high - start + 1
    while low >= 0 and attempt(low):
        low, high = max(2 * low - start - 1, -1), low
    k = bisect_left(range(high), True, low + 1, key=lambda k: bool(attempt(k)))
    return cast(Factors, attempt(k)), shift(k)


def regularized(H: Matrix, g: Array, x: Array, guess: float = 0) -> tuple[Solver, float]:
    """Add βI to `H` until Cholesky succeeds. Return a solver for the sum, and β."""
    if solver := cholesky(H):
        return solver, 0.0
    # No β short of the most negative diagonal entry can work.
    smallest = max(0, -SHIFT_MARGIN * H.diagonal().min()) or first_shift(H, g, x)
    return least_shift(lambda beta: cholesky(plus_diagonal(H, beta)), H, smallest, guess)

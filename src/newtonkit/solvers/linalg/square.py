"""Square linear systems, dense or sparse: plain, and made positive definite."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.linalg import lapack
from scipy.sparse.linalg import splu

from newtonkit.solvers.problem.arguments import Array, Matrix
from newtonkit.solvers.problem.scales import norm
from newtonkit.solvers.stopping.result import Stop

Solver = Callable[[Array], Array]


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
        raise Stop("singular", f"The {name} is singular at x, so there is no Newton step. {remedy}")
    return x


def plus_diagonal(A: Matrix, diagonal: ArrayLike) -> Matrix:
    entries = np.broadcast_to(diagonal, A.shape[0])
    return A + (np.diag(entries) if isinstance(A, np.ndarray) else sparse.diags_array(entries))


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


def shifts(H: Matrix, g: Array, x: Array, *, least: float = 0) -> Iterator[float]:
    """Yield 0, and then ever larger values of β, from one that is small in the problem's units."""
    yield 0.0
    diagonal = np.abs(H.diagonal())
    far = norm(g) / max(norm(x), 1)  # with no curvature, this β gives a step as long as x
    beta = least or min(1e-3 * diagonal[diagonal > 0].min(initial=np.inf), far or 1e-3)
    beta = max(beta, 1e-30 * abs(H).max())
    while beta < np.inf:
        yield float(beta)
        beta *= 4
    raise Stop("not_finite", "The Hessian overflows. Rescale the problem.")


def regularized(H: Matrix, g: Array, x: Array) -> tuple[Solver, float]:
    """Add βI to `H` until Cholesky succeeds. Return a solver for the sum, and β."""
    if solver := cholesky(H):
        return solver, 0.0
    # No β short of the most negative diagonal entry can work.
    betas = filter(None, shifts(H, g, x, least=max(0, -1.5 * H.diagonal().min())))
    return next((solver, b) for b in betas if (solver := cholesky(plus_diagonal(H, b))))

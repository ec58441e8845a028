"""Solve a problem from its statement alone, so that a check needs no model answer.

Each function probes an affine or quadratic Python function at a few points, which determines it
exactly, and solves the linear problem that results.
"""

from collections.abc import Callable
from itertools import combinations

import numpy as np
from scipy.linalg import null_space

from newtonkit.solvers.arguments import Array
from newtonkit.solvers.linear import least_squares, min_norm

Affine = Callable[[Array], Array]
Quadratic = Callable[[Array], float]
# Up to this condition number a plain solution is good to twelve digits, and needs no refinement.
WELL_CONDITIONED = 1e3


def _solve(A: Array, b: Array) -> Array:
    """Like the reference `least_squares`, which takes ten times as long on a small problem."""
    if A.size and b.shape == (len(A),) and np.isfinite(A).all() and np.isfinite(b).all():
        x, _, _, sizes = np.linalg.lstsq(A, b)
        if sizes[0] < WELL_CONDITIONED * sizes[-1]:
            return np.asarray(x)
    return least_squares(A, b)


def coefficients(f: Affine, n: int) -> tuple[Array, Array]:
    """Return `J` and `c` such that `f(x) = J x + c`, for `x` of length `n`."""
    constant = f(np.zeros(n))
    return np.column_stack([f(step) - constant for step in np.eye(n)]), constant


def gradient(f: Quadratic, x: Array) -> Array:
    """Return the gradient at `x`. On a quadratic, a central difference of any width is exact."""
    return np.array([(f(x + step) - f(x - step)) / 2 for step in np.eye(len(x))])


def hessian(f: Quadratic, n: int) -> Array:
    """Return the symmetric matrix of second derivatives."""
    return _slopes(f, n)[0]


def _slopes(f: Quadratic, n: int) -> tuple[Array, Array]:
    """Return the Hessian, and the gradient at zero, from as few values as determine them."""
    steps, centre = np.eye(n), f(np.zeros(n))
    ahead, behind = (np.array([f(sign * step) for step in steps]).reshape(n) for sign in (1, -1))
    H = np.diag(ahead + behind - 2 * centre)
    for i, j in combinations(range(n), 2):
        H[i, j] = H[j, i] = np.squeeze(f(steps[i] + steps[j]) - ahead[i] - ahead[j] + centre)
    return H, (ahead - behind) / 2


def stationary_point(f: Quadratic, n: int) -> Array:
    """Return the point where the gradient vanishes."""
    H, g = _slopes(f, n)
    return _solve(H, -g)


def minimize(residual: Affine, n: int, *, constraint: Affine | None = None) -> Array:
    """Return the `x` that minimizes ‖residual(x)‖ among those with `constraint(x) = 0`."""
    J, r = coefficients(residual, n)
    if constraint is None:
        return _solve(J, -r)
    C, c = coefficients(constraint, n)
    x, free = min_norm(C, -c), null_space(C)
    return x - free @ _solve(J @ free, J @ x + r) if free.size else x

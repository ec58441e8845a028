"""Solve a problem from its statement alone, so that a check needs no model answer.

Each function probes an affine or quadratic Python function at a few points, which determines it
exactly, and solves the linear problem that results.
"""

from collections.abc import Callable

import numpy as np

from newtonkit.checks.probing import Quadratic, slopes, solutions, solve
from newtonkit.textbook.solution import Array

Affine = Callable[[Array], Array]


def coefficients(f: Affine, n: int) -> tuple[Array, Array]:
    """Return `J` and `c` such that `f(x) = J x + c`, for `x` of length `n`."""
    constant = f(np.zeros(n))
    return np.column_stack([f(step) - constant for step in np.eye(n)]), constant


def gradient(f: Quadratic, x: Array) -> Array:
    """Return the gradient at `x`. On a quadratic, a central difference of any width is exact."""
    return np.array([(f(x + step) - f(x - step)) / 2 for step in np.eye(len(x))])


def hessian(f: Quadratic, n: int) -> Array:
    """Return the symmetric matrix of second derivatives."""
    return slopes(f, n)[0]


def stationary_point(f: Quadratic, n: int) -> Array:
    """Return the point where the gradient vanishes."""
    H, g = slopes(f, n)
    return solve(H, -g)


def minimize(residual: Affine, n: int, *, constraint: Affine | None = None) -> Array:
    """Return the `x` that minimizes ‖residual(x)‖ among those with `constraint(x) = 0`."""
    J, r = coefficients(residual, n)
    if constraint is None:
        return solve(J, -r)
    C, c = coefficients(constraint, n)
    x, free = solutions(C, -c)
    return x - free @ solve(J @ free, J @ x + r) if free.size else x

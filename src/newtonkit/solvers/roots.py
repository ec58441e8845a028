"""Solve r(x) = 0."""

import numpy as np
from numpy.typing import ArrayLike

from .linalg.square import solve, solve_or_stop
from .line_search import armijo
from .problem.arrays import Callback
from .problem.models import Equations
from .safeguards.line_function import LineSearch
from .safeguards.root_step import Globalization
from .stopping.optimality import RootRun
from .stopping.result import Result

CONTRACTION = 0.9  # A Broyden step that leaves more of ‖r‖ than this calls for a new Jacobian.


def fixed_point(g: Callback, x0: ArrayLike, *, tol: float = 1e-10, max_iter: int = 1000) -> Result:
    """Repeat x ← g(x) until ‖g(x) − x‖ ≤ `tol`. The result's `fun` is g(x)."""
    mapping = Equations(g, x0, name="g")
    mapping.require_square()
    x = mapping.x0
    with RootRun(mapping, lambda x: mapping.value(x) - x, tol, max_iter) as run:
        while run.continues(x):
            x = mapping.value(x)
    return run.result()


def newton_root(
    r: Callback,
    x0: ArrayLike,
    *,
    jac: Callback | None = None,
    line_search: LineSearch = armijo,
    tol: float = 1e-10,
    max_iter: int = 500,
) -> Result:
    """Solve n equations in n unknowns by linearizing and repeating, until ‖r‖ ≤ `tol`.

    Parameters
    ----------
    jac
        Returns shape (n, n), and may be sparse.
    line_search
        Acts on the merit ½‖r‖². Where the Jacobian is singular, or nearly so, a damped step takes
        over. `None` is plain Newton.

    Examples
    --------
    >>> round(newton_root(lambda x: x**2 - 2, 1).x, 8)
    1.41421356
    """
    equations = Equations(r, x0, jac)
    equations.require_square()
    x = equations.x0
    with RootRun(equations, equations.value, tol, max_iter) as run:
        safeguard = Globalization(equations, run)
        while run.continues(x):
            residual, J = equations.value(x), equations.jacobian(x)
            if line_search is None:
                x = x + solve_or_stop(J, -residual, "Jacobian", "Try another start.")
            else:
                x = x + safeguard.safe_step(x, solve(J, -residual), line_search)
    return run.result()


def broyden(r: Callback, x0: ArrayLike, *, tol: float = 1e-10, max_iter: int = 500) -> Result:
    """Solve n equations in n unknowns at O(n²) a step, learning the inverse Jacobian on the way.

    The Jacobian is differenced at the start, and again whenever a step fails to lower ‖r‖.
    """
    equations = Equations(r, x0)
    equations.require_square()
    x, B = equations.x0, None
    with RootRun(equations, equations.value, tol, max_iter) as run:
        safeguard = Globalization(equations, run)
        while run.continues(x):
            residual = equations.value(x)
            dx = None if B is None else -B @ residual
            if dx is None or not safeguard.contraction(x, dx) < CONTRACTION:
                B = solve(equations.jacobian(x), np.eye(len(x)))
                dx = safeguard.safe_step(x, None if B is None else -B @ residual, armijo)
            x = x + dx
            if B is not None:  # Make the least change to the Jacobian that explains this step.
                guess = B @ (equations.value(x) - residual)
                B = B + np.outer(dx - guess, dx @ B) / (dx @ guess)
    return run.result()

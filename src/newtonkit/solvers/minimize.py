"""Unconstrained minimization: choose a direction, choose a step length, repeat."""

import numpy as np
from numpy.typing import ArrayLike

from .linalg.square import regularized, solve_or_stop
from .line_search import armijo, strong_wolfe
from .problem.arrays import EPS, NEGLIGIBLE, Array, Callback, moved, norm
from .problem.differences import partial, scale_of, step_size
from .problem.models import Cost
from .safeguards.line_function import LineSearch, cost_along
from .stopping.descent import Descent
from .stopping.result import Result
from .stopping.rounding import rounding_error
from .stopping.run import Step
from .stopping.stop import Stop


def gradient_descent(
    f: Callback,
    x0: ArrayLike,
    *,
    grad: Callback | None = None,
    line_search: LineSearch = armijo,
    tol: float = 1e-8,
    max_iter: int = 10_000,
) -> Result:
    """Minimize `f` by stepping along −∇f, until ‖∇f‖ ≤ `tol`.

    Each search begins at twice the last step length, or at 1 if that is more. For a fixed step
    size, pass `line_search=lambda phi: 0.1`.
    """
    cost = Cost(f, x0, grad)
    x, alpha = cost.x0, 0.0
    with Descent(cost, tol, max_iter, escape=line_search is not None) as run:
        while run.continues(x):
            x, dx = run.x, -cost.gradient(run.x)
            phi = cost_along(cost, x, dx)
            # A gradient has no natural length: let the trial grow where the cost is very flat.
            phi.first = max(1, 2 * alpha, NEGLIGIBLE / phi.relative_length if not alpha else 0)
            alpha = run.search(line_search, phi)
            x = x + alpha * dx
    return run.result()


def newton_minimize(
    f: Callback,
    x0: ArrayLike,
    *,
    grad: Callback | None = None,
    hess: Callback | None = None,
    regularize: bool = True,
    line_search: LineSearch = armijo,
    tol: float = 1e-8,
    max_iter: int = 1000,
) -> Result:
    """Minimize `f` by minimizing its quadratic model again and again, until ‖∇f‖ ≤ `tol`.

    Parameters
    ----------
    grad, hess
        Return shapes (n,) and (n, n); `hess` is symmetric, and may be sparse.
    regularize
        Add βI to a Hessian that is not positive definite, and step off saddles and maxima.
    line_search
        `None` takes full steps. With `regularize=False` as well, this is plain Newton.

    Examples
    --------
    >>> round(newton_minimize(lambda x: x - np.log(x), 10).x, 6)
    1.0
    """
    cost = Cost(f, x0, grad, hess)
    x, beta = cost.x0, 0.0
    with Descent(cost, tol, max_iter, newton=True, escape=regularize) as run:
        while run.continues(x):
            x, g, H = run.x, cost.gradient(run.x), cost.hessian(run.x)
            if regularize:
                solve, beta = regularized(H, g, x, guess=beta)
                dx = solve(-g)
            else:
                dx = solve_or_stop(H, -g, "Hessian", "Set regularize=True.")
            if line_search and g @ dx > 0:
                raise Stop("stalled: uphill")
            alpha = run.search(line_search, cost_along(cost, x, dx), beta)
            x = x + alpha * dx
    return run.result()


def bfgs(
    f: Callback,
    x0: ArrayLike,
    *,
    grad: Callback | None = None,
    line_search: LineSearch = strong_wolfe,
    tol: float = 1e-8,
    max_iter: int = 2000,
) -> Result:
    """Minimize `f`, learning the inverse Hessian from changes of gradient, until ‖∇f‖ ≤ `tol`."""
    cost = Cost(f, x0, grad)
    x, B = cost.x0, None
    with Descent(cost, tol, max_iter, escape=line_search is not None) as run:
        while run.continues(x):
            x, g, alpha = run.x, cost.gradient(run.x), 0.0
            if B is not None:
                dx = -B @ g
                alpha = run.search(line_search, cost_along(cost, x, dx))
            if B is None or alpha == 0:  # Begin, or begin again, with a step as long as x.
                length = max(norm(cost.size(x)), EPS * abs(cost.value(x)) / norm(g))
                B = np.eye(len(x)) * (length / norm(g) if line_search else 1)
                dx = -B @ g
                alpha = run.search(line_search, cost_along(cost, x, dx))
            s = alpha * dx
            x = x + s
            B = bfgs_update(B, s, y=cost.gradient(x) - g)
    return run.result()


def bfgs_update(B: Array, s: Array, y: Array) -> Array:
    """Change the inverse Hessian `B` as little as will make B y = s."""
    if not s @ y > 0:  # no positive definite matrix fits: the step was too short to see a bowl
        return 2 * B
    By, u = B @ y, s / (s @ y)
    return np.asarray(B + np.outer(s + (y @ By) * u - By, u) - np.outer(u, By))


def coordinate_descent(
    f: Callback, x0: ArrayLike, *, tol: float = 1e-8, max_iter: int = 10_000
) -> Result:
    """Minimize `f` by a Newton step in each variable in turn, until ‖∇f‖ ≤ `tol`.

    An iteration is one sweep through the variables.
    """
    cost = Cost(f, x0)
    x = cost.x0
    with Descent(cost, tol, max_iter, escape=True) as run:
        while run.continues(x):
            x = run.x
            for j in range(len(x)):
                x = moved(x, j, coordinate_step(cost, run, x, j))
            run.step = Step()
    return run.result()


def coordinate_step(cost: Cost, run: Descent, x: Array, j: int) -> float:
    f, size = cost.function, cost.size(x)[j]
    h = step_size(EPS ** (1 / 3), scale_of(f, x, j))
    behind, here, ahead = f(moved(x, j, -h)), cost.value(x), f(moved(x, j, h))
    slope, curvature = (ahead - behind) / (2 * h), (ahead - 2 * here + behind) / h**2
    if not abs(ahead - behind) > 8 * rounding_error(here):
        slope = partial(f, x, here, j)
    # Without upward curvature the parabola has no lowest point, so just head downhill.
    dx = float(-slope / curvature if curvature > 0 else -np.sign(slope) * max(size, h))

    def slope_at(alpha: float) -> float:
        y = moved(x, j, alpha * dx)
        return float((partial(f, y, cost.value(y), j) if alpha else slope) * dx)

    alpha = run.search(armijo, cost_along(cost, x, moved(0 * x, j, dx), slope_at))
    return alpha * dx if alpha else 0.0

"""Newton's method on the KKT conditions, for equalities and then for inequalities."""

import numpy as np
from numpy.typing import ArrayLike

from .line_search import armijo
from .problem.arrays import Callback
from .problem.constraints import Constraint, Problem
from .problem.models import Cost
from .safeguards.barrier import Barrier
from .safeguards.line_function import LineSearch
from .safeguards.merit import Merit
from .stopping.constrained_run import ConstrainedRun
from .stopping.result import Result
from .stopping.run import Step


def newton_kkt(
    f: Callback,
    x0: ArrayLike,
    *,
    eq: Constraint | Callback,
    grad: Callback | None = None,
    hess: Callback | None = None,
    curvature: bool = True,
    regularize: bool = True,
    line_search: LineSearch = armijo,
    tol: float = 1e-8,
    max_iter: int = 500,
) -> Result:
    """Minimize `f` subject to eq(x) = 0, until ∇f + Jᵀλ and eq(x) together have norm ≤ `tol`.

    The multipliers start at zero, and have the sign of L = f + λᵀ eq.

    Parameters
    ----------
    curvature
        Include the constraints' second derivatives. `False` is Gauss-Newton in the control sense,
        which cannot tell a minimum from a saddle.
    regularize
        Add βI until the Hessian curves upward along the constraints.
    line_search
        Acts on an ℓ₁ merit function. `None` takes full steps. With `regularize=False` as well,
        this is plain Newton on the KKT conditions.

    Examples
    --------
    >>> newton_kkt(lambda x: x @ x, [3, 0], eq=lambda x: x[0] + x[1] - 1).x.round(6)
    array([0.5, 0.5])
    """
    problem = Problem(Cost(f, x0, grad, hess), eq, None)
    equalities = Barrier(problem)  # With no inequalities, it adds nothing.
    x, lam, merit = problem.cost.x0, np.zeros(problem.m), Merit(equalities)
    safe = regularize and line_search is not None
    with ConstrainedRun(problem, tol, max_iter, safe=safe, curvature=curvature) as run:
        while run.continues(np.append(x, lam)):
            if run.restart is not None:
                x, merit = run.restart, Merit(equalities)
                lam = equalities.estimated_multipliers(x)
                continue
            H = problem.hessian(x, lam, curvature=curvature)
            step = merit.direction(x, lam, H, regularize)
            if line_search is None:
                x, lam, run.step = x + step.dz, lam + step.dlam, Step(beta=step.beta)
            else:
                alpha = run.search(line_search, merit.along(x, lam, step), step.beta)
                x, lam = merit.accept(alpha), lam + alpha * step.dlam
    return run.result(constrained=True)


def interior_point(
    f: Callback,
    x0: ArrayLike,
    *,
    ineq: Constraint | Callback,
    eq: Constraint | Callback | None = None,
    grad: Callback | None = None,
    hess: Callback | None = None,
    tol: float = 1e-8,
    max_iter: int = 500,
) -> Result:
    """Minimize `f` subject to ineq(x) ≥ 0 and eq(x) = 0, until the KKT conditions hold to `tol`.

    Each inequality gets a slack s > 0, and complementarity is relaxed to λ s = μ. Newton steps
    follow the solution as μ falls. The start need not be feasible. An inequality that holds there
    holds at every iterate, so it may mark the edge of the cost's domain.
    The multipliers, equalities first, have the signs of L = f + λᵀ eq − λᵀ ineq.

    Examples
    --------
    >>> round(interior_point(lambda x: x**2, -3, ineq=lambda x: x - 1).x, 6)
    1.0
    """
    problem = Problem(Cost(f, x0, grad, hess), eq, ineq)
    x, barrier = problem.cost.x0, Barrier(problem)
    with ConstrainedRun(problem, tol, max_iter, safe=True) as run:
        (z, lam), merit = barrier.start(x), Merit(barrier)  # z is x, and then s.
        while run.continues(np.append(x, lam)):
            if run.restart is None:
                step = merit.direction(z, lam, barrier.hessian(z, lam))
                alpha = run.search(armijo, merit.along(z, lam, step), step.beta)
                z = barrier.slack_reset(merit.accept(alpha))
                lam = barrier.stepped_multipliers(z, lam, step.dlam, alpha)
                barrier.lower_mu_if_centred(alpha, merit.predicted_fall, tol)
            else:
                (z, lam), merit = barrier.start(run.restart), Merit(barrier)
            x = z[: problem.n]
    return run.result(constrained=True)

"""Forget the cost, and look for a point that meets the constraints."""

import numpy as np
from scipy import sparse

from newtonkit.solvers.fitting import FitTest
from newtonkit.solvers.linalg.kkt import blocks
from newtonkit.solvers.problem.arguments import Array, Matrix
from newtonkit.solvers.problem.constraints import Problem
from newtonkit.solvers.problem.models import Equations
from newtonkit.solvers.problem.scales import norm, random_direction
from newtonkit.solvers.safeguards.trust_region import TrustRegion, column_norms
from newtonkit.solvers.stopping.result import Result, Stop
from newtonkit.solvers.stopping.run import Run


def feasible_point(problem: Problem, x: Array, tol: float, record: float) -> tuple[Array, float]:
    """Return a point that is feasible, and the `record` brought up to date, or stop the run.

    A search that is still under way counts if it has halved both x's violation and the `record`.
    """
    before = least = norm(problem.violation(x))
    # The nudges matter where x is a point of symmetry, such as the centre of a circle.
    for k, (centre, nudge) in enumerate([(x, 0.01), (problem.cost.x0, 0.01), (x, 0.5), (x, 2)]):
        start = centre + nudge * random_direction(len(x), k + 1) * problem.size(centre)
        if np.isfinite(norm(problem.violation(start))):
            nearest = least_violation(problem, start)
            after = norm(nearest.fun)
            if after <= max(tol, 1e-6 * before):
                return nearest.x, record
            if nearest.status == "max_iter" and after < min(before, record) / 2:
                return nearest.x, after
            least = min(least, after)
    raise Stop(
        "infeasible",
        "The constraints seem infeasible: no point near x meets them all, and the least violation "
        f"found is {least:.3g}. Check their signs, or try another start.",
    )


def least_violation(problem: Problem, x: Array) -> Result:
    def jacobian(x: Array) -> Matrix:
        violated = sparse.diags_array(1.0 * (problem.ineq.value(x) < 0))
        return blocks([[problem.eq.jacobian(x)], [violated @ problem.ineq.jacobian(x)]])

    violation = Equations(problem.violation, x, jacobian)
    with Run(violation, FitTest(violation, 1e-8), 1e-8, max_iter=100) as run:
        damping, size = TrustRegion(violation, run), problem.size(x)
        # Many steps would do; a variable with little effect should not be the one to move far.
        damping.units = np.max(column_norms(violation.jacobian(x)) * size) / size
        while run.continues(x):
            x = x + damping.step(x)
    return run.result()

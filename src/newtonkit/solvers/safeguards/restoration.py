"""Forget the cost, and look for a point that meets the constraints."""

import numpy as np

from ..linalg.damped import column_norms
from ..linalg.square import scaled_rows
from ..problem.arrays import NEGLIGIBLE, Array, Matrix, blocks, jitter, norm
from ..problem.constraints import Problem
from ..problem.models import Equations
from ..stopping.fit import FitRun
from ..stopping.result import Result
from ..stopping.stop import Stop
from .trust_region import TrustRegion

NUDGES = (0.01, 0.01, 0.5, 2)  # Small ones break a symmetry, and large ones leave a valley.


def feasible_point(problem: Problem, x: Array, tol: float, record: float) -> tuple[Array, float]:
    """Return a point that is feasible, and the `record` brought up to date, or stop the run.

    A search that is still under way counts if it has halved both x's violation and the `record`.
    """
    before = least = norm(problem.violation(x))
    for k, centre in enumerate([x, problem.cost.x0, x, x]):
        start = centre + NUDGES[k] * jitter(len(x), k + 1) * problem.size(centre)
        if np.isfinite(norm(problem.violation(start))):
            nearest = least_violation(problem, start)
            after = norm(nearest.fun)
            if after <= max(tol, NEGLIGIBLE * before):
                return nearest.x, record
            if nearest.status == "max_iter" and after < min(before, record) / 2:
                return nearest.x, after
            least = min(least, after)
    raise Stop("infeasible", least=least)


def least_violation(problem: Problem, x: Array) -> Result:
    def jacobian(x: Array) -> Matrix:
        violated = scaled_rows(1.0 * (problem.ineq.value(x) < 0), problem.ineq.jacobian(x))
        return blocks([[problem.eq.jacobian(x)], [violated]])

    violation = Equations(problem.violation, x, jacobian)
    with FitRun(violation, tol=1e-8, max_iter=100) as run:
        region, size = TrustRegion(violation, run), problem.size(x)
        # Many steps would do; a variable with little effect should not be the one to move far.
        region.units = np.max(column_norms(violation.jacobian(x)) * size) / size
        while run.continues(x):
            x = x + region.step(x)
    return run.result()

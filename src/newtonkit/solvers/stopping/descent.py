"""The bookkeeping of a minimization, which must not mistake a saddle for a minimum."""

from itertools import chain

import numpy as np

from newtonkit.solvers.linalg.square import Solver, regularized
from newtonkit.solvers.problem.arguments import Array, Matrix
from newtonkit.solvers.problem.models import Cost
from newtonkit.solvers.problem.scales import norm, random_direction
from newtonkit.solvers.stopping.optimality import ZeroTest
from newtonkit.solvers.stopping.result import Stop
from newtonkit.solvers.stopping.run import CHECK, Run

DENSE_LIMIT = 200  # variables, beyond which a first-order method does not look for saddles


class Descent(Run):
    """With `escape`, the run goes on at a saddle, and `escape_step` is a step that leaves it."""

    stalled = Stop(
        "stalled",
        "No step lowers the cost, yet the gradient is not zero: the cost may be noisy, or have a "
        f"kink or an edge here. Try another start, or a looser tol. {CHECK}",
    )
    diverged = Stop(
        "unbounded",
        "The cost seems unbounded below: it keeps falling as x runs away. Check its sign, or add "
        "constraints.",
    )

    def __init__(
        self, cost: Cost, tol: float, max_iter: int, *, newton: bool = False, escape: bool = False
    ) -> None:
        test = ZeroTest(cost.gradient, tol, len(cost.x0), None if cost.grad else cost.function)
        super().__init__(cost, test, tol, max_iter)
        self.cost, self.escape = cost, escape
        self.has_hessian = newton or self.n <= DENSE_LIMIT
        self.escape_step: Array | None = None

    def continues(self, z: Array) -> bool:
        self.escape_step = None
        return super().continues(z)

    def can_recover(self) -> bool:
        return self.escape_step is not None

    def is_diverging(self, beyond: float = 1) -> bool:
        first, latest = float(self.values[0]), float(self.values[-1])
        if latest > first and super().is_diverging(beyond):
            raise Stop("diverged", "The iterates diverge. Use a line search, or shorter steps.")
        return self.is_plunging() or super().is_diverging(beyond) or self.is_on_endless_slope()

    def is_on_endless_slope(self) -> bool:
        """A long run looks ahead now and then, for short steps would never get far enough."""
        if len(self.steps) < 64 or len(self.steps).bit_count() > 1:
            return False
        x, drift = self.points[-1], self.points[-1] - self.points[-33]
        rate, lowest = self.values[-33] - self.values[-1], self.values[-1]
        for t in 2.0 ** np.arange(64):
            ahead = self.cost.function(x + t * drift)
            if not ahead < lowest - 0.1 * t * abs(rate):
                return False
            if (lowest := ahead) == -np.inf:
                break
        return True

    def is_solution(self, z: Array) -> bool:
        try:
            self.escape_step = escape_step(self.cost, z) if self.has_hessian else None
        except Stop:  # no finite Hessian, so no objection
            return True
        if self.escape_step is not None and not self.escape:
            raise Stop(
                "saddle",
                "The gradient is zero at x, but x is a saddle or a maximum: the cost falls nearby. "
                "Try another start, or newton_minimize with its safeguards on.",
            )
        return self.escape_step is None


def escape_step(cost: Cost, x: Array) -> Array | None:
    """Return a step that really lowers the cost from a stationary point, if one can be found."""
    H, here = cost.hessian(x), cost.value(x)
    solver, beta = regularized(H, 0 * x, x)
    noise = 1e-12 * abs(here) + 1e-14 * abs(cost.initial - here)

    def fall(dx: Array) -> float:
        return float(here - cost.function(x + dx))

    def steepens(dx: Array) -> bool:
        return 16 * noise < 16 * fall(dx / 4) < 4 * fall(dx / 2) < fall(dx) < np.inf

    if beta == 0:  # Newton steps close in on an inflection point too, so look just beyond
        beyond = 64 * solver(-cost.gradient(x))
        return beyond if steepens(beyond) else None
    v = inverse_iteration(H, solver) * max(norm(x), 1)
    steps = [sign * v / 4**k for k in range(24) for sign in (1, -1)]
    # Asking for part of the predicted fall keeps rounding error from passing for a saddle.
    curved = (dx for dx in steps if noise < -(dx @ H @ dx) / 8 < fall(dx) < np.inf)
    return next(chain(curved, filter(steepens, steps[6:8])), None)


def inverse_iteration(H: Matrix, shifted_solver: Solver, solves: int = 50) -> Array:
    """Repeated solves with H + βI bring out the direction of least curvature."""
    v = random_direction(H.shape[0])
    for _ in range(solves):
        v = shifted_solver(v)
        v = v / norm(v)
    return v

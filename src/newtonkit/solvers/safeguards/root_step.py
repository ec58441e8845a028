"""Turn a Newton direction for r(x) = 0 into a step that lowers ‖r‖."""

import numpy as np

from ..linalg.square import solve
from ..problem.arrays import Array
from ..stopping.rounding import variation
from ..stopping.stop import Stop
from .line_function import LineFunction, LineSearch
from .trust_region import TrustRegion

SHORT_STEP = 0.1  # A line search that cuts the step below this distrusts the direction.
SLOW = 0.99  # A step that leaves this fraction of ‖r‖ would take hundreds more.
NO_PROGRESS = 1 - 1e-12  # A step that leaves this fraction has gained only rounding error.
WATCHDOG_GOAL = 0.25  # Full steps must leave this fraction of ‖r‖ to be worth their risk.
BALANCED = 1e3  # Equations within this factor of 1 are left in the caller's units.


class Globalization(TrustRegion):
    """First a line search; if that is slow, a trust region; if that is too, the watchdog."""

    def safe_step(self, x: Array, dx: Array | None, line_search: LineSearch) -> Array:
        """`dx` is the Newton step, or `None` if the Jacobian is singular."""
        if not self.run.steps:
            self.weights = self.row_scaling(x)
        if dx is None:
            return self.step_without_newton(x)
        phi = self.along(x, dx)
        alpha = self.run.search(line_search, phi)
        if alpha >= SHORT_STEP or len(phi.trials) <= 2:
            return alpha * dx
        options = [(alpha * dx, self.run.step), (self.step(x), self.run.step)]
        step, self.run.step = min(options, key=lambda option: self.contraction(x, option[0]))
        if (contraction := self.contraction(x, step)) > SLOW:
            slow, goal = step * (contraction < NO_PROGRESS), WATCHDOG_GOAL * self.merit(x)
            return self.watchdog(x, slow, lambda J, r: solve(J, -r), goal)
        return step

    def step_without_newton(self, x: Array) -> Array:
        damped = self.step(x)
        if not damped.any() and not self.run.holds(x, True):
            raise Stop("singular: dip")
        return damped

    def row_scaling(self, x: Array) -> Array:
        """Rescale any equation so small or so large that it would be swamped, or swamp the rest."""
        r, size = self.equations.value, self.equations.size(x)
        scale = np.abs(r(x)) + abs(self.equations.jacobian(x)) @ size
        if len(x) > 1 and scale.min() < 1 / BALANCED:  # It may only be flat just here.
            scale = np.maximum(scale, np.minimum(variation(r, x, size / 2), 1))
        return np.where(scale > 0, np.clip(scale, 1 / BALANCED, BALANCED) / scale, 1)

    def along(self, x: Array, dx: Array) -> LineFunction:
        """The change in ½‖r‖², relative to ‖r‖² at `x`, so that the slope at 0 is −1."""
        w = self.weights / self.merit(x)
        r, J = self.equations.value, self.equations.derivative
        return LineFunction(
            lambda alpha: (np.sum((w * r(x + alpha * dx)) ** 2) - 1) / 2,
            lambda alpha: (w * r(x + alpha * dx)) @ (w * (J(x + alpha * dx) @ dx)),
            initial_slope=-1,
            step=(x, dx, self.equations.typical),
        )

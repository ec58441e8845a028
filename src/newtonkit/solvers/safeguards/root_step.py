"""Turn a Newton direction for r(x) = 0 into a step that lowers ‖r‖."""

import numpy as np

from newtonkit.solvers.linalg.square import solve
from newtonkit.solvers.problem.arguments import Array
from newtonkit.solvers.problem.models import Equations
from newtonkit.solvers.problem.scales import variation
from newtonkit.solvers.safeguards.line_function import LineFunction, LineSearch, reach
from newtonkit.solvers.safeguards.trust_region import TrustRegion
from newtonkit.solvers.safeguards.watchdog import Watchdog
from newtonkit.solvers.stopping.result import Stop
from newtonkit.solvers.stopping.run import Run


class Globalization:
    """First a line search; if that crawls, a damped step; if that does too, a leap."""

    def __init__(self, equations: Equations, run: Run) -> None:
        self.equations, self.run, self.damping = equations, run, TrustRegion(equations, run)
        self.length = self.damping.length
        self.leap = Watchdog(self.damping, lambda J, r: solve(J, -r), patience=1)

    def step(self, x: Array, dx: Array | None, line_search: LineSearch) -> Array:
        """`dx` is the Newton step, or `None` if the Jacobian is singular."""
        if not self.run.steps:
            self.damping.weights = self.weights(x)
        if dx is None:
            return self.step_without_newton(x)
        phi = self.along(x, dx)
        alpha = self.run.search(line_search, phi)
        if alpha >= 0.1 or len(phi.trials) <= 2:
            return alpha * dx
        options = [(alpha * dx, self.run.step), (self.damping.step(x), self.run.step)]
        step, self.run.step = min(options, key=lambda option: self.shrinkage(x, option[0]))
        if (shrinkage := self.shrinkage(x, step)) > 0.99:
            crawl = step if shrinkage < 1 - 1e-12 else 0 * step
            return self.leap.instead_of(x, crawl, goal=self.length(x) / 4)
        return step

    def step_without_newton(self, x: Array) -> Array:
        damped = self.damping.step(x)
        if not damped.any() and not self.run.test.holds(x, True):
            raise Stop(
                "singular",
                "The Jacobian is singular at x, and no step makes the residual smaller. There may "
                "be no root nearby, or differences may miss the slope. Try another start.",
            )
        return damped

    def weights(self, x: Array) -> Array:
        """Rescale any equation so small or so large that it would be swamped, or swamp the rest."""
        r, size = self.equations.value, self.equations.size(x)
        scale = np.abs(r(x)) + abs(self.equations.jacobian(x)) @ size
        if len(x) > 1 and scale.min() < 1e-3:  # it may only be flat just here
            scale = np.maximum(scale, np.minimum(variation(r, x, size / 2), 1))
        return np.where(scale > 0, np.clip(scale, 1e-3, 1e3) / scale, 1)

    def shrinkage(self, x: Array, dx: Array) -> float:
        before = self.length(x)
        return self.length(x + dx) / before

    def along(self, x: Array, dx: Array) -> LineFunction:
        """The change in ½‖r‖², relative to ‖r‖² at `x`, so that the slope at 0 is −1."""
        w = self.damping.weights / self.length(x)
        r, J = self.equations.value, self.equations.derivative
        return LineFunction(
            lambda alpha: (np.sum((w * r(x + alpha * dx)) ** 2) - 1) / 2,
            lambda alpha: (w * r(x + alpha * dx)) @ (w * (J(x + alpha * dx) @ dx)),
            initial_slope=-1,
            reach=lambda: reach(x, dx, self.equations.typical),
            trials={0.0: 0.0},
        )

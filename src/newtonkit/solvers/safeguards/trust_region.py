"""Levenberg-Marquardt steps: as near to Gauss-Newton as the linear model can be trusted."""

from collections.abc import Callable

import numpy as np

from ..linalg.damped import column_norms, damped_step
from ..linalg.square import FIRST_SHIFT, NIL, scaled_rows
from ..problem.arrays import EPS, UNIT_RANGE, Array, Matrix, finite, norm, relative_length
from ..problem.models import Equations, usable
from ..stopping.rounding import change_from_slopes, is_lost, rounding_error
from ..stopping.run import Run, Step

ACCEPTABLE, POOR, GOOD = 1e-4, 0.25, 0.75  # These are the customary bounds on the gain ratio.
MOST_TRIALS = 100  # So many halvings take any radius below the last digit of x.
CONTRADICTIONS = 8  # After so many rises, slopes that still predict a fall are wrong.
NEAR_RADIUS = (0.8, 1.1)  # A step within these multiples of the radius is as good as one on it.
DAMPING_GROWTH = 8  # β changes by this factor until the radius is bracketed.
MOST_DAMPING = 1e40  # Past this, or its inverse, a change of β no longer changes the step.
WATCHDOG_STEPS = 30  # Full steps that have not come down by then are lost.


class TrustRegion:
    """Keeps steps within a radius, which grows when the model predicts well and shrinks when not.

    Each variable is measured by its effect on the residual, so its own units do not matter.
    """

    def __init__(self, equations: Equations, run: Run) -> None:
        self.equations, self.run = equations, run
        self.weights = np.ones(equations.m)
        self.units, self.radius, self.beta = np.zeros(len(equations.x0)), 0.0, FIRST_SHIFT
        self.slow_steps = 0

    def step(self, x: Array) -> Array:
        """Return a step that lowers ‖r‖, or zero if there is none."""
        r, J = self.linearized(x)
        self.units = np.maximum(self.units, column_norms(J))
        self.radius = self.radius or max(norm(self.units * x), norm(r) / UNIT_RANGE)
        undamped = damped_step(J, r, self.units, 0)
        gain = 1.0
        for rejections in range(MOST_TRIALS):
            dx, beta = self.within_radius(J, r, undamped)
            if not relative_length(x, dx, EPS**0.5 * self.equations.typical) > EPS:
                break
            before, length = gain, norm(self.units * dx)
            gain, from_slopes = self.gain_ratio(x, dx, r, J)
            if from_slopes and rejections >= CONTRADICTIONS and before < 0 and gain > GOOD:
                break  # The slopes contradict every value, so the Jacobian is wrong.
            if not gain > POOR:
                self.radius = length / 2
            elif gain > GOOD:
                self.radius = max(self.radius, 2 * length)
            if gain > ACCEPTABLE:
                self.run.step = Step(beta=beta)
                return dx
        self.radius = 0.0
        return 0 * x

    def merit(self, x: Array) -> float:
        return norm(self.weights * self.equations.value(x))

    def contraction(self, x: Array, dx: Array) -> float:
        """The fraction of ‖r‖ that a step leaves."""
        before = self.merit(x)
        return self.merit(x + dx) / before

    def linearized(self, x: Array) -> tuple[Array, Matrix]:
        J = scaled_rows(self.weights, self.equations.jacobian(x))
        return self.weights * usable("residual", self.equations.value(x)), J

    def within_radius(self, J: Matrix, r: Array, undamped: Array) -> tuple[Array, float]:
        """Search for the β whose step is about as long as the radius."""
        if norm(self.units * undamped) <= self.radius:
            return undamped, 0.0
        low, high = 0.0, np.inf
        for _ in range(MOST_TRIALS):
            dx = damped_step(J, r, self.units, self.beta)
            excess = norm(self.units * dx) / self.radius
            in_range = 1 / MOST_DAMPING < self.beta < MOST_DAMPING
            if NEAR_RADIUS[0] <= excess <= NEAR_RADIUS[1] or not in_range:
                break
            low, high = (self.beta, high) if excess > 1 else (low, self.beta)
            outward = self.beta * DAMPING_GROWTH if low else self.beta / DAMPING_GROWTH
            self.beta = np.sqrt(low * high) if 0 < low * high < np.inf else outward
        beta, self.beta = self.beta, np.clip(self.beta, NIL, 1 / NIL)
        return dx, float(beta)

    def gain_ratio(self, x: Array, dx: Array, r: Array, J: Matrix) -> tuple[float, bool]:
        """The fall in ½‖r‖² as a fraction of the fall predicted, and whether slopes gave it."""
        after, change, size = self.weights * self.equations.value(x + dx), J @ dx, norm(r)
        predicted = -(change / size) @ (r + change / 2)
        actual = ((r - after) / size) @ (r + after) / 2
        error = abs(r) / size @ rounding_error(r, abs(J) @ abs(x), self.equations.function.eps)
        if lost := is_lost(actual, predicted, error):
            final_slope = (self.linearized(x + dx)[1] @ dx / size) @ after
            actual = -change_from_slopes(1, (change / size) @ r, final_slope)
        return float(actual / predicted) if predicted > 0 else 0.0, lost

    def watchdog(
        self, x: Array, slow: Array, newton: Callable[..., Array | None], goal: float, wait: int = 1
    ) -> Array:
        """Return a step that brings ‖r‖ below `goal`, or else the `slow` one.

        In a narrow valley, full `newton` steps may climb the side and then land far lower. They
        are tried in private after `wait` slow steps, and then ever more seldom.
        """
        self.slow_steps += 1
        if slow.any() and (self.slow_steps < wait or self.slow_steps.bit_count() > 1):
            return slow
        y = x
        for _ in range(WATCHDOG_STEPS):
            J = self.equations.derivative(y)
            if not finite(J) or (dy := newton(J, self.equations.value(y))) is None:
                break
            y = x + (y + dy - x)  # This rounds as the solver's own update will.
            if not np.isfinite(merit := self.merit(y)):
                break
            if merit < goal:
                self.run.step = Step()
                return y - x
        return slow

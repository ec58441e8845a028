"""Levenberg-Marquardt steps: as near to Gauss-Newton as the linear model can be trusted."""

import numpy as np
from scipy import sparse

from newtonkit.solvers.linalg.square import solve_or_stop
from newtonkit.solvers.linear import least_squares
from newtonkit.solvers.problem.arguments import EPS, Array, Matrix
from newtonkit.solvers.problem.models import Equations
from newtonkit.solvers.problem.scales import norm
from newtonkit.solvers.safeguards.line_function import reach
from newtonkit.solvers.stopping.run import Run


def column_norms(J: Matrix) -> Array:
    if isinstance(J, np.ndarray):
        return np.asarray(np.hypot.reduce(J, axis=0, initial=0))
    return np.asarray(np.sqrt(J.multiply(J).sum(axis=0)))


def damped_step(J: Matrix, r: Array, units: Array, beta: float) -> Array:
    """Minimize ‖r + J dx‖² + β ‖units * dx‖², without forming JᵀJ."""
    (m, n), units = J.shape, np.where(units > 0, units, 1)
    if isinstance(J, np.ndarray):
        stacked = np.vstack([J / units, np.sqrt(beta) * np.eye(n)])
        return least_squares(stacked, np.concatenate([-r, np.zeros(n)])) / units
    A, root = J @ sparse.diags_array(1 / units), max(np.sqrt(beta), 1e-12)
    K = sparse.block_array([[root * sparse.eye_array(m), A], [A.T, -root * sparse.eye_array(n)]])
    rhs = np.concatenate([-r, np.zeros(n)])
    return solve_or_stop(K, rhs, "Jacobian", "Try another start.")[m:] / units


class TrustRegion:
    """Keeps steps within a radius, which grows when the model predicts well and shrinks when not.

    Each variable is measured by its effect on the residual, so its own units do not matter.
    """

    def __init__(self, equations: Equations, run: Run) -> None:
        self.equations, self.run = equations, run
        self.weights = np.ones(equations.m)
        self.units, self.radius, self.beta = np.zeros(len(equations.x0)), 0.0, 1e-3

    def step(self, x: Array) -> Array:
        """Return a step that lowers ‖r‖, or zero if there is none."""
        r, J = self.linearized(x)
        self.units = np.maximum(self.units, column_norms(J))
        self.radius = self.radius or max(norm(self.units * x), 0.01 * norm(r))
        undamped = damped_step(J, r, self.units, 0)
        gain = 1.0
        for rejections in range(100):
            dx, beta = self.within_radius(J, r, undamped)
            if not reach(x, dx, 1e-8 * self.equations.typical) > EPS:
                break
            before, length = gain, norm(self.units * dx)
            gain, from_slopes = self.gain(x, dx, r, J)
            if from_slopes and rejections >= 8 and before < 0 and gain > 0.9:
                break  # the slopes contradict every value, so the Jacobian is wrong
            if not gain > 0.25:
                self.radius = length / 2
            elif gain > 0.75:
                self.radius = max(self.radius, 2 * length)
            if gain > 1e-4:
                self.run.step = 1.0, (), beta
                return dx
        self.radius = 0.0
        return 0 * x

    def length(self, x: Array) -> float:
        return norm(self.weights * self.equations.value(x))

    def linearized(self, x: Array) -> tuple[Array, Matrix]:
        J, w = self.equations.jacobian(x), self.weights
        scaled = w[:, None] * J if isinstance(J, np.ndarray) else sparse.diags_array(w) @ J
        return w * self.equations.value(x), scaled

    def within_radius(self, J: Matrix, r: Array, undamped: Array) -> tuple[Array, float]:
        """Search for the β whose step is about as long as the radius."""
        if norm(self.units * undamped) <= self.radius:
            return undamped, 0.0
        low, high = 0.0, np.inf
        for _ in range(60):
            dx = damped_step(J, r, self.units, self.beta)
            excess = norm(self.units * dx) / self.radius
            if 0.8 <= excess <= 1.1 or not 1e-40 < self.beta < 1e40:
                break
            low, high = (self.beta, high) if excess > 1 else (low, self.beta)
            self.beta = (
                np.sqrt(low * high)
                if 0 < low * high < np.inf
                else self.beta * (8 if low else 1 / 8)
            )
        beta, self.beta = self.beta, np.clip(self.beta, 1e-30, 1e30)
        return dx, float(beta)

    def gain(self, x: Array, dx: Array, r: Array, J: Matrix) -> tuple[float, bool]:
        """The fall in ½‖r‖² as a fraction of the fall predicted, and whether slopes gave it."""
        after, change, size = self.weights * self.equations.value(x + dx), J @ dx, norm(r)
        predicted = -(change / size) @ (r + change / 2)
        actual = ((r - after) / size) @ (r + after) / 2
        rounding = 100 * EPS * (np.abs(r) / size) @ (np.abs(r) + abs(J) @ np.abs(x))
        if noise := bool(abs(actual) + predicted < rounding):  # but the slopes are still good
            actual = -((change / size) @ r + (self.linearized(x + dx)[1] @ dx / size) @ after) / 2
        return float(actual / predicted) if predicted > 0 else 0.0, noise

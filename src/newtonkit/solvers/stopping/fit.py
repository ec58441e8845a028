"""When a least-squares fit is the best nearby, and when it has only reached a plateau."""

from typing import Any

import numpy as np

from ..linalg.damped import column_norms, gauss_newton_step
from ..problem.arrays import (
    NEGLIGIBLE,
    UNIT_RANGE,
    Array,
    dense,
    finite,
    moved,
    norm,
    relative_length,
)
from ..problem.models import Equations
from .descent import DENSE_LIMIT
from .rounding import measured_error, rounding_error
from .run import Run
from .stop import Stop

STAGNANT = 1e-10  # A step below this fraction of x changes no digit that the data determine.
WEAK = 1e-4  # A direction with this fraction of its former effect on r may lie along a plateau.
REDUNDANT = 1e-8  # A singular value this small may be the error of a differenced Jacobian.
SAMPLES, SAMPLE_RANGE = 32, 1e3  # So many points, so widely spread, will not all be on a plateau.


class FitRun(Run):
    """A run that ends when the residual is perpendicular to the columns of the Jacobian."""

    stalled = "stalled: fit"

    def __init__(self, fit: Equations, tol: float, max_iter: int) -> None:
        super().__init__(fit, self.gradient, tol, max_iter)
        self.fit, self.initial, self.units = fit, norm(fit.initial), 0 * fit.x0

    def gradient(self, x: Array) -> Array:
        r = self.fit.value(x)
        return np.asarray(self.fit.derivative(x).T @ r) if finite(r) else r

    def holds(self, x: Array, stuck: bool) -> bool:
        r, J, tol, eps = self.values[-1], self.fit.jacobian(x), self.tol, self.fit.function.eps
        columns, typical = column_norms(J), self.fit.typical
        self.units = np.maximum(self.units, columns)
        settled = stuck or self.steps and relative_length(x, self.last_move(), typical) <= STAGNANT
        noise = norm(rounding_error(0, abs(J) @ abs(x), eps)) / 8
        if settled:
            noise += norm(measured_error(self.fit.function, x, self.fit.size(x), eps))
        self.allowed = tol * norm(r) + min(noise, NEGLIGIBLE * max(self.initial, norm(columns * x)))
        scale = np.where(columns <= np.sqrt(tol) * self.units, self.units, columns)
        exact = norm(r) <= tol**2 * self.initial
        if not (self.is_solution(x) if exact else (np.abs(J.T @ r) <= self.allowed * scale).all()):
            return False
        if settled or not r.any():
            return True
        dx = gauss_newton_step(J, r)  # Small slopes can still hide a long valley.
        length = relative_length(x, dx, typical)
        return exact and length <= tol or norm(J @ dx) <= self.allowed and length <= np.sqrt(tol)

    def is_solution(self, x: Array) -> bool:
        if norm(self.values[-1]) <= self.allowed + self.tol**2 * self.initial:
            return self.is_clear_of_asymptote(self.fit.value, self.last_move())
        J, units = self.fit.jacobian(x), np.where(self.units > 0, self.units, 1)
        for j in np.flatnonzero(column_norms(J) <= WEAK * units).tolist():
            self.require_rise(moved(0 * x, j, 1), np.zeros((self.fit.m, 0)))
        if self.n <= DENSE_LIMIT:
            U, sigma, Vt = np.linalg.svd(dense(J) / units, full_matrices=False)
            strong = sigma > WEAK
            for v in Vt[self.regained(np.maximum(UNIT_RANGE * sigma, REDUNDANT), ~strong)]:
                self.require_rise(v / units, U[:, strong])
        return True

    def regained(self, levels: Array, weak: Any) -> Any:
        """Which `weak` singular values pass their `levels` somewhere away from x.

        The others belong to parameters that are redundant everywhere, and not to a plateau.
        """
        always, x0 = weak, self.fit.x0
        powers = np.random.default_rng(0).uniform(-1, 1, (SAMPLES, self.n))
        for y in [x0, *np.where(x0 == 0, 1, x0) * SAMPLE_RANGE**powers]:
            if always.any() and finite(r := self.fit.value(y)):
                J = dense(self.fit.derivative(y))
                J = J / (column_norms(J) + norm(r) / np.maximum(abs(y), self.fit.typical))
                always = always & (not finite(J) or np.linalg.svd(J, compute_uv=False) <= levels)
        return weak & ~always

    def require_rise(self, v: Array, U: Array) -> None:
        """J v is zero on a plateau as at a minimum, but only at a minimum does ‖r‖ rise along v.

        The other parameters could undo any change in the span of `U`, so that does not count.
        """
        x, x0 = self.x, self.fit.x0
        size = np.maximum(np.abs(x), np.where(x0 == 0, 1, np.abs(x0)))
        dx = v / relative_length(x, v, size) / UNIT_RANGE
        here, *sides = (norm(r - U @ (U.T @ r)) for r in map(self.fit.value, (x, x + dx, x - dx)))
        if not all(side > here + rounding_error(here) for side in sides):
            raise Stop("singular: plateau", j=np.argmax(np.abs(v) / size))

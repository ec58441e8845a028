"""Nonlinear least squares."""

import numpy as np
from numpy.typing import ArrayLike

from newtonkit.solvers.problem.arguments import EPS, Array, Matrix
from newtonkit.solvers.problem.callbacks import Callback, finite
from newtonkit.solvers.problem.models import Equations
from newtonkit.solvers.problem.scales import moved, norm, variation
from newtonkit.solvers.safeguards.line_function import reach
from newtonkit.solvers.safeguards.trust_region import TrustRegion, column_norms, damped_step
from newtonkit.solvers.safeguards.watchdog import Watchdog
from newtonkit.solvers.stopping.result import Result, Stop
from newtonkit.solvers.stopping.run import CHECK, Run


def gauss_newton(
    r: Callback,
    x0: ArrayLike,
    *,
    jac: Callback | None = None,
    damping: bool = True,
    tol: float = 1e-8,
    max_iter: int = 1000,
) -> Result:
    """Minimize ½‖r(x)‖² by solving the linearized least-squares problem again and again.

    Parameters
    ----------
    jac
        Returns shape (m, n), and may be sparse.
    damping
        Shorten and turn the step as Levenberg and Marquardt do. `False` takes full steps.
    tol
        The run ends when a step could remove no more than this fraction of the residual, or when
        the residual is rounding error. The units of `x` and `r` make no difference.

    Examples
    --------
    >>> t, y = np.array([0, 1, 2]), np.array([3, 6, 12])
    >>> gauss_newton(lambda x: x[0] * x[1] ** t - y, [1, 1]).x
    array([3., 2.])
    """
    fit = Equations(r, x0, jac)
    x = fit.x0
    with Fitting(fit, FitTest(fit, tol), tol, max_iter) as run:
        levenberg_marquardt = TrustRegion(fit, run)
        leap = Watchdog(levenberg_marquardt, gauss_newton_step, patience=32)
        while run.continues(x):
            if damping:
                before, dx = norm(fit.value(x)), levenberg_marquardt.step(x)
                if 0.99 < (shrinkage := norm(fit.value(x + dx)) / before) < 1:
                    dx = leap.instead_of(x, dx, goal=(1 - 1e-6) * shrinkage**30 * before)
            else:
                dx = gauss_newton_step(fit.jacobian(x), fit.value(x))
            x = x + dx
    return run.result()


def gauss_newton_step(J: Matrix, r: Array) -> Array:
    """Minimize ‖r + J dx‖."""
    return damped_step(J, r, column_norms(J), beta=0)


class Fitting(Run):
    stalled = Stop(
        "stalled",
        "No step improves the fit, yet Jᵀr is not zero: the residual may be noisy or have a kink, "
        f"or the best fit may lie at infinity. Try another start, or a looser tol. {CHECK}",
    )


class FitTest:
    """The residual must be perpendicular to the columns of the Jacobian."""

    def __init__(self, fit: Equations, tol: float) -> None:
        self.fit, self.tol, self.initial = fit, tol, norm(fit.initial)
        self.units, self.previous = 0 * fit.x0, np.inf * fit.typical

    def residual(self, x: Array, /) -> Array:
        r = self.fit.value(x)
        return np.asarray(self.fit.derivative(x).T @ r) if finite(r) else r

    def holds(self, x: Array, stuck: bool) -> bool:
        r, J, tol = self.fit.value(x), self.fit.jacobian(x), self.tol
        if not r.any():
            return True
        columns, typical = column_norms(J), self.fit.typical
        self.units = np.maximum(self.units, columns)
        creeping, self.previous = reach(x, x - self.previous, typical) <= 1e-10, x
        noise = 16 * EPS * norm(abs(J) @ np.abs(x))
        if stuck or creeping:
            noise += 4 * norm(variation(self.fit.function, x, 32 * EPS * self.fit.size(x), 3))
        allowed = tol * norm(r) + min(noise, 1e-6 * max(self.initial, norm(columns * x)))
        vanished = columns <= np.sqrt(tol) * self.units
        slopes = np.abs(J.T @ r)
        exact = norm(r) <= tol**2 * self.initial
        if not (exact or (slopes <= allowed * np.where(vanished, self.units, columns)).all()):
            return False
        if not (stuck or creeping):  # small slopes can still hide a long valley
            dx = gauss_newton_step(J, r)
            if exact and reach(x, dx, typical) <= tol:
                return True
            if norm(J @ dx) > allowed or reach(x, dx, typical) > np.sqrt(tol):
                return False
        if norm(r) > allowed:
            for j in np.flatnonzero(vanished).tolist():
                self.require_a_dip(x, j)
        return True

    def require_a_dip(self, x: Array, j: int) -> None:
        """A column of zeros is perpendicular to anything, on a plateau as at a minimum."""
        here, step = norm(self.fit.value(x)), 0.01 * max(abs(x[j]), abs(self.fit.x0[j]) or 1)
        if not all(norm(self.fit.function(moved(x, j, h))) > here for h in (step, -step)):
            raise Stop(
                "singular",
                f"The Jacobian is singular: x[{j}] has no effect on the residual at x, which lies "
                "on a plateau or a saddle. Try another start, or drop that parameter.",
            )

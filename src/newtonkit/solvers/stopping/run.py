"""The bookkeeping of an iteration: when to stop, why, and what happened on the way."""

import math
from typing import Any, Self

import numpy as np

from newtonkit.solvers.problem.arguments import Array, require_callable, require_limits
from newtonkit.solvers.problem.models import Model
from newtonkit.solvers.problem.scales import norm
from newtonkit.solvers.safeguards.line_function import LineFunction, LineSearch, StepTooShort
from newtonkit.solvers.stopping.optimality import Test, ZeroTest
from newtonkit.solvers.stopping.result import History, Result, Stop

CHECK = "If you gave derivatives, test them with check_derivative."
FULL_STEP = (1.0, (), 0.0)


class Run:
    """Used as `with Run(...) as run: while run.continues(x): ...`, and then `run.result()`."""

    stalled = Stop(
        "stalled",
        "No step makes the residual smaller, yet it is not zero: there may be no root nearby, or "
        f"the function may be noisy or jump. Try another start. {CHECK}",
    )
    diverged = Stop("diverged", "The iterates diverge. Try a start nearer to the solution.")

    def __init__(self, model: Model, test: Test, tol: float, max_iter: int) -> None:
        require_limits(tol, max_iter)
        self.model, self.test, self.max_iter, self.n = model, test, max_iter, len(model.x0)
        self.tol = tol
        self.points: list[Array] = []  # x, followed by any multipliers
        self.values: list[Array] = []
        self.residuals: list[float] = []
        self.steps: list[tuple[float, tuple[float, ...], float]] = []
        self.step: tuple[float, tuple[float, ...], float] = FULL_STEP
        self.far = 1e20 * max(1, norm(model.x0))
        self.quiet = np.errstate(all="ignore")  # a trial step may well overflow

    def __enter__(self) -> Self:
        self.quiet.__enter__()
        return self

    def __exit__(self, kind: Any, error: Any, trace: Any) -> bool:
        self.quiet.__exit__(kind, error, trace)
        if isinstance(error, Stop):
            self.ending = error.status, error.message
        return isinstance(error, Stop)

    def continues(self, z: Array) -> bool:
        """Record an iterate, and say whether to take a step from it."""
        stuck = bool(self.points) and z.tobytes() == self.points[-1].tobytes()
        if not stuck:
            self.record(z)
        if self.test.holds(z, stuck) and not self.is_plunging() and self.is_solution(z):
            rounding = self.residuals[-1] > self.tol and isinstance(self.test, ZeroTest)
            remark = ": above tol, but within rounding error" if rounding else ""
            self.ending = "converged", f"The residual is {self.residuals[-1]:.2g}{remark}."
            return False
        if self.is_diverging():
            raise Stop(self.diverged.status, self.diverged.message)
        if stuck and not self.can_recover():
            raise Stop(self.stalled.status, self.stalled.message)
        if len(self.steps) >= self.max_iter:
            raise Stop(
                "max_iter",
                f"After max_iter = {self.max_iter} iterations the residual is still "
                f"{self.residuals[-1]:.2g}. If history.residual is falling, raise max_iter; "
                f"if not, try another start or method. {CHECK}",
            )
        return True

    def record(self, z: Array) -> None:
        value = self.model.value(z[: self.n])
        residual = norm(self.test.residual(z))
        if not math.isfinite(residual + (norm(value) if value.ndim else value)):
            if not self.points:
                raise ValueError(f"the derivatives must be finite at the start, x = {z[: self.n]}")
            if self.is_diverging(beyond=1e-14):
                raise Stop(self.diverged.status, self.diverged.message)
            raise Stop(
                "not_finite",
                "The step from x leads to NaN or infinity. Try another start, or shorter steps.",
            )
        self.keep(z, value, residual)

    def keep(self, z: Array, value: Array, residual: float) -> None:
        if self.points:
            self.steps.append(self.step)
        self.step = FULL_STEP
        self.points.append(z)
        self.values.append(value)
        self.residuals.append(residual)

    def is_solution(self, z: Array) -> bool:
        """A last word, once the first-order test holds."""
        return True

    def can_recover(self) -> bool:
        """Whether the solver has something else to try at a point that it could not leave."""
        return False

    def is_plunging(self) -> bool:
        """Whether a cost has fallen so far, so far away, that its gradient is rounding error."""
        if self.values[-1].ndim or self.values[-1] > -1e10 or self.residuals[-1] <= self.tol:
            return False
        if self.values[-1] > np.min(self.values[-5:]):  # on its way back from a wild step
            return False
        far = len(self.steps) >= 10 and norm(self.points[-1][: self.n]) > 1e-7 * self.far
        return bool(far or self.values[-1] < -1e50 * np.maximum(1, abs(self.values[0])))

    def is_diverging(self, beyond: float = 1) -> bool:
        """Far away and still growing. One long jump may simply be the answer in large units."""
        distance = norm(self.points[-1][: self.n])
        if distance < beyond * self.far:
            return False
        earlier = max(norm(z[: self.n]) for z in self.points[-6:][:2])
        return distance > 1e30 * beyond * self.far or distance > 2 * earlier > 2e3

    def search(self, line_search: LineSearch, phi: LineFunction, beta: float = 0) -> float:
        """Return a step length, or 0 if none helps, and keep the trials for the history."""
        alpha = 1.0
        if line_search is not None:
            require_callable("line_search", line_search)
            try:
                alpha = float(line_search(phi)) if phi.initial_slope < 0 else 0.0
            except StepTooShort:
                alpha = 0.0
        self.step = alpha, tuple(trial for trial in phi.trials if trial not in (0, alpha)), beta
        return alpha

    def result(self, *, constrained: bool = False) -> Result:
        status, message = self.ending
        points, values = np.array(self.points), np.array(self.values)
        x = points[:, 0] if self.model.scalar else points[:, : self.n]
        fun = values.ravel() if self.model.scalar and values[0].size == 1 else values
        lam = points[:, self.n :] if constrained else None
        alpha, rejected, beta = zip(*self.steps, strict=True) if self.steps else ((), (), ())
        return Result(
            x=last(x),
            fun=last(fun),
            success=status == "converged",
            status=status,
            message=message,
            nit=len(self.steps),
            nfev=self.model.function.calls,
            multipliers=None if lam is None else last(lam),
            history=History(
                x, fun, np.array(self.residuals), lam, np.array(alpha), rejected, np.array(beta)
            ),
        )


def last(rows: Array) -> Any:
    return float(rows[-1]) if rows.ndim == 1 else rows[-1].copy()

"""The bookkeeping of an iteration: when to stop, why, and what happened on the way."""

import math
from typing import Any, NamedTuple, Self

import numpy as np

from ..problem.arguments import require_callable, require_limits
from ..problem.arrays import Array, Map, finite, norm
from ..problem.models import Model
from ..safeguards.line_function import LineFunction, LineSearch, StepTooShort
from .asymptote import asymptote
from .result import History, Result
from .stop import Stop

FAR = 1e20  # No change of units puts the answer this many times farther out than the start.
FAR_AT_OVERFLOW = 1e6  # This is far enough to blame an overflow on divergence.
HOPELESS = 1e50  # Growth by this factor is divergence, however it came about.
GROWN = 2e3  # Iterates that were nearer than this a few steps ago have jumped, not grown.
RECENT = 5  # This many steps show a trend.


class Step(NamedTuple):
    """What the history keeps of a step. The defaults are those of a full one."""

    alpha: float = 1.0
    rejected: tuple[float, ...] = ()
    beta: float = 0.0


class Run:
    """Used as `with Run(...) as run: while run.continues(x): ...`, and then `run.result()`.

    It drives `residual` to zero, and each kind of run says in `holds` what counts as zero.
    """

    stalled = "stalled: root"

    def __init__(self, model: Model, residual: Map, tol: float, max_iter: int) -> None:
        require_limits(tol, max_iter)
        self.model, self.residual, self.tol, self.max_iter = model, residual, tol, max_iter
        self.points: list[Array] = []  # Each is x, followed by any multipliers.
        self.values: list[Array] = []
        self.residuals: list[float] = []
        self.steps: list[Step] = []
        self.x, self.n, self.unit = model.x0, len(model.x0), max(1, norm(model.x0))
        self.step, self.remark = Step(), ""
        self.quiet = np.errstate(all="ignore")  # A trial step may well overflow.

    def __enter__(self) -> Self:
        self.quiet.__enter__()
        return self

    def __exit__(self, kind: Any, error: Any, trace: Any) -> bool:
        self.quiet.__exit__(kind, error, trace)
        if isinstance(error, Stop):
            self.ending = error.status, error.message + (exceptions := self.model.exceptions())
            if not self.points:
                raise ValueError(f"the derivatives must be finite at the start.{exceptions}")
        return isinstance(error, Stop)

    def continues(self, z: Array) -> bool:
        """Record an iterate, and say whether to take a step from it."""
        stuck = bool(self.points) and z.tobytes() == self.points[-1].tobytes()
        if not stuck:
            self.record(z)
        if self.holds(z, stuck) and self.is_solution(z):
            self.ending = "converged", f"The residual is {self.residuals[-1]:.2g}{self.remark}."
            return False
        self.stop_if_diverging(FAR)
        if stuck and not self.can_recover():
            raise Stop(self.stalled)
        if len(self.steps) >= self.max_iter:
            raise Stop("max_iter", max_iter=self.max_iter, residual=self.residuals[-1])
        return True

    def record(self, z: Array) -> None:
        value = self.model.value(z[: self.n])
        residual = norm(self.residual(z))
        if not (math.isfinite(residual) and finite(value)):
            self.stop_at_nan(z)
        if self.points:
            self.steps.append(self.step)
        self.x, self.step = z[: self.n], Step()
        self.points.append(z)
        self.values.append(value)
        self.residuals.append(residual)

    def stop_at_nan(self, z: Array) -> None:
        if self.points:
            self.stop_if_diverging(FAR_AT_OVERFLOW)
        raise Stop("not_finite")

    def holds(self, z: Array, stuck: bool) -> bool:
        """The first-order test. It sees each iterate once, and again if no step can leave it."""
        raise NotImplementedError

    def is_solution(self, z: Array) -> bool:
        """A last word, once the first-order test holds."""
        return self.is_clear_of_asymptote(self.residual, self.last_move())

    def can_recover(self) -> bool:
        """Whether the solver has something else to try at a point that it could not leave."""
        return False

    def last_move(self) -> Array:
        """The latest step, or the way out from the origin if there has been none."""
        return self.x - self.points[-2][: self.n] if self.steps else self.x

    def is_clear_of_asymptote(self, f: Map, dx: Array) -> bool:
        """Stop the run if `f`, a cost or a residual, fades away along `dx` or the whole journey.

        If a residual changes sign farther on, the run goes on instead.
        """
        is_cost, x = not self.values[-1].ndim, self.x
        height = f if is_cost else lambda y: np.abs(f(y))
        points = (asymptote(height, self.model, x, way) for way in (dx, x - self.model.x0))
        if (far := next((y for y in points if y is not None), None)) is None:
            return True
        if not is_cost and np.sign(f(far)) @ f(x) < 0:
            return False
        raise Stop("diverged: asymptote")

    def is_escaping(self, far: float) -> bool:
        """Far away and still growing. One long jump may simply be the answer in large units."""
        if (distance := norm(self.x)) < far * self.unit:
            return False
        earlier = max(norm(z[: self.n]) for z in self.points[-RECENT - 1 :][:2])
        return distance > HOPELESS / FAR * far * self.unit or distance > 2 * earlier > GROWN

    def stop_if_diverging(self, far: float) -> None:
        if self.is_escaping(far):
            raise Stop("diverged")

    def search(self, line_search: LineSearch, phi: LineFunction, beta: float = 0) -> float:
        """Return a step length, or 0 if none helps, and keep the trials for the history."""
        alpha = 1.0
        if line_search is not None:
            require_callable("line_search", line_search)
            try:
                alpha = float(line_search(phi)) if phi.initial_slope < 0 else 0.0
            except StepTooShort:
                alpha = 0.0
        self.step = Step(alpha, tuple(t for t in phi.trials if t not in (0, alpha)), beta)
        return alpha

    def result(self, *, constrained: bool = False) -> Result:
        status, message = self.ending
        points, values, residuals = map(np.array, (self.points, self.values, self.residuals))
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
            history=History(x, fun, residuals, lam, np.array(alpha), rejected, np.array(beta)),
        )


def last(rows: Array) -> Any:
    return float(rows[-1]) if rows.ndim == 1 else rows[-1].copy()

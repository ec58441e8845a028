"""What every iterative solver returns."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..problem.arrays import Array


@dataclass(frozen=True, eq=False)
class History:
    """The course of a run.

    Attributes
    ----------
    x, fun, residual, multipliers
        One entry for each of the `nit + 1` iterates, the start first. `residual` is the norm of
        what the solver drives to zero: r, the gradient, Jᵀr, or the KKT conditions together.
    alpha, rejected, beta
        One entry for each of the `nit` steps: its length as a multiple of the direction, the
        lengths tried and rejected, and the regularization or damping added. A
        Levenberg-Marquardt step is a direction of its own, with length 1.
    """

    x: Array
    fun: Array
    residual: Array
    multipliers: Array | None
    alpha: Array
    rejected: tuple[tuple[float, ...], ...]
    beta: Array


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The end of a run.

    Attributes
    ----------
    x
        The last iterate: a float if the start was one.
    fun
        The cost at `x`, or the residual there if the solver was given one.
    success
        Whether the optimality test holds at `x`.
    status
        "converged", "max_iter", "stalled", "singular", "saddle", "diverged", "unbounded",
        "infeasible" or "not_finite".
    message
        Why the run ended and, after a failure, what to try.
    nit, nfev
        The steps taken, and the calls of the first argument, those for differences included.
    multipliers
        One for each constraint, equalities first; `None` if the solver takes no constraints.
    """

    x: Any
    fun: Any
    success: bool
    status: str
    message: str
    nit: int
    nfev: int
    multipliers: Array | None
    history: History

    def __repr__(self) -> str:
        shown = {"x": self.x, "fun": self.fun, "multipliers": self.multipliers}
        with np.printoptions(threshold=8):
            lines = [f"  {name} = {value}" for name, value in shown.items() if value is not None]
        counts = f"  {self.nit} iterations, {self.nfev} evaluations"
        return "\n".join([f"{self.status}: {self.message}", *lines, counts])

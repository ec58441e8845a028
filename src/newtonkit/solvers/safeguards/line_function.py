"""The function φ(α) that a solver hands to a line search."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from newtonkit.solvers.derivatives import gradient
from newtonkit.solvers.problem.arguments import EPS, Array, require_callable

Scalar = Callable[[float], float]
LineSearch = Callable[["LineFunction"], float] | None


class StepTooShort(Exception):
    """The step has become too short to change x."""


@dataclass
class LineFunction:
    """φ and φ′, with a record of the steps tried.

    A search begins at `first` and stays below `longest`. A solver's φ is the *change* in its merit,
    so `phi(0)` is 0, and changes far below the merit's last digit can still be told apart.
    """

    value: Scalar
    derivative: Scalar
    initial_slope: float
    reach: Callable[[], float] = lambda: math.inf  # of a unit step, relative to x
    first: float = 1.0
    longest: float = math.inf
    trials: dict[float, float] = field(default_factory=dict)

    def __call__(self, alpha: float) -> float:
        if alpha not in self.trials:
            if alpha < 1e-3 * self.first and 0 < alpha * self.reach() < EPS / 4:
                raise StepTooShort
            value = float(self.value(alpha))
            self.trials[alpha] = value if math.isfinite(value) else math.nan
        return self.trials[alpha]

    def slope(self, alpha: float) -> float:
        return float(self.derivative(alpha)) if alpha else self.initial_slope


def as_ray(phi: Scalar, slope: Scalar | None) -> LineFunction:
    if isinstance(phi, LineFunction):
        return phi
    require_callable("phi", phi)
    slope = slope or (lambda alpha: float(gradient(phi, alpha)))
    require_callable("slope", slope)
    if not (initial := slope(0.0)) < 0:
        raise ValueError(f"phi must fall at alpha = 0, got a slope of {initial}")
    return LineFunction(phi, slope, float(initial))


def reach(x: Array, dx: Array, typical: Array) -> float:
    """The largest relative change that `dx` makes in any variable."""
    return float((np.abs(dx) / np.maximum(np.abs(x), typical)).max())


def falling(
    value: Scalar,
    slope: Scalar,
    start: float,
    promise: float,
    length: Callable[[], float],
    first: float,
    differenced: bool,
) -> LineFunction:
    """Return the change in a smooth `value`, which is `start` at 0 and has the slope `promise`.

    `length` gives the reach of a unit step, and `first` is the value where the run began. Slopes
    that are `differenced` cannot be a caller's mistake, so they are believed over any short step.
    """

    def change(alpha: float) -> float:
        difference = value(alpha) - start
        # Near a minimum the difference is all rounding error, but the slopes are still good.
        if not difference < min(0.1 * alpha * promise, -1e-13 * abs(start)):
            lost = abs(difference) <= 1e-13 * abs(start) and -promise <= 1e-8 * abs(start)
            part = alpha if differenced else 1
            slight = max(1e-10 * (abs(start) + abs(first)), -1e3 * part * promise)
            if lost or abs(difference) <= slight and part * length() <= 1e-6:
                return alpha * (promise + slope(alpha)) / 2
        return difference

    return LineFunction(change, slope, promise, length, trials={0.0: 0.0})

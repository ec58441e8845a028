"""The function φ(α) that a solver hands to a line search."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from ..derivatives import gradient
from ..problem.arguments import require_callable
from ..problem.arrays import EPS, NEGLIGIBLE, Array, relative_length
from ..problem.models import Cost
from ..stopping.rounding import change_from_slopes, is_lost, rounding_error

Scalar = Callable[[float], float]
LineSearch = Callable[["LineFunction"], float] | None

BACKTRACKED = 1e-3  # Above this fraction of its first trial, no search is cut short.
CLEAR_FALL = 0.1  # A fall of this fraction of the tangent's needs no second opinion.
OVERESTIMATE = 1e5  # A full step that is far too long may predict this many times the fall.
CANCELLATION = 1e-10  # Terms that cancel may leave this fraction of the run's costs as noise.
STIFFENING = 1e3  # A short step that rises by more than this many predicted falls met a jump.
PARABOLIC = 0.02  # A φ within this fraction of its parabola hides no hill.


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
    step: tuple[Array, Array, Array] | None = None  # These are x, dx and the typical size of x.
    first: float = 1.0
    longest: float = math.inf
    trials: dict[float, float] = field(default_factory=dict)

    def __call__(self, alpha: float) -> float:
        if alpha not in self.trials:
            if 0 < alpha < BACKTRACKED * self.first and alpha * self.relative_length < EPS / 4:
                raise StepTooShort
            value = float(self.value(alpha)) if alpha or not self.step else 0.0
            self.trials[alpha] = value if math.isfinite(value) else math.nan
        return self.trials[alpha]

    def slope(self, alpha: float) -> float:
        return float(self.derivative(alpha)) if alpha else self.initial_slope

    @property
    def relative_length(self) -> float:
        return relative_length(*self.step) if self.step else math.inf


def as_ray(phi: Scalar, slope: Scalar | None) -> LineFunction:
    """Pair φ with its slope, unless a solver has done so."""
    if isinstance(phi, LineFunction):
        return phi
    require_callable("phi", phi)
    slope = slope or (lambda alpha: float(gradient(phi, alpha)))
    require_callable("slope", slope)
    if not (initial := slope(0.0)) < 0:
        raise ValueError(f"phi must fall at alpha = 0, got a slope of {initial}")
    return LineFunction(phi, slope, float(initial))


def cost_along(cost: Cost, x: Array, dx: Array, slope: Scalar | None = None) -> LineFunction:
    """The change in the cost along `dx`. Its `slope` comes from the gradient unless it is given."""
    derivative = slope or (lambda alpha: float(cost.gradient(x + alpha * dx if alpha else x) @ dx))
    start, initial_slope = float(cost.value(x)), derivative(0)
    error = 4 * rounding_error(start)  # The terms of a cost may be larger than their sum.

    def change(alpha: float) -> float:
        difference = float(cost.value(x + alpha * dx)) - start
        if difference < min(CLEAR_FALL * alpha * initial_slope, -error):
            return difference
        # Differenced slopes cannot be a caller's mistake, so they are believed over any short step.
        part = 1 if cost.grad else alpha
        slight = max(
            CANCELLATION * (abs(start) + abs(cost.initial)), -STIFFENING * part * initial_slope
        )
        short = abs(difference) <= slight and part * phi.relative_length <= NEGLIGIBLE
        if short or is_lost(difference, initial_slope / OVERESTIMATE, error):
            return change_from_slopes(alpha, initial_slope, derivative(alpha))
        return difference

    phi = LineFunction(change, derivative, initial_slope, (x, dx, cost.typical))
    return phi


def first_valley(phi: LineFunction, alpha: float) -> float:
    """Return a step into the first valley of φ, or `alpha` if no hill lies before it.

    The step is halved until φ is seen to be a parabola, which has only one valley.
    """
    steps, values = [alpha], [phi(alpha)]
    expected = alpha * phi.initial_slope / 2  # This is the fall to a parabola's lowest point.
    while not abs(values[-1] - expected) <= PARABOLIC * abs(expected):
        if steps[-1] * phi.relative_length <= NEGLIGIBLE:
            break
        expected = (steps[-1] * phi.initial_slope + values[-1]) / 4
        steps.append(steps[-1] / 2)
        values.append(phi.value(steps[-1]))
    while len(values) > 1 and values[-2] <= values[-1]:  # Walk out again, as long as φ falls.
        del steps[-1], values[-1]
    return steps[-1] if (np.diff(values) > 0).any() else alpha

"""Choose a step length from the scalar function φ(α): the merit after a step of length α."""

import math
from collections.abc import Callable
from typing import NamedTuple

from .safeguards.line_function import LineFunction, Scalar, as_ray

SHORTEST = 1e-100  # Backtracking must end even where φ is NaN for every step.
MOST_TRIALS = 100  # These shrink a bracket, or grow a step, past any use.
EXPANSION = 4  # A step that is too short grows by this factor.
CLEARANCE = 0.1  # A trial keeps this fraction of the bracket from each end, so that it shrinks.


def armijo(
    phi: Scalar, slope: Scalar | None = None, *, tolerance: float = 1e-4, shrink: float = 0.5
) -> float:
    """Backtrack until φ falls by `tolerance` times what its slope at 0 promises.

    `slope` is φ′. A solver supplies it with `phi`; otherwise it defaults to differences. To change
    a setting in a solver, pass `functools.partial(armijo, tolerance=0.1)`. Returns 0 on failure.
    """
    require_fractions(tolerance=tolerance, shrink=shrink)
    phi = as_ray(phi, slope)
    alpha, start = phi.first, phi(0)
    while alpha > SHORTEST:
        if phi(alpha) <= start + tolerance * alpha * phi.slope(0):  # NaN fails this test.
            return alpha
        alpha *= shrink
    return 0.0


def wolfe(
    phi: Scalar, slope: Scalar | None = None, *, tolerance: float = 1e-4, curvature: float = 0.9
) -> float:
    """Find a step with Armijo's decrease and φ′(α) ≥ `curvature` φ′(0). See `armijo`."""
    require_fractions(tolerance=tolerance, curvature=curvature)
    phi = as_ray(phi, slope)
    return bracket_and_zoom(phi, tolerance, lambda s: s >= curvature * phi.slope(0))


def strong_wolfe(
    phi: Scalar, slope: Scalar | None = None, *, tolerance: float = 1e-4, curvature: float = 0.9
) -> float:
    """Find a step with Armijo's decrease and `|φ′(α)| ≤ curvature |φ′(0)|`. See `armijo`."""
    require_fractions(tolerance=tolerance, curvature=curvature)
    phi = as_ray(phi, slope)
    return bracket_and_zoom(phi, tolerance, lambda s: abs(s) <= curvature * abs(phi.slope(0)))


class Trial(NamedTuple):
    alpha: float
    value: float
    slope: float


def bracket_and_zoom(
    phi: LineFunction, tolerance: float, is_flat: Callable[[float], bool]
) -> float:
    """Lengthen the step until a good one is bracketed, then close in on it.

    If φ is nowhere flat enough (a kink, a bound, no minimum), return the lowest step tried.
    """
    start = low = Trial(0.0, phi(0), phi.slope(0))
    high, alpha = None, phi.first
    for _ in range(MOST_TRIALS):
        value = phi(alpha)
        trial = Trial(alpha, value, phi.slope(alpha) if math.isfinite(value) else math.nan)
        enough = value <= start.value + tolerance * alpha * start.slope
        if enough and is_flat(trial.slope):
            return alpha
        if not (enough and value < low.value and math.isfinite(trial.slope)):
            high = trial
        elif trial.slope * (alpha - low.alpha) >= 0:  # The trial is past a minimum.
            low, high = trial, low
        else:
            low = trial
        alpha = cubic_minimizer(low, high) if high else min(EXPANSION * alpha, phi.longest)
        if math.isclose(alpha, low.alpha):
            break
    return low.alpha


def cubic_minimizer(a: Trial, b: Trial) -> float:
    """Minimize the cubic with these values and slopes, keeping clear of both ends."""
    width = b.alpha - a.alpha
    rise, left, right = b.value - a.value, a.slope * width, b.slope * width
    # On 0 <= t <= 1 the cubic is a.value + left t + c2 t² + c3 t³.
    c2, c3 = 3 * rise - 2 * left - right, left + right - 2 * rise
    discriminant = c2 * c2 - 3 * c3 * left
    denominator = c2 + math.sqrt(discriminant) if discriminant >= 0 else math.nan
    t = -left / denominator if denominator > 0 else 0.5
    return a.alpha + width * min(max(t, CLEARANCE), 1 - CLEARANCE)


def require_fractions(**settings: float) -> None:
    for name, value in settings.items():
        if not 0 < value < 1:
            raise ValueError(f"{name} must lie strictly between 0 and 1, got {value}")

"""Far out in a function's tail, a residual is tiny although no solution is near."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..problem.arrays import Array, norm
from ..problem.models import Model
from .rounding import rounding_error

AHEAD = 4.0 ** np.arange(-4, 3)  # The probes lie at these multiples of the run's extent.
DESCENT = 1e-6  # A fall below this fraction of the starting height is no part of the descent.
# A tenth of the way before it reaches its floor, a hinge such as max(x, 0)⁸ still has more than
# this fraction of its height left. A tail that has merely rounded to its floor has less.
CONTACT = 1e-9
HALVINGS = 53  # These find the start of a level stretch to the last digit.


def asymptote(height: Callable[[Array], Any], model: Model, x: Array, dx: Array) -> Array | None:
    """Return a far point, if some entry of `height` fades away from `x` along `dx` for good.

    Beyond a root or a minimum, the height rises again. If it stays level instead, x is either in
    a stretch of solutions, whose edge is a hinge, or in a tail that rounding has flattened.
    """
    if not 0 < norm(dx) < np.inf:
        return None
    journey, size = norm(x - model.x0), norm(model.size(x))

    def at(t: float) -> Array:
        return np.atleast_1d(height(x + t / norm(dx) * dx))

    # First, keep the entries that never rise again, however far ahead we look.
    here = floor = at(0)
    fades = np.isfinite(here)
    for far in max(journey, size) * AHEAD:
        floor = at(far)
        if not (fades := fades & (floor <= here + rounding_error(here))).any():
            return None
    # Then, for one that really fell on the way here, bisect for the place where it becomes level.
    error, descent = rounding_error(floor), np.nan_to_num(np.abs(height(model.x0) - floor))
    for back in (-journey, -size / 2):
        drop = at(back) - here
        least = np.maximum(here - floor, error + DESCENT * descent + rounding_error(norm(descent)))
        for i in np.flatnonzero(fades & (drop > least))[:1]:
            low, high, level = back, far, floor[i] + error[i] + rounding_error(drop[i])
            for _ in range(HALVINGS):
                middle = (low + high) / 2
                low, high = (middle, high) if at(middle)[i] > level else (low, middle)
            before = at(high - (high - back) / 10)[i] - floor[i]
            if high > far / 2 or before <= 16 * error[i] + CONTACT * drop[i]:
                return np.asarray(x + far / norm(dx) * dx)
    return None

"""How large rounding error is, and what to believe when a change is lost in it."""

from typing import Any

import numpy as np

from ..problem.arrays import EPS, Array, Map, jitter

ULPS = 128  # A short calculation errs by no more than this many units in the last place.
DIRECTIONS = 6  # One direction may miss an entry's error by chance, but six will not.


def rounding_error(value: Any, sensitivity: Any = 0, eps: float = EPS) -> Any:
    """Bound the error in `value`, from its own last digits and those of x.

    `sensitivity` is |J| |x|: how much the value would change if x changed by its own size.
    """
    return ULPS * eps * (abs(value) + sensitivity)


def variation(f: Map, x: Array, steps: Array, directions: int = 1) -> Array:
    """How much each entry of `f` changes when every variable moves by about its step."""
    shifts = [sign * jitter(len(x), k + 1) * steps for k in range(directions) for sign in (1, -1)]
    here = f(x)
    changes = np.abs([f(x + shift) - here for shift in shifts])
    return np.asarray(np.where(np.isfinite(changes), changes, 0).max(axis=0))


def measured_error(f: Map, x: Array, size: Array, eps: float = EPS) -> Array:
    """The same bound without slopes: how `f` changes with the last digits of an x of this size."""
    return 4 * variation(f, x, ULPS / 4 * eps * size, DIRECTIONS)


def is_lost(change: float, predicted: float, error: float) -> bool:
    """Whether a `change` in a merit function says nothing, so that its slopes must be asked.

    A change that was `predicted` to be large is believed: the derivatives may be wrong.
    """
    return bool(abs(change) <= error and abs(predicted) <= error)


def change_from_slopes(alpha: float, initial_slope: float, final_slope: float) -> float:
    """The trapezoid rule, which is exact on a quadratic and subtracts no nearly equal values."""
    return float(alpha * (initial_slope + final_slope) / 2)

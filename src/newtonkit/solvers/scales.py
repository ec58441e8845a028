"""How far a variable can move before a function of it stops looking smooth."""

from collections.abc import Callable

import numpy as np
from scipy.linalg import norm

from newtonkit.solvers.arguments import EPS, Array

Map = Callable[[Array], Array]


def moved(x: Array, j: int, step: complex) -> Array:
    """Return a copy of `x` with `step` added to entry `j`."""
    y = x.astype(complex) if isinstance(step, complex) else x.copy()
    y[j] += step
    return y


def step_size(fraction: float, scale: float) -> float:
    """A power of two near this fraction of `scale`, so that adding it to x rounds nothing."""
    return float(2.0 ** np.round(np.log2(fraction * scale)))


def scale_of(f: Map, x: Array, j: int) -> float:
    """The size of `x[j]`, unless it is near zero or far from it, where that says little."""
    return abs(x[j]) if 0.1 <= abs(x[j]) <= 100 else measured_scale(f, x, j)


def measured_scale(f: Map, x: Array, j: int) -> float:
    """Try scales a hundred times apart, until `f` changes clearly and almost as a quadratic."""
    best = scale = max(abs(x[j]), 1.0)
    least, factor = np.inf, 0.0
    for _ in range(10):
        h = step_size(1e-4, scale)
        values = np.array([np.ravel(f(moved(x, j, t * h))) for t in (-1, -0.5, 0.5, 1)])
        change = np.ptp(values, axis=0)
        cubic = norm([-1, 2, -2, 1] @ values, check_finite=False)
        rounding = 8 * EPS * norm(values[0, change != 0], check_finite=False)
        error = (cubic + rounding) / norm(change, check_finite=False) if change.any() else np.inf
        if error < least / 2:
            best, least = scale, error
        factor = factor or (100 if cubic <= rounding else 0.01)
        if least < 1e-6 or least < 1e-2 < error or factor > 1 and np.isnan(error):
            break
        scale *= factor
    return best


def typical_size(x0: Array) -> Array:
    """What counts as a small change in each variable, even when it passes through zero."""
    return np.where(x0 == 0, 1.0, np.minimum(np.abs(x0), 1.0))


def common_size(x: Array) -> Array:
    """A size for each variable, taking those near zero to be like the rest."""
    return np.asarray(np.maximum(np.abs(x), min(1, np.abs(x).max()) or 1))


def scatter(n: int, k: int = 1) -> Array:
    """The k-th of some fixed directions that share no symmetry with any problem."""
    phase = k * 2.399963 * np.arange(1, n + 1) ** 1.5
    return np.asarray(np.sign(np.sin(phase)) * (0.75 + 0.25 * np.cos(3 * phase)))


def wobble(f: Map, x: Array, steps: Array, directions: int = 1) -> Array:
    """How much each entry of `f` changes when every variable moves by about its step."""
    shifts = [sign * scatter(len(x), k + 1) * steps for k in range(directions) for sign in (1, -1)]
    here = f(x)
    changes = np.abs([f(x + shift) - here for shift in shifts])
    return np.asarray(np.where(np.isfinite(changes), changes, 0).max(axis=0))

"""Sizes: of a vector, and of the moves over which a function still looks smooth."""

from collections.abc import Callable

import numpy as np
from scipy.linalg.blas import dnrm2

from newtonkit.solvers.problem.arguments import EPS, Array

Map = Callable[[Array], Array]


def norm(v: Array) -> float:
    """The Euclidean length, which BLAS finds without overflow or underflow."""
    return float(dnrm2(v.ravel())) if v.size else 0.0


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
    least, factor, here = np.inf, 0.0, f(x)
    for _ in range(10):
        h = step_size(1e-4, scale)
        rises = np.array([np.ravel(f(moved(x, j, t * h)) - here) for t in (-1, -0.5, 0.5, 1)])
        change = np.abs(rises).max(axis=0)
        # Third and fourth differences, which vanish on a quadratic.
        misfit = norm(np.array([[-1, 2, -2, 1], [0.5, -2, -2, 0.5]]) @ rises)
        rounding = 8 * EPS * norm(np.ravel(here)[change != 0])
        error = (misfit + rounding) / norm(change) / 2 if change.any() else np.inf
        factor = factor or (100 if misfit <= rounding else 0.01)
        if factor > 1 and least == np.inf and misfit > 1e6 * rounding:
            break  # flat until now, and not through rounding: f is level here, and bends elsewhere
        if error < least / 2:
            best, least = scale, error
        elif factor > 1 and change.any():
            break
        if least < 1e-6 or least < 1e-2 < error:
            break
        scale *= factor
    return best


def typical_size(x0: Array) -> Array:
    """What counts as a small change in each variable, even when it passes through zero."""
    return np.where(x0 == 0, 1.0, np.minimum(np.abs(x0), 1.0))


def random_direction(n: int, k: int = 1) -> Array:
    """The k-th of some fixed directions that share no symmetry with any problem."""
    entries = np.random.default_rng(k).uniform(-0.5, 0.5, n)
    return entries + np.copysign(0.5, entries)


def variation(f: Map, x: Array, steps: Array, directions: int = 1) -> Array:
    """How much each entry of `f` changes when every variable moves by about its step."""
    shifts = [
        sign * random_direction(len(x), k + 1) * steps
        for k in range(directions)
        for sign in (1, -1)
    ]
    here = f(x)
    changes = np.abs([f(x + shift) - here for shift in shifts])
    return np.asarray(np.where(np.isfinite(changes), changes, 0).max(axis=0))

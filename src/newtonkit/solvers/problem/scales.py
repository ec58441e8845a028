"""Sizes: of a vector, and of the moves over which a function still looks smooth."""

from collections.abc import Callable

import numpy as np
from scipy.linalg.blas import dnrm2

from newtonkit.solvers.problem.arguments import EPS, Array

Map = Callable[[Array], Array]

UNIT_RANGE = 100  # A quantity within this factor of 1 is taken to be in natural units.
PROBE = 1e-4  # Over this fraction of its scale, a function changes clearly but is nearly linear.
ACCURATE = 1e-6  # A difference with this relative error needs no better step.
SCALES_TRIED = 10  # These span twenty powers of ten.
SIDES = (0, 1, -1)  # A stencil is centred if it can be, and to one side at the domain's edge.
# The third and fourth differences of five values, which vanish on a quadratic.
MISFITS = np.array([[-1, 2, 0, -2, 1], [0.5, -2, 3, -2, 0.5]])
NEGLIGIBLE = 1e-6  # Over this fraction of x, a function is as good as its quadratic model.


def norm(v: Array) -> float:
    """The Euclidean length, which BLAS finds without overflow or underflow."""
    return float(dnrm2(v.ravel())) if v.size else 0.0


def moved(x: Array, j: int, step: complex) -> Array:
    """Return a copy of `x` with `step` added to entry `j`."""
    y = x.astype(complex) if isinstance(step, complex) else x.copy()
    y[j] += step
    return y


def relative_length(x: Array, dx: Array, typical: Array) -> float:
    """The largest relative change that `dx` makes in any variable."""
    return float((np.abs(dx) / np.maximum(np.abs(x), typical)).max())


def step_size(fraction: float, scale: float) -> float:
    """A power of two near this fraction of `scale`, so that adding it to x rounds nothing."""
    return float(2.0 ** np.round(np.log2(fraction * scale)))


def scale_of(f: Map, x: Array, j: int) -> float:
    """The size of `x[j]`, unless it is near zero or far from it, where that says little."""
    return abs(x[j]) if UNIT_RANGE**-0.5 <= abs(x[j]) <= UNIT_RANGE else measured_scale(f, x, j)


def measured_scale(f: Map, x: Array, j: int) -> float:
    """Try scales a hundred times apart, until `f` changes clearly and almost as a quadratic."""
    best = scale = max(abs(x[j]), 1.0)
    least, factor, here = np.inf, 0.0, f(x)
    for _ in range(SCALES_TRIED):
        h = step_size(PROBE, scale)
        for centre in SIDES:
            offsets = [h * (centre + t) for t in (-1, -0.5, 0, 0.5, 1)]
            rises = np.array([np.ravel((f(moved(x, j, t)) if t else here) - here) for t in offsets])
            if not np.isnan(rises).any():  # An overflow is no edge, but a step far too long.
                break
        change, misfit = np.abs(rises).max(axis=0), norm(MISFITS @ rises)
        rounding = 8 * EPS * norm(np.ravel(here)[change != 0])
        error = (misfit + rounding) / norm(change) / 2 if change.any() else np.inf
        factor = factor or (UNIT_RANGE if misfit <= rounding else 1 / UNIT_RANGE)
        if factor > 1 and least == np.inf and ACCURATE * misfit > rounding:
            break  # It was flat until now, and not through rounding: f is level at x.
        if np.isnan(misfit) and factor < 1:  # The domain is narrower than this scale.
            best = scale * factor
        elif error < least / 2:
            best, least = scale, error
        elif factor > 1 and change.any():
            break
        if least < ACCURATE or least < 1 / UNIT_RANGE < error:
            break
        scale *= factor
    return best


def typical_size(x0: Array) -> Array:
    """What counts as a small change in each variable, even when it passes through zero."""
    return np.where(x0 == 0, 1.0, np.minimum(np.abs(x0), 1.0))


def jitter(n: int, k: int = 1) -> Array:
    """The k-th of some fixed directions that share no symmetry with any problem."""
    entries = np.random.default_rng(k).uniform(-1, 1, n)
    return (entries + np.sign(entries)) / 2


def variation(f: Map, x: Array, steps: Array, directions: int = 1) -> Array:
    """How much each entry of `f` changes when every variable moves by about its step."""
    shifts = [sign * jitter(len(x), k + 1) * steps for k in range(directions) for sign in (1, -1)]
    here = f(x)
    changes = np.abs([f(x + shift) - here for shift in shifts])
    return np.asarray(np.where(np.isfinite(changes), changes, 0).max(axis=0))

"""Difference formulas, and the steps that suit them, for a function that is already checked."""

from collections.abc import Callable, Iterable
from itertools import combinations_with_replacement, product

import numpy as np
from scipy import sparse

from .arrays import EPS, PROBE, UNIT_RANGE, Array, Map, Matrix, moved, norm

LOST = 1e-7  # If f changes by less than this fraction over x's own size, differences lose it.
STRETCHES = 64.0 ** np.arange(12)  # A second difference's steps grow by these, to escape rounding.
ACCURATE = 1e-6  # A difference with this relative error needs no better step.
SCALES_TRIED = 10  # These span twenty powers of ten.
SIDES = (0, 1, -1)  # A stencil is centred if it can be, and to one side at the domain's edge.
# The third and fourth differences of five values, which vanish on a quadratic.
MISFITS = np.array([[-1, 2, 0, -2, 1], [0.5, -2, 3, -2, 0.5]])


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


def forward_difference(f: Map, x: Array, fx: Array, j: int, scale: float) -> Array:
    h = step_size(EPS ** (1 / 2), scale)
    return (f(moved(x, j, h)) - fx) / h


def central_difference(f: Map, x: Array, fx: Array, j: int, scale: float) -> Array:
    h = step_size(EPS ** (1 / 3), scale)
    ahead, behind = f(moved(x, j, h)), f(moved(x, j, -h))
    if np.isfinite(ahead - behind).all():
        return (ahead - behind) / (2 * h)
    # At the edge of the domain, f may bend sharply: shorten the step, and look the other way.
    h = step_size(EPS ** (1 / 3), min(scale, measured_scale(f, x, j)))
    h = h if np.isfinite(f(moved(x, j, 2 * h))).all() else -h
    return (4 * f(moved(x, j, h)) - 3 * fx - f(moved(x, j, 2 * h))) / (2 * h)


def complex_step(f: Map, x: Array, j: int) -> Array:
    h = 1e-30 * max(abs(x[j]) or 1, 1e-100)  # nothing is subtracted, so no step is too small
    return np.imag(f(moved(x, j, h * 1j))) / h


Formula = Callable[[Map, Array, Array, int, float], Array]


def partial(f: Map, x: Array, fx: Array, j: int, formula: Formula = central_difference) -> Array:
    """Return ∂f/∂xⱼ, given `fx = f(x)`."""
    scale = scale_of(f, x, j)
    # A function of lower precision needs longer steps.
    slope = formula(f, x, fx, j, scale * (getattr(f, "eps", EPS) / EPS) ** (1 / 3))
    # If the scale was only taken from x, the change may have been rounded away.
    if scale == abs(x[j]) and (np.abs(slope) * scale <= LOST * np.abs(fx)).all():
        measured = measured_scale(f, x, j)
        return formula(f, x, fx, j, measured) if measured > 10 * scale else slope
    return slope


def first_derivatives(f: Map, x: Array, fx: Array, formula: Formula = central_difference) -> Array:
    """Return the gradient of a scalar function, or the Jacobian of a vector one."""
    return np.stack([partial(f, x, fx, j, formula) for j in range(len(x))], axis=-1)


def second_difference(f: Map, x: Array, i: int, j: int, a: float, b: float) -> float:
    """Return ∂²f/∂xᵢ∂xⱼ as a central difference of central differences, with steps `a` and `b`."""
    for shrink, p, q in product(STRETCHES[:3], SIDES, SIDES):  # The first that fits is taken.
        h, k = a / shrink, b / shrink
        rows = [moved(x, i, (p + s) * h) for s in (1, -1)]
        ahead, behind = (f(moved(y, j, (q + 1) * k)) - f(moved(y, j, (q - 1) * k)) for y in rows)
        if not np.isnan(ahead - behind):
            break
    return float((ahead - behind) / (4 * h * k))


def second_derivatives(f: Map, x: Array, fx: Array) -> Array:
    """Return the Hessian from values alone."""
    ranges = [sorted([measured_scale(f, x, j), max(abs(x[j]), 1)]) for j in range(len(x))]
    short, long = np.array([[step_size(EPS ** (1 / 4), s) for s in pair] for pair in ranges]).T

    def entry(i: int, j: int) -> float:
        """Lengthen the steps while the rounding error is large, and the answers agree within it."""
        estimate, error = 0.0, np.inf
        for stretch in STRETCHES:
            a, b = (min(stretch * short[k], long[k]) for k in (i, j))
            longer = second_difference(f, x, i, j, a, b)
            if stretch > 1 and not abs(longer - estimate) <= error:
                break
            estimate, error = longer, 4 * EPS * abs(fx) / (a * b)
            if error <= ACCURATE * abs(estimate) or (a, b) == (long[i], long[j]):
                break
        return estimate

    H = np.empty((len(x), len(x)))
    for i, j in combinations_with_replacement(range(len(x)), 2):
        H[i, j] = H[j, i] = entry(i, j)
    return H


def hessian_from_gradient(gradient: Map, x: Array, columns: Iterable[int] | None = None) -> Matrix:
    """Differentiate a gradient. Given the only `columns` that can matter, the result is sparse."""
    g = gradient(x)
    if columns is None:
        H: Matrix = first_derivatives(gradient, x, g)
    else:
        H = sparse.lil_array((len(x), len(x)))
        for j in columns:
            column = partial(gradient, x, g, j)
            H[j, np.flatnonzero(column)] = column[column != 0]
    return (H + H.T) / 2

"""The brachistochrone: the ramp down which a bead slides soonest. Depth is measured downward."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from newtonkit.problems.example import Example
from newtonkit.solvers.bisection import bisect
from newtonkit.solvers.problem.arrays import Array, Matrix

GRAVITY = 9.80665  # m/s²


def travel_time(across: ArrayLike, depth: ArrayLike, g: float = GRAVITY) -> float:
    """The time from rest along straight segments, or infinity if the bead never arrives.

    Speed changes at a steady rate on each segment, so one of length d takes 2d / (v₀ + v₁).
    """
    x, y = np.asarray(across, dtype=float), np.asarray(depth, dtype=float)
    fall = y - y[0]
    if (fall < 0).any():
        return np.inf
    speed = np.sqrt(2 * g * fall)
    length = np.hypot(x[1:] - x[:-1], fall[1:] - fall[:-1])
    moves = length != 0
    with np.errstate(divide="ignore"):
        times = 2 * length[moves] / (speed[:-1] + speed[1:])[moves]
    return float(times.sum())


def brachistochrone(segments: int, *, drop: float = 1, span: float = 1) -> Example:
    """Choose the depths of the joints between segments of equal width, from a straight start.

    The Hessian is sparse and tridiagonal.
    """
    if segments < 2 or not (drop > 0 and span > 0):
        raise ValueError(f"need segments >= 2, drop > 0, span > 0; got {segments}, {drop}, {span}")
    across, width, k = np.linspace(0, span, segments + 1), span / segments, np.sqrt(2 / GRAVITY)

    def pieces(x: Array) -> tuple[Array, Array, Array, Array]:
        """A segment takes k d u, where d is its length and u = 1 / (√depth₀ + √depth₁)."""
        depth = np.concatenate([[0], x, [drop]])
        root, fall = np.sqrt(depth), depth[1:] - depth[:-1]  # np.diff is slow on short arrays
        d = np.hypot(width, fall)
        return root[1:-1], d, fall / d, 1 / (root[:-1] + root[1:])

    def grad(x: Array) -> Array:
        root, d, sine, u = pieces(x)
        pull = sine * u
        return np.asarray(k * (pull[:-1] - pull[1:] - pairs(d * u**2) / (2 * root)))

    def hess(x: Array) -> Matrix:
        root, d, sine, u = pieces(x)
        bend = width**2 / d**3 * u
        diagonal = pairs(bend) + np.diff(sine * u**2) / root
        diagonal += pairs(d * u**3) / (2 * root**2) + pairs(d * u**2) / (4 * root**3)
        beside = -bend[1:-1] + (sine * u**2)[1:-1] * np.diff(1 / root) / 2
        beside += (d * u**3)[1:-1] / (2 * root[:-1] * root[1:])
        return k * sparse.diags_array([beside, diagonal, beside], offsets=[-1, 0, 1])

    def f(x: Array) -> float:
        return travel_time(across, np.concatenate([[0], x, [drop]]))

    return Example(f, grad, hess, drop * across[1:-1] / span)


def pairs(per_segment: Array) -> Array:
    """Add the two segments that meet at each joint."""
    return per_segment[:-1] + per_segment[1:]


def cycloid(*, drop: float = 1, span: float = 1, points: int = 200) -> tuple[Array, Array, float]:
    """The exact answer: points across and down along it, and its travel time."""
    if not (drop > 0 and span > 0):
        raise ValueError(f"drop and span must be positive, got {drop} and {span}")
    end = bisect(lambda t: drop * (t - np.sin(t)) - span * (1 - np.cos(t)), 1e-6, 2 * np.pi).x
    radius, t = span / (end - np.sin(end)), np.linspace(0, end, points)
    return radius * (t - np.sin(t)), radius * (1 - np.cos(t)), end * (radius / GRAVITY) ** 0.5

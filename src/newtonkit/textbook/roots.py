"""Solve r(x) = 0 (chapters 3 and 4)."""

import numpy as np
from numpy.typing import ArrayLike

from newtonkit.textbook.solution import Map, Solution


def fixed_point(g: Map, x0: ArrayLike, tol: float = 1e-10, max_iter: int = 1000) -> Solution:
    """Replace x by g(x), until ‖g(x) − x‖ ≤ `tol`."""
    x = np.array(x0, dtype=float)
    iterates = [x]
    while True:
        x_next = g(x)
        converged = np.linalg.norm(x_next - x) <= tol
        if converged or len(iterates) > max_iter:
            return Solution(iterates, converged)
        x = x_next
        iterates.append(x)


def plain_newton(
    r: Map, jac: Map, x0: ArrayLike, tol: float = 1e-10, max_iter: int = 100
) -> Solution:
    """Take full Newton steps, until ‖r‖ ≤ `tol`. A singular Jacobian raises `LinAlgError`."""
    x = np.array(x0, dtype=float)
    iterates = [x]
    while True:
        residual = r(x)
        converged = np.linalg.norm(residual) <= tol
        if converged or len(iterates) > max_iter:
            return Solution(iterates, converged)
        dx = np.linalg.solve(jac(x), -residual)
        x = x + dx
        iterates.append(x)


def secant(r: Map, x0: float, x1: float, tol: float = 1e-10, max_iter: int = 100) -> Solution:
    """Follow the chord through the last two iterates, which are numbers, until ‖r‖ ≤ `tol`.

    The move from `x0` to `x1` counts as a step.
    """
    iterates = [x0, x1]
    r0, r1 = r(x0), r(x1)
    while True:
        converged = abs(r1) <= tol
        if converged or len(iterates) > max_iter or r1 == r0:
            return Solution(iterates, converged)
        slope = (r1 - r0) / (x1 - x0)
        x0, x1 = x1, x1 - r1 / slope
        r0, r1 = r1, r(x1)
        iterates.append(x1)


def broyden(r: Map, jac: Map, x0: ArrayLike, tol: float = 1e-10, max_iter: int = 100) -> Solution:
    """Take full steps, until ‖r‖ ≤ `tol`, learning the Jacobian. `jac` is called once, at `x0`."""
    x = np.array(x0, dtype=float)
    iterates = [x]
    residual, J = r(x), jac(x)
    while True:
        converged = np.linalg.norm(residual) <= tol
        if converged or len(iterates) > max_iter:
            return Solution(iterates, converged)
        dx = np.linalg.solve(J, -residual)
        x = x + dx
        iterates.append(x)
        before, residual = residual, r(x)
        dr = residual - before
        if not dr.any():  # the update would make J singular
            return Solution(iterates, False)
        J = J + np.outer(dr - J @ dx, dx) / (dx @ dx)


def bisect(r: Map, a: float, b: float, tol: float = 1e-10, max_iter: int = 200) -> Solution:
    """Halve a bracket, until both the error in its midpoint and ‖r‖ there are at most `tol`."""
    sign_a = np.sign(r(a))
    if not sign_a * np.sign(r(b)) <= 0:
        raise ValueError("r must change sign between a and b")
    iterates = []
    while True:
        x = (a + b) / 2
        iterates.append(x)
        residual = r(x)
        converged = residual == 0 or max(abs(residual), abs(b - x)) <= tol
        if converged or len(iterates) > max_iter:
            return Solution(iterates, converged)
        if np.sign(residual) == sign_a:
            a = x
        else:
            b = x


def newton_root(
    r: Map, jac: Map, x0: ArrayLike, tol: float = 1e-10, max_iter: int = 100
) -> Solution:
    """Take Newton steps, halving each until it lowers ‖r‖, and stop when ‖r‖ ≤ `tol`.

    Where only a very short step would do, it takes the full one, to jump out of the dip in ‖r‖.
    """
    x = np.array(x0, dtype=float)
    iterates = [x]
    while True:
        residual = r(x)
        size = np.linalg.norm(residual)
        if size <= tol or len(iterates) > max_iter or not np.isfinite(size):
            return Solution(iterates, size <= tol)
        dx = np.linalg.lstsq(jac(x), -residual)[0]  # J may be singular
        alpha, length = 1.0, np.linalg.norm(dx)
        shortest = np.minimum(length, 1) / 100
        while not np.linalg.norm(r(x + alpha * dx)) < size:
            alpha /= 2
            if not alpha * length > shortest:  # caught in a dip, so jump
                alpha = 1.0
                break
        x = x + alpha * dx
        iterates.append(x)

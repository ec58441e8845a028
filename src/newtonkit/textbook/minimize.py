"""Minimize f(x) (chapters 5, 6 and 11)."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from newtonkit.textbook.derivatives import central_difference
from newtonkit.textbook.line_search import armijo, strong_wolfe
from newtonkit.textbook.solution import Array, Map, Solution


def regularized_solve(H: Any, b: Any) -> Array:
    """Solve (H + βI) dx = b, raising β from 0 until the matrix is positive definite."""
    beta = 0.0
    while beta < np.inf:
        shifted = H + beta * np.eye(len(b))
        try:
            np.linalg.cholesky(shifted)  # fails unless positive definite
            return np.linalg.solve(shifted, b)
        except np.linalg.LinAlgError:
            beta = max(4 * beta, -1.5 * np.min(np.diag(H)), 1e-3)
    raise ValueError("no shift makes H positive definite")


def regularized_newton(
    grad: Map, hess: Map, x0: ArrayLike, tol: float = 1e-8, max_iter: int = 100
) -> Solution:
    """Take full regularized Newton steps, until ‖∇f‖ ≤ `tol`."""
    x = np.array(x0, dtype=float)
    iterates = [x]
    while True:
        g = grad(x)
        converged = np.linalg.norm(g) <= tol
        if converged or len(iterates) > max_iter:
            return Solution(iterates, converged)
        x = x + regularized_solve(hess(x), -g)
        iterates.append(x)


def bfgs_update(B: Array, s: Array, y: Array) -> Array:
    """Return a new estimate of the inverse Hessian, which maps `y` to `s`."""
    if not s @ y > 0:
        return B
    V = np.eye(len(s)) - np.outer(y, s) / (s @ y)
    return V.T @ B @ V + np.outer(s, s) / (s @ y)


def gradient_descent(
    f: Map, grad: Map, x0: ArrayLike, tol: float = 1e-6, max_iter: int = 10_000
) -> Solution:
    """Backtrack along −∇f, until ‖∇f‖ ≤ `tol`."""
    x = np.array(x0, dtype=float)
    iterates = [x]
    while True:
        g = grad(x)
        converged = np.linalg.norm(g) <= tol
        if converged or len(iterates) > max_iter:
            return Solution(iterates, converged)
        dx = -g
        alpha = armijo(lambda a: f(x + a * dx), g @ dx, rounding=0)
        x = x + alpha * dx
        iterates.append(x)


def newton_minimize(
    f: Map, grad: Map, hess: Map, x0: ArrayLike, tol: float = 1e-8, max_iter: int = 200
) -> Solution:
    """Backtrack along the regularized Newton step, until ‖∇f‖ ≤ `tol`."""
    x = np.array(x0, dtype=float)
    iterates = [x]
    while True:
        g = grad(x)
        converged = np.linalg.norm(g) <= tol
        if converged or len(iterates) > max_iter:
            return Solution(iterates, converged)
        dx = regularized_solve(hess(x), -g)
        alpha = armijo(lambda a: f(x + a * dx), g @ dx)
        x = x + alpha * dx
        iterates.append(x)


def bfgs(f: Map, grad: Map, x0: ArrayLike, tol: float = 1e-8, max_iter: int = 1000) -> Solution:
    """Take strong Wolfe steps along −B∇f, learning the inverse Hessian B, until ‖∇f‖ ≤ `tol`."""
    x = np.array(x0, dtype=float)
    iterates = [x]
    g, B = grad(x), np.eye(len(x))
    while True:
        converged = np.linalg.norm(g) <= tol
        if converged or len(iterates) > max_iter:
            return Solution(iterates, converged)
        dx = -B @ g
        alpha = strong_wolfe(
            phi=lambda a: f(x + a * dx),
            dphi=lambda a: grad(x + a * dx) @ dx,
        )
        x = x + alpha * dx
        before, g = g, grad(x)
        B = bfgs_update(B, alpha * dx, g - before)
        iterates.append(x)


def coordinate_descent(
    f: Map, x0: ArrayLike, h: float = 1e-5, tol: float = 1e-6, max_iter: int = 1000
) -> Solution:
    """Take a Newton step in each variable in turn, until ‖∇f‖ ≤ `tol`. An iteration is a sweep."""
    x = np.array(x0, dtype=float)
    iterates = [x]
    while True:
        converged = np.linalg.norm(central_difference(f, x, h)) <= tol
        if converged or len(iterates) > max_iter:
            return Solution(iterates, converged)
        for e in np.eye(len(x)):
            behind, here, ahead = f(x - h * e), f(x), f(x + h * e)
            slope = (ahead - behind) / (2 * h)
            curvature = (ahead - 2 * here + behind) / h**2
            move = -slope / curvature if curvature > 0 else -np.sign(slope)
            alpha = armijo(lambda a: f(x + a * move * e), slope * move)
            x = x + alpha * move * e
        iterates.append(x)

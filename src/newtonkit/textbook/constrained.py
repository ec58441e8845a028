"""Minimize f(x) subject to c(x) = 0, or to c(x) ≥ 0 (chapters 8 and 10)."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from newtonkit.textbook.line_search import armijo
from newtonkit.textbook.minimize import regularized_solve
from newtonkit.textbook.solution import Array, Map, Solution


def plain_kkt(
    grad: Map, hess: Map, c: Map, jac: Map, x0: ArrayLike, tol: float = 1e-8, max_iter: int = 100
) -> Solution:
    """Take full Newton steps on the KKT conditions, until ∇f + Jᵀλ and c have norm ≤ `tol`.

    The arguments are those of `newton_kkt`. A singular KKT matrix raises `LinAlgError`.
    """
    x = np.array(x0, dtype=float)
    n, m = len(x), len(c(x))
    lam, iterates = np.zeros(m), [x]
    while True:
        J = jac(x)
        residual = np.concatenate([grad(x) + J.T @ lam, c(x)])
        converged = np.linalg.norm(residual) <= tol
        if converged or len(iterates) > max_iter:
            return Solution(iterates, converged, lam)
        K = np.block([[hess(x, lam), J.T], [J, np.zeros((m, m))]])
        dx, dlam = np.split(np.linalg.solve(K, -residual), [n])
        x, lam = x + dx, lam + dlam
        iterates.append(x)


def correct_inertia(K: Array, n: int) -> Array:
    """Add βI to the upper n × n block of a KKT matrix, until it has n positive eigenvalues."""
    m, beta = len(K) - n, 0.0
    while np.isfinite(K + beta).all():
        shifted = K + np.diag([beta] * n + [0] * m)
        if np.sum(np.linalg.eigvalsh(shifted) > 1e-10) >= n:
            return shifted
        beta = max(4 * beta, 1e-3)
    raise ValueError("K must be a matrix of finite numbers")


def merit_search(f: Map, c: Map, slope: float, lam: Array, alpha: float = 1.0) -> float:
    """Backtrack from `alpha` on the merit function f + ρ ‖c‖₁.

    Here `f` and `c` are functions of the step length, `slope` is f′(0), and `lam` holds the
    multipliers after a full step.
    """
    violation = np.abs(c(0.0)).sum()
    rho = 1.5 * np.abs(lam).max(initial=1e-8)
    if violation > 0:
        rho = max(rho, 1.5 * slope / violation)

    def merit(a: float) -> Any:
        return f(a) + rho * np.abs(c(a)).sum()

    return armijo(merit, slope - rho * violation, alpha=alpha)


def newton_kkt(
    f: Map,
    grad: Map,
    hess: Map,
    c: Map,
    jac: Map,
    x0: ArrayLike,
    tol: float = 1e-8,
    max_iter: int = 200,
) -> Solution:
    """Minimize `f` subject to c(x) = 0, until ∇f + Jᵀλ and c together have norm ≤ `tol`.

    `hess(x, lam)` is the Hessian of L = f + λᵀc. Return ∇²f from it for Gauss-Newton.
    """
    x = np.array(x0, dtype=float)
    n, m = len(x), len(c(x))
    lam, iterates = np.zeros(m), [x]
    while True:
        g, J = grad(x), jac(x)
        residual = np.concatenate([g + J.T @ lam, c(x)])
        converged = np.linalg.norm(residual) <= tol
        if converged or len(iterates) > max_iter:
            return Solution(iterates, converged, lam)
        K = np.block([[hess(x, lam), J.T], [J, np.zeros((m, m))]])
        K = correct_inertia(K, n)
        if np.linalg.matrix_rank(J) == m:
            step = np.linalg.solve(K, -residual)
        else:  # dependent normals make K singular
            step = np.linalg.lstsq(K, -residual)[0]
        dx, dlam = np.split(step, [n])
        alpha = merit_search(
            f=lambda a: f(x + a * dx),
            c=lambda a: c(x + a * dx),
            slope=g @ dx,
            lam=lam + dlam,
        )
        x, lam = x + alpha * dx, lam + alpha * dlam
        iterates.append(x)


def fraction_to_boundary(v: Array, dv: Array, tau: float = 0.995) -> Any:
    """Return the longest step, up to 1, that uses at most the fraction `tau` of each entry of v."""
    falling = dv < 0
    return np.min(tau * v[falling] / -dv[falling], initial=1.0)


def interior_point(
    f: Map,
    grad: Map,
    hess: Map,
    c: Map,
    jac: Map,
    x0: ArrayLike,
    tol: float = 1e-8,
    max_iter: int = 200,
) -> Solution:
    """Minimize `f` subject to c(x) ≥ 0, until the KKT conditions together have norm ≤ `tol`.

    `hess(x, lam)` is the Hessian of L = f − λᵀc. Neither the start nor the iterates need be
    feasible, so the functions must be defined on both sides of the constraints.
    """
    x = np.array(x0, dtype=float)
    s = np.maximum(c(x), 1.0)
    lam, mu, iterates = np.ones(len(s)), np.inf, [x]
    while True:
        g, gap, J = grad(x), c(x), jac(x)
        conditions = [g - J.T @ lam, np.minimum(gap, 0), lam * gap]
        converged = np.linalg.norm(np.concatenate(conditions)) <= tol
        if converged or len(iterates) > max_iter:
            return Solution(iterates, converged, lam)
        mu = min(mu, max(lam @ s / 5, tol / 10) / len(s))
        k = lam / s
        W = hess(x, lam) + J.T @ np.diag(k) @ J
        dx = regularized_solve(W, -g + J.T @ (mu / s + k * (s - gap)))
        ds = J @ dx + gap - s
        dlam = mu / s - lam - k * ds
        alpha = merit_search(
            f=lambda a: f(x + a * dx) - mu * np.log(s + a * ds).sum(),
            c=lambda a: c(x + a * dx) - (s + a * ds),
            slope=g @ dx - mu * (ds / s).sum(),
            lam=lam + dlam,
            alpha=fraction_to_boundary(s, ds),
        )
        if alpha < 1e-12:  # jammed
            return Solution(iterates, False, lam)
        x = x + alpha * dx
        s = np.maximum(s + alpha * ds, c(x))
        lam = lam + fraction_to_boundary(lam, dlam) * dlam
        iterates.append(x)

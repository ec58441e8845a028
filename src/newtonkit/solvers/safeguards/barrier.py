"""Inequalities as equalities: minimize f(x) − μ Σ log s subject to eq(x) = 0 and s = ineq(x)."""

import numpy as np
from scipy import sparse

from newtonkit.solvers.linalg.kkt import blocks, factor_kkt, largest_in_rows
from newtonkit.solvers.linalg.square import plus_diagonal
from newtonkit.solvers.problem.arguments import Array, Matrix
from newtonkit.solvers.problem.callbacks import remembered
from newtonkit.solvers.problem.constraints import Problem


def fraction_to_boundary(v: Array, dv: Array, keep: float) -> float:
    """The longest step, up to 1, that leaves every entry of `v` this fraction of itself."""
    return float(np.min((1 - keep) * v[dv < 0] / -dv[dv < 0], initial=1))


class Barrier:
    """The barrier problem, in the variables z = (x, s)."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.n, self.eq, self.ineq = problem, problem.n, problem.eq, problem.ineq
        self.mu = self.first_mu = self.last_mu = 1.0
        self.give = np.zeros(self.ineq.m)
        self.jacobians = remembered(self.stacked_jacobians)

    def start(self, x: Array) -> tuple[Array, Array]:
        """Choose μ, slacks and multipliers in the problem's own units; return z and λ."""
        size = self.problem.size(x)
        c, J = self.ineq.value(x), self.ineq.jacobian(x)
        spread = largest_in_rows(J @ sparse.diags_array(size)) if len(c) else c
        s = np.maximum(np.abs(c), 0.1 * spread)
        s[s == 0] = 1
        pull = np.max(np.abs(self.problem.cost.gradient(x)) * size)
        self.mu = self.first_mu = self.last_mu = 0.1 * float(pull) or 0.1
        self.give = 1e-4 * s / self.mu
        return np.concatenate([x, s]), np.concatenate(
            [self.least_squares_multipliers(x), self.mu / s]
        )

    def least_squares_multipliers(self, x: Array) -> Array:
        """The equalities' multipliers that best cancel ∇f. Zeros would hide their curvature."""
        J, zeros = self.eq.jacobian(x), np.zeros(self.eq.m)
        I = sparse.eye_array(self.n) if sparse.issparse(J) else np.eye(self.n)
        solve = factor_kkt(I, J) if self.eq.m else None
        return solve(-self.problem.cost.gradient(x), zeros)[1] if solve else zeros

    def lower_mu_if_centred(self, alpha: float, gain: float, tol: float) -> None:
        """When a step promised little `gain`, this μ's problem is solved well enough."""
        root_m = max(1, self.ineq.m) ** 0.5
        little = 10 * root_m * (self.last_mu if alpha > 0.9 else self.mu)
        self.last_mu = self.mu
        if gain <= little:
            # Ever faster, but slowly once μ is small enough, or the slacks would round to nothing.
            faster = self.mu * np.clip((self.mu / self.first_mu) ** 0.3, 0.01, 0.2)
            enough = 0.01 * tol * min(1, self.first_mu) / root_m
            self.mu = max(faster, min(enough, self.mu / 2), 1e-40 * self.first_mu)

    def walls(self, x: Array) -> Array:
        """The inequalities, eased by a little that vanishes with μ: a ≤ x ≤ a has no inside."""
        return np.asarray(self.ineq.value(x) + self.mu * self.give)

    def cost(self, z: Array) -> float:
        return float(self.problem.cost.value(z[: self.n]) - self.mu * np.log(z[self.n :]).sum())

    def gradient(self, z: Array) -> Array:
        return np.concatenate([self.problem.cost.gradient(z[: self.n]), -self.mu / z[self.n :]])

    def hessian(self, z: Array, lam: Array) -> Matrix:
        """λ/s in place of the barrier's own μ/s² is what makes the method primal-dual."""
        H, n, k = self.problem.hessian(z[: self.n], lam), self.n, self.ineq.m
        padded = blocks(
            [[H, (n, k)], [(k, n), (k, k)]], as_sparse=sparse.issparse(self.jacobian(z))
        )
        return plus_diagonal(padded, np.concatenate([np.zeros(n), lam[self.eq.m :] / z[n:]]))

    def constraints(self, z: Array) -> Array:
        x, s = z[: self.n], z[self.n :]
        return np.concatenate([self.eq.value(x), s - self.walls(x)])

    def jacobian(self, z: Array) -> Matrix:
        return self.jacobians(z[: self.n])

    def stacked_jacobians(self, x: Array) -> Matrix:
        top, bottom, k = self.eq.jacobian(x), self.ineq.jacobian(x), self.ineq.m
        I = sparse.eye_array(k) if sparse.issparse(top) or sparse.issparse(bottom) else np.eye(k)
        return blocks([[top, (self.eq.m, k)], [-bottom, I]])

    def typical(self, z: Array) -> Array:
        return np.concatenate([self.problem.cost.typical, z[self.n :]])

    def room(self, z: Array, dz: Array) -> float:
        """The longest step, up to 1, that stays where the cost is defined."""
        return fraction_to_boundary(z[self.n :], dz[self.n :], keep=0.005)

    def with_slacks_caught_up(self, z: Array) -> Array:
        """Raising a slack to its constraint's value lowers both the barrier and the violation."""
        return np.concatenate([z[: self.n], np.maximum(z[self.n :], self.walls(z[: self.n]))])

    def stepped_multipliers(self, z: Array, lam: Array, dlam: Array, alpha: float) -> Array:
        """The inequalities' multipliers take a step of their own, and stay positive."""
        k, centre = self.eq.m, self.mu / z[self.n :]
        own = fraction_to_boundary(lam[k:], dlam[k:], keep=0.005)
        pushes = np.clip(lam[k:] + own * dlam[k:], 1e-10 * centre, 1e10 * centre)
        return np.concatenate([lam[:k] + alpha * dlam[:k], pushes])

"""Inequalities as equalities: minimize f(x) − μ Σ log s subject to eq(x) = 0 and s = ineq(x)."""

import numpy as np
from scipy import sparse

from newtonkit.textbook import fraction_to_boundary

from ..linalg.kkt import BlockSolver, factor_kkt, largest_in_rows
from ..linalg.square import plus_diagonal
from ..problem.arrays import EPS, NEGLIGIBLE, UNIT_RANGE, Array, Matrix, blocks
from ..problem.callbacks import remembered
from ..problem.constraints import Problem

TO_BOUNDARY = 0.995  # A step takes a slack or a multiplier at most this far toward zero.
BOUND_PUSHES = (1e-2, 1e-4, 1e-8, 1e-12)  # A start moves this far inside, or less if cramped.
FIRST_SHARE = 0.1  # The first slacks and μ are this fraction of the problem's own scales.
BOUND_RELAXATION = 1e-4  # An inequality is first eased by this fraction of its slack.
CENTRED = 10  # A step that predicts a fall below this many μ has solved this μ's problem.
NEARLY_FULL = 0.9  # After a step this long, the iterate is as near to centred as its model said.
MU_FACTORS, MU_POWER = (0.01, 0.2), 0.3  # μ falls by a factor in this range, and superlinearly.
MU_FLOOR = 1e-40  # Below this fraction of the first μ, slacks would underflow.
DUAL_RANGE = 1e10  # A multiplier stays within this factor of μ/s, as in IPOPT.


class Barrier:
    """The barrier problem, in the variables z = (x, s).

    The slack of an inequality that is kept equals its value, so the barrier keeps x inside it.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem, self.n, self.eq, self.ineq = problem, problem.n, problem.eq, problem.ineq
        self.mu = self.initial_mu = self.last_mu = 1.0
        self.relaxation = self.margin = self.resolution = np.zeros(self.ineq.m)
        self.jacobians = remembered(self.stacked_jacobians)

    def start(self, x: Array) -> tuple[Array, Array]:
        """Choose μ, slacks and multipliers in the problem's own units; return z and λ."""
        p, x = self.problem, self.pushed_inside(x)
        c = self.ineq.value(x)
        p.kept &= c > 0
        s = np.where(p.kept, c, np.maximum(np.abs(c), FIRST_SHARE * self.spread(x)))
        cost_scale = float(np.max(np.abs(p.cost.gradient(x)) * p.size(x))) or 1
        self.mu = self.initial_mu = self.last_mu = FIRST_SHARE * cost_scale
        self.relaxation = BOUND_RELAXATION * s / self.mu * ~p.kept
        # An exactly centred start might take a step of zero, which would look like a stall.
        return np.r_[x, s], np.r_[self.estimated_multipliers(x), (1 + NEGLIGIBLE) * self.mu / s]

    def spread(self, x: Array) -> Array:
        """How much each inequality changes when a variable changes by its own size."""
        return largest_in_rows(self.ineq.jacobian(x) @ sparse.diags_array(self.problem.size(x)))

    def pushed_inside(self, x: Array) -> Array:
        """Move `x` clear of the kept inequalities, if they leave room: a barrier needs some."""
        c, kept = self.ineq.value(x), self.problem.kept
        for push in BOUND_PUSHES:
            shortfall = push * self.spread(x) - c
            near = np.flatnonzero(kept & (shortfall > 0))
            if near.size and (solve := projector(self.ineq.jacobian(x)[near])):
                y = x + solve(0 * x, shortfall[near])[0]
                if (self.ineq.value(y)[kept] > 0).all() and np.isfinite(self.problem.cost.value(y)):
                    return y
        return x

    def estimated_multipliers(self, x: Array) -> Array:
        """The equalities' multipliers that best cancel ∇f. Zeros would hide their curvature."""
        solve, zeros = projector(self.eq.jacobian(x)) if self.eq.m else None, np.zeros(self.eq.m)
        return solve(-self.problem.cost.gradient(x), zeros)[1] if solve else zeros

    def lower_mu_if_centred(self, alpha: float, predicted_fall: float, tol: float) -> None:
        root_m = max(1, self.ineq.m) ** 0.5
        little = CENTRED * root_m * (self.last_mu if alpha > NEARLY_FULL else self.mu)
        self.last_mu = self.mu
        if predicted_fall <= little:
            # Ever faster, but slowly once μ is small enough, or the slacks would round to nothing.
            faster = self.mu * np.clip((self.mu / self.initial_mu) ** MU_POWER, *MU_FACTORS)
            enough = tol * min(1, self.initial_mu) / root_m / UNIT_RANGE
            self.mu = max(faster, min(enough, self.mu / 2), MU_FLOOR * self.initial_mu)

    def relaxed(self, x: Array) -> Array:
        """The inequalities, eased by a little that vanishes with μ: a ≤ x ≤ a has no inside.

        Those that are kept are tightened instead, so that rounding cannot carry x across.
        """
        return np.asarray(self.ineq.value(x) + self.mu * self.relaxation - self.margin)

    def cost(self, z: Array) -> float:
        if self.problem.crossed(z[: self.n]).any():
            return np.nan
        return float(self.problem.cost.value(z[: self.n]) - self.mu * np.log(z[self.n :]).sum())

    def gradient(self, z: Array) -> Array:
        return np.concatenate([self.problem.cost.gradient(z[: self.n]), -self.mu / z[self.n :]])

    def hessian(self, z: Array, lam: Array) -> Matrix:
        """λ/s in place of the barrier's own μ/s² is what makes the method primal-dual."""
        H, n, k = self.problem.hessian(z[: self.n], lam), self.n, self.ineq.m
        is_sparse = sparse.issparse(self.jacobian(z))
        padded = blocks([[H, (n, k)], [(k, n), (k, k)]], as_sparse=is_sparse)
        return plus_diagonal(padded, np.concatenate([np.zeros(n), lam[self.eq.m :] / z[n:]]))

    def constraints(self, z: Array) -> Array:
        x, s = z[: self.n], z[self.n :]
        return np.concatenate([self.eq.value(x), s - self.relaxed(x)])

    def jacobian(self, z: Array) -> Matrix:
        return self.jacobians(z[: self.n])

    def stacked_jacobians(self, x: Array) -> Matrix:
        top, bottom, k = self.eq.jacobian(x), self.ineq.jacobian(x), self.ineq.m
        I = sparse.eye_array(k) if sparse.issparse(top) or sparse.issparse(bottom) else np.eye(k)
        return blocks([[top, (self.eq.m, k)], [-bottom, I]])

    def typical(self, z: Array) -> Array:
        return np.concatenate([self.problem.cost.typical, z[self.n :]])

    def longest_step(self, z: Array, dz: Array) -> float:
        return float(fraction_to_boundary(z[self.n :], dz[self.n :], TO_BOUNDARY))

    def with_kept_slacks(self, z: Array) -> Array:
        """Set each kept inequality's slack to its value, unless they differ only by rounding."""
        x, s = z[: self.n], z[self.n :]
        differs = np.abs(self.relaxed(x) - s) > self.resolution
        return np.concatenate([x, np.where(self.problem.kept & differs, self.relaxed(x), s)])

    def slack_reset(self, z: Array) -> Array:
        """Raising a slack to its constraint's value lowers both the barrier and the violation."""
        x = z[: self.n]
        J = abs(self.ineq.jacobian(x))
        is_bound = (J @ np.ones(self.n) == 1) & (largest_in_rows(J) == 1)  # These round exactly.
        self.margin = 4 * EPS * (J @ np.abs(x)) * (self.problem.kept & ~is_bound)
        self.resolution = 16 * EPS * (J @ self.problem.size(x))
        return np.concatenate([x, np.maximum(z[self.n :], self.relaxed(x))])

    def stepped_multipliers(self, z: Array, lam: Array, dlam: Array, alpha: float) -> Array:
        """The inequalities' multipliers take a step of their own, and stay positive."""
        k, centre = self.eq.m, self.mu / z[self.n :]
        own = lam[k:] + fraction_to_boundary(lam[k:], dlam[k:], TO_BOUNDARY) * dlam[k:]
        bounded = np.clip(own, centre / DUAL_RANGE, centre * DUAL_RANGE)
        return np.concatenate([lam[:k] + alpha * dlam[:k], bounded])


def projector(J: Matrix) -> BlockSolver | None:
    """Solve the KKT system with H = I, which gives shortest steps and least-squares multipliers."""
    return factor_kkt(sparse.eye_array(J.shape[1]) if sparse.issparse(J) else np.eye(J.shape[1]), J)

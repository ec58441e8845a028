"""One safeguarded Newton step on: minimize cost(z) subject to constraints(z) = 0."""

from typing import NamedTuple

import numpy as np

from ..linalg import square
from ..linalg.kkt import BlockSolver, factor_kkt, kkt_matrix, largest_in_rows
from ..linalg.square import SHIFT_MARGIN, plus_diagonal, solve_or_stop
from ..problem.arrays import TINY, Array, Matrix, norm, relative_length
from ..stopping.rounding import change_from_slopes, is_lost, rounding_error
from .barrier import TO_BOUNDARY, Barrier
from .line_function import LineFunction
from .root_step import SHORT_STEP
from .trust_region import ACCEPTABLE

RADIUS_TRIALS, RADIUS_SLACK = 3, 1.5  # The trust radius is rough, so a few tries at it will do.
INCONSISTENT = 1e-3  # A step that leaves this fraction of the linearized violation cannot mend it.
SOLVE_ERROR = 1e-9  # A regularized solve may leave this fraction of the terms that it balances.
PENALTY_MARGIN = 1.5  # A penalty must exceed its multiplier for the merit function to be exact.
PENALTY_RANGE = (1e-3, 1e6)  # Penalties stay within these multiples of the largest multiplier.
TINY_STEP = 1e-7  # The square of this fraction of x is rounding error.


class Direction(NamedTuple):
    dz: Array
    dlam: Array
    beta: float = 0
    solve: BlockSolver | None = None


class Merit:
    """The cost plus Σ ρᵢ|cᵢ|, with penalties ρ just large enough for the step to lower it."""

    def __init__(self, p: Barrier) -> None:
        self.p, self.penalty, self.trust_radius, self.last_shift = p, np.zeros(1), np.inf, 0.0

    def direction(self, z: Array, lam: Array, H: Matrix, regularize: bool = True) -> Direction:
        """Solve the KKT system, first correcting its inertia if that is needed to go downhill."""
        p = self.p
        g, c, J = p.gradient(z), p.constraints(z), p.jacobian(z)
        stationarity, is_x = g + J.T @ lam, np.arange(len(z)) < p.n
        if not regularize:
            rhs = -np.concatenate([stationarity, c])
            both = solve_or_stop(kkt_matrix(H, J), rhs, "KKT matrix", "Set regularize=True.")
            return Direction(both[: len(z)], both[len(z) :])

        def factor(beta: float) -> BlockSolver | None:
            return factor_kkt(plus_diagonal(H, beta * is_x), J)

        beta, solve = 0.0, factor(0.0)
        if not solve:
            W = H[: p.n, : p.n]
            smallest = square.first_shift(W, g[is_x], z[is_x])
            solve, beta = square.least_shift(factor, W, smallest, self.last_shift)
            self.last_shift = beta
            beta *= SHIFT_MARGIN / 2 if factor(beta / 2) else SHIFT_MARGIN
            solve = factor(beta) or solve
        # β also keeps the tangential step, which slides along the constraints, within the radius.
        for _ in range(RADIUS_TRIALS if self.trust_radius < np.inf else 0):
            tangential = solve(-stationarity, 0 * c)[0]
            if not (length := norm(tangential[is_x])) > RADIUS_SLACK * self.trust_radius:
                break
            curvature = max(-stationarity @ tangential, 0) / length**2
            beta += curvature * (length / self.trust_radius - 1)
            solve = factor(beta) or solve
        dz, dlam = solve(-stationarity, -c)
        if beta or norm(c + J @ dz) > INCONSISTENT * norm(c) + SOLVE_ERROR * norm(abs(J) @ abs(dz)):
            # β, or linearized constraints that contradict each other, inflate the multipliers.
            # Those add curvature, which needs more β. Taking z to be feasible ends the circle.
            dlam[: p.eq.m] = solve(-stationarity, 0 * c)[1][: p.eq.m]
        return Direction(dz, dlam, beta, solve)

    def along(self, z: Array, lam: Array, step: Direction) -> LineFunction:
        p, dz, self.z, self.dz, self.correction = self.p, step.dz, z, step.dz, 0 * z
        g, c, J, lam = p.gradient(z), p.constraints(z), p.jacobian(z), lam + step.dlam
        rho = self.penalties(float(g @ dz), c, J, lam)
        predicted, cost = float(g @ dz + rho @ (np.abs(c + J @ dz) - np.abs(c))), p.cost(z)
        forces, short = np.abs(g) + rho @ abs(J), relative_length(z, dz, p.typical(z)) <= TINY_STEP
        error = rounding_error(cost, forces @ np.abs(z))
        self.predicted_fall = 0 if is_lost(0, predicted, error) else -predicted
        error = np.inf if short else error
        if lost := is_lost(0, predicted, error):
            predicted = min(predicted, -abs((g + J.T @ lam) @ dz), -TINY)

        def change(alpha: float) -> float:
            y = self.point(alpha)
            difference = p.cost(y) - cost + rho @ (np.abs(p.constraints(y)) - np.abs(c))
            if lost and np.isfinite(difference) and is_lost(difference, 0, error):
                # The Lagrangian's slopes still show the curvature.
                turn = (p.gradient(y) - g + (p.jacobian(y) - J).T @ lam) @ dz
                final_slope = predicted + turn - rounding_error(forces @ np.abs(dz))
                return change_from_slopes(alpha, predicted, final_slope)
            return float(difference)

        def slope(alpha: float) -> float:
            y, velocity = self.point(alpha), dz + 2 * alpha * self.correction
            pull = (rho * np.sign(p.constraints(y))) @ (p.jacobian(y) @ velocity)
            return 0.0 if lost else float(p.gradient(y) @ velocity + pull)

        self.longest = longest = p.longest_step(z, dz)
        if step.solve and not change(longest) <= ACCEPTABLE * longest * predicted:
            self.second_order_correction(step.solve, longest)
        return LineFunction(change, slope, predicted, (z, dz, p.typical(z)), longest, longest)

    def point(self, alpha: float) -> Array:
        return self.p.with_kept_slacks(self.z + alpha * self.dz + alpha**2 * self.correction)

    def accept(self, alpha: float) -> Array:
        """Return the new point. A step that was cut very short shows how far to trust the next."""
        if self.p.eq.m and 0 < alpha < SHORT_STEP * self.longest:
            self.trust_radius = 2 * alpha * norm(self.dz[: self.p.n])
        elif alpha >= self.longest:
            self.trust_radius *= 2
        return self.point(alpha)

    def penalties(self, slope: float, c: Array, J: Matrix, lam: Array) -> Array:
        rows, (least, most) = largest_in_rows(J), PENALTY_RANGE
        needed = PENALTY_MARGIN * abs(lam) + least * np.max(abs(lam) * rows, initial=0) / rows
        rho = np.maximum(needed, (self.penalty + needed) / 2)
        if (shortfall := 2 * slope - rho @ np.abs(c)) > 0 and c.any():
            rho += min(shortfall / (np.abs(c) @ (1 / rows)), most * np.max(needed * rows)) / rows
        self.penalty = rho
        return rho

    def second_order_correction(self, solve: BlockSolver, alpha: float) -> None:
        """Bend the path, for a straight step leaves a curved constraint and is punished for it."""
        p, z, dz = self.p, self.z, alpha * self.dz
        miss = p.constraints(z + dz) - (1 - alpha) * p.constraints(z)
        if np.isfinite(miss).all():
            bend = solve(0 * z, -miss)[0]
            if norm(bend) <= norm(dz) and p.longest_step(z, TO_BOUNDARY * (dz + bend)) == 1:
                self.correction = bend / alpha**2

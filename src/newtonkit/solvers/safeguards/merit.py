"""One safeguarded Newton step on: minimize cost(z) subject to constraints(z) = 0."""

from dataclasses import dataclass

import numpy as np

from newtonkit.solvers.linalg.kkt import BlockSolver, factor_kkt, kkt_matrix, largest_in_rows
from newtonkit.solvers.linalg.square import plus_diagonal, shifts, solve_or_stop
from newtonkit.solvers.problem.arguments import EPS, Array, Matrix
from newtonkit.solvers.problem.scales import norm
from newtonkit.solvers.safeguards.barrier import Barrier
from newtonkit.solvers.safeguards.line_function import LineFunction, reach


@dataclass
class Direction:
    dz: Array
    dlam: Array
    beta: float = 0
    solve: BlockSolver | None = None


def kkt_direction(
    p: Barrier, z: Array, lam: Array, H: Matrix, regularize: bool, radius: float
) -> Direction:
    """Solve the KKT system, first adding βI to `H` if that is needed to head for a minimum.

    β also keeps the part of the step that slides along the constraints within about `radius`.
    """
    g, c, J = p.gradient(z), p.constraints(z), p.jacobian(z)
    stationarity, own = g + J.T @ lam, np.arange(len(z)) < p.n
    if not regularize:
        rhs = -np.concatenate([stationarity, c])
        both = solve_or_stop(kkt_matrix(H, J), rhs, "KKT matrix", "Set regularize=True.")
        return Direction(both[: len(z)], both[len(z) :])
    for beta in shifts(H[: p.n, : p.n], g[own], z[own]):
        if solve := factor_kkt(plus_diagonal(H, beta * own), J):
            break
    if beta:  # barely enough would leave the matrix nearly singular, and the step huge
        beta *= 0.75 if factor_kkt(plus_diagonal(H, beta / 2 * own), J) else 1.5
        solve = factor_kkt(plus_diagonal(H, beta * own), J) or solve
    assert solve
    for _ in range(3 if radius < np.inf else 0):
        slide = solve(-stationarity, 0 * c)[0]
        if not (length := norm(slide[own])) > 1.5 * radius:
            break
        beta += max(-stationarity @ slide, 0) / length**2 * (length / radius - 1)
        solve = factor_kkt(plus_diagonal(H, beta * own), J) or solve
    step = Direction(*solve(-stationarity, -c), beta, solve)
    if beta or norm(c + J @ step.dz) > 1e-3 * norm(c) + 1e-9 * norm(abs(J) @ np.abs(step.dz)):
        # β, or linearized constraints that contradict each other, inflate the multipliers. Those
        # add curvature, which needs more β. Estimating them as if z were feasible ends the circle.
        step.dlam[: p.eq.m] = solve(-stationarity, 0 * c)[1][: p.eq.m]
    return step


class Merit:
    """The cost plus Σ ρᵢ|cᵢ|, with penalties ρ just large enough for the step to lower it."""

    def __init__(self, p: Barrier) -> None:
        self.p, self.penalty, self.radius = p, np.zeros(1), np.inf

    def along(self, z: Array, lam: Array, step: Direction) -> LineFunction:
        p, dz, self.z, self.dz, self.bend = self.p, step.dz, z, step.dz, 0 * z
        g, c, J, lam = p.gradient(z), p.constraints(z), p.jacobian(z), lam + step.dlam
        rho = self.penalties(float(g @ dz), c, J, lam)
        promise, cost = float(g @ dz + rho @ (np.abs(c + J @ dz) - np.abs(c))), p.cost(z)
        forces = np.abs(g) + rho @ abs(J)
        noise = 100 * EPS * (abs(cost) + forces @ np.abs(z))
        length = reach(z, dz, p.typical(z))
        tiny = abs(promise) <= noise or length <= 1e-7
        if tiny:
            promise = min(promise, -abs((g + J.T @ lam) @ dz), -1e-300)

        def change(alpha: float) -> float:
            y = self.point(alpha)
            difference = p.cost(y) - cost + rho @ (np.abs(p.constraints(y)) - np.abs(c))
            if tiny and np.isfinite(difference) and (abs(difference) <= noise or length <= 1e-7):
                # The values are rounding error, but the Lagrangian's slopes still show curvature.
                turn = (p.gradient(y) - g + (p.jacobian(y) - J).T @ lam) @ dz
                return float(alpha * (promise + (turn - 100 * EPS * forces @ np.abs(dz)) / 2))
            return float(difference)

        def slope(alpha: float) -> float:
            y, velocity = self.point(alpha), dz + 2 * alpha * self.bend
            pull = (rho * np.sign(p.constraints(y))) @ (p.jacobian(y) @ velocity)
            return 0.0 if tiny else float(p.gradient(y) @ velocity + pull)

        self.longest = longest = p.room(z, dz)
        if step.solve and not change(longest) <= 1e-4 * longest * promise:
            self.second_order_correction(step.solve, longest)
        return LineFunction(change, slope, promise, lambda: length, longest, longest, {0.0: 0.0})

    def point(self, alpha: float) -> Array:
        return self.z + alpha * self.dz + alpha**2 * self.bend

    def accept(self, alpha: float) -> Array:
        """Return the new point. A step that was cut very short shows how far to trust the next."""
        if self.p.eq.m and 0 < alpha < 0.1 * self.longest:
            self.radius = 2 * alpha * norm(self.dz[: self.p.n])
        elif alpha >= self.longest:
            self.radius *= 2
        return self.point(alpha)

    def penalties(self, slope: float, c: Array, J: Matrix, lam: Array) -> Array:
        rows = largest_in_rows(J) if len(c) else c
        rows = np.where(rows > 0, rows, 1)
        needed = 1.5 * np.abs(lam) + 1e-3 * np.max(np.abs(lam) * rows, initial=0) / rows
        rho = np.maximum(needed, (self.penalty + needed) / 2)
        if (shortfall := 2 * slope - rho @ np.abs(c)) > 0 and c.any():
            rho = (
                rho + min(shortfall / (np.abs(c) @ (1 / rows)), 1e6 * np.max(needed * rows)) / rows
            )
        self.penalty = rho
        return rho

    def second_order_correction(self, solve: BlockSolver, alpha: float) -> None:
        """Bend the path, for a straight step leaves a curved constraint and is punished for it."""
        p, z, dz = self.p, self.z, self.dz
        miss = p.constraints(z + alpha * dz) - (1 - alpha) * p.constraints(z)
        if np.isfinite(miss).all():
            bend = solve(0 * z, -miss)[0]
            if norm(bend) <= alpha * norm(dz) and p.room(z, (alpha * dz + bend) / 1.005) == 1:
                self.bend = bend / alpha**2

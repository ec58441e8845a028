"""The bookkeeping of a constrained run, and its ways out of a dead end."""

import numpy as np

from newtonkit.solvers.linalg.kkt import blocks, factor_kkt
from newtonkit.solvers.linalg.square import plus_diagonal, shifts
from newtonkit.solvers.problem.arguments import Array
from newtonkit.solvers.problem.callbacks import remembered
from newtonkit.solvers.problem.constraints import Problem
from newtonkit.solvers.problem.scales import norm
from newtonkit.solvers.safeguards.restoration import feasible_point
from newtonkit.solvers.stopping.descent import Descent, inverse_iteration
from newtonkit.solvers.stopping.optimality import ZeroTest
from newtonkit.solvers.stopping.result import Stop
from newtonkit.solvers.stopping.run import CHECK, Run


class ConstrainedRun(Run):
    """If `restart` is set after `continues`, the solver must begin afresh from that point."""

    stalled = Stop(
        "stalled",
        "No step makes progress, yet the KKT conditions do not hold: the constraints' gradients "
        f"may be dependent here, so that no multipliers exist. Try another start. {CHECK}",
    )
    diverged = Descent.diverged

    def __init__(
        self, problem: Problem, tol: float, max_iter: int, *, safe: bool, curvature: bool = True
    ) -> None:
        n = problem.n
        conditions = remembered(lambda z: np.concatenate(problem.conditions(z[:n], z[n:])))
        exact = problem.cost.grad and problem.eq.jac and problem.ineq.jac
        test = ZeroTest(conditions, tol, n, None if exact else problem.cost.function)
        super().__init__(problem.cost, test, tol, max_iter)
        self.problem, self.safe, self.curvature = problem, safe, curvature
        self.restart: Array | None = None
        self.saddle_cost, self.restorations, self.since = np.inf, 0, 0
        self.least_violation = np.inf  # that a search for a feasible point has left

    def continues_at(self, x: Array, lam: Array) -> bool:
        self.restart = None
        if not self.continues(np.concatenate([x, lam])):
            return False
        if self.restart is None and self.is_crawling():
            self.restore(x)
        return True

    def can_recover(self) -> bool:
        if self.restart is None:
            self.restore(self.points[-1][: self.n])
        return self.restart is not None

    def is_crawling(self) -> bool:
        recent = [alpha for alpha, _, _ in self.steps[self.since :][-5:]]
        return bool(recent) and (recent[-1] < 1e-8 or len(recent) == 5 and max(recent) < 0.01)

    def is_diverging(self, beyond: float = 1) -> bool:
        first, latest = float(self.values[0]), float(self.values[-1])
        if not (self.is_plunging() or super().is_diverging(beyond)):
            return False
        x = self.points[-1][: self.n]
        if latest > first or norm(self.problem.violation(x)) > 1e-6 * norm(x):
            raise Stop(Run.diverged.status, Run.diverged.message)
        return True

    def restore(self, x: Array) -> None:
        """Ask for a fresh start, from a feasible point."""
        p = self.problem
        before = norm(p.violation(x))
        if self.safe and self.restorations < (3 if before <= self.tol else 10):
            self.restorations, self.since = self.restorations + 1, len(self.steps) + 1
            if before > self.tol:
                x, self.least_violation = feasible_point(p, x, self.tol, self.least_violation)
            self.restart = x if np.isfinite(self.model.value(x)) else None

    def is_solution(self, z: Array) -> bool:
        x, lam, cost = z[: self.n], z[self.n :], float(self.values[-1])
        if not self.curvature or cost >= self.saddle_cost:  # leaving it led nowhere lower
            return True
        v = self.negative_curvature(x, lam)
        if v is not None and not self.safe:
            raise Stop(
                "saddle",
                "The KKT conditions hold at x, but x is a saddle or a maximum along the "
                "constraints. Try another start, or turn the safeguards on.",
            )
        if v is not None:
            self.saddle_cost = cost - 1e-9 * abs(cost) - self.tol * min(1, abs(cost))
            self.restart = x + 0.1 * v * (np.abs(v) @ self.problem.size(x))
        return v is None

    def negative_curvature(self, x: Array, lam: Array) -> Array | None:
        """A direction that the active constraints allow and the Lagrangian curves down along."""
        p = self.problem
        H, walls, pushes = p.hessian(x, lam), p.ineq.jacobian(x), lam[p.eq.m :]
        margin = 1e-6 * abs(H).max()
        # A wall is active if it is nearer than the distance over which its push would be felt.
        active = pushes * (abs(walls) @ np.ones(self.n)) ** 2 >= margin * p.ineq.value(x)
        J = blocks([[p.eq.jacobian(x)], [walls[np.flatnonzero(active)]]])
        if margin == 0 or factor_kkt(plus_diagonal(H, margin), J):
            return None
        solvers = (factor_kkt(plus_diagonal(H, b), J) for b in shifts(H, x, x, least=margin))
        solve = next(filter(None, solvers))
        return inverse_iteration(H, lambda v: solve(v, np.zeros(J.shape[0]))[0])

"""A constrained minimization, and its ways out of a dead end."""

from typing import Any

import numpy as np

from ..linalg.kkt import factor_kkt
from ..linalg.square import least_shift, plus_diagonal
from ..problem.arrays import NEGLIGIBLE, PROBE, UNIT_RANGE, Array, blocks, jitter, norm
from ..problem.callbacks import remembered
from ..problem.constraints import Problem
from ..safeguards.restoration import feasible_point
from .descent import Descent, inverse_iteration
from .run import RECENT, Run

SHORT_STEP, NO_STEP = 0.01, 1e-8  # Several short steps are a jam, and so is one of next to nil.
MOST_RESTORATIONS, MOST_RESTARTS = 10, 3  # A restart from a point already feasible seldom helps.
FLAT = 1e-6  # Curvature below this fraction of the greatest may be an error of differencing.
LONGEST_ESCAPE = 0.1  # A straight step of this fraction of x stays near curved constraints.
LOWER = 1e-9  # A cost must fall by this fraction to count as another stationary point's.


class ConstrainedRun(Descent):
    """If `restart` is set after `continues`, the solver must begin afresh from that point."""

    stalled = "stalled: KKT"

    def __init__(
        self, problem: Problem, tol: float, max_iter: int, *, safe: bool, curvature: bool = True
    ) -> None:
        super().__init__(problem.cost, tol, max_iter, escape=safe)
        n, self.problem, self.has_hessian = self.n, problem, curvature
        self.residual = remembered(lambda z: np.concatenate(problem.conditions(z[:n], z[n:])))
        self.differenced = not (problem.cost.grad and problem.eq.jac and problem.ineq.jac)
        self.saddle_cost, self.restorations, self.restored_at = np.inf, 0, 0
        self.least_violation = np.inf  # This is the least that a restoration has left.

    def continues(self, z: Array) -> bool:
        self.restart = None
        if (going := Run.continues(self, z)) and self.is_jammed():
            self.can_recover()
        return going

    def is_jammed(self) -> bool:
        recent = [step.alpha for step in self.steps[self.restored_at :][-RECENT:]] or [1]
        return recent[-1] < NO_STEP or len(recent) == RECENT and max(recent) < SHORT_STEP

    def can_recover(self) -> bool:
        """Ask for a fresh start, from a feasible point."""
        p, x = self.problem, self.x
        feasible = norm(p.violation(x)) <= self.tol
        allowed = self.restorations < (MOST_RESTARTS if feasible else MOST_RESTORATIONS)
        if self.restart is None and self.escape and allowed:
            self.restorations, self.restored_at = self.restorations + 1, len(self.steps) + 1
            if not feasible:
                x, self.least_violation = feasible_point(p, x, self.tol, self.least_violation)
            # The other constraints may hold x against a kept one, so that it has no inside.
            if self.restorations > 1 and (p.eq.m or not p.kept.all()):
                p.kept &= p.ineq.value(x) > PROBE * abs(p.ineq.jacobian(x)) @ p.size(x)
            self.restart = x if p.crossed(x).any() or np.isfinite(self.cost.value(x)) else None
        return self.restart is not None

    def nearby_residual(self, z: Array) -> Array:
        """Variables that would cross a kept inequality stay where they are."""
        crossed = self.problem.crossed(z[: self.n])
        blocked = abs(self.problem.ineq.jacobian(self.x)).T @ crossed > 0
        return self.residual(np.r_[np.where(blocked, self.x, z[: self.n]), z[self.n :]])

    def is_feasible(self) -> bool:
        return norm(self.problem.violation(self.x)) <= NEGLIGIBLE * norm(self.x)

    def is_on_endless_slope(self) -> bool:
        return False  # A straight line would leave the constraints.

    def feasible_cost(self, y: Array) -> Any:
        """The cost at `y`, or NaN if `y` is clearly less feasible than x."""
        p, x = self.problem, self.x
        allowed = np.abs(p.violation(x))
        allowed[: p.eq.m] += NEGLIGIBLE * abs(p.eq.jacobian(x)) @ np.abs(y)
        return self.cost.function(y) if (abs(p.violation(y)) <= allowed).all() else np.nan

    def is_solution(self, z: Array) -> bool:
        p, x, cost = self.problem, self.x, float(self.values[-1])
        if self.is_plunging():
            return False
        self.is_clear_of_asymptote(self.feasible_cost, self.last_move())
        if not self.has_hessian or cost >= self.saddle_cost:  # Leaving it led nowhere lower.
            return True
        H, A, lam = p.hessian(x, z[self.n :]), p.ineq.jacobian(x), z[self.n + p.eq.m :]
        margin, g, size = FLAT * abs(H).max(), abs(p.cost.gradient(x)), p.size(x)
        allowed_gap = max(PROBE, UNIT_RANGE * self.tol) * (g + abs(H) @ size) @ size
        if g.any() and lam @ p.ineq.value(x) > allowed_gap:
            # The cost has shrunk until the barrier outweighs it, so begin again in its new units.
            self.restart, self.largest = x, 0 * self.largest
            return False
        # An inequality is active if it is nearer than the distance over which λ would be felt.
        active = lam * (abs(A) @ np.ones(self.n)) ** 2 >= margin * p.ineq.value(x)
        J = blocks([[p.eq.jacobian(x)], [A[np.flatnonzero(active)]]])
        if margin == 0:
            return True
        solve, beta = least_shift(lambda beta: factor_kkt(plus_diagonal(H, beta), J), H, margin)
        if beta == margin:
            return True
        v = inverse_iteration(lambda v: solve(v, np.zeros(J.shape[0]))[0], jitter(self.n))
        v *= LONGEST_ESCAPE * np.abs(v) @ size
        self.saddle_cost = cost - LOWER * abs(cost) - self.tol * min(1, abs(cost))

        def lagrangian(y: Array) -> Any:
            change = [c.value(y) - c.value(x) for c in (p.eq, p.ineq)]
            penalty = z[self.n :] @ np.r_[change[0], -change[1]]
            return np.nan if p.crossed(y).any() else self.cost.function(y) + penalty

        step = self.escape_step(lagrangian, H, v, [])
        return self.is_minimum(v if step is None else step)

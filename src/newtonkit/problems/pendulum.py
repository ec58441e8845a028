"""A pendulum with state (θ, ω), hanging at θ = 0, integrated by backward Euler."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from newtonkit.problems.example import Example, System
from newtonkit.solvers.problem.arrays import Array, Matrix
from newtonkit.solvers.problem.constraints import Constraint

G_OVER_L = 9.81  # 1/s²


def pendulum_rates(state: Array) -> Array:
    """The time derivative of (θ, ω)."""
    return np.array([state[1], -G_OVER_L * np.sin(state[0])])


def pendulum_step(h: float, state: ArrayLike = (0.1, 0.0)) -> System:
    """One step from `state`: r(x) = state + h rates(x) − x. As a fixed point, g(x) = x + r(x)."""
    before = np.array(state, dtype=float)
    return System(
        lambda x: before + h * pendulum_rates(x) - x,
        lambda x: np.array([[-1, h], [-h * G_OVER_L * np.cos(x[0]), -1]]),
        before.copy(),
    )


def swing_up(steps: int = 60, h: float = 0.05, *, torque_limit: float | None = None) -> Example:
    """Swing from hanging at rest to upright at rest. All the derivatives are sparse.

    `x.reshape(steps, 3)` has a row for each step: the torque u during it (per unit of inertia),
    and θ and ω at its end. The cost is h Σ ½ (u² + (θ − π)² + 0.1 ω²). The start raises θ evenly
    over at most three seconds, in defiance of the dynamics. Other starts find other local minima.
    """
    if steps < 2:
        raise ValueError(f"steps must be at least 2, got {steps}")
    weights, goal = np.tile([h, h, 0.1 * h], steps), np.tile([0, np.pi, 0], steps)

    def each_step(block: Any, lag: int = 0) -> Matrix:
        return sparse.kron(sparse.eye_array(steps, k=-lag), sparse.coo_array(block), format="csr")

    # The dynamics are linear but for gravity. The last two rows ask for the final state.
    linear = each_step([[0, 1, -h], [-h, 0, 1]]) - each_step([[0, 1, 0], [0, 0, 1]], lag=1)
    linear = sparse.vstack([linear, sparse.eye_array(2, 3 * steps, k=3 * steps - 2)], format="csr")
    gravity = sparse.vstack(
        [each_step([[0, 0, 0], [0, h * G_OVER_L, 0]]), sparse.coo_array((2, 3 * steps))],
        format="csr",
    )
    target = np.concatenate([np.zeros(2 * steps), [np.pi, 0]])
    dynamics = Constraint(
        lambda x: linear @ x + gravity @ np.sin(x) - target,
        lambda x: linear + gravity @ sparse.diags_array(np.cos(x)),
        lambda x, w: sparse.diags_array(-(w @ gravity) * np.sin(x)),
    )
    torques = each_step([[-1.0, 0, 0], [1.0, 0, 0]])
    limits = Constraint(
        lambda x: torque_limit + torques @ x,
        lambda x: torques,
        lambda x, w: sparse.csr_array((3 * steps, 3 * steps)),
    )
    start = np.zeros((steps, 3))
    start[:, 1] = np.pi * np.minimum(np.arange(1, steps + 1) / min(steps, 3 / h), 1)
    return Example(
        lambda x: weights @ (x - goal) ** 2 / 2,
        lambda x: weights * (x - goal),
        lambda x: sparse.diags_array(weights),
        start.ravel(),
        eq=dynamics,
        ineq=None if torque_limit is None else limits,
    )

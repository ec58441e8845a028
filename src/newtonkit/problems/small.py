"""Examples in one or two variables, each chosen to show one thing."""

from dataclasses import replace

import numpy as np
from numpy import cos, exp, sin, tanh

from newtonkit.problems.example import Example, System
from newtonkit.solvers.problem.constraints import Constraint


def arctangent() -> System:
    """arctan x = 0. Plain Newton cycles from the start given, and diverges from beyond it."""
    return System(np.arctan, lambda x: 1 / (1 + x**2), 1.3917452002707349)


def flat_root() -> System:
    """Two equations whose Jacobian is singular at their root, the origin."""
    return System(
        lambda x: np.array([x[0] ** 2 + tanh(x[1]) * cos(x[0]), sin(x[0]) ** 4 / exp(x[0])]),
        lambda x: np.array(
            [
                [2 * x[0] - tanh(x[1]) * sin(x[0]), (1 - tanh(x[1]) ** 2) * cos(x[0])],
                [sin(x[0]) ** 3 * (4 * cos(x[0]) - sin(x[0])) / exp(x[0]), 0],
            ]
        ),
        np.array([0.5, 0.5]),
    )


def quartic() -> Example:
    """x⁴ + x³ − x² − x: two minima with a maximum between, which plain Newton finds from 0."""
    return Example(
        lambda x: x**4 + x**3 - x**2 - x,
        lambda x: 4 * x**3 + 3 * x**2 - 2 * x - 1,
        lambda x: 12 * x**2 + 6 * x - 2,
        0.0,
    )


def rounded_vee() -> Example:
    """√(1 + x²) + 0.005 x²: convex everywhere, and yet full Newton steps end in a cycle."""
    return Example(
        lambda x: np.sqrt(1 + x**2) + 0.005 * x**2,
        lambda x: x / np.sqrt(1 + x**2) + 0.01 * x,
        lambda x: (1 + x**2) ** -1.5 + 0.01,
        2.0,
    )


def rosenbrock() -> Example:
    """(1 − x₁)² + 100 (x₂ − x₁²)²: a curved valley with its lowest point at (1, 1)."""
    return Example(
        lambda x: (1 - x[0]) ** 2 + 100 * (x[1] - x[0] ** 2) ** 2,
        lambda x: np.array(
            [2 * (x[0] - 1) - 400 * x[0] * (x[1] - x[0] ** 2), 200 * (x[1] - x[0] ** 2)]
        ),
        lambda x: np.array([[2 - 400 * x[1] + 1200 * x[0] ** 2, -400 * x[0]], [-400 * x[0], 200]]),
        np.array([-1.2, 1.0]),
    )


def bowl(Q: list[float], centre: list[float], x0: list[float]) -> Example:
    q, a = np.array(Q), np.array(centre)
    return Example(
        lambda x: q @ (x - a) ** 2 / 2, lambda x: q * (x - a), lambda x: np.diag(q), np.array(x0)
    )


def bowl_on_parabola() -> Example:
    """½ (x − a)ᵀ Q (x − a) with Q = diag(0.5, 1) and a = (1, 0), on x₁² + 2x₁ − x₂ = 0."""
    parabola = Constraint(
        lambda x: np.array([x[0] ** 2 + 2 * x[0] - x[1]]),
        lambda x: np.array([[2 * x[0] + 2, -1]]),
        lambda x, w: np.diag([2 * w[0], 0]),
    )
    return replace(bowl([0.5, 1], [1, 0], [-1.0, -1.0]), eq=parabola)


def bowl_behind_wall(offset: float = 1) -> Example:
    """The cost of `bowl_on_parabola` with x₂ − x₁ − `offset` ≥ 0, active when `offset` ≥ −1."""
    wall = Constraint(
        lambda x: np.array([x[1] - x[0] - offset]),
        lambda x: np.array([[-1.0, 1.0]]),
        lambda x, w: np.zeros((2, 2)),
    )
    return replace(bowl_on_parabola(), eq=None, ineq=wall)


def nearest_on_circle(R: float) -> Example:
    """The point of the unit circle nearest to (R, 0). Full Gauss-Newton steps need R < 2."""
    circle = Constraint(
        lambda x: np.array([x @ x - 1]), lambda x: 2 * x[None, :], lambda x, w: 2 * w[0] * np.eye(2)
    )
    return replace(bowl([1.0, 1.0], [R, 0], [cos(0.1), sin(0.1)]), eq=circle)

"""`interior_point` keeps to the inequalities that hold at its start."""

import math

import numpy as np
import pytest

import newtonkit as nk

pytestmark = pytest.mark.filterwarnings("error")

W = np.array([1.0, 2, 3])
# The cost, its gradient, the inequalities, the start and the minimizer.
CASES = {
    "log": (np.log, lambda x: 1 / x, lambda x: x - 1e-6, 1, 1e-6),
    "math.log": (math.log, lambda x: 1 / x, lambda x: x - 1e-6, 1, 1e-6),
    "a tinier bound": (np.log, lambda x: 1 / x, lambda x: x - 1e-12, 50, 1e-12),
    "an upper bound": (
        lambda x: math.log(2 - x),
        lambda x: 1 / (x - 2),
        lambda x: 2 - 1e-6 - x,
        0,
        2 - 1e-6,
    ),
    "a pole": (lambda x: -1 / x, lambda x: x**-2, lambda x: x - 1e-3, 1, 1e-3),
    "a narrow box": (np.log, lambda x: 1 / x, lambda x: [x - 1e-6, 2e-6 - x], 1.5e-6, 1e-6),
    "logs": (lambda x: W @ np.log(x), lambda x: W / x, lambda x: x - 1e-5, W, [1e-5] * 3),
    "a power": (lambda x: x**1.5 + x, lambda x: 1.5 * x**0.5 + 1, lambda x: x, 1, 0),
    "from the bound": (lambda x: x**1.5 + x, lambda x: 1.5 * x**0.5 + 1, lambda x: x, 0, 0),
    "off the bound": (lambda x: x**1.5 - 3 * x, lambda x: 1.5 * x**0.5 - 3, lambda x: x, 0, 4),
    "a shifted power": (
        lambda x: math.pow(3 - x, 1.5) - x,
        lambda x: -1.5 * math.sqrt(3 - x) - 1,
        lambda x: 3 - x,
        1,
        3,
    ),
    "a root": (math.sqrt, lambda x: 0.5 / math.sqrt(x), lambda x: x - 1e-8, 2, 1e-8),
    "powers": (
        lambda x: np.sum(x**1.5) + x @ [1, -1.5, 2],
        lambda x: 1.5 * x**0.5 + [1, -1.5, 2],
        lambda x: x,
        W,
        [0, 1, 0],
    ),
    "a box": (
        lambda x: x[0] ** 2.5 + (1 - x[1]) ** 1.5 + x[0] - x[1],
        lambda x: [2.5 * x[0] ** 1.5 + 1, -1.5 * (1 - x[1]) ** 0.5 - 1],
        lambda x: np.r_[x, 1 - x],
        [0.5, 0.5],
        [0, 1],
    ),
    "entropy": (
        lambda x: x @ np.log(x) + x @ [0, 12],
        lambda x: np.log(x) + [1, 13],
        lambda x: x,
        [1, 1],
        np.exp([-1, -13]),
    ),
    "a slanting edge": (
        lambda x: (x[0] - x[1]) ** 1.5 + x[0] - x[1] + (x[1] - 2) ** 2,
        lambda x: (1.5 * (x[0] - x[1]) ** 0.5 + 1) * np.array([1, -1]) + [0, 2 * x[1] - 4],
        lambda x: x[0] - x[1],
        [3, 0],
        [2, 2],
    ),
    "a disc": (
        lambda x: (1 - x @ x) ** 1.5 + x @ [3, 4],
        lambda x: -3 * x * (1 - x @ x) ** 0.5 + [3, 4],
        lambda x: 1 - x @ x,
        [0.1, -0.2],
        [-0.6, -0.8],
    ),
}


@pytest.mark.parametrize(("f", "grad", "ineq", "x0", "best"), CASES.values(), ids=CASES)
@pytest.mark.parametrize("exact", [False, True])
def test_the_cost_is_called_only_inside(f, grad, ineq, x0, best, exact):
    def strict(function):
        def checked(x):
            assert np.min(ineq(x)) >= 0
            return function(x)

        return checked

    result = nk.interior_point(strict(f), x0, ineq=ineq, grad=strict(grad) if exact else None)
    assert result.success
    assert result.x == pytest.approx(best, rel=1e-3 if np.max(best) < 1 else 1e-6, abs=2e-8)
    assert result.history.x[0] == pytest.approx(x0, rel=0, abs=0)


@pytest.mark.parametrize("x0", [[1, 1, 1], [0.2, 0.3, 0.5], [0, 0, 1]])
def test_bounds_are_kept_while_an_equality_is_met(x0):
    result = nk.interior_point(
        lambda x: np.sum(x**1.5) + x @ [3, 0, 4], x0, ineq=lambda x: x, eq=lambda x: x.sum() - 1
    )
    assert result.success
    assert result.x == pytest.approx([0, 1, 0], abs=1e-7)
    assert result.history.x.min() >= 0


def test_bounds_are_kept_while_another_inequality_is_met():
    result = nk.interior_point(
        lambda x: np.log(x).sum(), [0.5, 1], ineq=lambda x: [*(x - 1e-4), x[1] - 4]
    )
    assert result.success
    assert result.x == pytest.approx([1e-4, 4], rel=1e-6)


def test_bounds_are_kept_in_a_corner_that_leaves_no_room_for_differences():
    def f(x):
        assert x.min() >= 0
        return x[1] ** 1.5 + (x[0] - 2) ** 2 + (x[2] - x[0]) ** 2

    result = nk.interior_point(f, [0.2, 0.2, 3], ineq=lambda x: [*x, 1 - x[0] - x[1]])
    assert result.success
    assert result.x == pytest.approx([1, 0, 1], abs=1e-7)


@pytest.mark.parametrize("x0", [[1, 3], [0, 3], [2, 0]])
def test_a_variable_may_be_fixed_by_two_bounds(x0):
    result = nk.interior_point(
        lambda x: x @ x + x[1], x0, ineq=lambda x: [x[0] - 1, 1 - x[0], x[1]]
    )
    assert result.success
    assert result.x == pytest.approx([1, 0], abs=1e-7)


def test_second_differences_look_one_way_at_the_edge_of_the_domain():
    H = nk.hessian(lambda x: math.sqrt(x[0]) ** 4 + x[0] * math.sqrt(1 - x[1]) ** 2, [0, 1])
    assert np.allclose(H, [[2, -1], [-1, 0]], atol=1e-5)


def test_an_equality_may_hold_x_against_a_bound():
    result = nk.interior_point(
        lambda x: -x[0],
        [1, 1, 1],
        eq=lambda x: [x[1:] @ x[1:] - 1, (x[0] - [1, 2]) * x[1:]],
        ineq=lambda x: [1 + x, 1 - x],
    )
    assert result.success
    assert result.x == pytest.approx([1, 1, 0], abs=1e-6)

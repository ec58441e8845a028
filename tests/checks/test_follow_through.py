"""On a derivation that no assignment has, written with no word on how its lines are linked."""

import numpy as np
import pytest
import sympy as sp

from newtonkit.checks import CheckFailed, Derivation, oracles
from newtonkit.checks.verdict import FollowThrough

p, q = sp.symbols("p q", integer=True, positive=True)
B, P = sp.MatrixSymbol("B", p, q), sp.MatrixSymbol("P", q, q)
y, z, w = sp.MatrixSymbol("y", q, 1), sp.MatrixSymbol("z", q, 1), sp.MatrixSymbol("w", p, 1)
RIGHT = {
    "cost": (B @ y - w).T @ (B @ y - w) + (y - z).T @ P @ (y - z),
    "slope": 2 * B.T @ (B @ y - w) + 2 * P @ (y - z),
    "bend": 2 * (B.T @ B + P),
    "best": (B.T @ B + P).inv() @ (B.T @ w + P @ z),
    "miss": B @ (B.T @ B + P).inv() @ (B.T @ w + P @ z) - w,
}


def marked(*, seed=0, **answers):
    def cost(s):
        return lambda y: np.sum((s.B @ y - s.w) ** 2) + (y - s.z) @ s.P @ (y - s.z)

    def best(s):
        return oracles.stationary_point(cost(s), s.q)

    sizes = [{"p": 5, "q": 3}, {"p": 2, "q": 4}]
    problem, data = Derivation([B, P, y, z, w], sizes, positive_definite=[P]), [B, P, z, w]
    problem.line("cost", lambda s: cost(s)(s.y), uses=[*data, y])
    problem.line("slope", lambda s: oracles.gradient(cost(s), s.y), uses=[*data, y])
    problem.line("bend", lambda s: oracles.hessian(cost(s), s.q), uses=[B, P])
    problem.line("best", best, uses=data)
    problem.line("miss", lambda s: s.B @ best(s) - s.w, uses=data)
    found = {}
    for line in problem.lines:
        try:
            line((RIGHT | answers)[line.name], seed=seed)
        except FollowThrough as failure:
            found[line.name] = str(failure).split("`")[1]
        except CheckFailed:
            found[line.name] = "wrong"
    return found


@pytest.mark.parametrize("seed", range(3))
def test_a_slip_that_is_carried_to_the_end_points_to_where_it_began(seed):
    best = (B.T @ B + 2 * P).inv() @ (B.T @ w + 2 * P @ z)
    assert marked(
        cost=(B @ y - w).T @ (B @ y - w) + 2 * (y - z).T @ P @ (y - z),
        slope=2 * B.T @ B @ y - 2 * B.T @ w + 4 * P @ y - 4 * P @ z,
        bend=2 * B.T @ B + 4 * P,
        best=best,
        miss=B @ best - w,
        seed=seed,
    ) == {"cost": "wrong", "slope": "cost", "bend": "cost", "best": "cost", "miss": "cost"}


def test_a_wrong_matrix_may_be_solved_with():
    best = (B.T @ B - P).inv() @ (B.T @ w + P @ z)
    assert marked(bend=2 * (B.T @ B - P), best=best) == {"bend": "wrong", "best": "bend"}


def test_a_second_slip_earns_nothing_and_starts_afresh():
    best = (B.T @ B + P).inv() @ (B.T @ w - P @ z)
    found = marked(slope=2 * B.T @ (B @ y + w) + 2 * P @ (y - z), best=best, miss=B @ best - w)
    assert found == {"slope": "wrong", "best": "wrong", "miss": "best"}


def test_a_like_slip_that_does_not_follow_earns_nothing():
    assert marked(slope=-RIGHT["slope"], best=-RIGHT["best"]) == {"slope": "wrong", "best": "wrong"}


def test_a_right_line_after_a_wrong_one_is_just_right():
    assert marked(slope=2 * RIGHT["slope"]) == {"slope": "wrong"}


@pytest.mark.parametrize(
    "answers",
    [
        {"cost": 0, "slope": 0 * y, "bend": 0, "best": 0 * z},
        {"cost": y.T @ y, "slope": 2 * y, "bend": 2},
        {"slope": y - z, "best": z, "miss": B @ z - w},
        {"slope": P @ y - z, "bend": P, "best": P.inv() @ z},
    ],
)
def test_a_trivial_line_earns_nothing_for_those_after_it(answers):
    assert marked(**answers) == dict.fromkeys(answers, "wrong")

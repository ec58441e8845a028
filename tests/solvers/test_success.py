"""Wherever a solver claims success, the optimality conditions hold, judged by other code."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.linalg import norm
from scipy import linalg, optimize

import newtonkit as nk

seeds = st.integers(0, 10_000)


class Quadrics:
    """m random quadratic functions, which take given values at a given point."""

    def __init__(self, rng, through, values, concave=False):
        m, n = len(values), len(through)
        A = rng.normal(size=(m, n, n)) / 2
        self.Q = -A @ A.mT if concave else A + A.mT
        self.G, self.through, self.values = rng.normal(size=(m, n)), through, values
        self.constraint = nk.Constraint(self.fun, self.jac, self.hess)

    def fun(self, x):
        e = x - self.through
        return self.values + self.G @ e + self.Q @ e @ e / 2

    def jac(self, x):
        return self.G + self.Q @ (x - self.through)

    def hess(self, x, w):
        return np.tensordot(w, self.Q, 1)


class Program:
    """A feasible problem whose cost is bounded below, and an infeasible start."""

    def __init__(self, seed, convex=False):
        rng = np.random.default_rng(seed)
        n = rng.integers(2, 6)
        feasible, self.x0 = rng.normal(size=n), 2 * rng.normal(size=n)
        self.bowl = Quadrics(rng, rng.normal(size=n), np.zeros(1), convex)
        self.eq = Quadrics(rng, feasible, np.zeros(rng.integers(1, n)))
        self.ineq = Quadrics(rng, feasible, rng.uniform(0.1, 1, rng.integers(1, 7)), convex)
        self.given = {"grad": self.grad, "hess": self.hess}

    def f(self, x):
        return np.sum(x**4) / 12 - self.bowl.fun(x)[0]

    def grad(self, x):
        return x**3 / 3 - self.bowl.jac(x)[0]

    def hess(self, x):
        return np.diag(x**2) - self.bowl.Q[0]


def assert_kkt(p, result, with_walls):
    x, (lam, pushes) = result.x, np.split(result.multipliers, [len(p.eq.values)])
    pushes = pushes if with_walls else 0 * p.ineq.values
    walls = p.ineq.fun(x) if with_walls else 1 + pushes
    assert norm(p.grad(x) + lam @ p.eq.jac(x) - pushes @ p.ineq.jac(x)) <= 1e-8
    assert norm(p.eq.fun(x)) <= 1e-8
    assert walls.min() >= -1e-8
    assert pushes.min() >= 0
    assert norm(pushes * walls) <= 1e-8
    free = linalg.null_space(np.vstack([p.eq.jac(x), p.ineq.jac(x)[walls < 1e-4]]))
    H = p.hess(x) + p.eq.hess(x, lam) - p.ineq.hess(x, pushes)
    assert (np.linalg.eigvalsh(free.T @ H @ free) > -1e-5).all()


@pytest.mark.parametrize("with_walls", [False, True])
def test_success_means_a_constrained_minimum_and_is_the_rule(with_walls):
    successes = 0
    for p in map(Program, range(60)):
        if with_walls:
            result = nk.interior_point(
                p.f, p.x0, ineq=p.ineq.constraint, eq=p.eq.constraint, **p.given
            )
        else:
            result = nk.newton_kkt(p.f, p.x0, eq=p.eq.constraint, **p.given)
        if result.success:
            assert_kkt(p, result, with_walls)
            successes += 1
    assert successes >= 57  # a local method may miss the feasible set of a problem not convex


@given(seeds.map(Program))
def test_plain_newton_claims_no_saddle_either(p):
    plain = {"regularize": False, "line_search": None, "max_iter": 40}
    result = nk.newton_kkt(p.f, p.x0, eq=p.eq.constraint, **p.given, **plain)
    if result.success:
        assert_kkt(p, result, with_walls=False)
    else:
        assert result.status in ("saddle", "max_iter", "singular", "diverged")


@given(seeds)
def test_a_convex_problem_has_scipys_answer(seed):
    p = Program(seed, convex=True)
    result = nk.interior_point(p.f, p.x0, ineq=p.ineq.constraint, **p.given)
    walls = {"type": "ineq", "fun": p.ineq.fun, "jac": p.ineq.jac}
    oracle = optimize.minimize(p.f, p.ineq.through, jac=p.grad, constraints=walls, tol=1e-11)
    assert result.success
    assert result.x == pytest.approx(oracle.x, abs=1e-4)


@given(seeds)
def test_a_linear_program_has_scipys_answer_and_multipliers(seed):
    rng = np.random.default_rng(seed)
    A, b = rng.normal(size=(9, 4)), rng.uniform(1, 2, 9)
    c = -rng.uniform(0.1, 1, 9) @ A
    walls = nk.Constraint(lambda x: b - A @ x, lambda x: -A)
    result = nk.interior_point(
        lambda x: c @ x, 5 * rng.normal(size=4), ineq=walls, grad=lambda x: c
    )
    oracle = optimize.linprog(c, A, b, bounds=(None, None))
    assert result.success
    assert result.x == pytest.approx(oracle.x, abs=1e-5)
    assert result.multipliers == pytest.approx(-oracle.ineqlin.marginals, abs=1e-5)


@pytest.mark.parametrize("solve", [nk.newton_minimize, nk.bfgs, nk.gradient_descent])
@given(p=seeds.map(Program))
def test_a_minimizer_only_descends_and_ends_at_a_minimum(solve, p):
    result = solve(p.f, p.x0, grad=p.grad)
    assert result.success
    assert norm(p.grad(result.x)) <= 1e-8
    assert np.linalg.eigvalsh(p.hess(result.x)).min() > 0
    assert np.diff(result.history.fun).max() <= 1e-12


@pytest.mark.parametrize("solve", [nk.newton_root, nk.broyden])
@given(seed=seeds)
def test_a_root_finder_succeeds_exactly_when_it_is_at_a_root(solve, seed):
    rng = np.random.default_rng(seed)
    r = Quadrics(rng, np.zeros(2), rng.normal(size=2)).fun
    result = solve(r, rng.normal(size=2), max_iter=30)
    assert result.success == (norm(r(result.x)) <= 1e-10)


@given(seeds)
def test_a_noisy_fit_has_scipys_answer(seed):
    rng, t = np.random.default_rng(seed), np.linspace(0, 4, 30)
    y = 2 * np.exp(-1.3 * t) + 0.5 + 0.05 * rng.normal(size=30)

    def r(x):
        return x[0] * np.exp(-x[1] * t) + x[2] - y

    result = nk.gauss_newton(r, rng.uniform(0.5, 3, 3))
    oracle = optimize.least_squares(r, [2, 1.3, 0.5], ftol=1e-14, xtol=1e-14, gtol=1e-14)
    assert result.success
    assert result.x == pytest.approx(oracle.x, rel=1e-6)


def test_each_kkt_condition_is_measured_apart():
    given = {"eq": lambda x: x[0] - 4, "ineq": lambda x: [x[1] - 6, x[0]]}
    found = nk.kkt_residuals(lambda x: x @ x, [1, 2], [3, 4, -12], **given)
    assert found._asdict() == pytest.approx(
        {
            "stationarity": 17,
            "primal_feasibility": 5,
            "dual_feasibility": 12,
            "complementarity": 20,
        }
    )

"""Each method converges as fast as the theory says, on random problems with a known answer."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.linalg import norm

import newtonkit as nk


class Bowl:
    """½ eᵀQe + Σ (exp e − e − ½e²) / 4, with e = x − answer. Q's eigenvalues run from 1 to 10."""

    def __init__(self, seed, bent=0.25):
        self.rng = rng = np.random.default_rng(seed)
        self.n = n = rng.integers(2, 6)
        U = np.linalg.qr(rng.normal(size=(n, n)))[0]
        self.Q, self.bent = U * np.linspace(1, 10, n) @ U.T, bent
        self.answer = rng.uniform(1, 2, n)
        self.x0 = self.answer + rng.uniform(0.2, 0.5, n) * rng.choice([-1, 1], n)

    def f(self, x):
        e = x - self.answer
        return e @ self.Q @ e / 2 + self.bent * np.sum(np.expm1(e) - e - e**2 / 2)

    def grad(self, x):
        e = x - self.answer
        return self.Q @ e + self.bent * (np.expm1(e) - e)

    def hess(self, x):
        return self.Q + self.bent * np.diag(np.expm1(x - self.answer))

    def errors(self, result):
        assert result.success
        errors = norm(result.history.x - self.answer, axis=1)
        assert errors[-1] < 1e-7
        return errors


seeds = st.integers(0, 10_000)


def assert_quadratic(errors, constant):
    assert (errors[1:] <= constant * errors[:-1] ** 2 + 1e-14).all()


@given(seeds.map(Bowl))
def test_newton_squares_the_error(p):
    assert_quadratic(p.errors(nk.newton_root(p.grad, p.x0, jac=p.hess)), 0.3)
    assert_quadratic(p.errors(nk.newton_minimize(p.f, p.x0, grad=p.grad, hess=p.hess)), 0.3)


@given(seeds.map(Bowl))
def test_gauss_newton_squares_the_error_when_the_fit_is_exact(p):
    A = np.vstack([np.eye(p.n), p.rng.normal(size=(3, p.n)) / 3])
    result = nk.gauss_newton(lambda x: A @ p.grad(x), p.x0, jac=lambda x: A @ p.hess(x))
    assert_quadratic(p.errors(result), 1)


@given(seeds)
def test_newton_solves_a_quadratic_in_one_step(seed):
    p = Bowl(seed, bent=0)
    given = {"grad": p.grad, "hess": p.hess}
    a = p.rng.normal(size=p.n)
    plane = nk.Constraint(lambda x: a @ x - 1, lambda x: a, lambda x, w: 0 * p.Q)
    assert nk.newton_minimize(p.f, p.x0, **given).nit == 1
    assert nk.newton_kkt(p.f, p.x0, eq=plane, **given).nit == 1


@pytest.mark.parametrize("multiplicity", [2, 3, 5])
def test_newton_is_only_linear_at_a_multiple_root(multiplicity):
    m = multiplicity
    x = nk.newton_root(lambda x: x**m, 1, jac=lambda x: m * x ** (m - 1)).history.x
    assert x[1:] / x[:-1] == pytest.approx(1 - 1 / m)


@given(st.floats(0.2, 0.95), st.sampled_from([1, -1]))
def test_a_fixed_point_iteration_gains_its_slope_each_step(rate, sign):
    result = nk.fixed_point(lambda x: 2 + sign * rate * np.sin(x - 2), 3)
    errors = result.history.x - 2
    assert result.success
    assert errors[-1] / errors[-2] == pytest.approx(sign * rate, rel=1e-3)


@given(seeds)
def test_gradient_descent_gains_what_the_condition_number_allows(seed):
    p = Bowl(seed, bent=0)
    errors = p.errors(nk.gradient_descent(p.f, p.x0, grad=p.grad, line_search=lambda phi: 2 / 11))
    assert errors[-1] / errors[-2] == pytest.approx((10 - 1) / (10 + 1), rel=1e-3)


@given(seeds)
def test_coordinate_descent_on_a_quadratic_is_gauss_seidel(seed):
    p = Bowl(seed, bent=0)
    errors = nk.coordinate_descent(p.f, p.x0, max_iter=3).history.x - p.answer
    sweep = -np.linalg.solve(np.tril(p.Q), np.triu(p.Q, 1))
    assert errors[1:] == pytest.approx(errors[:-1] @ sweep.T, abs=1e-4)


@given(seeds.map(Bowl))
def test_quasi_newton_methods_end_faster_than_any_gradient_method_could(p):
    for result in (nk.bfgs(p.f, p.x0, grad=p.grad, tol=1e-12), nk.broyden(p.grad, p.x0, tol=1e-12)):
        errors = p.errors(result)
        assert result.nit <= 25
        assert errors[-1] < 1e-2 * errors[-4]


@given(st.floats(1.2, 1.8), st.floats(0.05, 0.3))
def test_constraint_curvature_turns_a_linear_rate_quadratic(R, angle):
    def errors(curvature):
        result = nk.newton_kkt(
            lambda x: np.sum((x - [R, 0]) ** 2) / 2,
            [np.cos(angle), np.sin(angle)],
            eq=nk.Constraint(lambda x: x @ x - 1, lambda x: 2 * x),
            grad=lambda x: x - [R, 0],
            curvature=curvature,
            line_search=None,
        )
        assert result.success
        return norm(
            np.c_[result.history.x - [1, 0], result.history.multipliers - (R - 1) / 2], axis=1
        )

    assert_quadratic(errors(True), 3)
    assert errors(False)[-1] / errors(False)[-2] == pytest.approx(R - 1, rel=1e-3)

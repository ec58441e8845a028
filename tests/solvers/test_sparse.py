"""Sparse derivatives give the dense answer, and no square dense matrix is ever made."""

import tracemalloc

import numpy as np
import pytest
from scipy import sparse

import newtonkit as nk
from newtonkit import problems


def chain(n):
    return sparse.diags_array([-1.0, 2.5, -1.0], offsets=[-1, 0, 1], shape=(n, n), format="csr")


def system(solve, x0):
    def run(n, form):
        T = chain(n)
        return solve(
            lambda x: T @ x / 100 + np.arctan(x - 1),
            np.full(n, x0),
            jac=lambda x: form(T / 100 + sparse.diags_array(1 / (1 + (x - 1) ** 2))),
        )

    return run


def singular_start(n, form):
    return nk.newton_root(
        lambda x: x**2 - 1 + np.roll(x, 1),
        np.full(n, 0.5),
        jac=lambda x: form(
            sparse.diags_array(2 * x) + sparse.eye_array(n, k=-1) + sparse.eye_array(n, k=n - 1)
        ),
    )


def double_wells(n, form):
    T = chain(n)
    return nk.newton_minimize(
        lambda x: x @ T @ x / 2 + np.sum(x**4 - 2 * x**2),
        np.full(n, 0.1),
        grad=lambda x: T @ x + 4 * x**3 - 4 * x,
        hess=lambda x: form(T + sparse.diags_array(12 * x**2 - 4)),
    )


def swing_up(limit, hessians=True):
    def run(n, form):
        p = problems.swing_up(n // 3, 9 / n, torque_limit=limit)

        def recast(c):
            hess = (lambda x, w: form(c.hess(x, w))) if hessians else None
            return nk.Constraint(c.fun, lambda x: form(c.jac(x)), hess)

        given = {"eq": recast(p.eq), "grad": p.grad, "hess": lambda x: form(p.hess(x))}
        if limit:
            return nk.interior_point(p.f, p.x0, ineq=recast(p.ineq), **given)
        return nk.newton_kkt(p.f, p.x0, **given)

    return run


def simplex(n, form):
    """One constraint involves every variable, and the constraints' Hessians are left out."""
    target = np.cos(np.arange(n))
    return nk.interior_point(
        lambda x: np.sum((x - target) ** 2) / 2,
        np.zeros(n),
        eq=nk.Constraint(
            lambda x: x.sum() - n / 4, lambda x: form(sparse.csr_array(np.ones((1, n))))
        ),
        ineq=nk.Constraint(lambda x: x, lambda x: form(sparse.eye_array(n))),
        grad=lambda x: x - target,
        hess=lambda x: form(sparse.eye_array(n)),
    )


RUNS = {
    "root": system(nk.newton_root, 1.5),
    "distant root": system(nk.newton_root, 30),
    "singular start": singular_start,
    "fit": system(nk.gauss_newton, 5),
    "indefinite Hessian": double_wells,
    "equalities": swing_up(None),
    "inequalities": swing_up(8),
    "a full row": simplex,
}


@pytest.mark.parametrize("run", [*RUNS.values(), swing_up(None, False)], ids=[*RUNS, "differenced"])
@pytest.mark.parametrize("form", [sparse.csr_matrix, sparse.coo_array])
def test_the_answer_is_the_dense_one(run, form):
    dense, result = run(60, lambda A: A.toarray()), run(60, form)
    assert dense.success
    assert result.success
    assert result.x == pytest.approx(dense.x, abs=1e-6)


@pytest.mark.parametrize("name", RUNS)
def test_nothing_is_made_dense(name):
    n = 3000
    tracemalloc.start()
    try:
        result, (_, peak) = RUNS[name](n, lambda A: A), tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert result.success
    assert peak < 8 * n**2 / 2


@pytest.mark.parametrize(("steps", "start"), [(600, 1), (100, 0)])
def test_a_long_horizon_converges(steps, start):
    p = problems.swing_up(steps)
    assert nk.newton_kkt(p.f, start * p.x0, eq=p.eq, grad=p.grad, hess=p.hess, max_iter=150).success


def test_rounding_error_is_recognized_in_a_large_stiff_system():
    n = 30_001
    L = (chain(n) - sparse.eye_array(n) / 2) * (n + 1) ** 2
    result = nk.newton_root(
        lambda u: L @ u - np.exp(u), np.zeros(n), jac=lambda u: L - sparse.diags_array(np.exp(u))
    )
    # The equation u″ + exp u = 0 has exp(u(½) / 2) = cosh(exp(u(½) / 2) / √8).
    middle = np.exp(result.x[n // 2] / 2)
    assert result.success
    assert "rounding error" in result.message
    assert middle == pytest.approx(np.cosh(middle / np.sqrt(8)), rel=1e-7)


def test_too_weak_a_motor_is_named():
    p = problems.swing_up(10, 0.2, torque_limit=2)
    result = nk.interior_point(p.f, p.x0, ineq=p.ineq, eq=p.eq, grad=p.grad, hess=p.hess)
    assert result.status == "infeasible"

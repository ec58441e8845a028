"""The numbers that the course quotes, the failures of the plain methods among them."""

from functools import partial

import numpy as np
import pytest

import newtonkit as nk
from newtonkit import problems

PLAIN = {"regularize": False, "line_search": None}


def minimize(p, x0=None, **options):
    return nk.newton_minimize(p.f, p.x0 if x0 is None else x0, grad=p.grad, hess=p.hess, **options)


def kkt(p, x0=None, **options):
    x0 = p.x0 if x0 is None else x0
    return nk.newton_kkt(p.f, x0, eq=p.eq, grad=p.grad, hess=p.hess, **options)


def both_ways(h):
    step = problems.pendulum_step(h)
    return (
        nk.fixed_point(lambda x: x + step.r(x), step.x0, tol=1e-8),
        nk.newton_root(step.r, step.x0, jac=step.jac, tol=1e-8),
    )


def test_one_pendulum_step():
    repeated, newton = both_ways(0.1)
    assert newton.x == pytest.approx([0.09107763, -0.08922368], abs=5e-9)
    # A contraction by L = 0.981 in the maximum norm, but by 0.0981 over two steps.
    assert repeated.x == pytest.approx(newton.x, abs=1e-8 * (1 + 0.981) / (1 - 0.0981))


@pytest.mark.parametrize(("h", "counts"), [(0.1, [13, 2]), (0.3, [255, 2])])
def test_iterations_for_one_pendulum_step(h, counts):
    assert [result.nit for result in both_ways(h)] == counts


def test_the_fixed_point_iteration_fails_on_a_long_step():
    assert [result.success for result in both_ways(0.35)] == [False, True]


def test_at_a_flat_root_the_residual_says_little_about_the_error():
    p = problems.flat_root()
    result = nk.newton_root(p.r, p.x0, jac=p.jac, line_search=None, tol=1e-10)
    errors = np.linalg.norm(result.history.x, axis=1)
    assert (result.success, result.nit) == (True, 33)
    assert errors[-1] == pytest.approx(3e-5, abs=0.5e-5)
    assert errors[-5:] / errors[-6:-1] == pytest.approx(0.75, abs=1e-3)


def test_newton_on_arctan_cycles_unless_safeguarded():
    p = problems.arctangent()
    plain = nk.newton_root(p.r, p.x0, jac=p.jac, line_search=None, max_iter=10)
    assert plain.status == "max_iter"
    assert plain.history.x == pytest.approx(1.39174520 * (-1.0) ** np.arange(11), abs=1e-8)
    assert not nk.newton_root(p.r, 1.4, jac=p.jac, line_search=None).success
    assert nk.newton_root(p.r, p.x0, jac=p.jac).x == pytest.approx(0, abs=1e-10)


@pytest.mark.parametrize(
    ("x0", "x", "status"),
    [
        (1, 0.64038820, "converged"),
        (-1.5, -1, "converged"),
        (0.2, -1, "converged"),
        (0, -0.39038820, "saddle"),
    ],
)
def test_plain_newton_on_the_quartic(x0, x, status):
    result = minimize(problems.quartic(), x0, **PLAIN)
    assert (result.x, result.status) == (pytest.approx(x, abs=1e-8), status)


def test_regularizing_the_quartic_overshoots_to_the_same_height():
    history = minimize(problems.quartic(), line_search=None).history
    assert (history.beta[0], history.x[1], history.fun[1]) == (3, 1, history.fun[0])


def test_armijo_halves_the_overshoot_once():
    history = minimize(problems.quartic(), line_search=partial(nk.armijo, tolerance=0.1)).history
    assert (history.x[1], history.alpha[0], history.rejected[0]) == (0.5, 0.5, (1,))


def test_convexity_does_not_make_full_steps_converge():
    plain = minimize(problems.rounded_vee(), **PLAIN, max_iter=50)
    assert not plain.success
    assert sorted(plain.history.x[-2:]) == pytest.approx([-99.975, 99.975], abs=5e-4)
    assert minimize(problems.rounded_vee()).x == pytest.approx(0, abs=1e-8)


@pytest.mark.parametrize("curvature", [True, False])
@pytest.mark.parametrize("x0", [[-1, -1], [-3, 2]])
def test_the_bowl_on_the_parabola(x0, curvature):
    result = kkt(problems.bowl_on_parabola(), x0, curvature=curvature)
    assert result.success
    assert result.x == pytest.approx([0.09791167, 0.20541004], abs=2e-8)
    assert result.multipliers == pytest.approx([0.20541004], abs=2e-8)


@pytest.mark.parametrize(
    ("x0", "curvature", "steps"), [([-1, -1], True, 6), ([-1, -1], False, 9), ([-3, 2], False, 12)]
)
def test_full_steps_on_the_parabola(x0, curvature, steps):
    result = kkt(problems.bowl_on_parabola(), x0, curvature=curvature, **PLAIN)
    assert (result.success, result.nit) == (True, steps)


def test_plain_newton_wanders_on_the_parabola():
    result = kkt(problems.bowl_on_parabola(), [-3, 2], max_iter=5000, **PLAIN)
    assert (result.status, result.nit) == ("max_iter", 5000)


@pytest.mark.parametrize(("R", "converges"), [(1.5, True), (3, False)])
def test_gauss_newton_is_not_always_safe(R, converges):
    def residual(angle):
        return [np.cos(angle) - R, np.sin(angle)]

    p = problems.nearest_on_circle(R)
    assert kkt(p, curvature=False, **PLAIN).success == converges
    assert nk.gauss_newton(residual, 0.1, damping=False).success == converges
    for safe, answer in [(kkt(p, curvature=False), [1, 0]), (nk.gauss_newton(residual, 0.1), 0)]:
        assert safe.success
        assert safe.x == pytest.approx(answer, abs=1e-7)


@pytest.mark.parametrize(
    ("offset", "x", "push", "error"),
    [(1, [-1 / 3, 2 / 3], 2 / 3, 1e-8), (-2, [1, 0], 0, 1e-7), (-1, [1, 0], 0, 2e-4)],
)
def test_a_wall_that_pushes_stands_clear_or_only_touches(offset, x, push, error):
    p = problems.bowl_behind_wall(offset)
    result = nk.interior_point(p.f, p.x0, ineq=p.ineq, grad=p.grad, hess=p.hess)
    assert result.success
    assert [*result.x, *result.multipliers] == pytest.approx([*x, push], abs=error)

"""Each small function agrees with its dependable twin, and with SciPy, on the running examples."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import differentiate, linalg, optimize, sparse

import newtonkit as nk
from newtonkit import problems
from newtonkit import textbook as tb
from newtonkit.solvers.minimize import bfgs_update

valley, step = problems.rosenbrock(), problems.pendulum_step(0.3, (2, 0))
speed, distance = problems.stopping_distances()


def agree(small, dependable, peer, atol=1e-6):
    assert small.converged and dependable.success
    assert_allclose(small.x, dependable.x, atol=atol)
    assert_allclose(small.x, peer, atol=atol)


def dense(function):
    return lambda *arguments: sparse.csr_array(function(*arguments)).toarray()


@pytest.mark.parametrize(
    ("small", "method", "rtol"),
    [
        (tb.forward_difference, "forward", 1e-6),
        (tb.central_difference, "central", 1e-9),
        (tb.complex_step, "complex", 1e-10),
    ],
)
def test_derivatives(small, method, rtol):
    r, x = problems.flat_root().r, np.array([0.7, -1.3])
    assert_allclose(small(r, x), nk.jacobian(r, x, method=method), rtol=rtol, atol=1e-15)
    assert_allclose(small(r, x), differentiate.jacobian(r, x).df, rtol=rtol, atol=1e-12)
    assert_allclose(small(valley.f, x), nk.gradient(valley.f, x, method=method), rtol=rtol)


def test_fixed_point():
    def g(x):
        return x + step.r(x)

    small, dependable = tb.fixed_point(g, step.x0), nk.fixed_point(g, step.x0)
    agree(small, dependable, optimize.fixed_point(g, step.x0, method="iteration", xtol=1e-10))
    assert_allclose(small.iterates, dependable.history.x)


def test_plain_newton():
    small = tb.plain_newton(step.r, step.jac, step.x0)
    dependable = nk.newton_root(step.r, step.x0, jac=step.jac, line_search=None)
    agree(small, dependable, optimize.root(step.r, step.x0).x)
    assert_allclose(small.iterates, dependable.history.x)


def test_broyden():
    peer = optimize.root(step.r, step.x0, method="broyden1", tol=1e-10).x
    agree(tb.broyden(step.r, step.jac, step.x0), nk.broyden(step.r, step.x0), peer)


def test_secant():
    r = problems.quartic().grad
    agree(tb.secant(r, 1, 0.9), nk.broyden(r, 1), optimize.newton(r, 1, x1=0.9))


@pytest.mark.parametrize("bracket", [(-3, 10), (10, -3), (0, 1), (-1, 0)])
def test_bisect(bracket):
    r = problems.arctangent().r
    agree(tb.bisect(r, *bracket), nk.bisect(r, *bracket), optimize.bisect(r, *bracket), 2e-10)


@pytest.mark.parametrize("x0", [problems.arctangent().x0, 10, -1e4])
def test_newton_root(x0):
    p = problems.arctangent()
    small = tb.newton_root(p.r, lambda x: np.diag(p.jac(x)), [x0])
    agree(small, nk.newton_root(p.r, [x0]), optimize.brentq(p.r, -x0, 2 * x0))


def test_real_roots():
    a = [-2, 400, -20000, 0, 0, 0, 0, 0, 1]
    assert_allclose(tb.real_roots(a), nk.real_roots(a), rtol=1e-15)
    roots = linalg.eigvals(linalg.companion([4, 3, -2, -1]))
    assert_allclose(tb.real_roots([-1, -2, 3, 4]), np.sort(roots.real))


@pytest.mark.parametrize("c1", [1e-4, 0.3])
@pytest.mark.parametrize("length", [1e-6, 1e-3, 0.03, 1])
def test_line_searches(length, c1):
    x, dx = valley.x0, -length * valley.grad(valley.x0)

    def phi(alpha):
        return valley.f(x + alpha * dx)

    def dphi(alpha):
        return valley.grad(x + alpha * dx) @ dx

    assert tb.armijo(phi, dphi(0), c1) == nk.armijo(phi, dphi, tolerance=c1)
    peer = optimize.line_search(valley.f, valley.grad, x, dx, c1=c1, maxiter=50)[0]
    for alpha in [tb.strong_wolfe(phi, dphi, c1), nk.strong_wolfe(phi, dphi, tolerance=c1), peer]:
        assert phi(alpha) <= phi(0) + c1 * alpha * dphi(0)
        assert abs(dphi(alpha)) <= 0.9 * abs(dphi(0))


def test_bfgs_update():
    s, y, peer = np.array([1.0, 2]), np.array([3.0, -1]), optimize.BFGS(init_scale=1)
    peer.initialize(2, "inv_hess")
    peer.update(s, y)
    assert_allclose(tb.bfgs_update(np.eye(2), s, y), bfgs_update(np.eye(2), s, y))
    assert_allclose(tb.bfgs_update(np.eye(2), s, y), peer.get_matrix())


@pytest.mark.parametrize("p", [valley, problems.brachistochrone(12)], ids=["valley", "ramp"])
def test_newton_and_bfgs(p):
    given, hess = {"grad": p.grad, "hess": p.hess}, dense(p.hess)
    peer = optimize.minimize(p.f, p.x0, jac=p.grad, hess=hess, method="trust-exact", tol=1e-9).x
    agree(tb.newton_minimize(p.f, p.grad, hess, p.x0), nk.newton_minimize(p.f, p.x0, **given), peer)
    agree(tb.bfgs(p.f, p.grad, p.x0), nk.bfgs(p.f, p.x0, grad=p.grad), peer)


def test_regularized_newton():
    p = problems.quartic()
    small = tb.regularized_newton(p.grad, lambda x: np.diag(p.hess(x)), [p.x0])
    dependable = nk.newton_minimize(p.f, p.x0, grad=p.grad, hess=p.hess, line_search=None)
    agree(small, dependable, optimize.minimize_scalar(p.f, (0, 1)).x)
    assert_allclose(small.iterates[:, 0], dependable.history.x)


def test_gradient_and_coordinate_descent():
    p = problems.brachistochrone(4)
    peer = optimize.minimize(p.f, p.x0, jac=p.grad, tol=1e-9).x
    dependable = nk.gradient_descent(p.f, p.x0, grad=p.grad)
    agree(tb.gradient_descent(p.f, p.grad, p.x0), dependable, peer, 1e-5)
    agree(tb.coordinate_descent(p.f, p.x0), nk.coordinate_descent(p.f, p.x0), peer, 1e-5)


def test_least_squares_and_min_norm():
    A = np.column_stack([speed, speed**2])
    for small, twin, arguments in [
        (tb.least_squares, nk.least_squares, (A, distance)),
        (tb.min_norm, nk.min_norm, (A.T, np.array([1, 2]))),
    ]:
        assert_allclose(small(*arguments), twin(*arguments), rtol=1e-10)
        assert_allclose(small(*arguments), linalg.lstsq(*arguments)[0], rtol=1e-10)


@pytest.mark.parametrize(
    ("small", "x0"), [(tb.gauss_newton, [0.5, 1.6]), (tb.levenberg_marquardt, [10, 0])]
)
def test_nonlinear_fits(small, x0):
    def r(x):
        return x[0] * speed ** x[1] - distance

    def jac(x):
        return tb.complex_step(r, x)

    peer = optimize.least_squares(r, x0, jac, xtol=1e-15, ftol=1e-15).x
    agree(small(r, jac, x0), nk.gauss_newton(r, x0, jac=jac), peer)


@pytest.mark.parametrize("curvature", [True, False], ids=["Newton", "Gauss-Newton"])
@pytest.mark.parametrize(
    "p",
    [problems.bowl_on_parabola(), problems.nearest_on_circle(1.5), problems.swing_up(12, 0.1)],
    ids=["bead", "circle", "pendulum"],
)
def test_equality_constraints(p, curvature):
    def hess(x, lam):
        return dense(p.hess)(x) + curvature * dense(p.eq.hess)(x, lam)

    given, jac = {"eq": p.eq, "grad": p.grad, "hess": p.hess}, dense(p.eq.jac)
    eq = {"type": "eq", "fun": p.eq.fun, "jac": jac}
    peer = optimize.minimize(p.f, p.x0, jac=p.grad, constraints=eq, tol=1e-13).x
    dependable = nk.newton_kkt(p.f, p.x0, **given, curvature=curvature)
    problem = p.grad, hess, p.eq.fun, jac, p.x0
    for small in [tb.newton_kkt(p.f, *problem), tb.plain_kkt(*problem)]:
        agree(small, dependable, peer, 1e-5)
        assert_allclose(small.multipliers, dependable.multipliers, atol=1e-5)


@pytest.mark.parametrize("offset", [-2, 0, 1])
@pytest.mark.parametrize("x0", [[2, -1], [-2, 3]], ids=["behind the wall", "feasible"])
def test_interior_point(offset, x0):
    p = problems.bowl_behind_wall(offset)
    small = tb.interior_point(p.f, p.grad, lambda x, lam: p.hess(x), p.ineq.fun, p.ineq.jac, x0)
    dependable = nk.interior_point(p.f, x0, ineq=p.ineq, grad=p.grad, hess=p.hess)
    wall = {"type": "ineq", "fun": p.ineq.fun}
    agree(small, dependable, optimize.minimize(p.f, x0, jac=p.grad, constraints=wall, tol=1e-13).x)
    assert_allclose(small.multipliers, dependable.multipliers, atol=1e-6)

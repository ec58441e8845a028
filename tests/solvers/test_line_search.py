from functools import partial

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import newtonkit as nk
from newtonkit import problems

SEARCHES = [nk.armijo, nk.wolfe, nk.strong_wolfe]
each = pytest.mark.parametrize("search", SEARCHES)


def assert_conditions(search, alpha, phi, slope, tolerance=1e-4, curvature=0.9):
    assert alpha > 0
    assert phi(alpha) <= phi(0) + tolerance * alpha * slope(0)
    if search is not nk.armijo:
        assert slope(alpha) >= curvature * slope(0)
    if search is nk.strong_wolfe:
        assert slope(alpha) <= -curvature * slope(0)


@each
@given(
    st.floats(-6, 6),
    st.floats(0, 0.5),
    st.floats(1, 30),
    st.sampled_from([(1e-4, 0.9), (0.1, 0.5), (1e-3, 0.01)]),
)
def test_the_conditions_hold_at_the_step_returned(search, exponent, ripple, frequency, fractions):
    k, (tolerance, curvature) = 10**exponent, fractions

    def phi(alpha):
        return np.hypot(1, k * alpha - 3) + ripple * np.sin(frequency * k * alpha)

    def slope(alpha):
        t = k * alpha
        return k * ((t - 3) / np.hypot(1, t - 3) + ripple * frequency * np.cos(frequency * t))

    assume(slope(0) < -0.01 * k)
    settings = {"tolerance": tolerance} | ({} if search is nk.armijo else {"curvature": curvature})
    assert_conditions(search, search(phi, slope, **settings), phi, slope, **settings)


@each
@pytest.mark.parametrize("solve", [nk.gradient_descent, nk.bfgs, nk.newton_minimize])
@given(x0=st.tuples(st.floats(-2, 0), st.floats(-2, 3)))
def test_the_conditions_hold_at_a_solvers_steps(solve, search, x0):
    p = problems.rosenbrock()
    history = solve(p.f, x0, grad=p.grad, line_search=search, max_iter=6).history
    assert len(history.alpha)
    for x, dx in zip(history.x, np.diff(history.x, axis=0), strict=False):
        if p.f(x) > 1e-10:
            assert_conditions(
                search,
                1,
                lambda t, x=x, dx=dx: p.f(x + t * dx),
                lambda t, x=x, dx=dx: p.grad(x + t * dx) @ dx,
            )


@each
def test_every_solver_takes_every_search(search):
    bowl, step = problems.bowl_on_parabola(), problems.pendulum_step(0.3, [2, 0])
    for solve in (nk.gradient_descent, nk.bfgs, nk.newton_minimize):
        assert solve(bowl.f, [-3, 2], line_search=search).x == pytest.approx([1, 0], abs=1e-6)
    assert nk.newton_root(step.r, step.x0, line_search=search).success
    assert nk.newton_root(np.arctan, 20, line_search=search).x == pytest.approx(0, abs=1e-9)
    result = nk.newton_kkt(bowl.f, [-1, -1], eq=bowl.eq, line_search=search)
    assert result.x == pytest.approx([0.09791167, 0.20541004])


@each
@pytest.mark.parametrize("beyond", [np.nan, np.inf])
def test_a_search_backs_away_from_values_that_are_not_finite(search, beyond):
    def phi(alpha):
        return (alpha - 0.005) ** 2 if alpha < 0.01 else beyond

    assert_conditions(search, search(phi), phi, lambda alpha: 2 * (alpha - 0.005))


@each
def test_a_direction_that_climbs_is_an_error(search):
    with pytest.raises(ValueError, match="phi must fall"):
        search(np.exp)


def test_interpolation_finds_a_cubics_minimum_in_one_more_trial():
    tried = []

    def phi(alpha):
        tried.append(alpha)
        return alpha**3 - 0.27 * alpha

    nk.strong_wolfe(phi, lambda alpha: 3 * alpha**2 - 0.27, curvature=1e-3)
    assert tried == pytest.approx([0, 1, 0.3])


def test_the_history_keeps_the_rejected_steps():
    search = partial(nk.armijo, shrink=0.25)
    result = nk.gradient_descent(lambda x: 10 * x**2, 1, line_search=search, max_iter=1)
    assert (result.history.rejected, *result.history.alpha) == (((1, 0.25),), 0.0625)


def test_a_search_may_be_any_function_of_phi():
    def best_of_three(phi):
        return min([0.01, 0.04, 1], key=phi)

    result = nk.gradient_descent(lambda x: 10 * x**2, 1, line_search=best_of_three, max_iter=2)
    assert result.history.x == pytest.approx([1, 0.2, 0.04])

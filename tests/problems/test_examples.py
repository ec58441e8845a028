import numpy as np
import pytest
from scipy import optimize, sparse

import newtonkit as nk
from newtonkit import problems

SYSTEMS = [problems.arctangent(), problems.flat_root(), problems.pendulum_step(0.3)]
EXAMPLES = [
    problems.quartic(),
    problems.rounded_vee(),
    problems.rosenbrock(),
    problems.bowl_on_parabola(),
    problems.bowl_behind_wall(),
    problems.nearest_on_circle(3),
    problems.brachistochrone(6, drop=0.5, span=2),
    problems.brachistochrone(2),
    problems.swing_up(4, torque_limit=3),
]


def assert_derivative(f, df, x):
    x = x * 1.1 + 0.05 * np.cos(np.arange(np.size(x))).reshape(np.shape(x))
    given = df(x).toarray() if sparse.issparse(df(x)) else df(x)
    estimate = optimize.approx_fprime(np.atleast_1d(x), lambda v: f(v.reshape(np.shape(x))))
    assert np.squeeze(given) == pytest.approx(np.squeeze(estimate), rel=1e-5, abs=1e-5)


@pytest.mark.parametrize("system", SYSTEMS)
def test_a_systems_jacobian_is_exact(system):
    assert_derivative(system.r, system.jac, system.x0)


@pytest.mark.parametrize("p", EXAMPLES)
def test_an_examples_derivatives_are_exact(p):
    assert_derivative(p.f, p.grad, p.x0)
    assert_derivative(p.grad, p.hess, p.x0)
    for c in filter(None, [p.eq, p.ineq]):
        w = np.linspace(1, 2, len(c.fun(p.x0)))
        assert_derivative(c.fun, c.jac, p.x0)
        assert_derivative(
            lambda x, c=c, w=w: c.jac(x).T @ w, lambda x, c=c, w=w: c.hess(x, w), p.x0
        )


@pytest.mark.parametrize(
    ("drop", "straight", "exact"), [(1, 0.638660, 0.582995), (0.5, 0.714043, 0.569717)]
)
def test_the_straight_ramp_and_the_cycloid(drop, straight, exact):
    ramp = problems.brachistochrone(7, drop=drop)
    across, depth, time = problems.cycloid(drop=drop, points=4001)
    assert ramp.f(ramp.x0) == pytest.approx(straight, abs=5e-7)
    assert time == pytest.approx(exact, abs=5e-7)
    assert problems.travel_time(across, depth) == pytest.approx(exact, abs=1e-4)
    assert (across[-1], depth[-1]) == pytest.approx((1, drop))


def test_a_shallow_cycloid_dips_below_its_end():
    assert problems.cycloid(drop=0.5, points=4001)[1].max() == pytest.approx(0.517200, abs=1e-6)


@pytest.mark.parametrize(("segments", "time"), [(6, 0.589250), (24, 0.584453), (96, 0.583350)])
def test_the_best_ramp_of_equal_segments(segments, time):
    p = problems.brachistochrone(segments)
    result = nk.newton_minimize(p.f, p.x0, grad=p.grad, hess=p.hess)
    assert result.success
    assert result.fun == pytest.approx(time, abs=5e-7)


def test_coordinate_descent_finds_the_same_ramp():
    p = problems.brachistochrone(6)
    result = nk.coordinate_descent(p.f, p.x0)
    assert result.success
    assert result.fun == pytest.approx(0.589250, abs=5e-7)


def test_travel_time_on_flat_and_impossible_ramps():
    fall = np.sqrt(2 / 9.80665)
    assert problems.travel_time([0, 0, 0, 2], [0, 0, 1, 1]) == pytest.approx(2 * fall)
    assert problems.travel_time([0, 1, 2, 3], [0, 1, -0.1, 1]) == np.inf
    assert problems.travel_time([0, 1, 2], [0, 0, 1]) == np.inf


@pytest.mark.parametrize("limit", [None, 5])
def test_the_swing_up_torques_really_swing_the_pendulum_up(limit):
    p = problems.swing_up(torque_limit=limit)
    given = {"eq": p.eq, "grad": p.grad, "hess": p.hess}
    if limit:
        result = nk.interior_point(p.f, p.x0, ineq=p.ineq, **given)
    else:
        result = nk.newton_kkt(p.f, p.x0, **given)
    assert result.success
    state, torques = np.zeros(2), result.x[::3]
    for u in torques:
        step = problems.pendulum_step(0.05, state + [0, 0.05 * u])
        state = optimize.fsolve(step.r, state, fprime=step.jac, xtol=1e-11)
    assert state == pytest.approx([np.pi, 0], abs=1e-5)
    assert np.abs(torques).max() <= limit + 1e-8 if limit else np.abs(torques).max() > 5

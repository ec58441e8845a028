"""Kinds of trouble, each put to every solver that it can reach."""

import math

import numpy as np
import pytest

import newtonkit as nk
from newtonkit import problems

pytestmark = pytest.mark.filterwarnings("error")


def newton_kkt(f, x0, **options):
    return nk.newton_kkt(f, x0, eq=lambda x: np.zeros(0), **options)


def interior_point(f, x0, **options):
    return nk.interior_point(f, x0, ineq=lambda x: 1.0, **options)


def with_equality(f, x0, c):
    return nk.newton_kkt(f, x0, eq=c)


def with_equality_and_a_wall(f, x0, c):
    return nk.interior_point(f, x0, eq=c, ineq=lambda x: x[0] + 100)


def with_opposed_walls(f, x0, c):
    return nk.interior_point(f, x0, ineq=lambda x: np.append(c(x), -np.asarray(c(x))))


ROOTS = [nk.newton_root, nk.broyden]
SECOND_ORDER = [nk.newton_minimize, nk.bfgs, newton_kkt, interior_point]
MINIMIZERS = [*SECOND_ORDER, nk.gradient_descent, nk.coordinate_descent]
CONSTRAINED = [with_equality, with_equality_and_a_wall, with_opposed_walls]


def each(solvers):
    return pytest.mark.parametrize("solve", solvers, ids=lambda solver: solver.__name__)


def assert_solves(result, x, **tolerance):
    assert result.success, result
    assert result.x == pytest.approx(x, **(tolerance or {"abs": 1e-6}))


@each(ROOTS)
@pytest.mark.parametrize(
    "r",
    [
        lambda x: x**4 - x**2 + 1,
        lambda x: 1e-14 * (x**2 + 1),
        lambda x: 2 + np.sin(1e6 * x),
        lambda x: x - 1 + np.where(x > 1, 0.5, -0.5),
    ],
)
def test_where_there_is_no_root_none_is_claimed(solve, r):
    result = solve(r, 0.001)
    assert result.status in ("stalled", "singular")
    assert result.nit < 200


@each([*ROOTS, nk.gauss_newton])
def test_a_zero_slope_gives_a_root_or_names_the_singular_jacobian(solve):
    result = solve(lambda x: x**2 - 2 * x, 1)
    assert round(result.x, 8) in (0, 2) if result.success else "singular" in result.message


@each([*ROOTS, nk.gauss_newton, nk.fixed_point])
def test_a_start_on_a_flat_root_takes_no_step(solve):
    result = solve(lambda x: x**3 - x**2, 0)
    assert (result.success, result.x, result.nit) == (True, 0, 0)


@each(MINIMIZERS)
@pytest.mark.parametrize("log", [np.log, math.log])
def test_a_minimizer_backs_away_from_outside_the_domain(solve, log):
    assert_solves(solve(lambda x: x - log(x), 10), 1)


@each([*ROOTS, nk.gauss_newton])
@pytest.mark.parametrize("r", [np.log, math.log, lambda x: float(x) ** 0.25 - 1])
def test_a_root_finder_backs_away_from_outside_the_domain(solve, r):
    assert_solves(solve(r, 100), 1)


@each(MINIMIZERS)
@pytest.mark.parametrize("x0", [[1, 0], [0, 0]])
@pytest.mark.parametrize("scale", [1, 1e-12])
def test_a_saddle_is_left_or_named(solve, x0, scale):
    result = solve(lambda x: scale * (x[0] ** 2 + (x[1] ** 2 - 1) ** 2), x0)
    if solve in (nk.newton_minimize, newton_kkt, interior_point) or result.success:
        assert result.success
        assert np.abs(result.x) == pytest.approx([0, 1], abs=1e-6)
    else:
        assert "saddle" in result.message


@each(CONSTRAINED)
@pytest.mark.parametrize("x0", [[1, 0], [0, 0]])
def test_neither_the_top_nor_the_centre_of_a_circle_is_its_lowest_point(solve, x0):
    assert_solves(solve(lambda x: x[0], x0, lambda x: x @ x - 1), [-1, 0])


@each(CONSTRAINED)
def test_a_saddle_at_the_origin_is_left_however_closely_it_is_reached(solve):
    def f(x):
        return np.cosh(x[0]) + (x[1] ** 2 - 1) ** 2

    result = solve(f, [1, 0, 0.3], lambda x: x[2] - x[0])
    assert result.success
    assert np.abs(result.x) == pytest.approx([0, 1, 0], abs=1e-6)


def test_plain_newton_names_a_constrained_maximum():
    circle = {"eq": lambda x: x @ x - 1, "regularize": False, "line_search": None}
    result = nk.newton_kkt(lambda x: (x[0] + 2) ** 2 + x[1] ** 2, [1, 0], **circle)
    assert result.status == "saddle"


def test_the_interior_point_method_leaves_a_maximum_between_walls():
    result = nk.interior_point(lambda x: -(x**2), 0, ineq=lambda x: [1 - x, 1 + x])
    assert result.success
    assert abs(result.x) == pytest.approx(1)


@each(CONSTRAINED)
@pytest.mark.parametrize("again", [1, -3])
def test_a_constraint_may_be_stated_twice(solve, again):
    result = solve(lambda x: x @ x, [3, -1], lambda x: np.array([1, again]) * (x[0] + x[1] - 1))
    assert_solves(result, [0.5, 0.5])


@each(MINIMIZERS)
@pytest.mark.parametrize(
    "f",
    [
        lambda x: x[0] + x[1],
        lambda x: -(x @ x),
        lambda x: x[0] ** 2 - x[1] ** 2,
        lambda x: -np.exp(x[0]) + x[1] ** 2,
        lambda x: -np.log(x[0]) - np.log(x[1]),
        lambda x: x[0] ** 2 + x[1],
    ],
)
def test_an_unbounded_cost_is_named_promptly(solve, f):
    result = solve(f, [1, 2])
    assert result.status == "unbounded"
    assert result.nit <= 200


@each(CONSTRAINED[:2])
def test_a_cost_unbounded_along_the_constraints_is_named(solve):
    result = solve(lambda x: -x[0], [1, 2], lambda x: x[0] - x[1])
    assert result.status == "unbounded"
    assert result.nit <= 200


@each(CONSTRAINED)
@pytest.mark.parametrize(
    "c",
    [
        lambda x: np.array([x[0] + x[1] - 1, x[0] + x[1] - 2]),
        lambda x: x @ x + 1,
        lambda x: np.array([x @ x - 1, x[0] - 3]),
        lambda x: np.array([x[0], x[1], x[0] + x[1] - 1]),
    ],
)
@pytest.mark.parametrize("x0", [[0, 0], [2, -1]])
def test_constraints_that_no_point_meets_are_named_promptly(solve, c, x0):
    result = solve(lambda x: x @ x, x0, c)
    assert result.status == "infeasible"
    assert result.nit <= 100


def test_walls_that_leave_no_room_are_named_promptly():
    result = nk.interior_point(lambda x: x**2, 5, ineq=lambda x: [x - 1, -x])
    assert result.status == "infeasible"
    assert result.nit <= 100


def test_a_point_with_no_multiplier_is_no_success_unless_the_conditions_hold():
    def cusp(x):
        return [(1 - x[0]) ** 3 - x[1], x[1]]

    result = nk.interior_point(lambda x: -x[0], [0, 0.5], ineq=cusp)
    worst = max(nk.kkt_residuals(lambda x: -x[0], result.x, result.multipliers, ineq=cusp))
    assert result.x == pytest.approx([1, 0], abs=1e-2)
    assert result.success == (worst < 1e-6)


@each([*MINIMIZERS, *ROOTS, nk.gauss_newton, nk.fixed_point])
def test_nan_at_the_start_is_an_error(solve):
    with pytest.raises(ValueError, match="must be finite at the start, got nan"):
        solve(np.log, -1)
    with pytest.raises(ValueError, match="x0 must be finite"):
        solve(np.log, np.nan)


@pytest.mark.parametrize(
    ("r", "a", "b", "words"),
    [
        (np.log, -1, 2, "finite.*nan"),
        (np.log, 2, -1, "finite.*nan"),
        (np.log, np.nan, 2, "a must be finite"),
        (np.exp, 0, 1, "change sign"),
        (lambda x: 1e-200 * np.exp(x), 0, 1, "change sign"),
    ],
)
def test_a_bad_bracket_is_an_error(r, a, b, words):
    with pytest.raises(ValueError, match=words):
        nk.bisect(r, a, b)


@each(SECOND_ORDER)
@pytest.mark.parametrize("x0", [(-1, 1), [1, 1], np.array([0, 0], dtype=np.int8), [1e-12, -1e-9]])
def test_rosenbrock_from_integers_and_from_near_zero(solve, x0):
    assert_solves(solve(problems.rosenbrock().f, x0), [1, 1])


@each([*MINIMIZERS, *ROOTS, nk.gauss_newton, nk.fixed_point, nk.gradient, nk.jacobian, nk.hessian])
def test_a_column_for_a_start_is_an_error_that_gives_the_shape(solve):
    with pytest.raises(ValueError, match=r"shape \(3,\), got shape \(3, 1\)"):
        solve(np.sum, np.ones((3, 1)))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (
            lambda: nk.gauss_newton(lambda x: [*x, 1], [1, 2], jac=lambda x: np.eye(2, 3)),
            r"jac must return shape \(3, 2\).*transposed",
        ),
        (
            lambda: nk.newton_kkt(
                sum, [1, 2, 3], eq=nk.Constraint(lambda x: x[:2], lambda x: np.eye(3, 2))
            ),
            r"eq.jac must return shape \(2, 3\)",
        ),
        (
            lambda: nk.interior_point(
                sum, [1, 2], ineq=nk.Constraint(sum, lambda x: np.ones((3, 1)))
            ),
            r"ineq.jac must return shape \(1, 2\)",
        ),
        (lambda: nk.bfgs(sum, [1, 2], grad=lambda x: np.eye(2)), r"grad must return shape \(2,\)"),
        (
            lambda: nk.newton_minimize(sum, [1, 2], hess=lambda x: x),
            r"hess must return shape \(2, 2\)",
        ),
        (lambda: nk.bfgs(lambda x: x, [1, 2]), "f must return one number"),
        (lambda: nk.bfgs(lambda x: None, [1, 2]), "f must return real numbers, got None"),
        (lambda: nk.newton_root(sum, [1, 2]), r"shape \(2,\).*gauss_newton"),
        (lambda: nk.newton_root(lambda x: x * x == 2, 1), "r must return numbers, got True"),
        (
            lambda: nk.interior_point(sum, [0, 0], ineq=lambda x: [x[0] >= 2, x[1]]),
            "ineq must return numbers.*a - b",
        ),
        (lambda: nk.gauss_newton(lambda x: np.ma.masked_less([x, -1], 0), 1), "masked"),
        (lambda: nk.newton_root(3, 1), "r must be a function"),
        (lambda: nk.newton_root(np.sin, 1, line_search="armijo"), "line_search must be a function"),
        (lambda: nk.newton_root(np.sin, 1, tol=-1), "tol must be"),
        (lambda: nk.newton_root(np.sin, 1, max_iter=2.5), "max_iter must be an integer"),
        (lambda: nk.newton_root(np.sin, 1j), "x0 must hold real numbers"),
        (lambda: nk.newton_kkt(sum, [1, 2], eq=[sum, sum]), "eq must be a Constraint"),
        (
            lambda: nk.kkt_residuals(sum, [1, 2], [1, 2], eq=sum),
            r"multipliers must have shape \(1,\)",
        ),
        (lambda: nk.gradient(sum, [1], method="centre"), "method must be"),
    ],
)
def test_misuse_names_the_argument(call, words):
    with pytest.raises((ValueError, TypeError), match=words):
        call()


def test_an_error_in_the_callers_code_is_not_swallowed():
    with pytest.raises(ValueError, match="my own bug"):
        nk.bfgs(lambda x: x**2 if x > 1 else int("my own bug"), 5)


def unruly(function):
    """Scribble on the arguments, and return the same array every time."""
    kept = []

    def wrapper(*arguments):
        value = np.array(function(*arguments))
        for argument in arguments:
            argument[:] = np.nan
        if not kept:
            kept.append(value)
        kept[0][...] = value
        return kept[0]

    return wrapper


P, S = problems.bowl_on_parabola(), problems.pendulum_step(0.1)


def parabola(w):
    return nk.Constraint(w(P.eq.fun), w(P.eq.jac), w(P.eq.hess))


@pytest.mark.parametrize(
    "run",
    [
        lambda w, x: nk.fixed_point(w(lambda x: x + S.r(x)), x),
        lambda w, x: nk.newton_root(w(S.r), x, jac=w(S.jac)),
        lambda w, x: nk.broyden(w(S.r), x),
        lambda w, x: nk.gauss_newton(w(S.r), x),
        lambda w, x: nk.gradient_descent(w(P.f), x, grad=w(P.grad)),
        lambda w, x: nk.coordinate_descent(w(P.f), x),
        lambda w, x: nk.bfgs(w(P.f), x, grad=w(P.grad)),
        lambda w, x: nk.newton_minimize(w(P.f), x, grad=w(P.grad)),
        lambda w, x: nk.newton_kkt(w(P.f), x, eq=parabola(w), grad=w(P.grad), hess=w(P.hess)),
        lambda w, x: nk.interior_point(w(P.f), x, ineq=parabola(w)),
    ],
)
def test_callbacks_that_change_or_reuse_arrays_give_the_clean_result(run):
    x0 = np.array([-0.5, 0.3])
    clean, dirty = run(lambda function: function, x0), run(unruly, x0)
    assert clean.success
    assert dirty.history.x.tolist() == clean.history.x.tolist()
    assert x0.tolist() == [-0.5, 0.3]


def curved(y):
    """Zero at (2, 3)."""
    return np.array([y[0] ** 2 + y[1] - 7, np.exp(y[1] - 3) - y[0] + 1])


UNITS = [(1e-9, 1e-9), (1e9, 1e9), (1e-6, 1e6), (1, 1e-12)]


@each([*ROOTS, nk.gauss_newton])
@pytest.mark.parametrize("x_unit", [(1, 1), *UNITS])
@pytest.mark.parametrize("r_unit", [(1, 1), (1e-15, 1e-15), (1e12, 1e12), (1e-6, 1e4)])
def test_equations_in_any_units(solve, x_unit, r_unit):
    result = solve(lambda x: r_unit * curved(x / x_unit), x_unit)
    assert_solves(result, np.multiply(x_unit, [2, 3]), rel=1e-6, abs=0)


@each(SECOND_ORDER)
@pytest.mark.parametrize("x_unit", [(1, 1), *UNITS])
@pytest.mark.parametrize("f_unit", [1, 1e-15, 1e12])
def test_a_cost_in_any_units(solve, x_unit, f_unit):
    result = solve(lambda x: f_unit * (1 + np.sum(curved(x / x_unit) ** 2)), x_unit)
    assert_solves(result, np.multiply(x_unit, [2, 3]), rel=1e-5, abs=0)


@each(MINIMIZERS)
@pytest.mark.parametrize(("unit", "answer"), [(1e-20, 3), (1, 3e-10), (1e-24, 3e12)])
def test_a_tiny_gradient_at_zero_is_not_convergence(solve, unit, answer):
    assert_solves(solve(lambda x: unit * (x - answer) ** 2, 0), answer, rel=1e-5, abs=0)


@each([*ROOTS, nk.gauss_newton, lambda r, x0: nk.fixed_point(lambda x: x - r(x) / 2, x0)])
def test_a_tiny_residual_at_zero_is_not_convergence(solve):
    assert_solves(solve(lambda x: x - 3e-14, 0), 3e-14, rel=1e-6, abs=0)


@each(CONSTRAINED[:2])
@pytest.mark.parametrize("f_unit", [1e-12, 1, 1e9])
@pytest.mark.parametrize("c_unit", [1e-12, 1, 1e9])
def test_an_equality_in_any_units(solve, f_unit, c_unit):
    result = solve(lambda x: f_unit * P.f(x), P.x0, lambda x: c_unit * P.eq.fun(x))
    assert_solves(result, [0.09791167, 0.20541004])


@pytest.mark.parametrize("f_unit", [1e-12, 1, 1e9])
@pytest.mark.parametrize("c_unit", [1e-12, 1, 1e9])
@pytest.mark.parametrize("x_unit", [(1, 1), *UNITS[:3]])
def test_an_inequality_in_any_units(f_unit, c_unit, x_unit):
    wall = problems.bowl_behind_wall().ineq.fun
    result = nk.interior_point(
        lambda x: f_unit * P.f(x / x_unit), x_unit, ineq=lambda x: c_unit * wall(x / x_unit)
    )
    assert_solves(result, np.multiply(x_unit, [-1 / 3, 2 / 3]), rel=1e-5, abs=0)


@each(MINIMIZERS)
@pytest.mark.parametrize("offset", [1e4, -1e8])
def test_a_large_constant_in_the_cost(solve, offset):
    result = solve(lambda x: offset + np.cosh(x[0] - 1) + (x[1] - x[0]) ** 2, [3, -1])
    assert_solves(result, [1, 1], abs=1e-3)


@each(SECOND_ORDER)
@pytest.mark.parametrize("offset", [1e6, 1e8, 1e10])
def test_a_large_constant_in_x(solve, offset):
    result = solve(lambda x: problems.rosenbrock().f(x - offset), [offset - 1.2, offset + 1])
    assert_solves(result, [offset + 1, offset + 1], abs=1e-3)


@each([nk.newton_minimize, nk.bfgs, nk.coordinate_descent])
@pytest.mark.parametrize(
    ("f", "x0", "least"),
    [(lambda x: x**4 / 4 + x**3 / 3, 1, -1 / 12), (lambda x: (x.prod() - 1) ** 2, [0, 0, 0], 0)],
)
def test_an_inflection_is_left_or_named(solve, f, x0, least):
    result = solve(f, x0)
    assert result.fun == pytest.approx(least) if result.success else result.status == "saddle"


@each([nk.newton_minimize, nk.bfgs])
@pytest.mark.parametrize("power", [4, 6, 10])
def test_a_flat_minimum_is_no_inflection(solve, power):
    assert_solves(solve(lambda x: (x - 1) ** power, 3), 1, abs=0.2)


def test_a_wild_first_step_is_not_divergence():
    result = nk.interior_point(np.sum, [0, 0], ineq=lambda x: 5e7**2 - x @ x)
    assert_solves(result, [-5e7 / np.sqrt(2)] * 2, rel=1e-8)


def test_a_fit_with_a_wrong_jacobian_stops_at_once():
    result = nk.gauss_newton(lambda x: np.exp(x) - [2, 3], 3, jac=lambda x: [-np.exp(x)] * 2)
    assert (result.status, result.nit) == ("stalled", 0)
    assert "check_derivative" in result.message


def test_a_fit_that_slides_onto_a_plateau_is_not_a_success():
    t = np.arange(1.0, 6)
    result = nk.gauss_newton(lambda x: x[0] * (1 - np.exp(-x[1] * t)) - np.sqrt(t), [1, 1e4])
    assert result.status == "singular"
    assert "x[1]" in result.message


def test_a_fit_may_have_redundant_parameters_or_a_flat_minimum():
    t = np.arange(1.0, 6)
    result = nk.gauss_newton(lambda x: x[0] * x[1] * t - t**2, [1, 2])
    assert result.success
    assert result.x.prod() == pytest.approx(t @ t**2 / (t @ t))
    assert_solves(nk.gauss_newton(lambda x: x**2 + 1, 3), 0)
    assert_solves(
        nk.gauss_newton(lambda x: [x[0] ** 2, x[0] + x[1] ** 3], [1, 2]), [0, 0], abs=1e-2
    )

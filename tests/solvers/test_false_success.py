"""A residual can vanish far from any solution: on an asymptote, or on a plateau."""

import math

import numpy as np
import pytest
from scipy import optimize, sparse, special

import newtonkit as nk

pytestmark = pytest.mark.filterwarnings("error")


def plain_newton(r, x0, **options):
    return nk.newton_root(r, x0, line_search=None, **options)


def fixed_point(r, x0, **options):
    return nk.fixed_point(lambda x: x + 200 * np.asarray(r(x)), x0, **options)


def newton_kkt(f, x0, **options):
    return nk.newton_kkt(lambda x: f(x[:-1]), [*x0, 0], eq=lambda x: x[-1] - 2 * x[0], **options)


def interior_point(f, x0, **options):
    return nk.interior_point(f, x0, ineq=lambda x: x[0] + 5, **options)


def each(solvers):
    return pytest.mark.parametrize("solve", solvers, ids=lambda solver: solver.__name__)


def named(argnames, cases):
    return pytest.mark.parametrize(argnames, cases.values(), ids=cases)


ROOTS = [nk.newton_root, plain_newton, nk.broyden, nk.gauss_newton]
MINIMIZERS = [nk.newton_minimize, nk.bfgs, nk.gradient_descent, nk.coordinate_descent]
MINIMIZERS += [newton_kkt, interior_point]

# Each has its only root at the origin, or has none.
RUNAWAYS = {
    "x exp(-x)": (lambda x: x * np.exp(-x), 2),
    "one long jump": (lambda x: x * np.exp(-x), 1.001),
    "a start in the tail": (lambda x: x * np.exp(-x), 30),
    "leftward": (lambda x: x * math.exp(x), -2),
    "small units": (lambda x: x * np.exp(-1e6 * x), 2e-6),
    "large units": (lambda x: 1e6 * x * np.exp(-x / 1e3), 2e3),
    "far from the origin": (lambda x: np.exp(1e4 - x), 1e4),
    "gaussian": (lambda x: x * np.exp(-(x**2)), 1),
    "double exponential": (lambda x: np.exp(-np.exp(x)), 0.5),
    "rational": (lambda x: x / (1 + x**2), 2),
    "reciprocal": (lambda x: 1 / x, 1),
    "tanh": (lambda x: 1 - np.tanh(x), 0.5),
    "arctan": (lambda x: np.pi / 2 - np.arctan(x), 1),
    "rippled": (lambda x: np.exp(-x) * (3 + np.sin(x)), 1),
    "one of two": (lambda x: [x[0] * np.exp(-x[0]), np.sinh(x[1])], [2, 1]),
    "coupled": (lambda x: [x[0] * np.exp(-x[0]), x[1] - 2 * x[0]], [2, 1]),
    "both": (lambda x: [x[0] * np.exp(-x[0]), x[1] - x[0] * np.exp(-x[0] / 2)], [3, 1]),
}


@each([*ROOTS, fixed_point])
@named(("r", "x0"), RUNAWAYS)
def test_a_residual_that_only_fades_away_is_no_root(solve, r, x0):
    result = solve(r, x0, max_iter=200)
    assert not result.success or np.abs(result.x).max() < 1e-9


@each(ROOTS)
def test_a_start_where_the_residual_has_underflowed_is_no_root(solve):
    assert solve(lambda x: x * np.exp(-x), 800).status == "diverged"


@each(ROOTS)
def test_a_runaway_is_named_promptly(solve):
    result = solve(lambda x: x * np.exp(-x), 2)
    assert result.status == "diverged"
    assert "asymptote" in result.message
    assert result.nit < 60


@each(ROOTS)
@pytest.mark.parametrize(
    ("r", "root"),
    [(lambda x: np.exp(-x) - 1e-30, 30 * np.log(10)), (lambda x: special.erfc(x) - 1e-20, 6.6016)],
)
def test_a_root_far_out_in_a_tail_is_found(solve, r, root):
    result = solve(r, 1)
    assert result.success
    assert result.x == pytest.approx(root, rel=0.01)


@each(ROOTS[:3])
@pytest.mark.parametrize("power", [1, 2, 3, 5])
@pytest.mark.parametrize("shape", [lambda x: 1 - x, lambda x: max(1 - x, 0)], ids=["odd", "hinge"])
def test_a_multiple_root_or_a_stretch_of_roots_is_no_asymptote(solve, shape, power):
    result = solve(lambda x: shape(x) ** power, -2)
    assert result.success
    assert abs(shape(result.x)) ** power <= 1e-10


ASYMPTOTES = {
    "exp": (lambda x: np.exp(-x[0]), [0]),
    "above a constant": (lambda x: 5 + np.exp(-x[0]), [1]),
    "past a hump": (lambda x: x[0] ** 2 * np.exp(-x[0]), [3]),
    "gaussian": (lambda x: np.exp(-(x @ x)), [0.5, 0.2]),
    "reciprocal": (lambda x: 1 / (1 + x[0] ** 2), [1]),
    "tanh": (lambda x: -np.tanh(x[0]), [0.3]),
    "separable classes": (
        lambda x: np.logaddexp(0, -np.array([[1, 2], [2, -1]]) @ x).sum(),
        [0, 0],
    ),
    "one of two": (lambda x: np.exp(-x[0]) + (x[1] - 1) ** 2, [0, 3]),
    "a slanting valley": (lambda x: np.exp(-x[0]) + (x[1] - x[0]) ** 2, [0, 3]),
}


@each(MINIMIZERS)
@named(("f", "x0"), ASYMPTOTES)
def test_a_cost_that_only_levels_off_has_no_minimum(solve, f, x0):
    result = solve(f, x0, max_iter=80)
    assert not result.success or result.fun < 1e-16 > result.x[0] ** 2


@each(MINIMIZERS)
@named(
    ("f", "x0", "least"),
    {
        "hinge": (lambda x: 1 + max(1 - x[0], 0) ** 3, [-2], 1),
        "quartic hinge": (lambda x: max(1 - x[0], 0) ** 4, [-2], 0),
        "a line of minima": (lambda x: (x[0] - 2 * x[1]) ** 2, [1, 3], 0),
        "an idle variable": (lambda x: np.cosh(x[1]), [1, 3], 1),
        "a well in a plain": (lambda x: -np.exp(-(x @ x)), [0.5, 0.2], -1),
        "a penalized tail": (lambda x: np.exp(-x[0]) + 1e-9 * x[0] ** 2, [0], 3.3e-7),
    },
)
def test_a_level_minimum_is_no_asymptote(solve, f, x0, least):
    result = solve(f, x0)
    assert result.success
    assert result.fun == pytest.approx(least, abs=1e-7)


def test_a_bound_ends_an_asymptote():
    result = nk.interior_point(lambda x: np.exp(-x), 0, ineq=lambda x: 12 - x)
    assert result.success
    assert result.x == pytest.approx(12, abs=0.01)


T = np.array([0.8, 11, 25, 47, 70, 101, 133, 160, 192])
RISING = np.array([0.946, 0.959, 0.971, 0.984, 0.990, 0.994, 0.996, 0.997, 0.997])
# A model, and a start from which SciPy finds its best fit.
MODELS = {
    "decay": (lambda p: p[0] * np.exp(-p[1] * T) + p[2], [-0.05, 0.03, 1]),
    "time constant": (lambda p: p[0] * np.exp(-T / p[1]) + p[2], [-0.05, 30, 1]),
    "base": (lambda p: p[0] * p[1] ** -T + p[2], [-0.05, 1.03, 1]),
    "power": (lambda p: p[0] * (T + 1) ** -p[1] + p[2], [-0.3, 0.05, 1.2]),
    "gaussian": (lambda p: p[0] * np.exp(-((p[1] * T) ** 2)) + p[2], [-0.05, 0.03, 1]),
    "logistic": (lambda p: p[2] / (1 + p[0] * np.exp(-p[1] * T)), [0.05, 0.03, 1]),
    "tanh": (lambda p: p[0] * np.tanh(p[1] * T) + p[2], [0.05, 0.02, 1]),
}


@named(("model", "near"), MODELS)
@pytest.mark.parametrize("x0", [(1, 1, 1), (1, 3, 1), (-1, 2, 0), (2, 0.3, 0.5), (1, 10, 1)])
@pytest.mark.parametrize("exact", [False, True])
def test_a_fit_is_the_best_or_is_no_success(model, near, x0, exact):
    def r(p):
        return model(p) - RISING

    def jac(p):
        return np.column_stack([r(p + 1e-30j * e).imag / 1e-30 for e in np.eye(3)])

    result = nk.gauss_newton(r, x0, jac=jac if exact else None, max_iter=200)
    best = optimize.least_squares(r, near).cost
    assert not result.success or result.fun @ result.fun / 2 <= 1.001 * best


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array])
def test_a_term_that_touches_one_point_only_is_named(form):
    def jac(p):
        decay = np.exp(-p[1] * T)
        return form(np.column_stack([decay, -p[0] * T * decay, T**0]))

    result = nk.gauss_newton(lambda p: MODELS["decay"][0](p) - RISING, [-14, 7.3, 1], jac=jac)
    assert not result.success
    assert "plateau" in result.message or "infinity" in result.message


@named(
    ("r", "x0", "least"),
    {
        # The least values of ‖r‖² are those of Moré, Garbow and Hillstrom's collection.
        "Jennrich and Sampson": (
            lambda x: [2 + 2 * i - np.exp(i * x).sum() for i in range(1, 11)],
            [0.3, 0.4],
            124.362,
        ),
        "Freudenstein and Roth": (
            lambda x: [
                x[0] - 13 + ((5 - x[1]) * x[1] - 2) * x[1],
                x[0] - 29 + ((x[1] + 1) * x[1] - 14) * x[1],
            ],
            [15, -1],
            48.9842,
        ),
        "a sum of parameters": (lambda x: x[0] + x[1] - np.array([1, 2, 6]), [1, 5], 14),
        "a factor twice": (lambda x: x[0] * np.exp(x[1]) - np.array([1, 2, 6]), [1, 2], 14),
    },
)
def test_a_singular_jacobian_at_a_true_minimum_is_no_plateau(r, x0, least):
    result = nk.gauss_newton(r, x0)
    assert result.success
    assert result.fun @ result.fun == pytest.approx(least, rel=1e-5)


@pytest.mark.parametrize("degree", [6, 8, 10])
def test_an_ill_conditioned_fit_is_no_plateau(degree):
    A = np.vander(np.linspace(0, 1, 40), degree + 1)
    misfit = np.linalg.qr(A, mode="complete").Q[:, -1]
    result = nk.gauss_newton(lambda x: A @ (x - 1) - misfit, np.zeros(degree + 1), jac=lambda x: A)
    assert result.success
    assert result.fun == pytest.approx(-misfit, abs=1e-8)

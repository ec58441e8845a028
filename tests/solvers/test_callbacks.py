"""What a caller's function may return, and what becomes of the errors that it raises."""

import math
from fractions import Fraction

import numpy as np
import pytest
import sympy as sp
from scipy import sparse

import newtonkit as nk

pytestmark = pytest.mark.filterwarnings("error")

X = sp.Matrix(sp.symbols("x y"))
R = sp.Matrix([X[0] ** 2 + X[1] - 7, X[0] * X[1] - 6])
F = sp.Matrix([sp.cosh(X[0] - 2) + (X[1] - 3) ** 2])
r, jac, f, grad, hess = (
    sp.lambdify([list(X)], e) for e in (R, R.jacobian(X), F, F.jacobian(X).T, sp.hessian(F, X))
)
START = [1.9, 3.3]


def assert_solves(result, x, **tolerance):
    assert result.success, result
    assert result.x == pytest.approx(x, **(tolerance or {"abs": 1e-6}))


FORMS = {
    "column": lambda v: v,
    "row": np.transpose,
    "nested lists": lambda v: v.tolist(),
    "unequal parts": lambda v: (v[0, 0], v[1:, 0]),
    "sympy": sp.Matrix,
    "fractions": lambda v: [Fraction(entry) for entry in v.flat],
    "sparse": sparse.csr_array,
}


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
@pytest.mark.parametrize(
    "solve",
    [
        lambda form: nk.newton_root(lambda x: form(r(x)), START, jac=jac),
        lambda form: nk.broyden(lambda x: form(r(x)), START),
        lambda form: nk.gauss_newton(lambda x: form(r(x)), START),
        lambda form: nk.fixed_point(lambda x: form(x[:, None] - grad(x) / 2), START),
        lambda form: nk.bfgs(f, START, grad=lambda x: form(grad(x))),
        lambda form: nk.newton_minimize(f, START, grad=lambda x: form(grad(x)), hess=hess),
        lambda form: nk.newton_kkt(f, START, eq=lambda x: form(r(x))),
        lambda form: nk.interior_point(f, START, ineq=lambda x: form(r(x) + 1)),
    ],
)
def test_a_vector_may_come_in_any_form(solve, form):
    assert_solves(solve(form), [2, 3])


def test_derivatives_are_taken_of_a_column():
    assert np.allclose(nk.jacobian(r, START), jac(START))
    assert np.allclose(nk.jacobian(r, START, method="complex"), jac(START))
    assert np.allclose(nk.jacobian(lambda x: [x, x[0]], START, method="complex")[2], [1, 0])
    assert nk.check_derivative(f, grad, START)


I = np.eye(2)


@pytest.mark.parametrize(
    ("fun", "jac"),
    [
        (lambda x: [x + 1, 1 - x], None),
        (lambda x: np.array([x + 1, 1 - x]), lambda x: np.array([I, -I])),
        (lambda x: [x + 1, 1 - x], lambda x: [I, -I]),
        (lambda x: [1 - x, x[0]], lambda x: [-I, I[0]]),
        (lambda x: (1 - x[:, None], [x[0], x]), lambda x: [-I, [1, 0], I]),
        (lambda x: [x + 1, 1 - x], lambda x: [sparse.eye_array(2), -sparse.eye_array(2)]),
        (lambda x: [x[0], 1 - x], lambda x: [I[0], -sparse.eye_array(2)]),
    ],
)
def test_constraints_may_come_as_a_list_of_blocks(fun, jac):
    assert_solves(nk.interior_point(f, [0, 0], ineq=nk.Constraint(fun, jac)), [1, 1])


def test_one_constraints_jacobian_may_be_a_column():
    line = nk.Constraint(lambda x: x.sum() - 5, lambda x: np.ones((2, 1)))
    assert_solves(nk.newton_kkt(f, [0, 0], eq=line), [2, 3])


@pytest.mark.parametrize(
    ("r", "jac", "words"),
    [
        (lambda x: np.ones((3, 1)) * x[0] - np.arange(3), None, "column from a row"),
        (lambda x: [*x, 1], lambda x: [np.ones(3), np.ones(3)], "transposed"),
        (lambda x: [*x, 1], lambda x: np.ones(6), r"shape \(3, 2\)"),
        (lambda x: [*x, 1], lambda x: [np.ones(3), [1, 2], 3], r"jac must return"),
    ],
)
def test_a_form_with_no_one_meaning_is_refused(r, jac, words):
    with pytest.raises(ValueError, match=words):
        nk.gauss_newton(r, [1, 2], jac=jac)


f32 = np.float32
SINGLE = {
    "square": (lambda x: f32(x) ** 2 - f32(2), 1, 2, math.sqrt(2)),
    "made a float again": (lambda x: float(f32(x) ** 2 - 2), 1, 2, math.sqrt(2)),
    "rounded at the end": (lambda x: f32(x**2) - 2, 1.41, 1.42, math.sqrt(2)),
    "large": (lambda x: f32(x) ** 2 - f32(2e8), 1e4, 2e4, math.sqrt(2e8)),
    "small": (lambda x: f32(x) ** 2 - f32(2e-8), 1e-4, 2e-4, math.sqrt(2e-8)),
    "cosine": (lambda x: np.cos(f32(x)), 1, 2, math.pi / 2),
    "exponential": (lambda x: np.exp(f32(x)) - f32(11), 2, 3, math.log(11)),
}


@pytest.mark.parametrize(("r", "a", "b", "root"), SINGLE.values(), ids=SINGLE)
@pytest.mark.parametrize("solve", [nk.bisect, nk.newton_root, nk.broyden, nk.gauss_newton])
def test_a_float32_root_is_found_to_float32s_precision(solve, r, a, b, root):
    assert_solves(solve(r, a, b) if solve is nk.bisect else solve(r, b), root, rel=5e-7)


@pytest.mark.parametrize("solve", [nk.newton_root, nk.broyden, nk.gauss_newton])
def test_a_float32_system(solve):
    result = solve(lambda x: r(f32(x)).astype(f32) - f32(0.1), START)
    assert result.success
    assert np.abs(r(result.x) - 0.1).max() < 1e-5


@pytest.mark.parametrize("g", [np.cos, lambda x: f32(3.1) - f32(0.97) * x, lambda x: 2 / x + 0.3])
def test_a_float32_fixed_point(g):
    result = nk.fixed_point(lambda x: g(f32(x)), 1)
    assert result.success
    assert g(result.x) == pytest.approx(result.x, rel=2e-5)


def test_a_float32_fit():
    t, y = np.arange(5, dtype=f32), f32([3.1, 1.7, 1.2, 0.6, 0.4])
    single = nk.gauss_newton(lambda x: f32(x[0]) * np.exp(-f32(x[1]) * t) - y, [1, 1])
    assert_solves(
        single, nk.gauss_newton(lambda x: x[0] * np.exp(-x[1] * t) - y, [1, 1]).x, rel=1e-4
    )


@pytest.mark.parametrize(
    "r",
    [
        lambda x: np.tan(f32(x)),
        lambda x: f32(x - 1.3) + f32(0.01 if x > 1.3 else -0.01),
        lambda x: np.floor(f32(100 * x)) - f32(130.5),
        lambda x: x - 1.3 + (1e-6 if x > 1.3 else -1e-6),
    ],
)
def test_low_precision_excuses_no_pole_or_jump(r):
    assert "pole or a jump" in nk.bisect(r, 1, 2).message


@pytest.mark.parametrize("solve", [nk.newton_root, nk.broyden])
def test_low_precision_excuses_no_missing_root(solve):
    assert not solve(lambda x: (f32(x) - 1) ** 2 + f32(1e-4), 3).success


def test_round_numbers_are_not_taken_for_low_precision():
    A, b = np.array([[3.0, 1], [1, 7]]), np.array([1.0, 2])
    assert nk.newton_root(lambda x: A @ x - b, [5, 4], jac=lambda x: A).nit == 1
    given = {"grad": lambda x: 2 * A @ (A @ x - b), "hess": lambda x: 2 * A @ A}
    assert nk.newton_minimize(lambda x: np.sum((A @ x - b) ** 2), [5, 4], **given).nit == 1


def failing(function, error, after):
    calls = []

    def wrapper(*arguments):
        calls.append(arguments)
        if len(calls) > after:
            raise error
        return function(*arguments)

    return wrapper


def circle(fun=lambda g: g, jac=lambda g: g, hess=lambda g: g):
    return nk.Constraint(
        fun(lambda x: 4 - x @ x), jac(lambda x: -2 * x), hess(lambda x, w: -2 * w * I)
    )


BROKEN = [
    ("grad", lambda bad: nk.newton_minimize(f, START, grad=bad(grad))),
    ("hess", lambda bad: nk.newton_minimize(f, [0, 0], grad=grad, hess=bad(hess))),
    ("f", lambda bad: nk.newton_minimize(bad(f), START)),
    ("f", lambda bad: nk.coordinate_descent(bad(f), START)),
    ("f", lambda bad: nk.gradient_descent(bad(f), START, grad=grad)),
    ("grad", lambda bad: nk.bfgs(f, START, grad=bad(grad))),
    ("r", lambda bad: nk.newton_root(bad(r), START, jac=jac)),
    ("jac", lambda bad: nk.newton_root(r, START, jac=bad(jac))),
    ("r", lambda bad: nk.broyden(bad(r), START)),
    ("jac", lambda bad: nk.gauss_newton(r, START, jac=bad(jac))),
    ("r", lambda bad: nk.gauss_newton(bad(r), START)),
    ("g", lambda bad: nk.fixed_point(bad(np.cos), 1)),
    ("r", lambda bad: nk.bisect(bad(np.cos), 1, 2)),
    ("eq", lambda bad: nk.newton_kkt(f, START, eq=circle(fun=bad))),
    ("eq.jac", lambda bad: nk.newton_kkt(f, START, eq=circle(jac=bad))),
    ("eq.hess", lambda bad: nk.newton_kkt(f, START, eq=circle(hess=bad))),
    ("ineq", lambda bad: nk.interior_point(f, [1, 1], ineq=circle(fun=bad))),
    ("ineq.jac", lambda bad: nk.interior_point(f, [0, 2], ineq=circle(jac=bad))),
    ("ineq.hess", lambda bad: nk.interior_point(f, START, ineq=circle(hess=bad))),
    ("grad", lambda bad: nk.interior_point(f, START, ineq=circle(), grad=bad(grad))),
    ("f", lambda bad: nk.interior_point(bad(f), START, ineq=circle())),
]


@pytest.mark.parametrize(("name", "solve"), BROKEN)
@pytest.mark.parametrize("error", [ZeroDivisionError("oh dear"), ValueError("math domain error")])
@pytest.mark.parametrize("after", [1, 2])
def test_an_error_that_passed_for_nan_is_named(name, solve, error, after):
    try:
        result = solve(lambda function: failing(function, error, after))
        message = "" if result.success else result.message
    except ValueError as refusal:
        message = str(refusal)
    assert f" {name} raised {error!r}" in message


@pytest.mark.parametrize(("name", "solve"), BROKEN)
def test_any_other_error_reaches_the_caller(name, solve):
    with pytest.raises(KeyError, match=name):
        solve(lambda function: failing(function, KeyError(name), 1))


@pytest.mark.parametrize(
    "call",
    [
        lambda f: nk.gradient(f, START),
        lambda f: nk.jacobian(f, START),
        lambda f: nk.hessian(f, START),
        lambda f: nk.check_derivative(f, grad, START),
        lambda f: nk.kkt_residuals(f, START),
    ],
)
def test_an_error_that_spoils_a_derivative_is_named(call):
    with pytest.raises(ValueError, match="raised ZeroDivisionError"):
        call(failing(f, ZeroDivisionError(), 1))

import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse

import newtonkit as nk

both = pytest.mark.parametrize("solve", [nk.least_squares, nk.min_norm])


@st.composite
def systems(draw):
    """A matrix of any shape and rank, and a generator for whatever else the test needs."""
    m, n = draw(st.integers(1, 9)), draw(st.integers(1, 9))
    rank = draw(st.integers(0, min(m, n)))
    rng = np.random.default_rng(draw(st.integers(0, 10_000)))
    return rng.normal(size=(m, rank)) @ rng.normal(size=(rank, n)), rng


def exact_least_squares(A, b):
    A, b = (sp.Matrix(M).applyfunc(sp.Rational) for M in (A, b))
    return np.array((A.T * A).LUsolve(A.T * b), dtype=float).ravel()


@given(systems())
def test_least_squares_is_the_pseudoinverse_solution(system):
    A, rng = system
    b = rng.normal(size=len(A))
    assert_allclose(nk.least_squares(A, b), np.linalg.pinv(A, 1e-11) @ b, rtol=1e-7, atol=1e-10)


@given(systems())
def test_min_norm_is_the_pseudoinverse_solution(system):
    A, rng = system
    b = A @ rng.normal(size=A.shape[1])
    assert_allclose(nk.min_norm(A, b), np.linalg.pinv(A, 1e-11) @ b, rtol=1e-7, atol=1e-10)


@given(systems())
def test_the_units_of_a_column_do_not_change_the_fit(system):
    A, rng = system
    b, units = rng.normal(size=len(A)), 10.0 ** rng.integers(-3, 4, size=A.shape[1])
    fit = (A * units) @ nk.least_squares(A * units, b)
    assert_allclose(fit, A @ nk.least_squares(A, b), atol=1e-6)


@given(systems())
def test_the_units_of_an_equation_do_not_change_the_shortest_solution(system):
    A, rng = system
    b, units = A @ rng.normal(size=A.shape[1]), 10.0 ** rng.integers(-99, 99, size=len(A))
    assert_allclose(nk.min_norm(A * units[:, None], b * units), nk.min_norm(A, b), atol=1e-8)


def test_a_polynomial_fit_keeps_digits_that_the_normal_equations_lose():
    t = np.linspace(3, 9, 30)
    A, b = np.vander(t, 10), np.sin(t)
    assert_allclose(nk.least_squares(A, b), exact_least_squares(A, b), rtol=1e-5)


def test_heavily_weighted_rows_do_not_drown_the_others():
    A = np.array([[0, 2, 1], [1e12, 1e12, 0], [1e12, 0, 1e12], [0, 1, 1]])
    b = np.array([1, 2e12, 3e12, 5])
    assert_allclose(nk.least_squares(A, b), exact_least_squares(A, b), rtol=1e-12)


def test_a_tiny_column_counts_beside_large_dependent_ones():
    a, c = np.array([0.1, 0.7, 0.3, 0.9]), np.array([1.0, -1, 2, 0])
    x = nk.least_squares(np.column_stack([a, 3 * a, 1e-20 * c]), 10 * a + c)
    assert_allclose(x, [1, 3, 1e20])


@pytest.mark.parametrize("order", [[0, 1], [1, 0]])
def test_of_two_parallel_columns_the_long_one_does_the_work(order):
    a = np.array([0.1, 0.7, 0.3])
    x = nk.least_squares(np.column_stack([2.0**-60 * a, a])[:, order], a)
    assert_allclose(x, np.array([0, 1])[order], atol=1e-9)


@both
@pytest.mark.parametrize("scale", [1e-300, 1e300])
def test_extreme_scales_neither_overflow_nor_vanish(solve, scale):
    assert_allclose(solve(scale * np.array([[1, 2], [3, 4]]), [5 * scale, 11 * scale]), [1, 2])


@pytest.mark.parametrize(
    ("A", "b"),
    [
        ([[1, 1], [1, 1]], [1, 2]),
        ([[1, 1], [1, 1]], [1e-30, 2e-30]),
        ([[1, 1], [2, 2]], [1, 2 + 1e-8]),
        ([[0, 0]], [1]),
        ([[1, 0], [0, 1], [0, 1]], [1e12, 1, 2]),
    ],
)
def test_min_norm_refuses_contradictory_rows(A, b):
    with pytest.raises(ValueError, match="no solution exists"):
        nk.min_norm(A, b)


@both
@pytest.mark.parametrize("form", [list, np.array, sparse.csr_array, sparse.coo_matrix, sp.Matrix])
def test_a_matrix_may_come_in_any_form(solve, form):
    assert_allclose(solve(form([[2, 0], [0, 4]]), (1, 1)), [0.5, 0.25])


@both
def test_the_arguments_are_left_alone(solve):
    A, b = np.array([[1.0, 2], [3, 4]]), np.array([5.0, 6])
    solve(A, b)
    assert_array_equal(A, [[1, 2], [3, 4]])
    assert_array_equal(b, [5, 6])


@both
@pytest.mark.parametrize(
    ("A", "b", "error", "message"),
    [
        ([1, 2], [1, 2], ValueError, r"A must be a matrix .* got shape \(2,\)"),
        (np.empty((0, 2)), [], ValueError, r"A must be a matrix .* got shape \(0, 2\)"),
        ([[1], [2]], [[1], [2]], ValueError, r"b must have shape \(2,\).* got shape \(2, 1\)"),
        ([[1], [2]], [1], ValueError, r"b must have shape \(2,\).* got shape \(1,\)"),
        ([[1, 2], [3]], [1, 2], ValueError, "A must be rectangular"),
        ([[1, np.nan]], [1], ValueError, r"A must be finite, got nan at A\[0, 1\]"),
        ([[1]], [np.inf], ValueError, r"b must be finite, got inf at b\[0\]"),
        ([[1]], np.ma.array([1], mask=True), ValueError, "b must have no masked entries"),
        ([[1j]], [1], TypeError, "A must hold real numbers, got complex"),
        ([["1"]], [1], TypeError, "A must hold real numbers, got text"),
        ([[1]], None, TypeError, "b must hold real numbers, got NoneType"),
        (len, [1], TypeError, "A must hold real numbers"),
    ],
)
def test_misuse_names_the_argument(solve, A, b, error, message):
    with pytest.raises(error, match=message):
        solve(A, b)


@pytest.mark.skipif(np.finfo(np.longdouble).eps > 1e-18, reason="no extended precision here")
def test_a_large_residual_costs_few_digits():
    A = np.vander(np.arange(21.0), 6)
    b = A.sum(axis=1) + 1e7 * (-1.0) ** np.arange(21)
    b[:7] += 1e9 * np.array([1, -6, 15, -20, 15, -6, 1])  # perpendicular to every quintic
    assert_allclose(nk.least_squares(A, b), exact_least_squares(A, b), rtol=1e-11)

"""Bisection and Sturm sequences."""

from fractions import Fraction

import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from numpy.polynomial.polynomial import polyfromroots

import newtonkit as nk

T = sp.Symbol("t")


@given(st.floats(-5, 5), st.floats(1e-3, 1e3), st.floats(1e-3, 1e3), st.sampled_from([1, 3]))
def test_bisection_halves_its_way_to_the_root(root, left, right, power):
    result = nk.bisect(lambda x: np.tanh(x - root) ** power, root + right, root - left)
    assert result.success
    assert abs(result.x - root) <= 1e-12
    bounds = (left + right) * 0.5 ** np.arange(1.0, result.nit + 2)
    assert (np.abs(result.history.x - root) <= 2 * bounds + 1e-14).all()


@pytest.mark.parametrize("root", [0, 3e-20, 3e20])
@pytest.mark.parametrize("unit", [1e-200, 1e200])
def test_bisection_in_any_units(root, unit):
    result = nk.bisect(lambda x: unit * (x - root), -1, 1e21)
    assert result.success
    assert result.x == pytest.approx(root, rel=1e-9, abs=0)


@pytest.mark.parametrize(("a", "b"), [(1, 2), (0, 1), (1, 1)])
def test_a_root_at_an_end_of_the_bracket_is_found(a, b):
    result = nk.bisect(lambda x: x - 1, a, b)
    assert (result.success, result.x) == (True, 1)


@pytest.mark.parametrize(
    "r",
    [np.tan, lambda x: x - 1.3 + np.where(x > 1.3, 0.1, -0.1), lambda x: np.sign(x - 1.3) + 0.1],
)
def test_a_pole_or_a_jump_is_no_root(r):
    result = nk.bisect(r, 1, 2)
    assert not result.success
    assert "pole or a jump" in result.message


@pytest.mark.parametrize("r", [lambda x: x * np.sqrt(x**2 - 1), lambda x: 1 / x])
def test_a_hole_in_the_bracket_is_no_root(r):
    result = nk.bisect(r, -2, 2)
    assert (result.status, result.x) == ("not_finite", 0)


@given(st.lists(st.integers(-20, 20), min_size=1, max_size=8).filter(any))
def test_real_roots_agree_with_sympy(coefficients):
    exact = sorted({float(root.n(30)) for root in sp.Poly(coefficients[::-1], T).real_roots()})
    assert nk.real_roots(coefficients).tolist() == pytest.approx(exact, rel=3e-16, abs=0)


@given(st.lists(st.integers(-6, 6), min_size=1, max_size=10))
def test_a_multiple_root_is_given_once(roots):
    assert nk.real_roots(polyfromroots(roots)).tolist() == sorted(set(roots))


@pytest.mark.parametrize(
    "roots",
    [
        range(1, 21),
        [1, 1 + Fraction(1, 10**14)],
        [-(10**40), Fraction(1, 10**40), 1],
    ],
)
def test_roots_that_floating_point_would_lose(roots):
    p = sp.Poly(sp.prod(T - root for root in roots), T)
    coefficients = [Fraction(int(c.p), int(c.q)) for c in p.all_coeffs()[::-1]]
    assert nk.real_roots(coefficients).tolist() == list(map(float, roots))


def test_numpys_polynomials_keep_their_own_order():
    for p in (np.poly1d([1, -3, 2]), np.polynomial.Polynomial([2, -3, 1])):
        assert nk.real_roots(p).tolist() == [1, 2]


def test_short_decimals_mean_what_they_say():
    assert nk.real_roots([0.01, -0.2, 1, 0]).tolist() == [0.1]


@pytest.mark.parametrize("coefficients", [[], [0, 0], [1, np.nan], [[1, 2]]])
def test_what_is_no_polynomial_is_an_error(coefficients):
    with pytest.raises(ValueError, match="coefficients must"):
        nk.real_roots(coefficients)

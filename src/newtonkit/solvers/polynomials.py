"""Every real root of a polynomial, by Sturm's theorem in exact arithmetic."""

from fractions import Fraction
from functools import cache, partial
from math import log2
from numbers import Rational
from typing import Any

import numpy as np
from numpy.polynomial.polynomial import polydiv, polyval
from numpy.typing import ArrayLike

from newtonkit import textbook

from .problem.arguments import real_array
from .problem.arrays import Array

__all__ = ["exact_polynomial", "real_roots", "sign_changes", "sturm_chain"]

Polynomial = list[Any]  # It holds fractions, lowest power first, and has no leading zero.


def real_roots(coefficients: ArrayLike) -> Array:
    """Return the distinct real roots of a polynomial, in order and to the last digit.

    Parameters
    ----------
    coefficients
        Lowest power first. They are taken as exact, and a short decimal such as 0.1 as written. A
        multiple root therefore splits or vanishes if its coefficients have been rounded.

    Examples
    --------
    >>> real_roots([0, 0, -1, 1])  # x³ − x²
    array([0., 1.])
    """
    p = exact_polynomial(coefficients)
    if len((chain := sturm_chain(p))[-1]) > 1:  # Without this factor, every root is simple.
        chain = sturm_chain(p := [*polydiv(p, chain[-1])[0]])
    changes, bound = cache(partial(sign_changes, chain)), root_bound(p)
    roots, intervals = [], [(-bound, bound)]
    while intervals:
        a, b = intervals.pop()
        if (count := changes(a) - changes(b)) == 1:
            roots.append(polish(p, a, b))
        elif count > 1:
            intervals += [(a, (a + b) / 2), ((a + b) / 2, b)]
    return np.unique(roots)


def sturm_chain(p: Polynomial) -> list[Polynomial]:
    """p, p′, and then the negated remainders of Euclid's algorithm."""
    chain, following = [p], [k * c for k, c in enumerate(p)][1:]
    while any(following):
        chain.append([c / abs(following[-1]) for c in following])
        following = [*-polydiv(chain[-2], chain[-1])[1]]
    return chain


def sign_changes(chain: list[Polynomial], x: Fraction) -> int:
    return textbook.sign_changes(chain, x)


def polish(p: Polynomial, a: Fraction, b: Fraction) -> float:
    """Bisect around the one root in (a, b], until a float cannot tell the ends apart."""
    at_b = polyval(b, p)
    while at_b and b - a > abs(b) / 2**60:
        middle = Fraction(0) if a < 0 < b else (a + b) / 2
        if (value := polyval(middle, p)) * at_b >= 0:
            b, at_b = middle, value
        else:
            a = middle
    if abs(b) >= 2**1024:
        raise ValueError("coefficients must give roots that a float can hold, got one beyond 1e308")
    return float(b)


def root_bound(p: Polynomial) -> Fraction:
    """A power of two beyond Fujiwara's bound, 2 max |aₙ₋ₖ / aₙ|^(1/k)."""
    ratios = [(k, abs(c / p[-1])) for k, c in enumerate(reversed(p)) if k and c]
    powers = [(log2(ratio.numerator) - log2(ratio.denominator)) / k for k, ratio in ratios]
    return Fraction(2) ** (int(max(powers, default=0)) + 3)


def exact_polynomial(coefficients: Any) -> Polynomial:
    if isinstance(coefficients, np.poly1d):  # which keeps the highest power first
        coefficients = coefficients.coef[::-1]
    elif isinstance(coefficients, np.polynomial.Polynomial):
        coefficients = coefficients.convert().coef
    floats = real_array("coefficients", coefficients)
    if floats.ndim != 1:
        raise ValueError(f"coefficients must have shape (degree + 1,), got shape {floats.shape}")

    def exact(given: Any, c: float) -> Fraction:
        if isinstance(given, Rational):
            return Fraction(int(given.numerator), int(given.denominator))
        return Fraction(f"{c:.14g}") if float(f"{c:.14g}") == c else Fraction(c)

    if not any(p := [exact(given, c) for given, c in zip(coefficients, floats, strict=True)]):
        raise ValueError("coefficients must not all be zero, or every number is a root")
    return [*np.trim_zeros(p, "b")]

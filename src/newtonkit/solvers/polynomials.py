"""Every real root of a polynomial, by Sturm's theorem in exact arithmetic."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from math import log2
from numbers import Rational
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from newtonkit.solvers.problem.arguments import Array, real_array

__all__ = ["exact_polynomial", "real_roots", "sign_changes", "sturm_chain"]

Polynomial = list[Fraction]  # lowest power first, with no leading zero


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
    chain = sturm_chain(p)
    if len(chain[-1]) > 1:  # p shares a factor with p′; without it, every root is simple
        p = divide(p, chain[-1])[0]
        chain = sturm_chain(p)
    bound = root_bound(p)
    return np.unique([polish(p, a, b) for a, b in isolate(chain, -bound, bound)])


def sturm_chain(p: Polynomial) -> list[Polynomial]:
    """p, p′, and then the negated remainders of Euclid's algorithm."""
    chain, following = [p], [k * c for k, c in enumerate(p)][1:]
    while following:
        chain.append([c / abs(following[-1]) for c in following])
        following = [-c for c in divide(chain[-2], chain[-1])[1]]
    return chain


def sign_changes(chain: list[Polynomial], x: Fraction) -> int:
    signs = [value > 0 for p in chain if (value := evaluate(p, x))]
    return sum(left != right for left, right in pairwise(signs))


def isolate(
    chain: list[Polynomial], a: Fraction, b: Fraction
) -> Iterator[tuple[Fraction, Fraction]]:
    """Yield intervals (a, b] with one root each. The chain loses a sign change at every root."""
    pending = [(a, sign_changes(chain, a), b, sign_changes(chain, b))]
    while pending:
        a, at_a, b, at_b = pending.pop()
        if at_a - at_b == 1:
            yield a, b
        elif at_a - at_b > 1:
            middle = (a + b) / 2
            at_middle = sign_changes(chain, middle)
            pending += [(a, at_a, middle, at_middle), (middle, at_middle, b, at_b)]


def polish(p: Polynomial, a: Fraction, b: Fraction) -> float:
    """Bisect around the one root in (a, b], until a float cannot tell the ends apart."""
    at_b = evaluate(p, b)
    while at_b and b - a > abs(b) / 2**60:
        middle = Fraction(0) if a < 0 < b else (a + b) / 2
        if (value := evaluate(p, middle)) * at_b >= 0:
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


def evaluate(p: Polynomial, x: Fraction) -> Fraction:
    value = Fraction(0)
    for c in reversed(p):
        value = value * x + c
    return value


def divide(p: Polynomial, q: Polynomial) -> tuple[Polynomial, Polynomial]:
    """Return the quotient and the remainder."""
    quotient, rest = [], list(p)
    for shift in reversed(range(len(p) - len(q) + 1)):
        quotient.append(rest.pop() / q[-1])
        for k, c in enumerate(q[:-1]):
            rest[shift + k] -= quotient[-1] * c
    return quotient[::-1], trimmed(rest)


def trimmed(p: Polynomial) -> Polynomial:
    return p[: max((k + 1 for k, c in enumerate(p) if c), default=0)]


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

    p = trimmed([exact(given, c) for given, c in zip(coefficients, floats, strict=True)])
    if not p:
        raise ValueError("coefficients must not all be zero, or every number is a root")
    return p

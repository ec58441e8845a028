"""Every real root of a polynomial, by Sturm's theorem (the appendix on polynomials).

A polynomial is the list of its coefficients, lowest power first.
"""

from typing import Any

import numpy as np

from newtonkit.textbook.roots import bisect
from newtonkit.textbook.solution import Array


def sturm_sequence(a: Any) -> list[Any]:
    """Return p, p′ and the negated remainders of Euclid's algorithm, less any shared factor."""
    from fractions import Fraction

    P: Any = np.polynomial.polynomial
    p = P.polytrim([Fraction(str(coefficient)) for coefficient in a])
    sequence, following = [p], p[1:] * range(1, len(p))
    while any(following):
        sequence.append(following)
        following = -P.polydiv(sequence[-2], sequence[-1])[1]
    return [P.polydiv(q, sequence[-1])[0] for q in sequence]


def sign_changes(sequence: list[Any], x: Any) -> int:
    """Count the changes of sign along a Sturm sequence at `x`, passing over any zeros."""
    values = [np.polynomial.polynomial.polyval(x, q) for q in sequence]
    signs = [value > 0 for value in values if value != 0]
    return sum(signs[k] != signs[k + 1] for k in range(len(signs) - 1))


def real_roots(a: Any, tol: float = 1e-18) -> Array:
    """Return the distinct real roots in order, each to within `tol`, using exact arithmetic."""
    from fractions import Fraction

    sequence = sturm_sequence(a)
    p, n = sequence[0], len(sequence[0]) - 1
    M = max([0] + [abs(p[n - k] / p[n]) ** (1 / k) for k in range(1, n + 1)])
    bound: Any = Fraction(int(2 * M) + 2)

    def value(x: Any) -> Any:
        return np.polynomial.polynomial.polyval(x, p)

    roots, intervals = [], [(-bound, bound)]
    while intervals:
        low, high = intervals.pop()
        count = sign_changes(sequence, low) - sign_changes(sequence, high)
        if count == 1:
            run = bisect(value, high, low, tol, max_iter=10_000)
            roots.append(float(run.x))
        elif count > 1:
            middle = (low + high) / 2
            intervals += [(middle, high), (low, middle)]
    return np.array(roots)

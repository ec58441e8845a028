"""The checks of part 3, which take Newton's steps on the student's polynomial."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.polynomial import Polynomial

from newtonkit.checks import Call, Case, StudentFunction, examine, passed

from .rules import BY_HAND

# A seed moves these only a little, so that it does not decide whether a cycle attracts.
PAIRS = np.array([[-1.4, 0.8], [1.7, -0.6], [0.7, 1.9]])
ATTRACTS = 0.9


def newton(r: Polynomial, x: complex) -> Any:
    return x - r(x) / r.deriv()(x)


def leads(r: Polynomial, here: float, there: float) -> bool:
    return bool(abs(newton(r, here) - there) < 1e-6)


def polynomial(call: Call) -> Polynomial:
    if isinstance(call.returned, Polynomial | np.poly1d):
        call.fail("Return the coefficients themselves, lowest power first.")
    coefficients = call.array((call.numbers().size,))
    if not coefficients.any():
        call.fail("Every coefficient is zero. Add an equation that rules this solution out.")
    return Polynomial(coefficients)


def cycles(call: Call) -> None:
    r, (start, other) = polynomial(call), call.arguments.values()
    for here, there, leg in [(start, other, ""), (other, start, "The first leg is right. ")]:
        if not leads(r, here, there):
            call.fail(
                f"{leg}From {here:.7g} Newton goes to {newton(r, here):.7g}, and not {there:.7g}."
            )


def attracts(call: Call) -> None:
    cycles(call)
    r = polynomial(call)
    slope = newton(r, newton(r, call.arguments["start"] + 1e-20j)).imag / 1e-20
    if not abs(slope) < ATTRACTS:
        call.fail(
            f"It cycles, but each round multiplies a small offset by {slope:.4g}, which should be "
            f"below {ATTRACTS} in size."
        )


def pair(start: float, other: float, require: Callable[[Call], None]) -> Case:
    def joins(r: Polynomial, here: float, there: float) -> bool:
        return leads(r, here, there) and leads(r, there, here)

    slips = {
        "The coefficients are in reverse order. Put the lowest power first.": (
            lambda c: joins(Polynomial(c[::-1]), start, other)
        ),
        "It cycles between 0 and 1, whatever `start` and `other` are.": (
            lambda c: joins(Polynomial(c), 0, 1)
        ),
        "The polynomial is stretched to the distance between the points, but not shifted to "
        "`start`.": lambda c: joins(Polynomial(c), 0, other - start),
        "The polynomial is shifted to `start`, but not stretched to reach `other`.": (
            lambda c: joins(Polynomial(c), start, start + 1)
        ),
        "Each step goes the wrong way: the equations have x + r / r′ for Newton's step.": (
            lambda c: (
                leads(Polynomial(c), start, 2 * start - other)
                and leads(Polynomial(c), other, 2 * other - start)
            )
        ),
    }
    return Case({"start": start, "other": other}, require=require, slips=slips)


def require_all(answer: Any, seed: int, *requirements: Callable[[Call], None]) -> None:
    pairs = [(0.0, 1.0), *PAIRS + np.random.default_rng(seed).uniform(0, 1e-3, size=PAIRS.shape)]
    for require in requirements:
        cases = [pair(start, other, require) for start, other in pairs]
        examine(StudentFunction("trap", answer, BY_HAND), cases, edits=require is cycles)


def trap(answer: Any, *, seed: int = 0) -> None:
    require_all(answer, seed, cycles)
    passed("trap: Newton's method cycles.")


def attracting(answer: Any, *, seed: int = 0) -> None:
    require_all(answer, seed, cycles, attracts)
    passed("trap: the cycle attracts.")

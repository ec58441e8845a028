"""The checks of part 3. A formula of order p is one that is exact up to degree p."""

from collections.abc import Iterator
from itertools import permutations
from typing import Any

import numpy as np
from numpy.polynomial import Polynomial

from newtonkit.checks import Array, Call, Case, Given, StudentFunction, examine, passed

from .rules import BY_HAND

# What is known of a formula that is exact below each degree, and not at it.
LOW_ORDER = [
    "It gives a constant function a slope, so its weights do not add up to zero.",
    "It is wrong on a straight line already, so the weights do not match the divisor.",
    "It is only first order: it is exact on lines, but the h² term of the series does not cancel.",
    "It is only second order: it is exact on parabolas, but the h³ term of the series does not "
    "cancel.",
    "It is only third order: it is exact on cubics, but the h⁴ term of the series does not cancel.",
]


def keeps_to_the_points(call: Call) -> None:
    f, x, h = call.arguments.values()
    for point in f.numbers:
        if np.imag(point) or not np.isclose(point, x + h * np.arange(-2, 3)).any():
            steps = np.real_if_close((point - x) / h)
            where = "which is somewhere other than x, x ± h and x ± 2h"
            call.fail(f"It evaluates `f` at x + ({steps:.3g}) h, {where}.", is_cause=True)


def fourth_order(answer: Any, *, seed: int = 0) -> None:
    rng, cases = np.random.default_rng(seed), []
    for degree, note in enumerate(LOW_ORDER):
        p = Polynomial(rng.uniform(1, 2, size=degree + 1))
        x, h = rng.uniform(1.2, 2), rng.uniform(0.2, 0.4)
        slope = p.deriv()(x)
        slips = {
            "This is the plain central difference, which is only second order.": (
                slope + h**2 * p.deriv(3)(x) / 6
            ),
            "The sum is not divided by h.": slope * h,
            "The sum is multiplied by h, and not divided by it. Mind the brackets.": slope * h**2,
            "The sum is divided by h², and not by h.": slope / h,
        }
        arguments = {"f": Given(f"a polynomial of degree {degree}", p), "x": x, "h": h}
        cases.append(Case(arguments, slope, keeps_to_the_points, slips, note=note, atol=1e-7))
    examine(StudentFunction("fourth_order", answer, BY_HAND), cases)
    passed("fourth_order: exact up to degree 4.")


def estimates(w: Array, offsets: Array) -> Array:
    """What the weights make of f = 1, t, t², and so on."""
    return np.array([w @ Polynomial.basis(k)(offsets) for k in range(len(offsets))])


def is_only(values: Array, k: int) -> bool:
    return np.allclose(values, np.arange(len(values)) == k, rtol=0, atol=1e-7)


def exact_on_powers(call: Call) -> None:
    offsets = call.arguments["offsets"]
    for k, got in enumerate(estimates(call.array(offsets.shape), offsets)):
        if abs(got - (k == 1)) > 1e-7:
            f = ["1", "t"][k] if k < 2 else f"tᵏ with k = {k}"
            call.fail(f"For f = {f} the weights give the slope {got:.7g}, and not {int(k == 1)}.")


def stencil(offsets: Array, note: str) -> Case:
    slips = {
        "The system is transposed. Each power, and not each offset, is an equation.": lambda w: any(
            is_only(Polynomial(v)(offsets), 1) for v in (w, w[::-1])
        ),
        "These weights give the value of f, and not its slope.": (
            lambda w: is_only(estimates(w, offsets), 0)
        ),
        "The powers are in reverse order. `np.vander` puts the highest first.": (
            lambda w: is_only(estimates(w, offsets)[::-1], 1)
        ),
        "These are the right weights, but not in the order of `offsets`. Sorting changes it.": (
            lambda w: (
                len(w) > 4
                or any(is_only(estimates(np.array(v), offsets), 1) for v in permutations(w))
            )
        ),
        "The right-hand side has the powers' slopes at t = 1, and should have those at t = 0.": (
            lambda w: np.allclose(estimates(w, offsets), np.arange(len(w)))
        ),
        "The equations are for t, t², and so on, and leave out f = 1.": lambda w: any(
            is_only(estimates(w * offsets, offsets), k) for k in (0, 1)
        ),
    }
    return Case(
        {"offsets": offsets},
        require=exact_on_powers,
        slips=slips if offsets.all() else {},
        note=note,
    )


def stencils(rng: np.random.Generator) -> Iterator[Case]:
    for offsets in ([0.5, -1, 2], [1, -0.7], [-1, 2, 0.4, 1.1], [3, -1.2, 0.7, 1.9, -0.3, 4.1]):
        yield stencil(offsets + rng.uniform(-0.1, 0.1, size=len(offsets)), "")
    yield stencil(np.array([0.0, 1, 2, 3]), "One of the offsets is zero here.")


def weights(answer: Any, *, seed: int = 0) -> None:
    examine(StudentFunction("weights", answer, BY_HAND), stencils(np.random.default_rng(seed)))
    passed("weights: right.")


def best_step(answer: Any, *, seed: int = 0) -> None:
    """Choose the step, and then the noise for which the error is level there."""
    rng, cases = np.random.default_rng(seed), []
    for order, h in zip([1, 2, 4], rng.uniform(0.5, 2, size=3) * [1e-4, 1e-5, 1e-3], strict=True):
        noise = float(Polynomial.basis(order).deriv()(h) * h**2)
        slips = {
            "This makes the two errors equal, which is close, but not the least of their sum. "
            "Differentiating hᵖ brings down a factor.": h * order ** (1 / (order + 1)),
            "The factor p is on the wrong side of the fraction.": h * order ** (2 / (order + 1)),
            "The root is one too low. What is the derivative of 1/h?": h ** (1 + 1 / order),
            "This is the least error, and not the step that gives it.": h**order + noise / h,
            "The fraction is upside down.": 1 / h,
            "The division by p is outside the root, and belongs inside.": h
            / order ** (order / (order + 1)),
        }
        note = "It is right for p = 1, so the slip is in how p enters." * (order > 1)
        cases.append(Case({"order": order, "noise": noise}, h, slips=slips, note=note, rtol=1e-6))
    examine(StudentFunction("best_step", answer, BY_HAND), cases)
    passed("best_step: right.")

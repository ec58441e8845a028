"""The root finder that cannot fail on a continuous function."""

from itertools import pairwise

import numpy as np

from newtonkit.solvers.problem.arguments import Array, point
from newtonkit.solvers.problem.callbacks import Callback
from newtonkit.solvers.problem.models import Equations
from newtonkit.solvers.stopping.result import Result, Stop
from newtonkit.solvers.stopping.run import Run


def bisect(r: Callback, a: float, b: float, *, tol: float = 1e-12, max_iter: int = 2500) -> Result:
    """Halve a bracket, at whose ends `r` differs in sign, until `x` is within `tol` of a root.

    A root smaller than 0.01 is found to a proportionally smaller error.

    Raises
    ------
    ValueError
        If `r` is NaN or infinite at an end, or has the same sign at both.
    """
    bracket = Bracket(r, a, b, tol)
    with Bisection(bracket.equation, bracket, tol, max_iter) as run:
        while run.continues(x := bracket.middle()):
            r_x = bracket.equation.value(x)[0]
            if np.sign(r_x) == np.sign(bracket.r_a):
                bracket.a, bracket.r_a = x[0], r_x
            else:
                bracket.b, bracket.r_b = x[0], r_x
    return run.result()


class Bisection(Run):
    stalled = Stop(
        "stalled",
        "The sign changes at x, but r does not approach zero there: it has a pole or a jump, not "
        "a root. Try another bracket.",
    )

    def record(self, z: Array) -> None:
        value = self.model.value(z)
        self.keep(z, value, abs(value[0]))
        if not np.isfinite(value[0]):
            raise Stop(
                "not_finite",
                "r is NaN or infinite at x: it has a pole or a gap there. Try another bracket.",
            )

    def is_diverging(self, beyond: float = 1) -> bool:
        return False


class Bracket:
    """The interval, and the test that it has closed on a root."""

    def __init__(self, r: Callback, a: float, b: float, tol: float) -> None:
        ends = [point(name, end)[0] for name, end in {"a": a, "b": b}.items()]
        if ends[0].size + ends[1].size > 2:
            raise ValueError(f"a and b must be numbers, got {a} and {b}")
        self.equation, self.tol = Equations(r, ends[0][0]), tol
        self.equation.require_square()
        with np.errstate(all="ignore"):
            (self.a, self.r_a), (self.b, self.r_b) = ((x[0], self.residual(x)[0]) for x in ends)
        if not np.isfinite(self.r_b) or np.sign(self.r_a) * np.sign(self.r_b) > 0:
            raise ValueError(
                f"r must be finite and change sign between a and b, got r({a}) = {self.r_a} and "
                f"r({b}) = {self.r_b}"
            )
        self.jumps = [abs(self.r_b - self.r_a)]

    def residual(self, x: Array, /) -> Array:
        return np.asarray(self.equation.value(x))

    def middle(self) -> Array:
        if self.r_a == 0 or self.r_b == 0:
            return np.array([self.a if self.r_a == 0 else self.b])
        # Halving would creep up on a root at zero through a thousand powers of two.
        spans_zero = np.sign(self.a) * np.sign(self.b) < 0 and abs(self.b - self.a) <= 2 * self.tol
        return np.array([0.0 if spans_zero else self.a / 2 + self.b / 2])

    def holds(self, x: Array, stuck: bool) -> bool:
        narrow = abs(self.b - self.a) / 2 <= self.tol * min(1, 100 * abs(x[0]))
        self.jumps.append(jump := abs(self.r_b - self.r_a))
        # Across a pole or a step, the difference between the ends does not keep shrinking.
        closing = narrow and all(new < 0.9 * old for old, new in pairwise(self.jumps[-3:]))
        return bool(not self.residual(x)[0] or closing or stuck and jump < 1e-8 * self.jumps[0])

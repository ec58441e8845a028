"""When a bracket has closed on a root, and not on a pole or a jump."""

from itertools import pairwise

import numpy as np

from ..problem.arguments import point
from ..problem.arrays import UNIT_RANGE, Array, Callback
from ..problem.callbacks import SINGLE_EPS
from ..problem.models import Equations
from .rounding import rounding_error
from .run import RECENT, Run
from .stop import Stop

CLOSING = 0.9  # At a root, the jump between the ends shrinks by this factor with every halving.
ROUNDED_JUMP = 1e-8  # This fraction of the first jump is rounding error in double precision.


class Bracket(Run):
    """A run that holds the interval from `a` to `b`, and the values of r at its ends."""

    stalled = "stalled: bracket"

    def __init__(self, r: Callback, a: float, b: float, tol: float, max_iter: int) -> None:
        ends = np.r_[point("a", a)[0], point("b", b)[0]]
        if len(ends) > 2:
            raise ValueError(f"a and b must be numbers, got {a} and {b}")
        equation = Equations(r, ends[0])
        equation.require_square()
        super().__init__(equation, equation.value, tol, max_iter)
        self.a, self.b = ends
        with np.errstate(all="ignore"):
            self.r_a, self.r_b = (self.residual(x)[0] for x in ends[:, None])
        if not np.isfinite(self.r_b) or np.sign(self.r_a) * np.sign(self.r_b) > 0:
            raise ValueError(
                f"r must be finite and change sign between a and b, got r({a}) = {self.r_a} and "
                f"r({b}) = {self.r_b}.{equation.exceptions()}"
            )
        self.jumps, self.widths = [abs(self.r_b - self.r_a)], [abs(self.b - self.a)]

    def middle(self) -> Array:
        if self.r_a == 0 or self.r_b == 0:
            return np.array([self.a if self.r_a == 0 else self.b])
        # Halving would creep up on a root at zero through a thousand powers of two.
        spans_zero = np.sign(self.a) * np.sign(self.b) < 0 and abs(self.b - self.a) <= 2 * self.tol
        return np.array([0.0 if spans_zero else self.a / 2 + self.b / 2])

    def holds(self, x: Array, stuck: bool) -> bool:
        self.jumps.append(abs(self.r_b - self.r_a))
        self.widths.append(abs(self.b - self.a))
        narrow = self.widths[-1] / 2 <= self.tol * min(1, UNIT_RANGE * abs(x[0]))
        closing = narrow and all(new < CLOSING * old for old, new in pairwise(self.jumps[-3:]))
        return bool(not self.residual(x)[0] or closing or stuck and self.is_rounding())

    def is_rounding(self) -> bool:
        """Whether the jump that is left is rounding error, in double or in single precision."""
        jump, size = self.jumps[-1], max(abs(self.a), min(self.widths[0], 1))
        # Single precision makes a staircase: level treads, and risers that add up to the slope.
        k = sum(width >= size / UNIT_RANGE for width in self.widths[1:])
        riser = rounding_error(0, size * self.jumps[k] / self.widths[k], SINGLE_EPS) / 8
        level = len(set(self.jumps[-2 * RECENT :])) == 1
        return bool(jump < ROUNDED_JUMP * self.jumps[0] or level and jump < riser)

    def is_solution(self, z: Array) -> bool:
        return True  # A root that is bracketed cannot be an asymptote.

    def stop_at_nan(self, z: Array) -> None:
        """The point is recorded first, so that the result shows where the gap is."""

    def stop_if_diverging(self, far: float) -> None:
        if not np.isfinite(self.residuals[-1]):
            raise Stop("not_finite: gap")

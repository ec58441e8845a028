"""A way out of a narrow or rootless valley of ‖r‖, where cautious steps crawl."""

from collections.abc import Callable

import numpy as np

from newtonkit.solvers.problem.arguments import Array, Matrix
from newtonkit.solvers.problem.callbacks import finite
from newtonkit.solvers.safeguards.trust_region import TrustRegion
from newtonkit.solvers.stopping.run import FULL_STEP


class Watchdog:
    """Full steps may climb the valley's side. Try a few in private, and see if they land lower."""

    def __init__(
        self,
        damping: TrustRegion,
        full_step: Callable[[Matrix, Array], Array | None],
        patience: int,
    ) -> None:
        self.damping, self.full_step, self.patience, self.crawls = damping, full_step, patience, 0

    def instead_of(self, x: Array, crawl: Array, goal: float) -> Array:
        """Return a step that brings ‖r‖ below `goal`, or else `crawl`. Tries ever more seldom."""
        self.crawls += 1
        if crawl.any() and (self.crawls < self.patience or self.crawls.bit_count() > 1):
            return crawl
        y, equations = x, self.damping.equations
        for _ in range(30):
            J = equations.derivative(y)
            if not finite(J) or (dy := self.full_step(J, equations.value(y))) is None:
                break
            y = x + (y + dy - x)  # as the solver will compute it
            if not np.isfinite(length := self.damping.length(y)):
                break
            if length < goal:
                self.damping.run.step = FULL_STEP
                return y - x
        return crawl

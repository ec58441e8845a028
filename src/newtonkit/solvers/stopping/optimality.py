"""When a residual counts as zero."""

import numpy as np

from ..problem.arrays import (
    EPS,
    NEGLIGIBLE,
    PROBE,
    TINY,
    UNIT_RANGE,
    Array,
    Map,
    norm,
    typical_size,
)
from ..problem.models import Model
from .rounding import ULPS, measured_error, variation
from .run import RECENT, Run

MOST_NOISE = 1e-5  # An entry above this fraction of its sensitivity to x is no rounding error.
PATIENCE = 30  # Far from the origin, this many steps that are tiny beside x may still be progress.
MEMORY = 8  # A residual has stopped falling if it is no lower than the least of this many.


class RootRun(Run):
    """A run that ends when ‖residual‖ ≤ tol, made fair to very small and very large units.

    An entry that has never exceeded 0.01, nor would if x changed by its own size, is held to a
    proportionally smaller tolerance. An entry that is mere rounding error passes.
    """

    def __init__(self, model: Model, residual: Map, tol: float, max_iter: int) -> None:
        super().__init__(model, residual, tol, max_iter)
        self.largest = np.zeros(1)
        self.recent: list[float] = []  # These are the residuals since x last moved much.

    def holds(self, z: Array, stuck: bool) -> bool:
        r, size = np.abs(self.residual(z)), self.residuals[-1]
        self.largest = np.maximum(self.largest, r)
        settled = self.has_stagnated(z, stuck) or stuck
        single = self.model.function.eps > EPS  # Then only stagnation shows the best x.
        if size > self.tol * (not single) and not settled:
            return False
        self.remark = ": above tol, but within rounding error" if size > self.tol else ""
        if self.within_tolerance(r, self.largest):
            return True
        # Near zero, x says nothing about the size of the terms that cancel in the residual.
        coarse = settled and (size <= self.tol or single)
        extent = np.maximum(np.abs(z), typical_size(self.points[0]) * coarse)
        sensitivity = variation(self.nearby_residual, z, PROBE * extent) / PROBE
        scale = np.maximum(self.largest, sensitivity)
        if self.within_tolerance(r, scale):
            return True
        # A jump or a pole also changes with the last digits of x, but not in proportion.
        noise = np.minimum(self.noise(z, extent), np.maximum(MOST_NOISE * sensitivity, self.tol))
        return self.within_tolerance(r * (r > noise), scale)

    def nearby_residual(self, z: Array) -> Array:
        """The residual at a point that the test looks at, but the solver will not visit."""
        return self.residual(z)

    def noise(self, z: Array, extent: Array) -> Array:
        return measured_error(self.nearby_residual, z, extent, self.model.function.eps)

    def has_stagnated(self, z: Array, stuck: bool) -> bool:
        """Whether tiny steps have stopped lowering the residual, and this is as good as it gets."""
        move, size = 0 if stuck or not self.steps else norm(z - self.points[-2]), self.residuals[-1]
        if move > max(NEGLIGIBLE, ULPS * self.model.function.eps) * norm(z):
            self.recent = [size]
            return False
        arrived = move <= PROBE * norm(z - self.points[0])
        patience = 1 if size <= self.tol else RECENT if arrived else PATIENCE
        least = min(self.recent[-MEMORY:]) if len(self.recent) >= patience else np.inf
        self.recent.append(size)
        return least <= size <= max(2 * least, self.tol)

    def within_tolerance(self, r: Array, scale: Array) -> bool:
        unit = np.clip(UNIT_RANGE * scale, TINY, 1)
        if not self.values[-1].ndim:  # A cost's gradient must be the smaller, the larger x is.
            unit[: self.n] /= np.maximum(1, np.abs(self.x) / UNIT_RANGE)
        return norm(r / unit) <= self.tol

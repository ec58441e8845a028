"""When a residual counts as zero."""

from collections import deque
from typing import Protocol

import numpy as np

from newtonkit.solvers.arguments import EPS, Array
from newtonkit.solvers.scales import Map, norm, typical_size, wobble


class Test(Protocol):
    """An optimality test. It sees each iterate once, and once more if no step can leave it."""

    def residual(self, z: Array, /) -> Array: ...
    def holds(self, z: Array, stuck: bool) -> bool: ...


class ZeroTest:
    """The test ‖residual‖ ≤ tol, made fair to problems whose units are very small or very large.

    An entry that has never exceeded 0.01, nor would if x changed by its own size, is held to a
    proportionally smaller tolerance. An entry that is mere rounding error passes. The first
    `slopes` entries are a gradient, which must be the smaller the farther x is beyond 100.
    """

    def __init__(
        self, residual: Map, tol: float, slopes: int = 0, *, differenced: bool = False
    ) -> None:
        self.function, self.tol, self.slopes = residual, tol, slopes
        self.grain = EPS ** (2 / 3) if differenced else 32 * EPS  # the least change in x it can see
        self.first: Array | None = None
        self.recent: deque[float] = deque(maxlen=8)  # residual norms, since x last moved much

    def residual(self, z: Array, /) -> Array:
        return self.function(z)

    def holds(self, z: Array, stuck: bool) -> bool:
        r = np.abs(self.function(z))
        if self.first is None:
            self.first, self.previous, self.largest = z, z, r
        size, self.largest = norm(r), np.maximum(self.largest, r)
        creeping = self.is_creeping(z, size)
        if size > self.tol and not (stuck or creeping):
            return False
        if self.within_tolerance(z, r, self.largest):
            return True
        settled = (stuck or creeping) and size <= self.tol
        extent = np.maximum(np.abs(z), typical_size(self.first) * settled)
        response = 1e4 * wobble(self.function, z, 1e-4 * extent)
        scale = np.maximum(self.largest, response)
        if self.within_tolerance(z, r, scale):
            return True
        # A jump or a pole also changes with the last digits of x, but not in proportion.
        noise = 4 * wobble(self.function, z, self.grain * extent, directions=3)
        rounding = r <= np.minimum(noise, np.maximum(1e-6 * response, self.tol))
        return self.within_tolerance(z, r * ~rounding, scale)

    def is_creeping(self, z: Array, size: float) -> bool:
        """Whether tiny steps have stopped lowering the residual, and this is as good as it gets."""
        if norm(z - self.previous) > 1e-6 * norm(z):
            self.recent.clear()
        least = min(self.recent) if len(self.recent) > (0 if size <= self.tol else 4) else np.inf
        self.recent.append(size)
        self.previous = z
        return least <= size <= max(2 * least, self.tol)

    def within_tolerance(self, z: Array, r: Array, scale: Array) -> bool:
        unit = np.clip(100 * scale, 1e-300, 1)
        unit[: self.slopes] /= np.maximum(1, np.abs(z[: self.slopes]) / 100)
        return norm(r / unit) <= self.tol

"""When a residual counts as zero."""

from collections import deque
from typing import Protocol

import numpy as np

from newtonkit.solvers.problem.arguments import EPS, Array
from newtonkit.solvers.problem.scales import (
    Map,
    norm,
    random_direction,
    scale_of,
    typical_size,
    variation,
)


class Test(Protocol):
    """An optimality test. It sees each iterate once, and once more if no step can leave it."""

    def residual(self, z: Array, /) -> Array: ...
    def holds(self, z: Array, stuck: bool) -> bool: ...


class ZeroTest:
    """The test ‖residual‖ ≤ tol, made fair to problems whose units are very small or very large.

    An entry that has never exceeded 0.01, nor would if x changed by its own size, is held to a
    proportionally smaller tolerance. An entry that is mere rounding error passes. The first
    `slopes` entries are a gradient, which must be the smaller the farther x is beyond 100.
    If they come from differences, `differenced` is the function behind them.
    """

    def __init__(
        self, residual: Map, tol: float, slopes: int = 0, differenced: Map | None = None
    ) -> None:
        self.function, self.tol, self.slopes = residual, tol, slopes
        self.differenced = differenced
        self.first = np.empty(0)
        self.recent: deque[float] = deque(maxlen=31)  # residual norms, since x last moved much

    def residual(self, z: Array, /) -> Array:
        return self.function(z)

    def holds(self, z: Array, stuck: bool) -> bool:
        r = np.abs(self.function(z))
        if not self.first.size:
            self.first, self.previous, self.largest = z, z, r
        size, self.largest = norm(r), np.maximum(self.largest, r)
        creeping = self.is_creeping(z, size)
        if size > self.tol and not (stuck or creeping):
            return False
        if self.within_tolerance(z, r, self.largest):
            return True
        settled = (stuck or creeping) and size <= self.tol
        extent = np.maximum(np.abs(z), typical_size(self.first) * settled)
        response = 1e4 * variation(self.function, z, 1e-4 * extent)
        scale = np.maximum(self.largest, response)
        if self.within_tolerance(z, r, scale):
            return True
        # A jump or a pole also changes with the last digits of x, but not in proportion.
        rounding = r <= np.minimum(self.noise(z, extent), np.maximum(1e-5 * response, self.tol))
        return self.within_tolerance(z, r * ~rounding, scale)

    def noise(self, z: Array, extent: Array) -> Array:
        """The error in each entry, from the last digits of x and from differencing."""
        noise = variation(self.function, z, 32 * EPS * extent, directions=6)
        if f := self.differenced:
            x, blur, r, here = z[: self.slopes], 0 * z, self.function, self.function(z)
            blur[: len(x)] = [EPS ** (2 / 3) * scale_of(f, x, j) for j in range(len(x))]
            for dz in (blur * random_direction(len(z), k) for k in range(6)):
                # Over so short a way, whatever is not linear is noise.
                noise = np.fmax(noise, np.abs(r(z + dz) - 2 * here + r(z - dz)))
        return 4 * noise

    def is_creeping(self, z: Array, size: float) -> bool:
        """Whether tiny steps have stopped lowering the residual, and this is as good as it gets."""
        if (move := norm(z - self.previous)) > 1e-6 * norm(z):
            self.recent.clear()
        # Far from the origin, a step that is tiny beside x may be a good part of the journey.
        patience = 0 if size <= self.tol else 4 if move <= 1e-4 * norm(z - self.first) else 30
        least = min(list(self.recent)[-8:]) if len(self.recent) > patience else np.inf
        self.recent.append(size)
        self.previous = z
        return least <= size <= max(2 * least, self.tol)

    def within_tolerance(self, z: Array, r: Array, scale: Array) -> bool:
        unit = np.clip(100 * scale, 1e-300, 1)
        unit[: self.slopes] /= np.maximum(1, np.abs(z[: self.slopes]) / 100)
        return norm(r / unit) <= self.tol

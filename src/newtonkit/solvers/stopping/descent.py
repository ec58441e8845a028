"""A minimization, which must not mistake a saddle or an endless slope for a minimum."""

from itertools import chain

import numpy as np

from ..linalg.square import Solver, regularized
from ..problem.arrays import EPS, PROBE, Array, Map, Matrix, jitter, norm
from ..problem.differences import scale_of
from ..problem.models import Cost
from ..safeguards.line_function import LineFunction, LineSearch, first_valley
from .optimality import RootRun
from .rounding import DIRECTIONS, rounding_error
from .run import HOPELESS, RECENT
from .stop import Stop

DENSE_LIMIT = 200  # Past this many variables, a dense matrix costs more than a check is worth.
PLUNGE, PLUNGE_DISTANCE = 1e10, 1e13  # A cost so low, so far out, has a gradient lost in rounding.
LONG_RUN = 64  # After this many steps, a run's drift shows where it is heading.
KEPT_RATE = 0.1  # An endless slope keeps at least this fraction of its rate of fall.
OVERSHOOT = 64  # This many Newton steps pass any flat point up to that order.
ESCAPE_LENGTHS = 4.0 ** -np.arange(24)  # As fractions of x, these reach down to its last digits.
CUBIC_LENGTH = 1 / 64  # At this fraction of x, a third-order fall shows and a fourth does not.
SAFETY = 32  # A fall must be this many times the rounding error to overturn a success.
INVERSE_ITERATIONS = 50  # These separate eigenvalues that differ by a tenth.


class Descent(RootRun):
    """With `escape`, the run steps off a saddle by itself, and the solver goes on from `run.x`."""

    stalled = "stalled: cost"

    def __init__(
        self, cost: Cost, tol: float, max_iter: int, *, escape: bool, newton: bool = False
    ) -> None:
        super().__init__(cost, cost.gradient, tol, max_iter)
        self.cost, self.escape, self.differenced = cost, escape, cost.grad is None
        self.has_hessian, self.trust_radius = newton or self.n <= DENSE_LIMIT, 0.0
        self.restart: Array | None = None

    def continues(self, z: Array) -> bool:
        self.restart = None
        while (going := super().continues(z)) and self.restart is not None:
            z, self.restart = self.restart, None
        return going

    def can_recover(self) -> bool:
        return self.restart is not None

    def search(self, line_search: LineSearch, phi: LineFunction, beta: float = 0) -> float:
        """A step far longer than any before it may have jumped a hill. If so, search again."""
        alpha = super().search(line_search, phi, beta)
        length = norm(phi.step[1]) if line_search and phi.step else 0
        if alpha * length > self.trust_radius:
            if (nearer := first_valley(phi, alpha)) < alpha:
                phi.first = phi.longest = nearer
                alpha = super().search(line_search, phi, beta)
            self.trust_radius = max(self.trust_radius, 2 * alpha * length)
        return alpha

    def noise(self, z: Array, extent: Array) -> Array:
        """The error in each entry, from the last digits of x and from differencing."""
        noise, r = super().noise(z, extent), self.nearby_residual
        if self.differenced:
            f, blur, here = self.cost.confined(self.cost.function, self.x), 0 * z, r(z)
            blur[: self.n] = [EPS ** (2 / 3) * scale_of(f, self.x, j) for j in range(self.n)]
            for dz in (blur * jitter(len(z), k) for k in range(DIRECTIONS)):
                # Over so short a way, whatever is not linear is noise.
                noise = np.fmax(noise, 4 * np.abs(r(z + dz) - 2 * here + r(z - dz)))
        return noise

    def stop_if_diverging(self, far: float) -> None:
        if self.is_plunging() or self.is_escaping(far) or self.is_on_endless_slope():
            falls = not self.values[-1] > self.values[0] and self.is_feasible()
            raise Stop("unbounded" if falls else "diverged")

    def is_feasible(self) -> bool:
        return True

    def is_plunging(self) -> bool:
        """Whether the cost has fallen so far, so far away, that its gradient is rounding error."""
        latest = float(self.values[-1])
        shallow = latest > -PLUNGE or latest > min(self.values[-RECENT:])
        if shallow or self.residuals[-1] <= self.tol:
            return False
        far = len(self.steps) >= 2 * RECENT and norm(self.x) > PLUNGE_DISTANCE * self.unit
        return bool(far or latest < -HOPELESS * np.maximum(1, abs(self.values[0])))

    def is_on_endless_slope(self) -> bool:
        """A long run looks ahead now and then, for short steps would never get far enough."""
        if len(self.steps) < LONG_RUN or len(self.steps).bit_count() > 1:
            return False
        then = -1 - LONG_RUN // 2
        drift, rate = self.x - self.points[then], abs(self.values[then] - self.values[-1])
        lowest = self.values[-1]
        for t in 2.0 ** np.arange(LONG_RUN):
            ahead = self.cost.function(self.x + t * drift)
            if not ahead < lowest - KEPT_RATE * t * rate:
                return False
            if (lowest := ahead) == -np.inf:
                break
        return True

    def is_solution(self, z: Array) -> bool:
        if self.is_plunging():
            return False
        try:
            H = self.cost.hessian(z) if self.has_hessian else None
        except Stop:  # Without a finite Hessian, there is no second-order test.
            H = None
        if H is None:
            return self.is_clear_of_asymptote(self.cost.function, self.last_move())
        solve, beta = regularized(H, 0 * z, z)
        newton_step, journey = solve(-self.cost.gradient(z)), z - self.cost.x0
        if beta or self.differenced or norm(newton_step) > PROBE * norm(journey):
            # A tail is the direction of least curvature, even if the steps zigzag about it.
            tail = inverse_iteration(solve, journey if journey.any() else z, RECENT)
            self.is_clear_of_asymptote(self.cost.function, tail)
        v = inverse_iteration(solve, jitter(self.n)) * max(norm(z), 1) if beta else None
        # Newton steps close in on an inflection point too, so look just beyond it.
        flat = [OVERSHOOT * newton_step] if v is None else [CUBIC_LENGTH * v, -CUBIC_LENGTH * v]
        return self.is_minimum(self.escape_step(self.cost.function, H, v, flat))

    def escape_step(self, f: Map, H: Matrix, v: Array | None, flat: list[Array]) -> Array | None:
        """A step that really lowers `f`: along `v` as `H` predicts, or else one of `flat`."""
        here = float(self.values[-1])
        noise = rounding_error(SAFETY * here, abs(self.cost.initial - here) / 2)

        def fall(dx: Array) -> float:
            return float(here - f(self.x + dx))

        def steepens(dx: Array) -> bool:
            return 16 * noise < 16 * fall(dx / 4) < 4 * fall(dx / 2) < fall(dx) < np.inf

        steps = [] if v is None else [sign * t * v for t in ESCAPE_LENGTHS for sign in (1, -1)]
        # Asking for part of the predicted fall keeps rounding error from passing for a saddle.
        curved = (dx for dx in steps if noise < -(dx @ H @ dx) / 8 < fall(dx) < np.inf)
        return next(chain(curved, filter(steepens, flat)), None)

    def is_minimum(self, escape_step: Array | None) -> bool:
        if escape_step is not None and not self.escape:
            raise Stop("saddle")
        self.restart = None if escape_step is None else self.x + escape_step
        return escape_step is None


def inverse_iteration(shifted_solver: Solver, v: Array, solves: int = INVERSE_ITERATIONS) -> Array:
    """Repeated solves with H + βI turn `v` toward the direction of least curvature."""
    for _ in range(solves):
        v = shifted_solver(v)
        v = v / norm(v)
    return v

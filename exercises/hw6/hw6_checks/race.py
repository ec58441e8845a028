"""The checks of part 5, which race the answer against stored least times."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from newtonkit.checks import Array, Call, Case, Given, StudentFunction, examine, passed
from newtonkit.problems import brachistochrone

from .rules import BY_HAND
from .stored import STORED

BUDGET = 3000  # as the question states it
# One course decides the mark, whatever the seed. A seed adds an easier one, with this many times
# the room, so that no ramp written into an answer passes.
ROOM = 10
STEP_UP = 0.245  # the depth of the first half of the deciding start, just above its floor
ROUNDING = 1e-12
STALLED = 1e-2  # a tenth of the slopes at the start
MOST_READ = 10  # points; by then a method has shown whether it only follows the gradient
# By question, the answer that has just passed the deciding course, which a hidden test then skips.
PASSED: dict[float, Any] = {}


def share_of(move: Array, direction: Array, free: Any) -> float:
    """Return the multiple of the direction that the free anchors move by, or NaN if none is."""
    share = move[free] @ direction[free] / (direction[free] @ direction[free])
    return float(share if np.allclose(move[free], share * direction[free], rtol=1e-6) else np.nan)


@dataclass
class Race:
    stored: Case
    within: float
    scale: float = 1

    def __post_init__(self) -> None:
        n, drop, span, floor = self.stored.arguments.values()
        self.floor, drop, span = self.scale * floor, self.scale * drop, self.scale * span
        self.ramp = brachistochrone(n + 1, drop=drop, span=span)
        self.text = f"{n + 1} segments of equal width, {span:.3f} m across and {drop:.3f} m down"

    def gradient(self, y: Array) -> Array:
        return self.ramp.grad(y) if y.min() > 0 else np.full(len(y), np.nan)

    def case(self, y0: Array) -> Case:
        time, gradient = (
            Given(self.text, self.ramp.f, BUDGET),
            Given("its gradient", self.gradient, BUDGET),
        )
        arguments = {"time": time, "gradient": gradient, "y0": y0, "floor": self.floor}
        return Case(arguments, require=self.judge)

    def account(self, call: Call) -> Iterator[str]:
        """Yield what its evaluations show of its method."""
        timed, points = call.arguments["time"].points, call.arguments["gradient"].points
        if not points:
            yield "It never evaluates `gradient`, and methods on the time alone crawl."
        # A finite difference moves one anchor, or a few that are far apart.
        steps = [(y, z) for y, z in pairwise(points[:MOST_READ]) if np.mean(y != z) > 1 / 2]
        shares = [share_of(z - y, -self.gradient(y), z < self.floor) for y, z in steps]
        if shares and all(share < 0 for share in shares if not np.isnan(share)) and shares[0] < 0:
            yield "Its steps are along the gradient, and lead uphill, so a sign is wrong."
        if len(shares) > 1 and all(share > 0 for share in shares):
            yield (
                "Its steps are along the gradient, and make no use of the curvature, so it crawls."
            )
        if any(not y.min() > 0 for y in points):
            test = "Its test of a step lets that through" if timed else "It never evaluates `time`"
            yield (
                "It steps to a ramp on which the bead never arrives, and goes on from there. "
                f"{test}, so a step that is too long is not cut back."
            )

    def judge(self, call: Call) -> None:
        p, y0, floor = self.ramp, call.arguments["y0"], self.floor
        if call.overspent:
            why = next(self.account(call), "")
            call.value(slow=f"{why} Count the evaluations, and return before they run out.".strip())
        if isinstance(call.error, np.linalg.LinAlgError) or not np.isfinite(call.numbers()).all():
            call.fail(
                f"It ends in NaN, infinity or a singular matrix. {next(self.account(call), '')}"
            )
        if (time := p.f(y := call.array(y0.shape))) == np.inf:
            call.fail(f"The bead never arrives. {next(self.account(call), '')}")
        if y.max() > floor + ROUNDING:
            call.fail(
                f"The ramp goes {y.max() - floor:.2g} m through the floor, which no depth may."
            )
        least, clipped = self.scale**0.5 * np.array(
            [self.stored.want, self.stored.slips["clipped"]]
        )
        if (excess := time - least) <= self.within:
            return
        slope, touches = p.grad(y), y >= floor - ROUNDING
        rest = abs(slope[~touches]).max(initial=0)
        if time >= p.f(y0):
            free = "There is no floor here, so `floor` is infinite." * (floor == np.inf)
            why = f"It is no better than the start. {next(self.account(call), free)}"
        elif floor < np.inf and np.isclose(time, clipped, rtol=0, atol=1e-5):
            why = "The free ramp is cut off at the floor. The other anchors should move too."
        elif slope[touches].max(initial=0) > 10 * rest:
            why = "An anchor is held on the floor, though the time would fall if it rose. Free it."
        elif method := next(self.account(call), ""):
            why = method
        elif touches.any() and rest > STALLED:
            why = (
                f"It stops on the floor, with slopes of up to {rest:.1g} left at the other "
                "anchors. Either its test for stopping is too loose, or its steps are only clipped "
                "to the floor, which stalls: pin the anchors that the floor pushes on, and solve "
                "for the rest."
            )
        elif floor < np.inf and not touches.any() and (floor - y).min() < 1e-3:
            why = (
                f"It stays {(floor - y).min():.1g} m clear of the floor, where the best ramp "
                "touches it."
            )
        else:
            why = f"It stops too soon, with slopes of up to {rest:.1g} left."
        call.fail(
            f"It is {excess:.2g} s slower than the best, and {self.within:g} is allowed. {why}"
        )


def race(answer: Any, seed: int, within: float, courses: str = "free") -> None:
    student, (first, *others) = StudentFunction("best_ramp", answer, BY_HAND), STORED[courses]
    if not (seed and PASSED.pop(within, None) is answer):
        deciding = Race(first, within)
        line = deciding.ramp.x0
        examine(student, [deciding.case(np.where(line < line.mean(), STEP_UP, line))], edits=False)
    if seed:
        rng = np.random.default_rng(seed)
        easier = Race(others[rng.integers(len(others))], ROOM * within, rng.uniform(0.9, 1.1))
        examine(student, [easier.case(easier.ramp.x0)], edits=False)
    else:
        PASSED[within] = answer
    passed(f"best_ramp: within {within:g} s of the best.")


def roughly(answer: Any, *, seed: int = 0) -> None:
    race(answer, seed, 1e-3)


def closely(answer: Any, *, seed: int = 0) -> None:
    race(answer, seed, 1e-5)


def exactly(answer: Any, *, seed: int = 0) -> None:
    race(answer, seed, 1e-9)


def floor_closely(answer: Any, *, seed: int = 0) -> None:
    race(answer, seed, 1e-4, "floored")


def floor_exactly(answer: Any, *, seed: int = 0) -> None:
    race(answer, seed, 1e-8, "floored")

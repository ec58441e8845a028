"""Read a minimizer's method from the points at which it evaluated a check's functions."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import takewhile
from typing import Any, ClassVar, NamedTuple

import numpy as np

from newtonkit.checks.given import Given
from newtonkit.textbook.solution import Array

# A point's cost, gradient and Hessian, or whatever the method uses in place of the Hessian.
Model = Callable[[Array], tuple[float, Array, Array]]
MOST_POINTS = 60  # a method has shown what it is by then
FEW_POINTS = 10  # a method that comes close with fewer is not slow
AMPLE_DECREASE = 0.45  # of what the slope promises; Armijo's condition never asks for half
RTOL = 1e-6  # to which a direction is recognized
IN_LINE = 1e-3  # radians
NEWTON, DAMPED = "newton", "damped"


class Step(NamedTuple):
    """A trial point is `length` times a direction of this `kind` away from point number `base`.

    A damped step adds `shift` times the identity to the matrix.
    """

    base: int
    trial: int
    kind: str
    length: float
    shift: float = 0


@dataclass
class Trail:
    """The different points at which a student's function evaluated any of the `given`, in order.

    `step` names the full step of the method that is asked for.
    """

    # An answer may aim at half the tolerance, to be safe, but must stop below this share of it.
    SAFETY_MARGIN: ClassVar[float] = 0.4

    given: Sequence[Given]
    model: Model
    step: str = "Newton's step"

    @cached_property
    def points(self) -> list[Array]:
        turns = [pair for g in self.given for pair in zip(g.turns, g.points, strict=True)]
        ordered = (np.ravel(point).real for _, point in sorted(turns, key=lambda pair: pair[0]))
        return [*{point.tobytes(): point for point in ordered}.values()]

    def went_on(self, derivatives: Given, tol: float) -> str:
        """Say so if it stepped on from a point where it had seen a gradient well within `tol`."""
        seen = {np.ravel(point).real.tobytes() for point in derivatives.points}
        for number, point in enumerate(self.points[:-1]):
            if point.tobytes() not in seen:
                continue
            if (size := np.linalg.norm(self.model(point)[1])) <= self.SAFETY_MARGIN * tol:
                if all(self.is_in_line(number, later) for later in self.points[number + 1 :]):
                    return ""
                return (
                    f"It does not stop as soon as it may. At its point number {number + 1} the "
                    f"gradient's norm is {size:.2g}, which is within {tol:g}, and it goes on."
                )
        return ""

    def is_in_line(self, number: int, later: Array) -> bool:
        """Whether a later point only finishes the line search that found this one."""
        if number == 0:
            return False
        way, move = self.points[number] - self.points[number - 1], later - self.points[number]
        aside = move - way * (way @ move) / (way @ way)
        return bool(np.linalg.norm(aside) <= IN_LINE * np.linalg.norm(move))

    def about_stopping(self, result: Array, tol: float) -> str:
        """Say what is known of why it returned a point where the gradient is not within `tol`."""
        sizes = [np.linalg.norm(self.model(point)[1]) for point in self.points[-2:]]
        gradient = self.model(result)[1]
        if min(sizes, default=np.inf) <= tol:
            return "It had reached a point that would do, and returns another."
        if abs(gradient).max() <= tol:
            return (
                f"It stops too soon: each entry is within {tol:g}, but the Euclidean norm is not."
            )
        if gradient @ gradient <= tol < max(sizes, default=0) ** 2:
            return (
                "It stops too soon, as it would if it compared the square of the norm with "
                f"{tol:g}. Its threshold is too loose."
            )
        # A method that was getting there is at fault for its test, whatever its steps were.
        early = f"It stops too soon, after {len(self.points)} points."
        if gradient @ gradient <= tol and len(self.points) < FEW_POINTS:
            return early
        is_lower = self.points and self.model(result)[0] < self.model(self.points[0])[0]
        return self.departure() or (
            early if is_lower else "The cost is no lower than at the start."
        )

    @cached_property
    def iterates(self) -> list[Array]:
        return [*takewhile(lambda point: np.isfinite(point).all(), self.points[:MOST_POINTS])]

    @cached_property
    def models(self) -> list[tuple[float, Array, Array]]:
        return [*map(self.model, self.iterates)]

    def directions(self, base: int) -> dict[str, Any]:
        """The directions that an answer is known to take, by what is said of each."""
        (_, g, H), first = self.models[base], self.models[0][2]
        if not (np.isfinite(g).all() and np.isfinite(H).all()):
            return {}
        return {
            NEWTON: -np.linalg.lstsq(H, g)[0],
            "Its steps are along the gradient, and make no use of the curvature.": -g,
            "Every step uses the curvature at the start, which is never updated.": (
                -np.linalg.lstsq(first, g)[0]
            ),
            "Its steps multiply the gradient by the matrix, where a solve is needed.": -H @ g,
            "Its steps use only the diagonal of the matrix.": -g / np.diag(H),
        }

    def read(self, base: int, trial: int) -> Step | None:
        move = self.iterates[trial] - self.iterates[base]
        for kind, direction in self.directions(base).items():
            length = float(move @ direction / (direction @ direction))
            if np.linalg.norm(move - length * direction) <= RTOL * np.linalg.norm(move):
                return Step(base, trial, kind, length)
        _, g, H = self.models[base]
        shift = float(-move @ (g + H @ move) / (move @ move))
        if shift > 0 and np.linalg.norm(g + H @ move + shift * move) <= RTOL * np.linalg.norm(g):
            return Step(base, trial, DAMPED, 1, shift)
        return None

    @cached_property
    def searches(self) -> list[list[Step]]:
        """The trials from each iterate, for as long as they can be recognized."""
        found: list[list[Step]] = []
        for trial in range(1, len(self.iterates)):
            # It may go on from any trial of its last search, and the latest is the likeliest.
            bases = [step.trial for step in found[-1][::-1]] if found else [0]
            onward = next(filter(None, (self.read(base, trial) for base in bases)), None)
            again = self.read(found[-1][0].base, trial) if found else None
            is_whole = onward and onward.kind == NEWTON and abs(onward.length - 1) <= RTOL
            if again and not is_whole:
                found[-1].append(again)
            elif onward:
                found.append([onward])
            else:
                break
        return found

    def departure(self) -> str:
        """Return the first way in which the steps are not those of the damped method, if any."""
        return next(self.departures(), "")

    def departures(self) -> Iterator[str]:
        firsts = [search[0] for search in self.searches]
        if not firsts:
            yield from self.about_another_step()
            return
        if all(step.length < 0 for step in firsts):
            way = self.step if firsts[0].kind == NEWTON else "the way down"
            yield f"Its steps lead uphill: they are the opposite of {way}, so a sign is wrong."
        if len(kinds := {step.kind for step in firsts[1:] or firsts}) == 1:
            yield from kinds - {NEWTON, DAMPED}
        for number, search in enumerate(self.searches, start=1):
            yield from self.about_search(number, search)
        short = [step.length for step in firsts if step.length < 1 - RTOL]
        if len(short) == len(firsts) > 1 and np.allclose(short, short[0], rtol=RTOL):
            yield f"It never tries more than {short[0]:.3g} of {self.step}, so its rate is linear."
        if len(short) > len(firsts) / 2 > 1:
            yield (
                "Once a step has been cut back, its later searches do not start again from the "
                f"whole of {self.step}."
            )
        shifts = np.array([step.shift for step in firsts])
        if len(shifts) > 2 and 0 < shifts[0] <= shifts[1:].min() * (1 + np.sqrt(RTOL)):
            yield (
                f"It adds {shifts[0]:.3g} times the identity to the matrix, and never lowers that "
                "damping after a good step, so its rate is only linear."
            )

    def about_search(self, number: int, search: list[Step]) -> Iterator[str]:
        start, (cost, g, _) = self.iterates[search[0].base], self.models[search[0].base]
        costs = [self.models[step.trial][0] for step in search]
        moves = [self.iterates[step.trial] - start for step in search]
        taken = self.searches[number][0].base if number < len(self.searches) else None
        if taken is not None and not (after := self.models[taken][0]) <= cost + RTOL * abs(cost):
            how = "is not cut back: it goes to a point"
            if len(search) > 1:
                how = (
                    "accepts a trial"
                    if taken == search[-1].trial
                    else f"ignores its later trials, and {how}"
                )
            yield (
                f"Step {number} {how} at which the cost is higher, {after:.4g} against {cost:.4g}, "
                "and carries on from there."
            )
        for tried, move, following in zip(costs, moves, moves[1:], strict=False):
            is_longer = np.linalg.norm(following) > np.linalg.norm(move)
            if tried > cost and is_longer:
                yield (
                    f"In step {number} a trial raises the cost, and the next is longer, not "
                    "shorter."
                )
            if tried - cost <= AMPLE_DECREASE * g @ move < -RTOL and not is_longer:
                yield (
                    f"In step {number} its test turns down a trial that lowers the cost amply, "
                    f"from {cost:.6g} to {tried:.6g}."
                )

    def about_another_step(self) -> Iterator[str]:
        if len(self.iterates) < 2:
            return
        (_, g, H), move = self.models[0], self.iterates[1] - self.iterates[0]
        curvatures, axes = np.linalg.eigh(H)
        used = -(g @ axes) / (move @ axes)
        if (used >= (1 - RTOL) * curvatures).all():
            yield (
                f"Its first step is shorter than {self.step}, as a floor on the curvature makes "
                f"it: along one direction the curvature is {curvatures[0]:.3g}, and it uses "
                f"{used[0]:.3g}."
            )
        uphill = ", and leads uphill" * bool(g @ move > 0)
        yield f"Its first trial is not along {self.step}{uphill}."

"""The checks of the minimizer, on costs that behave as a logistic regression's does."""

from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np

from newtonkit.checks import Array, Call, Case, Given, StudentFunction, Trail, examine, passed

from .rules import BY_HAND

RHO, TOL, FEW, MANY = 1e-3, 1e-5, 25, 200  # as the question states them
EXAMPLES = 80
SCALES = ([1, 20, 0.2], [5, 1, 0.1, 10, 0.5])


@dataclass(frozen=True)
class Bowl:
    """A tilted sum of ridges, each straight far from its bend. w is measured from `origin`."""

    ridges: Array
    tilt: Array
    origin: Array

    def cost(self, w: Array) -> float:
        u = np.ravel(w) + self.origin
        t = abs(self.ridges @ u)
        return float(np.mean(t + np.log1p(np.exp(-2 * t))) + (self.tilt + RHO * u / 2) @ u)

    def derivatives(self, w: Array) -> tuple[Array, Array]:
        u = np.ravel(w) + self.origin
        slopes = np.tanh(self.ridges @ u)
        H = self.ridges.T * (1 - slopes**2) @ self.ridges / EXAMPLES
        return slopes @ self.ridges / EXAMPLES + self.tilt + RHO * u, H + RHO * np.eye(len(u))

    def model(self, w: Array) -> tuple[float, Array, Array]:
        return self.cost(w), *self.derivatives(w)


@cache
def bowl(*scales: float) -> Bowl:
    """The same for every seed. Choose the minimizer, and then the tilt that makes it one."""
    rng = np.random.default_rng(len(scales))
    ridges = rng.normal(size=(EXAMPLES, len(scales)))
    level = Bowl((ridges + ridges[:, :1]) * scales / 2, *np.zeros((2, len(scales))))
    best = 0.7 * (-1) ** np.arange(len(scales)) / scales
    return replace(level, tilt=-level.derivatives(best)[0])


def nearly_quadratic(size: float, *, at_start: bool) -> Bowl:
    """The gradient has this norm, spread over its entries, at zero or after a Newton step."""
    alike = Bowl(np.tile(np.eye(4), (EXAMPLES // 4, 1)), *np.zeros((2, 4)))
    if at_start:
        return replace(alike, tilt=np.full(4, size / 2))
    # Each slope is tanh(u) / 4, and a step to u leaves its cubic term, u³ / 12.
    left = size * np.array([0.8, 0.4, 0.4, 0.2])
    return replace(alike, tilt=(12 * left) ** (1 / 3) * (1 / 4 + RHO))


def case(bowl: Bowl, w0: Array, most: int, seed: int) -> Case:
    """A seed only reorders and negates the weights, which changes no method's count of points."""
    rng = np.random.default_rng(seed)
    shuffle = rng.permutation(np.diag(rng.choice([-1.0, 1.0], size=len(w0))))
    bowl = Bowl(bowl.ridges @ shuffle, bowl.tilt @ shuffle, bowl.origin @ shuffle)
    text = f"for {EXAMPLES} made-up examples, with ρ = {RHO:g}"
    cost, derivatives = (
        Given(text, bowl.cost, 5 * most + 200),
        Given(text, bowl.derivatives, 5 * most),
    )

    def is_trained(call: Call) -> None:
        trail = Trail([cost, derivatives], bowl.model)
        if most == FEW and (went_on := trail.went_on(derivatives, TOL)):  # it costs marks only once
            call.fail(went_on)
        call.value(slow=trail.departure() if call.overspent else "")
        size, count = np.linalg.norm(bowl.derivatives(call.array(w0.shape))[0]), len(trail.points)
        if not size <= TOL:
            why = trail.about_stopping(call.array(w0.shape), TOL)
            call.fail(
                f"The gradient's norm is {size:.3g} at its result, and should be at most "
                f"{TOL:g}. {why}"
            )
        if count > most:
            call.fail(f"It uses {count} points, and {most} are allowed. {trail.departure()}")

    arguments = {"cost": cost, "derivatives": derivatives, "w0": w0 @ shuffle}
    return Case(arguments, require=is_trained)


def train(answer: Any, *, seed: int = 0) -> None:
    bowls = [bowl(*scales) for scales in SCALES]
    bowls.append(nearly_quadratic(1.2 * TOL, at_start=True))
    bowls.append(nearly_quadratic(0.9 * Trail.SAFETY_MARGIN * TOL, at_start=False))
    cases = [case(each, 0 * each.tilt, FEW, seed) for each in bowls]
    examine(StudentFunction("train", answer, BY_HAND), cases, edits=False)
    passed("train: within the budget.")


def poor_start(answer: Any, *, seed: int = 0) -> None:
    cases = []
    for scales in SCALES:
        uphill = np.sign(bowl(*scales).tilt) / scales
        cases.append(case(replace(bowl(*scales), origin=4 * uphill), -uphill, MANY, seed))
    examine(StudentFunction("train", answer, BY_HAND), cases, edits=False)
    passed("train: within the budget, from a poor start.")

"""The checks of backtracking. They choose each parabola's minimum, and build the cost to suit."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from newtonkit.checks import Call, Case, Given, StudentFunction, examine, passed

from .rules import BY_HAND


def parabola_step(answer: Any, *, seed: int = 0) -> None:
    rng, cases = np.random.default_rng(seed), []
    for height, length in [(1, 1), (-1, 1), (1, 5), (1e-8, 1e-4)]:
        lowest, bend, alpha, share = rng.uniform([1, 2, 0.2, 0.1], [3, 5, 0.7, 0.4]) * [
            height,
            1,
            length,
            1,
        ]
        best = share * alpha
        start, end = lowest + bend * np.array([best, alpha - best]) ** 2
        slope, excess = -2 * bend * best, bend * alpha**2
        slips = {
            "The parabola leaves out the slope's share of the end value.": (
                best * excess / (end - start)
            ),
            "The slope's share of the end value has the wrong sign.": (
                best * excess / (excess + 2 * slope * alpha)
            ),
            "The parabola starts at zero, and not at `start`.": best * excess / (excess + start),
            "This takes α to be 1.": best * bend / (excess + slope * (alpha - 1)),
            "This is a fraction of α, and not a step length: a factor α is missing "
            "somewhere.": share,
            "This is the parabola's least value, and not where it is least.": lowest,
        }
        arguments = {"start": start, "slope": slope, "alpha": alpha, "end": end}
        note = "It is right on ordinary numbers, but these are tiny." * (length < 1)
        cases.append(Case(arguments, best, slips=slips, note=note))
    examine(StudentFunction("parabola_step", answer, BY_HAND), cases)
    passed("parabola_step: right.")


# For each search: c₁, and for each trial, where its parabola is least and what the next trial is,
# both as shares of the trial. The last one passes, as it does if the first is 0.5 / (1 − c₁) or
# more.
Plan = tuple[float, list[tuple[float, float]]]
SMOOTH: list[Plan] = [
    (0.01, [(0.8, 0)]),
    (0.01, [(0.25, 0.25), (1, 0)]),
    (0.01, [(0.09, 0.1), (2, 0)]),
    (0.3, [(0.55, 0.5), (0.9, 0)]),
    (0.2, [(0.11, 0.11), (0.45, 0.45), (0.3, 0.3), (0.66, 0)]),
    (0.2, [(0.3, 0.3), (0.6, 0.5), (0.02, 0.1), (0.8, 0)]),
]
FENCED: list[Plan] = [
    (0.01, [(beyond, 0.5), (beyond, 0.5), (0.3, 0.3), (0.9, 0)]) for beyond in (np.inf, np.nan)
]


@dataclass
class Search:
    start: float
    slope: float
    c1: float
    trials: list[float]
    minima: list[float]

    def phi(self, alpha: Any) -> Any:
        pairs = sorted(
            (t, m) for t, m in zip(self.trials, self.minima, strict=True) if np.isfinite(m)
        )
        minimum = np.interp(np.real(alpha), *np.transpose(pairs))
        value = self.start + self.slope * alpha * (1 - alpha / (2 * minimum))
        is_beyond = not np.isfinite(self.minima[0]) and np.real(alpha) > 1.2 * pairs[-1][0]
        return np.float64(self.minima[0]) if is_beyond else value

    def follow(self, call: Call) -> None:
        """Fail at the first trial that departs from the plan."""
        tried = [a for a in dict.fromkeys(call.arguments["phi"].numbers.real) if a != 0]
        if not np.allclose(tried[:1] or [0], 1):
            call.value()
            call.fail("Its first trial should be α = 1.")
        for k, (alpha, minimum) in enumerate(zip(self.trials[:-1], self.minima, strict=False)):
            if len(tried) == k + 1:
                call.value()
                why = "Every comparison with NaN is false." * bool(np.isnan(minimum))
                call.fail(
                    f"Its last trial is α = {alpha:.4g}, which fails Armijo's condition. {why}",
                    is_cause=bool(why),
                )
            if not np.isclose(tried[k + 1], self.trials[k + 1], rtol=1e-6, atol=0):
                moved = (
                    f"After {alpha:.6g} it tries {tried[k + 1]:.6g}, and not "
                    f"{self.trials[k + 1]:.6g}."
                )
                why = about_next(alpha, tried[k + 1], minimum)
                call.fail(f"{moved} {why}", is_cause=not np.isfinite(minimum))
        if len(tried) > len(self.trials):
            call.fail(
                f"α = {self.trials[-1]:.4g} passes Armijo's condition, but it goes on. Its "
                "test asks for more than the drop of c₁ α |φ′(0)| at this α."
            )
        if not np.isclose(call.array(()), self.trials[-1], rtol=1e-6, atol=0):
            call.fail(f"It should return the trial that passed, {self.trials[-1]:.6g}.")


def about_next(alpha: float, following: float, minimum: float) -> str:
    if not np.isfinite(minimum):
        return (
            f"The cost at {alpha:.4g} is {minimum}, which gives no parabola, so the step should "
            "be halved."
        )
    if np.isclose(following, minimum):
        return "That is the parabola's minimum, but it is outside [0.1 α, 0.5 α], and is not moved."
    halved = "That is half the step. " * bool(np.isclose(following, alpha / 2))
    outside = " Its trial is outside [0.1 α, 0.5 α]." * (not 0.0999 < following / alpha < 0.5001)
    return (
        f"{halved}The parabola through 0 and that trial has its minimum at {minimum:.4g}.{outside}"
    )


def searches(plans: list[Plan], seed: int) -> Iterator[Case]:
    rng = np.random.default_rng(seed)
    for c1, plan in plans:
        trials, minima, jitter = [1.0], [], rng.uniform(0.98, 1.02)
        for least, following in plan:
            minima.append(jitter * least * trials[-1])
            trials.append(minima[-1] if following == least else following * trials[-1])
        search = Search(rng.uniform(1, 2), -rng.uniform(2, 4), c1, trials[:-1], minima)
        values = ", ".join(f"φ({a:.4g}) = {search.phi(a):.5g}" for a in [0, *search.trials])
        arguments = {"phi": Given(values, search.phi, 200), "slope": search.slope, "c1": c1}
        yield Case(arguments, require=search.follow)


def backtrack(answer: Any, *, seed: int = 0) -> None:
    examine(StudentFunction("backtrack", answer, BY_HAND), searches(SMOOTH, seed))
    passed("backtrack: right.")


def backtrack_domain(answer: Any, *, seed: int = 0) -> None:
    examine(StudentFunction("backtrack", answer, BY_HAND), searches(SMOOTH + FENCED, seed))
    passed("backtrack: right beyond the domain too.")

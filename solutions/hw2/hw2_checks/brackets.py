"""The checks of part 4. They read the method from the points at which it evaluates r."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from newtonkit.checks import Call, Case, Given, StudentFunction, examine, passed

from .rules import BY_HAND

UNLIMITED, FAST, NEVER_SLOW = 3000, 20, 60  # points
MOST_READ = 80  # points; a method has shown what it is by then


class Curve(NamedTuple):
    """A function of t = x − c, where c is random, and a bracket in t."""

    text: str
    r: Callable[[Any], Any]
    low: float
    high: float
    note: str = ""
    tol: float = 1e-12


FALLS = "It works where r rises, but r falls here."
GENTLE = [
    Curve("t + 0.2 t² − 0.7", lambda t: t + 0.2 * t**2 - 0.7, -1, 2),
    Curve("exp t − 2", lambda t: np.exp(t) - 2, 0, 1),
    Curve("cos t − t", lambda t: np.cos(t) - t, 0, 2, FALLS),
]
TREACHEROUS = [
    Curve("arctan t", np.arctan, -3, 20),
    Curve("t³ − 3t + 3", lambda t: t**3 - 3 * t + 3, -3, 3),
    Curve(
        "t³ − 0.2", lambda t: t**3 - 0.2, -1, 1, "The slope is zero in the middle of this bracket."
    ),
    Curve("t / (1 + t²)", lambda t: t / (1 + t**2), -2, 9),
    Curve("−arctan t", lambda t: -np.arctan(t), -30, 4),
    Curve("−0.01 arctan t", lambda t: -np.arctan(t) / 100, -3, 2**20, "This bracket is very wide."),
    Curve("10⁴ (t³ + t − 1)", lambda t: 1e4 * (t**3 + t - 1), 0, 1, "Here r is steep.", 1e-6),
    Curve(
        "10⁻⁹ (t³ + t − 1)",
        lambda t: 1e-9 * (t**3 + t - 1),
        0,
        1,
        "Here r and `tol` are tiny.",
        1e-18,
    ),
]
STEEP = [
    Curve("exp(50 t) − 2", lambda t: np.exp(50 * t) - 2, -1, 11),
    Curve("exp(−30 t) − 3", lambda t: np.exp(-30 * t) - 3, -14, 1),
    Curve("t⁴¹ − 1", lambda t: t**41 - 1, 0, 90),
]


@dataclass
class Search:
    """One call, and the different points at which it evaluated `r` between the bracket's ends."""

    call: Call

    def __post_init__(self) -> None:
        self.r, self.dr, self.low, self.high, self.tol = self.call.arguments.values()
        points = dict.fromkeys(self.r.numbers.real.tolist())
        self.points = [x for x in points if x not in (self.low, self.high)][:MOST_READ]

    def comes_from(self, x: float, earlier: list[float], way: int = 1) -> float | None:
        """Return the point from which x is Newton's step, or its opposite, if there is one."""
        for start in earlier[::-1]:
            move = -way * self.r.function(start) / self.dr.function(start)
            if move and abs(start + move - x) <= 1e-10 * abs(move) + 2 * np.spacing(abs(x)):
                return start
        return None

    def about_leaving(self, x: float) -> str:
        earlier = [self.low, self.high, *self.points]
        if (start := self.comes_from(x, earlier)) is not None:
            return (
                f"That is Newton's step from {start:.6g}, which must be tested before it is used."
            )
        if (start := self.comes_from(x, earlier, -1)) is not None:
            return f"That is Newton's step from {start:.6g} with the wrong sign."
        return ""

    def lost_bracket(self) -> Iterator[str]:
        signs = {x: np.sign(self.r.function(x)) for x in [self.low, self.high, *self.points]}
        for count, x in enumerate(self.points):
            earlier = [self.low, self.high, *self.points[:count]]
            low = max(point for point in earlier if signs[point] == signs[self.low])
            high = min(point for point in earlier if signs[point] != signs[self.low])
            if not low <= x <= high:
                yield (
                    "It keeps the wrong part of the bracket, or does not shrink it: its points "
                    f"show a change of sign from {low:.6g} to {high:.6g}, and yet it goes on to "
                    f"{x:.6g}."
                )

    def account(self) -> Iterator[str]:
        """Yield what the points show of why it is slow, or does not end."""
        yield from self.lost_bracket()
        if len(self.r.points) > 10 * (len(self.points) + 2) and len(self.points) < MOST_READ:
            yield "It evaluates the same points again and again, and makes no progress."
        ends = [self.low, self.high, *self.points]
        starts = [self.comes_from(x, ends[: k + 2]) for k, x in enumerate(self.points)]
        newtons = [
            (x, start) for x, start in zip(self.points, starts, strict=True) if start is not None
        ]
        if not self.dr.points:
            yield "It never evaluates `dr`, so it takes no Newton step, and its rate is linear."
        if not newtons:
            yield (
                "It evaluates `dr`, but takes no Newton step, so its rate is linear. Either the "
                "step is worked out wrongly, or the test for trusting it never passes."
            )
        lengths = [abs(x - start) for x, start in newtons]
        crawling = sum(after > before * 0.6 for before, after in pairwise(lengths))
        if crawling > len(self.points) / 4:
            yield (
                f"It crawls: {crawling} of its first {len(self.points)} steps are Newton's and are "
                "hardly shorter than the one before. Bisect unless a step is much shorter."
            )
        yield (
            f"Only {len(newtons)} of its first {len(self.points)} points are Newton's steps, so "
            "its rate is linear. Near the root, every step should be Newton's, from the best point."
        )

    def judge(self, most: int) -> None:
        call = self.call
        for name, given in {"r": self.r, "dr": self.dr}.items():
            for x in given.numbers:
                if not self.low <= x <= self.high:
                    where = f"It leaves the bracket, and evaluates `{name}` at {x:.6g}."
                    call.fail(f"{where} {self.about_leaving(x)}".strip())
        call.value(slow=next(self.account()) if call.overspent else "")
        x = float(call.array(()))
        if not self.low <= x <= self.high:
            call.fail("Its result is outside the bracket.")
        if (size := abs(self.r.function(x))) > self.tol:
            why = next(self.lost_bracket(), "")
            if any(abs(self.r.function(point)) <= self.tol for point in self.points):
                why = "It had found a point that is, and returns another."
            elif not why and self.r.distinct >= most:
                why = next(self.account())
            why = why or (
                f"It stops after {len(self.points)} points, on some test other than that of "
                "|r| against `tol`."
            )
            call.fail(f"|r| is {size:.3g} at its result, which is not within `tol`. {why}")
        if self.r.distinct > most:
            count = f"It evaluates `r` at {self.r.distinct} points, and {most} are allowed."
            call.fail(f"{count} {next(self.account())}")


def case(curve: Curve, c: float, most: int) -> Case:
    r = Given(f"{curve.text}, where t = x − {c:g}", lambda x: curve.r(x - c), UNLIMITED)
    dr = Given("its derivative", lambda x: curve.r(x - c + 1e-150j).imag / 1e-150, UNLIMITED)
    arguments = {"r": r, "dr": dr, "low": curve.low + c, "high": curve.high + c, "tol": curve.tol}
    return Case(arguments, require=lambda call: Search(call).judge(most), note=curve.note)


def solve_all(answer: Any, seed: int, *groups: tuple[list[Curve], int]) -> None:
    # Sixty-fourths add exactly, so that the middle of a bracket can be exactly level.
    c = np.random.default_rng(seed).integers(1, 128) / 64
    cases = [case(curve, c, most) for curves, most in groups for curve in curves]
    examine(StudentFunction("bracketed", answer, BY_HAND), cases, edits=False)


def safe(answer: Any, *, seed: int = 0) -> None:
    solve_all(answer, seed, (GENTLE + TREACHEROUS, UNLIMITED))
    passed("bracketed: safe.")


def fast(answer: Any, *, seed: int = 0) -> None:
    solve_all(answer, seed, (GENTLE, FAST), (TREACHEROUS, UNLIMITED))
    passed("bracketed: safe and fast.")


def never_slow(answer: Any, *, seed: int = 0) -> None:
    solve_all(answer, seed, (GENTLE, FAST), (TREACHEROUS, UNLIMITED), (STEEP, NEVER_SLOW))
    passed("bracketed: safe, fast and never slow.")

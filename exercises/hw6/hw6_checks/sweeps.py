"""The checks of part 3. They choose each coordinate's move, and then a cost that calls for it."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from newtonkit.checks import (
    Array,
    Call,
    Case,
    Given,
    StudentFunction,
    examine,
    passed,
    with_eigenvalues,
)

from .rules import BY_HAND

STEP = 1 / 1024


def is_thrifty(call: Call) -> None:
    f, allowed = call.arguments["f"], 3 * len(call.arguments["x"]) + 1
    call.value()
    if (used := len(f.points)) > allowed:
        why = f"Those are at only {f.distinct} different points, so some are evaluated twice."
        why = why if f.distinct < used else "They are all at different points."
        call.fail(f"It evaluates `f` {used} times, and {allowed} are allowed. {why}", is_cause=True)


def quadratic(rng: np.random.Generator, n: int) -> Case:
    H = with_eigenvalues(n, np.geomspace(0.5, 8, n))
    x, moves = rng.normal(size=n), rng.uniform(0.5, 1.5, size=n) * (-1) ** np.arange(n)
    g = -np.tril(H) @ moves

    def f(z: Array) -> float:
        return float((g + H @ (z - x) / 2) @ (z - x))

    def levels(matrix: Array, offset: Any = 0) -> Callable[[Array], bool]:
        """Test whether the moves solve a triangular system, as each kind of sweep's do."""
        return lambda z: np.allclose(matrix @ np.ravel(z - x), -g - offset, rtol=0, atol=1e-5)

    own, earlier = np.diag(H.diagonal()), np.tril(H, -1)
    slips = {
        "Every coordinate moves from the old point. Use the latest.": levels(own),
        "The coordinates go in reverse order.": levels(np.triu(H)),
        "Only the first coordinate moves.": x + moves * (np.arange(n) == 0),
        "The last coordinate never moves.": x + moves * (np.arange(n) < n - 1),
        "Only the last coordinate's move is kept.": x - g / H.diagonal() * (np.arange(n) == n - 1),
        "Each move is half of Newton's step.": levels(earlier + 2 * own),
        "Each move is twice Newton's step.": levels(earlier + own / 2),
        "Each move is Newton's step with the wrong sign.": levels(earlier - own),
        "Each move is the slope alone, and is not divided by the curvature.": levels(
            earlier + np.eye(n)
        ),
        "Each move misses by h / 2, because the slope is a one-sided difference. Use a "
        "central one.": (
            lambda z: any(
                levels(earlier + own, way * H.diagonal() * STEP / 2)(z) for way in (1, -1)
            )
        ),
        "This is the move, and not the point after it.": moves,
    }
    note = "It is right with one coordinate, so something is carried wrongly from one to the next."
    return Case(
        {"f": Given("a quadratic", f), "x": x, "h": STEP},
        x + moves,
        first_move,
        slips,
        note=note * (n > 1),
        rtol=1e-6,
    )


def first_move(call: Call) -> None:
    f, x, h = call.arguments.values()
    moves = call.array(x.shape) - x
    if not moves.any():
        call.fail("No coordinate moves at all.")
    if np.allclose(abs(moves[moves != 0]), h):
        call.fail("No coordinate moves by more than h, so Newton's step is refused or never tried.")


def quadratics(seed: int) -> list[Case]:
    rng = np.random.default_rng(seed)
    return [quadratic(rng, n) for n in (1, 3, 6)]


def thrifty_quadratics(seed: int) -> Iterator[Case]:
    yield from (cases := quadratics(seed))
    yield from (Case(case.arguments, require=is_thrifty) for case in cases)


def sweep(answer: Any, *, seed: int = 0) -> None:
    examine(StudentFunction("sweep", answer, BY_HAND), quadratics(seed))
    passed("sweep: right on quadratics.")


def thrifty(answer: Any, *, seed: int = 0) -> None:
    examine(StudentFunction("sweep", answer, BY_HAND), thrifty_quadratics(seed))
    passed("sweep: right, and within the budget.")


# The cost's terms, each a function of one coordinate's move t, and what is hard about them.
HAZARDS: list[tuple[str, Callable[[Any], Any], str]] = [
    ("√(1 + (t − 2)²)", lambda t: np.hypot(1, t - 2), "Newton's step overshoots here."),
    (
        "t − t²",
        lambda t: t - t**2,
        "The curvature is negative here, so Newton's step leads uphill.",
    ),
    (
        "−t − t²",
        lambda t: -t - t**2,
        "The curvature is negative here, and the way down is toward +h.",
    ),
    ("−t", lambda t: -t, "The curvature is zero here."),
    ("−t²", lambda t: -(t**2), "The start is a maximum here, where the slope is zero."),
    (
        "(t − 1)², or ∞ beyond 0.5",
        lambda t: np.where(t > 0.5, np.inf, (t - 1) ** 2),
        "Newton's step leads to where the cost is infinite here.",
    ),
    ("t, or ∞ beyond 0", lambda t: np.where(t > 0, np.inf, t), "One neighbour is infinite here."),
    ("|t| + t / 2", lambda t: abs(t) + t / 2, "The start is lower than everything near it here."),
    (
        "(t₁ − 3)², √(1 + (t₂ − 2)²) and t₃²",
        lambda t: np.array([(t[0] - 3) ** 2, np.hypot(1, t[1] - 2), t[2] ** 2]),
        "It is safe when all coordinates behave alike, but here they differ. Each move "
        "must be compared with the cost just before it, and not with an older one.",
    ),
    (
        "−10 t₁, |t₂| + t₂ / 2 and −t₃",
        lambda t: np.array([-10 * t[0], abs(t[1]) + t[1] / 2, -t[2]]),
        "It is safe when all coordinates behave alike, but here they differ. After a "
        "move by h, the next coordinate must start from the cost at the new point.",
    ),
]


def hazard(text: str, term: Callable[[Any], Any], note: str, x: Array) -> Case:
    def is_safe(call: Call) -> None:
        is_thrifty(call)
        changes = term(call.array(x.shape) - x) - term(0 * x)
        if (changes > 0).any():
            call.fail("A move raises the cost.")
        can_fall = np.minimum(term(0 * x + STEP), term(0 * x - STEP)) < term(0 * x)
        if (changes[can_fall] >= 0).any():
            call.fail("A coordinate stays put, though a move by h would lower the cost.")

    f = Given(f"the sum of {text}, where t is the move from x", lambda z: term(z - x).sum())
    return Case({"f": f, "x": x, "h": STEP}, require=is_safe, note=note)


def safe(answer: Any, *, seed: int = 0) -> None:
    x = np.random.default_rng(seed).integers(-64, 64, size=3) / 32
    student = StudentFunction("sweep", answer, BY_HAND)
    examine(student, thrifty_quadratics(seed))
    examine(student, [hazard(*each, x) for each in HAZARDS], edits=False)
    passed("sweep: right, thrifty and safe.")

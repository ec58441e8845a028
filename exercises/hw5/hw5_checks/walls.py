"""The checks of the quadratic program. They plant a solution, and test the KKT conditions."""

from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np

from newtonkit.checks import (
    Array,
    Call,
    Case,
    CheckFailed,
    StudentFunction,
    examine,
    passed,
    random_matrix,
    random_positive_definite,
)

from .rules import BY_HAND

TOL = 1e-6  # as the question states it
NONSENSE = 1e9  # no true multiplier here is above 10
# On one problem with parallel walls in six or so, a singular guess gives nonsense that looks
# feasible. Which problems depends on the order of the guesses and on rounding, so there are many.
TRAPS = 24


def result_of(call: Call) -> tuple[Array, Array]:
    A = call.arguments["A"]
    if isinstance(call.error, np.linalg.LinAlgError):
        call.fail("A guess gave a singular system. Pass over it, and try the next.", is_cause=True)
    if call.returned is None and not call.error:
        call.fail(
            "It returned nothing. Either it never tries the right guess, or its tests refuse it, "
            "as they do if they allow nothing for rounding error."
        )
    point, multipliers = call.parts("x", "multipliers")
    if (got := multipliers.numbers().size) < len(A):
        call.fail(
            f"It returns {got} multipliers for {len(A)} walls. An inactive wall's is zero.",
            is_cause=True,
        )
    return point.array(A.shape[1:]), multipliers.array(A.shape[:1])


def planted(rng: np.random.Generator, Q: Array, A: Array, gaps: Any, note: str = "") -> Case:
    """The walls without a gap are active. The point is unique, and its multipliers need not be."""
    best, pushes = rng.normal(size=len(Q)), rng.uniform(0.5, 2, size=len(A)) * np.equal(gaps, 0)
    g = pushes @ A - Q @ best

    def is_optimal(call: Call) -> None:
        x, lam = result_of(call)
        if abs(lam).max() > NONSENSE:
            call.fail(
                "A singular guess gave nonsense, with huge multipliers, and no error. Before you "
                "accept a guess, test all the KKT conditions, and not only the signs.",
                is_cause=True,
            )
        off, moved = Q @ (x - best) - (lam - pushes) @ A, A @ (x - best)
        for slip, rest in {
            "The multipliers have the wrong sign: here L = f − λᵀc.": off + 2 * lam @ A,
            "`g` has the wrong sign.": off - 2 * g,
            "Stationarity fails.": 0 * x,
        }.items():
            if abs(off).max() > TOL >= abs(rest).max():
                call.fail(slip)
        for fault, excess in {
            "Its point is not feasible: it is behind the wall in row {}.": -moved - gaps,
            "It returns a guess in which the wall in row {} pulls: its multiplier is "
            "negative.": -lam,
            "The wall in row {} pushes from a distance: complementarity fails.": lam
            * (moved + gaps),
        }.items():
            if excess.max() > TOL:
                call.fail(fault.format(excess.argmax()))

    return Case({"Q": Q, "g": g, "A": A, "b": A @ best - gaps}, None, is_optimal, note=note)


@cache
def independent() -> list[Case]:
    rng, cases = np.random.default_rng(1), []
    for n, m, count in [(2, 2, 1), (4, 3, 2), (3, 2, 0), (3, 3, 3), (6, 4, 1), (5, 5, 5)]:
        note = {
            0: "At this problem's solution no wall is active.",
            m: "At this problem's solution every wall is active.",
        }.get(count, "")
        gaps = rng.uniform(0.1, 0.5, size=m) * (rng.permutation(m) >= count)
        cases.append(
            planted(rng, random_positive_definite(rng, n), random_matrix(rng, m, n), gaps, note)
        )
    # A wall that the free minimizer violates, and by the most, need not be active. Each of the
    # three walls takes that part in turn, and then each pair.
    leaning = np.array([[1, 0.4, 0], [1, -0.4, 0.1], [4, 0, 0.6]])
    note = "Here the unconstrained minimizer violates a wall that is not active at the solution."
    for turn in range(3):
        for pattern in ([0, 0, 0.1], [0, 0.1, 0.1]):
            A, gaps = np.roll(leaning, turn, axis=0), np.roll(pattern, turn)
            cases.append(planted(rng, random_positive_definite(rng, 3), A, gaps, note))
    # To hold the far wall alone also gives a feasible point, and only its multiplier shows it
    # wrong.
    for order in ([0, 1], [1, 0]):
        A, gaps = np.array([[-1.0, 0], [1, 1]])[order], np.array([3.0, 0])[order]
        cases.append(planted(rng, np.eye(2), A, gaps))
    return cases


@cache
def crowded() -> list[Case]:
    rng, cases = np.random.default_rng(2), []
    for active in ([1, 0, 0, 1, 0, 0, 1], [0, 0, 1, 1, 0, 0, 0], [0, 1, 0, 0, 0, 1, 0]):
        box = np.eye(2) if active[0] else random_matrix(rng, 2, 2)
        A = np.vstack([box, -box, rng.normal(size=(2, 2)), box[0]])
        gaps = np.resize(rng.uniform(0.1, 0.5, size=6), 7) * np.equal(active, 0)
        cases.append(
            planted(
                rng,
                random_positive_definite(rng, 2),
                A,
                gaps,
                "There are more walls than unknowns here.",
            )
        )
    for turn in range(TRAPS):
        Q, side = random_positive_definite(rng, 2), rng.normal(size=2)
        along = np.linalg.solve(Q, side)
        corner = (
            [[1, 1], [1, -1]] @ np.array([along, [-along[1], along[0]]]) / np.linalg.norm(along)
        )
        scales = rng.uniform(0.3, 3, size=5) * [1, -1, 1, -1, 1]
        A = np.vstack([np.outer(scales, side / np.linalg.norm(side)), corner])
        gaps = np.r_[abs(scales) * rng.uniform(1, 1.3, size=5) * [10, 100, 10, 100, 10], 0, 0]
        order = slice(None, None, -1 if turn % 3 == 2 else 1)
        cases.append(
            planted(
                rng,
                Q,
                A[order],
                gaps[order],
                "Five of these walls are parallel.",
            )
        )
    return cases


def posed(cases: list[Case], seed: int) -> Iterator[Case]:
    """These problems are the same for every seed, since rounding and luck could decide them."""
    rng = np.random.default_rng(seed)
    yield from cases
    yield planted(rng, random_positive_definite(rng, 3), random_matrix(rng, 2, 3), [0, 5])


def solve_qp(answer: Any, *, seed: int = 0) -> None:
    examine(StudentFunction("solve_qp", answer, BY_HAND), posed(independent(), seed))
    passed("solve_qp: right.")


def crowded_walls(answer: Any, *, seed: int = 0) -> None:
    student = StudentFunction("solve_qp", answer, BY_HAND)
    try:
        examine(student, posed(crowded(), seed), edits=False)
    except CheckFailed:
        examine(student, independent())  # a slip that has nothing to do with crowding comes first
        raise
    passed("solve_qp: right with crowded walls.")

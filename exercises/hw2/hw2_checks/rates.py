"""The checks of part 2. Each builds its input from an answer that it keeps."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.polynomial import Polynomial

from newtonkit.checks import Array, Case, StudentFunction, examine, passed

from .rules import BY_HAND

ROUNDING, WITHIN = 1e-13, 0.02  # as the question states them


def lawful(seed: int) -> Iterator[tuple[float, Array]]:
    """Yield an order, and three or more errors that obey it."""
    rng = np.random.default_rng(seed)
    fast, slow, ratio = rng.uniform([1.4, 1.05, 0.2], [1.8, 1.35, 0.6])
    for p, C, count in [(fast, 4, 4), (2, 0.3, 3), (1, ratio, 8), (slow, 0.5, 5)]:
        errors = [rng.uniform(0.005, 0.01)]
        while len(errors) < count:
            errors.append(C * errors[-1] ** p)
        yield p, np.array(errors)


def estimate(errors: Any, p: float, note: str = "", **slips: float) -> Case:
    return Case({"errors": np.array(errors)}, p, slips=slips, note=note, rtol=0, atol=WITHIN)


def exact(seed: int) -> Iterator[Case]:
    for p, e in lawful(seed):
        slips = {
            "This takes C to be 1. Two errors cannot give both C and p.": (
                np.log(e[-1]) / np.log(e[-2])
            ),
            "This takes C to be 1, and two errors cannot give both C and p.": (
                np.log(e[1]) / np.log(e[0])
            ),
            "The fraction is upside down.": 1 / p,
            "This is the ratio of two errors, and not the order.": e[-1] / e[-2],
            "This is the constant C, and not the order.": e[1] / e[0] ** p,
            "It rounds to a whole number, and an order need not be one.": round(p),
        }
        yield estimate(e, p, f"These errors have order {p:.3g}.", **slips)
    note = f"The last error is just above {ROUNDING:g}, so it is not rounding, and counts."
    yield estimate(1.2 * ROUNDING * np.array([1e9, 1e6, 1]), 2, note)


def order(answer: Any, *, seed: int = 0) -> None:
    examine(StudentFunction("order", answer, BY_HAND), exact(seed))
    passed("order: right on exact errors.")


def real_order(answer: Any, *, seed: int = 0) -> None:
    runs = [(p, e[-3:]) for p, e in lawful(seed)]
    early = np.random.default_rng(seed).uniform(0.97, 1.03, size=3) * [1.2, 2.5, 0.6]
    cases = [*exact(seed)]
    ends: list[tuple[Any, list[float], str]] = [
        (
            [],
            [4e-16, 2e-16],
            "The last entries here are only rounding, and it is right without them.",
        ),
        ([], [0.0, 0.0], "It is right without the zeros here, which are only rounding."),
        (
            [],
            [0.8 * ROUNDING],
            f"The last error is just below {ROUNDING:g}, so it is only rounding.",
        ),
        (early, [], "It is misled by the early errors: only the last three obey the law."),
        (early, [3e-15, 0.0], "Here early errors and rounding come together."),
    ]
    for before, after, note in ends:
        cases += [estimate([*before, *e, *after], p, note) for p, e in runs[:3]]
    cases += [estimate([*early, *runs[3][1], 3e-15], runs[3][0])]
    examine(StudentFunction("order", answer, BY_HAND), cases)
    passed("order: right on a real run's errors.")


def flat_roots(
    seed: int, near: float
) -> Iterator[tuple[int, float, list[float], dict[str, float]]]:
    """Yield a multiplicity, the way to the root, three derivatives, and steps that miss."""
    # Every pair of signs of the value and the slope occurs, and one point is close to its root. A
    # seed moves only the simple root, since at the others rounding could decide an estimate of m.
    simple = np.random.default_rng(seed).uniform(0.3, 0.5)
    roots = [(3, -0.53, 1.7), (4, 0.61, -2.9), (2, -0.73, -1.3), (1, simple, -4.1), (7, -0.83, 2.3)]
    roots += [(m, 0.1 * m + 0.07, 1.1) for m in range(2, 9)] + [(3, near, 3.7)]
    for m, way, size in roots:
        r = size * Polynomial([-way, 1]) ** m
        misses = {
            "This is Newton's plain step, which falls short.": way / m,
            "This divides Newton's step by m, and so shortens a step that is too short "
            "already.": way / m**2,
        }
        yield m, way, [r.deriv(k)(0) for k in range(3)], misses


def note_on(value: float, way: float) -> str:
    if abs(way) < 0.1:
        return "Here x is close to the root, so the numbers are tiny."
    return "The value is negative here." * bool(value < 0)


def known_step(answer: Any, *, seed: int = 0) -> None:
    cases = [
        Case({"value": value, "slope": slope, "m": m}, way, slips=misses, note=note_on(value, way))
        for m, way, (value, slope, _), misses in flat_roots(seed, 1e-4)
    ]
    examine(StudentFunction("known_step", answer, BY_HAND), cases)
    passed("known_step: it lands on the root.")


def blind_step(answer: Any, *, seed: int = 0) -> None:
    cases = []
    for m, way, (value, slope, curvature), misses in flat_roots(seed, 1e-2):
        slips = misses | {
            "The term with the curvature has the wrong sign.": way / (2 * m - 1),
            "This is Halley's step: the term with the curvature has a stray ½.": 2 * way / (m + 1),
            "This is Newton's step on r′, whose root is multiple too unless m is 2. It makes no "
            "use of the value.": way / (m - 1) if m > 1 else np.nan,
            "This is the multiplicity, and not the step.": m,
        }
        cases.append(
            Case(
                {"value": value, "slope": slope, "curvature": curvature},
                way,
                slips=slips,
                note=note_on(value, way),
            )
        )
    examine(StudentFunction("blind_step", answer, BY_HAND), cases)
    passed("blind_step: it lands on the root.")

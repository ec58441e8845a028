"""The check of 4a. Each case is a cubic, fitted to a drop and an end slope that we choose."""

from typing import Any

import numpy as np

from newtonkit.checks import Array, Call, Case, Given, StudentFunction, examine, passed

from .rules import BY_HAND

NAMES = ("Armijo", "curvature", "strong curvature")

# The drop, as a multiple of what Armijo's condition asks for, and the verdict on it.
DROPS = [
    (1.1, True, "The cost drops by a little more than c₁ α |φ′(0)|."),
    (-3, False, "The cost rises."),
    (0.9, False, "The cost drops, but by a little less than c₁ α |φ′(0)|."),
]
# The end slope, as a multiple of c₂ |φ′(0)|, and the two verdicts on it.
SLOPES = [
    (
        -0.9,
        True,
        True,
        "φ ends downhill, a little less steeply than c₂ |φ′(0)|, and φ′(0) is negative.",
    ),
    (-1.1, False, False, "φ ends downhill, a little more steeply than c₂ |φ′(0)|."),
    (
        0.9,
        True,
        True,
        "φ ends uphill, a little less steeply than c₂ |φ′(0)|, and φ′(0) is negative.",
    ),
    (1.1, True, False, "φ ends steeply uphill, which only the strong condition refuses."),
]


def case(rng: np.random.Generator, number: int) -> Case:
    (drop, armijo, why), (tilt, weak, strong, how) = DROPS[number // 4], SLOPES[number % 4]
    start, steep, alpha, c1, c2 = rng.uniform([1, 2, 0.3, 0.05, 0.4], [2, 5, 0.7, 0.2, 0.7])
    rows = [[alpha**2, alpha**3], [2 * alpha, 3 * alpha**2]]
    a, b = np.linalg.solve(rows, [(1 - drop * c1) * alpha * steep, (1 + tilt * c2) * steep])

    def phi(t: Any) -> Any:
        return start + t * (t * (a + t * b) - steep)

    def dphi(t: Any) -> Any:
        return t * (2 * a + 3 * t * b) - steep

    def judges(call: Call) -> None:
        each = zip(NAMES, call.parts(*NAMES), [armijo, weak, strong], [why, how, how], strict=True)
        for name, part, want, fact in each:
            if part.array(()) != want:
                truth, claim = ("holds", "fails") if want else ("fails", "holds")
                call.fail(f"It says that the {name} condition {claim}, but here it {truth}. {fact}")

    verdicts: Array = np.array([armijo, weak, strong], dtype=float)
    slips = {
        "It counts a curvature condition as failed whenever Armijo's fails. Judge each "
        "by itself.": (verdicts * armijo),
        "It counts the strong condition as failed whenever Armijo's fails. Judge each by itself.": (
            verdicts * [1, 1, armijo]
        ),
        "The two curvature conditions have changed places.": verdicts[[0, 2, 1]],
        "Its curvature condition is the strong one too. The plain one allows any uphill slope.": (
            verdicts[[0, 2, 2]]
        ),
        "Its strong condition lets a steep uphill slope pass, which only the plain one should.": (
            verdicts[[0, 1, 1]]
        ),
        "Its strong condition never holds. Remember that φ′(0) is negative.": verdicts * [1, 1, 0],
        "Its curvature condition is the wrong way round. Remember that φ′(0) is negative.": (
            abs(verdicts - [0, 1, 0])
        ),
    }
    arguments = {
        "phi": Given(f"a cubic with φ(0) = {phi(0):.4g} and φ(α) = {phi(alpha):.4g}", phi),
        "dphi": Given(f"φ′(0) = {-steep:.4g} and φ′(α) = {dphi(alpha):.4g}", dphi),
    }
    return Case(arguments | {"alpha": alpha, "c1": c1, "c2": c2}, require=judges, slips=slips)


def wolfe_tests(answer: Any, *, seed: int = 0) -> None:
    rng = np.random.default_rng(seed)
    cases = [case(rng, number) for number in rng.permutation(len(DROPS) * len(SLOPES))]
    examine(StudentFunction("wolfe_tests", answer, BY_HAND), cases)
    passed("wolfe_tests: right.")

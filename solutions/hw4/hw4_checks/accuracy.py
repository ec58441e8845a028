"""The checks of part 4. Each chooses a solution, and then a right-hand side that has it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from newtonkit.checks import (
    READY_MADE,
    Array,
    Call,
    Case,
    StudentFunction,
    examine,
    passed,
    random_matrix,
)

FITTERS = (
    *READY_MADE,
    f"{__package__}.*",
    "numpy.linalg*.lstsq",
    "numpy.linalg*.pinv",
    "scipy.linalg*.lstsq",
    "scipy.linalg*.pinv*",
    "scipy.sparse.linalg*.lsqr",
    "scipy.sparse.linalg*.lsmr",
)
ILL = 1e9  # a condition number whose square is beyond double precision
FOUR_DIGITS = 1e-4
# A condition number at which rounding is 1e-10 of the result, or 1e-4 if it is squared.
TELLING, SQUARED = 1e6, 1e-7
NUDGE = 1 + 1e-11  # enough to change all rounding, and too little to change anything else


def ridge_case(A: Array, y: Array, rho: float) -> Case:
    x = y @ A
    b = A @ x + rho * y

    def penalizes(pull: Callable[[Array], Any]) -> Callable[[Array], bool]:
        return lambda got: np.allclose((b - A @ got) @ A, pull(got))

    slips = {
        "This is the plain least-squares fit: `rho` has no effect.": penalizes(lambda x: 0),
        "The penalty acts as ρ², not ρ: a square root is missing, or a square is stray.": penalizes(
            lambda x: rho**2 * x
        ),
        "ρ is added to every entry of a matrix, where an identity belongs.": (
            penalizes(lambda x: rho * x.sum())
        ),
        "The penalty acts as √ρ, not ρ.": penalizes(lambda x: rho**0.5 * x),
        "The penalty has the wrong sign.": penalizes(lambda x: -rho * x),
        "The penalty acts as 2ρ. Both terms of the cost have a ½.": penalizes(
            lambda x: 2 * rho * x
        ),
        "The penalty acts as ρ/2. Both terms of the cost have a ½.": penalizes(
            lambda x: rho * x / 2
        ),
    }
    m, n = A.shape
    shape = "skinny" if m > n else "fat" if m < n else "square"
    note = f"A is {shape} here."
    return Case({"A": A, "b": b, "rho": rho}, x, slips=slips if m > n else {}, note=note)


def solves(call: Call) -> None:
    A, b, w = call.arguments.values()
    if not np.allclose(A @ call.array(w.shape), b):
        call.fail("The result does not solve Ax = b.")


def weighted_case(A: Array, y: Array, w: Array) -> Case:
    x = y @ A / w
    b, free = A @ x, np.linalg.svd(A).Vh[len(A) :]

    def weighs(power: float) -> Callable[[Array], bool]:
        return lambda got: np.allclose(A @ got, b) and np.allclose(free @ (w**power * got), 0)

    slips = {
        "This is the plain minimum-norm solution: `w` has no effect.": weighs(0),
        "The weights act as w², not w: a square root is missing.": weighs(2),
        "The weights act as √w, not w.": weighs(0.5),
        "The weights act as 1/w: dear entries should shrink, not grow.": weighs(-1),
        "This is the rescaled unknown. Convert it back to x.": np.sqrt(w) * x,
        "The conversion back to x goes the wrong way.": w * x,
        "The conversion back to x is made twice, or with w in place of its root.": x / np.sqrt(w),
    }
    note = "" if len(A) > 1 else "A has just one row here."
    return Case({"A": A, "b": b, "w": w}, x, solves, slips, note=note)


def plain_ridges(rng: np.random.Generator) -> Iterator[Case]:
    for m, n in [(4, 2), (9, 5), (3, 3), (3, 6)]:
        yield ridge_case(random_matrix(rng, m, n), rng.normal(size=m), rng.uniform(0.1, 0.4))


def plain_weighted(rng: np.random.Generator) -> Iterator[Case]:
    for m, n in [(2, 3), (4, 9), (1, 4)]:
        w = rng.permutation(np.geomspace(0.2, 5, n)) * rng.uniform(0.8, 1.2)
        yield weighted_case(random_matrix(rng, m, n), rng.normal(size=m), w)


@dataclass(frozen=True)
class Rounding:
    """How `student` fares on the ill-conditioned problems that `make` poses."""

    student: StudentFunction
    make: Callable[[np.random.Generator, Array, Array, float], Case]
    scale: float

    def posed(self, m: int, n: int, condition: float) -> Case:
        """A seed only scales `b` by a power of two, so that it decides nothing about rounding."""
        rng = np.random.default_rng([m, n])
        A = random_matrix(rng, m, n, condition=condition)
        U, sizes, _ = np.linalg.svd(A, full_matrices=False)
        case = self.make(rng, A, U @ (rng.uniform(0.5, 1.5, size=len(sizes)) / sizes), condition)
        return Case(
            {**case.arguments, "b": self.scale * case.arguments["b"]}, self.scale * case.want
        )

    def error(self, case: Case, call: Call) -> float:
        if isinstance(call.error, np.linalg.LinAlgError) or not np.isfinite(call.numbers()).all():
            return np.inf
        return float(abs(call.array(case.want.shape) - case.want).max() / abs(case.want).max())

    def is_systematic(self, case: Case, error: float) -> bool:
        nudged = self.student(**{**case.arguments, "A": NUDGE * case.arguments["A"]})
        return bool(
            error < np.inf and np.isclose(self.error(case, nudged), error, rtol=0.01, atol=0)
        )

    def cause(self, case: Case, error: float) -> str:
        """Tell rounding from a deliberate change, where neither has yet swamped the result."""
        m, n = case.arguments["A"].shape
        milder = self.posed(m, n, TELLING)
        lesser = self.error(milder, self.student(**milder.arguments))
        if self.is_systematic(*((milder, lesser) if lesser > SQUARED else (case, error))):
            return (
                "That is not rounding, since it stays the same when A changes slightly. A small "
                "constant or a cut-off in the code alters the smallest singular values."
            )
        if lesser <= SQUARED:
            return f"With a condition number of {TELLING:.0e} it is still right to {lesser:.0e}."
        return (
            f"With a condition number of {TELLING:.0e} the error is {lesser:.0e} already, so it "
            "grows as the square of that number. Solving with AᵀA, AAᵀ or a block system does that."
        )

    def case(self, m: int, n: int) -> Case:
        case = self.posed(m, n, ILL)

        def keeps_four_digits(call: Call) -> None:
            if (error := self.error(case, call)) > FOUR_DIGITS:
                fact = f"its relative error is {error:.1e}" if error < np.inf else "it breaks down"
                where = (
                    f"It is right on well-conditioned matrices, but on this {m} × {n} one {fact}."
                )
                call.fail(f"{where} {self.cause(case, error)}", is_cause=True)

        return replace(case, want=None, require=keeps_four_digits)


def power_of_two(rng: np.random.Generator) -> float:
    return float(rng.choice([-1, 1]) * 2.0 ** rng.integers(-2, 3))


def ridge(answer: Any, *, seed: int = 0) -> None:
    examine(StudentFunction("ridge", answer, FITTERS), plain_ridges(np.random.default_rng(seed)))
    passed("ridge: right on skinny, square and fat matrices.")


def ridge_accuracy(answer: Any, *, seed: int = 0) -> None:
    student, rng = StudentFunction("ridge", answer, FITTERS), np.random.default_rng(seed)
    examine(student, plain_ridges(rng))  # so that a wrong formula is not blamed on rounding
    ill = Rounding(student, lambda _, A, y, k: ridge_case(A, y, 4 / k**2), power_of_two(rng))
    examine(student, [ill.case(m, n) for m, n in [(6, 3), (30, 8), (12, 12), (4, 9)]])
    passed("ridge: four digits survive a condition number of 1e9.")


def weighted_min_norm(answer: Any, *, seed: int = 0) -> None:
    student = StudentFunction("weighted_min_norm", answer, FITTERS)
    examine(student, plain_weighted(np.random.default_rng(seed)))
    passed("weighted_min_norm: right.")


def weighted_min_norm_accuracy(answer: Any, *, seed: int = 0) -> None:
    def make(rng: np.random.Generator, A: Array, y: Array, condition: float) -> Case:
        return weighted_case(A, y, rng.uniform(0.2, 5, size=len(A.T)))

    student, rng = (
        StudentFunction("weighted_min_norm", answer, FITTERS),
        np.random.default_rng(seed),
    )
    examine(student, plain_weighted(rng))
    ill = Rounding(student, make, power_of_two(rng))
    examine(student, [ill.case(m, n) for m, n in [(3, 6), (8, 30), (5, 7)]])
    passed("weighted_min_norm: four digits survive a condition number of 1e9.")

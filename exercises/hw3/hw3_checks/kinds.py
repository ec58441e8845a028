"""The checks of part 1. Each Hessian is built from eigenvalues whose signs we choose."""

from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np

from newtonkit.checks import Array, Call, Case, StudentFunction, examine, passed, with_eigenvalues

from .rules import BY_HAND

WORDS = ("minimum", "maximum", "saddle", "undecided")
TURNS_TRIED = 12

# The eigenvalues, the kind of point, and what sets this case apart from those before it.
Kind = tuple[list[float], str, str]

DETERMINANT = (
    "With more than two variables, the signs of the determinant and the trace do not decide it."
)
REGULAR: list[Kind] = [
    ([1, 3], "minimum", "The curvature is positive in every direction."),
    ([-1, -3], "maximum", "The curvature is negative in every direction."),
    ([-1, 3], "saddle", "The curvature is positive in one direction, and negative in another."),
    ([1, -3], "saddle", "The curvature is positive in one direction, and negative in another."),
    ([-1, -2, -9], "maximum", f"It is right with two variables. {DETERMINANT}"),
    ([-1, -2, 5, 6], "saddle", f"It is right with two variables. {DETERMINANT}"),
    ([1, 2, 9, 9], "minimum", ""),
    ([-1, 20, 30, 40], "saddle", ""),
    ([-20, -30, -40, 1], "saddle", ""),
    ([2], "minimum", "There is just one variable here."),
]
ZERO = "An eigenvalue counts as zero if its size is at most 10⁻⁹ times the largest size"
NOT_ZERO = "The small eigenvalue is more than 10⁻⁹ of the largest in size, so it is not zero."
UNITS = (
    "It is right on the same Hessian in other units, so its threshold is not relative to the "
    "largest eigenvalue."
)
SINGULAR: list[Kind] = [
    (
        [0, 1, 2],
        "undecided",
        "With a zero eigenvalue, and no two of opposite sign, nothing is proved.",
    ),
    (
        [-2, -1, 0],
        "undecided",
        "With a zero eigenvalue, and no two of opposite sign, nothing is proved.",
    ),
    ([-1, 0, 2], "saddle", "Both signs occur, and a zero eigenvalue does not change that."),
    ([7e-10, 0.5, 1], "undecided", f"{ZERO}."),
    ([-7e-10, 0.5, 1], "undecided", f"{ZERO}, whatever its sign."),
    ([-1, -0.5, -7e-10], "undecided", f"{ZERO}. Here the largest in size is negative."),
    ([-1, -0.5, 7e-10], "undecided", f"{ZERO}. Here the largest in size is negative."),
    ([1.4e-9, 1], "minimum", NOT_ZERO),
    ([1.4e-9, 1, 1, 1], "minimum", f"{NOT_ZERO} The norm of the whole matrix is larger than that."),
    ([-1, 1.4e-9], "saddle", NOT_ZERO),
    ([-1, -1.4e-9], "maximum", NOT_ZERO),
    ([1e-12, 3e-12], "minimum", UNITS),
    ([0.7, 5e8, 1e9], "undecided", UNITS),
    ([0, 0], "undecided", "There is no curvature at all."),
]


@cache
def turned(*eigenvalues: float) -> Array:
    """Prefer eigenvectors that leave the whole diagonal with one sign, which gives nothing away."""
    tries = [with_eigenvalues(seed, eigenvalues) for seed in range(TURNS_TRIED)]
    return max(tries, key=lambda H: abs(np.sign(np.diag(H)).sum()))


def case(H: Array, kind: str, note: str) -> Case:
    def names_it(call: Call) -> None:
        word = str(call.value()).strip().lower()
        if word not in WORDS:
            call.fail(f"It should return one of these strings: {', '.join(WORDS)}.", is_cause=True)
        if word != kind:
            values = ", ".join(f"{value:.2g}" for value in np.linalg.eigvalsh(H))
            call.fail(f'The eigenvalues are {values}, so this is "{kind}", and it says "{word}".')

    return Case({"H": H}, require=names_it, note=note)


def cases(kinds: list[Kind], seed: int, note: str) -> Iterator[Case]:
    """The diagonal Hessians come first, and then the same ones turned, in the seed's order."""
    for eigenvalues, kind, its_note in kinds:
        yield case(np.diag(np.array(eigenvalues, dtype=float)), kind, its_note)
    rng = np.random.default_rng(seed)
    for index in rng.permutation(len(kinds)):
        yield case(turned(*kinds[index][0]), kinds[index][1], note)
    for eigenvalues, kind, _ in kinds[:4]:  # larger ones, which no table holds
        values = np.repeat(eigenvalues, rng.integers(1, 3, size=len(eigenvalues)))
        yield case(
            with_eigenvalues(seed, values * rng.uniform(0.8, 1.2, size=len(values))), kind, ""
        )


def regular(seed: int) -> Iterator[Case]:
    note = (
        "It is right on the diagonal matrix with these eigenvalues. The signs of the diagonal, or "
        "of the other entries, do not decide it."
    )
    return cases(REGULAR, seed, note)


def classify(answer: Any, *, seed: int = 0) -> None:
    examine(StudentFunction("classify", answer, BY_HAND), regular(seed))
    passed("classify: right on regular Hessians.")


def classify_singular(answer: Any, *, seed: int = 0) -> None:
    singular = cases(SINGULAR, seed, "It is right on the diagonal matrix with these eigenvalues.")
    examine(StudentFunction("classify", answer, BY_HAND), [*regular(seed), *singular])
    passed("classify: right on singular Hessians too.")

"""The checks of part 2. They build H and J around free curvatures of their own choosing."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from newtonkit.checks import (
    Array,
    Call,
    Case,
    Result,
    StudentFunction,
    examine,
    passed,
    random_matrix,
    with_eigenvalues,
)

from .rules import BY_HAND


def in_order(call: Call) -> Call:
    if np.squeeze(call.numbers()).ndim > 1:
        call.fail("It returned a matrix, where its eigenvalues are asked for.", is_cause=True)
    return replace(call, returned=np.sort(call.array((call.numbers().size,))))


CURVATURES = Result("the result, once sorted,", in_order)


def planted(seed: int, m: int, free: Any, extra: int = 0, note: str = "") -> Case:
    """In the turned coordinates, the first m axes are normals and the rest are free.

    A seed only scales H, so that it does not decide how the dependent rows are rounded.
    """
    n, scale = m + len(free), np.random.default_rng(seed).uniform(0.7, 1.4)
    rng = np.random.default_rng([m, n, extra])
    turn, want = np.linalg.qr(rng.normal(size=(n, n))).Q, scale * np.sort(free)
    H = scale * with_eigenvalues(n, rng.uniform(-3, 3, size=n))
    H[m:, m:] = np.diag(want)
    J = random_matrix(rng, m, m) @ turn[:m]
    J = np.vstack([J[:1], J[:1] + J[-1:]][:extra] + [J])

    def counts(call: Call) -> None:
        if (got := call.numbers().size) != len(free):
            rank = (
                f" J has {len(J)} rows, but its rank is {m}, once singular values that are "
                "only rounding error count as zero." * bool(extra)
            )
            call.fail(f"It gives {got} values, but {len(free)} directions are free.{rank}")

    def is_skewed(got: Array) -> bool:
        """Another basis changes the values, but by the law of inertia not their signs."""
        return bool((np.sign(np.ravel(got).round(9)) == np.sign(want)).all())

    slips: dict[str, Any] = {
        "These are the eigenvalues of the whole of H.": np.linalg.eigvalsh(H),
        "These are the curvatures along the normals, and not along the free directions.": (
            np.linalg.eigvalsh(H[:m, :m])
        ),
        "The signs are lost. Singular values are not eigenvalues.": np.sort(abs(want)),
        "These are the eigenvalues of H projected in the whole space, with a zero for each normal. "
        "Use a basis of the free directions.": np.sort([*want, *np.zeros(m)]),
        "This is the diagonal of the reduced Hessian, and not its eigenvalues.": (
            lambda got: got.size == len(want) and np.isclose(got.sum(), want.sum())
        ),
        "The signs are right on every input, and the sizes are not. That is the mark of a basis of "
        "the free directions that is not orthonormal.": (
            lambda got: is_skewed(got) and not np.isclose(got.sum(), want.sum())
        ),
    }
    arguments = {"H": turn.T @ H @ turn, "J": J}
    slips = {} if extra or note else slips
    return Case(arguments, want, counts, slips, note=note, result=CURVATURES)


def independent(seed: int) -> Iterator[Case]:
    for m, free in [(1, [-1, 2]), (2, [0.05, 0.5, 2.5]), (3, [-1.5]), (2, [-2, -0.03, 0.04, 1, 3])]:
        yield planted(seed, m, free)
    flat = "One free direction is flat here, and its curvature of zero counts like any other."
    yield planted(seed, 1, [-1, 0, 2], note=flat)


def reduced_curvatures(answer: Any, *, seed: int = 0) -> None:
    examine(StudentFunction("reduced_curvatures", answer, BY_HAND), independent(seed))
    passed("reduced_curvatures: right.")


def dependent_rows(answer: Any, *, seed: int = 0) -> None:
    cases, note = [*independent(seed)], "It is right while the rows of J are independent."
    for m, free, extra in [(2, [-1, 0.5, 2], 1), (3, [-2, 0, 1], 2), (2, [1.5], 2)]:
        cases.append(planted(seed, m, free, extra, note))
    examine(StudentFunction("reduced_curvatures", answer, BY_HAND), cases)
    passed("reduced_curvatures: right with dependent rows.")

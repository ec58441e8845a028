"""The checks of part 3. They build H, and its repairs, from the same eigenvectors."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from newtonkit.checks import Array, Call, Case, StudentFunction, examine, passed, with_eigenvalues

from .rules import BY_HAND

FLOOR = 0.2
# Each row has the eigenvalues, what they are repaired to, and what sets the case apart.
SPECTRA = [
    ([1, 2, 4], [1, 2, 4], "This H needs no repair."),
    ([-2, 1, 3], [2, 1, 3], "It is right where H needs no repair. Here an eigenvalue is negative."),
    ([0.18, 0.22], [0.2, 0.22], "One eigenvalue is just below the floor, and one just above."),
    (
        [-5, -0.18, 0.01, 2],
        [5, 0.2, 0.2, 2],
        "One eigenvalue is negative, and smaller in size than the floor.",
    ),
    ([-0.22, 0, 1], [0.22, 0.2, 1], "One eigenvalue is zero."),
    (
        [-3, 2, 2, 2, 2],
        [3, 2, 2, 2, 2],
        "It is right unless an eigenvalue repeats, as here. Then `np.linalg.eigh` keeps the "
        "eigenvectors perpendicular, and `np.linalg.eig` does not.",
    ),
]


def planted(
    rng: np.random.Generator, basis: int, values: Array, repaired: Array, note: str
) -> Case:
    """Choose the step, and then the gradient that calls for it."""
    step, scale = rng.uniform(0.5, 1.5, size=len(values)), 2.0 ** rng.integers(-1, 2)
    H, g = (
        scale * with_eigenvalues(basis, values),
        -scale * with_eigenvalues(basis, repaired) @ step,
    )

    axes = np.linalg.eigh(H).eigenvectors

    def uses(curvatures: Array) -> Callable[[Array], bool]:
        return lambda got: np.allclose(scale * with_eigenvalues(basis, curvatures) @ got, -g)

    slips = {
        "A negative eigenvalue is raised to the floor, and should be flipped first.": (
            uses(values.clip(FLOOR))
        ),
        "The floor is added to every eigenvalue's size, and should only replace a smaller one.": (
            uses(abs(values) + FLOOR)
        ),
        "The gradient is multiplied by the repaired matrix, where a solve is needed.": (
            uses(1 / repaired)
        ),
        "A negative eigenvalue keeps its sign.": uses(np.where(values < 0, -repaired, repaired)),
        "The floor acts as a ceiling.": uses(np.minimum(abs(values), FLOOR)),
        "The floor has no effect.": uses(abs(values)),
        "H is not repaired at all.": uses(values),
        "The eigenvectors are taken as rows, and `eigh` returns them as columns.": (
            lambda got: np.allclose(scale * repaired * (axes @ got), -axes @ g)
        ),
    }
    arguments = {"H": H, "g": g, "floor": FLOOR * scale}
    return Case(arguments, step, slips=slips if values.all() else {}, note=note)


def eigen_step(answer: Any, *, seed: int = 0) -> None:
    rng = np.random.default_rng(seed)
    cases = [
        planted(rng, basis, np.array(values, dtype=float), np.array(repaired), note)
        for basis, (values, repaired, note) in enumerate(SPECTRA)
    ]
    sizes = rng.uniform(0.9, 1.1, size=4) * [3, 1.5, 1, 2]  # which no table holds
    cases.append(planted(rng, seed, sizes * [-1, -1, 1, 1], sizes, ""))
    examine(StudentFunction("eigen_step", answer, BY_HAND), cases)
    passed("eigen_step: right.")


def shift_case(H: Array, values: Array, ratio: float, note: str) -> Case:
    def is_least(call: Call) -> None:
        beta = float(call.array(()))
        low, high = values[0] + beta, values[-1] + beta
        if beta < 0:
            call.fail("β is negative.")
        if low <= 1e-9:
            call.fail(f"H + βI is not positive definite: its least eigenvalue is {low:.3g}.")
        if not (np.isclose(high / low, ratio, rtol=1e-6) or (high / low < ratio and beta < 1e-7)):
            size = "too small" if high / low > ratio else "larger than it need be"
            call.fail(f"β is {size}: the ratio of H + βI's eigenvalues is {high / low:.8g}.")

    def needs(high: float, low: float, moves: float = 1) -> Callable[[Array], bool]:
        """Test whether β is the least that gives these two numbers the ratio."""
        return lambda beta: bool(
            np.isclose(high + moves * beta, ratio * (low + beta))
            or (beta == 0 and high <= ratio * low)
        )

    slips = {
        "This forgets that β raises the largest eigenvalue too.": needs(values[-1], values[0], 0),
        "It judges H by the sizes of its eigenvalues, as `abs`, `svd` and `cond` do, and so misses "
        "a negative one.": (needs(abs(values).max(), abs(values).min())),
        "It takes the diagonal of H for its eigenvalues.": needs(
            H.diagonal().max(), H.diagonal().min()
        ),
        "It only makes H positive definite, or nearly, and takes no account of `ratio`.": (
            lambda beta: abs(beta - max(0, -values[0])) < 1e-3
        ),
    }
    return Case({"H": H, "ratio": ratio}, require=is_least, slips=slips, note=note)


def shift_cases(rng: np.random.Generator) -> Iterator[Case]:
    for basis, (pattern, note) in enumerate(
        [
            ([0.01, 4], ""),
            ([-2, 1, 5], "H is indefinite here."),
            ([-7, -3, -2, -1], "H is negative definite here."),
            ([2, 3, 4], "H is good enough here as it stands, so β should be zero."),
        ]
    ):
        values, ratio = rng.uniform(0.7, 1.4) * np.array(pattern), rng.uniform(5, 20)
        yield shift_case(with_eigenvalues(basis, values), values, ratio, note)
    for share, note in [(0.95, "H is just good enough here, so β should be zero."), (1.05, "")]:
        values = np.array([1, share * ratio])
        yield shift_case(with_eigenvalues(0, values), values, ratio, note)


def least_shift(answer: Any, *, seed: int = 0) -> None:
    examine(
        StudentFunction("least_shift", answer, BY_HAND), shift_cases(np.random.default_rng(seed))
    )
    passed("least_shift: right.")

"""Compare a formula with the function that says what its value should be."""

from collections.abc import Callable
from types import SimpleNamespace

import numpy as np
from numpy.typing import ArrayLike

from newtonkit.checks.evaluate import Evaluator, Value
from newtonkit.checks.expression import FormulaError, Node
from newtonkit.textbook.solution import Array

# Entries are about 1 in size and the matrices well conditioned, so rounding is far below these.
RTOL, ATOL = 1e-7, 1e-8


class Sample(SimpleNamespace):
    """Numbers for a derivation's symbols and dimensions, by name. Vectors are 1-D arrays."""


Reference = Callable[[Sample], ArrayLike]


def as_matrix(value: ArrayLike) -> Array:
    array = np.asarray(value, dtype=float)
    return array if array.ndim == 2 else array.reshape(-1, 1)


def agree(got: Value, want: Array) -> bool:
    if isinstance(got, float):
        got = got * np.eye(len(want))
    return got.shape == want.shape and bool((abs(got - want) <= ATOL + RTOL * abs(want)).all())


def reference_value(reference: Reference, at: Evaluator) -> Array:
    flat = {k: np.ravel(v) if np.shape(v)[1:] == (1,) else v for k, v in at.values.items()}
    return as_matrix(reference(Sample(**flat, **at.sizes)))


def equals(reference: Reference, draws: list[Evaluator]) -> Callable[[Node], bool]:
    """Return a test of whether a formula has the reference's value on every draw."""
    cases = [(at, reference_value(reference, at)) for at in draws]

    def test(formula: Node) -> bool:
        try:
            return all(agree(at(formula), want) for at, want in cases)
        except FormulaError:
            return False

    return test

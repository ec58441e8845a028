"""The checks of the cost and its derivatives: stored data, and the same data in other units."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from newtonkit.checks import Array, Call, Case, StudentFunction, examine, passed, results

from .rules import BY_HAND
from .stored import STORED

EXACT = 1e-11  # which no finite difference reaches
GRADIENT, HESSIAN = results("gradient", "Hessian")


def with_disguises(name: str, seed: int, change: Callable[[Array, Any], Any]) -> Iterator[Case]:
    """Turn and scale the features, shuffle the examples, and negate some with their labels."""
    rng = np.random.default_rng(seed)
    yield from STORED[name]
    for case in STORED[name]:
        w, X, y, rho = case.arguments.values()
        scale, flips = rng.uniform(0.7, 1.4), rng.choice([-1.0, 1.0], size=len(y))
        move, order = (
            scale * np.linalg.qr(rng.normal(size=(len(w), len(w)))).Q,
            rng.permutation(len(y)),
        )
        arguments = {
            "w": move @ w / scale**2,
            "X": (flips[:, None] * X @ move.T)[order],
            "y": (flips * y)[order],
            "rho": rho * scale**2,
        }
        yield case.disguised(arguments, partial(change, move))


def planted(seed: int, size: float) -> Case:
    """Choose each example's loss, and then features that give it. No table holds this case."""
    rng = np.random.default_rng(seed)
    losses, w = size * rng.uniform(0.2, 2, size=3), size * rng.uniform(0.5, 1, size=3)
    y, rho = np.array([1.0, -1, -1]), rng.uniform(0.2, 0.5) / size
    X = np.diag(y * (-losses - np.log(-np.expm1(-losses))) / w)
    return Case({"w": w, "X": X, "y": y, "rho": rho}, losses.mean() + rho * w @ w / 2)


def costs(name: str, seed: int, size: float = 1) -> list[Case]:
    return [*with_disguises(name, seed, lambda move, cost: cost), planted(seed, size)]


def logistic_cost(answer: Any, *, seed: int = 0) -> None:
    examine(StudentFunction("logistic_cost", answer, BY_HAND), costs("cost", seed))
    passed("logistic_cost: right.")


def is_finite(call: Call) -> None:
    if isinstance(call.error, OverflowError) or not np.isfinite(call.numbers()).all():
        call.fail(
            "It is right at moderate weights, but here an exponential overflows, or underflows to "
            "zero before its logarithm is taken. For large t, ln(1 + eᵗ) is just about t.",
            is_cause=True,
        )


def large_weights(answer: Any, *, seed: int = 0) -> None:
    student = StudentFunction("logistic_cost", answer, BY_HAND)
    examine(student, costs("cost", seed))
    cases = []
    for case in costs("large cost", seed, size=2000):
        penalty = case.terms.get("the part from the penalty", np.nan)
        capped = {
            "It is right at moderate weights, but here the losses are too small, as if the "
            "exponent were clipped or the large losses left out.": (
                lambda cost, case=case, penalty=penalty: penalty <= cost < case.want
            )
        }
        note = "It is right at moderate weights, and here some exponents are in the thousands."
        slips = capped if case.terms else {}
        cases.append(replace(case, require=is_finite, slips=slips, note=note))
    examine(student, cases)
    passed("logistic_cost: right at large weights.")


def logistic_derivatives(answer: Any, *, seed: int = 0) -> None:
    gradients = with_disguises("gradient", seed, np.matmul)
    hessians = with_disguises("Hessian", seed, lambda move, H: move @ H @ move.T)
    cases = []
    for gradient, hessian in zip(gradients, hessians, strict=True):
        cases.append(replace(gradient, result=GRADIENT, rtol=EXACT))
        cases.append(replace(hessian, arguments=gradient.arguments, result=HESSIAN, rtol=EXACT))
    # No table holds this case, in which zero weights give every example the same curvature.
    x, rho = np.random.default_rng(seed).uniform(0.5, 1, size=2), 0.3
    pair = {"w": np.zeros(2), "X": np.array([x, x]), "y": np.array([1.0, -1]), "rho": rho}
    cases.append(Case(pair, np.outer(x, x) / 4 + rho * np.eye(2), result=HESSIAN))
    examine(StudentFunction("logistic_derivatives", answer, BY_HAND), cases)
    passed("logistic_derivatives: right.")

"""Work out the values that homework 3's checks keep. Students do not receive this file."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from scipy.special import expit

from newtonkit.checks import Array, Case, store_cases

FILE = Path(__file__).parent / "hw3/hw3_checks/stored.json"


def data_sets(size: float) -> list[dict[str, Any]]:
    rng = np.random.default_rng(3)
    return [
        {
            "w": size * rng.normal(size=n).round(1),
            "X": rng.normal(size=(m, n)).round(1),
            "y": rng.permutation((-1.0) ** np.arange(m)),
            "rho": rho / size,
        }
        for m, n, rho in [(3, 2, 0.3), (3, 4, 0.5), (8, 3, 0.2)]
    ]


def misreadings(
    losses: Callable[[Array], Any], y: Array, n: int, penalty: Any
) -> tuple[dict[str, Any], dict[str, Any]]:
    """Return the slips and the terms. `losses` adds up the examples' shares, for some labels."""
    mean, m = losses(y) / len(y), len(y)
    slips = {
        "The examples are summed, and not averaged.": m * mean + penalty,
        "The sum over the examples is divided by the number of features, and not by m.": (
            m * mean / n + penalty
        ),
        "The penalty is divided by m too.": mean + penalty / m,
        "The exponent has the wrong sign.": losses(-y) / m + penalty,
        "The labels have no effect.": losses(abs(y)) / m + penalty,
        "The labels are taken to be 0 and 1, and they are −1 and +1.": (
            losses((y + 1) / 2) / m + penalty
        ),
    }
    return slips, {"the part from the examples": mean, "the part from the penalty": penalty}


def cost(w: Array, X: Array, y: Array, rho: float) -> tuple[dict[str, Any], dict[str, Any]]:
    exponents, penalty = -y * (X @ w), rho * w @ w / 2
    slips, terms = misreadings(lambda y: np.logaddexp(0, -y * (X @ w)).sum(), y, len(w), penalty)
    mean = terms["the part from the examples"]
    return terms, slips | {
        "The penalty's norm is not squared.": mean + rho * np.linalg.norm(w) / 2,
        "The logarithm is of e + eᵗ, and not of 1 + eᵗ: `logaddexp` takes exponents, and "
        "1 is e⁰.": (np.logaddexp(1, exponents).mean() + penalty),
        "The logarithm is to base 10, and not the natural one.": mean / np.log(10) + penalty,
    }


def gradient(w: Array, X: Array, y: Array, rho: float) -> tuple[dict[str, Any], dict[str, Any]]:
    def shares(labels: Array, signs: Array) -> Array:
        return np.asarray(-(labels * expit(-signs * (X @ w))) @ X)

    slips, terms = misreadings(lambda y: shares(y, y), y, len(w), rho * w)
    for slip, share in {
        "The sigmoid's argument has the wrong sign, so each example is weighted by the chance that "
        "it is right, and not that it is wrong.": shares(y, -y),
        "The label is missing from the chain rule: the exponent's derivative has yᵢ in it.": (
            shares(abs(y), y)
        ),
        "The label is missing from the sigmoid's argument.": shares(y, abs(y)),
        "These are the slopes for labels of 0 and 1, and the labels are −1 and +1.": (
            (expit(X @ w) - y) @ X
        ),
    }.items():
        slips[slip] = share / len(y) + rho * w
    return terms, {f"In the gradient: {slip}": value for slip, value in slips.items()}


def hessian(w: Array, X: Array, y: Array, rho: float) -> tuple[dict[str, Any], dict[str, Any]]:
    doubt, ridge = expit(-y * (X @ w)), rho * np.eye(len(w))
    bend = doubt * (1 - doubt)
    slips, terms = misreadings(lambda _: X.T * bend @ X, y, len(w), ridge)
    for slip, weights in {
        "Each example is weighted by the sigmoid, and not by the sigmoid's derivative.": doubt,
        "Each example is weighted by a sigmoid, and not by the sigmoid's derivative.": 1 - doubt,
        "Each example is weighted by the square of the loss's slope, and not its curvature.": doubt
        ** 2,
        "Each example keeps a factor yᵢ. The chain rule gives two, and yᵢ² is 1.": y * bend,
        "The examples are not weighted by the loss's curvature.": 1,
    }.items():
        slips[slip] = X.T * weights @ X / len(y) + ridge
    slips["ρ is added to every entry, where an identity belongs."] = X.T * bend @ X / len(y) + rho
    slips["The number xᵢᵀxᵢ stands where the matrix xᵢxᵢᵀ belongs. Use `np.outer`."] = (
        np.mean(bend * np.sum(X**2, axis=1)) + ridge
    )
    return terms, {f"In the Hessian: {slip}": value for slip, value in slips.items()}


def table() -> dict[str, list[Case]]:
    cases: dict[str, list[Case]] = {}
    makers = {"cost": cost, "large cost": cost, "gradient": gradient, "Hessian": hessian}
    for name, make in makers.items():
        for given in data_sets(3000 if name == "large cost" else 1):
            terms, slips = make(**given)
            want = sum(terms.values())
            cases.setdefault(name, []).append(Case(given, want, slips=slips, terms=terms))
    return cases


if __name__ == "__main__":
    store_cases(FILE, table())

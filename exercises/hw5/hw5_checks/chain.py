"""The checks of the chain's derivatives: stored chains, and the same ones turned and scaled."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from newtonkit.checks import Array, Call, StudentFunction, examine, passed, results

from .rules import BY_HAND
from .stored import STORED

VALUES, JACOBIAN = results("c", "J")


def counts_the_links(call: Call) -> None:
    if (got := call.numbers().size) != (N := len(call.arguments["x"]) // 2 + 1):
        call.fail(
            f"It gives {got} values, but there are {N} links, with the two that meet the "
            "fixed ends."
        )


def moved(move: Array, joints: Array) -> Array:
    """Apply a 2 × 2 matrix to each pair of entries along the last axis."""
    return (joints.reshape(-1, 2) @ move.T).reshape(joints.shape)


def chain_constraints(answer: Any, *, seed: int = 0) -> None:
    rng, pairs = np.random.default_rng(seed), [*zip(STORED["c"], STORED["J"], strict=True)]
    for c, J in pairs.copy():
        (x, end, length), scale = c.arguments.values(), rng.uniform(0.7, 1.4)
        move = partial(moved, scale * np.linalg.qr(rng.normal(size=(2, 2))).Q)
        arguments = {"x": move(x), "end": move(end), "length": scale * length}
        pairs.append(
            (c.disguised(arguments, partial(np.multiply, scale**2)), J.disguised(arguments, move))
        )
    cases = []
    for c, J in pairs:
        cases.append(replace(c, require=counts_the_links, result=VALUES))
        cases.append(replace(J, arguments=c.arguments, result=JACOBIAN, note="c is right."))
    examine(StudentFunction("chain_constraints", answer, BY_HAND), cases)
    passed("chain_constraints: right.")


def reversed_under(load: float, C: Array) -> Array:
    return load * np.flip(C)


def chain_curvature(answer: Any, *, seed: int = 0) -> None:
    rng, cases = np.random.default_rng(seed), [*STORED["curvature"]]
    for case in STORED["curvature"]:  # the same chain from its other end, under another load
        load = rng.uniform(0.5, 2)
        arguments = {"lam": load * case.arguments["lam"][::-1]}
        cases.append(case.disguised(arguments, partial(reversed_under, load)))
    examine(StudentFunction("chain_curvature", answer, BY_HAND), cases)
    passed("chain_curvature: right.")

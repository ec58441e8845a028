"""The checks of the chain's derivatives: stored chains, and the same ones turned and scaled."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from newtonkit.checks import Array, Call, Case, Result, StudentFunction, examine, passed, results

from .rules import BY_HAND
from .stored import STORED

VALUES, JACOBIAN = results("c", "J")
EXACT = 1e-13  # which differences with a small step do not reach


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
        cases.append(
            replace(J, arguments=c.arguments, result=JACOBIAN, note="c is right.", rtol=EXACT)
        )
    # No table holds this chain, whose four links all have the right length.
    length, turns = rng.uniform(0.8, 1.2), rng.uniform(-1, 1, size=4)
    joints = np.cumsum(length * np.column_stack([np.cos(turns), np.sin(turns)]), axis=0)
    fresh = {"x": joints[:-1].ravel(), "end": joints[-1], "length": length}
    cases.append(Case(fresh, np.zeros(4), result=VALUES, atol=1e-9))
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
    # No table holds this case: a motion that stretches each of four links by a known amount.
    lam, stretches = rng.uniform(0.5, 3, size=4), rng.normal(size=(3, 2))
    motion, last = np.cumsum(stretches, axis=0).ravel(), -stretches.sum(axis=0)
    along = Result(
        f"its curvature along {motion}",
        lambda call: replace(call, returned=motion @ call.array((6, 6)) @ motion),
    )
    cases.append(
        Case({"lam": lam}, lam @ np.sum(np.square([*stretches, last]), axis=1), result=along)
    )
    examine(StudentFunction("chain_curvature", answer, BY_HAND), cases)
    passed("chain_curvature: right.")

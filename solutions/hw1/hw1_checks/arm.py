"""The checks of part 5: stored poses, and the same poses turned about the shoulder and scaled."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from newtonkit.checks import Array, Case, Result, StudentFunction, examine, passed

from .rules import BY_HAND
from .stored import STORED

EXACT = 1e-13  # which no finite difference reaches


def poses(name: str, seed: int, change: Callable[[Array, Array], Array]) -> Iterator[Case]:
    """`change` says what becomes of a result when the whole scene is multiplied by a matrix."""
    rng = np.random.default_rng(seed)
    yield from STORED[name]
    for case in STORED[name]:
        turn, scale, given = rng.uniform(-1, 1), rng.uniform(0.7, 1.4), case.arguments
        move = scale * np.array([[np.cos(turn), -np.sin(turn)], [np.sin(turn), np.cos(turn)]])
        moved = {"angles": given["angles"] + [turn, 0], "lengths": scale * given["lengths"]}
        moved |= {"target": move @ given["target"]} if "target" in given else {}
        yield case.disguised(moved, partial(change, move))


def reaching(tip: complex, lengths: Array) -> Array:
    """Return angles that put the hand at this point, by the law of cosines."""
    sides = np.array([*lengths, abs(tip)])
    corners = np.arccos((sides @ sides - 2 * sides**2) * sides / (2 * sides.prod()))
    return np.array([np.angle(tip) - corners[1], np.pi - corners[2]])


def fresh(seed: int) -> tuple[Array, Array, Array, Array]:
    """Return a pose that no table holds: its angles, its lengths, its hand, and its joints' rates
    when the hand moves at unit speed along the first axis."""
    rng = np.random.default_rng(seed)
    lengths, tip = rng.uniform(0.8, 1.2, size=2), complex(*rng.uniform(0.6, 1, size=2))
    rates = (reaching(tip + 1e-5, lengths) - reaching(tip - 1e-5, lengths)) / 2e-5
    return reaching(tip, lengths), lengths, np.array([tip.real, tip.imag]), rates


def hand(answer: Any, *, seed: int = 0) -> None:
    angles, lengths, tip, _ = fresh(seed)
    cases = [*poses("hand", seed, np.matmul), Case({"angles": angles, "lengths": lengths}, tip)]
    examine(StudentFunction("hand", answer, BY_HAND), cases)
    passed("hand: right.")


def arm_jacobian(answer: Any, *, seed: int = 0) -> None:
    angles, lengths, _, rates = fresh(seed)
    cases = [replace(case, rtol=EXACT) for case in poses("arm_jacobian", seed, np.matmul)]
    velocity = Result(
        f"the hand's velocity at the joint rates {rates}",
        lambda call: replace(call, returned=call.array((2, 2)) @ rates),
    )
    cases.append(Case({"angles": angles, "lengths": lengths}, [1, 0], result=velocity))
    examine(StudentFunction("arm_jacobian", answer, BY_HAND), cases)
    passed("arm_jacobian: exact.")


def reach_hessian(answer: Any, *, seed: int = 0) -> None:
    angles, lengths, tip, rates = fresh(seed)
    stored = poses("reach_hessian", seed, lambda move, H: np.linalg.det(move) * H)
    curvature = Result(
        f"the curvature along the joint rates {rates}",
        lambda call: replace(call, returned=rates @ call.array((2, 2)) @ rates),
    )
    on_target = Case({"angles": angles, "lengths": lengths, "target": tip}, 1, result=curvature)
    cases = [*(replace(case, rtol=EXACT) for case in stored), on_target]
    examine(StudentFunction("reach_hessian", answer, BY_HAND), cases)
    passed("reach_hessian: exact.")

"""The checks of part 5: stored poses, and the same poses turned about the shoulder and scaled."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from newtonkit.checks import Array, Case, StudentFunction, examine, passed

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


def hand(answer: Any, *, seed: int = 0) -> None:
    examine(StudentFunction("hand", answer, BY_HAND), poses("hand", seed, np.matmul))
    passed("hand: right.")


def arm_jacobian(answer: Any, *, seed: int = 0) -> None:
    cases = (replace(case, rtol=EXACT) for case in poses("arm_jacobian", seed, np.matmul))
    examine(StudentFunction("arm_jacobian", answer, BY_HAND), cases)
    passed("arm_jacobian: exact.")


def reach_hessian(answer: Any, *, seed: int = 0) -> None:
    cases = poses("reach_hessian", seed, lambda move, H: np.linalg.det(move) * H)
    student = StudentFunction("reach_hessian", answer, BY_HAND)
    examine(student, (replace(case, rtol=EXACT) for case in cases))
    passed("reach_hessian: exact.")

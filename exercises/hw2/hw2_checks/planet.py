"""The planet's dynamics, and the checks of their Jacobian and energy on stored states."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from newtonkit.checks import Array, Case, Result, StudentFunction, examine, passed

from .rules import BY_HAND
from .stored import STORED

EXACT = 1e-13  # which no finite difference reaches


def dynamics(state: Array) -> Array:
    return np.concatenate([state[2:], -state[:2] / np.hypot(*state[:2]) ** 3])


def similar(name: str, seed: int) -> Iterator[tuple[Case, Array, float]]:
    """Yield each stored case, a matrix that turns its orbit and enlarges it, and by how much."""
    rng = np.random.default_rng(seed)
    for case in STORED[name]:
        turn, size = np.linalg.qr(rng.normal(size=(2, 2))).Q, rng.uniform(0.8, 1.25)
        yield case, np.kron(np.diag([size, size**-0.5]), turn), size


def orbit_jacobian(answer: Any, *, seed: int = 0) -> None:
    def change(move: Array, size: float, J: Array) -> Array:
        return np.asarray(move @ J @ np.linalg.inv(move) / size**1.5)

    cases = [*STORED["orbit_jacobian"]]
    for case, move, size in similar("orbit_jacobian", seed):
        state = move @ case.arguments["state"]
        cases.append(case.disguised({"state": state}, partial(change, move, size)))
    student = StudentFunction("orbit_jacobian", answer, BY_HAND)
    state, way = np.random.default_rng(seed).uniform(0.5, 1, size=(2, 4))  # which no table holds
    rate = (dynamics(state + 1e-5 * way) - dynamics(state - 1e-5 * way)) / 2e-5
    along = Result(f"its product with {way}", lambda c: replace(c, returned=c.array((4, 4)) @ way))
    fresh = Case({"state": state}, rate, result=along, rtol=1e-6)
    examine(student, [*(replace(case, rtol=EXACT) for case in cases), fresh])
    passed("orbit_jacobian: exact.")


def energy(answer: Any, *, seed: int = 0) -> None:
    cases = [*STORED["energy"]]
    for case, move, size in similar("energy", seed):
        state = move @ case.arguments["state"]
        cases.append(case.disguised({"state": state}, partial(np.multiply, 1 / size)))
    speed = np.random.default_rng(seed).uniform(0.7, 1.3)  # a case that no table holds
    escaping = {"state": np.array([0, 2 / speed**2, speed, 0])}
    cases.append(Case(escaping, 0, note="This planet has just the speed to escape.", atol=1e-9))
    examine(StudentFunction("energy", answer, BY_HAND), cases)
    passed("energy: right.")

"""The checks of the KKT step. They choose the step, and then a problem that calls for it."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from newtonkit.checks import (
    Array,
    Call,
    Case,
    Given,
    StudentFunction,
    examine,
    passed,
    random_positive_definite,
    results,
)

from .rules import BY_HAND
from .stored import STORED

POINT, MULTIPLIERS = results("x", "multipliers")


def saves_the_call(call: Call) -> None:
    if call.arguments["curvature"].points and not call.arguments["newton"]:
        call.fail("It calls `curvature`, which the Gauss-Newton step does not need.", is_cause=True)


def planted(rng: np.random.Generator, slopes: Case, bends: Case, newton: bool) -> Iterator[Case]:
    x, J, lam, C = slopes.arguments["x"], slopes.want, bends.arguments["lam"], bends.want
    H = random_positive_definite(rng, len(x)) + 3 * np.eye(len(x))
    move, after, free = (
        rng.normal(size=len(x)),
        rng.normal(size=len(lam)),
        np.linalg.svd(J).Vh[len(J) :],
    )
    g, c = -(H + newton * C) @ move - after @ J, -J @ move
    arguments = {
        "cost": Given("a quadratic", lambda z: (g + H @ (np.ravel(z) - x), H.copy())),
        "constraints": Given("a chain's", lambda z: (c + J @ (np.ravel(z) - x), J.copy())),
        "curvature": Given("a chain's", lambda mu: C * (np.ravel(mu) @ lam / (lam @ lam))),
        "x": x,
        "lam": lam,
        "newton": newton,
    }

    def solves(H: Array, g: Array = g, c: Array = c) -> Callable[[Array], bool]:
        return lambda z: np.allclose(J @ (z - x), -c) and np.allclose(free @ (H @ (z - x) + g), 0)

    kept = H + newton * C
    wrong_x = {
        "This is Δx, and not the next x.": move,
        "The step has the wrong sign.": x - move,
        f"This is {'Gauss-Newton' if newton else 'Newton'}'s step, with `newton` {newton}.": (
            solves(H + (not newton) * C)
        ),
        "The constraints' curvature has the wrong sign.": solves(H - C),
        "The constraints' curvature replaces the cost's, and should be added to it.": solves(C),
        "The cost's Hessian is replaced by the identity. Gauss-Newton keeps it, and drops "
        "only the constraints' curvature.": solves(np.eye(len(x))),
        "The step makes no attempt to close the gaps c.": solves(kept, c=0 * c),
        "The gaps c have the wrong sign.": solves(kept, c=-c),
        "The cost's gradient has the wrong sign.": solves(kept, g=-g),
    }
    wrong_lam = {
        "x is right, but this is Δλ, and not the next multipliers.": after - lam,
        "x is right, but the old multipliers are counted twice.": after + lam,
        "x is right, but the multipliers have the wrong sign: here L = f + λᵀc.": -after,
        "x is right, but the multipliers are the old ones.": lam,
    }
    yield Case(arguments, x + move, slips=wrong_x, result=POINT)
    yield Case(arguments, after, saves_the_call, wrong_lam, note="x is right.", result=MULTIPLIERS)


def steps(seed: int, newton: bool) -> list[Case]:
    rng, chains = np.random.default_rng(seed), zip(STORED["J"], STORED["curvature"], strict=True)
    # A chain of two links has no free direction.
    return [case for J, C in chains if len(J.want) > 2 for case in planted(rng, J, C, newton)]


def kkt_step(answer: Any, *, seed: int = 0) -> None:
    examine(StudentFunction("kkt_step", answer, BY_HAND), steps(seed, newton=True))
    passed("kkt_step: Newton's step is right.")


def gauss_newton_step(answer: Any, *, seed: int = 0) -> None:
    student = StudentFunction("kkt_step", answer, BY_HAND)
    examine(student, steps(seed, newton=False), harder=steps(seed, newton=True)[:2])
    passed("kkt_step: the Gauss-Newton step is right.")

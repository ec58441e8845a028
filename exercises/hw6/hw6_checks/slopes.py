"""The checks of part 4."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from newtonkit.checks import Array, Call, Case, StudentFunction, examine, passed, results
from newtonkit.problems.ramp import GRAVITY, brachistochrone

from .rules import BY_HAND
from .stored import STORED

ACCURACY = 1e-6  # as the question states it
# The stored ramps decide the mark. A seed's own ramp gets more room, so that it decides none.
ROOM = 10
MULTIPLIERS, LEFT = results("multipliers", "leftover")


def is_for_the_free_anchors(call: Call) -> None:
    if 0 < call.numbers().size - (len(call.arguments["depth"]) - 2) <= 2:
        call.fail(
            "It has too many entries. The first and last anchors are fixed: leave them out.",
            is_cause=True,
        )


def ramps(name: str, seed: int) -> Iterator[Case]:
    for case in STORED[name]:
        yield replace(case, require=is_for_the_free_anchors, rtol=ACCURACY)
    # No table holds this case, which is the book's own ramp.
    rng = np.random.default_rng(seed)
    y, drop = rng.uniform(0.3, 0.9, size=3), rng.uniform(0.5, 1)
    arguments = {"across": np.linspace(0, 1, 5), "depth": np.array([0, *y, drop]), "launch": 0.0}
    yield Case(arguments, brachistochrone(4, drop=drop).grad(y), rtol=ROOM * ACCURACY)


def time_gradient(answer: Any, *, seed: int = 0) -> None:
    examine(StudentFunction("time_gradient", answer, BY_HAND), ramps("gradient", seed))
    passed("time_gradient: right.")


def near_stall(answer: Any, *, seed: int = 0) -> None:
    student, cases = StudentFunction("time_gradient", answer, BY_HAND), []
    for case in ramps("near a stall", seed):
        depth, launch = case.arguments["depth"], case.arguments["launch"]
        spare = depth[1:].min() + launch**2 / (2 * GRAVITY)
        note = (
            f"It is right on ordinary ramps, but here the bead has only {spare:.1e} m of height to "
            f"spare at one anchor{', after its launch' * bool(launch)}. The step of a difference, "
            "and any constant added for safety, must be tiny beside that height."
        )
        cases.append(replace(case, slips={}, note=note))
    # An answer that is wrong on ordinary ramps is told of that, but a little inaccuracy is 4a's
    # affair.
    examine(student, [replace(case, rtol=1e-3) for case in ramps("gradient", seed)])
    examine(student, cases, edits=False)
    passed("time_gradient: right near a stall.")


def floor_cases(floor: float, scale: float, gaps: Any, slopes: Any, pushes: Any) -> Iterator[Case]:
    slope, want, touches = scale * np.array(slopes), scale * np.array(pushes), np.equal(gaps, 0)
    errors: Array = slope + want
    arguments = {"slope": slope, "y": floor - np.array(gaps), "floor": floor}

    def is_allowed(call: Call) -> None:
        lam = call.array(slope.shape)
        if (lam < 0).any():
            call.fail("A multiplier is negative, but a floor cannot pull.")
        if lam[~touches].any():
            gap = np.array(gaps)[~touches & (lam != 0)][0]
            call.fail(
                f"The floor pushes on an anchor that does not touch it, but is {gap:g} above."
            )

    wrong_multipliers = {
        "The multipliers take the slope with the wrong sign. Mind the sign: ∂c/∂y = −I.": (
            (slope + want) * touches
        ),
        "A touching anchor's multiplier is the size of its slope, even where the time would fall "
        "if it rose. There the floor does not push.": abs(slope) * touches,
    }
    wrong_left = {
        "The leftover should be the largest entry's size, and not the Euclidean norm.": (
            np.linalg.norm(errors)
        ),
        "The leftover should be the largest entry's size, and not the sum of the sizes.": (
            abs(errors).sum()
        ),
        "The leftover should be the largest in size, of either sign.": errors.max(),
        "The leftover is `abs` of `max`, and should be `max` of `abs`.": abs(errors.max()),
        "The leftover should allow for the multipliers.": abs(slope).max(),
        "In the leftover, the multipliers have the wrong sign: ∂c/∂y = −I.": abs(
            slope - want
        ).max(),
        "The leftover counts only the anchors that do not touch. One that touches, and would rise, "
        "counts too.": abs(errors[~touches]).max(),
        "The leftover should be one number, and not the whole gradient.": errors,
    }
    yield Case(arguments, want, is_allowed, wrong_multipliers, result=MULTIPLIERS)
    note = "The multipliers are right."
    yield Case(arguments, abs(errors).max(), slips=wrong_left, note=note, result=LEFT)


def floor_forces(answer: Any, *, seed: int = 0) -> None:
    rng, cases = np.random.default_rng(seed), list[Case]()
    for gaps, slopes, pushes in [
        ([0, 0, 0.1, 0.2], [-3, 0.4, -1, 0.2], [3, 0, 0, 0]),
        ([0, 0.1, 0], [-1, 0.1, 2], [1, 0, 0]),
        ([0.1, 0, 0], [0, -1, -2], [0, 1, 2]),
        ([0.1, 0.001], [-1, -2], [0, 0]),
        ([1e-10, 0], [-1, -2], [0, 2]),
    ]:
        cases += floor_cases(
            round(rng.uniform(0.3, 0.6), 2), rng.uniform(0.8, 1.2), gaps, slopes, pushes
        )
    # No table holds this case: two anchors are pushed, one would rise, and two are off the floor.
    pushes, errors = rng.uniform(0.5, 1, size=(2, 5)) * [[1, 1, 0, 0, 0], [0, 0, 1, -2, 1]]
    cases += floor_cases(0.5, 1, [0, 0, 0, 0.1, 0.2], errors - pushes, pushes)
    examine(StudentFunction("floor_forces", answer, BY_HAND), cases)
    passed("floor_forces: right.")

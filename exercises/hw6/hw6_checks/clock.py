"""The checks of part 1: stored ramps, and one that is built around its time."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from newtonkit.checks import Call, Case, StudentFunction, examine, passed
from newtonkit.problems.ramp import GRAVITY

from .rules import BY_HAND
from .stored import STORED

# The depths after the first, the launch, and why the bead never arrives.
STALLS = [
    ([0.3, -0.2, 0.5], 1.0, "A hill is too high for it."),
    ([-0.2, 0.1, 0.5], 1.94, "A hill is just too high for it."),
    ([0.3, 0.1, -0.2], 1.0, "The finish is too high for it."),
    ([0.3, 0.1, -0.2], 0.0, "The finish is above the start, and there is no launch."),
    ([0.0, 0.2, 0.5], 0.0, "It starts at rest on the level, and stays there."),
]


def arrives(call: Call) -> None:
    if call.numbers().size == 1 and call.numbers().item() == np.inf:
        call.fail("It returns infinity, but the bead does arrive.")


def planted(seed: int, launch: float) -> Case:
    """Choose the speeds and each segment's time, and then the ramp. No table holds this case."""
    rng = np.random.default_rng(seed)
    speeds, times = np.cumsum([launch, *rng.uniform(0.5, 1, size=3)]), rng.uniform(0.2, 0.4, size=3)
    depth, lengths = (speeds**2 - launch**2) / (2 * GRAVITY), times * (speeds[1:] + speeds[:-1]) / 2
    across = np.cumsum([0, *np.sqrt(lengths**2 - np.diff(depth) ** 2)])
    return Case({"across": across, "depth": depth, "launch": launch}, times.sum())


def ramps(name: str, seed: int, launch: float = 0.0) -> Iterator[Case]:
    return (replace(case, require=arrives) for case in [*STORED[name], planted(seed, launch)])


def never_arrives(call: Call) -> None:
    if call.numbers().size != 1 or call.numbers().item() != np.inf:
        got = "NaN" if np.isnan(call.numbers()).any() else "a time"
        call.fail(f"The bead never arrives, so the time should be `np.inf`, but it returns {got}.")


def downhill(answer: Any, *, seed: int = 0) -> None:
    examine(StudentFunction("slide_time", answer, BY_HAND), ramps("downhill", seed))
    passed("slide_time: right downhill.")


def up_and_down(answer: Any, *, seed: int = 0) -> None:
    # This one is the same for every seed, or rounding would decide on which side of zero the speed
    # ends.
    at_rest = [replace(case, require=arrives) for case in STORED["at rest"]]
    examine(StudentFunction("slide_time", answer, BY_HAND), [*ramps("up and down", seed), *at_rest])
    passed("slide_time: right on the level and uphill.")


def launched(answer: Any, *, seed: int = 0) -> None:
    cases = [*ramps("launched", seed, 1.5)]
    for depths, launch, note in STALLS:
        arguments = {"across": np.array([0, 0.3, 0.8, 1.2]), "depth": np.array([0, *depths])}
        cases.append(Case(arguments | {"launch": launch}, require=never_arrives, note=note))
    examine(StudentFunction("slide_time", answer, BY_HAND), cases, harder=STORED["at rest"])
    passed("slide_time: right with a launch.")

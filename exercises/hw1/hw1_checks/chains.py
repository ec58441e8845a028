"""The checks of part 1's code."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from newtonkit.checks import Array, Case, StudentFunction, examine, passed

from .rules import BY_HAND
from .stored import STORED

PIPELINES = {
    (3, 2): "There is just one stage here.",
    (4, 2, 3): "The stages are not square here.",
    (2, 5, 3, 4, 6): "The stages are not square here.",
}


def square(name: str) -> Iterator[Case]:
    """These come first, since on square stages a slip gives a value that can be recognized."""
    for case in STORED[name]:
        yield replace(
            case, arguments={**case.arguments, "jacobians": [*case.arguments["jacobians"]]}
        )


def planted(rng: np.random.Generator, sizes: tuple[int, ...]) -> tuple[list[Array], Array, Array]:
    """Return stages that only stretch the axes of some frames, and the two outer frames.

    The input frame comes stretched by all the stages.
    """
    frames = [np.linalg.qr(rng.normal(size=(size, size))).Q for size in sizes]
    gains, k = rng.uniform(0.5, 2, size=(len(sizes) - 1, min(sizes))), min(sizes)
    pairs = zip(pairwise(frames), gains, strict=True)
    stages = [after[:, :k] * gain @ before[:, :k].T for (before, after), gain in pairs]
    return stages, frames[0][:, :k] * gains.prod(axis=0), frames[-1][:, :k]


def chain(answer: Any, *, seed: int = 0) -> None:
    cases, rng = [*square("chain")], np.random.default_rng(seed)
    for sizes, note in PIPELINES.items():
        stages, inputs, outputs = planted(rng, sizes)
        cases.append(Case({"jacobians": stages}, outputs @ inputs.T, note=note))
    examine(StudentFunction("chain", answer, BY_HAND), cases)
    passed("chain: right.")


def pull_back(answer: Any, *, seed: int = 0) -> None:
    cases, rng = [*square("pull_back")], np.random.default_rng(seed)
    for sizes, note in PIPELINES.items():
        (stages, inputs, outputs), g = planted(rng, sizes), rng.normal(size=sizes[-1])
        cases.append(Case({"jacobians": stages, "g": g}, inputs @ (g @ outputs), note=note))
    examine(StudentFunction("pull_back", answer, BY_HAND), cases)
    passed("pull_back: right.")

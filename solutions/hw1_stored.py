"""Work out the values that homework 1's checks keep. Students do not receive this file."""

from functools import reduce
from pathlib import Path

import numpy as np

from newtonkit.checks import Array, Case, store_cases

FILE = Path(__file__).parent / "hw1/hw1_checks/stored.json"
PIPELINES = [
    np.array([[[1.0, 2], [0, 3]], [[2, 0], [-1, 1]]]),
    np.array([[[1.0, 2], [0, 3]], [[2, 0], [-1, 1]], [[1, -1], [4, 2]]]),
    np.random.default_rng(1).integers(-3, 4, size=(4, 3, 3)).astype(float),
]
POSES = [
    ([0.4, 0.9], [1.2, 0.7], [0.5, 1.1]),
    ([2.3, -1.4], [0.6, 1.3], [-1.0, 0.4]),
    ([-1.9, 2.6], [0.9, 1.4], [0.8, -1.5]),
]


def whole(stages: Array) -> Array:
    return np.asarray(reduce(np.matmul, stages[::-1]))


def misreadings(stages: Array, order: str, transposed: str) -> dict[str, Array]:
    return {
        f"The stages are in the wrong order. {order}": whole(stages[::-1]),
        "The first stage is left out.": whole(stages[1:]),
        "The first stage is used twice.": whole(stages[[0, *range(len(stages))]]),
        "The last stage is used twice.": whole(stages[[*range(len(stages)), -1]]),
        "Only the first two stages are used.": whole(stages[:2]),
        "The last stage is left out.": whole(stages[:-1]),
        "Only the first stage has any effect: no stage's result is handed on to the next.": stages[
            0
        ],
        "Only the last stage has any effect: no stage's result is handed on to the next.": stages[
            -1
        ],
        "The Jacobians are added. Those of stages in a row multiply.": stages.sum(axis=0),
        transposed: whole(stages.swapaxes(1, 2)),
    }


def note_on(stages: Array) -> str:
    return "It is right on two stages, but here there are more." * (len(stages) > 2)


def chain(stages: Array) -> Case:
    slips = misreadings(stages, "Which meets Δx first?", "Each Jacobian is transposed.")
    slips["The Jacobians are multiplied entry by entry. Write `@`."] = stages.prod(axis=0)
    return Case({"jacobians": stages}, whole(stages), slips=slips, note=note_on(stages))


def pull_back(stages: Array) -> Case:
    g = np.array([3.0, -2, 1])[: len(stages[0])]
    wrong = misreadings(
        stages,
        "Which does `g` meet first, on its way back from y?",
        "A transpose is missing: `g` belongs to a stage's outputs.",
    )
    slips = {slip: g @ J for slip, J in wrong.items()}
    slips["This pushes `g` forward, as if it were a step, with no transposes."] = whole(stages) @ g
    return Case({"jacobians": stages, "g": g}, g @ whole(stages), slips=slips, note=note_on(stages))


def links(angles: Array, lengths: Array) -> Array:
    headings = np.cumsum(angles)
    return np.asarray(lengths[:, None] * np.column_stack([np.cos(headings), np.sin(headings)]))


def jacobian(angles: Array, lengths: Array) -> Array:
    upper, fore = links(angles, lengths) @ [[0, 1], [-1, 0]]
    return np.column_stack([upper + fore, fore])


def hand(angles: Array, lengths: Array, target: Array) -> Case:
    upper, fore = links(angles, lengths)
    slips = {
        "The elbow's angle is measured from the axis here, and not from the upper arm.": (
            links(angles - [0, angles[0]], lengths).sum(axis=0)
        ),
        "The elbow turns the wrong way.": links(angles * [1, -1], lengths).sum(axis=0),
        "The two lengths have changed places.": links(angles, lengths[::-1]).sum(axis=0),
        "The lengths have no effect.": links(angles, np.ones(2)).sum(axis=0),
        "Sine and cosine have changed places.": (upper + fore)[::-1],
        "The angles turn clockwise here.": links(-angles, lengths).sum(axis=0),
        "The angles are converted from degrees, but are in radians already.": (
            links(np.radians(angles), lengths).sum(axis=0)
        ),
    }
    terms = {"the upper arm": upper, "the forearm": fore}
    return Case({"angles": angles, "lengths": lengths}, upper + fore, slips=slips, terms=terms)


def arm_jacobian(angles: Array, lengths: Array, target: Array) -> Case:
    J = jacobian(angles, lengths)
    slips = {
        "The first row has the wrong sign. What is the slope of a cosine?": J * [[-1], [1]],
        "The second row has the wrong sign.": J * [[1], [-1]],
        "The elbow's angle is measured from the axis here, and not from the upper arm.": (
            jacobian(angles - [0, angles[0]], lengths) @ [[1, 0], [-1, 1]]
        ),
        "The first column leaves out the forearm, which the shoulder turns too.": (
            J @ [[1, 0], [-1, 1]]
        ),
        "The second column includes the upper arm, which the elbow does not turn.": J[:, [0, 0]],
        "The lengths have no effect.": jacobian(angles, np.ones(2)),
    }
    return Case({"angles": angles, "lengths": lengths}, J, slips=slips)


def reach_hessian(angles: Array, lengths: Array, target: Array) -> Case:
    J, (upper, fore) = jacobian(angles, lengths), links(angles, lengths)
    seconds = -np.array([[upper + fore, fore], [fore, fore]])
    bends, turns = seconds @ (upper + fore - target), J.T @ J
    slips = {
        "This is JᵀJ alone, which is right only with the hand on the target. The gradient is a "
        "product of two factors, and both depend on the angles.": turns,
        "`target` has no effect.": turns + seconds @ (upper + fore),
        "A transpose is on the wrong side: JJᵀ is not JᵀJ.": bends + J @ J.T,
        "The terms with the miss in them have the wrong sign.": turns - bends,
    }
    terms = {"the term JᵀJ": turns}
    for name, entries in {
        "the first diagonal entry": [[1, 0], [0, 0]],
        "the second diagonal entry": [[0, 0], [0, 1]],
        "the entries off the diagonal": [[0, 1], [1, 0]],
    }.items():
        terms[f"the second-derivative term of {name}"] = bends * entries
    arguments = {"angles": angles, "lengths": lengths, "target": target}
    return Case(arguments, turns + bends, slips=slips, terms=terms)


def table() -> dict[str, list[Case]]:
    cases = {make.__name__: [*map(make, PIPELINES)] for make in (chain, pull_back)}
    arm = (hand, arm_jacobian, reach_hessian)
    return cases | {make.__name__: [make(*np.array(pose)) for pose in POSES] for make in arm}


if __name__ == "__main__":
    store_cases(FILE, table())

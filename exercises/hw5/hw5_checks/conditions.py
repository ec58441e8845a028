"""The check of 4a. It builds a KKT point, and then spoils the conditions that it chooses."""

from typing import Any

import numpy as np

from newtonkit.checks import Array, Call, Case, StudentFunction, examine, passed

from .rules import BY_HAND

NAMES = STATIONARITY, PRIMAL, DUAL, COMPLEMENTARITY = (
    "stationarity",
    "primal",
    "dual",
    "complementarity",
)
# The walls to add, as pairs (c, λ); the error in stationarity; what then fails; and why.
Change = tuple[list[tuple[float, float]], list[float], set[str], str]


def changes(tol: float) -> list[Change]:
    within, beyond = 0.8 * tol, 1.25 * tol
    return [
        (
            [],
            [0, 0],
            set(),
            "This is a KKT point of L = f − λᵀc, with one wall active and one not.",
        ),
        ([], [1, 0], {STATIONARITY}, "An entry of the Lagrangian's gradient is far from zero."),
        (
            [],
            [0, -1],
            {STATIONARITY},
            "An entry of the Lagrangian's gradient is negative, and its size counts.",
        ),
        ([(-1, 0)], [0, 0], {PRIMAL}, "One constraint is negative."),
        ([(0, -1)], [0, 0], {DUAL}, "One multiplier is negative."),
        ([(1, 1)], [0, 0], {COMPLEMENTARITY}, "One product λᵢcᵢ is far from zero."),
        (
            [(-1, 0), (0, -1)],
            [1, 0],
            {STATIONARITY, PRIMAL, DUAL},
            "More than one condition can fail.",
        ),
        (
            [(1, -1)],
            [0, 0],
            {DUAL, COMPLEMENTARITY},
            "One product λᵢcᵢ is negative, and its size counts.",
        ),
        (
            [(-1, 1), (1, 1)],
            [0, 0],
            {PRIMAL, COMPLEMENTARITY},
            "Two products λᵢcᵢ cancel here. Test each product, and not their sum.",
        ),
        ([(-1, -1)], [0, 1], {*NAMES}, "More than one condition can fail."),
        ([(0, 0)], [0, 0], set(), "A wall may touch without pushing."),
        ([(-within, 0)], [0, 0], set(), "A constraint is negative, but within `tol` of zero."),
        ([(0, -within)], [0, 0], set(), "A multiplier is negative, but within `tol` of zero."),
        ([], [within, 0], set(), "The Lagrangian's gradient is not zero, but is within `tol`."),
        ([(1, within)], [0, 0], set(), "A product λᵢcᵢ is not zero, but is within `tol`."),
        ([(-beyond, 0)], [0, 0], {PRIMAL}, "A constraint is negative by a little more than `tol`."),
        ([(0, -beyond)], [0, 0], {DUAL}, "A multiplier is negative by a little more than `tol`."),
        ([], [0, -beyond], {STATIONARITY}, "An entry is off by a little more than `tol`."),
        ([(1, beyond)], [0, 0], {COMPLEMENTARITY}, "A product is a little more than `tol`."),
        (
            [],
            [within, -within],
            set(),
            "Each entry is within `tol`. Compare them one by one, and not their norm.",
        ),
        (
            [(1, within), (1, within)],
            [0, 0],
            set(),
            "Each product is within `tol`. Test them one by one, and not their sum or norm.",
        ),
        (
            [(-within, 0), (-within, 0), (0, -within), (0, -within)],
            [0, 0],
            set(),
            "Each violation is within `tol`. Test them one by one, and not their sum or norm.",
        ),
        (
            [(100, tol / 2)],
            [0, 0],
            {COMPLEMENTARITY},
            "A multiplier is within `tol` of zero, but its product with c is not. Test each "
            "product.",
        ),
        (
            [(2 * tol, 2 * tol)],
            [0, 0],
            set(),
            "Neither c nor λ is within `tol` of zero at one wall, but their product is. Test "
            "each product.",
        ),
    ]


def claim(rng: np.random.Generator, tol: float, change: Change) -> Case:
    walls, error, want, note = change
    c, lam = rng.permutation(np.array([(0, 2), (0.5, 0), (0, 1), *walls], dtype=float)).T
    J: Array = rng.normal(size=(len(c), len(error)))

    def names_them(call: Call) -> None:
        names = call.value()
        if not isinstance(names, list | tuple | set | frozenset | np.ndarray):
            call.fail(
                "It should return a list of names, even if there is one or none.", is_cause=True
            )
        got = {
            str(name).strip().lower()
            for name in (np.ravel(names) if isinstance(names, np.ndarray) else names)
        }
        if got - {*NAMES}:
            call.fail(f"The names should be among these: {', '.join(NAMES)}.", is_cause=True)
        faults = [f'names "{name}", which holds' for name in NAMES if name in got - want]
        faults += [f'leaves out "{name}", which fails' for name in NAMES if name in want - got]
        if faults:
            call.fail(f"It {', and '.join(faults)}.")

    arguments = {"grad": lam @ J + error, "c": c, "J": J, "lam": lam, "tol": tol}
    return Case(arguments, require=names_them, note=note)


def violated(answer: Any, *, seed: int = 0) -> None:
    rng = np.random.default_rng(seed)
    loose, tight = rng.uniform(1, 2, size=2) * [1e-4, 1e-8]
    cases = [claim(rng, loose, change) for change in changes(loose)]
    for index in rng.permutation(len(cases))[:4]:
        cases.append(claim(rng, loose, changes(loose)[index]))
    for walls, error, want, _ in changes(tight)[11:19]:
        note = "It is right with a larger `tol`, so it does not use the one that it is given."
        cases.append(claim(rng, tight, (walls, error, want, note)))
    examine(StudentFunction("violated", answer, BY_HAND), cases)
    passed("violated: right.")

"""The checks of part 5, on made-up machines whose modes we choose."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from newtonkit.checks import Array, Call, Case, StudentFunction, examine, passed, random_matrix

# The slope of a plan's cost, given its inputs.
Slope = Callable[[Array], Array]
RATES = np.array([0.95, -0.85, 0.6, -0.4])
ACCURACY = 1e-7
# Of newtonkit, this part allows the two linear solvers, and none of those that iterate.
ITERATIONS = ("newton_*", "interior_point", "gauss_newton", "levenberg_marquardt", "bfgs")
OPTIMIZERS = ("scipy.optimize.*", f"{__package__}.*", *(f"newtonkit.*.{n}" for n in ITERATIONS))


@dataclass(frozen=True)
class Machine:
    """Each column of `modes` shrinks by its rate in a step. An input drives it by its gain."""

    modes: Array
    rates: Array
    gains: Array
    N: int

    def after(self, steps: int) -> Array:
        return np.asarray(self.modes * self.rates**steps @ np.linalg.inv(self.modes))

    @property
    def response(self) -> Array:
        return np.asarray(self.modes * self.gains @ np.vander(self.rates, self.N))


def machines(rng: np.random.Generator) -> Iterator[Machine]:
    for n, N in [(2, 4), (3, 7), (4, 12), (2, 3)]:
        rates, gains = RATES[:n] * rng.uniform(0.97, 1.03, size=n), rng.uniform(0.7, 1.4, size=n)
        yield Machine(random_matrix(rng, n, n, condition=2), rates, gains, N)


def map_case(machine: Machine) -> Case:
    F, C = machine.after(1), machine.response
    G = C[:, -1].copy()
    slips = {
        "The columns are in reverse order. Which input has had longest to act?": C[:, ::-1],
        "Every column has been through F once too often.": F @ C,
        "Every column has been through F once too seldom.": machine.after(-1) @ C,
        "The columns are in reverse order, and have been through F once too often.": F @ C[:, ::-1],
        "F acts as its transpose, as it does in `G @ F`.": (
            lambda got: np.allclose(got[:, -2:].T, [G @ F, G])
        ),
        "`F ** k` is taken entry by entry, and is not a matrix power.": (
            lambda got: np.allclose(got[:, -3], F**2 @ G)
        ),
    }
    return Case({"F": F, "G": G, "N": machine.N}, C, slips=slips)


def final_state_map(answer: Any, *, seed: int = 0) -> None:
    student = StudentFunction("final_state_map", answer, OPTIMIZERS)
    examine(student, map(map_case, machines(np.random.default_rng(seed))))
    passed("final_state_map: right.")


def plan_case(
    machine: Machine, rng: np.random.Generator, slope: Slope, rivals: dict[str, Slope]
) -> Case:
    F, C, N = machine.after(1), machine.response, machine.N
    start, goal = rng.normal(size=(2, len(C)))
    free, drift = np.linalg.svd(C).Vh[len(C) :], machine.after(N) @ start

    def moves_by(change: Array) -> Callable[[Array], bool]:
        return lambda u: bool(abs(C @ u - change).max() <= ACCURACY * max(abs(u).max(), 1))

    def is_best(u: Array, slope: Slope) -> bool:
        """No change of the inputs that leaves the final state alone may change the cost."""
        return bool(abs(free @ slope(u)).max() <= ACCURACY * abs(u).max())

    def is_best_for(rival: Slope) -> Callable[[Array], bool]:
        return lambda u: moves_by(goal - drift)(u) and is_best(u, rival)

    def is_the_plan(call: Call) -> None:
        u = call.array((N,))
        if not moves_by(goal - drift)(u):
            miss = np.linalg.norm(drift + C @ u - goal)
            call.fail(
                "These inputs do not take the state from `start` to `goal`: it misses by "
                f"{miss:.3g}."
            )
        if not is_best(u, slope):
            call.fail("These inputs reach the goal, but others do so at less cost.")

    drifts = {
        "`start` has no effect on the result.": 0 * start,
        "The start drifts even with no input, and this plan assumes that it stays put.": start,
        "The start's drift has the wrong sign.": -drift,
        "The start drifts for just one step, and should for N.": F @ start,
        "The start drifts for one step too few.": machine.after(N - 1) @ start,
        "The start drifts for one step too many.": machine.after(N + 1) @ start,
        "The start drifts for n steps, the number of rows of C. N is the number of its columns.": (
            machine.after(len(C)) @ start
        ),
        "`F ** N` is taken entry by entry, and is not a matrix power.": F**N @ start,
        "F acts as its transpose, as it does in `start @ F`.": start @ machine.after(N),
        "The goal is put through F too. Only the start drifts.": (
            goal + drift - machine.after(N) @ goal
        ),
        "`goal` has no effect on the result.": goal + drift,
    }
    slips = {slip: moves_by(goal - other) for slip, other in drifts.items()}
    slips["The inputs have the wrong sign."] = moves_by(drift - goal)
    slips |= {slip: is_best_for(rival) for slip, rival in rivals.items()}
    return Case({"F": F, "C": C, "start": start, "goal": goal}, require=is_the_plan, slips=slips)


def check_plan(name: str, answer: Any, slope: Slope, rivals: dict[str, Slope], seed: int) -> None:
    rng = np.random.default_rng(seed)
    cases = [plan_case(machine, rng, slope, rivals) for machine in machines(rng)]
    examine(StudentFunction(name, answer, OPTIMIZERS), cases)
    passed(f"{name}: right.")


def least_effort(answer: Any, *, seed: int = 0) -> None:
    check_plan("least_effort", answer, lambda u: u, {}, seed)


def changes(first: float, last: float) -> Slope:
    """The slope of the squared changes, with the jumps at the two ends weighted as given."""
    return lambda u: -np.diff([first * u[0], *np.diff(u), -last * u[-1]])


def gentlest(answer: Any, *, seed: int = 0) -> None:
    def undone(u: Array) -> Array:
        rising = np.cumsum(np.cumsum([0, *u]))
        return np.asarray(rising[:-1] - rising[-1] * np.arange(1, len(u) + 1) / (len(u) + 1))

    rivals: dict[str, Slope] = {
        "This is the least-effort plan of 5b. Its cost has only the squares of the inputs, and no "
        "term that couples neighbouring inputs, as the squares of their changes do.": lambda u: u,
        "The jump at the end, back to zero, is not counted.": changes(1, 0),
        "The jump at the start, up from zero, is not counted.": changes(0, 1),
        "The jumps from zero at the start and to zero at the end are not counted.": changes(0, 0),
        "This keeps the sums of neighbouring inputs small, and not their differences: a sign is "
        "wrong.": lambda u: 4 * u - changes(1, 1)(u),
        "The first input is compared with the last, and not with zero, as when an index of −1 "
        "wraps round.": lambda u: changes(0, 1)(u) + (u[0] - u[-1]) * np.r_[1, 0 * u[2:], -1],
        "The cost's matrix is used where its inverse belongs. Compare 3g.": undone,
    }
    check_plan("gentlest", answer, changes(1, 1), rivals, seed)

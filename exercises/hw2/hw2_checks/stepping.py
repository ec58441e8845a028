"""The checks of part 1."""

from functools import partial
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
    random_matrix,
)

from .rules import BY_HAND


def planted(rng: np.random.Generator, n: int) -> Case:
    """Choose the next iterate, and then a system whose linear model at x is zero there."""
    J, (x, after) = random_matrix(rng, n, n), rng.normal(size=(2, n))
    r = Given("a quadratic function", lambda z: J @ (z - after) + (z - x) ** 2 / 10)
    jac = Given("its Jacobian", lambda z: J + np.diag(z - x) / 5)
    residual = J @ (x - after)
    slips = {
        "The step has the wrong sign. It should cancel the residual.": 2 * x - after,
        "This is Δx, and not the next iterate.": after - x,
        "This is −Δx, and not the next iterate.": x - after,
        "The Jacobian is transposed.": lambda z: np.allclose((x - z) @ J, residual),
        "The residual is multiplied by the Jacobian, where a solve is needed.": x - J @ residual,
        "`/` divides entry by entry, and solves no system.": x - residual / J,
        "The Jacobian is inverted entry by entry, which solves no system.": x - 1 / J @ residual,
        "Only the diagonal of the Jacobian is used.": x - residual / np.diag(J),
        "`*` multiplies by the inverse entry by entry. Write `@`.": (
            lambda z: np.allclose((x - z) / residual @ J, np.eye(n))
        ),
        "It goes on toward the root, where just one step is asked for.": (
            lambda z: np.linalg.norm(r.function(z)) < np.linalg.norm(r.function(after)) / 2
        ),
    }
    return Case({"r": r, "jac": jac, "x": x}, after, slips=slips)


def newton_step(answer: Any, *, seed: int = 0) -> None:
    rng = np.random.default_rng(seed)
    examine(StudentFunction("newton_step", answer, BY_HAND), [planted(rng, n) for n in (2, 3, 5)])
    passed("newton_step: right.")


SLOPE = 3


def rows_of(call: Call, rate: float) -> Array:
    x0 = call.arguments["x0"]
    call.value(slow="It does not stop after `max_iter` steps.")
    rows = call.numbers().real
    if rows.size == 0 or rows.shape[1:] != x0.shape:
        call.fail(f"It should return a row for each iterate, x0 too. The shape is {rows.shape}.")
    if len(rows) > 1 and x0.any() and np.allclose(rows, rows[-1]):
        moved = not np.allclose(rows[0], x0)
        why = (
            "one array is stored each time, and changed in place" if moved else "it never moves on"
        )
        call.fail(f"All the rows are alike: {why}.")
    if not np.allclose(rows[0], x0):
        call.fail("The first row should be x0, and is not.")
    for k in range(1, len(rows)):
        if not np.allclose(rows[k], rate * rows[k - 1]):
            how = "is not `step` of the row before"
            if np.allclose(rows[k], (1 + rate) * rows[k - 1]):
                how = "adds `step(x)` to x, though `step` returns the next iterate itself"
            elif np.allclose(rows[k], rows[k - 1]):
                how = "repeats the row before"
            elif not rows[k:].any():
                how = "and those after it are left at zero, and should be cut off"
            call.fail(f"Row {k} {how}.")
    return rows


def stops_in_time(rate: float, call: Call) -> None:
    rows, tol, max_iter = rows_of(call, rate), call.arguments["tol"], call.arguments["max_iter"]
    steps, sizes = len(rows) - 1, SLOPE * np.linalg.norm(rows, axis=1)
    if steps > max_iter:
        call.fail(f"It takes {steps} steps, which is more than `max_iter`.")
    if (sizes[:-1] <= tol).any():
        first = int((sizes <= tol).argmax())
        at = "x0 itself" if first == 0 else f"row {first}"
        call.fail(f"It goes on after {at}, where ‖r‖ is {sizes[first]:.4g}: already small enough.")
    if steps < max_iter and sizes[-1] > tol:
        if call.arguments["step"].distinct > steps and steps + 1 == max_iter:
            call.fail("It works out the last iterate, and leaves it out of the result.")
        if call.arguments["step"].distinct > steps and rate * sizes[-1] <= tol:
            call.fail("It finds the iterate that is good enough, and leaves it out of the result.")
        call.fail(
            f"It stops early, after {steps} steps, with ‖r‖ = {sizes[-1]:.4g} in the last row."
        )


def loop(x0: Array, tol: float, max_iter: int, note: str = "", rate: float = 0.8) -> Case:
    def stops_on(size: Any, first: int = 0) -> Any:
        """Test whether it stops at the first row from `first` on whose size is within `tol`."""

        def test(rows: Array) -> bool:
            rows = rows.reshape(-1, len(x0))
            small = [k >= first and size(row) <= tol or k == max_iter for k, row in enumerate(rows)]
            return small[-1] and not any(small[:-1]) and np.allclose(rows[0], x0)

        return test

    norm = np.linalg.norm
    slips = {
        "It tests the largest entry of r, and not its Euclidean norm.": (
            stops_on(lambda x: SLOPE * abs(x).max())
        ),
        "It tests the sum of the sizes of r's entries, and not its Euclidean norm.": (
            stops_on(lambda x: SLOPE * abs(x).sum())
        ),
        "It compares the square of ‖r‖ with `tol`.": stops_on(lambda x: norm(SLOPE * x) ** 2),
        "It tests the size of x, and not that of r(x).": stops_on(norm),
        "It stops on the length of the last step, and not on ‖r‖.": (
            stops_on(lambda x: norm(x) * (1 - rate) / rate, 1)
        ),
        "It tests r at the iterate before, and so takes one step too many.": (
            stops_on(lambda x: SLOPE * norm(x) / rate, 1)
        ),
        "It takes a step before its first test, and x0 may be good enough already.": (
            stops_on(lambda x: SLOPE * norm(x), 1)
        ),
    }
    step = Given(f"x ↦ {rate} x", lambda x: rate * x, 1000)
    r = Given(f"x ↦ {SLOPE} x", lambda x: SLOPE * x)
    arguments = {"step": step, "r": r, "x0": x0, "tol": tol, "max_iter": max_iter}
    return Case(
        arguments, require=partial(stops_in_time, rate), slips=slips if rate < 1 else {}, note=note
    )


def iterate(answer: Any, *, seed: int = 0) -> None:
    rng = np.random.default_rng(seed)

    def start(n: int) -> Array:
        return np.asarray(rng.uniform(1.2, 1.25, size=n) * (-1) ** np.arange(n))

    cases = [loop(start(2), 2.0, 50), loop(start(5), 0.1, 50)]
    cases += [loop(start(3), 0.0, 4, "Here `max_iter` should end it."), loop(start(2), 20.0, 9)]
    cases += [loop(start(2), 1.0, 0), loop(np.zeros(2), 0.0, 3, "Here ‖r‖ equals `tol`.")]
    cases.append(loop(start(2), 1.0, 4, "Here ‖r‖ grows, which is no reason to stop.", rate=1.5))
    for share in (0.99, 1.01):
        x0 = start(2)
        cases.append(loop(x0, share * SLOPE * 0.8 * float(np.linalg.norm(x0)), 50))
    examine(StudentFunction("iterate", answer, BY_HAND), cases)
    passed("iterate: right.")

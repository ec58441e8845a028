"""The checks of part 3. They place each station by its bearing and its distance."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from newtonkit.checks import (
    Array,
    Call,
    Case,
    Given,
    StudentFunction,
    Trail,
    examine,
    passed,
    results,
)

from .rules import BY_HAND

RESIDUALS, JACOBIAN = results("r", "J")
EXACT = 1e-13  # which no finite difference reaches
TOL, FEW, MANY = 1e-5, 15, 3000  # as the question states them


def unit_rows(rows: Array) -> Array:
    return np.asarray(rows / np.linalg.norm(rows, axis=1, keepdims=True))


def surveyed(rng: np.random.Generator, m: int, n: int) -> Iterator[Case]:
    x, ways = rng.normal(size=n), unit_rows(rng.normal(size=(m, n)))
    far, errors = rng.uniform(2, 5, size=(m, 1)), rng.uniform(0.3, 1, size=m)
    ranges = far.ravel() - errors
    arguments = {"x": x, "stations": x - far * ways, "ranges": ranges}
    wrong_r = {
        "r has the wrong sign.": -errors,
        "The distances are squared.": far.ravel() ** 2 - ranges,
        "The distances and the ranges are squared.": far.ravel() ** 2 - ranges**2,
        "One norm is taken of all the stations together.": np.linalg.norm(far) - ranges,
        "The ranges are not subtracted.": far,
    }
    wrong_J = {
        "J has the wrong sign. Which way does a distance grow?": -ways,
        "The rows of J are not divided by the distances.": ways * far,
        "J is that of the squared distances.": 2 * ways * far,
        "The rows of J are divided by the squares of the distances.": ways / far,
        "J is divided by the measured ranges, and not by the distances.": ways
        * far
        / ranges[:, None],
        "J is divided by the residuals, and not by the distances.": ways * far / errors[:, None],
    }
    if m == n:
        wrong_J[
            "The columns of J are divided by the distances, and not its rows: a vector is "
            "broadcast along the last axis."
        ] = ways * far / far.T
    note = "It is right in the plane, but here the stations are in space." * (n == 3)
    yield Case(arguments, errors, slips=wrong_r, note=note, result=RESIDUALS)
    yield Case(
        arguments,
        ways,
        slips=wrong_J,
        note=f"r is right. {note}".strip(),
        result=JACOBIAN,
        rtol=EXACT,
    )


def range_model(answer: Any, *, seed: int = 0) -> None:
    rng = np.random.default_rng(seed)
    cases = [case for m, n in [(2, 2), (3, 2), (5, 3)] for case in surveyed(rng, m, n)]
    examine(StudentFunction("range_model", answer, BY_HAND), cases)
    passed("range_model: right.")


@dataclass(frozen=True)
class Survey:
    """Stations at these `bearings` and distances from a `centre`, each wrong by its error there."""

    bearings: Array
    far: Array
    errors: Array
    centre: Array

    def misfit(self, x: Array) -> tuple[Array, Array]:
        offset = (np.ravel(x) - self.centre) / self.far[:, None]
        growth = np.sum(offset * (offset - 2 * self.bearings), axis=1)  # by the law of cosines
        share = np.sqrt(1 + growth)
        return self.errors + self.far * growth / (1 + share), (offset - self.bearings) / share[
            :, None
        ]

    def model(self, x: Array) -> tuple[float, Array, Array]:
        r, J = self.misfit(x)
        return float(r @ r / 2), r @ J, J.T @ J


def search(bearings: Array, far: Array, errors: Array, start: Any, most: int, seed: int) -> Case:
    """A seed only shifts the scene and swaps or reverses its axes, which no method notices."""
    rng, n = np.random.default_rng(seed), len(start)
    shuffle = rng.permutation(np.diag(rng.choice([-1.0, 1.0], size=n)))
    survey = Survey(unit_rows(bearings) @ shuffle, far, errors, rng.integers(-64, 64, size=n) / 64)
    model = Given(f"{len(far)} stations", survey.misfit, MANY)
    x0 = survey.centre + start @ shuffle

    def is_located(call: Call) -> None:
        trail = Trail([model], survey.model, "the Gauss-Newton step")
        if most == FEW and (went_on := trail.went_on(model, TOL)):  # it costs marks only once
            call.fail(went_on)
        call.value(slow=trail.departure() if call.overspent else "")
        cost, gradient, _ = survey.model(x := call.array((n,)))
        if not (size := np.linalg.norm(gradient)) <= TOL:
            why = trail.about_stopping(x, TOL)
            call.fail(
                f"The gradient's norm is {size:.3g} at its result, and should be at most "
                f"{TOL:g}. {why}"
            )
        if cost > survey.model(x0)[0]:
            call.fail("The cost is higher there than at the start.")
        if model.distinct > most:
            call.fail(
                f"It uses {model.distinct} points, and {most} are allowed. {trail.departure()}"
            )

    return Case({"model": model, "x0": x0}, require=is_located)


def surrounded(seed: int) -> Iterator[Case]:
    rng = np.random.default_rng(0)
    for n in (2, 3):
        ways = np.vstack([np.eye(n), -np.eye(n), [np.eye(n)[0]] * 6])
        far, errors = rng.uniform(9, 11, size=len(ways)), rng.normal(size=len(ways)) / 20
        bearings = ways + rng.normal(size=ways.shape) / 10
        yield search(bearings, far, errors, rng.uniform(1, 2, size=n), FEW, seed)
    # Four stations in a cross make JᵀJ twice the identity. From far away they are all but linear.
    cross, exact = np.vstack([np.eye(2), -np.eye(2)]), np.zeros(4)
    yield search(cross, np.full(4, 10.0), exact, np.full(2, 1.2 * TOL / 8**0.5), FEW, seed)
    # A full step from a start s leaves a gradient of size s³, near enough.
    way, survey = np.array([0.1, 0.05]), Survey(cross, np.full(4, 10.0), exact, np.zeros(2))
    left = np.linalg.norm(survey.model(way - survey.model(way)[1] / 2)[1])
    start = way * (0.9 * Trail.SAFETY_MARGIN * TOL / left) ** (1 / 3)
    yield search(cross, np.full(4, 10.0), exact, start, FEW, seed)


def locate(answer: Any, *, seed: int = 0) -> None:
    examine(StudentFunction("locate", answer, BY_HAND), surrounded(seed), edits=False)
    passed("locate: found.")


def faulty_clock(answer: Any, *, seed: int = 0) -> None:
    cases = []
    for copies, angle, start in [(1, 0.31, [0.7, 0.9]), (10, 0.30, [0.9, 0.6])]:
        line = np.array([[1, 1], [1, -1], [-1, -1], [-1, 1]]) * [np.cos(angle), np.sin(angle)]
        far = np.tile([9.4, 10.7, 9.9, 10.3], copies)
        cases.append(search(np.tile(line, (copies, 1)), far, far / 5, np.array(start), MANY, seed))
    examine(StudentFunction("locate", answer, BY_HAND), cases, edits=False)
    passed("locate: found, in spite of the clock.")

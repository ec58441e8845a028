"""The checks of the midpoint step, which put the answer back into its equation."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from newtonkit.checks import Array, Call, Case, Given, StudentFunction, Trail, examine, passed

from .planet import dynamics
from .rules import BY_HAND

Dynamics = Callable[[Array], Array]
TOL, UNLIMITED, FEW = 1e-10, 300, 10
NEARLY = 1e-3  # a hundredth of ‖R‖ at the start of a mild case
UNKNOWN = "Its moves are not those of Newton's method on R."
# After Newton's first step on a nearly linear system, ‖R‖ is each of these multiples of `TOL`.
PROBES = (1.2, 0.9 * Trail.SAFETY_MARGIN)


def differences(F: Dynamics, x: Array) -> Array:
    """The Jacobian to ten digits, which is as good as exact for Newton's method."""
    return np.transpose([F(x + step) - F(x - step) for step in 1e-6 * np.eye(len(x))]) / 2e-6


def guesses_in(call: Call) -> list[Array]:
    """The different z whose midpoints it has evaluated `F` at."""
    points = {point.tobytes(): np.ravel(point).real for point in call.arguments["F"].points}
    return [2 * midpoint - call.arguments["x"] for midpoint in points.values()]


@dataclass
class Step:
    F: Dynamics
    x: Array
    h: float
    most: int

    def size(self, z: Array) -> float:
        return float(np.linalg.norm(self.miss(z)))

    def miss(self, z: Array) -> Array:
        return self.x + self.h * self.F((self.x + z) / 2) - z

    def solves(self, slope: Callable[[Array], Array]) -> Callable[[Array], bool]:
        return lambda z: np.allclose(self.x + self.h * slope(z), z, rtol=0, atol=1e-9)

    def methods(self, z: Array, move: Array) -> dict[str, Array]:
        """What each way of choosing a move would equate with R(z)."""
        here, h = differences(self.F, (self.x + z) / 2), self.h

        def by(J: Array) -> Array:
            return move - h * J @ move

        return {
            "": by(here / 2),
            "It is the fixed-point iteration z ← x + h F(midpoint), and not Newton's method, so it "
            "is at best linear, and diverges on a stiff system.": move,
            "Its Jacobian of R has lost the ½ that comes from the midpoint, so its rate is only "
            "linear. Compare 5a.": by(here),
            "It evaluates `jac` only at x, and not at the latest midpoint, so its rate is only "
            "linear.": by(differences(self.F, self.x) / 2),
            "It evaluates `jac` at z, and not at the midpoint, so its rate is only linear.": (
                by(differences(self.F, z) / 2)
            ),
            "In its Jacobian of R, the two terms have the same sign. Compare 5a.": by(-here / 2),
            "Its Jacobian of R has the identity with the wrong sign. Compare 5a.": -by(-here / 2),
            "Its Jacobian of R has no identity in it, or a step is solved with `jac` alone. "
            "Compare 5a.": by(here / 2) - move,
            "Its Jacobian of R lacks the factor h. Compare 5a.": by(here / 2 / h),
            "Its Jacobian of R is transposed.": by(here.T / 2),
            "Its Newton step has the wrong sign.": -by(here / 2),
        }

    def method(self, guesses: list[Array]) -> str:
        """Name the one method that explains each of the first moves, unless that is Newton's."""
        fitting = None
        for z, after in zip(guesses[:3], guesses[1:], strict=False):
            if 1e-6 < self.size(z) < 1e6:
                fits = {
                    name
                    for name, R in self.methods(z, after - z).items()
                    if np.linalg.norm(R - self.miss(z)) <= 1e-5 * self.size(z)
                }
                fitting = fits if fitting is None else fitting & fits
        if fitting == set():
            return UNKNOWN
        return fitting.pop() if fitting and len(fitting) == 1 else ""

    def judge(self, call: Call) -> None:
        guesses = guesses_in(call)

        def fail(fact: str) -> None:
            method = self.method(guesses)
            call.fail(f"{fact} {method}", is_cause=method not in ("", UNKNOWN))

        if call.overspent or not np.isfinite(guesses).all():
            fail("The iteration does not converge.")
        if not (size := self.size(call.array(self.x.shape))) <= 1.001 * TOL:
            fact = f"‖R‖ is {size:.4g} there, and should be at most {TOL:g}."
            if size < NEARLY:
                call.fail(f"{fact} It stops too soon, after {len(guesses)} points.")
            fail(fact)
        if len(guesses) > self.most:
            fail(f"It evaluates `F` at {len(guesses)} points, and {self.most} are allowed.")


def starts_and_stops(call: Call) -> None:
    F, jac, x, h = call.arguments.values()
    if jac.points and np.allclose(np.ravel(jac.points[0]), x + h * F.function(x) / 2, atol=0):
        call.fail(
            "It starts its search from a forward Euler step, and not from z = x.", is_cause=True
        )
    if not np.allclose(guesses_in(call)[:1] or np.nan, x):
        call.fail("It does not start its search from z = x.", is_cause=True)
    for number, z in enumerate(guesses_in(call)[:-1], start=1):
        if (size := Step(F.function, x, h, UNLIMITED).size(z)) <= Trail.SAFETY_MARGIN * TOL:
            call.fail(
                f"It does not stop as soon as it may. At its point number {number}, ‖R‖ is "
                f"{size:.2g}, which is within {TOL:g}, and it goes on.",
                is_cause=True,
            )


def case(text: str, F: Dynamics, x: Array, h: float, most: int = UNLIMITED) -> Case:
    step, advice = Step(F, x, h, most), "Evaluate `F` once, halfway between x and z."
    slips = {
        f"This is the forward Euler rule. {advice}": step.solves(lambda z: F(x)),
        f"This is the backward Euler rule. {advice}": step.solves(F),
        f"This is the trapezoid rule. {advice}": step.solves(lambda z: (F(x) + F(z)) / 2),
        "This is the explicit midpoint rule, which guesses the midpoint by an Euler step, and "
        "solves no equation.": step.solves(lambda z: F(x + h * F(x) / 2)),
        "This is the midpoint itself, and not the next state z.": (
            lambda z: step.size(2 * z - x) < 1e-9
        ),
        "It evaluates `F` at x + z / 2. Mind the brackets.": step.solves(lambda z: F(x + z / 2)),
    }
    jac = Given("its Jacobian", lambda x: differences(F, x), UNLIMITED)
    arguments = {"F": Given(text, F, UNLIMITED), "jac": jac, "x": x, "h": h}
    return Case(arguments, require=step.judge, slips=slips)


def nearly_linear(x: Array, share: float) -> Case:
    """Newton's first move is by 0.1 in each entry, and leaves the same small ‖R‖ in each."""
    h, bend = 0.1, share * TOL / (0.1 * 0.05**2 * np.sqrt(len(x)))
    return case("a nearly constant function", lambda p: 1 + bend * (p - x) ** 2, x, h)


def spring(x: Array) -> Array:
    return np.array([x[1], -60 * (x[0] + x[0] ** 3) - x[1]])


def mild(rng: np.random.Generator) -> Iterator[Case]:
    """A seed moves each start only a little, so that it does not decide how many steps it takes."""
    M = np.array([[0.3, -1.4, 0.5], [1.1, 0.2, -0.6], [-0.4, 0.9, 1.2]])
    for text, F, x, h in [
        ("the planet", dynamics, [0.4, 0.6, -0.9, 0.5], 0.08),
        ("the planet", dynamics, [-1.3, 0.9, 0.3, -0.6], 0.05),
        ("sin(M x)", lambda x: np.sin(M @ x), [0.7, -1.1, 0.4], 0.1),
    ]:
        yield case(text, F, x + rng.uniform(0, 1e-4, size=len(x)), h)
    for share in PROBES:
        yield nearly_linear(rng.normal(size=3), share)


def stiff(rng: np.random.Generator) -> Iterator[Case]:
    for *x, h in [(0.7, 0.9, 0.3), (1.0, 0.6, 0.5)]:
        start = x + rng.uniform(0, 1e-4, size=2)
        yield case("a stiff spring, (x₂, −60 (x₁ + x₁³) − x₂)", spring, start, h, FEW)


def midpoint_step(answer: Any, *, seed: int = 0) -> None:
    rng = np.random.default_rng(seed)
    # A broken rule about starting or stopping costs this question's marks, and not the next's too.
    cases = [
        c for case in mild(rng) for c in (case, Case(case.arguments, require=starts_and_stops))
    ]
    examine(StudentFunction("midpoint_step", answer, BY_HAND), cases, harder=stiff(rng))
    passed("midpoint_step: right on mild systems.")


def stiff_step(answer: Any, *, seed: int = 0) -> None:
    rng = np.random.default_rng(seed)
    examine(StudentFunction("midpoint_step", answer, BY_HAND), [*mild(rng), *stiff(rng)])
    passed("midpoint_step: right and fast on a stiff system.")

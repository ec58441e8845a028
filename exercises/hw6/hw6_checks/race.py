"""The checks of part 5, which race the answer against the reference solvers."""

from functools import cache
from typing import Any, NamedTuple

import numpy as np

import newtonkit as nk
from newtonkit.checks import Array, Given, StudentFunction, passed
from newtonkit.problems import Example, brachistochrone, cycloid

from .rules import BY_HAND


class Course(NamedTuple):
    """`clipped` is the time on the best ramp without a floor, once it is cut off at the floor."""

    text: str
    ramp: Example
    floor: float
    least: float
    clipped: float


@cache
def course(seed: int, floored: bool) -> Course:
    rng = np.random.default_rng(seed)
    n, drop, span = int(rng.integers(20, 31)), rng.uniform(0.1, 0.2), rng.uniform(1, 1.3)
    p, floor = brachistochrone(n + 1, drop=drop, span=span), drop + 0.03 if floored else np.inf

    def hess(y: Array) -> Any:
        return p.hess(y).toarray()  # at this size, dense is several times as fast

    across, depth, _ = cycloid(drop=drop, span=span)
    start = np.interp(np.linspace(0, span, n + 2)[1:-1], across, depth)
    best = free = nk.newton_minimize(p.f, start, grad=p.grad, hess=hess)
    if floored:
        above = nk.Constraint(lambda y: floor - y, lambda y: -np.eye(n), lambda y, w: 0 * np.eye(n))
        start = np.minimum(free.x, floor - 1e-3)
        best = nk.interior_point(p.f, start, ineq=above, grad=p.grad, hess=hess, tol=1e-11)
    if not best.success:
        raise RuntimeError(f"The reference solver failed: {best.message}")
    text = f"{n + 1} segments of equal width, {span:.3f} m across and {drop:.3f} m down"
    return Course(text, p, floor, float(best.fun), p.f(np.minimum(free.x, floor)))


def race(answer: Any, seed: int, within: float, *, floored: bool = False) -> None:
    text, p, floor, least, clipped = course(seed, floored)

    def slope(y: Array) -> Array:
        return p.grad(y) if y.min() > 0 else np.full(len(y), np.nan)

    time, gradient = Given(text, p.f, 3000), Given("its gradient", slope, 3000)
    call = StudentFunction("best_ramp", answer, BY_HAND)(
        time=time, gradient=gradient, y0=p.x0, floor=floor
    )
    call.value(slow="Count the evaluations, and return the best ramp so far before they run out.")
    if not np.isfinite(call.numbers()).all() or p.f(y := call.array(p.x0.shape)) == np.inf:
        call.fail("The bead never arrives. Is a step taken without a look at the time?")
    if y.max() > floor + 1e-12:
        call.fail(f"The ramp goes {y.max() - floor:.2g} m through the floor.")
    if (excess := p.f(y) - least) > within:
        why = "It stops too soon, or converges only linearly. Newton's method does not."
        if p.f(y) >= p.f(p.x0):
            why = "It is no better than the start. Does each step lead downhill?"
        elif floored and np.isclose(p.f(y), clipped, rtol=0, atol=1e-5):
            why = "The free ramp is cut off at the floor. The other anchors should move too."
        elif (p.grad(y)[y >= floor] > 1e-4).any():
            why = "An anchor is held on the floor, though the time would fall if it rose. Free it."
        call.fail(f"It is {excess:.2g} s slower than the best, and {within:g} is allowed. {why}")
    passed(f"best_ramp: {p.f(y):.9f} s, within {within:g} s of the best.")


def roughly(answer: Any, *, seed: int = 0) -> None:
    race(answer, seed, 1e-3)


def closely(answer: Any, *, seed: int = 0) -> None:
    race(answer, seed, 1e-5)


def exactly(answer: Any, *, seed: int = 0) -> None:
    race(answer, seed, 1e-9)


def floor_closely(answer: Any, *, seed: int = 0) -> None:
    race(answer, seed, 1e-4, floored=True)


def floor_exactly(answer: Any, *, seed: int = 0) -> None:
    race(answer, seed, 1e-8, floored=True)

"""The checks of part 4, and the two functions that the complex step gets wrong."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

import newtonkit as nk
from newtonkit.checks import Array, Call, Case, Result, StudentFunction, examine, passed

from .rules import BY_HAND

STEP = 1e-20
LOSES = (
    "The imaginary part is lost in `abs` and `norm`, in products that take a conjugate, such as "
    "`vdot`, in `.real`, and when it is stored in an array of floats."
)


def broken_tether(p: Array, anchor: Array, slack: float) -> Any:
    return max(np.linalg.norm(p - anchor) - slack, np.float64(0)) ** 2 / 2


def broken_wear(speeds: Array, limit: float) -> Any:
    return np.vdot(speeds, speeds) + np.sum(np.clip(abs(speeds) - limit, 0, None) ** 3)


def slope_of(call: Call) -> Call:
    if isinstance(call.error, TypeError):
        call.fail(f"It cannot take complex numbers. {describe(call)}")
    return replace(call, returned=call.numbers().imag / STEP)


def describe(call: Call) -> str:
    if "not supported between" in str(call.error):
        return "They have no order, so compare real parts."
    return f"It raised TypeError: {call.error}."


VALUE, SLOPE = Result("its value on real numbers"), Result("the complex step's slope", slope_of)


def values(broken: Callable[..., Any], inputs: list[tuple[dict[str, Any], str]]) -> Iterator[Case]:
    for arguments, note in inputs:
        note = f"On real numbers it must be what it was. {note}"
        yield Case(arguments, broken(*arguments.values()), note=note, result=VALUE, atol=1e-12)


def slopes(broken: Callable[..., Any], arguments: dict[str, Any]) -> Iterator[tuple[int, Case]]:
    """The complex step in each entry of the first argument must agree with differences."""
    (name, x), *others = arguments.items()
    wants = nk.gradient(lambda x: broken(x, *dict(others).values()), x)
    for j, step in enumerate(STEP * 1j * np.eye(len(x))):
        yield j, Case({**arguments, name: x + step}, wants[j], result=SLOPE, rtol=1e-6, atol=1e-6)


def tether(answer: Any, *, seed: int = 0) -> None:
    rng, inputs = np.random.default_rng(seed), []
    for n, share in [(2, 0.5), (3, 0.95), (2, 1.05), (2, 1.5)]:
        p = rng.normal(size=n)
        anchor = p + rng.uniform(0.6, 1.4, size=n) * (-1) ** np.arange(n)
        slack = share * float(np.linalg.norm(p - anchor))
        note = f"The tether is {'taut' if share < 1 else 'slack'} here."
        inputs.append(({"p": p, "anchor": anchor, "slack": slack}, note))
    cases = [*values(broken_tether, inputs)]
    for arguments, note in inputs:
        for _, case in slopes(broken_tether, arguments):
            slips = {f"The complex step gives zero. {LOSES}": 0.0}
            cases.append(replace(case, slips=slips, note=note))
    examine(StudentFunction("tether", answer, BY_HAND), cases)
    passed("tether: the same values, and the complex step is right.")


def wear_cases(seed: int, *patterns: list[float]) -> Iterator[Case]:
    """A pattern gives the speeds as multiples of the limit."""
    rng, inputs = np.random.default_rng(seed), []
    for pattern in patterns:
        limit = rng.uniform(1.2, 2)
        speeds = limit * np.array(pattern) * rng.uniform(0.97, 1.03, size=len(pattern))
        beyond = (
            "a negative speed"
            if min(pattern) < -1
            else "a speed"
            if max(pattern) > 1
            else "no speed"
        )
        inputs.append(({"speeds": speeds, "limit": limit}, f"Here {beyond} is beyond the limit."))
    yield from values(broken_wear, inputs)
    for arguments, _ in inputs:
        for j, case in slopes(broken_wear, arguments):
            speed = arguments["speeds"][j]
            squares, rest = 2 * speed, case.want - 2 * speed
            slips = {
                "Beyond the limit the slope is twice too large, as it is with `z / abs(z)` or "
                "`np.sign(z)` for a sign. Take the sign of the real part.": case.want + rest,
            }
            beyond = rest * (abs(rest) > 1e-6)
            terms = {
                "the part from the sum of squares": squares,
                "the part beyond the limit": beyond,
            }
            slips["Beyond the limit, the slope has the wrong sign at a negative speed."] = (
                squares + abs(beyond)
            )
            yield replace(case, slips=slips, terms=terms, note=LOSES)


WITHIN = ([0.5, -0.8], [0.2, -0.4, 0.95, -0.95, 0.6])


def wear_below_limit(answer: Any, *, seed: int = 0) -> None:
    examine(StudentFunction("wear", answer, BY_HAND), wear_cases(seed, *WITHIN))
    passed("wear: right below the limit.")


def wear(answer: Any, *, seed: int = 0) -> None:
    cases = wear_cases(seed, WITHIN[0], [2.0, 0.5], [0.3, -1.8, 1.1, -0.6, -1.1, 1.5])
    examine(StudentFunction("wear", answer, BY_HAND), cases)
    passed("wear: right on both sides of the limit.")

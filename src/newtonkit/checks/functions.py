"""Call a student's function and compare what comes back with what should."""

import copy
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike, NDArray

from newtonkit.checks.given import OverBudget
from newtonkit.checks.hints import explain
from newtonkit.checks.supervision import COPY_OF, Halted, calls_to, origin, silence, time_limit
from newtonkit.checks.verdict import CheckFailed, NotAnswered
from newtonkit.textbook.solution import Array

# What may not be called where a question says to write the method.
READY_MADE = (
    "newtonkit.solvers.*",
    "newtonkit.textbook.*",
    "newtonkit.problems.*",
    "scipy.optimize.*",
)
RULED_OUT = "which this question rules out"


@dataclass(frozen=True)
class StudentFunction:
    """A student's function, to be called on a check's inputs.

    `forbid` lists patterns for `module.function` that it may not call. It may never call the
    oracles. One call may take `seconds`.
    """

    name: str
    answer: Any
    forbid: Sequence[str] = ()
    seconds: float = 5

    def __call__(self, **arguments: Any) -> "Call":
        """Pass copies of the arguments by position; their names are for the report."""
        if self.answer is ...:
            raise NotAnswered(self.name)
        if not callable(self.answer):
            kind = type(self.answer).__name__
            raise CheckFailed(f"{self.name}: This should be a function, but its type is {kind}.")
        call, copies = Call(self.name, arguments), copy.deepcopy(list(arguments.values()))
        forbidden = ["newtonkit.checks.oracles.*", "newtonkit.checks.probing.*", *self.forbid]
        try:
            with silence(), calls_to(forbidden) as used, time_limit(self.seconds):
                call.returned = self.answer(*copies)
        except Halted as halt:
            call.fail(str(halt))
        except OverBudget as spent:
            call.overspent = next(name for name, a in arguments.items() if a is spent.args[0])
        except (Exception, SystemExit) as error:
            call.error = error
        if used:
            raise CheckFailed(f"{self.name}: {ruled_out(used[0])}")
        if call.returned is ... or (call.error and origin(call.error).is_stub):
            raise NotAnswered(self.name)
        return call


@dataclass
class Call:
    """One call of a student's function: what went in, and what came out or was raised.

    `overspent` names the argument whose budget of evaluations ended the call, if one did.
    """

    name: str
    arguments: Mapping[str, Any]
    returned: Any = None
    error: BaseException | None = None
    overspent: str | None = None
    subject: str = "It returned"

    def fail(self, reason: str) -> NoReturn:
        """Fail the check, with the reason on the first line and the evidence beneath."""
        evidence = [f"{name} = {brief(value)}" for name, value in self.arguments.items()]
        if self.returned is not None:
            evidence.append(f"returned {brief(self.returned)}")
        details = textwrap.indent("\n".join(evidence), "    ")
        raise CheckFailed(f"{self.name}: {reason}\n{details}") from None

    def value(self, *, slow: str = "Does a loop never end?") -> Any:
        """Return the result, or fail if there is none. `slow` explains an exhausted budget."""
        if self.overspent:
            budget = self.arguments[self.overspent].budget
            self.fail(f"It evaluates `{self.overspent}` more than {budget:,} times. {slow}")
        if self.error:
            self.fail(describe(self.error))
        if self.returned is None:
            self.fail("It returned nothing. Is a `return` missing?")
        return self.returned

    def parts(self, *names: str) -> list["Call"]:
        """Split a result that should be several things, so that each can be checked."""
        result = self.value()
        several = isinstance(result, tuple | list) or np.ndim(result) > 0
        if not several or len(result) != len(names):
            self.fail(f"It should return {len(names)} things: {', '.join(names)}.")
        pairs = zip(names, result, strict=True)
        return [replace(self, returned=part, subject=f"Its `{name}` has") for name, part in pairs]

    def numbers(self) -> NDArray[np.complex128]:
        """Return the result as an array, of any shape and perhaps complex or not finite."""
        result = self.value()
        try:
            with silence():
                return np.asarray(result, dtype=complex)
        except (TypeError, ValueError):
            self.fail(f"{self.subject} something other than a number or one array of numbers.")

    def array(self, shape: tuple[int, ...]) -> Array:
        """Return the result as finite numbers of this shape. A row or column does for a vector."""
        got = self.numbers()
        if not np.isfinite(got).all():
            self.fail(f"{self.subject} NaN or infinity. Is there a division by zero?")
        if np.iscomplexobj(np.real_if_close(got)):
            self.fail(f"{self.subject} complex numbers.")
        if np.squeeze(got).shape != tuple(size for size in shape if size != 1):
            hint = " Is it transposed?" if got.shape == shape[::-1] else ""
            asked = shape or "one number"
            self.fail(f"{self.subject} shape {got.shape}, where {asked} is asked for.{hint}")
        return np.array(got.real).reshape(shape)

    def expect(
        self,
        want: ArrayLike,
        otherwise: str,
        *,
        slips: Mapping[str, Any] | None = None,
        rtol: float = 1e-7,
    ) -> None:
        """Fail unless the result is `want`, to `rtol` in the largest entry.

        `slips` maps a diagnosis to the value that the slip would give. If none of them matches,
        nor a wrong sign, factor, transpose or order, the student is told `otherwise`.
        """
        want = np.asarray(want, dtype=float)
        got = self.array(want.shape)

        def close(value: Array) -> bool:
            if np.shape(value) != got.shape or not np.isfinite(value).all():
                return False
            return bool(np.abs(got - value).max() <= rtol * (np.abs(value).max() or 1))

        if close(want):
            return
        suspects = {
            **(slips or {}),
            "The result has the wrong sign.": -want,
            "The result is twice too large.": 2 * want,
            "The result is half what it should be.": want / 2,
            "The result is the transpose of what it should be.": want.T,
            "The result is in reverse order.": want[..., ::-1] if want.ndim else want,
        }
        self.fail(next((slip for slip, value in suspects.items() if close(value)), otherwise))


def ruled_out(used: str) -> str:
    own, _, copied = used.partition(COPY_OF)
    if not copied:
        return f"It calls `{used}`, {RULED_OUT}."
    return (
        f"Your `{own}` is a copy of the book's `{copied}`, {RULED_OUT}. Write the loop yourself. "
        "You may paste its small helpers."
    )


def describe(error: BaseException) -> str:
    """Say what was raised, and on which line of the student's function."""
    line = origin(error).line
    place = f" at `{line}`" if line else ""
    reason = explain(str(error)) or textwrap.shorten(str(error), 300)
    return f"It raised {type(error).__name__}{place}: {reason}"


def brief(value: Any) -> str:
    with np.printoptions(precision=4, threshold=40, edgeitems=2, linewidth=90, legacy="1.25"):
        text = f"{value:.6g}" if isinstance(value, float) else str(value)
    text = text if len(text) <= 600 else text[:600] + " …"
    return "\n" + textwrap.indent(text, "  ") if "\n" in text else text

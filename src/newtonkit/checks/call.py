"""One call of a student's function, and how it is judged and reported."""

import re
import textwrap
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike, NDArray

from newtonkit.checks.evidence import brief, side_by_side
from newtonkit.checks.hints import explain
from newtonkit.checks.notebook import about_overwritten, find_out, listed, outline, texts
from newtonkit.checks.supervision import origin, silence
from newtonkit.checks.verdict import NOT_ANSWERED, CheckFailed
from newtonkit.textbook.solution import Array

# What became of each function that has failed a check, by the version of it that did.
FAILED: dict[str, str] = {}
MISMATCH = re.compile(r"matmul: .* \(size (\d+) is different from (\d+)\)")
NOT_FINITE = "NaN or infinity"


class Fault(Exception):
    """A call has failed while a check is still gathering evidence, and has yet to say so."""

    def __init__(self, call: "Call", reason: str, *, is_cause: bool) -> None:
        self.call, self.reason, self.is_cause = call, reason, is_cause


def elsewhere(answer: Any, fate: str = "fails its own check") -> list[str]:
    """Note that this function has failed, and return what else in the notebook may be to blame."""

    def read(reply: Any) -> list[str]:
        version, helpers, lost = reply
        FAILED[str(version)] = fate
        return ([about_overwritten(texts(lost))] if lost else []) + [
            f"It calls your `{name}`, which {FAILED[helpers[name]]}, so look at that first."
            for name in texts(helpers)
            if helpers[name] in FAILED
        ]

    return find_out(read, outline, answer) or []


def note_unanswered(answer: Any) -> None:
    elsewhere(answer, f"is {NOT_ANSWERED.rstrip('.')}")


def is_close(got: Array, want: ArrayLike, rtol: float, atol: float = 0) -> bool:
    """Whether they agree to `rtol` in the largest entry. Dimensions of size 1 do not count."""
    got, want = np.squeeze(got), np.squeeze(np.asarray(want, dtype=float))
    if got.shape != want.shape or not np.isfinite(want).all():
        return False
    return bool(np.abs(got - want).max() <= (rtol * np.abs(want).max() + atol or rtol))


@dataclass
class Call:
    """One call of a student's function: what went in, and what came out or was raised.

    `overspent` names the argument whose budget of evaluations ended the call, if one did, and
    `changed` lists the arguments that the function altered in place.
    """

    name: str
    arguments: Mapping[str, Any]
    returned: Any = None
    error: BaseException | None = None
    overspent: str | None = None
    subject: str = "It returned"
    answer: Any = field(default=None, repr=False)
    changed: list[str] = field(default_factory=list)
    expected: Array | None = None
    is_trial: bool = False

    def fail(self, reason: str, *, is_cause: bool = False) -> NoReturn:
        """Fail the check, with the reason on the first line and the evidence beneath.

        If the reason `is_cause`, it names the slip itself, and `examine` looks for no other.
        """
        reason = reason.strip()
        if self.is_trial:
            raise Fault(self, reason, is_cause=is_cause)
        self.report(*elsewhere(self.answer), self.about_changes(), reason)

    def about_changes(self) -> str:
        if not self.changed:
            return ""
        return (
            f"It changes its argument {listed(self.changed)} in place, and so loses the value that "
            "it was given. `z = x` makes no copy, so `z -= step` changes `x` too."
        )

    def report(self, *sentences: str) -> NoReturn:
        evidence = [f"{name} = {brief(value)}" for name, value in self.arguments.items()]
        if self.expected is not None:
            evidence += side_by_side(self.expected, self.array(self.expected.shape))
        elif self.returned is not None:
            evidence.append(f"returned {brief(self.returned)}")
        details = textwrap.indent("\n".join(evidence), "    ")
        raise CheckFailed(f"{self.name}: {' '.join(filter(None, sentences))}\n{details}") from None

    def value(self, *, slow: str = "") -> Any:
        """Return the result, or fail if there is none. `slow` explains an exhausted budget."""
        if self.overspent:
            budget = self.arguments[self.overspent].budget
            self.fail(f"It evaluates `{self.overspent}` more than {budget:,} times. {slow}")
        if self.error:
            self.fail(describe(self.error))
        if self.returned is None:
            self.fail("It returned nothing: a `return` is missing, or is not reached.")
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
        if isinstance(result, np.ndarray | float) and np.result_type(result) == np.float64:
            return np.asarray(result, dtype=complex)
        try:
            with silence():
                return np.asarray(result, dtype=complex)
        except (TypeError, ValueError):
            self.fail(f"{self.subject} something other than a number or one array of numbers.")

    def array(self, shape: tuple[int, ...]) -> Array:
        """Return the result as finite numbers of this shape. A row or column does for a vector."""
        got = self.numbers()
        if np.squeeze(got).shape != tuple(size for size in shape if size != 1):
            turned = ", which is the shape of its transpose" * (got.shape == shape[::-1])
            found = f"shape {got.shape}" if got.ndim else "one number"
            self.fail(
                f"{self.subject} {found}, where {shape or 'one number'} is asked for{turned}."
            )
        if not np.isfinite(got).all():
            self.fail(f"{self.subject} {NOT_FINITE}.")
        if got.imag.any() and np.iscomplexobj(np.real_if_close(got)):
            self.fail(f"{self.subject} complex numbers.")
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

        `slips` maps a diagnosis to the value that the slip would give. Unless exactly one of them
        matches, or a wrong sign, factor, transpose or order, the student is told `otherwise`.
        This judges by one input, where `examine` holds a slip to all of them.
        """
        want = np.asarray(want, dtype=float)
        got = self.array(want.shape)
        if is_close(got, want, rtol):
            return
        general = {f"The result {fault}.": change(want) for fault, change in GENERAL.items()}
        for suspects in (slips or {}, general):
            if named := [slip for slip, value in suspects.items() if is_close(got, value, rtol)]:
                break
        replace(self, expected=want).fail(named[0] if len(named) == 1 else otherwise)


GENERAL: dict[str, Callable[[Array], Array]] = {
    "has the wrong sign": np.negative,
    "is twice too large": lambda want: 2 * want,
    "is half what it should be": lambda want: want / 2,
    "is the transpose of what it should be": np.transpose,
    "is in reverse order": lambda want: want[..., ::-1] if want.ndim else want,
}


def describe(error: BaseException) -> str:
    """Say what was raised, and on which line of the student's function."""
    line = origin(error).line
    place = f" at `{line}`" if line else ""
    if sizes := MISMATCH.search(str(error)):
        return (
            f"The shapes in a product do not fit{place}: a size of {sizes[2]} meets one of "
            f"{sizes[1]}."
        )
    reason = explain(str(error)) or textwrap.shorten(str(error), 300)
    kind = "TypeError" if type(error).__name__ == "Hinted" else type(error).__name__
    return f"It raised {kind}{place}: {reason}".rstrip(".: ") + "."

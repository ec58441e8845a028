"""One input to a student's function, and what must come of it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from newtonkit.checks.call import Call, Fault, is_close
from newtonkit.checks.functions import StudentFunction
from newtonkit.checks.given import Given
from newtonkit.textbook.solution import Array


@dataclass(frozen=True)
class Result:
    """What is judged of a call, as a message names it. `read` puts it in place of `returned`."""

    name: str = "the result"
    read: Callable[[Call], Call] = lambda call: call

    @property
    def subject(self) -> str:
        return self.name[0].upper() + self.name[1:]


def results(*names: str) -> list[Result]:
    """Return the parts of a result that should be several things."""

    def part(index: int, call: Call) -> Call:
        return call.parts(*names)[index]

    return [Result(f"its `{name}`", partial(part, index)) for index, name in enumerate(names)]


@dataclass(frozen=True, eq=False)
class Case:
    """One input, and what the result must be or satisfy.

    Parameters
    ----------
    arguments
        They are passed by position. Their names are for the report.
    want
        The right result, if it is known. It must be met to `rtol` in its largest entry, or `atol`.
    require
        Tests a property of the call, and says with `call.fail` what it finds broken.
    slips
        Maps a diagnosis to the result that the slip would give here, or to a test of the result.
        Leave a slip out of a case in which it has no definite result.
    terms
        Named quantities that add up to `want`. One that is missing or wrongly scaled is named.
    note
        A fact about this input. It is told if this is the first case to fail, and no slip is named.
    """

    arguments: Mapping[str, Any]
    want: Any = None
    require: Callable[[Call], None] | None = None
    slips: Mapping[str, Any] = field(default_factory=dict)
    terms: Mapping[str, Any] = field(default_factory=dict)
    note: str = ""
    result: Result = Result()
    rtol: float = 1e-7
    atol: float = 0

    def judge(self, call: Call) -> None:
        call = self.result.read(call)
        if self.require:
            self.require(call)
        if self.want is not None:
            want = np.asarray(self.want, dtype=float)
            if not self.is_met(call.array(want.shape), want):
                replace(call, expected=want).fail("")

    def disguised(self, arguments: Mapping[str, Any], change: Callable[[Array], Any]) -> "Case":
        """Return the same problem in other terms, such as turned or scaled, in which its results
        undergo this `change`. Then no table of the stored results passes."""
        terms = {name: change(term) for name, term in self.terms.items()}
        return replace(self, arguments=arguments, want=change(self.want), slips={}, terms=terms)

    def is_met(self, got: Array, value: Any, *, rtol: float = 0) -> bool:
        return is_close(got, value, max(rtol, self.rtol), self.atol)


def call_on(student: StudentFunction, case: Case) -> Call:
    for argument in case.arguments.values():
        if isinstance(argument, Given):
            argument.forget()
    return student.call(case.arguments, is_trial=True)


def first_fault(student: StudentFunction, cases: Sequence[Case]) -> tuple[Case, Fault] | None:
    call = None
    for case in cases:
        if call is None or call.arguments is not case.arguments:
            call = call_on(student, case)
        try:
            case.judge(call)
        except Fault as fault:
            return case, fault
    return None

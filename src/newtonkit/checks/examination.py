"""Try a student's function on a list of cases. If one fails, find out why, and guess nothing.

A slip is named on one of three grounds: the author listed it, and it alone explains every result;
the results differ from the right ones in the same way on every input; or one small change to the
student's own code makes it pass every case.
"""

import io
from collections.abc import Iterable, Sequence
from contextlib import redirect_stdout, suppress
from dataclasses import replace
from functools import partial
from typing import Any, NoReturn

import numpy as np

from newtonkit.checks.call import NOT_FINITE, Call, Fault, elsewhere
from newtonkit.checks.cases import Case
from newtonkit.checks.edits import IN_PLACE
from newtonkit.checks.evidence import brief
from newtonkit.checks.explanation import Trial, listed_slip, patterns, wrong_entries
from newtonkit.checks.functions import StudentFunction
from newtonkit.checks.given import Given
from newtonkit.checks.notebook import find_out, listed, texts, version
from newtonkit.checks.supervision import Clock
from newtonkit.checks.variants import first_float_error, unused, variants
from newtonkit.checks.verdict import CheckFailed

PATIENCE = 0.8  # seconds of processor time for finding out why, so that a check answers promptly
MOST_LINES_NAMED = 2  # a slip that any of more lines could mend has not been located
REPAIRS: dict[str, tuple[str, str]] = {}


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


def examine(
    student: StudentFunction,
    cases: Iterable[Case],
    *,
    edits: bool = True,
    harder: Iterable[Case] = (),
) -> None:
    """Raise `CheckFailed` unless the function passes every case. List the simplest cases first.

    If a change that spoils the method could still pass these cases, give `harder` ones that the
    changed code must pass too, or turn `edits` off.
    """
    cases = [*cases]
    with np.errstate(all="ignore"):
        if failure := first_fault(student, cases):
            with redirect_stdout(io.StringIO()):
                Inquiry(student, cases, *failure).report(harder, edits=edits)


class Inquiry:
    """Into the first `case` that failed."""

    def __init__(
        self, student: StudentFunction, cases: list[Case], case: Case, fault: Fault
    ) -> None:
        self.student, self.cases, self.case, self.fault = student, cases, case, fault
        self.deadline = Clock.read() + PATIENCE
        self.faults = {case: fault}

    def report(self, harder: Iterable[Case], *, edits: bool) -> NoReturn:
        harder = [*harder]
        others, call, reason = elsewhere(self.student.answer), self.fault.call, self.fault.reason
        # Changing an argument is allowed, so it is blamed only if a copy would mend the answer.
        if call.changed and (where := self.repair(harder, IN_PLACE)[1]):
            call.report(call.about_changes(), f"The slip is {where}.")
        trials = self.trials()
        if slip := listed_slip(trials):
            self.faults[slip[1].case].call.report(*others, slip[0])
        if self.fault.is_cause:
            call.report(*others, reason)
        own = self.trial(self.case, call, is_right=False)
        valued = [trial for trial in trials if trial.case.want is not None]
        pattern = next(patterns(valued), "") if valued and self.case.want is not None else ""
        slip_in_code, where = self.repair(harder) if edits else ("", "")
        if pattern:
            call.report(*others, pattern, self.case.note, f"The slip is {where}." * bool(where))
        reason = reason or wrong_entries(own)
        if where:
            call.report(*others, reason, self.case.note, f"{slip_in_code}, {where}.")
        clues = [self.float_error(), self.unused_arguments() if edits else ""]
        is_unread = call.changed and find_out(list, unused, self.student.answer) is None
        changes = call.about_changes() if is_unread else ""  # without its text, no copy was tried
        call.report(*others, changes, reason, self.case.note, *clues)

    def trial(self, case: Case, call: Call, *, is_right: bool) -> Trial:
        with suppress(Fault):
            return Trial(case, call.numbers().real, is_right)
        return Trial(case, None, is_right)

    def trials(self) -> list[Trial]:
        """Try every case that could bear a slip out, or rule one out. If time is short, none."""
        found = []
        for case in self.cases:
            if case.result is self.case.result and (case.slips or case.want is not None):
                try:
                    call = call_on(self.student, case)
                    case.judge(call)
                    found.append(self.trial(case, case.result.read(call), is_right=True))
                except Fault as fault:
                    self.faults[case] = fault
                    found.append(self.trial(case, fault.call, is_right=False))
                except CheckFailed:
                    return []
                if Clock.read() > self.deadline:
                    return []
        return found

    def repair(self, harder: Iterable[Case], only: str = "") -> tuple[str, str]:
        """Return the first kind of change that makes every case pass, and where it is needed."""
        # One function may answer several questions, and fail them all in the same way.
        shown = [*map(brief, self.case.arguments.values())]
        key = str([find_out(str, version, self.student.answer), only, shown])
        if key not in REPAIRS:
            slip, lines = self.search([self.case, *self.cases, *harder], only)
            places = " or ".join(f"in the line `{line}`" for line in lines)
            REPAIRS[key] = (
                slip,
                places if len(lines) <= MOST_LINES_NAMED else "in one of several lines",
            )
        return REPAIRS[key]

    def search(self, cases: list[Case], only: str) -> tuple[str, list[str]]:
        def read(reply: Any) -> tuple[list[str], list[str], Any]:
            return texts(reply[0]), texts(reply[1]), reply[2]

        slips, lines, run = find_out(read, variants, self.student.answer) or ([], [], None)
        found, mended = only, list[str]()
        for number, (slip, line) in enumerate(zip(slips, lines, strict=False)):
            if Clock.read() > self.deadline or found not in ("", slip):
                break
            with suppress(CheckFailed):
                variant = replace(self.student, answer=partial(run, number))
                if line not in mended and not first_fault(variant, cases):
                    found, mended = slip, [*mended, line]
        return found, mended

    def float_error(self) -> str:
        if NOT_FINITE not in self.fault.reason:
            return ""
        arguments = [
            np.copy(a) if isinstance(a, np.ndarray) else a for a in self.case.arguments.values()
        ]
        match find_out(texts, first_float_error, self.student.answer, *arguments):
            case [complaint, line]:
                return f"NumPy's first complaint is “{complaint}”, in the line `{line}`."
        return ""

    def unused_arguments(self) -> str:
        """An argument that is zero here may be one that this question does not need."""
        places = find_out(list, unused, self.student.answer) or []
        arguments = enumerate(self.case.arguments.items())
        names = [name for i, (name, value) in arguments if i in places and not is_zero(value)]
        return f"It never uses {listed(names)}." if names else ""


def is_zero(value: Any) -> bool:
    return isinstance(value, int | float) and value == 0

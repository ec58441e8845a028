"""Try a student's function on a list of cases. If one fails, find out why, and guess nothing.

A slip is named on one of three grounds: the author listed it, and it alone explains every result;
the results differ from the right ones in the same way on every input; or one small change to the
student's own code makes it pass every case.
"""

import io
from collections.abc import Iterable
from contextlib import redirect_stdout, suppress
from functools import partial
from typing import Any, NoReturn

import numpy as np

from newtonkit.checks.call import NOT_FINITE, Call, Fault, elsewhere
from newtonkit.checks.cases import Case, call_on, first_fault
from newtonkit.checks.edits import IN_PLACE
from newtonkit.checks.explanation import Trial, listed_slip, patterns, wrong_entries
from newtonkit.checks.functions import StudentFunction
from newtonkit.checks.notebook import find_out, listed, texts
from newtonkit.checks.repair import Repair, repair
from newtonkit.checks.supervision import Clock
from newtonkit.checks.variants import first_float_error, unused
from newtonkit.checks.verdict import CheckFailed

PATIENCE = 0.8  # seconds of processor time for finding out why, so that a check answers promptly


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
        others, call, reason = elsewhere(self.student.answer), self.fault.call, self.fault.reason
        mend = partial(repair, self.student, [self.case, *self.cases, *harder], self.deadline)
        # Changing an argument is allowed, so it is blamed only if a copy would mend the answer.
        if call.changed and (copying := mend(IN_PLACE)).slips:
            call.report(call.about_changes(), copying.place)
        trials = self.trials()
        # If the fault may lie elsewhere, it would mislead to account for it here.
        if not others and (slip := listed_slip(trials)):
            self.faults[slip[1].case].call.report(slip[0])
        if self.fault.is_cause:
            call.report(*others, reason)
        mended = mend() if edits and not others else Repair({})
        valued = [trial for trial in trials if trial.case.want is not None]
        if self.case.want is not None and valued and (pattern := next(patterns(valued), "")):
            call.report(*others, pattern, self.case.note, mended.place)
        reason = reason or wrong_entries(self.trial(self.case, call, is_right=False))
        # Many kinds of change get a function past one special case, so then only the place is told.
        if located := mended.place if self.case.note else str(mended):
            call.report(reason, self.case.note, located)
        idle = find_out(list, unused, self.student.answer)
        changes = call.about_changes() if idle is None else ""  # without its text, none was tried
        clues = [self.float_error(), self.about_unused(idle or []) * edits]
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

    def about_unused(self, places: list[int]) -> str:
        """An argument that is zero here may be one that this question does not need."""
        arguments = enumerate(self.case.arguments.items())
        names = [name for i, (name, value) in arguments if i in places and not is_zero(value)]
        return f"It never uses {listed(names)}." if names else ""


def is_zero(value: Any) -> bool:
    return isinstance(value, int | float) and value == 0

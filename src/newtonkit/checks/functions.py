"""Call a student's function on a check's inputs, under supervision."""

import copy
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from newtonkit.checks.call import Call, note_unanswered
from newtonkit.checks.copies import TEXTBOOK
from newtonkit.checks.given import OverBudget
from newtonkit.checks.supervision import COPY_OF, Halted, calls_to, origin, silence, time_limit
from newtonkit.checks.verdict import CheckFailed, NotAnswered

# What may not be called where a question says to write the method.
READY_MADE = (
    "newtonkit.solvers.*",
    "newtonkit.textbook.*",
    "newtonkit.problems.*",
    "scipy.optimize.*",
)
ORACLES = ("newtonkit.checks.oracles.*", "newtonkit.checks.probing.*")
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
        return self.call(arguments)

    def call(self, arguments: Mapping[str, Any], *, is_trial: bool = False) -> Call:
        if self.answer is ...:
            raise NotAnswered(self.name)
        if not callable(self.answer):
            kind = type(self.answer).__name__
            raise CheckFailed(f"{self.name}: This should be a function, but its type is {kind}.")
        call = Call(self.name, arguments, answer=self.answer, is_trial=is_trial)
        copies = copy.deepcopy(list(arguments.values()))
        forbidden = [*ORACLES, *self.forbid]
        try:
            with silence(), calls_to(forbidden) as used, time_limit(self.seconds):
                call.returned = self.answer(*copies)
        except Halted as halt:  # its process may be gone, so nothing more can be learnt
            call.report(str(halt))
        except OverBudget as spent:
            call.overspent = next(name for name, a in arguments.items() if a is spent.args[0])
        except (Exception, SystemExit) as error:
            call.error = error
        if used:
            raise CheckFailed(f"{self.name}: {ruled_out(used[0])}")
        if call.returned is ... or (call.error and origin(call.error).is_stub):
            note_unanswered(self.answer)
            raise NotAnswered(self.name)
        pairs = zip(arguments.items(), copies, strict=True)
        call.changed = [name for (name, before), after in pairs if differs(after, before)]
        return call


def differs(after: Any, before: Any) -> bool:
    if isinstance(before, np.ndarray):
        return not isinstance(after, np.ndarray) or after.tobytes() != before.tobytes()
    if isinstance(before, list):
        return (
            not isinstance(after, list)
            or len(after) != len(before)
            or any(map(differs, after, before))
        )
    return False


def ruled_out(used: str) -> str:
    own, _, copied = used.partition(COPY_OF)
    if not copied:
        return f"It calls `{used}`, {RULED_OUT}."
    if not copied.startswith(TEXTBOOK):
        return f"Your `{own}` is a copy of `{copied}`, {RULED_OUT}."
    copied = copied.rpartition(".")[2]
    return (
        f"Your `{own}` is a copy of the book's `{copied}`, {RULED_OUT}. Write the loop yourself. "
        "You may paste its small helpers."
    )

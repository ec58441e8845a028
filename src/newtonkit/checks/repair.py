"""Locate a slip in a student's function, by finding a small change that makes every case pass."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from newtonkit.checks.cases import Case, first_fault
from newtonkit.checks.edits import SLIPS, VARIABLE
from newtonkit.checks.evidence import brief
from newtonkit.checks.functions import StudentFunction
from newtonkit.checks.notebook import find_out, texts, version
from newtonkit.checks.supervision import Clock
from newtonkit.checks.variants import UNCHANGED, variants

MOST_LINES = 2  # a slip that any of more lines could mend has not been located
# These changes are so many that they are tried only if no other has served.
LAST_RESORT = SLIPS[SLIPS.index(VARIABLE) :]


@dataclass(frozen=True)
class Repair:
    """The slip that each line could hold. A change to any one of them mends the function."""

    slips: dict[str, str]

    @property
    def place(self) -> str:
        if not 0 < len(self.slips) <= MOST_LINES:
            return ""
        return f"The slip is {' or '.join(f'in the line `{line}`' for line in self.slips)}."

    def __str__(self) -> str:
        kinds = {*self.slips.values()}
        if not self.place:
            return f"{kinds.pop()}, in one of several lines." if len(kinds) == 1 else ""
        if len(kinds) == 1:
            return f"{kinds.pop()}. Look at the line {' or '.join(f'`{k}`' for k in self.slips)}."
        each = (
            f"({n}) {slip}, in `{line}`." for n, (line, slip) in enumerate(self.slips.items(), 1)
        )
        return f"One of two things is wrong. {' '.join(each)}"


# One function may answer several questions, and fail them all on the same input.
FOUND: dict[str, Repair] = {}


def repair(
    student: StudentFunction, cases: Sequence[Case], deadline: float, only: str = ""
) -> Repair:
    """The first of the `cases` is one that fails. `only` restricts the search to one slip."""
    inputs = [*map(brief, cases[0].arguments.values())]
    key = str([find_out(str, version, student.answer), only, inputs])
    if key not in FOUND:
        FOUND[key] = Repair(search(student, cases, deadline, only))
    return FOUND[key]


def search(
    student: StudentFunction, cases: Sequence[Case], deadline: float, only: str
) -> dict[str, str]:
    def read(reply: Any) -> tuple[list[list[str]], Any, Any]:
        return [texts([slip, piece, line]) for slip, piece, line in reply[0]], reply[1], reply[2]

    def passes(number: int, cases: Sequence[Case]) -> bool:
        with suppress(Exception):  # a variant may return what no check was written for
            variant = replace(student, answer=partial(run, number))
            # A change that only keeps a faulty branch from running is not where the slip is.
            return not (first_fault(variant, cases) or StudentFunction("", skips_a_line)().returned)
        return False

    if not (reply := find_out(read, variants, student.answer)):
        return {}
    (changes, run, skips_a_line), found, latest = reply, dict[str, str](), ""
    passes(UNCHANGED, cases[1:])  # to see which lines it runs as it stands
    for number, (slip, piece, line) in enumerate(changes):
        is_needless = slip in LAST_RESORT and latest not in ("", slip)
        if Clock.read() > deadline or is_needless or only not in ("", slip):
            break
        if line not in found and passes(number, cases):
            found[line], latest = slip.replace("{}", piece), slip
    return found

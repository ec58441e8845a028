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
from newtonkit.checks.verdict import CheckFailed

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
        if len(kinds) == 1:
            places = " or ".join(f"in the line `{line}`" for line in self.slips)
            return f"{kinds.pop()}, {places if self.place else 'in one of several lines'}."
        if not self.place:
            return ""
        each = (f"{slip[0].lower()}{slip[1:]}, in `{line}`" for line, slip in self.slips.items())
        return f"Either {'; or '.join(each)}."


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
    def read(reply: Any) -> tuple[list[str], list[str], Any, Any]:
        return texts(reply[0]), texts(reply[1]), reply[2], reply[3]

    def passes(number: int, cases: Sequence[Case]) -> bool:
        with suppress(CheckFailed):
            variant = replace(student, answer=partial(run, number))
            # A change that only keeps a faulty branch from running is not where the slip is.
            return not (first_fault(variant, cases) or StudentFunction("", skips_a_line)().returned)
        return False

    if not (reply := find_out(read, variants, student.answer)):
        return {}
    (slips, lines, run, skips_a_line), found = reply, dict[str, str]()
    passes(UNCHANGED, cases[1:])  # to see which lines it runs as it stands
    for number, (slip, line) in enumerate(zip(slips, lines, strict=False)):
        is_last_resort = slip in LAST_RESORT and found and slip not in found.values()
        if Clock.read() > deadline or is_last_resort or only not in ("", slip):
            break
        if line not in found and passes(number, cases):
            found[line] = slip
    return found

"""Prove a master: hand in its own answers, and its blank version, as a student would."""

import json
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory

from nbformat import NotebookNode
from nbgrader import utils

from newtonkit.course.errors import CourseError, CutShort
from newtonkit.course.files import write
from newtonkit.course.marking.mark import Marking, mark
from newtonkit.course.marking.master import is_test
from newtonkit.course.marking.scheme import Scheme
from newtonkit.course.marking.submission import open_submission
from newtonkit.course.notebooks import cell_id, tags_of
from newtonkit.course.records.questions import describe, error_in
from newtonkit.course.running.forbidden import SHELL
from newtonkit.course.running.pool import Pool

MAY_FAIL, FREE = "raises-exception", "free-points"  # tags for a cell that does so on purpose
DIFFERENCES = (
    "If it passes under nbgrader, see the manual's list of what is not supported, and its limits "
    "on time, memory and files."
)
# Looser than nbgrader's own markers, so that one it overlooked is still found.
MARKER = re.compile(rb"(BEGIN|END)[ _-]*(SOLUTION|HIDDEN|MARK[ _-]*SCHEME)", re.IGNORECASE)


def hand_in(
    scheme: Scheme, pool: Pool, notebooks: Mapping[str, NotebookNode], *, to_end: bool
) -> Marking:
    with TemporaryDirectory() as scratch:
        for name, notebook in notebooks.items():
            write(Path(scratch, name), json.dumps(notebook))
        for name in scheme.editable:
            write(Path(scratch, name), scheme.support[name])
        submission = open_submission(scheme.masters, Path(scratch), scheme.rules.limits)
        return mark(pool, scheme.masters, scheme.rules, submission, to_end=to_end)


def refuse(scheme: Scheme, verb: str, faults: list[str]) -> None:
    if faults:
        raise CourseError("\n  ".join([f"{scheme.assignment.name} is not {verb}:", *faults]))


def prove(scheme: Scheme, pool: Pool, *, for_release: bool) -> Marking:
    """Return the marking of the master's own answers, or raise unless they earn full marks."""
    verb = "released" if for_release else "graded"
    refuse(scheme, verb, [*scheme.unsupported()])
    answers = {master.name: master.answered() for master in scheme.masters}
    try:
        solved = hand_in(scheme, pool, answers, to_end=for_release)
        faults = [*lost_points(solved)]
        faults += [DIFFERENCES] * bool(faults and scheme.rules.is_whole)
        if for_release:
            faults += [*failing_cells(solved), *leaks(scheme), *unearned_points(scheme, pool)]
    except CourseError as error:
        cause = "The machine cut short a run" if isinstance(error, CutShort) else "There is a fault"
        faults = [f"{cause} of the master. {error}"]
    else:
        if faults and solved.forbidden:
            faults += [
                f"The master tries to {what}, which grading forbids." for what in solved.forbidden
            ]
    refuse(scheme, verb, faults)
    return solved


def lost_points(solved: Marking) -> Iterator[str]:
    for q in solved.questions:
        if q.is_failed and not q.written:
            yield f"The master earns {q.score:g} of {q.points:g} on {q.name}. {q.headline}"
    for what, test in solved.forbidden.items():
        if test and what.startswith(SHELL):
            yield f"The test {test} would pass without the shell command that it relies on."


def failing_cells(solved: Marking) -> Iterator[str]:
    for master, notebook in solved.notebooks.items():
        where = master.name if master.prefix else "the master"
        for number, (cell, released) in enumerate(
            zip(notebook.cells, master.released.cells, strict=False), start=1
        ):
            if (
                not is_test(cell)
                and MAY_FAIL not in tags_of(released)
                and (error := error_in(cell))
            ):
                yield (
                    f"Cell {number} of {where} fails. {describe(error).rstrip('.')}. If it is "
                    f"meant to, give it the tag {MAY_FAIL}."
                )


def leaks(scheme: Scheme) -> Iterator[str]:
    for name, content in scheme.handout().items():
        if MARKER.search(content):
            yield f"{name} would reach students with a solution or hidden-test marker in it."


def unearned_points(scheme: Scheme, pool: Pool) -> Iterator[str]:
    free = {
        master.prefix + cell_id(cell)
        for master in scheme.masters
        for cell in filter(utils.is_grade, master.released.cells)
        if FREE in tags_of(cell)
    }
    for q in hand_in(scheme, pool, scheme.versions.released, to_end=False).questions:
        if q.score and q.name not in free:
            yield (
                f"The student's version earns {q.score:g} on {q.name} with no answer. If it is "
                f"meant to, give that test the tag {FREE}."
            )

"""Prove a master, then publish the student's version of it."""

import io
import re
import shutil
import time
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from tempfile import mkdtemp

from nbgrader import utils

from newtonkit.course.errors import CourseError
from newtonkit.course.files import exclusive, write
from newtonkit.course.marking.converters import student_version
from newtonkit.course.marking.mark import mark
from newtonkit.course.marking.master import Master
from newtonkit.course.marking.repair import Work
from newtonkit.course.marking.warm import pool_for
from newtonkit.course.notebooks import read_notebook, require_sound_metadata
from newtonkit.course.records.assignment import Assignment
from newtonkit.course.records.course import Course
from newtonkit.course.records.lateness import set_due, terms
from newtonkit.course.records.questions import describe, error_in
from newtonkit.course.records.register import Records
from newtonkit.course.times import read_due

# Looser than nbgrader's own markers, so that one it overlooked is still found.
MARKER = re.compile(rb"(BEGIN|END)[ _-]*(SOLUTION|HIDDEN|MARK[ _-]*SCHEME)", re.IGNORECASE)


@dataclass(frozen=True)
class Release:
    hw: str
    points: float
    automatic: float
    folder: Path
    handout: Path
    replaced: Path | None
    terms: str | None  # the due time, and what lateness costs

    def __str__(self) -> str:
        lines = [
            f"Released {self.hw}: {self.points:g} points, {self.automatic:g} of them automatic.",
            self.terms,
            f"Student's version: {self.folder}",
            f"To hand out: {self.handout}",
            f"The version that was there is kept in {self.replaced}" if self.replaced else None,
        ]
        return "\n  ".join(filter(None, lines))


def release(
    course: Course, hw: str, *, due: str | None = None, timezone: str | None = None
) -> Release:
    """Write `exercises/hw` and the zip. If the master is unsound, raise and change nothing.

    `due` is a time on the clocks of `timezone`, which the course remembers.
    """
    assignment = Assignment.find(course, hw)
    with exclusive(course.root):
        records = Records.of(course)
        records.timezone = timezone or records.timezone
        zone = records.zone
        deadline = None if due is None else read_due(due, zone)
        points, automatic = prove(assignment)
        folder, replaced = assignment.released, None
        with student_version(assignment) as fresh:
            files = course.files(fresh)
            if not folder.exists() or course.files(folder) != files:
                replaced = set_aside(course, folder) if folder.exists() else None
                shutil.copytree(fresh, folder)
        write(assignment.handout, zipped({f"{hw}/{name}": data for name, data in files.items()}))
        if timezone:
            records.save(course)
        if deadline:
            set_due(assignment, deadline)
        return Release(
            hw, points, automatic, folder, assignment.handout, replaced, terms(assignment)
        )


def prove(assignment: Assignment) -> tuple[float, float]:
    """Grade the master and the student's version; return the total and the automatic points."""
    path = assignment.master
    require_sound_metadata(read_notebook(path), path.name)
    with pool_for(assignment) as pool, student_version(assignment, record=False) as fresh:
        faults = [
            f"{name} would reach students with a solution or hidden-test marker in it."
            for name, content in assignment.course.files(fresh).items()
            if MARKER.search(content)
        ]
        master = Master(read_notebook(path), read_notebook(fresh / path.name))
        solved, blank = (
            mark(pool, master, Work.of(notebook), {}, to_end=True)
            for notebook in (master.solved, master.released)
        )

    questions = solved.questions
    for q in questions:
        if q.score is not None and q.score < q.points:
            faults.append(f"The master earns {q.score:g} of {q.points:g} on {q.name}. {q.headline}")
    for number, cell in enumerate(solved.notebook.cells, start=1):
        if not utils.is_grade(cell) and (error := error_in(cell)):
            faults.append(f"Cell {number} of the master fails. {describe(error)}")
    for q in blank.questions:
        if q.score:
            faults.append(f"The student's version earns {q.score:g} on {q.name} with no answer.")
    if faults:
        raise CourseError("\n  ".join([f"{assignment.name} is not released:", *faults]))
    return sum(q.points for q in questions), sum(q.points for q in questions if not q.written)


def set_aside(course: Course, folder: Path) -> Path:
    """Move an outdated student's version out of the way: somebody may have worked in it."""
    attic = course.root / "replaced"
    attic.mkdir(exist_ok=True)
    return Path(shutil.move(folder, mkdtemp(prefix=time.strftime("%Y-%m-%d-%H%M-"), dir=attic)))


def zipped(files: Mapping[str, bytes | str]) -> bytes:
    """Return a zip with no dates in it, so that the same files give the same bytes."""
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return data.getvalue()

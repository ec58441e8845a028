"""Prove a master, then publish the student's version of it."""

import re
import shutil
import time
import zipfile
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp

from nbgrader import utils

from newtonkit.course.converters import autograde, scratch_copy, student_version
from newtonkit.course.errors import CourseError
from newtonkit.course.layout import Course
from newtonkit.course.notebooks import read_notebook, require_sound_metadata
from newtonkit.course.questions import describe, error_in, read_questions

# Looser than nbgrader's own markers, so that one it overlooked is still found.
MARKER = re.compile(rb"(BEGIN|END)[ _-]*(SOLUTION|HIDDEN|MARK[ _-]*SCHEME)", re.IGNORECASE)


@dataclass(frozen=True)
class Release:
    points: float
    automatic: float
    folder: Path
    handout: Path
    replaced: Path | None


def release(course: Course, hw: str) -> Release:
    """Write `exercises/hw` and the zip. If the master is unsound, raise and change nothing."""
    points, automatic = prove(course, hw)
    folder, replaced = course.exercises / hw, None
    with student_version(course, hw) as fresh:
        files = course.files(fresh)
        if not folder.exists() or course.files(folder) != files:
            replaced = set_aside(course, folder) if folder.exists() else None
            shutil.copytree(fresh, folder)
    write_zip(course.handout(hw), {f"{hw}/{name}": content for name, content in files.items()})
    return Release(points, automatic, folder, course.handout(hw), replaced)


def prove(course: Course, hw: str) -> tuple[float, float]:
    """Grade the master and the student's version; return the total and the automatic points."""
    master = course.master(hw)
    require_sound_metadata(read_notebook(master), master.name)
    with TemporaryDirectory() as root:
        trial = scratch_copy(course, [hw], Path(root))
        shutil.copytree(master.parent, trial.submitted(hw, "master"))
        with student_version(trial, hw) as fresh:
            shutil.copytree(fresh, trial.submitted(hw, "blank"))
            faults = [
                f"{name} would reach students with a solution or hidden-test marker in it."
                for name, content in trial.files(fresh).items()
                if MARKER.search(content)
            ]
        solved, blank = (read_notebook(autograde(trial, hw, who)) for who in ("master", "blank"))

    questions = read_questions(solved)
    for q in questions:
        if q.score is not None and q.score < q.points:
            faults.append(f"The master earns {q.score:g} of {q.points:g} on {q.name}. {q.headline}")
    for number, cell in enumerate(solved.cells, start=1):
        if not utils.is_grade(cell) and (error := error_in(cell)):
            faults.append(f"Cell {number} of the master fails. {describe(error)}")
    for q in read_questions(blank):
        if q.score:
            faults.append(f"The student's version earns {q.score:g} on {q.name} with no answer.")
    if faults:
        raise CourseError("\n  ".join([f"{hw} is not released:", *faults]))
    return sum(q.points for q in questions), sum(q.points for q in questions if not q.written)


def set_aside(course: Course, folder: Path) -> Path:
    """Move an outdated student's version out of the way: somebody may have worked in it."""
    attic = course.root / "replaced"
    attic.mkdir(exist_ok=True)
    return Path(shutil.move(folder, mkdtemp(prefix=time.strftime("%Y-%m-%d-%H%M-"), dir=attic)))


def write_zip(path: Path, files: dict[str, bytes]) -> None:
    """Write a zip with no dates in it, so that the same files give the same bytes."""
    path.parent.mkdir(exist_ok=True)
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)

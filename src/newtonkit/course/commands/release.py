"""Prove a master, then publish the student's version of it."""

import io
import shutil
import time
import zipfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from tempfile import mkdtemp

from newtonkit.course.files import exclusive, printable, write
from newtonkit.course.marking.mark import Marking
from newtonkit.course.marking.proof import prove
from newtonkit.course.marking.scheme import Scheme
from newtonkit.course.records.assignment import Assignment
from newtonkit.course.records.course import Course
from newtonkit.course.records.lateness import set_due, terms
from newtonkit.course.records.register import Records
from newtonkit.course.records.standing import standings
from newtonkit.course.times import read_due


@dataclass(frozen=True)
class Release:
    hw: str
    points: float
    automatic: float
    folder: Path
    handout: Path
    replaced: Path | None
    terms: str | None  # the due time, and what lateness costs
    notes: list[str]  # how it is graded, and whatever else the instructor should know

    def __str__(self) -> str:
        lines = [
            f"Released {self.hw}: {self.points:g} points, {self.automatic:g} of them automatic.",
            self.terms,
            *self.notes,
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
        scheme = Scheme(assignment)
        with scheme.pool() as pool:
            solved = prove(scheme, pool, for_release=True)
        scheme.record()
        folder, files, replaced = assignment.released, scheme.handout(), None
        if not folder.exists() or course.files(folder) != files:
            replaced = set_aside(course, folder) if folder.exists() else None
            for name, content in files.items():
                write(folder / name, content)
        write(assignment.handout, zipped({f"{hw}/{name}": data for name, data in files.items()}))
        if timezone:
            records.save(course)
        if deadline:
            set_due(assignment, deadline)
        points = sum(q.points for q in solved.questions)
        automatic = sum(q.points for q in solved.questions if not q.written)
        notes = [*notes_on(scheme, solved), *second_looks(assignment)]
        return Release(
            hw, points, automatic, folder, assignment.handout, replaced, terms(assignment), notes
        )


def notes_on(scheme: Scheme, solved: Marking) -> Iterator[str]:
    if len(scheme.masters) > 1:
        yield f"Its notebooks, in the order in which they run: {', '.join(scheme.written)}."
    yield scheme.rules.way
    for what in solved.forbidden:
        yield (
            f"The master tries to {what}, itself or through a library. Grading forbids that, and "
            "the master earns full marks all the same."
        )
    kernels = {n.metadata.get("kernelspec", {}).get("name") for n in scheme.written.values()}
    for kernel in sorted(kernels - {"python3", "python", None}):
        yield f"It names the kernel {kernel}, but is graded in the Python that runs newtonkit."
    if scheme.withheld:
        yield f"Not handed out, since only a model answer shows it: {', '.join(scheme.withheld)}."


def second_looks(assignment: Assignment) -> Iterator[str]:
    """List the marks given by hand that a change to the master has put in doubt."""
    for student, row in standings(assignment).items():
        yield from (printable(f"{student}: {doubt}.") for doubt in row.doubts)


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

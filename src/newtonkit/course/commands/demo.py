"""The whole cycle on a made-up class, described in the course's `demo/HW.toml`."""

import csv
import io
import tomllib
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from pathlib import Path

from nbgrader import utils

from newtonkit.course.commands.collect import Collection, collect
from newtonkit.course.commands.export import Export, export
from newtonkit.course.commands.grade import Grading, Progress, grade
from newtonkit.course.commands.release import Release, release, zipped
from newtonkit.course.commands.roster import Roster, roster
from newtonkit.course.errors import CourseError
from newtonkit.course.files import write
from newtonkit.course.marking.converters import scratch_copy
from newtonkit.course.marking.made_up import DAMAGE, filled_in
from newtonkit.course.records.assignment import Assignment
from newtonkit.course.records.course import Course

DUE, ZONE = datetime(2027, 3, 5, 23, 59), "America/New_York"

# Told each command, as an instructor would type it, and its result.
Narrator = Callable[[str, Release | Roster | Collection | Grading | Export], None]


@dataclass
class MadeUp:
    """One student. They hand in once for each of `hours_late`; all but the last time, a blank."""

    answers: dict[str, str] = field(default_factory=dict)
    rest: str = "right"
    hours_late: list[float] = field(default_factory=lambda: [-3])
    file: str = ""
    damage: list[str] = field(default_factory=list)
    enrolled: bool = True
    marks: dict[str, tuple[float, str]] = field(default_factory=dict)


def demo(course: Course, narrate: Narrator, progress: Progress = lambda done, total: None) -> None:
    """Go from release to export in `_build/demo`, which is made anew."""
    classes = {path.stem: read_class(path) for path in sorted(course.root.glob("demo/*.toml"))}
    if not classes:
        raise CourseError(f"{course.root} has no made-up class in demo/.")
    root = course.root / "_build" / "demo"
    if root.exists():
        utils.rmtree(str(root))
    scratch = scratch_copy(course, list(classes), root)
    for hw, students in classes.items():
        assignment = Assignment(scratch, hw)
        due = f"{DUE:%Y-%m-%d %H:%M}"
        released = release(scratch, hw, due=due, timezone=ZONE)
        narrate(f"release {hw} --due '{due}' --timezone {ZONE}", released)
        sheet, download = Path("blackboard", f"{hw}.csv"), Path("blackboard", f"{hw}.zip")
        write(root / sheet, grade_file(hw, released.points, students))
        write(root / download, zipped(submissions(assignment, students)))
        narrate(f"roster {sheet}", roster(scratch, root / sheet))
        narrate(f"collect {hw} {download}", collect(scratch, hw, root / download))
        grade(scratch, hw, progress=progress)
        mark_by_hand(assignment, students)
        narrate(f"grade {hw}", grade(scratch, hw))
        narrate(f"export {hw} --template {sheet}", export(scratch, hw, template=root / sheet))
    narrate("export", export(scratch))


def read_class(path: Path) -> dict[str, MadeUp]:
    try:
        described = tomllib.loads(path.read_text(encoding="utf-8"))
        students = {student: MadeUp(**work) for student, work in described.items()}
    except (ValueError, TypeError) as error:
        raise CourseError(f"{path} does not describe a made-up class: {error}") from None
    if unknown := {kind for work in students.values() for kind in work.damage} - DAMAGE.keys():
        raise CourseError(f"{path} has the damage {min(unknown)!r}. There is: {', '.join(DAMAGE)}.")
    return students


def grade_file(hw: str, points: float, students: dict[str, MadeUp]) -> str:
    """The class, as Blackboard's gradebook would give it out."""
    headings = ["Last Name", "First Name", "Username", "Student ID", "Last Access", "Availability"]
    rows = [["", "", id, "", "", "Yes", ""] for id, work in students.items() if work.enrolled]
    text = io.StringIO()
    csv.writer(text).writerows([[*headings, f"{hw} [Total Pts: {points:g}] |1"], *rows])
    return text.getvalue()


def submissions(assignment: Assignment, students: dict[str, MadeUp]) -> dict[str, bytes]:
    """Their work, under the names that Blackboard would give it."""
    files = {}
    for student, work in students.items():
        final = filled_in(assignment, work.answers, rest=work.rest)
        for kind in work.damage:
            final = DAMAGE[kind](final)
        for hours in work.hours_late:
            time = f"{DUE + timedelta(hours=hours):%Y-%m-%d-%H-%M-%S}"
            file = work.file or assignment.masters[0].name
            name = f"{assignment.name}_{student}_attempt_{time}_{file}"
            is_last = hours == max(work.hours_late)
            files[name] = final if is_last else filled_in(assignment, {}, rest="blank")
    return files


def mark_by_hand(assignment: Assignment, students: dict[str, MadeUp]) -> None:
    """Do what an instructor would in formgrader."""
    with assignment.course.gradebook() as gradebook:
        for student, work in students.items():
            for cell, (points, comment) in work.marks.items():
                where = cell, assignment.masters[0].stem, assignment.name, student
                mark = gradebook.find_grade(*where)
                mark.manual_score, mark.needs_manual_grade = points, False
                gradebook.find_comment(*where).manual_comment = comment
        gradebook.db.commit()

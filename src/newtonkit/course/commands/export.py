"""Write the grades: as a CSV file with nbgrader's columns and a note, or into an LMS's own file."""

import csv
import io
from dataclasses import dataclass
from pathlib import Path

from newtonkit.course.errors import CourseError
from newtonkit.course.files import exclusive, write
from newtonkit.course.lms.directory import Directory
from newtonkit.course.lms.fill import choose_column, columns_for, defuse_names, fill
from newtonkit.course.lms.sheet import Sheet
from newtonkit.course.lms.systems import read_sheet, system_named, templates
from newtonkit.course.lms.table import as_text
from newtonkit.course.records.assignment import Assignment
from newtonkit.course.records.course import Course
from newtonkit.course.records.lateness import settled
from newtonkit.course.records.register import Records
from newtonkit.course.records.standing import NOT_SUBMITTED, Standing, graded_assignments

Grades = dict[str, dict[str, Standing]]  # by assignment, and then by student


@dataclass(frozen=True)
class Export:
    path: Path
    notes: list[str]

    def __str__(self) -> str:
        return "\n  ".join([f"Wrote {self.path}", *self.notes])


def export(
    course: Course,
    hw: str | None = None,
    *,
    format: str | None = None,
    template: Path | None = None,
    column: str | None = None,
) -> Export:
    """Export this assignment, or each that has been graded, with late penalties taken off.

    A `template` is an LMS's own file, and tells the `format`. It is not changed.
    """
    sheet = read_template(template, format) if template else None
    if not sheet and (format in templates() or column):
        needed = templates().get(format or "", "the LMS's own file of grades")
        raise CourseError(f"Give --template too, with {needed}.")
    with exclusive(course.root):
        graded = graded_assignments(course)
        if hw is not None and hw not in graded:
            Assignment.find(course, hw)
            raise CourseError(f"{hw} has no grades yet. Run `newtonkit grade {hw}` first.")
        if not graded:
            raise CourseError("There are no grades yet. Run `newtonkit grade` first.")
        grades = {name: settled(Assignment(course, name)) for name in ([hw] if hw else graded)}
        stem = f"grades-{hw}" if hw else "grades"
        if sheet and template:
            path = course.root / f"{stem}-{sheet.kind}{template.suffix or '.csv'}"
            notes, content = fill_in(course, sheet, grades, column), sheet.table.saved()
        else:
            path, notes, content = course.root / f"{stem}.csv", [], as_csv(grades)
        write(path, content)
    return Export(path, notes + [note for item in grades.items() for note in unfinished(*item)])


def read_template(path: Path, format: str | None) -> Sheet:
    sheet = read_sheet(path)
    if sheet.kind not in templates() or format not in (None, sheet.kind):
        needed = templates().get(
            format or "", "an LMS's file of grades, and --format csv takes none"
        )
        raise CourseError(f"{path.name} is in {sheet.kind} format. A template should be {needed}.")
    return sheet


def fill_in(course: Course, sheet: Sheet, grades: Grades, column: str | None) -> list[str]:
    if len(grades) > 1 and (column or system_named(sheet.kind).one_assignment_a_sheet):
        raise CourseError(f"Say which assignment this is for: {', '.join(grades)}.")
    with course.gradebook() as gradebook:
        directory = Directory(gradebook, Records.of(course))
    known = directory.match(sheet.people.values())
    students = {line: known[person] for line, person in sheet.people.items()}
    if not any(students.values()):
        raise CourseError(f"Nobody in {sheet.table.name} is in this class. Is it for another?")
    notes = []
    for hw, rows in grades.items():
        stems = [path.stem for path in (course.solutions / hw).glob("*.ipynb")]
        names = [column] if column else [hw, *stems]
        if len(grades) > 1 and not columns_for(sheet, names):
            notes.append(f"{hw} is left out: no column has its name. Export it with --column.")
        else:
            chosen = choose_column(sheet, names, is_guess=not column)
            notes += fill(sheet, chosen, students, rows)
    if len(sheet.columns) > len(grades):
        notes.append("Its other columns are uploaded too, so the template must be a fresh one.")
    guessed = [id for person, id in known.items() if id and not directory.by_id(person)]
    notes += [f"Matched by name alone: {', '.join(guessed)}."] * bool(guessed)
    return notes + defuse_names(sheet)


def unfinished(hw: str, rows: dict[str, Standing]) -> list[str]:
    waiting = sum(bool(row.unmarked) for row in rows.values())
    notes = [f"{hw}: {waiting} of the scores lack marks that you give by hand."] * bool(waiting)
    for student, row in rows.items():
        notes += [f"{hw}: {student}: {note}." for note in row.notes if note != NOT_SUBMITTED]
    return notes


def as_csv(grades: Grades) -> bytes:
    records = [record(hw, row) for hw, rows in grades.items() for row in rows.values()]
    table = io.StringIO()
    csv.writer(table).writerows([records[0], *(map(cell, r.values()) for r in records)])
    # Excel misreads accented names without a byte-order mark.
    return (text := table.getvalue()).encode("ascii" if text.isascii() else "utf-8-sig", "replace")


def cell(value: object) -> str:
    return f"{value:g}" if isinstance(value, int | float) else as_text(str(value or ""))


def record(hw: str, row: Standing) -> dict[str, object]:
    waiting = [f"to mark by hand: {', '.join(row.unmarked)}"] * bool(row.unmarked)
    return {
        "assignment": hw,
        "duedate": row.duedate,
        "timestamp": row.timestamp,
        "student_id": row.student,
        "last_name": row.last_name,
        "first_name": row.first_name,
        "email": row.email,
        "raw_score": row.raw_score,
        "late_submission_penalty": row.penalty,
        "score": row.score,
        "max_score": row.max_score,
        "note": "; ".join(waiting + row.notes),
    }

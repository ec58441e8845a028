"""Write the gradebook as a CSV file, with nbgrader's columns and a note."""

import csv
import io
from pathlib import Path

from newtonkit.course.errors import CourseError
from newtonkit.course.layout import Course
from newtonkit.course.standing import Standing, standings


def as_text(value: object) -> str:
    """Format a cell so that a spreadsheet never takes it for a formula."""
    if isinstance(value, int | float):
        return f"{value:g}"
    text = "" if value is None else str(value)
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def record(hw: str, row: Standing) -> dict[str, object]:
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
        "note": "; ".join(row.notes),
    }


def export(course: Course, hw: str | None = None) -> Path:
    """Write one row for each student on this assignment, or on each that has been graded."""
    with course.gradebook() as gradebook:
        graded = sorted(each.name for each in gradebook.assignments if each.submissions)
    if hw is not None and hw not in graded:
        course.master(hw)
        raise CourseError(f"{hw} has no grades yet. Run `newtonkit grade {hw}` first.")
    if not graded:
        raise CourseError("There are no grades yet. Run `newtonkit grade` first.")
    records = [
        record(name, row)
        for name in ([hw] if hw else graded)
        for row in standings(course, name).values()
    ]
    table = io.StringIO()
    csv.writer(table).writerows([records[0], *(map(as_text, r.values()) for r in records)])
    path, text = course.root / (f"grades-{hw}.csv" if hw else "grades.csv"), table.getvalue()
    # Excel misreads accented names without a byte-order mark.
    path.write_bytes(text.encode("ascii" if text.isascii() else "utf-8-sig"))
    return path

"""What the gradebook holds for each student on one assignment."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from newtonkit.course.fingerprint import is_outdated
from newtonkit.course.layout import Course


@dataclass
class Standing:
    """`raw_score` is `None`, never zero, for work that is missing or has not been graded."""

    student: str
    max_score: float
    last_name: str | None = None
    first_name: str | None = None
    email: str | None = None
    duedate: datetime | None = None
    timestamp: datetime | None = None
    raw_score: float | None = None
    penalty: float | None = None
    marks: dict[str, float | None] = field(default_factory=dict)
    comments: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    @property
    def score(self) -> float | None:
        return None if self.raw_score is None else max(0, self.raw_score - (self.penalty or 0))


def is_graded(submission: Any) -> bool:
    """A run that failed part-way leaves a submission whose tests have no scores."""
    return not any(
        grade.auto_score is None and grade.manual_score is None and grade.name in tests
        for notebook in submission.notebooks
        for tests in [automatic_cells(notebook.notebook)]
        for grade in notebook.grades
    )


def automatic_cells(notebook: Any) -> set[str]:
    written = {cell.name for cell in notebook.solution_cells}
    return {cell.name for cell in notebook.grade_cells} - written


def read_marks(submission: Any, row: Standing) -> None:
    row.duedate, row.timestamp = submission.duedate, submission.timestamp
    row.raw_score, row.penalty = submission.score, submission.late_submission_penalty or 0.0
    for notebook in submission.notebooks:
        for grade in notebook.grades:
            unmarked = grade.auto_score is None and grade.manual_score is None
            row.marks[grade.name] = None if unmarked else grade.score
        row.comments |= {c.name: c.manual_comment for c in notebook.comments if c.manual_comment}
    if waiting := [name for name, mark in row.marks.items() if mark is None]:
        row.notes.append(f"to mark by hand: {', '.join(waiting)}")


def standings(course: Course, hw: str) -> dict[str, Standing]:
    """Return a row for everyone in the gradebook or in `submitted/`, by student id."""
    submitters = course.submitters(hw)
    with course.gradebook() as gradebook:
        assignment = gradebook.find_assignment(hw)
        out_of = assignment.max_score
        rows = {student: Standing(student, out_of) for student in submitters}
        for who in gradebook.students:
            rows[who.id] = Standing(who.id, out_of, who.last_name, who.first_name, who.email)
        for submission in filter(is_graded, assignment.submissions):
            read_marks(submission, rows[submission.student_id])
    for student, row in rows.items():
        if row.raw_score is None:
            row.notes.append("not graded" if student in submitters else "not submitted")
        elif is_outdated(course, hw, student):
            row.notes.append("the submission or the master has changed since this score")
    return dict(sorted(rows.items()))

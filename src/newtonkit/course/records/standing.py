"""Where each student stands on one assignment.

The gradebook is read by columns. Loading nbgrader's objects would total every score in a subquery,
at a cost that grows with the square of the class.
"""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any

from nbgrader import api

from newtonkit.course.records.assignment import Assignment
from newtonkit.course.records.attempts import Receipt
from newtonkit.course.records.course import Course
from newtonkit.course.records.outcome import Fingerprints, Outcome
from newtonkit.course.times import TIMESTAMP

NOT_SUBMITTED, NOT_GRADED = "not submitted", "not graded"


@dataclass
class Standing:
    """`raw_score` is `None`, never zero, for work that is missing or has not been graded.

    `key` is the submission's id in the gradebook. `is_current` says that the score is for the
    work in `submitted/`, and the master as it is now.
    """

    student: str
    max_score: float
    last_name: str | None = None
    first_name: str | None = None
    email: str | None = None
    key: str | None = None
    duedate: datetime | None = None
    timestamp: datetime | None = None
    raw_score: float | None = None
    penalty: float | None = None
    is_current: bool = False
    marks: dict[str, float | None] = field(default_factory=dict)
    comments: dict[str, str] = field(default_factory=dict)
    to_review: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def score(self) -> float | None:
        if self.raw_score is None:
            return None
        return round(max(0, self.raw_score - (self.penalty or 0)), 6)

    @property
    def name(self) -> str:
        return " ".join(filter(None, [self.first_name, self.last_name]))

    @property
    def lateness(self) -> timedelta:
        if self.timestamp is None or self.duedate is None:
            return timedelta()
        return max(self.timestamp - self.duedate, timedelta())

    @property
    def unmarked(self) -> list[str]:
        return [name for name, mark in self.marks.items() if mark is None]


def by_cell(gradebook: Any, hw: str, table: Any, *columns: Any) -> Any:
    """Query the grades or the comments for the student, the cell's name, and these columns."""
    work, notebook = api.SubmittedAssignment, api.SubmittedNotebook
    return (
        gradebook.db.query(work.student_id, api.BaseCell.name, *columns)
        .select_from(table)
        .join(api.BaseCell, table.cell_id == api.BaseCell.id)
        .join(notebook, table.notebook_id == notebook.id)
        .join(work, notebook.assignment_id == work.id)
        .join(api.Assignment, work.assignment_id == api.Assignment.id)
        .filter(api.Assignment.name == hw)
        .yield_per(500)
    )


def read_gradebook(gradebook: Any, hw: str, submitters: list[str]) -> dict[str, Standing]:
    assignment, who = gradebook.find_assignment(hw), api.Student
    rows = {student: Standing(student, assignment.max_score) for student in submitters}
    for student, *name in gradebook.db.query(who.id, who.last_name, who.first_name, who.email):
        rows[student] = Standing(student, assignment.max_score, *name)

    for row in rows.values():
        row.duedate = assignment.duedate

    work, grade, comment = api.SubmittedAssignment, api.Grade, api.Comment
    columns = work.student_id, work.id, work.timestamp, work.extension
    query = gradebook.db.query(*columns, api.SubmittedNotebook.late_submission_penalty)
    for student, key, time, extension, penalty in query.join(work.notebooks).filter(
        work.assignment_id == assignment.id
    ):
        row = rows[student]
        row.key, row.timestamp, row.penalty = key, time, penalty or 0.0
        if row.duedate and extension:
            row.duedate += extension

    scores = grade.auto_score, grade.manual_score, grade.extra_credit, grade.needs_manual_grade
    for student, name, auto, manual, extra, review in by_cell(gradebook, hw, grade, *scores):
        mark = auto if manual is None else manual
        rows[student].marks[name] = None if mark is None else mark + (extra or 0)
        if review and manual is not None:
            rows[student].to_review.append(name)
    for student, name, text in by_cell(gradebook, hw, comment, comment.manual_comment):
        if text:
            rows[student].comments[name] = text

    # An extension, or a run of stock nbgrader that failed, leaves tests with no scores.
    tests = {cell.name for notebook in assignment.notebooks for cell in notebook.grade_cells}
    tests -= {cell.name for notebook in assignment.notebooks for cell in notebook.solution_cells}
    for row in rows.values():
        if row.marks and not tests.intersection(row.unmarked):
            row.raw_score = sum(filter(None, row.marks.values()))
        else:
            row.marks, row.penalty = {}, None
    return dict(sorted(rows.items()))


def graded_assignments(course: Course) -> list[str]:
    with course.gradebook() as gradebook:
        work = gradebook.db.query(api.Assignment.name).join(api.Assignment.submissions)
        return sorted(name for (name,) in work.distinct())


def standings(assignment: Assignment) -> dict[str, Standing]:
    """Return a row for everyone in the gradebook or in `submitted/`, by student id."""
    submitters = assignment.submitters()
    with assignment.course.gradebook() as gradebook:
        rows = read_gradebook(gradebook, assignment.name, submitters)
    prints = (
        Fingerprints(assignment) if assignment.name in assignment.course.assignments() else None
    )
    for student, row in rows.items():
        folder = assignment.submitted(student)
        if row.raw_score is None:
            row.notes.append(NOT_GRADED if folder.is_dir() else NOT_SUBMITTED)
            continue
        outcome = Outcome.of(assignment, student)
        if prints and folder.is_dir() and outcome.fingerprint:  # stock nbgrader leaves none
            row.is_current = outcome.fingerprint == prints.of(student)
            if not row.is_current:
                row.notes.append("the submission or the master has changed since this score")
        if again := [name for name in outcome.rewritten if name in row.to_review]:
            row.notes.append(f"changed since you marked it: {', '.join(again)}")
        if (receipt := Receipt.of(folder)).late and not (folder / TIMESTAMP).exists():
            system = receipt.form.title()
            row.notes.append(f"{system} marks it late, but gives no time, so nothing is taken off")
    return rows

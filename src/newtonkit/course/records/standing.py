"""Where each student stands on one assignment.

The gradebook is read by columns. Loading nbgrader's objects would total every score in a subquery,
at a cost that grows with the square of the class.
"""

from dataclasses import dataclass, field
from datetime import datetime, timedelta, tzinfo
from typing import Any

from nbgrader import api

from newtonkit.course.records.assignment import Assignment
from newtonkit.course.records.attempts import Receipt
from newtonkit.course.records.changes import Changes
from newtonkit.course.records.course import Course
from newtonkit.course.records.outcome import Fingerprints, Outcome
from newtonkit.course.records.questions import prefix_for
from newtonkit.course.records.register import Records
from newtonkit.course.times import TIMESTAMP, clocks_between

NOT_SUBMITTED, NOT_GRADED = "not submitted", "not graded"
HALF_A_DAY = timedelta(hours=12)  # before then, a change of the clocks cannot alter the days late


@dataclass
class Standing:
    """`raw_score` is `None`, never zero, for work that is missing or has not been graded.

    `key` is the submission's id in the gradebook, and `parts` the raw score on each of its
    notebooks, by their ids there. `is_current` says that the score is for the work in `submitted/`,
    and the master as it is now. `doubts` are those of the `notes` that come from a change to the
    master after marking by hand.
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
    doubts: list[str] = field(default_factory=list)
    parts: dict[str, float] = field(default_factory=dict)
    zone: tzinfo | None = None

    @property
    def score(self) -> float | None:
        if self.raw_score is None:
            return None
        return round(max(0, self.raw_score - (self.penalty or 0)), 6)

    @property
    def name(self) -> str:
        return " ".join(filter(None, [self.first_name, self.last_name]))

    @property
    def time_late(self) -> timedelta:
        if self.timestamp is None or self.duedate is None:
            return timedelta()
        return max(self.timestamp - self.duedate, timedelta())

    @property
    def lateness(self) -> timedelta:
        """How late it is by the course's clocks, on which a day may have 23 or 25 hours."""
        if self.duedate is None or self.time_late < HALF_A_DAY:
            return self.time_late
        return clocks_between(self.duedate, self.duedate + self.time_late, self.zone)

    @property
    def unmarked(self) -> list[str]:
        return [name for name, mark in self.marks.items() if mark is None]


def by_cell(gradebook: Any, hw: str, table: Any, *columns: Any) -> Any:
    """Query the grades or the comments for the student, the cell's id, and these columns."""
    work, notebook = api.SubmittedAssignment, api.SubmittedNotebook
    return (
        gradebook.db.query(work.student_id, table.cell_id, *columns)
        .select_from(table)
        .join(notebook, table.notebook_id == notebook.id)
        .join(work, notebook.assignment_id == work.id)
        .join(api.Assignment, work.assignment_id == api.Assignment.id)
        .filter(api.Assignment.name == hw)
        .yield_per(500)
    )


class Cells:
    """An assignment's cells as the gradebook has them: `names` by their ids, `points` by name."""

    def __init__(self, stored: Any) -> None:
        count = len(stored.notebooks)
        self.only = f"{stored.notebooks[0].name}/" if count == 1 else ""
        self.names: dict[str, str] = {}
        self.points: dict[str, float] = {}
        self.tests: set[str] = set()
        for notebook in stored.notebooks:
            graded, answers = notebook.grade_cells + notebook.task_cells, notebook.solution_cells
            prefix = prefix_for(notebook.name, count)
            self.names |= {cell.id: prefix + cell.name for cell in graded + answers}
            self.points |= {prefix + cell.name: cell.max_score for cell in graded}
            tests = {cell.name for cell in notebook.grade_cells} - {cell.name for cell in answers}
            self.tests |= {prefix + name for name in tests}

    def name_of(self, key: str) -> str:
        """Return the name of a cell that `Changes` speaks of."""
        return key.removeprefix(self.only)


def read_students(gradebook: Any, stored: Any, submitters: list[str]) -> dict[str, Standing]:
    who, work, notebook = api.Student, api.SubmittedAssignment, api.SubmittedNotebook
    rows = {student: Standing(student, stored.max_score) for student in submitters}
    for student, *name in gradebook.db.query(who.id, who.last_name, who.first_name, who.email):
        rows[student] = Standing(student, stored.max_score, *name)
    for row in rows.values():
        row.duedate = stored.duedate

    columns = work.student_id, work.id, work.timestamp, work.extension
    query = gradebook.db.query(*columns, notebook.late_submission_penalty).join(work.notebooks)
    for student, key, time, extension, penalty in query.filter(work.assignment_id == stored.id):
        row = rows[student]
        row.key, row.timestamp, row.penalty = key, time, (row.penalty or 0) + (penalty or 0.0)
        if stored.duedate and extension:
            row.duedate = stored.duedate + extension
    return dict(sorted(rows.items()))


def read_marks(gradebook: Any, hw: str, cells: Cells, rows: dict[str, Standing]) -> None:
    """No mark counts for more than its question is now worth. Extra credit is on top of that."""
    grade, comment = api.Grade, api.Comment
    scores = grade.auto_score, grade.manual_score, grade.extra_credit, grade.needs_manual_grade
    found = by_cell(gradebook, hw, grade, grade.notebook_id, *scores)
    for student, cell, notebook, auto, manual, extra, review in found:
        row, name, most = rows[student], cells.names[cell], cells.points[cells.names[cell]]
        mark = auto if manual is None else manual
        row.marks[name] = None if mark is None else min(mark, most) + (extra or 0)
        row.parts[notebook] = row.parts.get(notebook, 0) + (row.marks[name] or 0)
        if manual is not None and manual > most:
            row.doubts.append(f"your mark of {manual:g} on {name} counts as its maximum, {most:g}")
        if review and manual is not None:
            row.to_review.append(name)
    for student, cell, text in by_cell(gradebook, hw, comment, comment.manual_comment):
        if text:
            rows[student].comments[cells.names[cell]] = text


def note_changes(changes: Changes, cells: Cells, row: Standing) -> None:
    for key, reasons in changes.doubts.items():
        if row.student not in reasons or (name := cells.name_of(key)) not in row.to_review:
            continue
        if isinstance(reason := reasons[row.student], str):
            row.doubts.append(f"the question {name} {reason}")
        elif reason != cells.points[name]:
            row.doubts.append(
                f"the question {name} was out of {reason:g} when you marked it, and is now out of "
                f"{cells.points[name]:g}"
            )
    for key, marks in changes.marks.items():
        if row.student in marks and cells.name_of(key) not in row.marks:
            mark = sum(filter(None, marks[row.student]))
            row.doubts.append(
                f"your mark of {mark:g} on {cells.name_of(key)} no longer counts, since that "
                "question was removed"
            )
    for key, comments in changes.comments.items():
        if row.student in comments:
            row.comments.setdefault(cells.name_of(key), comments[row.student])


def total(row: Standing, cells: Cells, outcome: Outcome) -> None:
    """An extension, or a run of stock nbgrader that failed, leaves tests with no scores. So does
    adding a test, and then the earlier score stands until the work is graded again."""
    unscored = cells.tests.intersection(row.unmarked)
    if outcome.fingerprint and unscored < cells.tests and row.marks:
        row.marks = {name: mark for name, mark in row.marks.items() if name not in unscored}
    elif unscored or not row.marks:
        row.marks, row.penalty = {}, None
        return
    row.raw_score = sum(filter(None, row.marks.values()))


def graded_assignments(course: Course) -> list[str]:
    with course.gradebook() as gradebook:
        work = gradebook.db.query(api.Assignment.name).join(api.Assignment.submissions)
        return sorted(name for (name,) in work.distinct())


def standings(assignment: Assignment) -> dict[str, Standing]:
    """Return a row for everyone in the gradebook or in `submitted/`, by student id."""
    submitters = assignment.submitters()
    with assignment.course.gradebook() as gradebook:
        stored = gradebook.find_assignment(assignment.name)
        rows, cells = read_students(gradebook, stored, submitters), Cells(stored)
        read_marks(gradebook, assignment.name, cells, rows)
    changes, zone = Changes.of(assignment), Records.of(assignment.course).zone
    prints = (
        Fingerprints(assignment) if assignment.name in assignment.course.assignments() else None
    )
    for student, row in rows.items():
        folder, outcome = assignment.submitted(student), Outcome.of(assignment, student)
        row.zone = zone
        total(row, cells, outcome)
        note_changes(changes, cells, row)
        row.notes += row.doubts
        if row.raw_score is None:
            row.notes.insert(0, NOT_GRADED if folder.is_dir() else NOT_SUBMITTED)
            continue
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

"""Put a marked notebook where nbgrader would: in `autograded/`, and in the gradebook."""

import json
import shutil
from contextlib import suppress
from typing import Any

from nbgrader import api, utils
from sqlalchemy import insert

from newtonkit.course.files import write
from newtonkit.course.marking.inert import make_inert
from newtonkit.course.marking.mark import Marking
from newtonkit.course.notebooks import cell_id
from newtonkit.course.records.assignment import Assignment
from newtonkit.course.records.outcome import Outcome
from newtonkit.course.records.questions import Question

SHOWN_BESIDE = (".png", ".jpg", ".jpeg", ".gif")  # a written answer may refer to a picture


class Scores:
    """The automatic scores of one assignment. Each student's are written in one transaction."""

    def __init__(self, gradebook: Any, hw: str) -> None:
        assignment = gradebook.find_assignment(hw)
        (notebook,) = assignment.notebooks
        self.db, self.assignment, self.notebook = gradebook.db, assignment.id, notebook.id
        self.graded = {cell.name: cell.id for cell in notebook.grade_cells + notebook.task_cells}
        self.written = {c.name: c.id for c in notebook.solution_cells + notebook.task_cells}

    def find(self, table: Any, **keys: Any) -> str | None:
        found: str | None = self.db.query(table.id).filter_by(**keys).scalar()
        return found

    def row(self, table: Any, **keys: Any) -> str:
        if found := self.find(table, **keys):
            return found
        return str(self.db.execute(insert(table.__table__), keys).inserted_primary_key[0])

    def hold(self, student: str, outcome: Outcome) -> bool:
        """Whether the gradebook has these very scores."""
        work = self.find(api.SubmittedAssignment, assignment_id=self.assignment, student_id=student)
        notebook = self.find(api.SubmittedNotebook, notebook_id=self.notebook, assignment_id=work)
        query = self.db.query(api.Grade.cell_id, api.Grade.auto_score)
        cells = api.Grade.cell_id.in_(self.graded.values())
        stored = dict(query.filter(cells, api.Grade.notebook_id == notebook).all())
        return stored == {self.graded.get(q.name): q.score for q in outcome.questions}

    def save(
        self, student: str, questions: list[Question], blank: set[str], rewritten: set[str]
    ) -> None:
        try:
            self.row(api.Student, id=student)
            work = self.row(
                api.SubmittedAssignment, assignment_id=self.assignment, student_id=student
            )
            notebook = self.row(
                api.SubmittedNotebook, notebook_id=self.notebook, assignment_id=work
            )
            grades = self.rows(api.Grade, notebook, self.graded, api.Grade.manual_score)
            changes = []
            for q in questions:
                key, by_hand = grades[q.name]
                change = {"id": key, "auto_score": q.score}
                if by_hand is None or q.name in rewritten:
                    change["needs_manual_grade"] = q.score is None or by_hand is not None
                changes.append(change)
            self.db.bulk_update_mappings(api.Grade, changes)
            comments = self.rows(api.Comment, notebook, self.written, api.Comment.auto_comment)
            self.db.bulk_update_mappings(
                api.Comment,
                [
                    {"id": key, "auto_comment": "No response." if name in blank else None}
                    for name, (key, _) in comments.items()
                ],
            )
            self.db.commit()
        except BaseException:
            self.db.rollback()
            raise

    def rows(self, table: Any, notebook: str, cells: dict[str, str], column: Any) -> dict[str, Any]:
        """Return the id and one column of each cell's row, by its name, adding any that lack."""
        query = self.db.query(table.cell_id, table.id, column)
        query = query.filter(table.cell_id.in_(cells.values()), table.notebook_id == notebook)
        if lacking := {*cells.values()} - {cell for cell, *_ in query}:
            new = [{"cell_id": cell, "notebook_id": notebook} for cell in sorted(lacking)]
            self.db.execute(insert(table.__table__), new)
        found = {cell: rest for cell, *rest in query}
        return {name: found[cell] for name, cell in cells.items()}


def keep(assignment: Assignment, student: str, marking: Marking, scores: Scores) -> Outcome:
    """Store the notebook and its scores. Until the outcome is saved too, it counts as ungraded."""
    earlier, folder = Outcome.of(assignment, student), assignment.autograded(student)
    answers = {q.name: q.answer for q in earlier.questions}
    rewritten = {q.name for q in marking.questions if answers.get(q.name, q.answer) != q.answer}
    blank = {
        cell_id(cell)
        for cell in filter(utils.is_solution, marking.notebook.cells)
        if cell.metadata.nbgrader.get("checksum") == utils.compute_checksum(cell)
    }
    make_inert(marking.notebook)
    write(folder / assignment.master.name, json.dumps(marking.notebook))
    for name in (name for name in marking.files if name.lower().endswith(SHOWN_BESIDE)):
        with suppress(OSError):
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(marking.files[name], folder / name)
    scores.save(student, marking.questions, blank, rewritten)
    changed = sorted({*earlier.rewritten, *rewritten})
    return Outcome("", marking.questions, marking.notes, marking.added, changed)

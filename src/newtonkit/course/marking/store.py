"""Put a marked notebook where nbgrader would: in `autograded/`, and in the gradebook."""

import json
import shutil
import unicodedata
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from nbgrader import api, utils
from sqlalchemy import insert

from newtonkit.course.files import write
from newtonkit.course.marking.inert import make_inert
from newtonkit.course.marking.mark import Marking
from newtonkit.course.marking.repair import listed
from newtonkit.course.marking.scheme import Scheme
from newtonkit.course.notebooks import cell_id
from newtonkit.course.records.outcome import Outcome
from newtonkit.course.records.questions import Question, prefix_for

SHOWN_BESIDE = (".png", ".jpg", ".jpeg", ".gif", ".webp")  # a written answer may link to one


@dataclass(frozen=True)
class Cells:
    """The gradebook's ids of one notebook's graded and written cells, by their names."""

    graded: dict[str, str]
    written: dict[str, str]


class Scores:
    """The automatic scores of one assignment. Each student's are written in one transaction."""

    def __init__(self, gradebook: Any, hw: str) -> None:
        self.db, self.notebooks = gradebook.db, dict[str, Cells]()
        self.assignment = self.find(api.Assignment, name=hw)
        notebooks = gradebook.find_assignment(hw).notebooks if self.assignment else []
        for notebook in notebooks:
            prefix, tasks = prefix_for(notebook.name, len(notebooks)), notebook.task_cells
            self.notebooks[notebook.id] = Cells(
                {prefix + cell.name: cell.id for cell in notebook.grade_cells + tasks},
                {prefix + cell.name: cell.id for cell in notebook.solution_cells + tasks},
            )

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
        stored: dict[str, Any] = {}
        for id, cells in self.notebooks.items():
            notebook = self.find(api.SubmittedNotebook, notebook_id=id, assignment_id=work)
            query = self.db.query(api.Grade.cell_id, api.Grade.auto_score)
            graded = api.Grade.cell_id.in_(cells.graded.values())
            found = dict(query.filter(graded, api.Grade.notebook_id == notebook).all())
            stored |= {name: found.get(cell, "no row") for name, cell in cells.graded.items()}
        return stored == {q.name: q.score for q in outcome.questions}

    def save(
        self, student: str, questions: list[Question], blank: set[str], rewritten: set[str]
    ) -> None:
        try:
            self.row(api.Student, id=student)
            work = self.row(
                api.SubmittedAssignment, assignment_id=self.assignment, student_id=student
            )
            for id, cells in self.notebooks.items():
                notebook = self.row(api.SubmittedNotebook, notebook_id=id, assignment_id=work)
                self.save_grades(notebook, cells, questions, rewritten)
                self.save_comments(notebook, cells, blank)
            self.db.commit()
        except BaseException:
            self.db.rollback()
            raise

    def save_grades(
        self, notebook: str, cells: Cells, questions: list[Question], rewritten: set[str]
    ) -> None:
        grades = self.rows(api.Grade, notebook, cells.graded, api.Grade.manual_score)
        changes = []
        for q in (q for q in questions if q.name in grades):
            key, by_hand = grades[q.name]
            change = {"id": key, "auto_score": q.score}
            if by_hand is None or q.name in rewritten:
                change["needs_manual_grade"] = q.score is None or by_hand is not None
            changes.append(change)
        self.db.bulk_update_mappings(api.Grade, changes)

    def save_comments(self, notebook: str, cells: Cells, blank: set[str]) -> None:
        comments = self.rows(api.Comment, notebook, cells.written, api.Comment.auto_comment)
        changes = [
            {"id": key, "auto_comment": "No response." if name in blank else None}
            for name, (key, _) in comments.items()
        ]
        self.db.bulk_update_mappings(api.Comment, changes)

    def rows(self, table: Any, notebook: str, cells: dict[str, str], column: Any) -> dict[str, Any]:
        """Return the id and one column of each cell's row, by its name, adding any that lack."""
        query = self.db.query(table.cell_id, table.id, column)
        query = query.filter(table.cell_id.in_(cells.values()), table.notebook_id == notebook)
        if lacking := {*cells.values()} - {cell for cell, *_ in query}:
            new = [{"cell_id": cell, "notebook_id": notebook} for cell in sorted(lacking)]
            self.db.execute(insert(table.__table__), new)
        found = {cell: rest for cell, *rest in query}
        return {name: found[cell] for name, cell in cells.items()}


def folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


def keep(scheme: Scheme, student: str, marking: Marking, scores: Scores) -> Outcome:
    """Store the notebooks and their scores. Until the outcome is saved too, it is ungraded."""
    earlier, folder = Outcome.of(scheme.assignment, student), scheme.assignment.autograded(student)
    answers = {q.name: (q.answer_id, q.answer) for q in earlier.questions}
    rewritten = {
        q.name
        for q in marking.questions
        if q.name in answers
        and answers[q.name][0] == q.answer_id
        and answers[q.name][1] != q.answer
    }

    def beside(name: str) -> bytes | None:
        # On the student's own computer, the case of a name may not have mattered.
        alike = (path for own, path in marking.files.items() if folded(own) == folded(name))
        if path := marking.files.get(name) or next(alike, None):
            return path.read_bytes()
        return None if name in scheme.withheld else scheme.support.get(name)

    blank, lost = set(), []
    for master, notebook in marking.notebooks.items():
        blank |= {
            master.prefix + cell_id(cell)
            for cell in filter(utils.is_solution, notebook.cells)
            if cell.metadata.nbgrader.get("checksum") == utils.compute_checksum(cell)
        }
        lost += make_inert(notebook, master.released, beside)
        write(folder / master.name, json.dumps(notebook))
    for name in (name for name in marking.files if name.lower().endswith(SHOWN_BESIDE)):
        with suppress(OSError):
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(marking.files[name], folder / name)
    scores.save(student, marking.questions, blank, rewritten)
    notes = [f"A picture is missing, or cannot be shown to the marker: {listed(lost)}."] * bool(
        lost
    )
    changed = sorted({*earlier.rewritten, *rewritten})
    return Outcome("", marking.questions, marking.notes + notes, marking.added, changed)

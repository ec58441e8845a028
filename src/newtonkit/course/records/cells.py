"""Bring the gradebook's list of an assignment's cells into step with the master.

nbgrader's own `SaveCells` refuses to add or remove a cell once anybody has a grade.
"""

import json
from collections.abc import Callable, Mapping
from typing import Any

from nbformat import NotebookNode
from nbgrader import api, utils
from sqlalchemy import insert

from newtonkit.course.notebooks import cell_id
from newtonkit.course.records.assignment import Assignment
from newtonkit.course.records.changes import Changes

# Each kind of cell, which of a notebook's cells are of it, and the tables with a row for each
# submission of one.
KINDS: list[tuple[Any, Callable[[NotebookNode], bool], list[Any]]] = [
    (api.GradeCell, utils.is_grade, [api.Grade]),
    (api.SolutionCell, utils.is_solution, [api.Comment]),
    (api.TaskCell, utils.is_task, [api.Grade, api.Comment]),
]
CHANGED = "has been changed in the master since you marked it"


def record_cells(assignment: Assignment, notebooks: Mapping[str, NotebookNode]) -> None:
    """Record these notebooks, by name. They have their hidden tests, and no solutions."""
    with assignment.course.gradebook() as gradebook:
        stored = gradebook.update_or_create_assignment(assignment.name)
        recorder = Recorder(gradebook.db, stored, Changes.of(assignment))
        recorder.record(notebooks)
        recorder.changes.save(assignment)  # first, so that a kill loses no mark
        gradebook.db.commit()
        for kept, key in recorder.restored:
            kept.pop(key, None)
        recorder.changes.save(assignment)


class Recorder:
    def __init__(self, db: Any, stored: Any, changes: Changes) -> None:
        self.db, self.stored, self.changes = db, stored, changes
        self.restored: list[tuple[dict[str, Any], str]] = []
        work = api.SubmittedAssignment
        self.works = [id for (id,) in db.query(work.id).filter_by(assignment_id=stored.id)]

    def record(self, notebooks: Mapping[str, NotebookNode]) -> None:
        known = {notebook.name: notebook for notebook in self.stored.notebooks}
        gone, new = known.keys() - notebooks.keys(), notebooks.keys() - known.keys()
        if len(gone) == len(new) == 1:
            ids = {*map(cell_id, notebooks[min(new)].cells)}
            if all(cell.name in ids for cell in known[min(gone)].source_cells):  # it was renamed
                known[min(new)] = known.pop(gone.pop())
                known[min(new)].name = min(new)
        for name in gone:
            self.record_notebook(known[name], [])
            self.db.query(api.SubmittedNotebook).filter_by(notebook_id=known[name].id).delete()
            self.db.expire(known[name])
            self.db.delete(known[name])
        for name, notebook in notebooks.items():
            row = known.get(name) or self.add_notebook(name)
            row.kernelspec = json.dumps(notebook.metadata.get("kernelspec", {}))
            self.record_notebook(row, notebook.cells)

    def add_notebook(self, name: str) -> Any:
        self.db.add(row := api.Notebook(name=name, assignment=self.stored))
        self.db.flush()
        rows = [{"notebook_id": row.id, "assignment_id": work} for work in self.works]
        self.insert(api.SubmittedNotebook, rows)
        return row

    def insert(self, table: Any, rows: list[dict[str, Any]]) -> None:
        if rows:
            self.db.execute(insert(table.__table__), rows)

    def record_notebook(self, notebook: Any, cells: list[NotebookNode]) -> None:
        sources = {row.name: row for row in notebook.source_cells}
        roles = utils.is_grade, utils.is_solution, utils.is_locked, utils.is_task
        named = {cell_id(cell): cell for cell in cells if any(role(cell) for role in roles)}
        new = []
        for kind, is_of_kind, tables in KINDS:
            rows = {row.name: row for row in self.db.query(kind).filter_by(notebook_id=notebook.id)}
            wanted = {name: cell for name, cell in named.items() if is_of_kind(cell)}
            for name in rows.keys() - wanted.keys():
                self.remove(rows[name], tables)
            for name, cell in wanted.items():
                if name not in rows:
                    new.append((kind, name, tables))
                elif api.Grade in tables:
                    self.update(rows[name], cell, sources.get(name))
        for kind, name, tables in new:  # last, so that a cell of a new kind finds its old marks
            reason = CHANGED if name in sources else "was removed after you marked it, and is back"
            self.add(kind(name=name, notebook=notebook), named[name], tables, reason)
        for name in sources.keys() - named.keys():
            self.db.delete(sources[name])
        for name, cell in named.items():
            if name not in sources and self.works:
                self.changes.added = sorted({*self.changes.added, f"{notebook.name}/{name}"})
            row = sources.get(name) or api.SourceCell(name=name, notebook=notebook)
            row.cell_type, row.locked = cell.cell_type, utils.is_locked(cell)
            row.source, row.checksum = cell.source, cell.metadata.nbgrader.get("checksum")
            self.db.add(row)
        self.db.flush()

    def by_student(self, row: Any, table: Any, *columns: Any) -> dict[str, Any]:
        """Return the id and these columns of each grade or comment on a cell."""
        work, notebook = api.SubmittedAssignment, api.SubmittedNotebook
        query = self.db.query(work.student_id, table.id, *columns).select_from(table)
        query = query.join(notebook, table.notebook_id == notebook.id)
        query = query.join(work, notebook.assignment_id == work.id)
        found = query.filter(table.cell_id == row.id) if self.works else []
        return {student: rest for student, *rest in found}

    def add(self, row: Any, cell: NotebookNode, tables: list[Any], reason: str) -> None:
        """Add a cell, with any marks and comments that it had when it was removed."""
        if api.Grade in tables:
            row.max_score, row.cell_type = float(cell.metadata.nbgrader.points), cell.cell_type
        self.db.add(row)
        if not self.works:
            return
        self.db.flush()
        submitted = self.db.query(api.SubmittedNotebook.id).filter_by(notebook_id=row.notebook_id)
        key = key_of(row)
        for table in tables:
            self.insert(table, [{"cell_id": row.id, "notebook_id": id} for (id,) in submitted])
            kept: dict[str, Any] = (
                self.changes.marks if table is api.Grade else self.changes.comments
            )
            self.restored.append((kept, key))
            for student, (id,) in self.by_student(row, table).items():
                if (given := kept.get(key, {}).get(student)) is None:
                    continue
                values = {"manual_comment": given}
                if table is api.Grade:
                    values = {"manual_score": given[0], "extra_credit": given[1]}
                    self.doubt(key, student, reason)
                self.db.query(table).filter_by(id=id).update(values)

    def update(self, row: Any, cell: NotebookNode, source: Any) -> None:
        """Put each mark by hand in doubt if the cell has changed, and forget the doubts that have
        been settled."""
        key, points = key_of(row), float(cell.metadata.nbgrader.points)
        change: str | float | None = CHANGED if source and source.source != cell.source else None
        change = row.max_score if points != row.max_score else change
        row.max_score, row.cell_type = points, cell.cell_type
        if change is None and key not in self.changes.doubts:
            return
        earlier = self.changes.doubts.pop(key, {})
        columns = api.Grade.manual_score, api.Grade.needs_manual_grade
        for student, (id, by_hand, is_open) in self.by_student(row, api.Grade, *columns).items():
            reason = earlier.get(student, change) if is_open else change
            if by_hand is not None and reason is not None:
                self.doubt(key, student, reason)
                self.db.query(api.Grade).filter_by(id=id).update({"needs_manual_grade": True})

    def doubt(self, key: str, student: str, reason: str | float) -> None:
        self.changes.doubts.setdefault(key, {})[student] = reason

    def remove(self, row: Any, tables: list[Any]) -> None:
        """Remove a cell, and keep what was given on it by hand."""
        if api.Grade in tables:
            found = self.by_student(row, api.Grade, api.Grade.manual_score, api.Grade.extra_credit)
            marks = {who: given for who, (_, *given) in found.items() if given != [None, None]}
            self.changes.marks |= {key_of(row): marks} if marks else {}
        if api.Comment in tables:
            found = self.by_student(row, api.Comment, api.Comment.manual_comment)
            comments = {student: text for student, (_, text) in found.items() if text}
            self.changes.comments |= {key_of(row): comments} if comments else {}
        for table in tables:
            self.db.query(table).filter_by(cell_id=row.id).delete()
        self.db.delete(row)


def key_of(row: Any) -> str:
    return f"{row.notebook.name}/{row.name}"

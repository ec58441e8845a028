"""Run a repaired notebook against the master's tests."""

import copy
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode
from nbgrader import utils

from newtonkit.course.marking.master import Master, is_test
from newtonkit.course.marking.recognize import Placed
from newtonkit.course.marking.repair import Work, attachments
from newtonkit.course.notebooks import cell_id
from newtonkit.course.records.questions import Question, read_questions
from newtonkit.course.running.limits import MB
from newtonkit.course.running.outputs import Allowance
from newtonkit.course.running.pool import Pool, Step


@dataclass(frozen=True)
class Marking:
    """The notebook as it ran, hidden tests included. `added` is the code in cells of their own."""

    notebook: NotebookNode
    questions: list[Question]
    notes: list[str]
    added: list[str]
    files: Mapping[str, Path]


def own_cell(placed: Placed, number: int) -> NotebookNode:
    """Return a valid cell, with none of the outputs or metadata that the student's file had."""
    cell, is_released = placed.cell, placed.index is not None and cell_id(placed.cell)
    fresh = {"id": f"cell-{number}", "metadata": cell.metadata if is_released else {}}
    if cell.cell_type == "code":
        fresh |= {"cell_type": "code", "outputs": [], "execution_count": None}
    else:
        fresh |= {"cell_type": "markdown", "attachments": attachments(cell)}
    node: NotebookNode = nbformat.from_dict(fresh | {"source": cell.source})
    return node


def saved_outputs(cell: NotebookNode) -> Any:
    """A file holds long text as a list of lines."""

    def joined(value: Any) -> Any:
        if isinstance(value, dict):
            return {
                key: item if key == "traceback" else joined(item) for key, item in value.items()
            }
        return "".join(map(str, value)) if isinstance(value, list) else value

    outputs = cell.get("outputs")
    return [*map(joined, outputs)] if isinstance(outputs, list) else []


def mark(
    pool: Pool,
    master: Master,
    work: Work,
    files: Mapping[str, Path],
    *,
    to_end: bool = False,
) -> Marking:
    """Code below the last graded code cannot change a mark. Unless `to_end`, it is not run, and
    shows what the student saved."""
    cells = [own_cell(placed, number) for number, placed in enumerate(work.cells)]
    plan: list[tuple[Step, NotebookNode | None]] = []
    unprepared = [*master.tests]
    graded = [cell for cell in cells if cell.cell_type == "code" and utils.is_grade(cell)]
    allowance = Allowance(pool.limits.output_mb * MB)
    for cell, placed in zip(cells, work.cells, strict=True):
        if cell.cell_type == "code" and not (graded or to_end):
            cell.outputs = nbformat.from_dict(allowance.admit(saved_outputs(placed.cell)))
        elif is_test(cell):
            name = cell_id(cell)
            while name in unprepared:
                plan += [(step, None) for step in master.before[unprepared.pop(0)]]
            plan.append((master.tests[name], cell))
            plan += [(Step(cell.source), None)] * (name in master.shared)
            cell.source = master.tests[name].source
        elif cell.cell_type == "code" and placed.runs and cell.source.strip():
            plan.append((Step(cell.source), cell))
        if graded and cell is graded[0]:
            del graded[0]

    run = pool.run([step for step, _ in plan], files)
    for (_, shown_in), outputs in zip(plan, run.outputs, strict=True):
        if shown_in is not None:
            shown_in.outputs = nbformat.from_dict(outputs)
    metadata = copy.deepcopy(master.released.metadata)
    notebook = NotebookNode(cells=cells, metadata=metadata, nbformat=4, nbformat_minor=5)
    notes = [
        *work.notes,
        *(f"{why} Python was restarted for the other answers." for why in dict.fromkeys(run.halts)),
    ]
    errors = [output for outputs in run.outputs for output in outputs if "ename" in output]
    if any(error["ename"] == "OutOfTime" for error in errors):
        notes.append("A cell ran out of time. Does a loop never end?")
    notes += ["Its output was cut short."] * run.cut
    added = [p.cell for p in work.cells if p.index is None and p.cell.cell_type == "code"]
    sources = [cell.source for cell in added if cell.source.strip()]
    return Marking(notebook, read_questions(notebook), notes, sources, files)

"""Run a submission's repaired notebooks against the master's tests."""

import copy
import json
from collections.abc import Container, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode
from nbgrader import utils
from nbgrader.preprocessors import IgnorePattern, LimitOutput

from newtonkit.checks.verdict import NOT_ANSWERED
from newtonkit.course.credit import CreditFollowThrough
from newtonkit.course.marking.master import Master, is_test
from newtonkit.course.marking.recognize import Placed
from newtonkit.course.marking.repair import Work, attachments
from newtonkit.course.marking.submission import Submission
from newtonkit.course.notebooks import cell_id, tags_of
from newtonkit.course.records.questions import Question, read_questions
from newtonkit.course.records.rules import Rules
from newtonkit.course.running.forbidden import MOST_TOLD
from newtonkit.course.running.limits import MB
from newtonkit.course.running.outputs import Allowance
from newtonkit.course.running.pool import Pool, Run, Step


@dataclass(frozen=True)
class Marking:
    """Each notebook as it ran, hidden tests included. `added` is the code in cells of their own.

    `forbidden` has what the code tried and was not allowed, each with the test that tried it, if
    one did.
    """

    notebooks: dict[Master, NotebookNode]
    questions: list[Question]
    notes: list[str]
    forbidden: dict[str, str]
    added: list[str]
    files: Mapping[str, Path]

    def warnings(self, expected: Container[str] = ()) -> list[str]:
        tried = [what for what in self.forbidden if what not in expected]
        return [*map(warning, tried[:MOST_TOLD])]


def warning(tried: str) -> str:
    return f"It tries what grading forbids: to {tried}."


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


class Plan:
    """One notebook's steps, each with the cell that shows its outputs, if any does.

    With a separate judge, code below the last graded code cannot change a mark. Unless `to_end`,
    it is not run, and shows what the student saved.
    """

    def __init__(self, master: Master, work: Work, rules: Rules, *, to_end: bool) -> None:
        self.master, self.rules, self.unprepared = master, rules, [*master.theirs]
        cells = [own_cell(placed, number) for number, placed in enumerate(work.cells)]
        metadata = copy.deepcopy(master.released.metadata)
        self.notebook = NotebookNode(cells=cells, metadata=metadata, nbformat=4, nbformat_minor=5)
        # A test may read its own notebook, which must not show it the hidden tests.
        self.text = json.dumps(self.notebook) if rules.is_whole else ""
        self.steps: list[tuple[Step, NotebookNode | None]] = []
        code = [(c, p) for c, p in zip(cells, work.cells, strict=True) if c.cell_type == "code"]
        last = max((at for at, (cell, _) in enumerate(code) if utils.is_grade(cell)), default=-1)
        allowance = Allowance(rules.limits.output_mb * MB)
        for at, (cell, placed) in enumerate(code):
            if at > last and not (to_end or rules.is_whole):
                cell.outputs = nbformat.from_dict(allowance.admit(saved_outputs(placed.cell)))
            elif placed.runs and rules.skip_tag not in tags_of(placed.cell):
                self.add(cell)

    def add(self, cell: NotebookNode) -> None:
        master, name, visible = self.master, cell_id(cell), cell.source
        if self.rules.is_whole or is_test(cell):
            cell.source = master.locked.get(name, visible) if name else visible
        if is_test(cell) and not self.rules.is_whole:
            while name in self.unprepared:
                self.steps += [(step, None) for step in master.before[self.unprepared.pop(0)]]
            self.steps.append((Step(cell.source, master.theirs[name], is_test=True), cell))
            self.steps += [(Step(visible), None)] * (name in master.shared)
        elif cell.source.strip():
            self.steps.append((Step(cell.source, is_test=is_test(cell)), cell))

    def show(self, run: Run) -> None:
        """Put the outputs into their cells, less what nbgrader's settings leave out."""
        ignore = IgnorePattern(pattern=self.rules.ignored_stderr)
        limit = LimitOutput(max_lines=self.rules.max_lines)
        credit = [] if self.rules.is_whole else [CreditFollowThrough()]
        for (_, cell), outputs in zip(self.steps, run.outputs, strict=True):
            if cell is not None:
                cell.outputs = nbformat.from_dict(outputs)
                for preprocessor in (ignore, limit, *credit):
                    preprocessor.preprocess_cell(cell, {}, 0)


def mark(
    pool: Pool, masters: list[Master], rules: Rules, submission: Submission, *, to_end: bool = False
) -> Marking:
    works = submission.works
    plans = {
        master: Plan(master, work, rules, to_end=to_end or master is not masters[-1])
        for master, work in works.items()
    }
    texts = {master.name: plan.text for master, plan in plans.items() if plan.text}
    steps = [[step for step, _ in plan.steps] for plan in plans.values()]
    runs, forbidden = pool.run(steps, submission.files, texts), dict[str, str]()
    for plan, run in zip(plans.values(), runs, strict=True):
        plan.show(run)
        for (step, cell), tried in zip(plan.steps, run.forbidden, strict=True):
            test = plan.master.prefix + cell_id(cell) if step.is_test and cell else ""
            forbidden |= {what: forbidden.get(what) or test for what in tried}

    notebooks, questions = {}, []
    for master in masters:
        if master in plans:
            notebooks[master] = plans[master].notebook
            questions += read_questions(notebooks[master], master.prefix)
        else:
            notebooks[master] = not_handed_in(master, rules)
            blank = read_questions(notebooks[master], master.prefix)
            questions += [replace(q, score=0.0, diagnosis=NOT_ANSWERED, answer="") for q in blank]
    own = [p.cell for work in works.values() for p in work.cells if p.index is None]
    added = [cell.source for cell in own if cell.cell_type == "code" and cell.source.strip()]
    notes = submission.notes + notes_on(runs)
    return Marking(notebooks, questions, notes, forbidden, added, submission.files)


def not_handed_in(master: Master, rules: Rules) -> NotebookNode:
    """Return the released notebook, unrun, so that formgrader has something to show."""
    cells = [Placed(copy.deepcopy(cell), at) for at, cell in enumerate(master.released.cells)]
    return Plan(master, Work(cells, []), rules, to_end=True).notebook


def notes_on(runs: list[Run]) -> list[str]:
    halts = dict.fromkeys(why for run in runs for why in run.halts)
    notes = [
        f"One answer did not finish, and Python was restarted for the others. {why}"
        for why in halts
    ]
    outputs = [output for run in runs for outputs in run.outputs for output in outputs]
    if any(output.get("ename") == "OutOfTime" for output in outputs):
        notes.append("A cell ran out of time. Does a loop never end?")
    return notes + ["Its output was cut short."] * any(run.cut for run in runs)

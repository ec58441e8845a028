"""Read the score and the diagnosis of each question from a notebook that has been run."""

import re
import textwrap
from dataclasses import dataclass

from nbformat import NotebookNode
from nbgrader import utils

from newtonkit.checks.hints import explain
from newtonkit.checks.verdict import NOT_ANSWERED
from newtonkit.course.errors import CourseError
from newtonkit.course.notebooks import cell_id


@dataclass(frozen=True)
class Question:
    """One graded cell. `score` is `None` while it waits to be marked by hand.

    Where an assignment has several notebooks, a cell's name begins with its notebook's and a slash.
    """

    name: str
    points: float
    score: float | None
    written: bool
    diagnosis: str
    answer_id: str
    answer: str

    @property
    def label(self) -> str:
        """The name as a student reads it: "1e_x_star" is "1e x_star"."""
        return re.sub(r"((?:^|/)\d+[a-z]?)_", r"\1 ", self.name)

    @property
    def is_blank(self) -> bool:
        return self.diagnosis == NOT_ANSWERED

    @property
    def is_failed(self) -> bool:
        """A test that is worth nothing can fail too."""
        if self.score is None:
            return False
        return (
            self.score < self.points if self.points else bool(self.diagnosis and not self.written)
        )

    @property
    def headline(self) -> str:
        return self.diagnosis.partition("\n")[0]


def prefix_for(notebook: str, count: int) -> str:
    """Return how the names of this notebook's cells begin, if there are `count` notebooks."""
    return f"{notebook}/" if count > 1 else ""


def error_in(cell: NotebookNode) -> NotebookNode | None:
    return next((out for out in cell.get("outputs", []) if out.output_type == "error"), None)


def describe(error: NotebookNode) -> str:
    """Say what was raised. A traceback is never shown, because it would quote the hidden tests."""
    if error.ename in ("KeyboardInterrupt", "CellTimeoutError"):
        return "It ran out of time. Does a loop never end?"
    if error.ename in ("Halted", "OutOfTime"):
        return str(error.evalue)
    reason = textwrap.shorten(re.sub(r" \(\d+\.py, (line \d+)\)", r" (\1)", error.evalue), 300)
    return hint_for(error) or f"{error.ename}: {reason}".removesuffix(": ")


def hint_for(error: NotebookNode) -> str | None:
    return explain(re.sub(r"\x1b\[[0-9;]*m", "", "\n".join([*error.traceback, error.evalue])))


def is_blank(error: NotebookNode) -> bool:
    stub = error.ename == "NotImplementedError" and not hint_for(error)
    return stub or error.ename == "NotAnswered"


def diagnose(test: NotebookNode, before: list[NotebookNode]) -> str:
    error = error_in(test)
    if error is None:
        printed = [out.text for out in test.outputs if out.get("name") == "stderr"]
        warning = textwrap.shorten("".join(printed), 300)
        return (
            f"A warning was printed, which nbgrader counts as failure: {warning}" if printed else ""
        )
    if is_blank(error):
        return NOT_ANSWERED
    if error.ename in ("CheckFailed", "FollowThrough"):
        # A check begins with the answer's name, which a list of questions shows already.
        name, _, reason = error.evalue.partition(": ")
        return str(reason if reason and name.split(" and ")[0] in test.source else error.evalue)
    if error.ename == "NameError":  # the cell that should have defined the name failed first
        given = [cell for cell in before if utils.is_locked(cell) and not utils.is_grade(cell)]
        answers = [cell for cell in before if utils.is_solution(cell)]
        for who, cells in {"A set-up cell": given, "Your answer": answers[-1:]}.items():
            for cause in filter(None, map(error_in, cells)):
                if is_blank(cause):
                    return NOT_ANSWERED
                return f"{who} did not run. {describe(cause)}"
    return describe(error)


def score_of(cell: NotebookNode) -> float | None:
    try:
        score: float | None = utils.determine_grade(cell)[0]
    except (ValueError, KeyError):
        raise CourseError(
            f"The last value of the test {cell_id(cell)} is empty or above its points, and "
            "nbgrader reads that value as partial credit."
        ) from None
    return score


def read_questions(notebook: NotebookNode, prefix: str = "") -> list[Question]:
    questions, answer = [], None
    for index, cell in enumerate(notebook.cells):
        written = utils.is_solution(cell) or utils.is_task(cell)
        if written:
            answer = cell
        if utils.is_task(cell):
            score, diagnosis = None, ""
        elif not utils.is_grade(cell):
            continue
        else:
            score = score_of(cell)
            blank = NOT_ANSWERED if score == 0 else ""
            diagnosis = blank if written else diagnose(cell, notebook.cells[:index])
        points = float(cell.metadata.nbgrader.points)
        source = (prefix + cell_id(answer), answer.source) if answer else ("", "")
        if not diagnosis and score is not None and score < points:
            diagnosis = "The test gave it only part of the points."
        questions.append(
            Question(prefix + cell_id(cell), points, score, written, diagnosis, *source)
        )
    return questions

"""Run a master's own test cells on other answers, in this process. The tests use this too."""

import io
import linecache
import re
import sys
from collections.abc import Mapping
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

import nbformat
from nbgrader import utils

from newtonkit.checks import CheckFailed
from newtonkit.checks.call import FAILED
from newtonkit.checks.derivation import Line
from newtonkit.checks.hints import hint_for
from newtonkit.checks.notebook import Notebook


class Master:
    """`answers` holds each answer cell's source, and `questions` its test cells' ids, by its id."""

    def __init__(self, path: Path) -> None:
        self.cells = nbformat.read(path, 4).cells
        self.answers: dict[str, str] = {}
        self.questions: dict[str, list[str]] = {}
        self.tests: dict[str, str] = {}
        self.names: dict[str, Any] = {}
        sys.path.insert(0, str(path.parent))
        try:
            for cell in self.cells:
                if cell.cell_type == "code" and "nbgrader" in cell.metadata:
                    self.add(cell.metadata.nbgrader.grade_id, cell)
        finally:
            sys.path.remove(str(path.parent))
        self.given = Notebook.given

    def add(self, name: str, cell: Any) -> None:
        if utils.is_grade(cell):
            self.tests[name] = cell.source
            self.questions[[*self.answers][-1]].append(name)
            return
        if utils.is_solution(cell):
            self.answers[name], self.questions[name] = cell.source, []
        run_cell(cell.source, self.names)

    def run(self, *cells: str) -> dict[str, Any]:
        """Run cells in a fresh notebook that has the master's names, and return its names."""
        Notebook.names, Notebook.given = dict(self.names), self.given
        FAILED.clear()
        for check in vars(self.names["check"]).values():
            if isinstance(check, Line):
                check.attempt = None
        for cell in cells:
            run_cell(cell, Notebook.names)
        return Notebook.names

    def verdict(self, question: str, names: dict[str, Any], seed: int | None) -> CheckFailed | None:
        test = self.tests[question]
        if seed is not None:
            test = re.sub(r"seed=\d+", f"seed={seed}", test.partition("BEGIN HIDDEN TESTS")[2])
        try:
            printed = run_cell(test, names)
        except CheckFailed as failure:
            return failure
        return None if "✓" in printed else CheckFailed("The test cell passed nothing.")

    def complaint(self, question: str, answer: str, *, seed: int | None = None) -> str | None:
        """Return what the test cell says against `answer`. With `seed`, run its hidden part."""
        failure = self.verdict(question, self.run(answer), seed)
        return str(failure) if failure else None

    def verdicts(
        self, answers: Mapping[str, str], *, seed: int | None = None
    ) -> dict[str, CheckFailed | None]:
        """Run these answer cells in the notebook's order, each followed by its tests."""
        names, found = self.run(), dict[str, CheckFailed | None]()
        for cell in filter(answers.__contains__, self.answers):
            try:
                run_cell(answers[cell], names)
            except Exception as error:
                shown = CheckFailed(hint_for(error) or repr(error))
                found |= dict.fromkeys(self.questions[cell], shown)
            else:
                found |= {q: self.verdict(q, names, seed) for q in self.questions[cell]}
        return found


def run_cell(source: str, names: dict[str, Any]) -> str:
    """Keep the source where `inspect` finds it, as a kernel does, and return what it prints."""
    file = f"<cell {hash(source)}>"
    linecache.cache[file] = (len(source), None, source.splitlines(keepends=True), file)
    with redirect_stdout(io.StringIO()) as printed:
        exec(compile(source, file, "exec"), names)
    return printed.getvalue()

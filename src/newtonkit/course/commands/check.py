"""Run a student's notebook afresh, as grading will, without changing it."""

import ast
import logging
from dataclasses import dataclass
from pathlib import Path

from nbclient.exceptions import DeadKernelError
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell
from nbgrader import utils
from nbgrader.preprocessors import ClearOutput, Execute, IgnorePattern
from traitlets.config import Config

from newtonkit.course.config import configure
from newtonkit.course.credit import CreditFollowThrough
from newtonkit.course.errors import CourseError
from newtonkit.course.marking.code import own_modules
from newtonkit.course.marking.forecast import files_beside, own_files_used, presumed_master
from newtonkit.course.marking.mark import mark, warning
from newtonkit.course.marking.master import is_test
from newtonkit.course.marking.recognize import Placed
from newtonkit.course.marking.repair import Work, is_intact
from newtonkit.course.marking.scheme import modules_to_warm, seems_whole
from newtonkit.course.marking.submission import Submission
from newtonkit.course.notebooks import (
    cell_id,
    read_notebook,
    require_graded_cells,
    require_sound_metadata,
)
from newtonkit.course.records.questions import Question, read_questions
from newtonkit.course.records.rules import Rules
from newtonkit.course.running.pool import Pool
from newtonkit.course.running.server import can_fork

LOOKOUT = "from newtonkit.course.running.forbidden import watch_kernel as _watch\n_lookout = _watch"


@dataclass(frozen=True)
class Forecast:
    """What the visible tests make of each question, and what else will happen in grading."""

    questions: list[Question]
    warnings: list[str]


def check(path: Path) -> Forecast:
    notebook = read_notebook(path)
    require_sound_metadata(notebook, path.name)
    require_graded_cells([notebook], path.name)
    warnings = edits_in(notebook)
    files = files_beside(path, notebook)
    own = own_modules(files)
    warnings += [
        f"Your code names {name}. Unless it came with the assignment, grading will not have it: "
        "put what you need into the notebook, or hand it in too."
        for name in own_files_used(notebook, files)
    ]
    rules = Rules.from_handout(notebook.metadata, seems_whole=seems_whole([notebook], own))
    if not can_fork():
        return in_a_kernel(path, notebook, rules, warnings)
    master = presumed_master(path.name, notebook, own)
    work = Work([Placed(cell, index) for index, cell in enumerate(notebook.cells)], [])
    modules = modules_to_warm([notebook], own, is_whole=rules.is_whole)
    with Pool(files, modules, [], rules.limits, is_whole=rules.is_whole) as pool:
        marking = mark(pool, [master], rules, Submission({master: work}, {}, []))
    forbidden = [f"{text} The points above allow for that." for text in marking.warnings()]
    return Forecast(marking.questions, warnings + marking.notes + forbidden)


def edits_in(notebook: NotebookNode) -> list[str]:
    """Raise if a test has been edited, and warn of any other cell that grading will put back."""
    locked = [c for c in notebook.cells if c.cell_type == "code" and utils.is_locked(c)]
    edited = [c for c in locked if "checksum" in c.metadata.nbgrader and not is_intact(c)]
    if tests := [*filter(is_test, edited)]:
        raise CourseError(
            f"The test cell of {cell_id(tests[0])} has been edited, and grading will not use the "
            "edit. Undo it, or copy the cell's text from a fresh copy of the assignment."
        )
    return [
        f"The cell {cell_id(cell)} has been edited. Grading will run the original after it."
        for cell in edited
    ]


def in_a_kernel(path: Path, notebook: NotebookNode, rules: Rules, warnings: list[str]) -> Forecast:
    """Windows cannot fork, so there it runs unconfined, and is only watched."""
    config, silent = Config(), logging.Logger("nbgrader", logging.CRITICAL)
    configure(config)
    config.Execute.timeout = round(rules.limits.longest_cell)
    config.Execute.skip_cells_with_tag = rules.skip_tag
    first = new_code_cell(f"{LOOKOUT}(get_ipython(), threads={rules.is_whole})")
    notebook.cells = [first, *notebook.cells, last := new_code_cell("_lookout.seen")]
    resources = {"metadata": {"path": str(path.resolve().parent)}}
    ClearOutput().preprocess(notebook, resources)
    try:
        with utils.setenv(NBGRADER_EXECUTION="validate"):
            Execute(kernel_name="python3", config=config, log=silent).preprocess(
                notebook, resources
            )
    except DeadKernelError:
        raise CourseError(
            f"Python stopped while running {path.name}. Does a cell call exit() or fill the memory?"
        ) from None
    ignored = rules.ignored_stderr if rules.is_whole else "^"  # a separate judge ignores all
    IgnorePattern(pattern=ignored).preprocess(notebook, resources)
    CreditFollowThrough().preprocess(notebook, resources)
    tried = [
        what
        for out in last.outputs
        if "data" in out
        for what in ast.literal_eval(out.data["text/plain"])
    ]
    return Forecast(read_questions(notebook), warnings + [*map(warning, tried)])

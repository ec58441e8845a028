"""Run a student's notebook afresh, as grading will, without changing it."""

import logging
from pathlib import Path

from nbclient.exceptions import DeadKernelError
from nbgrader import utils
from nbgrader.preprocessors import ClearOutput, Execute
from traitlets.config import Config

from newtonkit.course.config import configure
from newtonkit.course.errors import CourseError
from newtonkit.course.notebooks import cell_id, read_notebook, require_sound_metadata
from newtonkit.course.records.questions import Question, read_questions


def check(path: Path) -> list[Question]:
    """Return what the visible tests make of each question."""
    notebook = read_notebook(path)
    require_sound_metadata(notebook, path.name)
    for cell in filter(utils.is_grade, notebook.cells):
        released = cell.metadata.nbgrader.get("checksum", utils.compute_checksum(cell))
        if not utils.is_solution(cell) and released != utils.compute_checksum(cell):
            raise CourseError(
                f"The test cell of {cell_id(cell)} has been edited, and grading will not use the "
                "edit. Undo it, or copy the cell's text from a fresh copy of the assignment."
            )
    resources = {"metadata": {"path": str(path.resolve().parent)}}
    silent = logging.Logger("nbgrader", logging.CRITICAL)
    config = Config()
    configure(config)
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
    return read_questions(notebook)

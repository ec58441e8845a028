"""Run nbgrader's converter on one master, and turn a failure into a sentence."""

import copy
import logging
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from logging.handlers import BufferingHandler
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from nbconvert.exporters import NotebookExporter
from nbgrader.converters import GenerateAssignment, NbGraderException
from nbgrader.coursedir import CourseDirectory

from newtonkit.course.errors import CourseError
from newtonkit.course.notebooks import read_notebook
from newtonkit.course.records.assignment import Assignment
from newtonkit.course.records.course import CONFIG_FILE, Course


class AnyUnicode(NotebookExporter):
    """nbconvert reads only plain UTF-8; Windows editors also write a byte-order mark or UTF-16."""

    def from_file(self, file_stream: Any, resources: Any = None, **options: Any) -> Any:
        return self.from_notebook_node(read_notebook(Path(file_stream.name)), resources, **options)


class OneMaster(GenerateAssignment):
    exporter_class = AnyUnicode
    master: Path

    # nbgrader searches by glob, which misreads a folder with brackets in its name.
    def init_notebooks(self) -> None:
        folder = self._format_source(self.master.parent.name, self.coursedir.student_id)
        self.assignments = {folder: [f"{folder}/{self.master.name}"]}


def generate(course: Course, master: Path, destination: str, *, record: bool) -> None:
    # The converter catches every error, and leaves its cause only in its log.
    log, errors = logging.Logger("nbgrader", logging.ERROR), BufferingHandler(capacity=1000)
    log.addHandler(errors)
    config = copy.deepcopy(course.config)
    config.SaveCells.enabled, config.GenerateAssignment.no_database = record, not record
    coursedir = CourseDirectory(config=config, release_directory=destination)
    converter = OneMaster(coursedir=coursedir, config=config, log=log, force=True)
    converter.master = master
    try:
        converter.start()
    except NbGraderException as failure:
        messages = [entry.getMessage().strip() for entry in errors.buffer]
        raised = [text.splitlines()[-1] for text in messages if text.startswith("Traceback")]
        cause = raised[0].partition(": ")[2] or raised[0] if raised else str(failure)
        raise CourseError(f"nbgrader could not process {master.name}: {cause}") from None


@contextmanager
def student_version(assignment: Assignment, *, record: bool = True) -> Iterator[Path]:
    """Yield a scratch folder with the student's version. `record` it in the gradebook too."""
    master = assignment.master
    read_notebook(master)
    with (
        assignment.course.gradebook() if record else nullcontext(),
        TemporaryDirectory() as scratch,
    ):
        generate(assignment.course, master, scratch, record=record)
        yield Path(scratch, assignment.name)


def scratch_copy(course: Course, assignments: list[str], root: Path) -> Course:
    """Make a course with these masters and the same settings, but none of the class's data."""
    others = set(course.assignments()) - set(assignments)
    shutil.copytree(
        course.solutions,
        root / course.solutions.relative_to(course.root),
        ignore=lambda folder, names: others if Path(folder) == course.solutions else (),
    )
    if (course.root / CONFIG_FILE).exists():
        shutil.copy(course.root / CONFIG_FILE, root)
    return Course(root, db_url=f"sqlite:///{root.resolve() / 'gradebook.db'}")

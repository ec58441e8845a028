"""Run nbgrader's converters on one notebook, and turn a failure into a sentence."""

import logging
import shutil
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from logging.handlers import BufferingHandler
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from nbconvert.exporters import NotebookExporter
from nbgrader.converters import Autograde, GenerateAssignment, NbGraderException
from nbgrader.coursedir import CourseDirectory
from sqlalchemy.exc import SAWarning

from newtonkit.course.errors import CourseError
from newtonkit.course.layout import CONFIG_FILE, Course
from newtonkit.course.notebooks import read_notebook


class AnyUnicode(NotebookExporter):
    """nbconvert reads only plain UTF-8; Windows editors also write a byte-order mark or UTF-16."""

    def from_file(self, file_stream: Any, resources: Any = None, **options: Any) -> Any:
        return self.from_notebook_node(read_notebook(Path(file_stream.name)), resources, **options)


def convert(converter: Any, course: Course, notebook: Path, **directories: str) -> None:
    class OneNotebook(converter):
        exporter_class = AnyUnicode

        # nbgrader searches by glob, which misreads a folder or a student id with brackets in it.
        def init_notebooks(self) -> None:
            folder = self._format_source(notebook.parent.name, self.coursedir.student_id)
            self.assignments = {folder: [f"{folder}/{notebook.name}"]}

    # The converters catch every error, and leave its cause only in their log.
    log, errors = logging.Logger("nbgrader", logging.ERROR), BufferingHandler(capacity=1000)
    log.addHandler(errors)
    coursedir = CourseDirectory(config=course.config, **directories)
    try:
        with warnings.catch_warnings(action="ignore", category=SAWarning):  # nbgrader's own
            OneNotebook(coursedir=coursedir, config=course.config, log=log, force=True).start()
    except NbGraderException as failure:
        messages = [record.getMessage().strip() for record in errors.buffer]
        raised = [text.splitlines()[-1] for text in messages if text.startswith("Traceback")]
        cause = raised[0].partition(": ")[2] or raised[0] if raised else str(failure)
        raise CourseError(f"nbgrader could not process {notebook.name}: {cause}") from None


@contextmanager
def student_version(course: Course, hw: str) -> Iterator[Path]:
    """Record the master in the gradebook, and yield a scratch folder with the student's version."""
    master = course.master(hw)
    read_notebook(master)
    with course.gradebook(), TemporaryDirectory() as scratch:
        convert(GenerateAssignment, course, master, release_directory=scratch)
        yield Path(scratch, hw)


def autograde(course: Course, hw: str, student: str) -> Path:
    """Run a submission against the recorded master, store its scores, and return it as run."""
    name = course.master(hw).name
    convert(Autograde, course, course.submitted(hw, student) / name, student_id=student)
    return course.autograded(hw, student) / name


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

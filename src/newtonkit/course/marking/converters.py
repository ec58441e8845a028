"""Run nbgrader's converter on an assignment, and turn a failure into a sentence."""

import copy
import logging
import re
import shutil
import warnings
from contextlib import chdir
from dataclasses import dataclass, field
from logging.handlers import BufferingHandler
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from nbconvert.exporters import NotebookExporter
from nbformat import NotebookNode
from nbformat.warnings import MissingIDFieldWarning
from nbgrader.converters import GenerateAssignment, NbGraderException
from nbgrader.coursedir import CourseDirectory
from nbgrader.preprocessors import ClearSolutions, SaveCells
from traitlets.utils.importstring import import_item

from newtonkit.course.errors import CourseError
from newtonkit.course.notebooks import read_notebook
from newtonkit.course.records.assignment import Assignment
from newtonkit.course.records.course import CONFIG_FILE, Course
from newtonkit.course.stubs import ClearModelAnswers

RAISED = re.compile(r"(?s)Traceback.*\n[\w.]*(?:Error|Exception): (.+)")  # the last one's message


class AnyUnicode(NotebookExporter):
    """nbconvert reads only plain UTF-8; Windows editors also write a byte-order mark or UTF-16."""

    def from_file(self, file_stream: Any, resources: Any = None, **options: Any) -> Any:
        return self.from_notebook_node(read_notebook(Path(file_stream.name)), resources, **options)


class MastersOnly(GenerateAssignment):
    """Converts these notebooks, and leaves the other files and the gradebook alone."""

    exporter_class = AnyUnicode
    masters: list[Path]

    # nbgrader searches by glob, which misreads a folder with brackets in its name.
    def init_notebooks(self) -> None:
        folder = self._format_source(self.masters[0].parent.name, self.coursedir.student_id)
        self.assignments = {folder: [f"{folder}/{master.name}" for master in self.masters]}

    def init_assignment(self, assignment_id: str, student_id: str) -> None:
        """There is nothing to copy or to record."""


@dataclass
class Versions:
    """Each notebook at three stages, by its file's name: `solved` has all that the master has, with
    any header and generated tests; `recorded` has lost its solutions; `released` its hidden tests.
    """

    solved: dict[str, NotebookNode] = field(default_factory=dict)
    recorded: dict[str, NotebookNode] = field(default_factory=dict)
    released: dict[str, NotebookNode] = field(default_factory=dict)


def copier(copies: dict[str, NotebookNode]) -> Any:
    def keep_a_copy(notebook: NotebookNode, resources: Any) -> Any:
        copies[f"{resources['nbgrader']['notebook']}.ipynb"] = copy.deepcopy(notebook)
        return notebook, resources

    return keep_a_copy


def give_ids(notebook: NotebookNode, resources: Any) -> Any:
    """nbformat would give a header's cells random ids, and so make every release differ."""
    taken = set()
    for number, cell in enumerate(notebook.cells if notebook.nbformat_minor >= 5 else []):
        if "id" not in cell or cell.id in taken:
            cell.id = f"released-{number}"
        taken.add(cell.id)
    return notebook, resources


def with_copiers(steps: list[Any], versions: Versions) -> list[Any]:
    """Return the course's preprocessors, with a copy taken at each stage."""
    steps = [import_item(step) if isinstance(step, str) else step for step in steps]

    def place_of(kind: type) -> int:
        for place, step in enumerate(steps):
            if issubclass(step if isinstance(step, type) else type(step), kind):
                return place
        raise CourseError(
            f"{CONFIG_FILE} leaves {kind.__name__} out of GenerateAssignment.preprocessors, "
            "which is not supported."
        )

    steps[place_of(SaveCells)] = copier(versions.recorded)
    steps.insert(place_of(ClearSolutions), copier(versions.solved))
    last = [ClearModelAnswers] * (ClearModelAnswers not in steps)
    return [*steps, *last, give_ids, copier(versions.released)]


def generate(assignment: Assignment) -> Versions:
    # The converter catches every error, and leaves its cause only in its log.
    log, errors = logging.Logger("nbgrader", logging.ERROR), BufferingHandler(capacity=1000)
    log.addHandler(errors)
    config, versions = copy.deepcopy(assignment.course.config), Versions()
    config.Exporter.optimistic_validation = True  # once at the end, and not after every step
    # nbgrader looks for a header and for autotests.yml in the current folder.
    with (
        TemporaryDirectory() as scratch,
        chdir(assignment.course.root),
        warnings.catch_warnings(action="ignore", category=MissingIDFieldWarning),
    ):
        coursedir = CourseDirectory(config=config, release_directory=scratch)
        converter = MastersOnly(coursedir=coursedir, config=config, log=log, force=True)
        converter.masters = assignment.masters
        converter.preprocessors = with_copiers(converter.preprocessors, versions)
        try:
            converter.start()
        except NbGraderException as failure:
            messages = [entry.getMessage().strip() for entry in errors.buffer]
            raised = [found[1] for text in messages if (found := RAISED.match(text))]
            cause = " ".join(raised[0].split()) if raised else str(failure)
            *_, failed = assignment.masters[: len(versions.released) + 1]
            raise CourseError(f"nbgrader could not process {failed.name}: {cause}") from None
    return versions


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

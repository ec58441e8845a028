"""An assignment's mark scheme: its masters, its other files, and the rules for running them."""

import hashlib
import re
from collections.abc import Iterable, Iterator
from functools import cached_property
from urllib.parse import unquote

import nbformat
from nbformat import NotebookNode
from nbgrader import utils

from newtonkit.course.marking.code import all_imported, own_modules, uses_checks
from newtonkit.course.marking.converters import Versions, generate
from newtonkit.course.marking.master import Master, is_test
from newtonkit.course.marking.pictures import TYPES
from newtonkit.course.notebooks import read_notebook, require_graded_cells, require_sound_metadata
from newtonkit.course.records.assignment import Assignment
from newtonkit.course.records.cells import record_cells
from newtonkit.course.records.changes import Changes
from newtonkit.course.records.questions import prefix_for
from newtonkit.course.records.rules import METADATA, Rules, unsupported
from newtonkit.course.running.pool import Pool


def code_in(notebooks: Iterable[NotebookNode]) -> list[NotebookNode]:
    return [cell for notebook in notebooks for cell in notebook.cells if cell.cell_type == "code"]


def seems_whole(notebooks: Iterable[NotebookNode], own: dict[str, list[str]]) -> bool:
    """Whether nothing but an answer imports `newtonkit.checks`, even by way of another module."""
    return not uses_checks([c.source for c in code_in(notebooks) if not utils.is_solution(c)], own)


def modules_to_warm(
    notebooks: Iterable[NotebookNode], own: dict[str, list[str]], *, is_whole: bool
) -> list[str]:
    cells = code_in(notebooks)
    if not is_whole:  # a student's process must learn nothing of a test or a solution
        cells = [cell for cell in cells if not (utils.is_solution(cell) or is_test(cell))]
    modules = all_imported([cell.source for cell in cells], own)
    return [name for name in modules if not (is_whole and name.partition(".")[0] in own)]


class Scheme:
    """`support` has the files beside the masters. Of them, students hand in their own version of
    those in `editable`. Converting the masters takes a while, and waits until it is needed."""

    def __init__(self, assignment: Assignment) -> None:
        self.assignment, course = assignment, assignment.course
        self.written = {path.name: read_notebook(path) for path in assignment.masters}
        for name, notebook in self.written.items():
            require_sound_metadata(notebook, name)
        require_graded_cells(self.written.values(), ", ".join(self.written))
        files = course.files(assignment.source)
        self.support = {name: data for name, data in files.items() if not name.endswith(".ipynb")}
        excluded = course.config.Autograde.get("exclude_overwriting", {})
        self.editable = {*excluded.get(assignment.name, [])} & self.support.keys()
        self.own = own_modules(self.support)
        frames = [course.config.IncludeHeaderFooter.get(end) for end in ("header", "footer")]
        self.sources = [read_notebook(course.root / name) for name in frames if name]
        self.sources += self.written.values()
        course.require_sound_limits()
        self.rules = Rules.of(course.config, is_whole=seems_whole(self.sources, self.own))

    def pool(self) -> Pool:
        """Start a pool that has imported what the assignment does."""
        course = self.assignment.course
        modules = modules_to_warm(self.sources, self.own, is_whole=self.rules.is_whole)
        support = {name: data for name, data in self.support.items() if name not in self.editable}
        private = [course.root, course.solutions, self.assignment.submitted("anyone").parents[1]]
        return Pool(support, modules, private, self.rules.limits, is_whole=self.rules.is_whole)

    @cached_property
    def versions(self) -> Versions:
        return generate(self.assignment)

    @cached_property
    def masters(self) -> list[Master]:
        solved, count = self.versions.solved, len(self.written)
        return [
            Master(name, solved[name], released, prefix_for(name.removesuffix(".ipynb"), count))
            for name, released in self.versions.released.items()
        ]

    @cached_property
    def method(self) -> str:
        """A digest of what a score depends on beyond the files in the master's folder."""
        cells = [cell.source for master in self.masters for cell in master.solved.cells]
        return hashlib.sha256(
            ascii([self.rules, sorted(self.editable), cells]).encode()
        ).hexdigest()

    def record(self) -> None:
        """Put the cells into the gradebook."""
        recorded = self.versions.recorded
        record_cells(self.assignment, {n.removesuffix(".ipynb"): recorded[n] for n in recorded})
        added = [key.rpartition("/") for key in Changes.of(self.assignment).added]
        for master in self.masters:
            master.late = {
                cell for notebook, _, cell in added if f"{notebook}.ipynb" == master.name
            }

    @cached_property
    def withheld(self) -> list[str]:
        """The picture files that only a model answer shows."""

        def text_of(notebooks: Iterable[NotebookNode], kinds: tuple[str, ...]) -> str:
            cells = [cell for notebook in notebooks for cell in notebook.cells]
            return unquote("\n".join(cell.source for cell in cells if cell.cell_type in kinds))

        shown = text_of(self.versions.solved.values(), ("markdown",))
        needed = text_of(self.versions.released.values(), ("markdown", "code"))
        needed += text_of(self.versions.solved.values(), ("code",))
        pictures = [name for name in self.support if name.lower().endswith(tuple(TYPES))]
        patterns = {name: re.compile(rf"(?<![\w:-]){re.escape(name)}") for name in pictures}
        return [name for name, p in patterns.items() if p.search(shown) and not p.search(needed)]

    def handout(self) -> dict[str, bytes]:
        """Return the student's version: each file's content, by its name."""
        files = {name: data for name, data in self.support.items() if name not in self.withheld}
        for name, notebook in self.versions.released.items():
            if unusual := self.rules.unusual(seems_whole=seems_whole([notebook], self.own)):
                notebook = NotebookNode(notebook, metadata=notebook.metadata | {METADATA: unusual})
            files[name] = f"{nbformat.writes(notebook)}\n".encode()
        return dict(sorted(files.items()))

    def unsupported(self) -> Iterator[str]:
        """Name whatever would be graded wrongly."""
        yield from unsupported(self.assignment.course.config)
        for name, notebook in self.written.items():
            language = notebook.metadata.get("kernelspec", {}).get("language", "python")
            if not language.lower().startswith(("python", "ipython")):
                yield f"{name} is in {language}, and only Python is supported."
        for master in [] if self.rules.is_whole else self.masters:
            yield from master.beyond_a_judge()

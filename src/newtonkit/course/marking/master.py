"""One notebook of a master, and what grading needs to know of its cells."""

import ast
import copy
from collections.abc import Iterator

from nbformat import NotebookNode
from nbgrader import utils

from newtonkit.course.marking.code import bound, is_import, parsed, patches, words
from newtonkit.course.notebooks import cell_id
from newtonkit.course.running.pool import Step


def is_test(cell: NotebookNode) -> bool:
    return cell.cell_type == "code" and utils.is_grade(cell) and not utils.is_solution(cell)


class Master:
    """One notebook, with its solutions and as it is `released`. `name` is its file's name, and
    `prefix` how the names of its questions begin. `late` lists the cells added in mid-term.

    By cell id: `locked` has the full text of each cell that a student may not change, and
    `defines` the names by which an answer is known. For a separate judge, `theirs` has the
    student's names that a test sees, and `before` the given code to run ahead of it.

    A name that an answer cell of the master sets is the student's. All others, every module among
    them, are the judge's own.
    """

    def __init__(
        self, name: str, solved: NotebookNode, released: NotebookNode, prefix: str = ""
    ) -> None:
        self.name, self.solved, self.released, self.prefix = name, solved, released, prefix
        self.late: set[str] = set()
        code_cells = [cell for cell in solved.cells if cell.cell_type == "code"]
        self.locked = {cell_id(c): c.source for c in code_cells if utils.is_locked(c)}
        self.theirs: dict[str, list[str]] = {}
        self.before: dict[str, list[Step]] = {}
        self.defines: dict[str, set[str]] = {}
        stubs = {cell_id(cell): cell.source for cell in released.cells}
        tested = {word for cell in filter(is_test, code_cells) for word in words(cell.source)}
        theirs: set[str] = set()
        given: list[Step] = []
        for cell in code_cells:
            code, id = parsed(cell.source), cell_id(cell)
            if is_test(cell):
                self.theirs[id], self.before[id], given = sorted(theirs), given, []
            elif utils.is_solution(cell):
                imports = [line for line in code.body if isinstance(line, ast.Import)]
                lines = [*imports, *filter(is_import, parsed(stubs.get(id, "")).body)]
                ours = ast.Module([*lines], [])
                own = {*bound(code)} - {*bound(ours)}
                theirs, self.defines[id] = theirs | own, own & tested
                given += [Step(ast.unparse(ours), [])] if lines else []
            elif any(bound(code)) or not words(cell.source) & theirs:  # else it only shows them
                given.append(Step(cell.source, sorted(theirs)))
                theirs -= {*bound(code)}
        # A student's later cells may use what the visible part of a test sets.
        self.shared = {id for id in self.theirs if any(bound(parsed(stubs.get(id, ""))))}

    @property
    def has_questions(self) -> bool:
        return any(utils.is_grade(cell) or utils.is_task(cell) for cell in self.released.cells)

    def answered(self) -> NotebookNode:
        """Return the notebook that a student would hand in who gave the master's own answers."""
        notebook = copy.deepcopy(self.released)
        answers = {cell_id(c): c.source for c in self.solved.cells if utils.is_solution(c)}
        is_aligned = len(notebook.cells) == len(self.solved.cells)
        for index, cell in enumerate(notebook.cells):
            if is_aligned and not cell_id(cell):  # a course may allow solutions in such a cell
                cell.source = self.solved.cells[index].source
            cell.source = answers.get(cell_id(cell), cell.source)
        return notebook

    def beyond_a_judge(self) -> Iterator[str]:
        """Name what a test does that would have no effect on an answer in another process."""
        code = [parsed(cell.source) for cell in self.solved.cells if cell.cell_type == "code"]
        modules = {
            n for tree in code for line in ast.walk(tree) if is_import(line) for n in bound(line)
        }
        for test, theirs in self.theirs.items():
            for act in dict.fromkeys(patches(self.locked[test], modules, {*theirs})):
                yield (
                    f"The test {self.prefix}{test} {act}. With newtonkit.checks, tests run apart "
                    "from the answers, which would not notice. Use a check's `forbid` or `Given`, "
                    "or do without newtonkit.checks."
                )

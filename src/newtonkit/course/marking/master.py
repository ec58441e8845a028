"""A master, as the steps that the judge takes."""

import ast
import re
from collections.abc import Iterator

from IPython.core.inputtransformer2 import TransformerManager
from nbformat import NotebookNode
from nbgrader import utils

from newtonkit.course.notebooks import cell_id
from newtonkit.course.running.pool import Step

SCOPES = (ast.Lambda, ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)


def parsed(source: str) -> ast.Module:
    try:
        return ast.parse(TransformerManager().transform_cell(source))
    except SyntaxError:  # running the cell will say so
        return ast.Module([], [])


def bound(node: ast.AST) -> Iterator[str]:
    """Yield the notebook's variables that this code sets, or changes an item of."""
    match node:
        case ast.FunctionDef() | ast.AsyncFunctionDef() | ast.ClassDef():
            yield node.name
        case ast.Name(ctx=ast.Store()):
            yield node.id
        case ast.Subscript(value=ast.Name(id=name), ctx=ast.Store()):
            yield name
        case ast.alias():
            yield (node.asname or node.name).partition(".")[0]
        case _ if not isinstance(node, SCOPES):
            for child in ast.iter_child_nodes(node):
                yield from bound(child)


def words(source: str) -> set[str]:
    return set(re.findall(r"\w+", source))


def is_test(cell: NotebookNode) -> bool:
    return cell.cell_type == "code" and utils.is_grade(cell) and not utils.is_solution(cell)


class Master:
    """By cell id: `tests` has each test, `before` the given code to run ahead of it, and
    `defines` the names by which an answer is known.

    A name that an answer cell of the master sets is the student's. All others, every module among
    them, are the judge's own.
    """

    def __init__(self, solved: NotebookNode, released: NotebookNode) -> None:
        self.solved, self.released = solved, released
        self.tests: dict[str, Step] = {}
        self.before: dict[str, list[Step]] = {}
        self.defines: dict[str, set[str]] = {}
        stubs = {cell_id(cell): cell.source for cell in released.cells}
        tested = {word for cell in filter(is_test, solved.cells) for word in words(cell.source)}
        theirs: set[str] = set()
        given: list[Step] = []
        for cell in (cell for cell in solved.cells if cell.cell_type == "code"):
            code, name = parsed(cell.source), cell_id(cell)
            if is_test(cell):
                self.tests[name] = Step(cell.source, sorted(theirs))
                self.before[name], given = given, []
            elif utils.is_solution(cell):
                imports = [line for line in code.body if isinstance(line, ast.Import)]
                lines = [*imports, *(n for n in parsed(stubs[name]).body if is_import(n))]
                ours = ast.Module([*lines], [])
                own = {*bound(code)} - {*bound(ours)}
                theirs, self.defines[name] = theirs | own, own & tested
                given += [Step(ast.unparse(ours), [])] if lines else []
            elif any(bound(code)) or not words(cell.source) & theirs:  # else it only shows them
                given.append(Step(cell.source, sorted(theirs)))
                theirs -= {*bound(code)}
        # A student's later cells may use what the visible part of a test sets.
        self.shared = {name for name in self.tests if any(bound(parsed(stubs[name])))}


def is_import(node: ast.AST) -> bool:
    return isinstance(node, ast.Import | ast.ImportFrom)

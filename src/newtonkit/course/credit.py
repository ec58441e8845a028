"""Half marks for a line of a derivation that follows from the student's own wrong line."""

import ast
from typing import Any

from nbformat import NotebookNode
from nbformat.v4 import new_output
from nbgrader import preprocessors, utils

from newtonkit.checks.verdict import FollowThrough

SHARE = 0.5


def checks_one_line(source: str) -> bool:
    """Whether every statement calls the same check, so that the error cut no other test short."""
    try:
        statements = ast.parse(source).body
    except SyntaxError:
        return False
    values = [line.value for line in statements if isinstance(line, ast.Expr)]
    called = [ast.dump(value.func) for value in values if isinstance(value, ast.Call)]
    return len(called) == len(statements) and len({*called}) == 1


class CreditFollowThrough(preprocessors.NbGraderPreprocessor):
    """A check does not know its cell's points. So it raises, and this adds the value that nbgrader
    reads as partial credit."""

    def preprocess_cell(self, cell: NotebookNode, resources: Any, index: int) -> Any:
        errors = [output.get("ename") for output in cell.get("outputs", [])]
        is_test = utils.is_grade(cell) and not utils.is_solution(cell)
        if is_test and FollowThrough.__name__ in errors and checks_one_line(cell.source):
            points = SHARE * float(cell.metadata.nbgrader.points)
            value = new_output("execute_result", {"text/plain": str(points)}, execution_count=0)
            cell.outputs.insert(0, value)
        return cell, resources

import pytest
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_notebook

from newtonkit.course.records.questions import describe, is_blank

SETUP = """
import numpy as np, sympy as sp
from newtonkit.checks import explain_errors
q = sp.Symbol("q", integer=True, positive=True)
S, y = sp.MatrixSymbol("S", q, q), sp.MatrixSymbol("y", q, 1)
explain_errors()
"""
HABITS = {
    "S + 2": "needs an identity",
    "S ^ 2": "not a power",
    "S ^ T": "as `.T`",
    "1 / S": "no dividing",
    "S.inv @ y": "brackets",
    "S.diagonal(1, 2)": "no meaning for matrix symbols",
    "sp.eye(q)": "hold no numbers",
    "np.linalg.pinv(S)": "`pinv` needs numbers",
    "np.ones((3, 3)) + S": "hold no numbers",
    "sp.BlockMatrix([[S, y], [y.T, 0]])": "plain list",
    "(...).inv()": "not answered yet",
    "y.norm()": "squared length",
    "y = 3; S @ y.T": "given name `y` has been overwritten",
}


@pytest.fixture(scope="module")
def errors():
    cells = [new_code_cell(code) for code in [SETUP, *HABITS, "int('x')"]]
    executed = NotebookClient(new_notebook(cells=cells), allow_errors=True).execute()
    return {cell.source: cell.outputs for cell in executed.cells}


@pytest.mark.parametrize("code", HABITS)
def test_a_numpy_habit_gets_a_hint_in_place_of_a_traceback(errors, code):
    (error,) = errors[code]
    hint, line = error.traceback
    assert HABITS[code] in hint
    assert line.strip() == code
    assert HABITS[code] in describe(error)
    assert not is_blank(error)


def test_any_other_error_keeps_its_traceback(errors):
    (error,) = errors["int('x')"]
    assert error.ename == "ValueError"
    assert "Traceback" in "".join(error.traceback)
    assert "interactiveshell" not in "".join(error.traceback)

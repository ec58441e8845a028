import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

from newtonkit.checks import CheckFailed, Derivation, oracles
from newtonkit.checks.evaluate import Evaluator
from newtonkit.checks.expression import read
from newtonkit.checks.typeset import write

p, q = sp.symbols("p q", integer=True, positive=True)
B, S = sp.MatrixSymbol("B", p, q), sp.MatrixSymbol("S", q, q)
y, I = sp.MatrixSymbol("y", q, 1), sp.Identity(q)

quadratic = Derivation([B, S, y], [{"p": 3, "q": 4}], unknowns=[y])
slope = quadratic.line(
    "slope", lambda s: oracles.gradient(lambda y: y @ s.S @ y / 2, s.y), uses=[S, y]
)


def test_a_matrix_is_not_taken_to_be_symmetric():
    slope((S + S.T) @ y / 2)
    with pytest.raises(CheckFailed):
        slope(S @ y)


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        ("S @ y", "text in quotes"),
        (np.ones(2), "NumPy array"),
        (None, "not a formula"),
        (S.inv, "lack its brackets"),
        (sp.Eq(S @ y, y), "an equation"),
        (sp.MatrixSymbol("z", q, 1), "It contains `z`"),
        (sp.det(S) * y, "cannot be checked"),
        (0, "should be q × 1"),
        ([[y], [y, y]], "same number of blocks"),
        (float("nan") * y, "cannot be checked"),
    ],
)
def test_what_is_not_a_formula_is_told_so(answer, words):
    with pytest.raises(CheckFailed, match=words):
        slope(answer)


def test_a_failure_is_one_line_in_a_notebook():
    with pytest.raises(CheckFailed) as failure:
        slope(...)
    assert failure.value._render_traceback_() == ["✗ slope: not answered yet."]


@pytest.mark.parametrize("sizes", [[], [{"p": 3, "q": 3}], [{"p": 1, "q": 2}]])
def test_sizes_that_would_hide_a_transpose_are_refused(sizes):
    with pytest.raises(ValueError, match="unequal dimensions"):
        Derivation([B], sizes)


square_formulas = st.recursive(
    st.sampled_from(["S", "S.T", "(B.T @ B)"]),
    lambda part: st.one_of(
        st.builds("({} {} {})".format, part, st.sampled_from("+-@"), part),
        st.builds("({} * {})".format, st.sampled_from([-2, 0.5, 3]), part),
        st.builds("{}.T".format, part),
        st.builds("({} + 50 * I).inv()".format, part),
    ),
    max_leaves=5,
)


class Matrix(np.ndarray):
    def inv(self):
        return np.linalg.inv(self)


@given(square_formulas)
def test_a_formula_and_its_printed_form_have_the_value_that_numpy_gives(text):
    rng = np.random.default_rng(0)
    values = {"B": rng.normal(size=(3, 4)) / 3, "S": rng.normal(size=(4, 4)) / 3}
    want = eval(text, {k: v.view(Matrix) for k, v in {**values, "I": np.eye(4)}.items()})
    symbols, at = {"B": B, "S": S, "I": I}, Evaluator(values, {"p": 3, "q": 4})
    formula = read(eval(text, symbols))
    for node in (formula, read(eval(write(formula), symbols))):
        got = at(node)
        assert np.allclose(got * np.eye(4) if isinstance(got, float) else got, want)

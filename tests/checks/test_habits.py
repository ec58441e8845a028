import numpy as np
import pytest
import sympy as sp

from newtonkit.checks import CheckFailed, Derivation, explain_errors
from newtonkit.checks.evaluate import Evaluator
from newtonkit.checks.expression import read
from newtonkit.checks.hints import hint_for
from newtonkit.checks.typeset import write

explain_errors()
p, q = sp.symbols("p q", integer=True, positive=True)
SHAPES = {"B": (p, q), "S": (q, q), "y": (q, 1), "z": (q, 1), "w": (p, 1)}
SYMBOLS = {name: sp.MatrixSymbol(name, *shape) for name, shape in SHAPES.items()}
SIZES = {"p": 3, "q": 4}
rng = np.random.default_rng(0)
VALUES = {n: rng.normal(size=[SIZES.get(str(k), 1) for k in s]) for n, s in SHAPES.items()}
SYMBOLS["k"], VALUES["k"] = sp.Symbol("k", positive=True), 0.7


@pytest.mark.parametrize(
    "text",
    [
        "(z.T @ y)[0, 0] * y + (y.T @ S @ y).item() * z + (y.T @ y)[0][0] * z",
        "(z.T @ y)[0] * y",
        "(z.T @ y) * y + y * (y.T @ y)",
        "S * (z.T @ y)",
        "y / (y.T @ S @ y) + 1 / (z.T @ z) * z",
        "(1 + z.T @ y) * y - (2 - y.T @ y) * z",
        "(y.T @ y)[0, 0] / 2 + z.T @ y",
        "np.transpose(S) @ y / 2 + S.transpose() @ z",
        "np.dot(B, y) + B.dot(z) + np.matmul(B, S @ y)",
        "np.vdot(y, z) * y",
        "np.outer(y, z) + np.outer(z.T, y)",
        "np.linalg.solve(S, y) - np.linalg.inv(S.T) @ z",
        "np.linalg.matrix_power(S, 2) @ np.linalg.multi_dot([B.T, B, y])",
        "np.linalg.norm(B @ y - w) ** 2 * y + y / np.linalg.norm(y)",
        "np.sum(y**2) * z + np.sum(y * z) * y + (y * z).sum() * z + np.sum(np.square(w)) * y",
        "np.trace(S) * y + S.trace() * z",
        "np.float64(0.5) * S + S / np.sqrt(2) + np.sqrt(k) * S",
        "np.multiply(2, y) + np.negative(z) + np.subtract(y, z) + np.add(y, z) + np.divide(y, 4)",
        "(B.T @ B + k * np.eye(B.shape[1])) @ y",
        "np.linalg.solve(np.identity(S.shape[0]) - S / 2, y)",
        "sum([y, z, S @ y])",
        "(y.T @ S).reshape(-1, 1) + z.reshape(1, -1).T",
        "np.block([[S, B.T], [B, np.zeros((B.shape[0], B.shape[0]))]])",
        "-np.vstack([np.hstack([np.eye(S.shape[0]), B.T]), np.hstack([B, B @ B.T])])",
        "np.concatenate([np.zeros_like(y), w]) * 2 + np.vstack([y, w])",
    ],
)
def test_a_habit_means_what_it_does_on_arrays(text):
    want = eval(text, {**VALUES, "np": np})
    formula = read(eval(text, {**SYMBOLS, "np": np}))
    assert Evaluator(VALUES, SIZES)(formula) == pytest.approx(want)


@pytest.mark.parametrize(
    ("text", "on_columns"),
    [
        ("np.dot(y, z) * y + y.dot(z) * z + np.inner(z, z) * y", "y.T @ z * (y + z) + z.T @ z * y"),
        ("(y.T @ S).flatten() + z.ravel() + (B.T @ w)[:, 0]", "S.T @ y + z + B.T @ w"),
        ("np.array([[S, y], [z.T, 0]])", "np.block([[S, y], [z.T, 0]])"),
    ],
)
def test_a_habit_of_flat_arrays_takes_a_column_for_one(text, on_columns):
    formula = read(eval(text, {**SYMBOLS, "np": np}))
    assert Evaluator(VALUES, SIZES)(formula) == pytest.approx(
        eval(on_columns, {**VALUES, "np": np})
    )


def test_the_entry_of_a_product_is_written_as_a_number():
    assert write(read(eval("(z.T @ y)[0, 0] * y", dict(SYMBOLS)))) == "(z.T @ y) * y"


@pytest.mark.parametrize(
    "text",
    [
        "(B @ y)[1, 0] * y",
        "(B @ S)[:, 0]",
        "B[0]",
        "float(y.T @ y) * y",
        "np.linalg.pinv(B) @ w",
        "np.linalg.lstsq(B, w)[0]",
        "np.linalg.norm(S) * y",
        "np.exp(S)",
        "np.diag(y)",
        "np.r_[y, w]",
        "np.ones((4, 4)) @ y",
        "np.eye(len(S)) @ y",
        "S.diagonal()",
        "S @ y + 1",
        "abs(y)",
        "S.det() * y",
        "sp.sin(k) * y",
        "sp.HadamardProduct(S, S.T)",
        "y.inv()",
    ],
)
def test_what_has_no_one_meaning_is_explained_without_sympys_words(text):
    line = Derivation([*SYMBOLS.values()], [SIZES]).line("y", lambda s: s.S, uses=SYMBOLS.values())
    with pytest.raises(Exception) as caught:
        line(eval(text, {**SYMBOLS, "np": np, "sp": sp}))
    said = str(caught.value) if caught.type is CheckFailed else hint_for(caught.value)
    assert said
    assert not any(word in said for word in ("Sum(", "MatMul", "MatAdd", "MatrixSymbol", "_i_"))


def test_a_function_on_arrays_gets_no_stand_in_for_a_dimension():
    def code():
        return np.zeros(q)

    with pytest.raises(TypeError):
        code()

import pytest
import sympy as sp

from newtonkit.checks import show

k = sp.Symbol("k", integer=True, positive=True)
P, lam = sp.MatrixSymbol("P", k, k), sp.MatrixSymbol("lam", k, 1)


@pytest.mark.parametrize(
    ("line", "tex"),
    [
        (..., r"\;?\;"),
        (-P.T @ lam / 2, r"- \tfrac{1}{2}\,P^\top \,\lambda"),
        ((P + sp.Identity(k)).inv(), r"\left(P + I\right)^{-1}"),
        ([[P, 0], [0, P]], r"\begin{bmatrix}P & 0 \\ 0 & P\end{bmatrix}"),
    ],
)
def test_a_line_is_typeset(line, tex, monkeypatch):
    shown = []
    monkeypatch.setattr("IPython.display.display", shown.append)
    show("y = ?", line)
    assert [each.data for each in shown] == [f"y = {tex}"]


def test_what_cannot_be_typeset_gets_a_sentence(capsys):
    show("y = ?", "P")
    assert "text in quotes" in capsys.readouterr().out

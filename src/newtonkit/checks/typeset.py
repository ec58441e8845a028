"""Write a formula as mathematics, for the notebook, or as Python, for a message."""

from fractions import Fraction
from typing import Any

import sympy as sp

from newtonkit.checks.expression import FormulaError, Node, number, product, read

ATOMS = ("symbol", "identity", "blocks", "trace")
# `lambda` is a keyword, so students type the multiplier as `lam`.
TEX_NAMES = {"lam": r"\lambda"}


def split_sign(node: Node) -> tuple[bool, Node]:
    """Return whether a term is negative, and the term without its sign."""
    first, *rest = node.factors
    if first.op != "number" or first.value >= 0:
        return False, node
    return True, product(*rest) if first.value == -1 and rest else product(
        number(-first.value), *rest
    )


def signed_terms(node: Node) -> list[tuple[bool, Node]]:
    """List a sum's terms, longest first, as one would write them. SymPy keeps no order."""
    terms = [split_sign(term) for term in (node.args if node.op == "sum" else [node])]
    terms.sort(key=lambda term: -sum(part.op == "symbol" for part in term[1].walk()))
    lead = next((i for i, (negative, _) in enumerate(terms) if not negative), 0)
    return [terms[lead], *terms[:lead], *terms[lead + 1 :]]


def write(node: Node, *, tex: bool = False) -> str:
    """Return the formula as Python, or as TeX."""

    def bracket(part: Node, bare: tuple[str, ...] = ATOMS) -> str:
        text = write(part, tex=tex)
        if part.op in bare:
            return text
        return rf"\left({text}\right)" if tex else f"({text})"

    if node.op == "sum" or split_sign(node)[0]:
        terms = [
            ("- " if negative else "+ ") + (bracket(t) if t.op == "sum" else write(t, tex=tex))
            for negative, t in signed_terms(node)
        ]
        return " ".join(terms).removeprefix("+ ")
    match node.op:
        case "symbol":
            return TEX_NAMES.get(node.name, sp.latex(sp.Symbol(node.name))) if tex else node.name
        case "identity":
            return "I"
        case "number":
            ratio = Fraction(node.value).limit_denominator(100)
            if tex and ratio.denominator > 1 and float(ratio) == node.value:
                return rf"\tfrac{{{ratio.numerator}}}{{{ratio.denominator}}}"
            return f"{node.value:g}"
        case "product":
            parts = [bracket(a, (*ATOMS, "number", "transpose", "power")) for a in node.args]
            signs = [" * " if a.op == "number" or a.scalar else " @ " for a in node.args[:-1]]
            joints = [r"\,"] * len(signs) if tex else signs
            return "".join(part + joint for part, joint in zip(parts, [*joints, ""], strict=True))
        case "transpose":
            return bracket(node.args[0]) + (r"^\top " if tex else ".T")
        case "power":
            python = ".inv()" if node.value == -1 else f"**{node.value:g}"
            return bracket(node.args[0]) + (f"^{{{node.value:g}}}" if tex else python)
        case "trace" if node.scalar:
            return bracket(node.args[0], ())
        case "trace":
            return (r"\operatorname{tr}" if tex else "trace") + bracket(node.args[0], ())
        case "row":
            parts = [write(block, tex=tex) for block in node.args]
            return " & ".join(parts) if tex else f"[{', '.join(parts)}]"
        case _:
            rows = [write(row, tex=tex) for row in node.args]
            if tex:
                return r"\begin{bmatrix}" + r" \\ ".join(rows) + r"\end{bmatrix}"
            return f"[{', '.join(rows)}]"


def quoted(term: Node) -> str:
    """Return a term as a message names it: as code, and without its coefficient."""
    factors = [factor for factor in term.factors if factor.op != "number"]
    return f"`{write(product(*factors) if factors else term)}`"


def show(template: str, *lines: Any) -> None:
    r"""Typeset `template`, which is TeX, with each `?` replaced by one of the student's lines.

    An unanswered line stays a question mark: `show(r"\nabla f = ?", gradient)`.
    """
    text, *pieces = template.split("?")
    if len(pieces) != len(lines):
        raise ValueError(f"template has {len(pieces)} question marks for {len(lines)} lines")
    for line, piece in zip(lines, pieces, strict=True):
        try:
            text += (r"\;?\;" if line is ... else write(read(line), tex=True)) + piece
        except FormulaError as error:
            print(error)
            return
    from IPython.display import Math, display  # only here, so that a check needs no IPython

    display(Math(text))

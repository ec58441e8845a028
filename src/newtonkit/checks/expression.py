"""A student's formula as plain data, read from SymPy."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import sympy as sp

from newtonkit.checks.habits import symbolic
from newtonkit.checks.hints import Hinted

Op = Literal[
    "symbol", "number", "identity", "sum", "product", "transpose", "power", "trace",
    "row", "blocks", "system",
]  # fmt: skip


class FormulaError(Exception):
    """A formula cannot be read or has no value. The message is written for the student."""


@dataclass(frozen=True)
class Node:
    """One operation of a formula.

    A `symbol` has a `name`, and may be a `scalar`. A `number` has a `value`, and a `power` has its
    exponent as `value`. A `trace` that is `scalar` is the one entry of a 1 × 1 matrix.
    `blocks` is a block matrix, whose arguments are `row`s. A `system` is the solution of the block
    equations whose `row`s end with their right-hand sides.
    """

    op: Op
    args: tuple["Node", ...] = ()
    name: str = ""
    value: float = 0.0
    scalar: bool = False

    def walk(self) -> Iterator["Node"]:
        """Yield this node and all below it."""
        yield self
        for arg in self.args:
            yield from arg.walk()

    @property
    def symbols(self) -> set[str]:
        return {node.name for node in self.walk() if node.op == "symbol"}

    @property
    def factors(self) -> tuple["Node", ...]:
        return self.args if self.op == "product" else (self,)


def number(value: float) -> Node:
    return Node("number", value=value)


def product(*factors: Node) -> Node:
    """Multiply, without nesting one product in another."""
    flat = tuple(part for factor in factors for part in factor.factors)
    return flat[0] if len(flat) == 1 else Node("product", flat)


def transpose(node: Node) -> Node:
    return node.args[0] if node.op == "transpose" else Node("transpose", (node,))


def inverse(node: Node) -> Node:
    if node.op == "power" and node.value == -1:
        return node.args[0]
    return Node("power", (node,), value=-1)


def read(answer: Any) -> Node:
    """Turn SymPy matrix expressions, numbers and lists of blocks into a `Node`."""
    if isinstance(answer, bool | sp.logic.boolalg.BooleanAtom | sp.Eq):
        raise FormulaError("This is an equation. Write one expression, with no `==` or `Eq`.")
    if isinstance(answer, np.ndarray | np.generic):
        return read_array(np.asarray(answer))
    if isinstance(answer, sp.BlockMatrix):
        return read_blocks(answer.blocks.tolist())
    if isinstance(answer, sp.MatrixBase):
        return read_blocks(answer.tolist())
    if isinstance(answer, list | tuple):
        return read_blocks(answer)
    if isinstance(answer, int | float):
        return number(float(answer))
    if isinstance(answer, sp.Basic):
        return read_sympy(answer)
    if answer is ...:
        raise FormulaError("Part of it is still `...`.")
    if callable(answer):
        raise FormulaError(
            "This is a function, not a formula. `.inv()` must not lack its brackets."
        )
    kind = "text in quotes, and " * isinstance(answer, str)
    raise FormulaError(f"This is {kind}not a formula in the matrix symbols.")


def read_array(array: Any) -> Node:
    """Read blocks that NumPy has stacked, or a number, an identity or a zero that it has made."""
    if array.dtype == object:
        return read(array.item()) if array.size == 1 else read_blocks(array.tolist())
    try:
        return read(symbolic(array))
    except Hinted:
        raise FormulaError("This is a NumPy array of numbers, not a formula.") from None


def read_blocks(rows: list[Any] | tuple[Any, ...]) -> Node:
    """Read a list of rows of blocks. A flat list is a column."""
    table = [row if isinstance(row, list | tuple) else [row] for row in rows]
    if len({len(row) for row in table}) != 1 or not table[0]:
        raise FormulaError("Every row of a block matrix needs the same number of blocks.")
    return Node("blocks", tuple(Node("row", tuple(map(read, row))) for row in table))


def read_sympy(expr: Any) -> Node:
    if isinstance(expr, sp.MatrixSymbol | sp.Symbol):
        return Node("symbol", name=expr.name, scalar=isinstance(expr, sp.Symbol))
    # `from sympy import *` puts the imaginary unit in place of `I`, and no line has a use for that.
    if isinstance(expr, sp.Identity) or expr is sp.I:
        return Node("identity")
    if isinstance(expr, sp.ZeroMatrix):
        return number(0)
    if isinstance(expr, sp.Transpose | sp.Adjoint):
        return transpose(read(expr.arg))
    if isinstance(expr, sp.Trace):
        return Node("trace", (read(expr.arg),), scalar=expr.arg.shape == (1, 1))
    if getattr(expr, "is_number", False) and expr.is_real:
        return number(float(expr))
    if isinstance(expr, sp.MatAdd | sp.Add):
        return Node("sum", tuple(map(read, expr.args)))
    if isinstance(expr, sp.MatMul | sp.Mul | sp.HadamardProduct):
        if isinstance(expr, sp.HadamardProduct) and expr.cols != 1:
            raise FormulaError("A product entry by entry cannot be checked. Write `@`.")
        return product(*map(read, expr.args))
    if isinstance(expr, sp.MatPow | sp.Pow) and expr.exp.is_number and expr.exp.is_real:
        base, exponent = read(expr.base), float(expr.exp)
        # SymPy writes `x @ x` as a square, which would hide the missing transpose.
        if exponent in (2, 3):
            return product(*[base] * int(exponent))
        return Node("power", (base,), value=exponent)
    if isinstance(expr, sp.matrices.expressions.matexpr.MatrixElement | sp.Sum | sp.MatrixSlice):
        what = "A part of a matrix, picked by its index,"
    else:
        what = "Infinity or NaN" if expr.is_number else "One of its operations"
    raise FormulaError(
        f"{what} cannot be checked. Write the line with the symbols, numbers, "
        "`+`, `-`, `@`, `.T` and `.inv()`."
    )


def read_system(matrix: Any, right: Any) -> Node:
    """Read the two sides of a block linear system."""
    # block_collapse carries a sign, a factor or a transpose from outside the blocks into them.
    left, right = (
        read(sp.block_collapse(side) if isinstance(side, sp.MatrixExpr) else side)
        for side in (matrix, right)
    )
    if left.op != "blocks" or right.op != "blocks":
        raise FormulaError("Write both the matrix and the right-hand side as lists of blocks.")
    if len(left.args) != len(right.args) or len(right.args[0].args) != 1:
        raise FormulaError("The right-hand side needs one block for each row of the matrix.")
    pairs = zip(left.args, right.args, strict=True)
    return Node("system", tuple(Node("row", row.args + end.args) for row, end in pairs))

"""Find the value of a formula on numbers, or say why it has none."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from newtonkit.checks.expression import FormulaError, Node
from newtonkit.checks.typeset import write
from newtonkit.textbook.solution import Array

# A float is a number, and also that multiple of an identity of whatever size fits.
Value = float | Array


class NotInvertible(FormulaError):
    """The formula inverts a matrix that has no inverse."""


@dataclass(frozen=True)
class Evaluator:
    """Numbers for the symbols, and for the dimensions, which must differ from one another."""

    values: Mapping[str, Value]
    sizes: Mapping[str, int]

    def size(self, size: int) -> str:
        names = {sum(self.sizes.values()): f"({' + '.join(self.sizes)})"}
        names |= {value: name for name, value in self.sizes.items()}
        return names.get(size, str(size))

    def shape(self, matrix: Array) -> str:
        """Return the shape in the student's terms, such as "m × 1"."""
        return " × ".join(self.size(size) for size in matrix.shape)

    def where(self, **values: Value) -> "Evaluator":
        """Return the same numbers, but for these symbols."""
        return Evaluator({**self.values, **values}, self.sizes)

    def __call__(self, node: Node) -> Value:
        match node.op:
            case "symbol":
                return self.values[node.name]
            case "number":
                return float(node.value)
            case "identity":
                return 1.0
            case "transpose":
                value = self(node.args[0])
                return value if isinstance(value, float) else value.T
            case "trace":
                return float(np.trace(self.square(node.args[0])))
            case "sum":
                return self.add(node)
            case "product":
                return self.multiply(node)
            case "power":
                return self.power(node)
            case "system":
                return self.solve(node)
            case _:
                return self.assemble(node)

    def square(self, node: Node) -> Array:
        matrix = np.atleast_2d(self(node))
        if matrix.shape[0] != matrix.shape[1]:
            raise FormulaError(f"`{write(node)}` is {self.shape(matrix)}, but must be square here.")
        return matrix

    def add(self, node: Node) -> Value:
        values = [(term, self(term)) for term in node.args]
        shift = float(sum(value for _, value in values if isinstance(value, float)))
        matrices = [(term, value) for term, value in values if not isinstance(value, float)]
        if not matrices:
            return shift
        first, total = matrices[0]
        for term, matrix in matrices[1:]:
            if matrix.shape != total.shape:
                raise FormulaError(
                    f"The terms have different shapes: `{write(first)}` is {self.shape(total)} "
                    f"and `{write(term)}` is {self.shape(matrix)}."
                )
            total = total + matrix
        if shift and total.shape[0] != total.shape[1]:
            raise FormulaError(
                f"A multiple of `I` is square, and cannot be added to a term that is "
                f"{self.shape(total)}."
            )
        return total + shift * np.eye(len(total)) if shift else total

    def multiply(self, node: Node) -> Value:
        values = [(factor, self(factor)) for factor in node.args]
        scale = float(np.prod([value for _, value in values if isinstance(value, float)]))
        matrices = [(factor, value) for factor, value in values if not isinstance(value, float)]
        if not matrices:
            return scale
        total = scale * matrices[0][1]
        for (left, before), (right, matrix) in pairwise(matrices):
            if before.shape[1] != matrix.shape[0]:
                scalar = " To scale by a 1 × 1 product, write `*`." * (total.size == 1)
                raise FormulaError(
                    f"The shapes do not fit: `{write(left)}` is {self.shape(before)} and cannot "
                    f"multiply `{write(right)}`, which is {self.shape(matrix)}.{scalar}"
                )
            total = total @ matrix
        return total

    def power(self, node: Node) -> Value:
        base, exponent = node.args[0], node.value
        value = self(base)
        matrix = np.atleast_2d(value)
        if exponent < 0:
            self.require_invertible(f"`{write(base)}`", matrix)
        if exponent == int(exponent):
            result = np.linalg.matrix_power(self.square(base), int(exponent))
        else:
            eigenvalues, V = np.linalg.eig(self.square(base))
            result = np.real_if_close(V * (eigenvalues + 0j) ** exponent @ np.linalg.pinv(V), 1e6)
        if np.iscomplexobj(result):
            raise FormulaError(f"`{write(node)}` is not real.")
        return float(result[0, 0]) if isinstance(value, float) else result

    def require_invertible(self, what: str, matrix: Array) -> None:
        if matrix.shape[0] != matrix.shape[1]:
            raise NotInvertible(
                f"{what} is {self.shape(matrix)}: not square, so it has no inverse."
            )
        rank = int(np.linalg.matrix_rank(matrix, rtol=1e-11))
        if rank < len(matrix):
            raise NotInvertible(
                f"{what} is singular, so it has no inverse: it is {self.shape(matrix)} "
                f"but its rank is only {self.size(rank)}."
            )

    def assemble(self, node: Node) -> Array:
        """Join the blocks, giving each zero and identity the size that its neighbours leave."""
        table = [[self(block) for block in row.args] for row in node.args]
        cells = [(i, j, value) for i, row in enumerate(table) for j, value in enumerate(row)]
        extent: dict[tuple[str, int], int] = {}

        def fix(line: str, index: int, size: int) -> None:
            if extent.setdefault((line, index), size) != size:
                where = f"block {line} {index + 1}"
                if node.op == "system" and line == "row":
                    where += " (with its right-hand side)"
                raise FormulaError(
                    f"The blocks do not line up: {where} holds blocks of "
                    f"{'height' if line == 'row' else 'width'} {self.size(extent[line, index])} "
                    f"and {self.size(size)}."
                )

        if node.op == "system":
            fix("column", len(table[0]) - 1, 1)
        for i, j, value in cells:
            if not isinstance(value, float):
                fix("row", i, value.shape[0])
                fix("column", j, value.shape[1])
        identities = [(i, j) for i, j, value in cells if isinstance(value, float) and value]
        for i, j in identities * len(identities):  # one identity's size may settle another's
            if size := extent.get(("row", i)) or extent.get(("column", j)):
                fix("row", i, size)
                fix("column", j, size)
        if len(extent) < len(table) + len(table[0]):
            raise FormulaError(
                "A row or column of blocks holds no symbol that would give its size."
            )

        def filled(i: int, j: int, value: Value) -> Array:
            if isinstance(value, float):
                return value * np.eye(extent["row", i], extent["column", j])
            return value

        return np.block([[filled(i, j, v) for j, v in enumerate(r)] for i, r in enumerate(table)])

    def solve(self, node: Node) -> Array:
        augmented = self.assemble(node)
        self.require_invertible("The block matrix", augmented[:, :-1])
        return np.asarray(np.linalg.solve(augmented[:, :-1], augmented[:, -1:]))

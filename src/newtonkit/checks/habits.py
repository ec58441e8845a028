"""Let a formula be written with NumPy's functions and operators, where they have one meaning.

An author's symbols are SymPy's own, and so is every product of them. So the meanings are added to
SymPy's classes, and only where SymPy would raise an error or spell a product out entry by entry.
"""

import operator
import sys
from collections.abc import Callable
from functools import cache, reduce
from typing import Any

import numpy as np
import sympy as sp

from newtonkit.checks.hints import NOT_NUMBERS, Hinted

# What a symbolic dimension counts as in `np.eye(n)` and `np.zeros((m, n))`. Any size above 1 would
# do, since a check gives an identity or a zero whatever size fits.
STAND_IN_SIZE = 2
ANY_SIZE = sp.Symbol("any", integer=True, positive=True)


def is_matrix(value: Any) -> bool:
    return isinstance(value, sp.MatrixExpr)


def is_single(value: Any) -> bool:
    return is_matrix(value) and value.shape == (1, 1)


def is_column(value: Any) -> bool:
    return is_matrix(value) and value.cols == 1 and value.rows != 1


def symbolic(value: Any) -> Any:
    """Turn NumPy's numbers, identities and zeros into SymPy's."""
    if not isinstance(value, np.ndarray | np.generic):
        return value
    if isinstance(value, np.generic) or value.size == 1:
        return value.item()
    if value.dtype != object and not value.any():
        return sp.ZeroMatrix(ANY_SIZE, ANY_SIZE)
    if value.ndim == 2 and np.array_equal(value, value[0, 0] * np.eye(len(value))):
        return sp.sympify(value[0, 0]) * sp.Identity(ANY_SIZE)
    raise Hinted(NOT_NUMBERS)


def entry(matrix: Any) -> Any:
    """The one entry of a 1 × 1 matrix, as a number."""
    if is_single(matrix):
        return sp.Trace(matrix)
    raise Hinted("Only a 1 × 1 product is a number. Write the line with whole matrices.")


def dot(left: Any, right: Any) -> Any:
    left, right = symbolic(left), symbolic(right)
    if is_column(left) and is_column(right):
        return entry(left.T @ right)
    return left @ right if is_matrix(left) and is_matrix(right) else left * right


def column(vector: Any) -> Any:
    if 1 not in vector.shape:
        raise Hinted("A matrix cannot be flattened in a formula.")
    return vector if vector.cols == 1 else vector.T


def reshape(vector: Any, *shape: Any) -> Any:
    rows, *columns = np.ravel(np.array(shape, dtype=object))
    return column(vector).T if rows == 1 and columns else column(vector)


def norm(vector: Any, ord: int | None = None) -> Any:
    if 1 not in vector.shape or ord not in (None, 2):
        raise Hinted("In a formula, `norm` can only be the Euclidean length of a vector.")
    return sp.sqrt(entry(column(vector).T @ column(vector)))


def total(entries: Any) -> Any:
    """The sum of a 1 × 1 matrix, of a column's squares, or of two columns' products."""
    scale, rest = entries.as_coeff_mmul()
    match rest.args:
        case [sp.MatPow(args=[base, 2])] if is_column(base):
            return scale * dot(base, base)
        case [sp.HadamardProduct(args=[left, right])]:
            return scale * dot(left, right)
    return entry(entries)


def blocks(rows: Any) -> Any:
    """An array of blocks, which can be negated or stacked again as a list cannot."""
    table = np.empty((len(rows), len(rows[0])), dtype=object)
    for i, row in enumerate(rows):
        if len(row) != table.shape[1]:
            raise Hinted("Every row of a block matrix needs the same number of blocks.")
        for j, block in enumerate(row):
            table[i, j] = symbolic(block)
    return table


def stacked(parts: Any, axis: int = 0) -> Any:
    is_table = [isinstance(part, np.ndarray) and part.dtype == object for part in parts]
    tables = [p if table else blocks([[p]]) for p, table in zip(parts, is_table, strict=True)]
    return np.concatenate(tables, axis)


def times(left: Any, right: Any) -> Any:
    return symbolic(left) * symbolic(right)


FUNCTIONS: dict[Any, Callable[..., Any]] = {
    np.transpose: lambda matrix: matrix.T,
    np.dot: dot,
    np.inner: dot,
    np.vdot: dot,
    np.outer: lambda left, right: column(left) @ column(right).T,
    np.trace: sp.Trace,
    np.sum: total,
    np.ravel: column,
    np.squeeze: lambda matrix: column(matrix) if 1 in matrix.shape else matrix,
    np.reshape: reshape,
    np.zeros_like: lambda matrix: sp.ZeroMatrix(*matrix.shape),
    np.linalg.inv: lambda matrix: matrix.inv(),
    np.linalg.solve: lambda matrix, right: symbolic(matrix).inv() @ symbolic(right),
    np.linalg.matrix_power: operator.pow,
    np.linalg.multi_dot: lambda factors: reduce(operator.matmul, factors),
    np.linalg.norm: norm,
    np.block: lambda rows: blocks(rows if isinstance(rows[0], list) else [rows]),
    np.concatenate: stacked,
    np.vstack: stacked,
    np.hstack: lambda parts: stacked(parts, axis=1),
    np.add: lambda left, right: symbolic(left) + symbolic(right),
    np.subtract: lambda left, right: symbolic(left) - symbolic(right),
    np.multiply: times,
    np.divide: lambda left, right: symbolic(left) / symbolic(right),
    np.matmul: lambda left, right: symbolic(left) @ symbolic(right),
    np.negative: operator.neg,
    np.square: lambda matrix: matrix**2,
    np.power: operator.pow,
    np.sqrt: lambda matrix: sp.sqrt(entry(matrix)),
}


def apply(function: Any, arguments: Any, options: Any) -> Any:
    if "out" in options:  # as in `array += symbol`
        raise Hinted(NOT_NUMBERS)
    if function not in FUNCTIONS:
        raise Hinted(
            f"NumPy's `{function.__name__}` needs numbers, and matrix symbols hold none. "
            "Write the line with `@`, `.T` and `.inv()`."
        )
    return FUNCTIONS[function](*arguments, **options)


def operand(matrix: Any, other: Any) -> Any:
    """What `other` means when it is added to this matrix."""
    other = symbolic(other)
    if is_matrix(other) or not isinstance(other, int | float | sp.Expr):
        return other
    if sp.sympify(other).has(sp.I):  # after `from sympy import *`
        return sp.sympify(other).subs(sp.I, 1) * sp.Identity(matrix.rows)
    if other == 0:  # where Python's `sum` starts
        return sp.ZeroMatrix(*matrix.shape)
    return other * sp.Identity(1) if is_single(matrix) else other


def size_of(dimension: Any) -> int:
    """Stand in for a number only where a cell itself, and no function in it, asks for an array."""
    frame = sys._getframe(1)
    asks_for_zeros = "zeros" in frame.f_code.co_names  # as `np.eye` does too
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("numpy"):
        frame = frame.f_back
    if asks_for_zeros and dimension.is_integer and frame.f_code.co_name == "<module>":
        return STAND_IN_SIZE
    raise TypeError("'Symbol' object cannot be interpreted as an integer")


@cache
def accept_numpy_habits() -> None:
    Matrix = sp.MatrixExpr
    multiply, add, index, as_array = (
        getattr(Matrix, f"__{name}__") for name in ("mul", "add", "getitem", "array")
    )

    def star(left: Any, right: Any) -> Any:
        """SymPy's `*` is the matrix product. Where that cannot be meant, it is NumPy's."""
        right = symbolic(right)
        if is_matrix(right) and left.cols != right.rows:
            if is_single(left) or is_single(right):
                return entry(left) * right if is_single(left) else left * entry(right)
            if is_column(left) and left.shape == right.shape:
                return sp.HadamardProduct(left, right)
        return multiply(left, right)

    def item(matrix: Any, key: Any) -> Any:
        if is_single(matrix) and key in (0, (0, 0)):
            return entry(matrix) if key else matrix
        is_whole = isinstance(key, tuple) and key == (slice(None), 0) and is_column(matrix)
        return matrix if is_whole else index(matrix, key)

    def array(matrix: Any, *kind: Any, **options: Any) -> Any:
        if all(sp.sympify(size).is_Integer for size in matrix.shape) and not is_single(matrix):
            return as_array(matrix, *kind, **options)
        return blocks([[matrix]]).reshape(())

    def over(matrix: Any, number: Any) -> Any:
        if is_single(matrix):
            return number * matrix.inv()
        raise Hinted("There is no dividing by a matrix. Write `.inv()`.")

    methods = {
        "__mul__": star,
        "__matmul__": lambda left, right: multiply(left, symbolic(right)),
        "__add__": lambda left, right: add(left, operand(left, right)),
        "__radd__": lambda right, left: add(right, operand(right, left)),
        "__sub__": lambda left, right: add(left, -operand(left, right)),
        "__rsub__": lambda right, left: add(-right, operand(right, left)),
        "__rtruediv__": over,
        "__getitem__": item,
        "__array__": array,
        "__array_function__": lambda _, function, kinds, *call: apply(function, *call),
        "__array_ufunc__": lambda _, function, how, *given, **rest: apply(function, given, rest),
        "dot": dot,
        "item": entry,
        "sum": total,
        "trace": lambda matrix: sp.Trace(matrix),
        "flatten": column,
        "ravel": column,
        "squeeze": FUNCTIONS[np.squeeze],
        "reshape": reshape,
    }
    for name, method in methods.items():
        setattr(Matrix, name, method)
    sp.Symbol.__index__ = size_of
    sp.Expr.sqrt = lambda number: sp.sqrt(number)  # what `np.sqrt` looks for

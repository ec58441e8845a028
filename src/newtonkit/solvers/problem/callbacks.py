"""A caller's function, made safe to call: copied in and out, checked, counted and cached."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse

from newtonkit.solvers.problem.arguments import Array, Matrix, require_callable

Callback = Callable[..., Any]


class Function:
    """`callback` as a function of a vector. With `shape=None` it returns a vector of any length.

    The first call must give finite numbers. Later, a point outside its domain gives NaN.
    """

    def __init__(
        self, name: str, callback: Callback, scalar: bool, shape: tuple[int, ...] | None = None
    ) -> None:
        require_callable(name, callback)
        self.name, self.callback, self.scalar, self.shape = name, callback, scalar, shape
        self.calls, self.starts_finite = 0, True

    def __call__(self, x: Array, *more: Array) -> Matrix:
        self.calls += 1
        try:
            raw = self.callback(x[0] if self.scalar else x.copy(), *map(np.copy, more))
        except (ArithmeticError, ValueError) as error:
            if self.calls == 1 or not outside_domain(error):
                raise
            return np.full(self.shape or (), np.nan)
        value = self.shaped(self.numbers(raw))
        if self.calls == 1 and self.starts_finite and not finite(value):
            raise ValueError(f"{self.name} must be finite at the start, got {raw} at x = {x}")
        return value

    def numbers(self, raw: Any) -> Matrix:
        if not isinstance(raw, np.ndarray | float) and sparse.issparse(raw):
            return sparse.csr_array(raw, dtype=float, copy=True)
        if self.calls == 1:
            self.refuse_lookalikes(raw)
        try:
            value = np.array(raw)
        except ValueError:
            raise ValueError(f"{self.name} must return one array, got ragged {raw}") from None
        if value.dtype.kind == "c" and self.calls > 1:  # a root or a power of a negative number
            value = np.where(value.imag == 0, value.real, np.nan)
        if value.dtype.kind not in "fiu":
            raise TypeError(f"{self.name} must return real numbers, got {raw!r}")
        return value.astype(float, copy=False)

    def refuse_lookalikes(self, raw: Any) -> None:
        """NumPy would turn these into numbers, and the solver would solve another problem."""
        for part in raw if isinstance(raw, list | tuple) else [raw]:
            if np.ma.is_masked(part):
                raise ValueError(f"{self.name} must return no masked entries. Use .compressed().")
            if isinstance(part, bool) or getattr(part, "dtype", None) == np.dtype(bool):
                raise TypeError(
                    f"{self.name} must return numbers, got True or False. Write a >= b or a == b "
                    "as a - b."
                )

    def shaped(self, value: Matrix) -> Matrix:
        if self.shape is None:
            self.shape = (int(np.prod(value.shape)),)
        if value.shape == self.shape:
            return value
        # One constraint's Jacobian may come as a vector, and a 1 × 1 matrix as a number.
        long_sides = tuple(size for size in self.shape if size != 1)
        if value.shape == long_sides or value.size == 1 and not long_sides:
            return value.reshape(self.shape)
        expected = f"shape {self.shape}" if self.shape else "one number"
        hint = ". Is it transposed?" if value.shape == self.shape[::-1] else ""
        raise ValueError(f"{self.name} must return {expected}, got shape {value.shape}{hint}")


def outside_domain(error: Exception) -> bool:
    """Whether this is how Python's `math` says what NumPy says with NaN."""
    words = ("math domain error", "expected a positive", "expected a nonneg", "expected a number")
    return isinstance(error, ArithmeticError) or str(error).startswith(words)


def finite(value: Matrix) -> bool:
    return bool(np.isfinite(value if isinstance(value, np.ndarray) else value.data).all())


def remembered(function: Callable[[Array], Matrix]) -> Callable[[Array], Matrix]:
    """Keep the two latest values, so that an algorithm can ask for one as often as reads best."""
    memory: dict[bytes, Matrix] = {}

    def recall(x: Array) -> Matrix:
        key = x.tobytes()
        memory[key] = value = memory.pop(key) if key in memory else function(x)
        if len(memory) > 2:
            del memory[next(iter(memory))]
        return value

    return recall

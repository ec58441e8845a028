"""A caller's function, made safe to call: copied in and out, checked, counted and cached."""

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any

import numpy as np
from scipy import sparse

from .arguments import require_callable
from .arrays import EPS, Array, Callback, Matrix, blocks, dense, finite

SINGLE_EPS = float(np.finfo(np.float32).eps)


class Function:
    """`callback` as a function of a vector. With `shape=None` it returns a vector of any length.

    The first call must give finite numbers. Later, a point outside its domain gives NaN, and if
    the callback said so by raising an exception, `raised` is a sentence that names it. `eps` is
    the relative precision of its values.
    """

    def __init__(
        self, name: str, callback: Callback, scalar: bool, shape: tuple[int, ...] | None = None
    ) -> None:
        require_callable(name, callback)
        self.name, self.callback, self.scalar, self.shape = name, callback, scalar, shape
        self.calls, self.starts_finite, self.raised = 0, True, ""
        self.eps, self.may_be_single = EPS, True

    def __call__(self, x: Array, *more: Array) -> Matrix:
        self.calls += 1
        try:
            raw = self.callback(x[0] if self.scalar else x.copy(), *map(np.copy, more))
        except (ArithmeticError, ValueError) as error:
            if self.calls == 1 or not outside_domain(error):
                raise
            self.raised = f" On the way, {self.name} raised {error!r}."
            return np.full(self.shape or (), np.inf if isinstance(error, OverflowError) else np.nan)
        usual = type(raw) in (np.ndarray, np.float64) and raw.dtype.char == "d"
        if usual and raw.shape == self.shape and not self.may_be_single:
            return np.array(raw)  # This shortcut is only for speed.
        value = self.shaped(self.real(given := self.joined(raw)))
        if self.calls == 1 and self.starts_finite and not finite(value):
            raise ValueError(f"{self.name} must be finite at the start, got {raw} at x = {x}")
        self.may_be_single &= isinstance(value, np.ndarray) and value.size > 0
        if self.may_be_single and finite(value) and value.any():
            # A residual's digits reveal float32 even if it was made a float again, unless x is
            # round too, or cancellation has left only a few.
            self.may_be_single = fits(np.float32, value)
            rounded = value.ndim and not (fits(np.float32, x) or fits(np.float16, value))
            evidence = self.eps > EPS or given.dtype == np.float32 or rounded
            self.eps = SINGLE_EPS if self.may_be_single and evidence else EPS
        return value

    def joined(self, raw: Any) -> Matrix:
        """One new array, from a list of parts if need be: end to end, or as blocks of rows."""
        parts = raw if isinstance(raw, list | tuple) else [raw]
        if self.calls == 1:
            self.refuse_lookalikes(parts)
        if not isinstance(raw, np.ndarray | float) and sparse.issparse(raw):
            return sparse.csr_array(raw, dtype=float, copy=True)
        with suppress(ValueError):
            if (value := np.array(raw)).dtype != object or not any(map(sparse.issparse, parts)):
                return value
        arrays = [self.joined(part) for part in parts]
        if len(self.shape or ()) <= 1:
            return np.concatenate([np.ravel(dense(part)) for part in arrays])
        rows = [[part if part.ndim == 2 else part.reshape(1, -1)] for part in arrays]
        if len({part.shape[1] for (part,) in rows}) > 1:
            raise ValueError(f"{self.name} must return rows of one length, got {raw}")
        return blocks(rows)

    def refuse_lookalikes(self, parts: Iterable[Any]) -> None:
        """NumPy would turn these into numbers, and the solver would solve another problem."""
        for part in parts:
            if np.ma.is_masked(part):
                raise ValueError(f"{self.name} must return no masked entries. Use .compressed().")
            if isinstance(part, bool) or getattr(part, "dtype", None) == np.dtype(bool):
                raise TypeError(
                    f"{self.name} must return numbers, got True or False. Write a >= b or a == b "
                    "as a - b."
                )

    def real(self, value: Matrix) -> Matrix:
        if value.dtype.kind == "c" and self.calls > 1:  # A negative number has a complex root.
            value = np.where(value.imag == 0, value.real, np.nan)
        if value.dtype.kind == "O":  # It may hold fractions, or SymPy's numbers.
            with suppress(TypeError):
                value = np.reshape([float(entry) for entry in value.flat], value.shape)
        if value.dtype.kind not in "fiu":
            raise TypeError(f"{self.name} must return real numbers, got {value}")
        return value.astype(float, copy=False)

    def shaped(self, value: Matrix) -> Matrix:
        """Reshape `value` if that can have only one meaning."""
        size, sides = math.prod(value.shape), [side for side in value.shape if side != 1]
        if self.shape is None:
            if self.name == "r" and len(sides) == 2 and sides[0] == sides[1]:
                raise ValueError(
                    f"r must return a vector, got shape {value.shape}. Does it subtract a column "
                    "from a row? If every entry is meant, use .ravel()."
                )
            self.shape = (size,)
        # A vector has one order, and so has a matrix whose rows arrive whole.
        is_vector = sum(side != 1 for side in self.shape) <= 1
        if size == math.prod(self.shape) and (is_vector or sides[-1:] == [self.shape[-1]]):
            return (value if len(self.shape) == 2 else dense(value)).reshape(self.shape)
        expected = f"shape {self.shape}" if self.shape else "one number"
        hint = ". Is it transposed?" if value.shape == self.shape[::-1] else ""
        raise ValueError(f"{self.name} must return {expected}, got shape {value.shape}{hint}")


def require_defined(derivative: Array, raised: str) -> Array:
    """Pass a differenced `derivative` on, unless an exception has left NaN in it."""
    if raised and not finite(derivative):
        raise ValueError(f"there is no finite derivative at x.{raised}")
    return derivative


def fits(precision: type, v: Array) -> bool:
    """Whether `v` has no more digits than this type holds."""
    mantissas = np.frexp(v)[0]
    return bool((mantissas.astype(precision) == mantissas).all())


def outside_domain(error: Exception) -> bool:
    """Whether this is how Python's `math` says what NumPy says with NaN."""
    words = ("math domain error", "expected a positive", "expected a nonneg", "expected a number")
    return isinstance(error, ArithmeticError) or str(error).startswith(words)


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

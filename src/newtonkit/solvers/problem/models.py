"""A cost or a system of equations, with whatever derivatives the caller left out filled in."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from ..stopping.stop import Stop
from . import differences
from .arguments import point
from .arrays import Array, Callback, Map, Matrix, finite, typical_size
from .callbacks import Function, remembered


class Model:
    """A function and its start."""

    def __init__(self, name: str, fun: Callback, x0: ArrayLike, shape: tuple[()] | None) -> None:
        self.x0, self.scalar = point("x0", x0)
        self.typical = typical_size(self.x0)
        self.function = Function(name, fun, self.scalar, shape)
        self.value, self.callbacks = remembered(self.function), [self.function]
        # Given a function and x, this returns what the differences about x may call.
        self.confined: Callable[[Map, Array], Map] = lambda f, x: f
        with np.errstate(all="ignore"):
            self.initial = self.value(self.x0)

    def given(self, name: str, callback: Callback | None, *shape: int) -> Function | None:
        if callback is None:
            return None
        self.callbacks.append(Function(name, callback, self.scalar, shape))
        return self.callbacks[-1]

    def exceptions(self) -> str:
        """Sentences that name the exceptions which were taken for NaN."""
        return "".join(callback.raised for callback in self.callbacks)

    def differenced(self, x: Array) -> Array:
        return differences.first_derivatives(self.confined(self.function, x), x, self.value(x))

    def size(self, x: Array) -> Array:
        return np.maximum(np.abs(x), self.typical)


def usable(name: str, derivative: Matrix) -> Matrix:
    if not finite(derivative):
        raise Stop("not_finite: derivative", name=name)
    return derivative


class Cost(Model):
    def __init__(
        self, f: Callback, x0: ArrayLike, grad: Callback | None = None, hess: Callback | None = None
    ) -> None:
        super().__init__("f", f, x0, ())
        n = len(self.x0)
        self.grad, self.hess = self.given("grad", grad, n), self.given("hess", hess, n, n)
        self.gradient = remembered(self.grad or self.differenced)

    def hessian(self, x: Array, *, sparse: bool = False) -> Matrix:
        if self.hess:
            H = self.hess(x)
        elif self.grad:
            columns = range(len(x)) if sparse else None
            H = differences.hessian_from_gradient(self.confined(self.grad, x), x, columns)
        else:
            H = differences.second_derivatives(self.confined(self.function, x), x, self.value(x))
        return usable("Hessian", H)


class Equations(Model):
    def __init__(
        self, r: Callback, x0: ArrayLike, jac: Callback | None = None, name: str = "r"
    ) -> None:
        super().__init__(name, r, x0, None)
        self.m = len(self.initial)
        self.jac = self.given("jac" if name == "r" else f"{name}.jac", jac, self.m, len(self.x0))
        self.derivative = remembered(self.jac or self.differenced)

    def jacobian(self, x: Array) -> Matrix:
        return usable("Jacobian", self.derivative(x))

    def require_square(self) -> None:
        if self.m != len(self.x0):
            raise ValueError(
                f"{self.function.name} must return shape ({len(self.x0)},), one entry for each "
                f"unknown, got shape ({self.m},). For any other number, use gauss_newton."
            )

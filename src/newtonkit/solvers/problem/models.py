"""A cost or a system of equations, with whatever derivatives the caller left out filled in."""

import numpy as np
from numpy.typing import ArrayLike

from newtonkit.solvers.problem.arguments import Array, Matrix, point
from newtonkit.solvers.problem.callbacks import Callback, Function, finite, remembered
from newtonkit.solvers.problem.differences import (
    first_derivatives,
    hessian_from_gradient,
    second_derivatives,
)
from newtonkit.solvers.problem.scales import typical_size
from newtonkit.solvers.safeguards.line_function import LineFunction, falling, reach
from newtonkit.solvers.stopping.result import Stop


class Model:
    """A function and its start."""

    def __init__(self, name: str, fun: Callback, x0: ArrayLike, shape: tuple[()] | None) -> None:
        self.x0, self.scalar = point("x0", x0)
        self.typical = typical_size(self.x0)
        self.function = Function(name, fun, self.scalar, shape)
        self.value = remembered(self.function)
        with np.errstate(all="ignore"):
            self.initial = self.value(self.x0)

    def given(self, name: str, callback: Callback | None, *shape: int) -> Function | None:
        return None if callback is None else Function(name, callback, self.scalar, shape)

    def differenced(self, x: Array) -> Array:
        return first_derivatives(self.function, x, self.value(x))

    def size(self, x: Array) -> Array:
        return np.maximum(np.abs(x), self.typical)


def usable(name: str, derivative: Matrix) -> Matrix:
    if not finite(derivative):
        raise Stop("not_finite", f"The {name} is NaN or infinite at x. Is x at the domain's edge?")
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
            H = hessian_from_gradient(self.grad, x, range(len(x)) if sparse else None)
        else:
            H = second_derivatives(self.function, x, self.value(x))
        return usable("Hessian", H)

    def along(self, x: Array, dx: Array) -> LineFunction:
        return falling(
            lambda alpha: float(self.value(x + alpha * dx)),
            lambda alpha: self.gradient(x + alpha * dx) @ dx,
            float(self.value(x)),
            float(self.gradient(x) @ dx),
            lambda: reach(x, dx, self.typical),
            float(self.initial),
            differenced=self.grad is None,
        )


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

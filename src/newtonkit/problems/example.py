"""The form that the running examples take."""

from dataclasses import dataclass
from typing import Any

from newtonkit.solvers.problem.arrays import Callback
from newtonkit.solvers.problem.constraints import Constraint


@dataclass(frozen=True)
class System:
    """Equations r(x) = 0 or residuals to fit, with their exact Jacobian and the book's start."""

    r: Callback
    jac: Callback
    x0: Any


@dataclass(frozen=True)
class Example:
    """A cost and any constraints, with their exact derivatives and the book's start."""

    f: Callback
    grad: Callback
    hess: Callback
    x0: Any
    eq: Constraint | None = None
    ineq: Constraint | None = None

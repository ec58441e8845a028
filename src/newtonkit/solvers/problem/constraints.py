"""Constraints, and the KKT conditions of a problem that has them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from .arguments import point, real_array
from .arrays import NEGLIGIBLE, UNIT_RANGE, Array, Callback, Map, Matrix, jitter, moved, norm
from .callbacks import require_defined
from .differences import hessian_from_gradient, second_derivatives
from .models import Cost, Equations, usable


@dataclass(frozen=True)
class Constraint:
    """m constraint functions, and optionally their derivatives, which may be sparse.

    `fun(x)` has shape (m,) and `jac(x)` has shape (m, n). `hess(x, w)` is the n × n sum of `w[i]`
    times the Hessian of `fun(x)[i]`.
    """

    fun: Callback
    jac: Callback | None = None
    hess: Callback | None = None


class Constraints(Equations):
    """A `Constraint`, a bare function or `None`, with its derivatives filled in."""

    def __init__(self, name: str, given: Constraint | Callback | None, x0: ArrayLike) -> None:
        if given is None:
            given = Constraint(lambda x: np.zeros(0), lambda x: np.zeros((0, np.size(x))))
        if callable(given):
            given = Constraint(given)
        if not isinstance(given, Constraint):
            raise TypeError(
                f"{name} must be a Constraint or one function that returns all the constraints, "
                f"got {type(given).__name__}"
            )
        super().__init__(given.fun, x0, given.jac, name)
        self.hess = self.given(f"{name}.hess", given.hess, len(self.x0), len(self.x0))

    def plus_curvature(self, H: Matrix, x: Array, w: Array) -> Matrix:
        """Add Σ wᵢ ∇²cᵢ to `H`."""
        if not w.any():
            return H
        if self.hess:
            term = self.hess(x, w)
        elif jac := self.jac:
            # Only variables that enter nonlinearly need differencing.
            change = jac(x + jitter(len(x)) * np.maximum(abs(x), 1) / UNIT_RANGE) - self.jacobian(x)
            curved = np.flatnonzero(abs(change).sum(axis=0)).tolist()
            if not curved:
                return H
            columns = curved if sparse.issparse(change) else None
            term = hessian_from_gradient(lambda y: jac(y).T @ w, x, columns)
        else:
            term = second_derivatives(lambda y: w @ self.function(y), x, w @ self.value(x))
        term = usable("constraints' Hessian", term)
        if sparse.issparse(H) or sparse.issparse(term):
            return sparse.csr_array(H) + sparse.csr_array(term)
        return H + term


class Problem:
    """Minimize a cost subject to eq(x) = 0 and ineq(x) ≥ 0, with L = f + λᵀeq − λᵀineq.

    The inequalities that hold at the start are `kept`: they may mark the edge of the cost's domain.
    """

    def __init__(
        self, cost: Cost, eq: Constraint | Callback | None, ineq: Constraint | Callback | None
    ) -> None:
        x0 = cost.x0[0] if cost.scalar else cost.x0
        self.eq, self.ineq = Constraints("eq", eq, x0), Constraints("ineq", ineq, x0)
        self.cost, self.n, self.m = cost, len(cost.x0), self.eq.m + self.ineq.m
        self.kept = self.ineq.initial >= 0
        cost.callbacks += self.eq.callbacks + self.ineq.callbacks
        if self.kept.any():
            cost.confined = self.confined

    def crossed(self, x: Array) -> Array:
        """Which of the kept inequalities fail at `x`."""
        return np.asarray(self.kept & ~(self.ineq.value(x) >= 0))

    def confined(self, f: Map, x: Array) -> Map:
        """Return `f`, but NaN beyond the kept inequalities, so that differences stay inside.

        In a corner where some variable can move neither way, only the simple bounds are kept.
        """
        rows, undefined = self.kept, np.full(getattr(f, "shape", ()), np.nan)
        for j, h in enumerate(NEGLIGIBLE * self.size(x)):
            if all(self.crossed(moved(x, j, step)).any() for step in (h, -h)):
                rows = (self.ineq.jacobian(x) != 0).sum(axis=1) == 1
        return lambda y: undefined if self.crossed(y)[rows].any() else f(y)

    def conditions(self, x: Array, lam: Array) -> tuple[Array, Array, Array, Array]:
        """What must be zero for each of the four KKT conditions."""
        for_eq, for_ineq, c = lam[: self.eq.m], lam[self.eq.m :], self.ineq.value(x)
        forces = self.eq.derivative(x).T @ for_eq - self.ineq.derivative(x).T @ for_ineq
        stationarity = np.nan * x if self.crossed(x).any() else self.cost.gradient(x) + forces
        return stationarity, self.violation(x), np.minimum(for_ineq, 0), for_ineq * c

    def size(self, x: Array) -> Array:
        """A size for each variable, taking those near zero to be like the rest, or the start."""
        largest = max(np.abs(x).max(), np.abs(self.cost.x0).max() or 1)
        return np.asarray(np.maximum(np.abs(x), min(largest, 1)))

    def violation(self, x: Array) -> Array:
        return np.concatenate([self.eq.value(x), np.minimum(self.ineq.value(x), 0)])

    def hessian(self, x: Array, lam: Array, *, curvature: bool = True) -> Matrix:
        """The Hessian of the Lagrangian, or of the cost alone."""
        any_sparse = any(sparse.issparse(c.jacobian(x)) for c in (self.eq, self.ineq))
        H = self.cost.hessian(x, sparse=any_sparse)
        if curvature:
            H = self.eq.plus_curvature(H, x, lam[: self.eq.m])
            H = self.ineq.plus_curvature(H, x, -lam[self.eq.m :])
        return H


class KKTResiduals(NamedTuple):
    """How far each KKT condition is from holding, as a Euclidean norm."""

    stationarity: float
    primal_feasibility: float
    dual_feasibility: float
    complementarity: float


def kkt_residuals(
    f: Callback,
    x: ArrayLike,
    multipliers: ArrayLike = (),
    *,
    eq: Constraint | Callback | None = None,
    ineq: Constraint | Callback | None = None,
    grad: Callback | None = None,
) -> KKTResiduals:
    """Measure the four KKT conditions at `x`.

    `multipliers` has one entry for each constraint, equalities first, as in a `Result`. The signs
    are those of L = f + λᵀ eq − λᵀ ineq, with ineq(x) ≥ 0.

    Returns
    -------
    KKTResiduals
        The norms `stationarity`, `primal_feasibility`, `dual_feasibility` and `complementarity`,
        which are all zero at a KKT point.

    Examples
    --------
    >>> kkt_residuals(lambda x: x, 1, [-1], ineq=lambda x: 1 - x).dual_feasibility
    1.0
    """
    at = point("x", x)[0]
    problem = Problem(Cost(f, x, grad), eq, ineq)
    lam = np.atleast_1d(real_array("multipliers", multipliers))
    if lam.shape != (problem.m,):
        raise ValueError(
            f"multipliers must have shape ({problem.m},), one for each constraint, "
            f"got shape {lam.shape}"
        )
    with np.errstate(all="ignore"):
        residuals = KKTResiduals(*map(norm, problem.conditions(at, lam)))
    require_defined(np.array(residuals), problem.cost.exceptions())
    return residuals

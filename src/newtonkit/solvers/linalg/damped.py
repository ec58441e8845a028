"""Damped linear least squares, dense or sparse."""

import numpy as np
from scipy import sparse

from ..linear import least_squares
from ..problem.arrays import Array, Matrix
from .square import solve_or_stop

LEAST_DAMPING = 1e-12  # The sparse system is singular without some, and this changes no step.


def column_norms(J: Matrix) -> Array:
    if isinstance(J, np.ndarray):
        return np.asarray(np.hypot.reduce(J, axis=0, initial=0))
    return np.asarray(np.sqrt(J.multiply(J).sum(axis=0)))


def damped_step(J: Matrix, r: Array, units: Array, beta: float) -> Array:
    """Minimize ‖r + J dx‖² + β ‖units * dx‖², without forming JᵀJ."""
    (m, n), units = J.shape, np.where(units > 0, units, 1)
    rhs = np.concatenate([-r, np.zeros(n)])
    if isinstance(J, np.ndarray):
        return least_squares(np.vstack([J / units, np.sqrt(beta) * np.eye(n)]), rhs) / units
    A, root = J @ sparse.diags_array(1 / units), max(np.sqrt(beta), LEAST_DAMPING)
    K = sparse.block_array([[root * sparse.eye_array(m), A], [A.T, -root * sparse.eye_array(n)]])
    return solve_or_stop(K, rhs, "Jacobian", "Try another start.")[m:] / units


def gauss_newton_step(J: Matrix, r: Array) -> Array:
    """Minimize ‖r + J dx‖."""
    return damped_step(J, r, column_norms(J), beta=0)

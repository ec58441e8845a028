"""The oracles' arithmetic, which runs many times for every submission."""

from collections.abc import Callable
from itertools import combinations

import numpy as np

from newtonkit.solvers.arguments import Array
from newtonkit.solvers.linear import least_squares

Quadratic = Callable[[Array], float]
# Up to this condition number a plain solution is good to twelve digits, and needs no refinement.
WELL_CONDITIONED = 1e3


def solve(A: Array, b: Array) -> Array:
    """Like the reference `least_squares`, which takes ten times as long on a small problem."""
    if A.size and b.shape == (len(A),) and np.isfinite(A).all() and np.isfinite(b).all():
        x, _, _, sizes = np.linalg.lstsq(A, b)
        if sizes[0] < WELL_CONDITIONED * sizes[-1]:
            return np.asarray(x)
    return least_squares(A, b)


def slopes(f: Quadratic, n: int) -> tuple[Array, Array]:
    """Return the Hessian, and the gradient at zero, from as few values as determine them."""
    steps, centre = np.eye(n), f(np.zeros(n))
    ahead, behind = (np.array([f(sign * step) for step in steps]).reshape(n) for sign in (1, -1))
    H = np.diag(ahead + behind - 2 * centre)
    for i, j in combinations(range(n), 2):
        H[i, j] = H[j, i] = np.squeeze(f(steps[i] + steps[j]) - ahead[i] - ahead[j] + centre)
    return H, (ahead - behind) / 2

"""The oracles' arithmetic, which runs many times for every submission.

Only a problem that is badly conditioned goes to the dependable solvers, and so loads SciPy.
"""

from collections.abc import Callable
from itertools import combinations

import numpy as np

import newtonkit
from newtonkit.textbook.solution import Array

Quadratic = Callable[[Array], float]
# Up to this condition number a plain solution is good to twelve digits, and needs no refinement.
WELL_CONDITIONED = 1e3


def solve(A: Array, b: Array) -> Array:
    """Like the reference `least_squares`, which takes ten times as long on a small problem."""
    if A.size and b.shape == (len(A),) and np.isfinite(A).all() and np.isfinite(b).all():
        x, _, _, sizes = np.linalg.lstsq(A, b)
        if sizes[0] < WELL_CONDITIONED * sizes[-1]:
            return np.asarray(x)
    return newtonkit.least_squares(A, b)


def solutions(A: Array, b: Array) -> tuple[Array, Array]:
    """Return the shortest solution of `A x = b`, and a basis for the null space of `A`."""
    rank = np.linalg.matrix_rank(A)
    shortest = solve(A, b) if rank == len(A) else newtonkit.min_norm(A, b)
    return shortest, np.linalg.svd(A).Vh[rank:].T


def slopes(f: Quadratic, n: int) -> tuple[Array, Array]:
    """Return the Hessian, and the gradient at zero, from as few values as determine them."""
    steps, centre = np.eye(n), f(np.zeros(n))
    ahead, behind = (np.array([f(sign * step) for step in steps]).reshape(n) for sign in (1, -1))
    H = np.diag(ahead + behind - 2 * centre)
    for i, j in combinations(range(n), 2):
        H[i, j] = H[j, i] = np.squeeze(f(steps[i] + steps[j]) - ahead[i] - ahead[j] + centre)
    return H, (ahead - behind) / 2

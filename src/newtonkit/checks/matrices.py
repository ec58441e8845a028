"""Random test matrices whose conditioning is known."""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from newtonkit.textbook.solution import Array


def orthonormal_columns(rng: np.random.Generator, rows: int, columns: int) -> Array:
    return np.linalg.qr(rng.normal(size=(rows, columns))).Q


@lru_cache(maxsize=64)
def falling(condition: float, count: int) -> Array:
    return np.geomspace(1, 1 / condition, count)


def random_matrix(rng: np.random.Generator, m: int, n: int, *, condition: float = 4) -> Array:
    """Return an m × n matrix of full rank with this condition number and a norm near 2."""
    rank = min(m, n)
    singular_values = rng.uniform(1.5, 2.5) * falling(condition, rank)
    U, V = orthonormal_columns(rng, m, rank), orthonormal_columns(rng, n, rank)
    return np.asarray(U * singular_values @ V.T)


def random_positive_definite(rng: np.random.Generator, n: int) -> Array:
    """Return a well-conditioned, symmetric, positive definite matrix."""
    root = random_matrix(rng, n, n, condition=3)
    return root.T @ root


def with_eigenvalues(seed: int, eigenvalues: ArrayLike) -> Array:
    """Return a symmetric matrix with these eigenvalues. The eigenvectors depend only on `seed`."""
    values = np.asarray(eigenvalues, dtype=float)
    V = orthonormal_columns(np.random.default_rng(seed), len(values), len(values))
    H = V * values @ V.T
    return np.asarray((H + H.T) / 2)

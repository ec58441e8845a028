"""Derivatives from values alone (chapter 2).

Each function returns the gradient if `r(x)` is a number, and the m × n Jacobian if it is a vector.
"""

import numpy as np

from newtonkit.textbook.solution import Array, Map


def forward_difference(r: Map, x: Array, step: float = 1e-8) -> Array:
    """Differentiate to about 8 digits, from n + 1 values of `r`."""
    here, columns = r(x), []
    for j, e in enumerate(np.eye(len(x))):
        h = step * max(1, abs(x[j]))
        columns.append((r(x + h * e) - here) / h)
    return np.stack(columns, axis=-1)


def central_difference(r: Map, x: Array, step: float = 1e-5) -> Array:
    """Differentiate to about 10 digits, from 2n values of `r`."""
    columns = []
    for j, e in enumerate(np.eye(len(x))):
        h = step * max(1, abs(x[j]))
        columns.append((r(x + h * e) - r(x - h * e)) / (2 * h))
    return np.stack(columns, axis=-1)


def complex_step(r: Map, x: Array, h: float = 1e-30) -> Array:
    """Differentiate to every digit, if each operation in `r` carries the imaginary part along."""
    columns = []
    for e in np.eye(len(x)):
        columns.append(np.imag(r(x + 1j * h * e)) / h)
    return np.stack(columns, axis=-1)

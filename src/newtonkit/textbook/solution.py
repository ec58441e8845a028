"""What every iteration returns, and the types of what it takes."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Map = Callable[..., Any]  # of a vector or a number; it returns a number, a vector or a matrix


class Solution:
    """The end of a run.

    Attributes
    ----------
    x
        The last iterate.
    converged
        Whether the method's stopping test holds at `x`.
    iterates
        One row for each iterate, the start first.
    steps
        The number of steps taken.
    multipliers
        The Lagrange multipliers at `x`, or `None` if the method takes no constraints.
    """

    def __init__(self, iterates: Any, converged: Any, multipliers: Any = None) -> None:
        self.x = iterates[-1]
        self.converged = bool(converged)
        self.iterates = np.array(iterates)
        self.steps = len(iterates) - 1
        self.multipliers = multipliers

    def __repr__(self) -> str:
        verdict = "converged" if self.converged else "did not converge"
        return f"{verdict} in {self.steps} steps: x = {self.x}"

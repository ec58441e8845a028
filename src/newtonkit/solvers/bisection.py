"""The root finder that cannot fail on a continuous function."""

import numpy as np

from .problem.arrays import Callback
from .stopping.bracket import Bracket
from .stopping.result import Result


def bisect(r: Callback, a: float, b: float, *, tol: float = 1e-12, max_iter: int = 2500) -> Result:
    """Halve a bracket, at whose ends `r` differs in sign, until `x` is within `tol` of a root.

    A root smaller than 0.01 is found to a proportionally smaller error.

    Raises
    ------
    ValueError
        If `r` is NaN or infinite at an end, or has the same sign at both.
    """
    with Bracket(r, a, b, tol, max_iter) as bracket:
        while bracket.continues(x := bracket.middle()):
            r_x = bracket.residual(x)[0]
            if np.sign(r_x) == np.sign(bracket.r_a):
                bracket.a, bracket.r_a = x[0], r_x
            else:
                bracket.b, bracket.r_b = x[0], r_x
    return bracket.result()

"""Numerical derivatives of a caller's function, and a check of hand-written ones."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .problem import differences
from .problem.arguments import point
from .problem.arrays import EPS, PROBE, Array, Callback, dense, jitter
from .problem.callbacks import Function, require_defined
from .problem.differences import ACCURATE, scale_of

FORMULAS = {"central": differences.central_difference, "forward": differences.forward_difference}
MOST_SHOWN = 5  # Wrong entries past these would bury the message.


def gradient(f: Callback, x: ArrayLike, *, method: str = "central") -> Any:
    """Estimate the gradient of the scalar function `f`, with steps scaled to `x`.

    Parameters
    ----------
    method : {"central", "forward", "complex"}
        Good for about 10, 8 and 16 digits. The complex step needs an `f` that is analytic and
        takes complex numbers: `abs`, `norm` and conjugates make it wrong.

    Returns
    -------
    ndarray of shape (n,), or a float if `x` is one.
    """
    at, scalar = point("x", x)
    g = differentiate(Function("f", f, scalar, ()), at, method)
    return float(g[0]) if scalar else g


def jacobian(r: Callback, x: ArrayLike, *, method: str = "central") -> Any:
    """Estimate the m × n Jacobian of `r`; a float if `x` and `r(x)` are. See `gradient`."""
    at, scalar = point("x", x)
    J = differentiate(Function("r", r, scalar), at, method)
    return float(J[0, 0]) if scalar and J.size == 1 else J


def hessian(f: Callback, x: ArrayLike) -> Any:
    """Estimate the symmetric Hessian of `f` to about 7 digits; a float if `x` is one."""
    at, scalar = point("x", x)
    cost = Function("f", f, scalar, ())
    with np.errstate(all="ignore"):
        H = require_defined(differences.second_derivatives(cost, at, cost(at)), cost.raised)
    return float(H[0, 0]) if scalar else H


def differentiate(f: Function, x: Array, method: str) -> Array:
    if method not in (*FORMULAS, "complex"):
        raise ValueError(f"method must be 'central', 'forward' or 'complex', got {method!r}")
    with np.errstate(all="ignore"):
        fx = f(x)
        if method != "complex":
            slopes = differences.first_derivatives(f, x, fx, FORMULAS[method])
            return require_defined(slopes, f.raised)

        def extended(z: Array) -> Array:
            value = f.shaped(f.joined(f.callback(z[0] if f.scalar else z)))
            if not np.iscomplexobj(value) and (f(x + PROBE * jitter(len(x))) != fx).any():
                raise TypeError(
                    f"method='complex' needs {f.name} to return complex numbers for complex x, got "
                    "real ones. Does it use abs, norm, float or an array of floats?"
                )
            return np.asarray(value)

        return np.stack([differences.complex_step(extended, x, j) for j in range(len(x))], axis=-1)


@dataclass(frozen=True, repr=False)
class DerivativeCheck:
    """True if the derivative is right. `wrong` lists the entries that are not, worst first."""

    wrong: tuple[tuple[int, ...], ...]
    message: str

    @property
    def ok(self) -> bool:
        return not self.wrong

    def __bool__(self) -> bool:
        return self.ok

    def __repr__(self) -> str:
        return self.message


def check_derivative(f: Callback, df: Callback, x: ArrayLike) -> DerivativeCheck:
    """Compare `df(x)`, the gradient or Jacobian of `f`, with central differences, entry by entry.

    To check a Hessian, pass the gradient as `f`. Choose an `x` with no zeros or symmetry, which
    can hide a mistake.

    Returns
    -------
    DerivativeCheck
        True if the derivative is right. It prints the wrong entries, and lists them in `wrong`.
    """
    at, scalar = point("x", x)
    function = Function("f", f, scalar)
    with np.errstate(all="ignore"):
        fx = function(at)
        derivative = Function("df", df, scalar, (len(fx), len(at)))
        derivative.starts_finite = False  # NaN is just another wrong entry
        given = dense(derivative(at))
        scales = np.array([scale_of(function, at, j) for j in range(len(at))])
        fine, coarse = (
            np.column_stack([FORMULAS["central"](function, at, fx, j, s) for j, s in enumerate(h)])
            for h in (scales, 4 * scales)
        )
        require_defined(fine, function.raised)
        rounding = 10 * EPS ** (2 / 3) * (np.abs(fx) + np.abs(fine) @ scales)[:, None] / scales
        allowed = ACCURATE * np.abs(fine) + 4 * np.abs(fine - coarse) + rounding
        excess = np.where(given == fine, 0, np.abs(given - fine) / allowed)
    if len(fx) == 1:
        given, fine, excess = given[0], fine[0], excess[0]
    entries = [tuple(entry) for entry in np.argwhere(~(excess <= 1)).tolist()]
    if not entries:
        return DerivativeCheck((), "df agrees with central differences in every entry.")
    wrong = sorted(entries, key=lambda entry: -excess[entry])
    lines = [f"df{list(e)} is {given[e]:.8g}, but differences give {fine[e]:.8g}." for e in wrong]
    del lines[MOST_SHOWN:]
    if given.shape == given.T.shape and (np.abs(given.T - fine) <= allowed).all():
        lines.append("It is the transpose of the Jacobian.")
    heading = f"df is wrong in {len(wrong)} of {given.size} entries."
    return DerivativeCheck(tuple(wrong), "\n".join([heading, *lines]))

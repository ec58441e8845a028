"""The solvers of *Newton's Method, Step by Step*.

`newtonkit.textbook` has the short versions that the book prints. The names here are the dependable
ones. They load SciPy, so they are imported on first use, and `textbook` needs only NumPy.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from newtonkit.solvers.bisection import bisect
    from newtonkit.solvers.constrained import interior_point, newton_kkt
    from newtonkit.solvers.derivatives import check_derivative, gradient, hessian, jacobian
    from newtonkit.solvers.fitting import gauss_newton
    from newtonkit.solvers.line_search import armijo, strong_wolfe, wolfe
    from newtonkit.solvers.linear import least_squares, min_norm
    from newtonkit.solvers.minimize import (
        bfgs,
        coordinate_descent,
        gradient_descent,
        newton_minimize,
    )
    from newtonkit.solvers.polynomials import real_roots
    from newtonkit.solvers.problem.constraints import Constraint, kkt_residuals
    from newtonkit.solvers.roots import broyden, fixed_point, newton_root
    from newtonkit.solvers.stopping.result import Result

__all__ = [
    "Constraint",
    "Result",
    "armijo",
    "bfgs",
    "bisect",
    "broyden",
    "check_derivative",
    "coordinate_descent",
    "fixed_point",
    "gauss_newton",
    "gradient",
    "gradient_descent",
    "hessian",
    "interior_point",
    "jacobian",
    "kkt_residuals",
    "least_squares",
    "min_norm",
    "newton_kkt",
    "newton_minimize",
    "newton_root",
    "real_roots",
    "strong_wolfe",
    "wolfe",
]
_HOMES = ["bisection", "constrained", "derivatives", "fitting", "line_search", "linear", "minimize"]
_HOMES += ["polynomials", "roots", "problem.constraints", "stopping.result"]


def __getattr__(name: str) -> Any:
    if name not in (*__all__, "solvers"):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    for home in _HOMES:
        names = vars(import_module(f"newtonkit.solvers.{home}"))
        globals().update({public: names[public] for public in __all__ if public in names})
    return globals()[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})

"""The reference solvers of *Newton's Method, Step by Step*."""

from newtonkit.solvers.bisection import bisect
from newtonkit.solvers.constrained import interior_point, newton_kkt
from newtonkit.solvers.constraints import Constraint, kkt_residuals
from newtonkit.solvers.derivatives import check_derivative, gradient, hessian, jacobian
from newtonkit.solvers.fitting import gauss_newton
from newtonkit.solvers.line_search import armijo, strong_wolfe, wolfe
from newtonkit.solvers.linear import least_squares, min_norm
from newtonkit.solvers.minimize import bfgs, coordinate_descent, gradient_descent, newton_minimize
from newtonkit.solvers.polynomials import real_roots
from newtonkit.solvers.result import Result
from newtonkit.solvers.roots import broyden, fixed_point, newton_root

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

"""The small reference solver: each function is one of the book's algorithms, as the book prints it.

Points are NumPy vectors, and derivatives are given. A function uses only NumPy and the functions
that the book prints before it, so its constants are written in it, and its chapter gives the
reason for each.
"""

from newtonkit.textbook.constrained import (
    correct_inertia,
    fraction_to_boundary,
    interior_point,
    merit_search,
    newton_kkt,
    plain_kkt,
)
from newtonkit.textbook.derivatives import central_difference, complex_step, forward_difference
from newtonkit.textbook.fitting import (
    gauss_newton,
    least_squares,
    levenberg_marquardt,
    min_norm,
    scaled_gradient,
)
from newtonkit.textbook.line_search import armijo, strong_wolfe
from newtonkit.textbook.minimize import (
    bfgs,
    bfgs_update,
    coordinate_descent,
    gradient_descent,
    newton_minimize,
    regularized_newton,
    regularized_solve,
)
from newtonkit.textbook.polynomials import real_roots, sign_changes, sturm_sequence
from newtonkit.textbook.roots import bisect, broyden, fixed_point, newton_root, plain_newton, secant
from newtonkit.textbook.solution import Solution

__all__ = [
    "Solution", "armijo", "bfgs", "bfgs_update", "bisect", "broyden", "central_difference",
    "complex_step", "coordinate_descent", "correct_inertia", "fixed_point", "forward_difference",
    "fraction_to_boundary", "gauss_newton", "gradient_descent", "interior_point", "least_squares",
    "levenberg_marquardt", "merit_search", "min_norm", "newton_kkt", "newton_minimize",
    "newton_root", "plain_kkt", "plain_newton", "real_roots", "regularized_newton",
    "regularized_solve", "scaled_gradient", "secant", "sign_changes", "strong_wolfe",
    "sturm_sequence",
]  # fmt: skip

"""The checks of homework 3.

Read them if you like. They test properties of your answers, or solve each problem numerically from
its statement. Your answers may not call them. Grading uses the instructor's copy.
"""

from .conditions import wolfe_tests
from .derivations import d_damped, d_steepest, model_gradient, q_least
from .kinds import classify, classify_singular
from .logistic import large_weights, logistic_cost, logistic_derivatives
from .picture import draw_classifier
from .repairs import eigen_step, least_shift
from .searches import backtrack, backtrack_domain, parabola_step
from .training import poor_start, train

__all__ = [
    "backtrack",
    "backtrack_domain",
    "classify",
    "classify_singular",
    "d_damped",
    "d_steepest",
    "draw_classifier",
    "eigen_step",
    "large_weights",
    "least_shift",
    "logistic_cost",
    "logistic_derivatives",
    "model_gradient",
    "parabola_step",
    "poor_start",
    "q_least",
    "train",
    "wolfe_tests",
]

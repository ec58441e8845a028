"""The checks of homework 4.

Read them if you like. They hold each problem's statement and solve it numerically, so there is no
model answer here. Grading uses the instructor's copy.
"""

from .accuracy import ridge, ridge_accuracy, weighted_min_norm, weighted_min_norm_accuracy
from .control import final_state_map, gentlest, least_effort
from .derivations import (
    Q,
    block_system,
    expanded,
    g,
    gradient,
    lagrangian,
    lam_star,
    lam_weighted,
    ridge_gradient,
    stationarity,
    weighted_gradient,
    x_cheapest,
    x_min,
    x_of_lam,
    x_ridge,
    x_star,
    x_weighted,
)
from .picture import draw_crane

__all__ = [
    "Q",
    "block_system",
    "draw_crane",
    "expanded",
    "final_state_map",
    "g",
    "gentlest",
    "gradient",
    "lagrangian",
    "lam_star",
    "lam_weighted",
    "least_effort",
    "ridge",
    "ridge_accuracy",
    "ridge_gradient",
    "stationarity",
    "weighted_gradient",
    "weighted_min_norm",
    "weighted_min_norm_accuracy",
    "x_cheapest",
    "x_min",
    "x_of_lam",
    "x_ridge",
    "x_star",
    "x_weighted",
]

"""The book's running examples, with exact derivatives."""

from newtonkit.problems.example import Example, System
from newtonkit.problems.pendulum import pendulum_rates, pendulum_step, swing_up
from newtonkit.problems.ramp import brachistochrone, cycloid, travel_time
from newtonkit.problems.small import (
    arctangent,
    bowl_behind_wall,
    bowl_on_parabola,
    flat_root,
    nearest_on_circle,
    quartic,
    rosenbrock,
    rounded_vee,
)
from newtonkit.problems.stopping import stopping_distances

__all__ = [
    "Example",
    "System",
    "arctangent",
    "bowl_behind_wall",
    "bowl_on_parabola",
    "brachistochrone",
    "cycloid",
    "flat_root",
    "nearest_on_circle",
    "pendulum_rates",
    "pendulum_step",
    "quartic",
    "rosenbrock",
    "rounded_vee",
    "stopping_distances",
    "swing_up",
    "travel_time",
]

"""A gantry crane, linearized about a load that hangs straight down."""

import numpy as np
from scipy.linalg import expm

from newtonkit.checks import Array

CABLE = 5.0  # m
STEP = 0.1  # s
GRAVITY = 9.81  # m/s²


def dynamics() -> tuple[Array, Array]:
    """Return F and G for an input, the trolley's acceleration, that is held for one step.

    The state is the trolley's position and velocity, and the cable's angle and its rate.
    """
    rates = np.zeros((5, 5))
    rates[0, 1] = rates[1, 4] = rates[2, 3] = 1
    rates[3, 2], rates[3, 4] = -GRAVITY / CABLE, -1 / CABLE
    step = expm(STEP * rates)
    return step[:4, :4], step[:4, 4]


def simulate(F: Array, G: Array, start: Array, u: Array) -> Array:
    """Return the states z₀ … z_N, one to a row."""
    states = [start]
    for push in u:
        states.append(F @ states[-1] + G * push)
    return np.array(states)

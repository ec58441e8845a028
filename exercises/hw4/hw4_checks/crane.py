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


def motion(u: Array) -> tuple[Array, Array]:
    """Return the trolley's position and the cable's angle at each step, starting from rest.

    Each input pushes for one step, and these are the sums of the exact responses to those pushes.
    """
    since = (STEP * np.subtract.outer(np.arange(len(u) + 1), np.arange(len(u) + 1))).clip(0)
    travel, lean = since**2 / 2, (np.cos(np.sqrt(GRAVITY / CABLE) * since) - 1) / GRAVITY
    return -np.diff(travel) @ u, -np.diff(lean) @ u

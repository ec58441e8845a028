"""Measured stopping distances of cars."""

import numpy as np

from newtonkit.solvers.problem.arrays import Array

FEET_AT_MPH = {
    4: [2, 10],
    7: [4, 22],
    8: [16],
    9: [10],
    10: [18, 26, 34],
    11: [17, 28],
    12: [14, 20, 24, 28],
    13: [26, 34, 34, 46],
    14: [26, 36, 60, 80],
    15: [20, 26, 54],
    16: [32, 40],
    17: [32, 40, 50],
    18: [42, 56, 76, 84],
    19: [36, 46, 68],
    20: [32, 48, 52, 56, 64],
    22: [66],
    23: [54],
    24: [70, 92, 93, 120],
    25: [85],
}


def stopping_distances() -> tuple[Array, Array]:
    """Return the speed (mph) and the distance taken to stop (ft) in 50 trials from the 1920s.

    The figures are those of R's `cars` data set, which credits M. Ezekiel, *Methods of
    Correlation Analysis* (Wiley, 1930).
    """
    trials = [(mph, feet) for mph, distances in FEET_AT_MPH.items() for feet in distances]
    speed, distance = np.array(trials, dtype=float).T
    return speed, distance

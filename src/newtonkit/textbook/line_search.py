"""Choose a step length α from φ(α), the cost along the step (chapter 6)."""

import numpy as np

from newtonkit.textbook.solution import Map


def armijo(
    phi: Map, slope: float, c1: float = 1e-4, alpha: float = 1.0, rounding: float = 1e-14
) -> float:
    """Halve `alpha` until φ falls enough, given `slope` = φ′(0). Return 0 if it never does."""
    start = phi(0.0)
    allowance = rounding * abs(start)
    for _ in range(60):
        if phi(alpha) <= start + c1 * alpha * slope + allowance:
            return alpha
        alpha /= 2
    return 0.0


def strong_wolfe(phi: Map, dphi: Map, c1: float = 1e-4, c2: float = 0.9) -> float:
    """Find an α that meets the strong Wolfe conditions, given `dphi` = φ′. Return 0 on failure."""
    start, slope = phi(0.0), dphi(0.0)
    allowance = 1e-14 * abs(start)
    low, high, alpha = 0.0, np.inf, 1.0
    for _ in range(60):
        if not phi(alpha) <= start + c1 * alpha * slope + allowance:
            high = alpha  # too little decrease
        elif (end_slope := dphi(alpha)) < -c2 * abs(slope):
            low = alpha  # still falling steeply
        elif end_slope <= c2 * abs(slope):
            return alpha
        else:
            high = alpha  # already rising steeply
        alpha = 2 * alpha if high == np.inf else (low + high) / 2
    return 0.0

"""Root finding for limits that have no closed form."""

import math
from collections.abc import Callable


def solve(rising: Callable[[float], float], start: float, step: float, tolerance: float) -> float:
    """The root of an increasing function, looked for outwards from `start`."""
    from scipy.optimize import brentq

    low, high = start - step, start + step
    while math.isfinite(low) and rising(low) > 0:
        low, high, step = low - 2 * step, low, 2 * step
    while math.isfinite(high) and rising(high) < 0:
        low, high, step = high, high + 2 * step, 2 * step
    return float(brentq(rising, low, high, xtol=tolerance, maxiter=500))

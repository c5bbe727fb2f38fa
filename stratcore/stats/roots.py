"""Root finding for limits that have no closed form."""

from collections.abc import Callable


def solve(rising: Callable[[float], float], start: float, step: float, tolerance: float) -> float:
    """The root of an increasing function, looked for outwards from `start`."""
    from scipy.optimize import brentq

    low, high = start - step, start + step
    while rising(low) > 0:
        low, high, step = low - 2 * step, low, 2 * step
    while rising(high) < 0:
        low, high, step = high, high + 2 * step, 2 * step
    return float(brentq(rising, low, high, xtol=tolerance, maxiter=500))

"""The likeliest risks, or rates, of each stratum's two groups when the effect is given.

The closed forms are those of Miettinen and Nurminen (1985), arranged so that tiny risks keep their digits.
"""

import numpy as np

from stratcore.stats.cells import Cells
from stratcore.stats.inference import Floats, Measure, is_ratio, quiet


def _larger_root(p: Floats, q: Floats) -> Floats:
    """Of x^2 + px + q."""
    root = np.sqrt(np.maximum(p**2 - 4 * q, 0))
    return np.where(p > 0, -2 * q / (p + root), (root - p) / 2)


def _baseline_given_risk_difference(cells: Cells, shift: float) -> Floats:
    """The middle root of a cubic, from the quadratic that is left when the largest is divided out."""
    n0, c, n, cases = cells.unexposed, cells.c, cells.total, cells.cases
    square = ((n + n0) * shift - n - cases) / n
    linear = ((n0 * shift - n - 2 * c) * shift + cases) / n
    constant = c * shift * (1 - shift) / n
    radius = np.sqrt(np.maximum(square**2 / 9 - linear / 3, 1e-200))
    cosine = (square * linear / 6 - square**3 / 27 - constant / 2) / radius**3
    largest = np.maximum(2 * radius * np.cos(np.arccos(np.clip(cosine, -1, 1)) / 3) - square / 3, 1e-100)
    product = -constant / largest
    return _larger_root((product - linear) / largest, product)


def _baseline(cells: Cells, measure: Measure, effect: float) -> Floats:
    n1, n0, n, cases = cells.exposed, cells.unexposed, cells.total, cells.cases
    if measure == "rate_ratio":
        return cases / (effect * n1 + n0)
    if measure == "rate_difference":
        return _larger_root(effect - cases / n, -cells.c * effect / n)
    if measure == "risk_ratio":
        one, other = effect * (n1 + cells.c), cells.a + n0
        return 2 * cases / (one + other + np.sqrt((one - other) ** 2 + 4 * effect * cells.b * cells.d))
    return _baseline_given_risk_difference(cells, effect)


@quiet
def frequencies(cells: Cells, measure: Measure, effect: float) -> tuple[Floats, Floats]:
    """Of the exposed and of the unexposed. With no effect, 30 of 100 and 20 of 100 both become 0.25."""
    if measure == "odds_ratio":
        excess = cells.excess(effect)
        exposed, unexposed = (cells.a - excess) / cells.exposed, (cells.c + excess) / cells.unexposed
    else:
        unexposed = _baseline(cells, measure, effect)
        exposed = unexposed * effect if is_ratio(measure) else unexposed + effect
    highest = np.inf if cells.rates else 1.0
    return np.clip(exposed, 0, highest), np.clip(unexposed, 0, highest)


def contrast_variance(cells: Cells, fitted: tuple[Floats, Floats], slope: float) -> Floats:
    """The variance of exposed - slope x unexposed, where the risks or rates are `fitted`."""
    exposed, unexposed = (each if cells.rates else each * (1 - each) for each in fitted)
    return exposed / cells.exposed + slope**2 * unexposed / cells.unexposed

"""Limits of standardised risks, and of their contrasts, that hold in small strata and where one weighs heavily.

A risk gets Fay and Feuer's (1997) limits, with a beta distribution in place of their gamma. A contrast is put
together from the limits of its two risks (Zou and Donner 2008).
"""

import math

import numpy as np
from scipy.special import betaincinv, logit

from stratcore.stats.cells import Cells
from stratcore.stats.inference import Floats, Interval, quiet


def _upper(cases: Floats, size: Floats, weight: Floats, tail: float) -> float:
    """Of a beta with the risk's mean and variance, after one further case in the stratum where it would count most."""
    risk = cases / size
    mean = float(weight @ risk)
    if (further := float((weight * (1 - risk) / (size + 1)).max())) == 0:
        return 1.0
    # A group of one shows no variance of its own.
    each = np.where(size > 1, risk * (1 - risk) / (size - 1), mean * (1 - mean))
    centre, variance = mean + further, float(weight**2 @ each) + further**2
    people = max(centre * (1 - centre) / variance - 1, 1.0)
    return min(float(np.fmax(betaincinv(people * centre, people * (1 - centre), 1 - tail), centre)), 1.0)


def _risk(cases: Floats, size: Floats, weight: Floats, level: float) -> Floats:
    """The estimate, the lower limit and the upper."""
    tail, estimate = (1 - level) / 2, (weight * (cases / size)).sum() / weight.sum()
    upper, lower = _upper(cases, size, weight, tail), 1 - _upper(size - cases, size, weight, tail)
    return np.array([estimate, min(lower, estimate), max(upper, estimate)])


def difference_from_limits(first: Floats, second: Floats) -> Floats:
    """Each is an estimate and its two limits. Where an estimate is infinite, the far limits are subtracted."""
    (x, x_lower, x_upper), (y, y_lower, y_upper) = first, second
    if math.isinf(x) or math.isinf(y):
        return np.array([x - y, x_lower - y_upper, x_upper - y_lower])
    return x - y + np.array([0, -math.hypot(x - x_lower, y_upper - y), math.hypot(x_upper - x, y - y_lower)])


@quiet
def limits(cells: Cells, population: Floats, level: float) -> dict[str, Interval]:
    """By the names of the fields of `Standardized`. Some of the population must be in strata that hold both groups."""
    keep = cells.both_groups & (population > 0)
    live, weight = cells.where(keep), population[keep] / population[keep].sum()
    exposed, unexposed = _risk(live.a, live.exposed, weight, level), _risk(live.c, live.unexposed, weight, level)
    found = {
        "exposed": exposed,
        "unexposed": unexposed,
        "risk_difference": np.clip(difference_from_limits(exposed, unexposed), -1, 1),
        "risk_ratio": np.exp(difference_from_limits(np.log(exposed), np.log(unexposed))),
        "odds_ratio": np.exp(difference_from_limits(logit(exposed), logit(unexposed))),
    }
    return {name: Interval(*each.tolist()) for name, each in found.items() if not np.isnan(each).any()}

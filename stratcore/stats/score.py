"""Score limits for risks and rates, which stay in range and exist when a group has no cases."""

import math

import numpy as np

from stratcore.stats import restricted
from stratcore.stats.cells import Cells
from stratcore.stats.inference import Floats, Interval, Measure, critical_value, is_ratio, quiet
from stratcore.stats.roots import solve

_NOTHING = Interval(None, note="the counts hold nothing to compare")


def _weighted(cells: Cells) -> tuple[Cells, Floats]:
    """The strata that hold both groups, with Mantel and Haenszel's weights scaled to sum to 1."""
    live = cells.where(cells.both_groups)
    weight = live.exposed * live.unexposed / live.total
    return live, weight / weight.sum()


def _means(cells: Cells, weight: Floats) -> tuple[float, float]:
    # Dividing by the sum again makes a risk that is 1 in every stratum exactly 1.
    exposed, unexposed = (float((weight * each).sum() / weight.sum()) for each in cells.frequencies())
    return exposed, unexposed


@quiet
def miettinen_nurminen(cells: Cells, measure: Measure, level: float) -> Interval:
    """Miettinen and Nurminen's (1985) limits about the Mantel-Haenszel estimate.

    They are the effects that the score test just fails to reject. 9 of 10 against 0 of 10 gives a difference of
    0.9 (0.538 to 0.983), where Wald's upper limit is 1.086.
    """
    live, weight = _weighted(cells)
    ratio = is_ratio(measure)
    if not len(live) or (ratio and not live.cases.any()):
        return _NOTHING
    exposed, unexposed = _means(live, weight)
    factors = weight**2 if cells.rates else weight**2 * live.total / (live.total - 1)
    reach = 1.0 if measure == "risk_difference" else math.inf
    z = critical_value(level)

    def statistic(x: float) -> float:
        """At a difference of x, or a ratio of exp(x). It rises with x, and is capped for the root finder's sake."""
        if abs(x) >= reach:  # rounding may hide that the end of the range is rejected
            return math.copysign(100, x)
        slope, shift = (math.exp(x), 0.0) if ratio else (1.0, x)
        fitted = restricted.frequencies(live, measure, slope if ratio else shift)
        variance = float(factors @ restricted.contrast_variance(live, fitted, slope))
        return min(max((shift - (exposed - slope * unexposed)) / math.sqrt(max(variance, 1e-300)), -100), 100)

    half_case = [float(weight @ (0.5 / size)) / len(live) for size in (live.exposed, live.unexposed)]
    if ratio:
        start = math.log((exposed + half_case[0]) / (unexposed + half_case[1]))
        lower = math.exp(solve(lambda x: statistic(x) + z, start, 1.0, 1e-11)) if exposed else 0.0
        upper = math.exp(solve(lambda x: statistic(x) - z, start, 1.0, 1e-11)) if unexposed else math.inf
        return Interval(exposed / unexposed if unexposed else math.inf, lower, upper)
    estimate, step = exposed - unexposed, 4 * sum(half_case) + 0.1 * (exposed + unexposed)
    lower = solve(lambda x: statistic(x) + z, estimate, step, 1e-12 * step) if estimate > -reach else -reach
    upper = solve(lambda x: statistic(x) - z, estimate, step, 1e-12 * step) if estimate < reach else reach
    return Interval(estimate, max(min(lower, estimate), -reach), min(max(upper, estimate), reach))


def _wilson(risk: Floats, size: Floats, weight: Floats, z: float) -> tuple[float, float]:
    """Yan and Su's (2010) stratified Wilson limits. Where no risk varies, variances go by group size alone."""
    variance = risk * (1 - risk) / size
    spread = weight * np.sqrt(variance if variance.any() else 1 / size)
    each = z * np.sqrt((spread**2).sum()) / spread.sum()
    centre, margin = size * risk + each**2 / 2, each * np.sqrt(size * risk * (1 - risk) + each**2 / 4)
    lower, upper = np.clip([weight @ ((centre + side * margin) / (size + each**2)) for side in (-1, 1)], 0, 1)
    return float(lower), float(upper)


@quiet
def newcombe(cells: Cells, level: float) -> Interval:
    """Newcombe's (1998) limits of the Mantel-Haenszel risk difference, as stratified by Yan and Su (2010)."""
    live, weight = _weighted(cells)
    if not len(live):
        return _NOTHING
    z = critical_value(level)

    def variances_at_limits(risk: Floats, size: Floats) -> list[float]:
        return [float((weight**2 / size).sum()) * limit * (1 - limit) for limit in _wilson(risk, size, weight, z)]

    (low1, high1), (low0, high0) = map(variances_at_limits, live.frequencies(), (live.exposed, live.unexposed))
    exposed, unexposed = _means(live, weight)
    estimate = exposed - unexposed
    lower, upper = estimate - z * math.sqrt(low1 + high0), estimate + z * math.sqrt(high1 + low0)
    return Interval(estimate, max(lower, -1.0), min(upper, 1.0))

"""What an effect would mean if it were causal, and how much hidden confounding would explain it away."""

import math
from dataclasses import dataclass, replace

import numpy as np

from stratcore.stats import design_based
from stratcore.stats.cells import Cells
from stratcore.stats.inference import Estimates, Interval, Measure, quiet
from stratcore.stats.mantel_haenszel import pooled


@quiet
def fraction_in_exposed(ratio: Interval) -> Interval:
    """1 - 1 / ratio: the share of exposed cases due to the exposure. Negative where the exposure protects."""
    return ratio.through(lambda x: 1 - 1 / np.float64(x))


def _damping(cells: Cells, share: float) -> float:
    """How much less a risk ratio moves with the exposed share of cases than an odds or rate ratio does.

    A further case also enlarges its group. In a single table this is 1 less a mean of the two risks.
    """
    a, c, n1, n0, n = cells.a, cells.c, cells.exposed, cells.unexposed, cells.total
    slope = (a / (a * n0 / n).sum() + c / (c * n1 / n).sum()) / n**2
    return 1 - (1 - share) * (a * n0 * slope).sum() - share * (c * n1 * slope).sum()


@quiet
def fraction_in_population(cells: Cells, measure: Measure, level: float) -> Interval:
    """Miettinen's (1974) formula on the exposed share of all cases, with Greenland's (1987) variance.

    The limits are set on log(1 - fraction). Cases in strata with one exposure group count in the share, as do those
    of concordant matched sets.
    """
    if cells.sampling:
        left = design_based.fraction_remaining(cells, measure)
        return fraction_in_exposed(replace(left, value=1 / left.value).interval(level))
    ratio, cases = pooled(cells, measure), cells.cases.sum()
    share, inverse = cells.a.sum() / cases, 1 / ratio.value
    remaining = 1 - share * (1 - inverse)
    variance = (1 - inverse) ** 2 * share * (1 - share) / cases + (share * inverse) ** 2 * ratio.variance
    covariance = (_damping(cells.where(cells.both_groups), share) if measure == "risk_ratio" else 1) / cases
    variance += 2 * (1 - inverse) * share * inverse * covariance
    return fraction_in_exposed(Estimates(1 / remaining, variance / remaining**2, ratio=True).interval(level))


@quiet
def _fraction_at(cells: Cells, measure: Measure, ratio: float) -> float:
    """The population fraction if the ratio were this, with each stratum's cases shared out accordingly."""
    live = cells.where(cells.informative)
    near = min(max(ratio, 1e-40), 1e40)
    if measure == "odds_ratio":
        exposed_cases = live.a - live.excess(near)
    else:
        exposed_cases = live.cases * live.exposed * near / (live.exposed * near + live.unexposed)
    total = exposed_cases.sum() + cells.a[~cells.informative].sum()
    fraction = float(total * (1 - 1 / near) / cells.cases.sum())
    return fraction if fraction > -1e15 else -math.inf


def fraction_from_limits(cells: Cells, measure: Measure, ratio: Interval) -> Interval:
    """The population fraction in sparse data, where the ratio's own limits are nearly all of its uncertainty.

    With no exposed cases it is still finite. Times of 120.5 and 110.2, with 0 and 6 cases, give -120.5 / 110.2,
    which is a prevented fraction of 52.2%.
    """
    found = ratio.through(lambda x: _fraction_at(cells, measure, x))
    if not ratio.estimate or found.lower is None or found.upper is None:
        return found
    estimate = float(cells.a.sum() / cells.cases.sum() * (1 - 1 / ratio.estimate))
    return Interval(estimate, min(found.lower, estimate), max(found.upper, estimate))


@quiet
def prevented_fraction(attributable: Interval) -> Interval:
    """The share of would-be cases that a protective exposure prevents, from its negative attributable fraction."""
    falling = attributable.through(lambda x: 1 - 1 / (1 - np.float64(x)))
    return Interval(falling.estimate, falling.upper, falling.lower, falling.note)


@dataclass(frozen=True)
class NumberNeeded:
    """People exposed for one more case (positive) or one fewer (negative).

    The limits are the reciprocals of the difference's lower and upper limits. Where those span zero, the interval
    runs from one limit out through infinity to the other, not between them (Altman 1998).
    """

    estimate: float
    at_lower: float | None
    at_upper: float | None
    through_infinity: bool


def number_needed(difference: Interval) -> NumberNeeded | None:
    if difference.estimate is None:
        return None

    def reciprocal(value: float) -> float:
        return 1 / value if value else math.inf

    at_lower, at_upper = (None if x is None else reciprocal(x) for x in (difference.lower, difference.upper))
    return NumberNeeded(reciprocal(difference.estimate), at_lower, at_upper, difference.covers(0))


@dataclass(frozen=True)
class EValue:
    """E-values of the estimate and of the confidence limit nearer to 1."""

    estimate: float
    limit: float | None


def e_value(ratio: Interval, common_odds: bool = False) -> EValue | None:
    """VanderWeele and Ding (2017): a risk ratio of 3.9 gives 3.9 + sqrt(3.9 x 2.9) = 7.26.

    With `common_odds` the ratio is the odds ratio of a common outcome, whose square root stands for the risk ratio.
    """
    if common_odds:
        ratio = ratio.through(math.sqrt)
    if ratio.estimate is None:
        return None

    def strength(value: float) -> float:
        away = max(value, 1 / value) if value else math.inf
        return away + math.sqrt(away * (away - 1))

    if ratio.lower is None or ratio.upper is None:
        return EValue(strength(ratio.estimate), None)
    nearer = 1.0 if ratio.covers(1) else ratio.lower if ratio.lower > 1 else ratio.upper
    return EValue(strength(ratio.estimate), strength(nearer))

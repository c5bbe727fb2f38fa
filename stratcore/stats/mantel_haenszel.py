"""Mantel-Haenszel estimates and the Cochran-Mantel-Haenszel test.

Variances: Robins, Breslow and Greenland (1986) for the odds ratio; Greenland and Robins (1985) for the risk ratio
and both rate measures; Sato (1989) for the risk difference. The totals of a survey go to `design_based` instead.
"""

import numpy as np

from stratcore.stats import design_based
from stratcore.stats.cells import Cells
from stratcore.stats.inference import Estimates, Floats, Measure, Test, chi_square_test, is_ratio, quiet
from stratcore.stats.two_by_two import null_variance


@quiet
def _terms(cells: Cells, measure: Measure) -> Floats:
    """What each stratum adds to the numerator (row 0), the denominator (row 1) and the variance (the rest)."""
    a, b, c, d = cells.matrix.T
    n1, n0, n = cells.exposed, cells.unexposed, cells.total
    weight = n1 * n0 / n
    if measure == "odds_ratio":
        r, s, p, q = a * d / n, b * c / n, (a + d) / n, (b + c) / n
        terms = [r, s, p * r, p * s + q * r, q * s]
    elif measure == "risk_ratio":
        terms = [a * n0 / n, c * n1 / n, (a * d * n1 + b * c * n0) / n**2]
    elif measure == "rate_ratio":
        terms = [a * n0 / n, c * n1 / n, cells.cases * weight / n]
    elif measure == "risk_difference":
        slope = (c * n1**2 - a * n0**2 + n1 * n0 * (n0 - n1) / 2) / n**2
        terms = [cells.deviation, weight, slope, (a * d + b * c) / (2 * n)]
    else:
        terms = [cells.deviation, weight, (a * n0**2 + c * n1**2) / n**2]
    return np.where(cells.both_groups, terms, 0.0)


@quiet
def _from_sums(sums: Floats, measure: Measure) -> Estimates:
    top, bottom, *rest = sums
    value = top / bottom
    if measure == "odds_ratio":
        variance = (rest[0] / top**2 + rest[1] / (top * bottom) + rest[2] / bottom**2) / 2
    elif is_ratio(measure):
        variance = rest[0] / (top * bottom)
    elif measure == "risk_difference":
        variance = np.where(abs(value) > 1 - 1e-14, 0.0, (value * rest[0] + rest[1]) / bottom**2)
    else:
        variance = rest[0] / bottom**2
    return Estimates(value, variance, is_ratio(measure))


def pooled(cells: Cells, measure: Measure) -> Estimates:
    """The common effect. 30, 70, 20, 80 and 50, 50, 35, 65 give the odds ratio (12 + 16.25) / (7 + 8.75) = 1.79."""
    if cells.sampling:
        return design_based.pooled(cells, measure)
    return _from_sums(_terms(cells, measure).sum(axis=1), measure)


def leave_one_out(cells: Cells, measure: Measure) -> Estimates:
    """The common effect without each stratum in turn."""
    if cells.sampling:
        return design_based.leave_one_out(cells, measure)
    terms = np.pad(_terms(cells, measure), ((0, 0), (1, 1)))
    # Adding up both sides, where subtracting from the total would not, leaves an exact zero.
    before, after = terms.cumsum(axis=1)[:, :-2], terms[:, ::-1].cumsum(axis=1)[:, ::-1][:, 2:]
    return _from_sums(before + after, measure)


@quiet
def weights(cells: Cells, measure: Measure) -> Floats:
    """Each stratum's share of the pooled estimate; NaN where that is infinite or undefined."""
    weight = _terms(cells, measure)[1]
    return weight / weight.sum()


@quiet
def cmh(cells: Cells, continuity: bool = False) -> Test | None:
    """The test of no association in any stratum. As in R, the correction applies only to a deviation of 0.5 or more."""
    if cells.sampling:
        return None if continuity else design_based.cmh(cells)
    deviation = abs(cells.deviation.sum())
    if continuity and deviation >= 0.5 - 1e-12:
        deviation -= 0.5
    return chi_square_test(deviation**2 / null_variance(cells, conditional=True).sum(), 1)


def mantel_fleiss(cells: Cells) -> float:
    """How far the expected sum of `a` lies from its nearer bound. Mantel and Fleiss (1980) ask for 5 or more."""
    live = cells.where(cells.informative)
    expected = (live.a - live.deviation).sum()
    lowest = 0.0 if cells.rates else np.maximum(0, live.cases - live.unexposed).sum()
    highest = (live.cases if cells.rates else np.minimum(live.exposed, live.cases)).sum()
    return float(min(expected - lowest, highest - expected))

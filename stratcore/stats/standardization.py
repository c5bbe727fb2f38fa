"""Direct standardisation (the g-formula), with the weights taken as fixed, and the standardised mortality ratio."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import expit, fdtri, gammaincinv

from stratcore.stats import design_based
from stratcore.stats.cells import Cells
from stratcore.stats.inference import Estimates, Floats, Interval, Measure, is_ratio, quiet
from stratcore.stats.weighted_risks import difference_from_limits


@dataclass(frozen=True)
class Standardized:
    """Risks (or rates) had everyone in a population been exposed, or unexposed, and their contrasts.

    `left_out` is the share of that population in strata with only one exposure group. Rates also have gamma
    limits, which hold where a small stratum carries much weight and Wald's do not.
    """

    exposed: Interval
    unexposed: Interval
    left_out: float
    odds_ratio: Interval | None = None
    risk_ratio: Interval | None = None
    risk_difference: Interval | None = None
    rate_ratio: Interval | None = None
    rate_difference: Interval | None = None
    exposed_gamma: Interval | None = None
    unexposed_gamma: Interval | None = None
    rate_ratio_gamma: Interval | None = None
    rate_difference_gamma: Interval | None = None


@dataclass(frozen=True)
class _Gamma:
    mean: float
    shape: float

    def quantile(self, p: float) -> float:
        return float(gammaincinv(self.shape, p)) * self.mean / self.shape if self.mean else 0.0


def _gammas(cases: Floats, weight: Floats) -> tuple[_Gamma, _Gamma]:
    """Fay and Feuer (1997): one for a rate's lower limit, and for its upper one with a further case of most weight."""
    mean, variance, most = float(weight @ cases), float(weight**2 @ cases), float(weight.max())
    upper = _Gamma(mean + most, (mean + most) ** 2 / (variance + most**2))
    return _Gamma(mean, mean**2 / variance if mean else 0.0), upper


def _ratio_quantile(top: _Gamma, bottom: _Gamma, p: float) -> float:
    if not top.mean or not bottom.mean:
        return math.inf if top.mean else 0.0
    return top.mean / bottom.mean * float(fdtri(2 * top.shape, 2 * bottom.shape, p))


def _gamma_limits(cells: Cells, share: Floats, level: float) -> dict[str, Interval]:
    """Of both rates; of their ratio (Fay 1999); and of their difference, from the rates' (Zou and Donner 2008)."""
    tail = (1 - level) / 2
    (low1, high1), (low0, high0) = _gammas(cells.a, share / cells.b), _gammas(cells.c, share / cells.d)
    r1, lower1, upper1 = low1.mean, low1.quantile(tail), high1.quantile(1 - tail)
    r0, lower0, upper0 = low0.mean, low0.quantile(tail), high0.quantile(1 - tail)
    ratio = Interval(None, note="the counts hold nothing to compare")
    if r1 or r0:
        limits = _ratio_quantile(low1, high0, tail), _ratio_quantile(high1, low0, 1 - tail)
        ratio = Interval(r1 / r0 if r0 else math.inf, *limits)
    difference = difference_from_limits(np.array([r1, lower1, upper1]), np.array([r0, lower0, upper0]))
    return {
        "exposed_gamma": Interval(r1, lower1, upper1),
        "unexposed_gamma": Interval(r0, lower0, upper0),
        "rate_ratio_gamma": ratio,
        "rate_difference_gamma": Interval(*difference.tolist()),
    }


@quiet
def standardize(cells: Cells, population: Floats, measures: tuple[Measure, ...], level: float) -> Standardized | None:
    """Differences of 0.02 and 0.15 in 70% and 30% of the population give 0.7 x 0.02 + 0.3 x 0.15 = 0.059."""
    keep = cells.both_groups
    if not population[keep].sum() > 0:
        return None
    usable, weight = cells.where(keep), population[keep] / population[keep].sum()
    # Dividing by the sum again makes a risk that is 1 in every stratum exactly 1.
    r1, r0 = ((weight * frequency).sum() / weight.sum() for frequency in usable.frequencies())
    v1, v0 = ((weight**2 * variance).sum() for variance in usable.frequency_variances())
    covariance, df = 0.0, None
    if usable.sampling:  # the two groups share clusters
        (v1, covariance), (_, v0) = design_based.frequency_covariance(usable, weight)
        df = usable.sampling.df

    def contrast(measure: Measure) -> Estimates:
        value, scale1, scale0 = r1 - r0, np.float64(1), np.float64(1)
        if measure == "odds_ratio":
            value, scale1, scale0 = r1 * (1 - r0) / (r0 * (1 - r1)), r1 * (1 - r1), r0 * (1 - r0)
        elif is_ratio(measure):
            value, scale1, scale0 = r1 / r0, r1, r0
        variance = v1 / scale1**2 + v0 / scale0**2 - 2 * covariance / (scale1 * scale0)
        return Estimates(value, variance, is_ratio(measure), df)

    def frequency(value: Floats, variance: Floats) -> Interval:
        """Limits on the log scale for a rate and the logit scale for a risk, so that they stay in range."""
        if cells.rates:
            return Estimates(value, variance / value**2, ratio=True, df=df).interval(level)
        odds = Estimates(value / (1 - value), variance / (value * (1 - value)) ** 2, ratio=True, df=df)
        return odds.interval(level).through(lambda x: expit(np.log(x)))

    contrasts: dict[str, Interval] = {measure: contrast(measure).interval(level) for measure in measures}
    if cells.rates and not cells.sampling:
        contrasts |= _gamma_limits(usable, weight, level)
    left_out = float(population[~keep].sum() / population.sum())
    return Standardized(frequency(r1, v1), frequency(r0, v0), left_out, **contrasts)


@dataclass(frozen=True)
class Smr:
    """The cases among the exposed, over those expected at the rates of the unexposed, which are taken as known."""

    observed: int
    expected: float
    estimate: float | None
    lower: float | None
    upper: float | None


def smr(cells: Cells, level: float) -> Smr:
    """With exact Poisson limits: 4 cases where 3.3 were expected give 1.21 (0.33 to 3.10)."""
    usable, tail = cells.where(cells.both_groups), (1 - level) / 2
    observed, expected = int(usable.a.sum()), float((usable.b * usable.c / usable.d).sum())
    if not expected:
        return Smr(observed, expected, None, None, None)
    lower, upper = _Gamma(observed, observed).quantile(tail), _Gamma(observed + 1, observed + 1).quantile(1 - tail)
    return Smr(observed, expected, observed / expected, lower / expected, upper / expected)

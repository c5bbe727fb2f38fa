"""Exact conditional inference: Fisher's test in each stratum, and the common odds or rate ratio."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import xlogy

from stratcore.stats import conditional, mantel_haenszel
from stratcore.stats.cells import Cells
from stratcore.stats.conditional import UNDERFLOW
from stratcore.stats.inference import Floats, Interval, quiet
from stratcore.stats.roots import solve
from stratcore.stats.two_by_two import null_variance

HAS_EXACT = ("odds_ratio", "rate_ratio")
# The work grows with the variance of `a`. This much takes 160 million people in a balanced table.
MAX_VARIANCE = 1e7
_TIE = 1 + 1e-7  # R counts probabilities this close as equal
_SCALE = 1e150  # probabilities are kept multiplied by this, so that products of tiny ones do not underflow
_LIMIT_DEPTH = 200.0


@dataclass(frozen=True)
class Exact:
    """The conditional maximum-likelihood ratio with central and mid-P limits, and the two-sided p-value."""

    ratio: Interval
    mid_p: Interval
    p: float | None


@quiet
def fisher_p(cells: Cells) -> Floats:
    """Two-sided p as in R: the chance of any table no likelier than this. NaN with a zero margin or vast counts."""
    p = np.full(len(cells), np.nan)
    observed = cells.counted
    signs = [-1, 1] if cells.rates else [-1, 1, 1, -1]
    expected = np.maximum(observed + np.outer(cells.deviation, signs), 1e-300)
    surprise = xlogy(observed, observed / expected).sum(axis=1)  # about -log p
    p[cells.informative & (surprise > UNDERFLOW + 30)] = 0.0
    wanted = cells.informative & np.isnan(p) & (null_variance(cells, conditional=False) <= MAX_VARIANCE)
    live, positions = cells.where(wanted), np.flatnonzero(wanted)
    for block, first, logs in conditional.log_probabilities(live, 0.0, surprise[wanted] + 40):
        at = np.clip(live.a[block] - first, 0, logs.shape[1] - 1).astype(int)
        own = logs[np.arange(len(block)), at, None]
        p[positions[block]] = np.exp(logs).sum(axis=1, where=logs <= own + math.log(_TIE))
    return np.minimum(p, 1.0)


_Mass = tuple[float, Floats]  # the first value, and scaled probabilities from there on


def _trimmed(first: float, mass: Floats, depth: float) -> _Mass:
    kept = np.flatnonzero(mass > math.exp(math.log(_SCALE) - depth))
    return first + kept[0], mass[kept[0] : kept[-1] + 1]


def _sum_distribution(cells: Cells, copies: Floats, log_ratio: float, depth: float) -> tuple[Floats, Floats]:
    """Values and scaled probabilities of the sum of `a`. Direct convolution keeps the digits of the far tails."""

    def add(left: _Mass, right: _Mass) -> _Mass:
        return _trimmed(left[0] + right[0], np.convolve(left[1], right[1]) / _SCALE, depth)

    parts: list[_Mass] = []
    for block, firsts, logs in conditional.log_probabilities(cells, log_ratio, depth):
        for count, first, mass in zip(copies[block].astype(int), firsts, np.exp(logs + math.log(_SCALE)), strict=True):
            power = _trimmed(first, mass, depth)
            while count:
                if count & 1:
                    parts.append(power)
                if count := count >> 1:
                    power = add(power, power)
    while len(parts) > 1:
        parts = [add(*parts[i : i + 2]) if i + 1 < len(parts) else parts[i] for i in range(0, len(parts), 2)]
    first, mass = parts[0]
    return first + np.arange(len(mass), dtype=float), mass


@quiet
def common_ratio(cells: Cells, level: float) -> Exact:
    """The exact common odds ratio (Birch 1964; Gart 1970), or rate ratio for person-time.

    The distribution of the summed `a` is built at the estimate, not at the null, so the values that matter keep
    their precision however far the ratio is from 1.
    """
    live = cells.where(cells.informative)
    if not len(live):
        nothing = Interval(None, note="no stratum holds both exposure groups and both outcomes")
        return Exact(nothing, nothing, None)
    if null_variance(live, conditional=True).sum() > MAX_VARIANCE:
        nothing = Interval(None, note="the counts are too large for an exact calculation, and do not need one")
        return Exact(nothing, nothing, None)
    seen = live.a.sum()
    lowest, highest = (bound.sum() for bound in conditional.support(live))
    margins = np.column_stack([live.exposed, live.unexposed, live.cases])
    _, first_of_kind, repeats = np.unique(margins, axis=0, return_index=True, return_counts=True)
    kinds, copies = Cells(live.matrix[first_of_kind], live.rates), repeats.astype(float)

    def mean_above_seen(log_ratio: float) -> float:
        whole, fraction = -seen, 0.0
        for block, first, logs in conditional.log_probabilities(kinds, log_ratio, 30.0):
            whole += copies[block] @ first
            fraction += copies[block] @ (np.exp(logs) @ np.arange(logs.shape[1]))
        return float(whole + fraction)

    inward = 0.5 if seen == lowest else -0.5 if seen == highest else 0.0
    guess = mantel_haenszel.pooled(live.corrected(live.zero_cell), "rate_ratio" if live.rates else "odds_ratio")
    step = min(1.0, float(np.sqrt(guess.variance)))
    tilt = solve(lambda x: mean_above_seen(x) - inward, float(guess.linear), step, step / 100)
    values, mass = _sum_distribution(kinds, copies, tilt, _LIMIT_DEPTH)
    above, log_mass = values - seen, np.log(mass / _SCALE)

    def root(weight: Floats, target: float) -> float:
        """The ratio at which the mean of `weight` is `target`."""

        def gap(log_ratio: float) -> float:
            logs = log_mass + (log_ratio - tilt) * above
            chance = np.exp(logs - logs.max())
            return float(chance @ weight / chance.sum() - target)

        return math.exp(solve(gap, tilt, step, 1e-12))

    estimate = 0.0 if seen == lowest else math.inf if seen == highest else root(above, 0.0)
    tail = (1 - level) / 2

    def interval(own: float) -> Interval:
        lower = 0.0 if seen == lowest else root((above > 0) + own * (above == 0), tail)
        upper = math.inf if seen == highest else root(-((above < 0) + own * (above == 0)), -tail)
        return Interval(estimate, lower, upper)

    values, mass = _sum_distribution(kinds, copies, 0.0, UNDERFLOW)
    p = mass[mass <= mass[values == seen].sum() * _TIE].sum() / mass.sum()
    return Exact(interval(1.0), interval(0.5), float(p))

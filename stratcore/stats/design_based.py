"""Mantel-Haenszel estimates and tests for weighted or clustered samples, by Taylor linearisation.

The estimates are the usual ones, on weighted totals. Limits use t, and tests are adjusted Wald F tests (Korn and
Graubard 1990), on the degrees of freedom of the design.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import scipy  # which loads scipy.sparse only when that is first used
from scipy.special import fdtrc

from stratcore.stats import generalised_cmh
from stratcore.stats.cells import Cells
from stratcore.stats.inference import Estimates, Floats, Mask, Measure, Test, is_ratio, quiet
from stratcore.stats.sampling import Positions, Sampling

# A stratum's own variance means little unless each of its cells was seen in this many clusters.
FEWEST_CLUSTERS = 5
_MOST_COMPARED = 400  # strata; the work grows with their cube
_MOST_LEFT_OUT = 200  # strata; the work grows with their square


@dataclass(frozen=True, slots=True)
class FTest(Test):
    """An F test on `df` and `denominator_df` degrees of freedom."""

    denominator_df: int


def _sampling(cells: Cells) -> Sampling:
    if cells.sampling is None:
        raise ValueError("These counts have no survey design.")
    return cells.sampling


@quiet
def _terms(cells: Cells, measure: Measure) -> tuple[Floats, Floats]:
    """What each stratum adds to the numerator and the denominator, and the derivatives of those by a, b, c and d."""
    a, b, c, d = cells.matrix.T
    n1, n0, n = cells.exposed, cells.unexposed, cells.total
    da, db, dc, dd = np.eye(4)[:, :, None]
    dn1, dn0 = (db, dd) if cells.rates else (da + db, dc + dd)
    if measure == "odds_ratio":
        products, slopes = [a * d, b * c], [da * d + a * dd, db * c + b * dc]
    else:
        products, slopes = [a * n0, c * n1], [da * n0 + a * dn0, dc * n1 + c * dn1]
    if not is_ratio(measure):
        products, slopes = [a * d - b * c, n1 * n0], [slopes[0] - slopes[1], dn1 * n0 + n1 * dn0]
    terms = np.array(products) / n
    derivatives = (np.array(slopes) - terms[:, None] * (dn1 + dn0)) / n
    return np.where(cells.both_groups, terms, 0.0), np.where(cells.both_groups, derivatives, 0.0)


@quiet
def _linearised(cells: Cells, measure: Measure, groups: Positions, count: int) -> tuple[Floats, scipy.sparse.csr_array]:
    """The estimate of each group of strata, and the derivatives of it (of its logarithm, for a ratio) by every cell."""
    terms, (of_top, of_bottom) = _terms(cells, measure)
    top, bottom = (np.bincount(groups, each, count) for each in terms)
    value = top / bottom
    slopes = (of_top - value[groups] * of_bottom) / (top if is_ratio(measure) else bottom)[groups]
    slopes = np.where(np.isfinite(slopes).all(axis=0), slopes, 0.0)
    positions = (np.repeat(groups, 4), np.arange(slopes.size))
    return value, scipy.sparse.csr_array((slopes.T.ravel(), positions), shape=(count, slopes.size))


def _estimates(cells: Cells, measure: Measure, groups: Positions, count: int) -> Estimates:
    value, gradients = _linearised(cells, measure, groups, count)
    sampling = _sampling(cells)
    return Estimates(value, sampling.variances(gradients), is_ratio(measure), sampling.df)


def pooled(cells: Cells, measure: Measure) -> Estimates:
    """The common effect."""
    found = _estimates(cells, measure, np.zeros(len(cells), dtype=int), 1)
    return Estimates(found.value[0], found.variance[0], found.ratio, found.df)


def within_strata(cells: Cells, measure: Measure) -> Estimates:
    """Each stratum's own effect, as a domain of the whole design. Weighted totals get no correction for zero cells.

    An exposure group within one cluster would seem not to vary at all, so its stratum gets no variance.
    """
    found = _estimates(cells, measure, np.arange(len(cells)), len(cells))
    lone = (_sampling(cells).clusters.reshape(-1, 2, 2).max(axis=2) < 2).any(axis=1)
    return replace(found, variance=np.where(lone, 0.0, found.variance)) if len(cells) > 1 else found


@quiet
def leave_one_out(cells: Cells, measure: Measure) -> Estimates:
    """The common effect without each stratum in turn. With very many strata it has no limits."""
    sampling, positions = _sampling(cells), np.arange(len(cells))
    if len(cells) > _MOST_LEFT_OUT:
        terms = _terms(cells, measure)[0]
        top, bottom = terms.sum(axis=1, keepdims=True) - terms
        return Estimates(top / bottom, np.full(len(cells), np.nan), is_ratio(measure), sampling.df)
    found = [_linearised(cells, measure, (positions == i).astype(int), 2) for i in positions]
    gradients = scipy.sparse.vstack([slopes[[0]] for _, slopes in found], format="csr")
    value = np.array([values[0] for values, _ in found])
    return Estimates(value, sampling.variances(gradients), is_ratio(measure), sampling.df)


def frequency_covariance(cells: Cells, shares: Floats) -> Floats:
    """Of the exposed and the unexposed risk, or rate, each averaged over the strata in fixed `shares`."""
    slopes = np.zeros((2, len(cells), 2, 2))
    for group, (frequency, size) in enumerate(zip(cells.frequencies(), (cells.exposed, cells.unexposed), strict=True)):
        by_cases = np.ones(len(cells)) if cells.rates else 1 - frequency
        slopes[group, :, group] = np.column_stack([by_cases, -frequency]) * (shares / size)[:, None]
    return _sampling(cells).covariance(scipy.sparse.csr_array(slopes.reshape(2, -1)))


@quiet
def fraction_remaining(cells: Cells, measure: Measure) -> Estimates:
    """1 less the population attributable fraction, from the common ratio and the exposed share of all cases."""
    (ratio,), of_log_ratio = _linearised(cells, measure, np.zeros(len(cells), dtype=int), 1)
    share = cells.a.sum() / cells.cases.sum()
    of_share = np.tile([1 - share, 0, -share, 0], len(cells)) / cells.cases.sum()
    remaining = 1 - share * (1 - 1 / ratio)
    slopes = -((1 - 1 / ratio) * of_share + share / ratio * of_log_ratio.toarray()) / remaining
    sampling = _sampling(cells)
    return Estimates(remaining, sampling.variances(scipy.sparse.csr_array(slopes))[0], True, sampling.df)


def _adjusted_wald(deviation: Floats, variance: Floats, df: int, design_df: int) -> FTest | None:
    """None where the clusters are too few to estimate a variance in each of `df` directions."""
    wald, rank = generalised_cmh.quadratic_form(deviation, variance)
    left = design_df - df + 1
    if df < 1 or rank < df or left < 1:
        return None
    statistic = wald * left / (design_df * df)
    return FTest(statistic, df, float(fdtrc(df, left, statistic)), left)


def association(cube: Floats, sampling: Sampling, across: Floats, down: Floats, rates: bool = False) -> FTest | None:
    """The generalised Cochran-Mantel-Haenszel test: its weighted deviations, against their design variance."""
    found = generalised_cmh.association(cube, across, down, rates)
    unweighted = generalised_cmh.association(sampling.counts.reshape(cube.shape), across, down, rates)
    df = generalised_cmh.quadratic_form(unweighted.deviation, unweighted.variance)[1]
    return _adjusted_wald(
        found.deviation, sampling.covariance(scipy.sparse.csr_array(found.gradients())), df, sampling.df
    )


def cmh(cells: Cells) -> FTest | None:
    """The test of no association in any of some 2x2 or person-time tables."""
    sides = generalised_cmh.scored((1, 0))
    return association(cells.matrix.reshape(-1, 2, 2), _sampling(cells), sides, sides, cells.rates)


def thick_strata(cells: Cells) -> Mask:
    """The strata whose own estimates can be tested against each other."""
    return _sampling(cells).clusters.min(axis=1) >= FEWEST_CLUSTERS


@quiet
def homogeneity(cells: Cells, measure: Measure, groups: Positions | None = None) -> FTest | None:
    """Whether the effect is the same in all strata, or the common effect in all `groups` of them (numbered from 0).

    Strata share clusters, so their estimates are correlated, and the test allows for that.
    """
    groups = np.arange(len(cells)) if groups is None else groups
    sampling = _sampling(cells)
    value, gradients = _linearised(cells, measure, groups, int(groups.max(initial=0)) + 1)
    each = Estimates(value, sampling.variances(gradients), is_ratio(measure))
    usable = np.flatnonzero(each.usable)
    if not 1 < len(usable) <= min(sampling.df + 1, _MOST_COMPARED):
        return None
    differences = np.diff(np.eye(len(usable)), axis=0)
    variance = differences @ sampling.covariance(gradients[usable]) @ differences.T
    return _adjusted_wald(differences @ each.linear[usable], variance, len(usable) - 1, sampling.df)

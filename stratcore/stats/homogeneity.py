"""Tests of whether the effect is the same in every stratum."""

from dataclasses import dataclass, field, replace

import numpy as np
from scipy.special import chdtrc, gammaln

from stratcore.stats import design_based, mantel_haenszel, restricted, small_strata, two_by_two
from stratcore.stats.cells import Cells
from stratcore.stats.inference import Estimates, Floats, Mask, Measure, Test, chi_square_test, is_ratio, quiet

# Expected counts below which a stratum is too thin for the textbook tests, and for Wald's.
THIN, THIN_FOR_WALD = 2.0, 15.0
SMALL_SAMPLE = "small-sample likelihood-ratio"
_MOST_INEFFICIENCY = 1.25
# Many small strata can drown a difference among a few. Evidence this strong is heard all the same, and adds few alarms.
_DECISIVE = 0.01


@quiet
def breslow_day(cells: Cells, tarone: bool = False) -> Test | None:
    """Breslow and Day's (1980) test about the Mantel-Haenszel odds ratio, or Tarone's (1985) adjusted form."""
    live = cells.where(cells.informative)
    common = float(mantel_haenszel.pooled(live, "odds_ratio").value)
    if not 0 < common < np.inf:
        return None
    excess = live.excess(common)
    fitted = np.maximum(live.matrix + np.outer(excess, [-1, 1, 1, -1]), 1e-300)
    variance = 1 / (1 / fitted).sum(axis=1)
    statistic = (excess**2 / variance).sum()
    if tarone:
        statistic -= excess.sum() ** 2 / variance.sum()
    return chi_square_test(statistic, len(live) - 1)


def _comparable(cells: Cells, measure: Measure, correct: bool) -> Estimates:
    """The stratum estimates that have a variance to weigh them by."""
    each = two_by_two.estimates(cells, measure, correct)
    if correct and not is_ratio(measure):
        # A risk of 0 or 1 has no Wald variance, so the weight (not the estimate) comes from corrected counts.
        padded = cells.corrected(cells.both_groups & (cells.counted == 0).any(axis=1))
        each = replace(each, variance=two_by_two.estimates(padded, measure, correct=False).variance)
    keep = each.usable
    return replace(each, value=each.value[keep], variance=each.variance[keep])


@quiet
def wald(cells: Cells, measure: Measure, correct: bool, inverse_variance: bool = False) -> Test | None:
    """Weighted squared distances from the Mantel-Haenszel estimate or the inverse-variance mean (Woolf 1955)."""
    each = _comparable(cells, measure, correct)
    weight = 1 / each.variance
    if inverse_variance:
        centre = (weight * each.linear).sum() / weight.sum()
    else:
        centre = mantel_haenszel.pooled(cells, measure).linear
    return chi_square_test((weight * (each.linear - centre) ** 2).sum(), len(weight) - 1)


@quiet
def score(cells: Cells, measure: Measure) -> Test | None:
    """The counterpart of Tarone's test for risks and rates: each stratum's score about the Mantel-Haenszel estimate.

    Its variances are those under the common effect (Miettinen and Nurminen 1985). Wald's come from each stratum's own
    counts, and are too small just where chance has made its estimate extreme.
    """
    common, ratio = float(mantel_haenszel.pooled(cells, measure).value), is_ratio(measure)
    if not (0 < common < np.inf if ratio else np.isfinite(common)):
        return None
    slope, shift = (common, 0.0) if ratio else (1.0, common)
    fitted = restricted.frequencies(cells, measure, common)
    weight = 1 / restricted.contrast_variance(cells, fitted, slope)
    exposed, unexposed = cells.frequencies()
    gap, lever = exposed - slope * unexposed - shift, fitted[1] if ratio else 1.0
    off_centre = (weight * gap * lever).sum() ** 2 / (weight * lever**2).sum()
    return chi_square_test((weight * gap**2).sum() - off_centre, len(cells) - 1)


def i_squared(test: Test) -> float:
    """The share of variation between strata beyond chance (Higgins and Thompson 2002)."""
    return max(0.0, 1 - test.df / test.statistic) if test.statistic > 0 else 0.0


@dataclass(frozen=True)
class GailSimon:
    """The test of whether the effect changes direction between strata."""

    statistic: float
    p: float


def gail_simon(cells: Cells, measure: Measure, correct: bool) -> GailSimon | None:
    """Gail and Simon (1985), two-sided: the lesser evidence of the two directions, against a chi-square mixture."""
    each = _comparable(cells, measure, correct)
    others = len(each.value) - 1
    if others < 1:
        return None
    evidence = each.linear**2 / each.variance
    statistic = float(min(evidence[each.linear > 0].sum(), evidence[each.linear < 0].sum()))
    df = np.arange(1, others + 1)
    chance = np.exp(gammaln(others + 1) - gammaln(df + 1) - gammaln(others - df + 1) - others * np.log(2))
    return GailSimon(statistic, min(1.0, float((chance * chdtrc(df, statistic)).sum())))


def thick(smallest_expected: Floats) -> Mask:
    """The strata, or groups of strata, on which a textbook homogeneity test keeps its false-alarm rate.

    Each thin stratum biases the statistic a little, and the biases of k strata add up faster than its standard
    deviation grows. So this takes the largest k for which k strata expect at least the square root of k in every
    cell, with a floor for small k. It looks at margins only, so the choice cannot depend on the effects.
    """
    ranked = np.sort(smallest_expected)[::-1]
    needed = np.maximum(THIN, np.sqrt(np.arange(1, len(ranked) + 1)))
    passing = int((ranked >= needed).sum())
    if passing == 0:
        return np.zeros(len(ranked), dtype=bool)
    keep = smallest_expected >= ranked[passing - 1]
    return keep if keep.sum() <= 2 * passing else smallest_expected > ranked[passing - 1]


def thick_strata(cells: Cells) -> Mask:
    return design_based.thick_strata(cells) if cells.sampling else thick(cells.smallest_expected)


@dataclass(frozen=True, eq=False)
class TestedStrata:
    """Which strata a test took in, and which of those lie, even alone, further from the rest than chance allows.

    Where the thin ones decide the test, the furthest always stands out.
    `after_all_strata` marks a test that took the place of the one on all strata.
    """

    __test__ = False  # pytest collects classes by this name

    tested: Mask
    standing_out: Mask
    thin_ones_decide: bool = False
    after_all_strata: bool = False


@dataclass(frozen=True)
class Homogeneity:
    """The test on one scale that a finding may rest on. `test` is None where two strata cannot be compared."""

    measure: Measure
    method: str
    test: Test | None
    i_squared: float | None
    strata_tested: int
    strata_too_thin: int
    strata: TestedStrata = field(compare=False, repr=False)

    def rejected(self, alpha: float) -> bool:
        return self.test is not None and self.test.p < alpha


@quiet
def _suits_wald(cells: Cells, measure: Measure) -> bool:
    """Wald's statistic runs high in small strata, and where its centre is much less precise than it could be."""
    if not (cells.smallest_expected >= max(THIN_FOR_WALD, 5 * len(cells) ** 0.5)).all():
        return False
    precision = (1 / _comparable(cells, measure, correct=True).variance).sum()
    return bool(mantel_haenszel.pooled(cells, measure).variance * precision < _MOST_INEFFICIENCY)


def _candidates(cells: Cells, measure: Measure) -> Mask:
    return cells.informative if is_ratio(measure) else cells.both_groups


def _found(cells: Cells, measure: Measure, method: str, test: Test | None, strata: TestedStrata) -> Homogeneity:
    tested = int(strata.tested.sum()) if test else 0
    too_thin = int((_candidates(cells, measure) & ~strata.tested).sum())
    whole = test is not None and test.df == tested - 1 and cells.sampling is None
    return Homogeneity(measure, method, test, i_squared(test) if test and whole else None, tested, too_thin, strata)


def among_thick(cells: Cells, measure: Measure, correct: bool) -> Homogeneity:
    """Breslow-Day for odds ratios; otherwise Wald where it suits, and else the score test. A survey has its own."""
    keep = thick_strata(cells)
    large = cells.where(keep)
    test: Test | None
    if cells.sampling:
        method, test = "design-based Wald", design_based.homogeneity(large, measure) if len(large) > 1 else None
    elif measure == "odds_ratio":
        method, test = "Breslow-Day", breslow_day(large)
    elif _suits_wald(large, measure):
        method, test = "Wald", wald(large, measure, correct)
    else:
        method, test = "score", score(large, measure)
    return _found(cells, measure, method, test, TestedStrata(keep, np.zeros_like(keep)))


def trusted(cells: Cells, measure: Measure, correct: bool) -> Homogeneity:
    """A textbook test where every stratum is thick, and otherwise one that takes in the thin ones too."""
    large, tested = among_thick(cells, measure, correct), _candidates(cells, measure)
    count = int(tested.sum())
    if cells.sampling:  # the tests for thin strata assume independent people
        return large
    if not cells.informative.any():  # equal differences of 0 say nothing where the outcome never varies
        return large
    if not large.strata_too_thin or count < 2 or not np.isfinite(mantel_haenszel.pooled(cells, measure).linear):
        return large
    departures = np.zeros(len(cells))
    departures[tested] = small_strata.departures(cells.where(tested), measure)
    alone = np.minimum(1.0, count * chdtrc(1, departures))  # Bonferroni
    method, test = SMALL_SAMPLE, chi_square_test(departures.sum(), count - 1)
    if test and test.p >= _DECISIVE:
        if large.rejected(_DECISIVE):
            return replace(large, strata=replace(large.strata, after_all_strata=True))
        if alone.min() < _DECISIVE:
            method, test = "Bonferroni outlying-stratum", Test(float(departures.max()), 1, float(alone.min()))
    thin_ones_decide = not (large.test and test and large.test.p <= max(test.p, _DECISIVE))
    standing_out = (alone < 0.05) | (thin_ones_decide & tested & (departures == departures.max()))
    strata = TestedStrata(tested, standing_out, thin_ones_decide, after_all_strata=method != SMALL_SAMPLE)
    return _found(cells, measure, method, test, strata)

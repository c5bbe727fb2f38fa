"""Estimates and Pearson's test within each table."""

import numpy as np

from stratcore.stats import design_based
from stratcore.stats.cells import Cells
from stratcore.stats.inference import Estimates, Floats, Measure, is_ratio, quiet


@quiet
def estimates(cells: Cells, measure: Measure, correct: bool) -> Estimates:
    """Wald estimates. With `correct`, ratios of tables with a zero cell get Haldane's 0.5; differences never do.

    30, 70, 20, 80 gives the odds ratio 2400 / 1400 = 1.71, whose logarithm has variance 1/30 + 1/70 + 1/20 + 1/80.
    """
    if cells.sampling:
        return design_based.within_strata(cells, measure)
    if correct and is_ratio(measure):
        cells = cells.corrected(cells.zero_cell)
    if measure == "odds_ratio":
        return Estimates(cells.a * cells.d / (cells.b * cells.c), (1 / cells.matrix).sum(axis=1), ratio=True)
    exposed, unexposed = cells.frequencies()
    v1, v0 = cells.frequency_variances()
    if is_ratio(measure):
        return Estimates(exposed / unexposed, v1 / exposed**2 + v0 / unexposed**2, ratio=True)
    return Estimates(exposed - unexposed, v1 + v0, ratio=False)


@quiet
def null_variance(cells: Cells, conditional: bool) -> Floats:
    """Variance of `a` under no association: hypergeometric if `conditional`, else Pearson's; binomial for rates."""
    variance = cells.exposed * cells.unexposed * cells.cases / cells.total**2
    if not cells.rates:
        variance = variance * (cells.b + cells.d) / (cells.total - conditional)
    return np.where(cells.informative, variance, 0.0)


@quiet
def chi_square(cells: Cells) -> Floats:
    """Pearson's statistic without continuity correction; NaN for a table with a zero margin."""
    return np.where(cells.informative, cells.deviation**2 / null_variance(cells, conditional=False), np.nan)

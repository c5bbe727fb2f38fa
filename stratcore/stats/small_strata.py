"""A test of homogeneity that can take in strata of any size.

In a small stratum the likelihood-ratio statistic runs high where a cell is empty, and the score statistic where a
rare event happens. So each stratum adds the lesser of the two. In large strata they agree, and this is the usual
likelihood-ratio test; in small ones it errs on the side of silence.
"""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.special import kl_div

from stratcore.stats import mantel_haenszel, restricted
from stratcore.stats.cells import Cells
from stratcore.stats.inference import Floats, Measure, is_ratio, quiet


def _observed_and_expected(cells: Cells, measure: Measure, effect: float) -> tuple[Floats, Floats]:
    """A row for each cell that counts people, and a column for each stratum."""
    fitted = np.array(restricted.frequencies(cells, measure, effect))
    sizes, cases = np.array([cells.exposed, cells.unexposed]), cells.matrix.T[::2]
    observed, expected = cases, sizes * fitted
    if not cells.rates:
        observed, expected = np.vstack([cases, sizes - cases]), np.vstack([expected, sizes * (1 - fitted)])
    return observed, np.maximum(expected, 1e-100)


def _likeliest_effect(cells: Cells, measure: Measure) -> float:
    from scipy.optimize import minimize_scalar

    if is_ratio(measure):
        effect, bounds = math.exp, (-70.0, 70.0)
    else:
        own = np.subtract(*cells.frequencies())
        effect, bounds = float, (own.min(), own.max())

    def deviance(x: float) -> float:
        return float(kl_div(*_observed_and_expected(cells, measure, effect(x))).sum())

    error = math.sqrt(max(float(mantel_haenszel.pooled(cells, measure).variance), 0))
    tolerance = 1e-5 * (error or bounds[1] - bounds[0])
    return effect(minimize_scalar(deviance, bounds=bounds, options={"xatol": tolerance}).x)


@quiet
def departures(cells: Cells, measure: Measure, groups: NDArray[np.integer] | None = None) -> Floats:
    """Each stratum's distance from the likeliest common effect, as a chi-square on one degree of freedom.

    The strata must hold both groups; for a ratio they must be informative, and their pooled ratio finite and above 0.
    With `groups`, it is that of each group of strata, whose observed and expected counts are added up.
    """
    observed, expected = _observed_and_expected(cells, measure, _likeliest_effect(cells, measure))
    people, strata = cells.total, np.ones(len(cells))
    if groups is not None:
        member = groups[:, None] == np.unique(groups)
        observed, expected, people, strata = (each @ member for each in (observed, expected, people, strata))
    deviance = 2 * kl_div(observed, expected).sum(axis=0)
    score = ((observed - expected) ** 2 / expected).sum(axis=0)
    return np.minimum(deviance, score if cells.rates else score * (people - strata) / people)

"""Whether the strata agree: the grade of a homogeneity test, and the strata that may be cited for it."""

import numpy as np

from stratcore.figures import Figures
from stratcore.stats import homogeneity, two_by_two
from stratcore.stats.exact import HAS_EXACT
from stratcore.stats.homogeneity import Homogeneity
from stratcore.stats.inference import Floats, is_ratio
from stratcore.verdict.change import passes
from stratcore.verdict.model import Agreement, Citation, Grade

SUGGESTIVE = 0.10  # homogeneity tests have little power, so by custom a p-value under this is not passed over
_BEYOND_DOUBT = 0.001  # a rejection this clear is not worth the time of an exact test
_MOST_CITED = 3


def _differ_enough(values: Floats, threshold: float) -> bool:
    """Whether the largest passes the smallest by the threshold: for differences, as a share of the one nearer 0."""
    lowest, highest = float(values.min()), float(values.max())
    nearer = min(abs(lowest), abs(highest))
    return highest > lowest and (nearer == 0 or passes((highest - lowest) / nearer, threshold))


def _dissent(figures: Figures, scale: Homogeneity, rests_on_thin: bool) -> float | None:
    """Zelen's test is slow, so it is consulted only if asked for, or to confirm what thin strata seem to show."""
    alpha = figures.options.alpha
    if scale.measure not in HAS_EXACT or figures.tables.survey or not (figures.options.exact or rests_on_thin):
        return None
    if (exact := figures.zelen) is None or exact.p is None or exact.note:
        return None
    return exact.p if (exact.p < alpha) != scale.rejected(alpha) else None


def judge_agreement(figures: Figures, scale: Homogeneity) -> Agreement:
    cells, options = figures.tables.cells, figures.options
    if scale.test is None:
        return Agreement(scale, "untested")
    values = two_by_two.estimates(cells, scale.measure, correct=False).value
    parts = scale.strata
    thick = parts.tested & homogeneity.thick_strata(cells)
    # Chance scatters the estimates of thin strata widely, so they show a difference only where they stand out.
    telling = thick | parts.standing_out
    if telling.sum() < 2 or (parts.thin_ones_decide and not _differ_enough(values[telling], options.threshold)):
        telling = parts.tested
    matters = _differ_enough(values[telling], options.threshold)
    grade: Grade
    rests_on_thin = parts.thin_ones_decide and _BEYOND_DOUBT <= scale.test.p < options.alpha
    dissent = _dissent(figures, scale, rests_on_thin)
    if scale.rejected(options.alpha) and not (rests_on_thin and dissent is not None):
        grade = "differs" if matters else "differs_slightly"
    elif dissent is not None or (scale.test.p < SUGGESTIVE and matters):
        grade = "may_differ"
    else:
        grade = "no_evidence" if thick.sum() > 1 else "too_small"
    positions = np.flatnonzero(telling)
    if as_range := len(positions) > _MOST_CITED:
        largest_first = positions[np.argsort(-cells.smallest_expected[positions], kind="stable")]
        positions = largest_first[[values[largest_first].argmin(), values[largest_first].argmax()]]
    sound = thick & (np.isfinite(values) & (values > 0) if is_ratio(scale.measure) else True)
    cited = tuple(Citation(i, bool(sound[i])) for i in positions.tolist())
    untested = np.flatnonzero((cells.total > 0) & ~parts.tested)
    return Agreement(scale, grade, cited, as_range, tuple(untested.tolist()), dissent)

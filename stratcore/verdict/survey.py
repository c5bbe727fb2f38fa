"""The findings that a weighted or clustered sample raises."""

from collections.abc import Iterable, Iterator

from stratcore.figures.base import BaseFigures
from stratcore.figures.survey import effective_clusters
from stratcore.stats.inference import Interval
from stratcore.verdict.model import Flag

# Below these, linearised limits are too narrow; `make coverage` shows by how much.
FEWEST_DF, FEWEST_EFFECTIVE_CLUSTERS = 8, 10


def thin_groups(figures: BaseFigures) -> list[int]:
    """The exposure groups, in the order of the counts, that rest on too few clusters."""
    return [i for i, count in enumerate(effective_clusters(figures.tables)) if count < FEWEST_EFFECTIVE_CLUSTERS]


def survey_flags(figures: BaseFigures, estimates: Iterable[Interval]) -> Iterator[Flag]:
    """`estimates` are those to report."""
    survey, options = figures.tables.survey, figures.options
    if survey is None:
        return
    yield Flag("survey_design")
    if min(survey.design.df, survey.design.reached_df) < FEWEST_DF or thin_groups(figures):
        yield Flag("few_clusters", "warning")
    if any(each.estimate is not None and each.lower is None for each in estimates):
        yield Flag("no_limits", "warning")
    if not (figures.tables.levels and figures.tables.levels.outcome):
        yield Flag("withheld", "warning" if options.exact or options.score_limits or options.smr else "note")

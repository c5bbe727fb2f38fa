"""The interval that people are shown: the usual one where it can be trusted, and otherwise one that can."""

import math
from dataclasses import dataclass
from typing import Literal

from stratcore.figures.diagnostics import SMALL_CELL
from stratcore.stats import exact, mantel_haenszel, score
from stratcore.stats.cells import Cells
from stratcore.stats.inference import Interval, Measure

Method = Literal["mantel_haenszel", "wald", "exact", "score", "beta", "design_based"]
CONDITIONAL = "conditional maximum-likelihood"


@dataclass(frozen=True, slots=True)
class Shown(Interval):
    """An interval, with the method that gave its limits."""

    method: Method = "wald"

    @classmethod
    def of(cls, interval: Interval, method: Method) -> "Shown":
        return cls(interval.estimate, interval.lower, interval.upper, interval.note, method)

    @property
    def for_sparse_data(self) -> bool:
        return self.method in ("exact", "score")


def is_possible(interval: Interval, measure: Measure) -> bool:
    """Whether both limits exist, and lie where the measure can."""
    if interval.lower is None or interval.upper is None:
        return False
    return measure != "risk_difference" or (interval.lower >= -1 and interval.upper <= 1)


def _exact(cells: Cells, measure: Measure, estimate: float, level: float) -> Shown:
    found = exact.common_ratio(cells, level).ratio
    if found.estimate is not None:
        # Strata that disagree wildly can put the Mantel-Haenszel ratio outside the limits of the conditional one.
        if found.covers(estimate):
            return Shown(estimate, found.lower, found.upper, method="exact")
        return Shown(found.estimate, found.lower, found.upper, CONDITIONAL, "exact")
    # Only an empty cell brings counts here that are too vast for an exact calculation.
    near = mantel_haenszel.pooled(cells.corrected(cells.zero_cell), measure).interval(level)
    lower, upper = (near.lower, math.inf) if estimate else (0.0, near.upper)
    return Shown(estimate, lower, upper, "0.5 was added to each count for the finite limit")


def design_based_limits(interval: Interval, measure: Measure) -> Shown:
    """A survey has no other kind of limit, so one that passes the range of a risk difference is cut there."""
    if interval.lower is None or interval.upper is None or is_possible(interval, measure):
        return Shown.of(interval, "design_based")
    lower, upper = max(interval.lower, -1.0), min(interval.upper, 1.0)
    return Shown(interval.estimate, lower, upper, "a limit is cut at the end of the possible range", "design_based")


def interval_to_show(cells: Cells, measure: Measure, level: float) -> Shown:
    """For one table, or for several pooled. The estimate always comes from the counts as given.

    Where the Mantel-Fleiss criterion fails, or Wald's limits are missing or impossible, an odds or rate ratio gets
    exact limits, and any other measure Miettinen and Nurminen's.
    """
    usual = mantel_haenszel.pooled(cells, measure).interval(level)
    if cells.sampling is not None:
        return design_based_limits(usual, measure)
    sound = is_possible(usual, measure) and mantel_haenszel.mantel_fleiss(cells) >= SMALL_CELL
    if sound or usual.estimate is None:
        return Shown.of(usual, "mantel_haenszel" if (cells.total > 0).sum() > 1 else "wald")
    if measure in exact.HAS_EXACT:
        return _exact(cells, measure, usual.estimate, level)
    return Shown.of(score.miettinen_nurminen(cells, measure, level), "score")

"""The way from the crude estimate to the adjusted one."""

import math
from dataclasses import dataclass
from typing import Literal

from stratcore.figures.estimates import Effects
from stratcore.stats import two_by_two
from stratcore.stats.cells import Cells
from stratcore.stats.inference import Measure, defined
from stratcore.stats.standardization import standardize

Cause = Literal["positivity", "confounding", "non_collapsibility"]


@dataclass(frozen=True)
class Step:
    """One part of the way, and its change: (start - end) / end."""

    cause: Cause
    start: float | None
    end: float | None
    change: float | None


@dataclass(frozen=True)
class Confounding:
    """`classic_change` sets crude against Mantel-Haenszel. `change`, on the scale `measure`, decides the finding."""

    measure: Measure
    crude: float | None
    adjusted: float | None
    change: float | None
    classic_change: float | None
    steps: tuple[Step, ...]


def relative_change(start: float | None, end: float | None) -> float | None:
    if start is None or not end or not math.isfinite(start) or not math.isfinite(end):
        return None
    return (start - end) / end


def _crude(cells: Cells, measure: Measure) -> float | None:
    return defined(two_by_two.estimates(cells.collapsed(), measure, correct=False).value[0])


def _averaged_odds_ratio(cells: Cells) -> float | None:
    """The odds ratio of the two risks, each averaged over the strata with Mantel and Haenszel's weights."""
    occupied = cells.where(cells.both_groups)
    weights = occupied.exposed * occupied.unexposed / occupied.total
    averaged = standardize(Cells(occupied.matrix), weights, ("odds_ratio",), 0.95)
    return averaged.odds_ratio.estimate if averaged and averaged.odds_ratio else None


def assess(cells: Cells, measure: Measure, pooled: Effects, may_be_zero: bool) -> Confounding:
    """Where risks are known, the crude odds ratio is judged against an averaged one, since both are collapsed.

    A percentage of a difference that `may_be_zero` proves nothing, so the matching ratio is judged in its place.
    """
    marginal = measure == "odds_ratio" and pooled.risk_ratio is not None
    crude, conditional = _crude(cells, measure), pooled[measure].estimate
    adjusted = _averaged_odds_ratio(cells) if marginal else conditional
    stops: list[tuple[Cause, float | None]] = []
    if cells.one_group.any():
        stops.append(("positivity", _crude(cells.where(cells.both_groups), measure)))
    stops.append(("confounding", adjusted))
    if marginal:
        stops.append(("non_collapsibility", conditional))
    starts = [crude] + [end for _, end in stops[:-1]]
    steps = tuple(
        Step(cause, start, end, relative_change(start, end)) for start, (cause, end) in zip(starts, stops, strict=True)
    )
    classic = relative_change(crude, conditional)
    if may_be_zero:
        measure = "rate_ratio" if cells.rates else "risk_ratio"
        crude, adjusted = _crude(cells, measure), pooled[measure].estimate
    return Confounding(measure, crude, adjusted, relative_change(crude, adjusted), classic, steps)

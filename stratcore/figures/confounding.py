"""The way from the crude estimate to the adjusted one."""

import math
from dataclasses import dataclass
from typing import Literal

from stratcore.figures.estimates import Effects
from stratcore.stats import two_by_two
from stratcore.stats.cells import Cells
from stratcore.stats.inference import Measure, defined, is_ratio
from stratcore.stats.standardization import Standardized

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


def assess(cells: Cells, measure: Measure, pooled: Effects, total: Standardized | None) -> Confounding:
    """Where risks are known, the crude odds ratio is judged against the marginal one, since both are collapsed."""
    marginal = total.odds_ratio if total and measure == "odds_ratio" else None
    crude, conditional = _crude(cells, measure), pooled[measure].estimate
    adjusted = marginal.estimate if marginal else conditional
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
    if not is_ratio(measure) and pooled[measure].covers(0):
        # A percentage of a difference that may be zero proves nothing, so the matching ratio decides.
        measure = "rate_ratio" if cells.rates else "risk_ratio"
        crude, adjusted = _crude(cells, measure), pooled[measure].estimate
    return Confounding(measure, crude, adjusted, relative_change(crude, adjusted), classic, steps)

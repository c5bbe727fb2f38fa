"""Crude, stratum and pooled estimates and the tests, put together from the formulas."""

import gc
import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from typing import Any, get_args

import numpy as np
from scipy.special import erfc

from stratcore.options import Options
from stratcore.stats import exact, homogeneity, mantel_haenszel, two_by_two
from stratcore.stats.cells import Cells
from stratcore.stats.inference import Floats, Interval, Measure, Test, from_columns


@dataclass(frozen=True, slots=True, kw_only=True)
class Effects:
    """One interval for each measure that the design supports; the others are None."""

    odds_ratio: Interval | None = None
    risk_ratio: Interval | None = None
    risk_difference: Interval | None = None
    rate_ratio: Interval | None = None
    rate_difference: Interval | None = None

    def __getitem__(self, measure: Measure) -> Interval:
        return getattr(self, measure)


@dataclass(frozen=True, slots=True, kw_only=True)
class Stratum(Effects):
    """One table. For person-time, b and d are times. `weight` is its share of the pooled headline estimate.

    In a survey, a to d count the people seen, and the estimates are weighted.
    """

    label: str
    a: float
    b: float
    c: float
    d: float
    chi_square: Test | None
    fisher_p: float | None
    weight: float | None
    corrected: bool
    note: str


@dataclass(frozen=True)
class Tests:
    """The tests on all strata. Those that the design or the counts do not allow are None."""

    cmh: Test | None = None
    cmh_corrected: Test | None = None
    breslow_day: Test | None = None
    tarone: Test | None = None
    woolf: Test | None = None
    woolf_inverse_variance: Test | None = None
    odds_ratio_homogeneity: Test | None = None  # for a survey, in place of the four above
    risk_ratio_homogeneity: Test | None = None
    risk_difference_homogeneity: Test | None = None
    rate_ratio_homogeneity: Test | None = None
    rate_difference_homogeneity: Test | None = None


def _needs_exact_limit(interval: Interval, cells: Cells, measure: Measure) -> bool:
    return measure in exact.HAS_EXACT and interval.estimate in (0, math.inf) and not cells.sampling


def _with_exact_limit(interval: Interval, cells: Cells, level: float) -> Interval:
    found = exact.common_ratio(cells, level).ratio
    return interval if found.estimate is None else Interval(interval.estimate, found.lower, found.upper, "exact limit")


def pooled_effects(cells: Cells, measures: tuple[Measure, ...], level: float) -> Effects:
    intervals: dict[str, Interval] = {}
    for measure in measures:
        interval = mantel_haenszel.pooled(cells, measure).interval(level)
        if _needs_exact_limit(interval, cells, measure):
            interval = _with_exact_limit(interval, cells, level)
        intervals[measure] = interval
    return Effects(**intervals)


def _defined(values: Floats) -> list[float | None]:
    return [None if math.isnan(value) else value for value in values.tolist()]


def _notes(cells: Cells, haldane: bool) -> list[str]:
    reasons = {
        "nobody": cells.total == 0,
        "nobody exposed": cells.exposed == 0,
        "nobody unexposed": cells.unexposed == 0,
        "no cases": cells.cases == 0,
        "only cases": ~cells.informative,
        "zero cell: 0.5 added for ratios" if haldane else "zero cell": cells.zero_cell,
    }
    return np.select(list(reasons.values()), list(reasons), "").tolist()


@contextmanager
def _without_cycle_collection() -> Iterator[None]:
    """Many strata make many objects, none in a cycle. Scanning them as they pile up makes the time outgrow them."""
    if running := gc.isenabled():
        gc.disable()
    try:
        yield
    finally:
        if running:
            gc.enable()


@_without_cycle_collection()
def describe_strata(
    cells: Cells, labels: tuple[str, ...], measures: tuple[Measure, ...], headline: Measure, options: Options
) -> tuple[Stratum, ...]:
    haldane, untested = options.haldane and not cells.sampling, np.full(len(cells), np.nan)
    notes = _notes(cells, haldane)

    @cache  # matched sets repeat a few tables thousands of times
    def bounded(interval: Interval, row: tuple[float, ...]) -> Interval:
        return _with_exact_limit(interval, Cells(np.array([row]), cells.rates), options.level)

    columns: dict[str, list[Any]] = dict.fromkeys(get_args(Measure), [None] * len(cells))
    for measure in measures:
        intervals = two_by_two.estimates(cells, measure, haldane).intervals(options.level)
        for i in np.flatnonzero(~cells.informative | cells.zero_cell).tolist():
            if intervals[i].estimate is None:
                intervals[i] = Interval(None, note=notes[i])
            elif _needs_exact_limit(intervals[i], cells, measure):
                intervals[i] = bounded(intervals[i], tuple(cells.matrix[i].tolist()))
        columns[measure] = intervals
    statistic = untested if cells.sampling else two_by_two.chi_square(cells)
    pearson = from_columns(
        Test, statistic=statistic.tolist(), df=[1] * len(cells), p=erfc(np.sqrt(statistic / 2)).tolist()
    )
    weights = np.where(cells.both_groups, mantel_haenszel.weights(cells, headline), np.nan)
    for i, name in enumerate("abcd"):
        columns[name] = cells.sample.matrix[:, i].astype(float if cells.rates and i % 2 else np.int64).tolist()
    columns |= {
        "label": list(labels),
        "chi_square": [None if math.isnan(test.statistic) else test for test in pearson],
        "fisher_p": _defined(untested if cells.sampling else exact.fisher_p(cells)),
        "weight": _defined(weights),
        "corrected": (cells.zero_cell & haldane).tolist(),
        "note": notes,
    }
    return tuple(from_columns(Stratum, **columns))


def run_tests(cells: Cells, measures: tuple[Measure, ...], haldane: bool) -> Tests:
    tests = {"cmh": mantel_haenszel.cmh(cells), "cmh_corrected": mantel_haenszel.cmh(cells, continuity=True)}
    for measure in measures:
        if cells.sampling:
            tests[f"{measure}_homogeneity"] = homogeneity.among_thick(cells, measure, haldane).test
        elif measure == "odds_ratio":
            tests["breslow_day"] = homogeneity.breslow_day(cells)
            tests["tarone"] = homogeneity.breslow_day(cells, tarone=True)
            tests["woolf"] = homogeneity.wald(cells, measure, haldane)
            tests["woolf_inverse_variance"] = homogeneity.wald(cells, measure, haldane, inverse_variance=True)
        else:
            tests[f"{measure}_homogeneity"] = homogeneity.wald(cells, measure, haldane)
    return Tests(**tests)

"""Intervals and tests: the values that every method returns."""

import math
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, TypeVar

import numpy as np
from numpy.typing import NDArray
from scipy.special import chdtrc, ndtri, stdtrit

T = TypeVar("T")
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Measure = Literal["odds_ratio", "risk_ratio", "risk_difference", "rate_ratio", "rate_difference"]

# Empty cells divide by zero on purpose: infinity is an answer, and NaN becomes None with a reason.
quiet = np.errstate(all="ignore")


def is_ratio(measure: Measure) -> bool:
    return measure.endswith("ratio")


def null_value(measure: Measure) -> float:
    return 1.0 if is_ratio(measure) else 0.0


def defined(value: Any) -> float | None:
    """A plain float, or None in place of NaN."""
    return None if value is None or math.isnan(value) else float(value)


def from_columns(kind: type[T], **columns: list[Any]) -> list[T]:
    """Many frozen dataclasses with slots, from a list for each field: three times as fast as calling `kind`."""
    made = [object.__new__(kind) for _ in next(iter(columns.values()))]
    for name, values in columns.items():
        deque(map(getattr(kind, name).__set__, made, values), maxlen=0)
    return made


@dataclass(frozen=True, slots=True)
class Interval:
    """An estimate with its confidence limits. What is undefined is None, and `note` says why."""

    estimate: float | None
    lower: float | None = None
    upper: float | None = None
    note: str = ""

    def covers(self, value: float) -> bool:
        """Whether the limits fail to rule `value` out."""
        return self.lower is None or self.upper is None or self.lower <= value <= self.upper

    def through(self, rising: Callable[[float], float]) -> "Interval":
        """The interval of an increasing function of the estimate."""
        figures = (None if x is None else defined(rising(x)) for x in (self.estimate, self.lower, self.upper))
        estimate, lower, upper = figures
        return Interval(estimate, lower, upper, self.note)


@dataclass(frozen=True, slots=True)
class Test:
    """A chi-square test."""

    __test__ = False  # pytest collects classes by this name

    statistic: float
    df: int
    p: float


def chi_square_test(statistic: Any, df: int) -> Test | None:
    if df < 1 or not math.isfinite(statistic):
        return None
    statistic = max(float(statistic), 0.0)
    return Test(statistic, df, float(chdtrc(df, statistic)))


def critical_value(level: float, df: int | None = None) -> float:
    """Of the normal distribution, or of t on `df` degrees of freedom."""
    tail = (1 - level) / 2
    return float(-ndtri(tail) if df is None else -stdtrit(df, tail))


@dataclass(frozen=True)
class Estimates:
    """Estimates with their variances, which for ratios are those of the logarithm. `df` is a survey's."""

    value: Floats
    variance: Floats
    ratio: bool
    df: int | None = None

    @property
    @quiet
    def linear(self) -> Floats:
        """The estimates on the scale of their variances."""
        return np.log(self.value) if self.ratio else self.value

    @property
    def usable(self) -> Mask:
        return np.isfinite(self.linear) & np.isfinite(self.variance) & (self.variance > 0)

    @quiet
    def limits(self, level: float) -> tuple[Floats, Floats]:
        """Wald limits; NaN where the variance is zero or undefined."""
        margin = np.where(self.usable, critical_value(level, self.df) * np.sqrt(self.variance), np.nan)
        lower, upper = self.linear - margin, self.linear + margin
        return (np.exp(lower), np.exp(upper)) if self.ratio else (lower, upper)

    def intervals(self, level: float) -> list[Interval]:
        values, lower, upper = np.atleast_1d(self.value, *self.limits(level))
        found = from_columns(
            Interval, estimate=values.tolist(), lower=lower.tolist(), upper=upper.tolist(), note=[""] * len(values)
        )
        for i in np.flatnonzero(np.isnan(lower)).tolist():
            found[i] = self._without_limits(float(values[i]))
        return found

    def interval(self, level: float) -> Interval:
        return self.intervals(level)[0]

    def _without_limits(self, estimate: float) -> Interval:
        if math.isnan(estimate):
            return Interval(None, note="the counts hold nothing to compare")
        if self.ratio and estimate in (0, math.inf):
            return Interval(estimate, note="an empty cell leaves no Wald limits")
        if self.df is not None:
            return Interval(estimate, note="the clusters are too few, or too alike, to give limits")
        return Interval(estimate, note="no limits, because the outcome does not vary within the groups")

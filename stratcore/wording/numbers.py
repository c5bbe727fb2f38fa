"""Rounding. Every figure that a person reads passes through here."""

import math

from stratcore.prose import listing as listing
from stratcore.stats.design_based import FTest
from stratcore.stats.inference import Interval, Measure, Test, is_ratio

DASH = "–"


def figure(value: float | None, decimals: int = 2, digits: int = 2) -> str:
    """Fixed decimals, with more where fewer significant `digits` would show."""
    if value is None:
        return DASH
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    size = abs(value)
    if size < 1e-14:
        return f"{0:.{decimals}f}"
    if not 1e-7 <= size < 1e7:
        return f"{value:.1e}"
    return f"{value:.{max(decimals, digits - 1 - math.floor(math.log10(size) + 1e-3))}f}"


def effect(value: float | None, measure: Measure) -> str:
    return figure(value, 2 if is_ratio(measure) else 3, digits=3 if measure == "rate_difference" else 2)


def limits(interval: Interval, measure: Measure) -> str:
    return f"{effect(interval.lower, measure)} to {effect(interval.upper, measure)}"


def estimate(interval: Interval | None, measure: Measure, level: float | None = None) -> str:
    """ "1.79 (1.17 to 2.75)", or with `level` "1.79 (95% CI 1.17 to 2.75)"."""
    if interval is None or interval.estimate is None:
        return DASH
    if interval.lower is None:
        return effect(interval.estimate, measure)
    kind = "exact " if interval.note == "exact limit" else ""
    prefix = f"{kind}{confidence(level)} " if level else kind
    return f"{effect(interval.estimate, measure)} ({prefix}{limits(interval, measure)})"


def confidence(level: float) -> str:
    return f"{level * 100:g}% CI"


def percent(share: float | None, signed: bool = False) -> str:
    if share is None or not math.isfinite(share):
        return DASH
    value = 100 * share
    if not signed and 1e-12 < value < 0.095:
        return f"{figure(value, 1)}%"
    return "0.0%" if abs(value) < 0.05 else f"{value:{'+' if signed else ''},.1f}%"


def share(part: float, decimals: int) -> str:
    """A risk as a percentage, with more decimals where it would show as 0% or 100% and is neither."""
    nearest_end = 100 * min(part, 1 - part)
    if 0 < nearest_end < 1e-6:
        return "<0.000001%" if part < 0.5 else ">99.999999%"
    if 0 < nearest_end < 1:
        decimals = 1 - math.floor(math.log10(nearest_end))
    return f"{part:.{decimals}%}"


def percent_interval(interval: Interval) -> str:
    if interval.lower is None:
        return percent(interval.estimate)
    ends = ("-∞" if x == -math.inf else percent(x) for x in (interval.lower, interval.upper))
    return f"{percent(interval.estimate)} ({' to '.join(ends)})"


def p_value(p: float | None) -> str:
    if p is None:
        return DASH
    return "<0.001" if p < 0.001 else f"{p:.3f}" if p < 0.1 else ">0.99" if p > 0.99 else f"{p:.2f}"


def p_phrase(p: float | None) -> str:
    text = p_value(p)
    return f"p {text[0]} {text[1:]}" if text[0] in "<>" else f"p = {text}"


def test_cells(test: Test | None) -> tuple[str, str, str]:
    if test is None:
        return DASH, DASH, DASH
    df = f"{test.df:,} and {test.denominator_df:,}" if isinstance(test, FTest) else f"{test.df:,}"
    return f"{test.statistic:,.2f}", df, p_value(test.p)


def amount(value: float) -> str:
    """A count, or a person-time."""
    return f"{value:,.0f}" if value == int(value) else f"{value:,.1f}" if value >= 10 else figure(value)


def plural(number: float, one: str, many: str = "") -> str:
    return f"{amount(number)} {one if number == 1 else many or one + 's'}"

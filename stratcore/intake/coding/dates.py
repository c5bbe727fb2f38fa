"""Dates: the time between two, and bands of a year, month or week. Day and month are never guessed."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime, timedelta

import numpy as np

from stratcore.errors import InputError
from stratcore.intake import vocabulary
from stratcore.intake.coding.levels import is_numeric
from stratcore.intake.columns import Column, Values
from stratcore.intake.mapping import DateOrder, Period, Span
from stratcore.questions import Answer, Question, Setting, Unanswered, answer
from stratcore.stats.inference import Floats
from stratcore.wording.numbers import listing

DAYS_IN_YEAR = 365.25
_MOST_DAYS = 200_000  # more than any program's count of days; such numbers are seconds

_MONTHS = re.findall(r"\w+", "january february march april may june july august september october november december")
_CLOCK = r"(?:[ t:,]+(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:\.\d+)?)? ?(?P<half>[ap]m)?)?"
_FORMS = [
    re.compile(form + _CLOCK, re.ASCII)
    for form in (
        r"(?P<year>\d{4})[-/.](?P<month>\d\d?|[a-z]{3,9})[-/.](?P<day>\d\d?)",
        r"(?P<year>(?:18|19|20)\d\d)(?P<month>\d\d)(?P<day>\d\d)",
        r"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?[-/ ]?(?P<month>[a-z]{3,9})[.,]?[-/ ]?(?P<year>\d{4})",
        r"(?P<month>[a-z]{3,9})\.?[-/ ](?P<day>\d\d?)(?:st|nd|rd|th)?,?[-/ ](?P<year>\d{4})",
    )
]
_EITHER_WAY = re.compile(r"(?P<first>\d\d?)[-/.] ?(?P<next>\d\d?)[-/.] ?(?P<year>\d{4})" + _CLOCK, re.ASCII)

_TWO_DIGIT_YEAR = re.compile(r"\d\d?[-/. ]?(?:[a-z]{3,9}|(?<=\D)\d\d?(?=\D))[-/. ]?\d\d(?!\d)", re.IGNORECASE)
_YEAR_CODES = (0, 99, 999, 8888, 9998, 9999, -1, -9, -99)

Dates = list[datetime | None]


def _month(text: str) -> int:
    if text.isdigit():
        return int(text)
    return next((number for number, name in enumerate(_MONTHS, start=1) if name.startswith(text)), 0)


def _moment(match: re.Match[str], day: str, month: str) -> datetime | None:
    hour, minute, second = (int(match[part] or 0) for part in ("hour", "minute", "second"))
    if match["half"]:
        hour = hour % 12 + (12 if match["half"] == "pm" else 0)
    with suppress(ValueError):
        return datetime(int(match["year"]), _month(month), int(day), hour, minute, second)
    return None


def _readings(key: str) -> tuple[datetime | None, datetime | None]:
    """The date if the day comes first, and if the month does."""
    if re.match(r"\d{4}-\d\d-\d\d", key):
        with suppress(ValueError):
            return (datetime.fromisoformat(key.upper()),) * 2
    if match := _EITHER_WAY.fullmatch(key):
        return _moment(match, match["first"], match["next"]), _moment(match, match["next"], match["first"])
    for form in _FORMS:
        if match := form.fullmatch(key):
            return (_moment(match, match["day"], match["month"]),) * 2
    return None, None


def looks_like_date(text: str) -> bool:
    return any(_readings(vocabulary.key(text)))


def _ask_order(name: str, text: str, readings: tuple[datetime | None, datetime | None]) -> Unanswered:
    one, other = (f"{each.day} {_MONTHS[each.month - 1].title()}" for each in readings if each)
    evidence = f"In “{name}”, “{text}” could be {one} or {other}, and no other date settles it."
    answers = (answer("Day first", date_order="dmy"), answer("Month first", date_order="mdy"))
    return Unanswered(Question("date_order", name, evidence, "Which comes first, the day or the month?", answers))


def read_dates(values: Values, order: DateOrder | None) -> tuple[Dates, list[str]]:
    """Each value as a date, or None, and a note if the column's own dates showed the order of day and month."""
    readings = [_readings(vocabulary.key(text)) for text in values.raw]
    if order is not None:
        return [each[order == "mdy"] for each in readings], []
    doubtful = [i for i, each in enumerate(readings) if all(each) and each[0] != each[1]]
    doubtful.sort(key=values.raw.__getitem__)
    proofs = [(text, each[0] is None) for text, each in zip(values.raw, readings, strict=True) if each.count(None) == 1]
    shown = {int(month_first): vocabulary.tidy(text) for text, month_first in sorted(proofs)}
    if len(shown) > 1:
        raise InputError(
            f"“{values.name}” has dates with the day first (“{shown[0]}”) and with the month first (“{shown[1]}”). "
            "Write them all one way, best as 2024-03-31."
        )
    if doubtful and not proofs:
        raise _ask_order(values.name, vocabulary.tidy(values.raw[doubtful[0]]), readings[doubtful[0]])
    way = next(iter(shown), 0)
    first = "month" if way else "day"
    notes = [f"In “{values.name}” the {first} comes first, as “{shown[way]}” shows."] if doubtful else []
    return [each[way] for each in readings], notes


def _not_dates(name: str, texts: Sequence[str]) -> InputError:
    texts = sorted(map(vocabulary.tidy, texts))
    if short := [text for text in texts if _TWO_DIGIT_YEAR.match(text)]:
        return InputError(
            f"In “{name}”, dates such as “{short[0]}” do not show their century, or which part is the year. "
            "Write them with a year of four digits, best as 2024-03-31."
        )
    return InputError(
        f"“{name}” must hold dates, but holds {listing(texts, 4, quote=True)}. Write each with its day, month and a "
        "year of four digits, best as 2024-03-31, or say that the value means missing.",
        Setting("missing", (texts[0],), name).flag,
    )


def _held_dates(column: Column, order: DateOrder | None) -> tuple[Dates, list[str]]:
    values = column.values
    dates, notes = read_dates(values, order)
    if bad := [i for i in np.unique(column.codes).tolist() if not (dates[i] or values.missing[i])]:
        raise _not_dates(values.name, [values.raw[i] for i in bad])
    return [None if gone else date for date, gone in zip(dates, values.missing, strict=True)], notes


def _is_day_count(values: Values) -> bool:
    """Whether these are plain numbers, and not dates written as 20240331."""
    numeric = is_numeric(values, np.ones(len(values), dtype=bool))
    return numeric and not any(map(looks_like_date, values.raw))


def _days(date: datetime | None) -> float:
    if date is None:
        return np.nan
    return (date.replace(tzinfo=None) - (date.utcoffset() or timedelta()) - datetime(2000, 1, 1)) / timedelta(days=1)


def _numbered_days(ends: Sequence[Column], both: str) -> tuple[list[Floats], list[str]]:
    """Statistics programs keep a date as a number of days, and cohort files often as a year with a fraction."""
    numbers = [np.where(end.values.missing, np.nan, end.values.numbers()[0]) for end in ends]
    held = np.concatenate(numbers)
    if np.nanmax(abs(held)) > _MOST_DAYS:
        raise InputError(f"{both} hold numbers too large to be days. Write them as dates, best as 2024-03-31.")
    years = held[~np.isnan(held) & ~np.isin(held, _YEAR_CODES)]
    each_has_years = all(((each >= 1800) & (each <= 2100)).any() for each in numbers)
    if each_has_years and years.min() >= 1800 and years.max() <= 2100:
        for end, each in zip(ends, numbers, strict=True):
            if codes := tuple(f"{code:g}" for code in _YEAR_CODES if code in each):
                name = end.values.name
                evidence = f"“{name}” holds years, and also {listing(codes)}."
                missing = Answer("Take as missing", (Setting("missing", codes, name),))
                raise Unanswered(Question("unknown_code", name, evidence, "Does that mean missing?", (missing,)))
        return [each * DAYS_IN_YEAR for each in numbers], [f"{both} hold numbers, which are read as calendar years."]
    return numbers, [f"{both} hold numbers, which are read as days."]


def time_between(span: Span, start: Column, end: Column, order: DateOrder | None) -> tuple[Column, list[str]]:
    """The column that a span adds, missing where either date is, and notes on how it was made."""
    ends, both = (start, end), f"“{span.start}” and “{span.end}”"
    if all(_is_day_count(each.values) for each in ends):
        days, notes = _numbered_days(ends, both)
    else:
        read = [_held_dates(each, order) for each in ends]
        days = [np.array([_days(date) for date in dates], dtype=float) for dates, _ in read]
        notes = [note for _, each in read for note in each]
    lengths = days[1][end.codes] - days[0][start.codes]
    distinct, codes = np.unique(lengths if span.unit == "days" else lengths / DAYS_IN_YEAR, return_inverse=True)
    unit = "days" if span.unit == "days" else f"years of {DAYS_IN_YEAR} days"
    notes.append(f"“{span.name}” is the time from “{span.start}” to “{span.end}”, in {unit}.")
    return Column(Values(span.name, None, stored=distinct.round(12)), codes), notes


def _period_label(date: datetime, period: Period) -> str:
    if period == "week":
        year, week, _ = date.isocalendar()
        return f"{year}-W{week:02}"
    return f"{date.year}-{date.month:02}" if period == "month" else str(date.year)


def in_periods(column: Column, period: Period, order: DateOrder | None) -> tuple[Column, list[str]]:
    """The column with each date as its year, month or ISO week, and notes on how the dates were read."""
    dates, notes = _held_dates(column, order)
    labels, of_value = np.unique([_period_label(date, period) if date else "" for date in dates], return_inverse=True)
    return Column(Values(column.values.name, labels.tolist(), ordered=True), of_value[column.codes]), notes

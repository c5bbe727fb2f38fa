"""A look at one column of a file, for offering choices."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from stratcore.errors import InputError
from stratcore.intake import vocabulary
from stratcore.intake.coding import dates, levels, sides
from stratcore.intake.columns import Column
from stratcore.intake.dataset import MemoryDataset
from stratcore.intake.mapping import Variable
from stratcore.intake.notation import looks_numeric

MOST_LISTED = 200
DEFAULT_BANDS = 4
_FEW = 12
_CLOCK = re.compile(r"\d\d?:\d\d(?::\d\d)? ?(?:[ap]m)?|\d\d? ?[ap]m|\d\d?[/.]\d\d?[/.]\d\d(?: .*)?", re.IGNORECASE)
_CODE = re.compile(r"\b(id|pair(id)?|set(id)?|match\w*|strat(um|a)|cluster|site|cent(re|er)|household|code)\b")


@dataclass(frozen=True)
class Profile:
    """`labels`, their `rows` and recognised `sides` are empty above `MOST_LISTED` levels.

    A column is `numeric` if nearly all its values are numbers; `strays` are the others. `histogram` holds
    (start, end, rows). `clock` marks times of day and dates without their century. With `one_each`, nearly every row
    has a value of its own, and with `serial` those are whole numbers without gaps.
    """

    distinct: int
    missing: int
    labels: list[str]
    rows: list[int]
    sides: list[int | None]
    numeric: bool
    strays: list[str]
    histogram: list[tuple[float, float, int]]
    median: float | None
    dates: bool = False
    clock: bool = False
    one_each: bool = False
    serial: bool = False

    @property
    def continuous(self) -> bool:
        return self.numeric and self.distinct > _FEW

    @property
    def recognised(self) -> list[tuple[str, ...]]:
        """The labels that read as yes, and those that read as no."""
        return [tuple(x for x, side in zip(self.labels, self.sides, strict=True) if side == s) for s in (1, 0)]


def _mostly(test: Callable[[str], object], texts: list[str]) -> bool:
    return sum(bool(test(text)) for text in texts) > 0.8 * len(texts)


def profile(dataset: MemoryDataset, name: str) -> Profile:
    return profile_of(dataset.column(name))


def profile_of(column: Column) -> Profile:
    values, name = column.values, column.values.name
    tally = np.bincount(column.codes, minlength=len(values)).astype(float)
    held = (tally > 0) & ~values.missing
    distinct, missing, labels, rows, known = int(held.sum()), int(tally[values.missing].sum()), [], [], []
    if distinct <= 2 * MOST_LISTED:
        found = levels.categories(values, Variable(name), tally)
        distinct = len(found.labels)
        if distinct <= MOST_LISTED:
            labels, known = found.labels, sides.recognise(values, found)
            rows = np.bincount(found.of_value[held], tally[held], distinct).astype(int).tolist()
    histogram, median, strays, numeric = [], None, [], False
    probe = np.flatnonzero(held)[:500]
    texts = [vocabulary.tidy(text) for text in values.only(probe).raw]
    one_each, serial = distinct > _FEW and distinct > 0.95 * tally[held].sum(), False
    if _mostly(looks_numeric, texts):
        numeric = True
        try:
            numbers = values.numbers()[0]
        except InputError:  # the analysis will ask about the decimal mark
            return Profile(distinct, missing, labels, rows, known, True, [], [], None)
        strays = [vocabulary.tidy(values.raw[i]) for i in np.flatnonzero(held & np.isnan(numbers))[:MOST_LISTED]]
        usable = held & (abs(numbers) < 1e15)
        if usable.sum() > 1 and np.ptp(numbers[usable]) > 1e-9 * abs(numbers[usable]).max():
            low, span = numbers[usable].min(), np.ptp(numbers[usable])
            whole = not (numbers[usable] % 1).any()
            serial = bool(one_each and whole and span < 1.2 * distinct)
            width = np.ceil((span + 1) / 30) if whole else span / 30
            edges = low + width * np.arange(int(span / width) + 2)
            counts = np.histogram(numbers[usable], edges, weights=tally[usable])[0]
            histogram = list(zip(edges[:-1].tolist(), edges[1:].tolist(), counts.astype(int).tolist(), strict=True))
            median = float(np.quantile(numbers[usable], 0.5, weights=tally[usable], method="inverted_cdf"))
    found_here = Profile(distinct, missing, labels, rows, known, numeric, strays, histogram, median)
    are_dates, clock = (_mostly(test, texts[:50]) for test in (dates.looks_like_date, _CLOCK.fullmatch))
    return replace(found_here, dates=are_dates, clock=clock, one_each=bool(one_each), serial=serial)


def is_code(name: str) -> bool:
    """Whether a column's name says that its numbers only tell people, sets or places apart."""
    return bool(_CODE.search(re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", name).lower()))


def suggest_variable(name: str, about: Profile) -> Variable:
    """A column as a stratifier, until the user says otherwise: in bands if it is continuous or holds many dates."""
    if about.dates and about.distinct > _FEW:
        return Variable(name, period="month" if about.distinct < 400 else "year")
    if about.continuous and not is_code(name):
        return Variable(name, quantiles=DEFAULT_BANDS)
    return Variable(name, as_categories=about.continuous)

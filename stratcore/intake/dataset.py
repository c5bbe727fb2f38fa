"""A table of data, wherever it lives. All that intake asks of it is to count rows by some columns."""

import difflib
import math
import re
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import count, repeat
from typing import Any

import numpy as np

from stratcore.errors import InputError
from stratcore.intake import limits, vocabulary
from stratcore.intake.columns import Coder, Column, Rows, as_text
from stratcore.intake.notation import Notation
from stratcore.stats.inference import Floats
from stratcore.tables import MAX_COUNT
from stratcore.wording.numbers import listing

Progress = Callable[[float], object]
LARGEST = 1e100  # an engine leaves larger numbers as they are


@dataclass(frozen=True)
class ReadOptions:
    """The user's corrections to what is detected. `header_row` counts from 1, and 0 means that there is none."""

    sheet: str | None = None
    encoding: str | None = None
    separator: str | None = None
    header_row: int | None = None
    decimal: str | None = None

    def __post_init__(self) -> None:
        if self.separator is not None and (len(self.separator) != 1 or self.separator in '"\r\n'):
            raise InputError(f"The separator “{self.separator}” will not do. Give one character, such as ; or a tab.")
        if self.decimal not in (None, ".", ","):
            raise InputError(f"The decimal mark “{self.decimal}” will not do. Give a point or a comma.")
        if self.header_row is not None and not 0 <= self.header_row <= 100:
            raise InputError("The row of column names must be from 1 to 100, or 0 if there is none.")


@dataclass(frozen=True)
class Request:
    """Columns to count by. An engine may band those in `bands` and add up those in `sums`, to return fewer groups.

    Each cut starts its band. `sums` says whether a column's numbers must be whole. `weight` is a column to add
    up with its squares; a weight of 0 is not added up, so that it can be told from the others.
    """

    columns: tuple[str, ...]
    bands: dict[str, tuple[float, ...]] = field(default_factory=dict)
    sums: dict[str, bool] = field(default_factory=dict)
    weight: str | None = None

    def adds_up(self, name: str) -> bool:
        return name in self.sums or name == self.weight

    def least(self, name: str) -> float:
        """The smallest number of a column that may be banded or added up."""
        if name == self.weight:
            return 1 / LARGEST
        return 0.0 if name in self.sums else -LARGEST

    def most(self, name: str) -> float:
        """The largest number of a column that may be banded or added up."""
        return float(MAX_COUNT) if name in self.sums else LARGEST

    @property
    def reducible(self) -> set[str]:
        return {name for name in self.columns if name in self.bands or self.adds_up(name)}

    def stand_ins(self, name: str) -> tuple[float, ...]:
        """A number from each band of a column, or the 0 that takes the place of amounts that were added up."""
        cuts = self.bands.get(name)
        return (math.nextafter(cuts[0], -math.inf), *cuts) if cuts else (0.0,)


class SheetError(InputError):
    """One table of a file cannot be read. `sheets` names them all, so that another can be chosen."""

    def __init__(self, cause: InputError, sheets: Sequence[str]) -> None:
        super().__init__(str(cause), cause.flags)
        self.sheets = list(sheets)


def named_sheet(wanted: str, sheets: Sequence[str], kind: str = "sheet") -> str:
    """The table of a file that a user means, whatever its letter case."""
    for name in sorted(sheets, key=lambda name: name != wanted):
        if name.casefold() == wanted.casefold():
            return name
    text = f"There is no {kind} “{wanted}”. The {kind}s are {listing(sheets, 25, quote=True)}."
    raise SheetError(InputError(text), sheets)


def unique_names(names: Iterable[object]) -> list[str]:
    """Column names, with blank ones filled in and each of a repeated name numbered."""
    bases = [vocabulary.tidy(as_text(name)) or f"Column {position}" for position, name in enumerate(names, start=1)]
    times, taken, found = Counter(bases), set(bases), []
    numbers = {base: count(1) for base in times}
    for base in bases:
        name = base
        while times[base] > 1 and name in taken:
            name = f"{base} ({next(numbers[base])})"
        taken.add(name)
        found.append(name)
    return found


def _loose(name: str) -> str:
    return re.sub(r"[\s_]+", " ", vocabulary.key(name))


class Dataset(ABC):
    """`notes` say how it was read. `total_row` is a closing row of totals, which is not among the data.

    `labels` gives the description of each column that has one in the file, such as a Stata variable label.
    `titles` are the rows above the column names, and `footnotes` those below the table. `names_again` are the first
    rows above which the names were repeated. Of a file that is counted where it lies, all but the labels and titles
    are complete only once it has been read to its end, as by `fetch`.
    """

    remote = False  # whether rows must stay where they are

    def __init__(self, names: Iterable[object]) -> None:
        self.columns = unique_names(names)
        limits.check_shape(0, len(self.columns))
        self.labels: dict[str, str] = {}
        self.counted_by: str | None = None  # a column that the format itself gives as the people in a row
        self.titles: list[Sequence[str]] = []
        self.footnotes: list[Sequence[str]] = []
        self.names_again: list[int] = []
        self.notes: list[str] = []
        self.warnings: list[str] = []
        self.total_row: dict[str, str] | None = None
        self.notation = Notation()

    @abstractmethod
    def fetch(self, request: Request) -> Rows:
        """The rows, grouped or not."""

    @abstractmethod
    def first_rows(self, names: Sequence[str], most: int) -> Rows:
        """The first rows of some columns, in order and not grouped. This is cheap, however many rows follow."""

    def head(self, names: Sequence[str], most: int) -> list[Sequence[str]]:
        """The first rows of some columns as text."""
        columns = self.first_rows(names, most).columns
        return list(zip(*(columns[name].texts() for name in names), strict=True))

    def describe(self, labels: Iterable[str | None]) -> None:
        """Keep a label for each column, in order. One that only repeats the name says nothing."""
        tidied = zip(self.columns, (vocabulary.tidy(label or "") for label in labels), strict=False)
        self.labels = {name: label for name, label in tidied if label and label != name}

    def _one_of_repeats(self, name: str, repeats: list[str]) -> str:
        """Columns that share a name are one column only if they agree in every row, as after a join."""
        columns = self.fetch(Request(tuple(repeats))).columns.values()
        if len({tuple(map(vocabulary.tidy, column.texts())) for column in columns}) == 1:
            return repeats[0]
        raise InputError(
            f"{len(repeats)} columns are named “{name}”, and their values differ. Say which you mean, counting from "
            f"the left: {listing(repeats, quote=True, last='or')}."
        )

    def find(self, name: str) -> str:
        """The column that a user means, whatever its letter case and spaces."""
        exact = vocabulary.tidy(name)
        matches = [exact] if exact in self.columns else [c for c in self.columns if _loose(c) == _loose(name)]
        if len(matches) == 1:
            return matches[0]
        numbered = re.compile(re.escape(_loose(name)) + r" \(\d+\)")
        repeats = [column for column in self.columns if numbered.fullmatch(_loose(column))]
        if not matches and len(repeats) > 1:
            return self._one_of_repeats(name, repeats)
        by_key = {_loose(column): column for column in self.columns}
        near = matches or [by_key[key] for key in difflib.get_close_matches(_loose(name), by_key, n=2)]
        mend = f"Did you mean {listing(near, quote=True, last='or')}? " if near else ""
        raise InputError(f"There is no column “{name}”. {mend}The columns are {listing(self.columns, 25, quote=True)}.")


class MemoryDataset(Dataset):
    """Rows in memory. `load` makes the column at a position when it is first needed, and `load_first` only its start.

    `held` is the bytes that they keep for that, beyond the file itself. `sheets` are the file's tables, if it has names
    for them: the sheets of a workbook, the files of a zip archive or the data frames of R.
    """

    def __init__(
        self,
        names: Iterable[object],
        length: int,
        load: Callable[[int, str], Column],
        load_first: Callable[[int, str, int], Column] | None = None,
        held: int = 0,
    ) -> None:
        super().__init__(names)
        self.length, self._load, self._load_first, self.held = length, load, load_first, held
        self._loaded: dict[str, Column] = {}
        self.keeps_content = False  # whether columns are still to be read from the file's own bytes
        self.format = ""
        self.detected = ReadOptions()
        self.sheets: list[str] = []

    @property
    def memory(self) -> int:
        """Roughly how many bytes this holds now. It grows as columns are used."""
        loaded = list(self._loaded.values())
        return self.held + sum(column.codes.nbytes + column.values.memory for column in loaded)

    def column(self, name: str) -> Column:
        if name not in self._loaded:
            self._loaded[name] = self._load(self.columns.index(name), name)
        return self._loaded[name]

    def _first(self, name: str, most: int) -> Column:
        if self._load_first and most < self.length and name not in self._loaded:
            return self._load_first(self.columns.index(name), name, most)
        return self.column(name).first(most)

    def first_rows(self, names: Sequence[str], most: int) -> Rows:
        return Rows({name: self._first(name, most) for name in names}, np.ones(min(most, self.length)))

    def fetch(self, request: Request) -> Rows:
        columns = {name: self.column(name) for name in request.columns}
        shape = [len(column.values) for column in columns.values()]
        if not 0 < math.prod(shape) <= self.length:
            return Rows(columns, np.ones(self.length))
        counts = np.bincount(np.ravel_multi_index([column.codes for column in columns.values()], shape))
        occupied = np.flatnonzero(counts)
        grouped = zip(columns.items(), np.unravel_index(occupied, shape), strict=True)
        return Rows(
            {name: replace(column, codes=codes) for (name, column), codes in grouped}, counts[occupied].astype(float)
        )


def rows_from_groups(
    request: Request,
    reduced: set[str],
    groups: Sequence[Sequence[Any]],
) -> Rows:
    """Rows from the result of an engine's GROUP BY.

    Each group holds a value for every column, and after each `reduced` column a tag: the number of the band, or 0 for
    an amount that was added up, with NULL as the value. What the engine could not take as a number keeps its value
    and has no tag, so the usual checks see it. Then come the sums of reduced columns (for the weight, its sum and
    that of its squares), and last the number of rows.
    """
    summed = [name for name in request.columns if name in reduced and request.adds_up(name)]
    fields: Iterator[tuple[Any, ...]] = zip(*groups, strict=True) if groups else repeat(())
    columns = {}
    for name in request.columns:
        values = next(fields)
        if name in reduced:
            stand_ins = request.stand_ins(name)
            values = tuple(v if tag is None else stand_ins[tag] for v, tag in zip(values, next(fields), strict=True))
        texts = [value if type(value) is str else as_text(value) for value in values]
        columns[name] = Coder().add(texts).column(name)

    def totals() -> Floats:
        return np.array([float(total or 0) for total in next(fields)])

    for name in summed:
        columns[name] = replace(columns[name], summed=totals())
        if name == request.weight:
            columns[name] = replace(columns[name], summed_squares=totals())
    return Rows(columns, totals())


def rows_from_records(names: Sequence[str], records: Sequence[Sequence[Any]]) -> Rows:
    """Rows as a database returns them, not grouped."""
    columns = {
        name: Coder().add([as_text(record[i]) for record in records]).column(name) for i, name in enumerate(names)
    }
    return Rows(columns, np.ones(len(records)))

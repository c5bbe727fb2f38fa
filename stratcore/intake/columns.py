"""Columns as distinct values and a code for each row, so that every rule runs once a value and not once a row."""

import datetime
import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from itertools import count, islice
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from stratcore.intake import vocabulary
from stratcore.intake.notation import Notation, Number, read_numbers
from stratcore.stats.inference import Floats, Mask

Codes = NDArray[np.integer]
BYTES_A_VALUE = 120  # roughly, for a short text and its place in a list or dictionary


def as_text(value: Any) -> str:
    """A cell of a workbook, frame or database as text."""
    if isinstance(value, str):
        return value
    if value is None:
        return ""
    if type(value) is float:  # the commonest by far, so it comes before the slower tests
        return "" if math.isnan(value) else Number(repr(value + 0.0).removesuffix(".0"))
    if isinstance(value, bool | np.bool_):
        return str(bool(value)).lower()
    if isinstance(value, int | np.integer):
        return Number(value)
    if isinstance(value, Decimal) and value.is_finite():
        # Not by way of a float, which would merge identifiers of more than 15 digits.
        digits = f"{value:f}" if value else "0"
        return Number(digits.rstrip("0").rstrip(".") if "." in digits else digits)
    if isinstance(value, np.float32 | np.float16):
        # The shortest decimal is what was typed: 24.9, and not 24.8999996, which would fall in the band below.
        return as_text(float(str(value)))
    if isinstance(value, Real | Decimal):
        return as_text(float(value))
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    return value.decode("utf-8", "replace") if isinstance(value, bytes) else str(value)


class Values:
    """The distinct values of a column.

    `stored` holds the numbers behind them where the file has any: the values themselves, or the codes of value
    labels. `ordered` values are already in the order that the file means.
    """

    def __init__(
        self,
        name: str,
        raw: Sequence[str] | None,
        notation: Notation | None = None,
        stored: Floats | None = None,
        ordered: bool = False,
    ) -> None:
        self.name, self._raw, self.stored, self.ordered = name, raw, stored, ordered
        self._notation = notation or Notation()
        self._numbers: dict[bool, tuple[Floats, str]] = {}

    def __len__(self) -> int:
        return len(self.stored) if self.stored is not None else len(self.raw)

    @property
    def memory(self) -> int:
        """Roughly how many bytes these take."""
        return len(self) * (BYTES_A_VALUE if self._raw is not None or "raw" in vars(self) else 16)

    @property
    def labelled(self) -> bool:
        return self._raw is not None and self.stored is not None

    @cached_property
    def raw(self) -> Sequence[str]:
        if self._raw is None and self.stored is not None:
            return [as_text(number) for number in self.stored.tolist()]
        return self._raw or []

    @cached_property
    def match_case(self) -> bool:
        """Whether letter case tells values apart, as it does the genotypes AA, Aa and aa."""
        return self._raw is not None and vocabulary.spells_genotypes(self.raw)

    def key(self, text: str) -> str:
        """Text as this column's values are compared."""
        return vocabulary.key(text, self.match_case)

    @cached_property
    def keys(self) -> list[str]:
        return [self.key(text) for text in self.raw]

    @cached_property
    def missing(self) -> Mask:
        if self._raw is None and self.stored is not None:
            return np.isnan(self.stored)
        return np.array([key.lower() in vocabulary.MISSING for key in self.keys], dtype=bool)

    def only(self, positions: Codes) -> "Values":
        raw = None if self._raw is None else [self._raw[i] for i in positions.tolist()]
        stored = None if self.stored is None else self.stored[positions]
        return Values(self.name, raw, self._notation, stored, self.ordered)

    def numbers(self, whole: bool = False) -> tuple[Floats, str]:
        """Each value as a number or NaN, and a note on how they were read."""
        if self.stored is not None:
            return np.where(np.isfinite(self.stored) & ~self.missing, self.stored, np.nan), ""
        if whole not in self._numbers:
            self._numbers[whole] = read_numbers(self.raw, self._notation, f"“{self.name}”", whole)
        return self._numbers[whole]

    def matching(self, text: str) -> Mask:
        """The values that a user means by `text`: a value, the code behind a label, or "" for a missing one."""
        wanted = self.key(text)
        if wanted.lower() in ("", "(blank)", "(missing)"):
            return self.missing
        found = np.array([key == wanted for key in self.keys], dtype=bool)
        if self.stored is not None and not found.any():
            found = np.array([as_text(code) == wanted for code in self.stored.tolist()], dtype=bool)
        return found


@dataclass(frozen=True)
class Column:
    """`summed` is, for each row, the total of the values that an engine added up itself and reported as 0.

    `summed_squares` is the total of their squares, for a column of weights.
    """

    values: Values
    codes: Codes
    summed: Floats | None = None
    summed_squares: Floats | None = None

    def texts(self) -> list[str]:
        """Each row's value."""
        raw = self.values.raw
        return [raw[code] for code in self.codes.tolist()]

    def first(self, most: int) -> "Column":
        """The first rows, with only the values that they hold."""
        if most >= len(self.codes):
            return self
        used, codes = np.unique(self.codes[:most], return_inverse=True)
        return Column(self.values.only(used), codes)


@dataclass
class Coder:
    """Gives each distinct cell a code, a batch of rows at a time. Cells become text only when the column is made."""

    seen: dict[Any, int] = field(default_factory=lambda: defaultdict(count().__next__))
    batches: list[Codes] = field(default_factory=list)

    def add(self, cells: Sequence[Any]) -> "Coder":
        if bool in map(type, cells):  # True is equal to 1, and would share its code
            cells = [as_text(cell) if type(cell) is bool else cell for cell in cells]
        self.batches.append(np.fromiter(map(self.seen.__getitem__, cells), np.int32, len(cells)))
        return self

    @property
    def blank(self) -> bool:
        return not any(as_text(cell).strip() for cell in self.seen)

    @property
    def memory(self) -> int:
        return sum(batch.nbytes for batch in self.batches) + BYTES_A_VALUE * len(self.seen)

    def _codes(self) -> Codes:
        if len(self.batches) != 1:
            self.batches = [np.concatenate([np.zeros(0, np.int32), *self.batches])]
        return self.batches[0]

    def first(self, most: int) -> "Coder":
        codes = self._codes()[:most]
        return Coder(dict(islice(self.seen.items(), int(codes.max(initial=-1)) + 1)), [codes])

    def column(self, name: str, notation: Notation | None = None) -> Column:
        texts = [cell if type(cell) is str else as_text(cell) for cell in self.seen]
        return Column(Values(name, texts, notation), self._codes())


@dataclass(frozen=True)
class Rows:
    """Columns of equal length. Each entry stands for `weights` identical rows of the source."""

    columns: dict[str, Column]
    weights: Floats

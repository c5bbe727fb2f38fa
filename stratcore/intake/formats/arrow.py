"""Arrow arrays as columns.

pyarrow's own conversions to and from NumPy import pandas, which takes a sixth of the time of a large count.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from stratcore.intake.columns import Coder, Codes, Column, Values, as_text
from stratcore.intake.notation import Notation, marks_in_evidence
from stratcore.stats.inference import Floats, Mask

_MANY_VALUES = 5_000


def _view(array: Any, kind: type) -> NDArray[Any]:
    if not len(array):
        return np.zeros(0, kind)
    return np.frombuffer(array.buffers()[1], kind, array.offset + len(array))[array.offset :]


def as_mask(flags: Any) -> Mask:
    return _view(flags.cast(pa.uint8()), np.bool_)


def take(array: Any, positions: Codes) -> Any:
    indices = np.ascontiguousarray(positions, np.int64)
    return array.take(pa.Array.from_buffers(pa.int64(), len(indices), [None, pa.py_buffer(indices)]))


@dataclass(frozen=True)
class Coded:
    """A column as an array of its values, perhaps with a null, and each row's position among them."""

    values: Any
    codes: Codes

    @classmethod
    def of(cls, array: Any) -> "Coded":
        if not pa.types.is_dictionary(array.type):
            array = pc.dictionary_encode(array, null_encoding="encode")
        values, codes = array.dictionary, _view(array.indices.cast(pa.int32()), np.int32)
        if array.null_count:
            codes = np.where(as_mask(array.is_null()), np.int32(len(values)), codes)
            values = pa.concat_arrays([values, pa.nulls(1, values.type)])
        return cls(values, codes)

    def at(self, rows: Codes | slice) -> "Coded":
        """Some rows, with only the values that they hold."""
        codes = self.codes[rows]
        used = np.bincount(codes, minlength=len(self.values)) > 0
        return Coded(take(self.values, np.flatnonzero(used)), (np.cumsum(used, dtype=np.int32) - 1)[codes])


def joined(parts: Sequence[Coded]) -> Coded:
    """The rows of one after another's, with each value once."""
    distinct = Coded.of(pa.concat_arrays([part.values for part in parts]))
    codes, row, value = np.empty(sum(len(part.codes) for part in parts), np.int32), 0, 0
    for part in parts:
        codes[row : row + len(part.codes)] = distinct.codes[value : value + len(part.values)][part.codes]
        row, value = row + len(part.codes), value + len(part.values)
    return Coded(distinct.values, codes)


def is_text(kind: Any) -> bool:
    return pa.types.is_string(kind) or pa.types.is_large_string(kind)


def typed_numbers(values: Any) -> Floats:
    """Integers or floats as doubles, with NaN for a null."""
    if pa.types.is_float32(values.type):
        values = values.cast(pa.string())  # the shortest decimal is what was typed: 24.9, and not 24.8999996
    return np.where(as_mask(values.is_null()), np.nan, _view(values.cast(pa.float64(), safe=False), np.float64))


def likely_mark(sample: Sequence[str], notation: Notation) -> str | None:
    """A column's decimal mark, unless values beyond the sample say otherwise."""
    if notation.decimal:
        return notation.decimal
    marks = marks_in_evidence(sample)
    if marks:
        return marks.pop() if len(marks) == 1 else None
    return None if notation.separator == ";" else "."


def plain_numbers(texts: Any, mark: str | None, whole: bool = False) -> Floats:
    """The texts that are digits and at most this decimal mark, as numbers. All others are NaN."""
    pattern = "[0-9]{1,15}"
    if mark and whole:
        pattern += f"([{mark}]00?)?"  # "1.000" may be a thousand
    elif mark:
        pattern = f"({pattern}([{mark}][0-9]*)?|[{mark}][0-9]+)([eE][-+]?[0-9]{{1,2}})?"
    texts = pc.ascii_trim_whitespace(texts)
    plain = pc.match_substring_regex(texts, f"^-?{pattern}$")
    digits = pc.replace_substring(texts.filter(plain), ",", ".") if mark == "," else texts.filter(plain)
    numbers = np.full(len(texts), np.nan)
    numbers[as_mask(plain)] = _view(digits.cast(pa.float64()), np.float64)
    return numbers


class _Texts(Sequence[str]):
    """Texts that stay in their array until they are asked for."""

    def __init__(self, array: Any) -> None:
        self._array = array

    def __len__(self) -> int:
        return len(self._array)

    def __getitem__(self, at: Any) -> Any:
        return self._array[at].to_pylist() if isinstance(at, slice) else self._array[int(at)].as_py()

    def __iter__(self) -> Iterator[str]:
        for start in range(0, len(self), _MANY_VALUES):
            yield from self[start : start + _MANY_VALUES]


class _ManyValues(Values):
    """Identifiers or measurements. Only the few that are not plain are looked at one by one."""

    def __init__(self, name: str, array: Any, notation: Notation) -> None:
        super().__init__(name, _Texts(array), notation)
        self._array = array

    @property
    def memory(self) -> int:
        return super().memory if "keys" in vars(self) else self._array.nbytes + 16 * len(self)

    def only(self, positions: Codes) -> Values:
        return _text_values(self.name, take(self._array, positions), self._notation)

    @cached_property
    def missing(self) -> Mask:
        missing = ~as_mask(pc.match_substring_regex(self._array, "[1-9]"))
        doubtful = np.flatnonzero(missing)
        missing[doubtful] = Values(self.name, take(self._array, doubtful).to_pylist()).missing
        return missing

    def numbers(self, whole: bool = False) -> tuple[Floats, str]:
        if whole not in self._numbers and likely_mark(self.raw[:200], self._notation) == ".":
            numbers = plain_numbers(self._array, ".", whole)
            if self.missing[np.isnan(numbers)].all():
                self._numbers[whole] = numbers, ""
        return super().numbers(whole)


def _text_values(name: str, texts: Any, notation: Notation) -> Values:
    if len(texts) > _MANY_VALUES and not texts.null_count:
        return _ManyValues(name, texts, notation)
    return Values(name, [text or "" for text in texts.to_pylist()], notation)


def column_of(name: str, coded: Coded, notation: Notation, ordered: bool = False) -> Column:
    values = coded.values
    if pa.types.is_floating(values.type):
        return Column(Values(name, None, stored=typed_numbers(values)), coded.codes)
    if pa.types.is_integer(values.type) and len(values) > _MANY_VALUES:
        numbers = typed_numbers(values)
        if np.nanmax(abs(numbers)) < 2**53:
            return Column(Values(name, None, stored=numbers), coded.codes)
    if is_text(values.type) and not ordered:
        return Column(_text_values(name, values, notation), coded.codes)
    return Column(Values(name, [as_text(value) for value in values.to_pylist()], ordered=ordered), coded.codes)


def no_rows(name: str) -> Column:
    return Coder().column(name)

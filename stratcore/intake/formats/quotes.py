"""Telling a quoted cell of several lines from rows that lie between two stray quotation marks."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from stratcore.errors import InputError

_QUOTE, _LINE_FEED, _RETURN = b'"\n\r'


def _shape(cell: str) -> str:
    return re.sub(r"\d+", "9", cell.strip().strip('"').casefold())


class QuoteCheck:
    """Both are valid CSV. The difference is whether the lines, each taken alone, look like the file's other rows."""

    def __init__(self, sample: Sequence[Sequence[str]], separator: str) -> None:
        mark = re.escape(separator)
        self._separator = separator
        self._field = re.compile(rf'(?:^|{mark}) *("(?:[^"]|"")*"(?={mark}|$)|[^{mark}]*)')
        self._sample = [row for row in sample if len(row) > 1]
        lengths = sorted(map(len, self._sample))
        self._fewest_fields = lengths[len(lengths) // 10] if lengths else 2
        self._usual: dict[int, set[str]] | None = None

    def _usual_shapes(self) -> dict[int, set[str]]:
        """What recurs in each column that is not free text."""
        if self._usual is None:
            self._usual = {}
            for i in range(min(self._fewest_fields, 50)):
                shapes = Counter(_shape(row[i]) for row in self._sample if i < len(row))
                usual = {shape for shape, times in shapes.items() if times > 1}
                if 2 * sum(shapes[shape] for shape in usual) > shapes.total():
                    self._usual[i] = usual
        return self._usual

    def _like_a_row(self, fields: Sequence[str]) -> bool:
        usual = self._usual_shapes()
        return not usual or 2 * sum(_shape(fields[i]) in shapes for i, shapes in usual.items()) > len(usual)

    def check(self, lines: Sequence[str], first: int, closed: bool) -> None:
        """Refuse the lines of one row, of which the first has the number `first`, if they are several rows."""
        last = first + len(lines) - 1
        if not closed:
            raise InputError(
                f'A quotation mark (") in line {first:,} is not closed there, and takes in the lines up to '
                f"{last:,}. Close it or remove it."
            )
        split = (self._field.findall(line.rstrip("\n")) for line in lines)
        wide = [fields for fields in split if len(fields) >= self._fewest_fields]
        ditto_marks = len(wide) == len(lines) and '"' in wide[0] and '"' in wide[-1]
        if ditto_marks or sum(map(self._like_a_row, wide)) > 1:
            raise InputError(
                f'The quotation marks (") in lines {first:,} and {last:,} would make one cell of the rows from the one '
                "to the other. Remove these marks, or close each in its own line."
            )

    def rows_in(self, block: bytes) -> int | None:
        """How many rows a block of whole lines holds, or None unless its quotation marks are beyond doubt."""
        data, separator = np.frombuffer(b"\n" + block, np.uint8), ord(self._separator)
        quotes, ends = np.flatnonzero(data == _QUOTE), np.flatnonzero(data == _LINE_FEED)
        beside = np.concatenate([data[quotes[::2] - 1], data[quotes[1::2] + 1]])
        if len(quotes) % 2 or not np.isin(beside, (separator, _QUOTE, _LINE_FEED, _RETURN)).all():
            return None
        continues_a_cell = np.searchsorted(quotes, ends[:-1]) % 2 == 1
        fields = np.diff(np.searchsorted(np.flatnonzero(data == separator), ends)) + 1
        if (fields[continues_a_cell] >= self._fewest_fields).any():
            return None
        return int((~continues_a_cell).sum())

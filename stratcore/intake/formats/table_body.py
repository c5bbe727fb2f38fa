"""The rows below a table's header: which are data, and which are blanks, totals or notes."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

import numpy as np

from stratcore.errors import InputError
from stratcore.intake import limits, vocabulary
from stratcore.intake.columns import Coder, Values
from stratcore.intake.dataset import Dataset, MemoryDataset
from stratcore.intake.formats.table_finder import HEAD_ROWS, Header, Row, filled, find_header, ruled_off
from stratcore.intake.notation import Notation, looks_numeric
from stratcore.wording.numbers import plural

TAIL_ROWS = 500
_BATCH = 20_000
_NOTE = re.compile(r"[*#†(`©]|\w+:|(source|notes?)\b|(\S+\s+){3}", re.IGNORECASE)


def _figures(texts: Sequence[str]) -> list[float]:
    try:
        numbers = Values("", texts).numbers()[0]
    except InputError:
        return []
    return numbers[~np.isnan(numbers)].tolist()


def _is_person(row: Row, positions: Sequence[int], earlier: Sequence[Row]) -> bool:
    """Whether a row's figures are like those above it and not their sums, as when "Total" is a kind of surgery."""
    recurs, all_sums = False, True
    for i in positions:
        own, above = _figures([row[i]]), _figures([other[i] for other in earlier if i < len(other)])
        if not own or not above:
            continue
        if own[0] > max(above) and own[0] > sum(above) / 2:
            return False
        recurs = recurs or own[0] in above
        all_sums = all_sums and math.isclose(own[0], sum(above))
    return recurs and not all_sums


def _is_total(row: Row, earlier: Sequence[Row]) -> bool:
    """A closing "Total" row: unlike the rows above it, and with nothing but numbers after its label."""
    lead, *rest = filled(row)
    if not vocabulary.says_total(row[lead]) or not all(
        looks_numeric(row[i]) or vocabulary.says_total(row[i]) for i in rest
    ):
        return False
    if any(lead < len(other) and vocabulary.says_total(other[lead]) for other in earlier):
        return False
    return not _is_person(row, rest, earlier)


def _before_notes(rows: Sequence[Row], width: int) -> int:
    """How many of a table's last rows come before its notes."""
    end = ruled_off(rows) if width > 1 else len(rows)
    while end:
        row, used = rows[end - 1], filled(rows[end - 1])
        if used:
            text = row[used[0]].strip()
            apart = len(row) < width - 1 or (end > 1 and not filled(rows[end - 2]))
            lone = len(used) == 1 and width > 1 and not looks_numeric(text) and not vocabulary.says_total(text)
            remark = len(row) < width and text.startswith(("#", "*", "Source", "Note"))
            if not (remark or (lone and (_NOTE.match(text) or (apart and " " in text)))):
                break
        end -= 1
    return end


class Body:
    """Takes a table's rows in order, and gives back those that are data, each as wide as the header.

    The last rows are held back until `close`, since they may be a footer.
    """

    def __init__(self, header: Header) -> None:
        self.header, self.length = header, 0
        self._number = header.skip
        self._held: list[tuple[int, Row]] = []
        self._after_blank = False
        self._short = self._repeats = self._subtotals = 0
        self._names_again: list[int] = []
        self._remarks: list[Row] = []
        self._total: Row | None = None

    def _is_subtotal(self, row: Row) -> bool:
        return self.header.marks_totals and row[0].strip() == "Total"

    def _clean(self, numbered: Iterable[tuple[int, Row]]) -> list[Row]:
        width, kept = len(self.header.names), list[Row]()
        for number, row in numbered:
            if not row:
                continue
            if row == self.header.cells:
                self._repeats += 1
                if self.length + len(kept) <= _BATCH:
                    self._names_again.append(self.length + len(kept))
                continue
            if self._is_subtotal(row):
                self._subtotals += 1
                continue
            if len(row) != width:
                if extra := [cell for cell in row[width:] if cell.strip()]:
                    raise InputError(
                        f"Row {number:,} has {len(row)} fields but there are {width} column names, "
                        f"so “{extra[0][:40]}” has no column. Put quotes around values that hold the separator, "
                        "or choose the right separator and row of column names.",
                        "--separator and --header-row",
                    )
                self._short += len(row) < width
                row = [*row[:width], *[""] * (width - len(row))]
            kept.append(row)
        self.length += len(kept)
        return kept

    def add(self, rows: Iterable[Row]) -> list[Row]:
        for row in rows:
            self._number += 1
            blank = not (row and row[0].strip()) and not "".join(row).strip()
            if not (blank and self._after_blank):
                self._held.append((self._number, () if blank else row))
            self._after_blank = blank
        ready, self._held = self._held[:-TAIL_ROWS], self._held[-TAIL_ROWS:]
        return self._clean(ready)

    def pass_over(self, rows: int, of_data: int) -> list[Row]:
        """Count rows that need no cleaning and were read by other means. Returns the data that come before them."""
        ready, self._held, self._after_blank = self._clean(self._held), [], False
        self._number += rows
        self.length += of_data
        return ready

    def close(self) -> list[Row]:
        rows = [row for _, row in self._held]
        end = _before_notes(rows, len(self.header.names))
        self._remarks = list(filter(None, rows[end:]))
        if end > 1 and not self._is_subtotal(rows[end - 1]) and _is_total(rows[end - 1], rows[: end - 1]):
            end -= 1
            self._total = rows[end]
        return self._clean(self._held[:end])

    def batches(self, rows: Iterator[Row]) -> Iterator[list[Row]]:
        while batch := list(islice(rows, _BATCH)):
            yield self.add(batch)
        yield self.close()

    def report(self, dataset: Dataset, positions: Sequence[int]) -> None:
        """Write what was met into the dataset, whose columns are the header's at `positions`."""
        if total := self._total:
            dataset.total_row = {c: total[i] for c, i in zip(dataset.columns, positions, strict=True) if i < len(total)}
        dataset.footnotes, dataset.names_again = self._remarks, self._names_again
        if self._remarks:
            dataset.notes.append(f"Below the table, {plural(len(self._remarks), 'line')} of notes went unread.")
        if self._repeats:
            dataset.notes.append(f"The column names come again in {plural(self._repeats, 'row')}, skipped as not data.")
        if self._subtotals:
            dataset.notes.append(f"Under “Notes”, “Total” marks {plural(self._subtotals, 'row')}, skipped as not data.")
        if self._short:
            dataset.warnings.append(
                f"Fields are lacking in {plural(self._short, 'row')}, and the last columns are taken as blank there. "
                "Check that the file is not cut short and that no separator is missing."
            )


def split_table(rows: Iterable[Row], header_row: int | None) -> tuple[Header, Iterator[Row]]:
    remaining = iter(rows)
    head = list(islice(remaining, HEAD_ROWS))
    header = find_header(head, header_row)
    return header, chain(head[header.skip :], remaining)


def collect(body: Body, batches: Iterable[Sequence[Sequence[object]]], notation: Notation) -> MemoryDataset:
    """The table in memory, without columns that have neither a name nor a value."""
    header = body.header
    coders = [Coder() for _ in header.names]
    for batch in batches:
        limits.check_shape(body.length, len(coders))
        for coder, cells in zip(coders, zip(*batch, strict=True), strict=False):
            coder.add(cells)
    kept = [i for i, coder in enumerate(coders) if header.names[i].strip() or not coder.blank]
    dataset = MemoryDataset(
        header.names_at(kept),
        body.length,
        lambda position, name: coders[kept[position]].column(name, notation),
        lambda position, name, most: coders[kept[position]].first(most).column(name, notation),
        held=sum(coder.memory for coder in coders),
    )
    dataset.notation = notation
    header.report(dataset, kept)
    body.report(dataset, kept)
    return dataset

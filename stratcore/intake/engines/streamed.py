"""A file that is counted a batch at a time, in flat memory: large text or Parquet."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa

from stratcore.intake.columns import Coder, Codes, Column, Rows, as_text
from stratcore.intake.dataset import Dataset, Request
from stratcore.intake.formats import arrow
from stratcore.intake.formats.arrow import Coded
from stratcore.intake.formats.batches import Batches
from stratcore.intake.notation import looks_numeric
from stratcore.stats.inference import Floats

_KEPT = -1  # the tag of a value that is neither banded nor added up
_MERGE_AT = 200_000  # groups


@dataclass(frozen=True)
class _Groups:
    """For each group: a value of every column, a tag for each reduced one, and its totals.

    A tag is the number of a band, or 0 for an amount that was added up; the value is then a null. The first total is
    the number of rows.
    """

    columns: list[Coded]
    tags: list[Codes]
    totals: list[Floats | None]  # None is one for each

    def __len__(self) -> int:
        return len(self.columns[0].codes)

    def merged(self) -> "_Groups":
        """With like groups as one."""
        keys = [(coded.codes, len(coded.values)) for coded in self.columns]
        keys += [(tag - _KEPT, int(tag.max(initial=0)) + 2) for tag in self.tags]
        group: Codes = np.zeros(len(self), np.int64)
        size = 1
        for codes, count in keys:
            if count > 1:
                group, size = group * count + codes, size * count
            if size > 1 << 31:
                distinct, group = np.unique(group, return_inverse=True)
                size = len(distinct)
        if size > 4 * len(self):
            distinct, group = np.unique(group, return_inverse=True)
            size = len(distinct)
        member = np.full(size, -1)
        member[group] = np.arange(len(self))
        occupied = member >= 0
        return _Groups(
            [coded.at(member[occupied]) for coded in self.columns],
            [tag[member[occupied]] for tag in self.tags],
            [np.bincount(group, total, size)[occupied].astype(float) for total in self.totals],
        )


def _together(parts: Sequence[_Groups]) -> _Groups:
    return _Groups(
        [arrow.joined(each) for each in zip(*(part.columns for part in parts), strict=True)],
        [np.concatenate(each) for each in zip(*(part.tags for part in parts), strict=True)],
        [np.concatenate(each) for each in zip(*(part.totals for part in parts), strict=True)],
    ).merged()


def _numbers(request: Request, name: str, coded: Coded, mark: str | None) -> Floats:
    """Each value that may be banded or added up, and NaN for the others."""
    kind, whole = coded.values.type, request.sums.get(name, False)
    if pa.types.is_integer(kind) or pa.types.is_floating(kind):
        numbers = arrow.typed_numbers(coded.values)
    elif arrow.is_text(kind) and not coded.values.null_count:
        numbers = arrow.plain_numbers(coded.values, mark, whole)
    else:
        return np.full(len(coded.values), np.nan)
    plain = (numbers >= request.least(name)) & (numbers <= request.most(name))
    return np.where(plain & (numbers == np.floor(numbers)) if whole else plain, numbers, np.nan)


def _count(request: Request, marks: dict[str, str | None], batch: list[Coded]) -> _Groups:
    """`marks` has the decimal mark of each column that is to be reduced."""
    columns, tags = [], []
    totals: list[Floats | None] = [None]
    for name, coded in zip(request.columns, batch, strict=True):
        if name in marks:
            numbers = _numbers(request, name, coded, marks[name])
            kept = np.isnan(numbers)
            tags.append(
                np.where(kept, _KEPT, np.searchsorted(request.bands.get(name, ()), numbers, "right"))[coded.codes]
            )
            if request.adds_up(name):
                amounts = np.nan_to_num(numbers)[coded.codes]
                totals += [amounts, amounts**2] if name == request.weight else [amounts]
            values = pa.concat_arrays([pa.nulls(1, coded.values.type), arrow.take(coded.values, np.flatnonzero(kept))])
            coded = Coded(values, np.where(kept, np.cumsum(kept), 0)[coded.codes])
        columns.append(coded)
    return _Groups(columns, tags, totals).merged()


class StreamedFile(Dataset):
    def __init__(self, batches: Batches) -> None:
        super().__init__(batches.names)
        self._batches = batches
        batches.report(self)

    def _groups(self, request: Request, marks: dict[str, str | None]) -> _Groups | None:
        positions = [self.columns.index(name) for name in request.columns]
        parts: list[_Groups] = []
        unmerged = 0
        for part in self._batches.map(positions, lambda batch: _count(request, marks, batch)):
            parts.append(part)
            unmerged += len(part)
            if unmerged > max(_MERGE_AT, len(parts[0])):
                parts, unmerged = [_together(parts)], 0
        self._batches.report(self)
        return _together(parts) if parts else None

    def _column(self, name: str, coded: Coded) -> Column:
        return self._batches.column(self.columns.index(name), name, [coded])

    def _with_stand_ins(self, request: Request, name: str, coded: Coded, tags: Codes) -> Column:
        stand_ins = [as_text(number) for number in request.stand_ins(name)]
        pairs = zip(self._column(name, coded).texts(), tags.tolist(), strict=True)
        return (
            Coder().add([text if tag == _KEPT else stand_ins[tag] for text, tag in pairs]).column(name, self.notation)
        )

    def _in_doubt(self, coded: Coded) -> bool:
        """Whether a value that was kept bears on the decimal mark, or needs the others to settle its own."""
        if self.notation.decimal or not arrow.is_text(coded.values.type):
            return False
        texts = filter(None, coded.values.to_pylist())
        return any(not (text.isascii() and {".", ","}.isdisjoint(text)) and looks_numeric(text) for text in texts)

    def _fetch(self, request: Request, marks: dict[str, str | None]) -> Rows:
        groups = self._groups(request, marks)
        if groups is None:
            return Rows({name: arrow.no_rows(name) for name in request.columns}, np.zeros(0))
        found = dict(zip(request.columns, groups.columns, strict=True))
        if doubtful := [name for name in marks if self._in_doubt(found[name])]:
            return self._fetch(request, {name: mark for name, mark in marks.items() if name not in doubtful})
        columns, tags, totals = {}, iter(groups.tags), iter(groups.totals[1:])
        for name, coded in found.items():
            if name not in marks:
                columns[name] = self._column(name, coded)
                continue
            columns[name] = self._with_stand_ins(request, name, coded, next(tags))
            if request.adds_up(name):
                columns[name] = replace(columns[name], summed=next(totals))
            if name == request.weight:
                columns[name] = replace(columns[name], summed_squares=next(totals))
        return Rows(columns, np.asarray(groups.totals[0]))

    def fetch(self, request: Request) -> Rows:
        samples = {name: self._batches.sample(self.columns.index(name)) for name in request.reducible}
        return self._fetch(request, {name: arrow.likely_mark(texts, self.notation) for name, texts in samples.items()})

    def first_rows(self, names: Sequence[str], most: int) -> Rows:
        rows = self._batches.first_rows({name: self.columns.index(name) for name in names}, most)
        self._batches.report(self)
        return rows

"""A table that comes a batch of rows at a time, as large text and Parquet do."""

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

import numpy as np
import pyarrow as pa

from stratcore.intake import limits
from stratcore.intake.columns import Column, Rows
from stratcore.intake.dataset import Dataset, MemoryDataset
from stratcore.intake.formats.arrow import Coded, column_of, joined, no_rows
from stratcore.intake.notation import Notation

S = TypeVar("S")
T = TypeVar("T")
_MOST_THREADS = 8
_READ_SINGLY, _READ_TOGETHER, _FEW_VALUES = 4, 16, 256
_MOST_FIRST_ROWS, _STARTS_KEPT = 100_000, 8  # every change of an analysis looks at the same first rows again


def in_parallel(work: Callable[[S], T], items: Iterable[S]) -> Iterator[T]:
    """The results in order. Only a few items are taken ahead, so that memory stays flat."""
    threads = min(pa.cpu_count(), _MOST_THREADS)
    waiting: deque[Future[T]] = deque()
    with ThreadPoolExecutor(threads) as pool:
        for item in items:
            waiting.append(pool.submit(work, item))
            if len(waiting) > 2 * threads:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()


class Batches(ABC):
    """The app keeps the columns that it has read from these, and the command only their counts."""

    names: list[str]
    notation = Notation()

    @abstractmethod
    def map(self, positions: Sequence[int], work: Callable[[list[Coded]], T], ahead: bool = True) -> Iterator[T]:
        """What `work` makes of each batch of some columns, in order. With `ahead`, it runs on several threads."""

    def report(self, dataset: Dataset) -> None:  # noqa: B027
        """Write what is known so far about the file into the dataset."""

    def sample(self, position: int) -> list[str]:
        """The first values of a column, if it is text in which numbers are to be looked for."""
        return []

    def is_ordered(self, position: int) -> bool:
        return False

    def column(self, position: int, name: str, parts: Sequence[Coded]) -> Column:
        return column_of(name, joined(parts), self.notation, self.is_ordered(position)) if parts else no_rows(name)

    def first_rows(self, wanted: dict[str, int], most: int) -> Rows:
        """`wanted` gives the position of each column."""
        batches, length = [], 0
        for batch in self.map(list(wanted.values()), list, ahead=False) if wanted else ():
            batches.append([coded.at(slice(most - length)) for coded in batch])
            length += len(batches[-1][0].codes)
            if length >= most:
                break
        columns = {
            name: self.column(position, name, [batch[i] for batch in batches])
            for i, (name, position) in enumerate(wanted.items())
        }
        return Rows(columns, np.ones(length))


def _narrowed(batch: list[Coded]) -> list[Coded]:
    return [Coded(coded.values, coded.codes.astype(np.min_scalar_type(len(coded.values)))) for coded in batch]


class HeldBatches(MemoryDataset):
    """A file in memory, from which a column is read when it is first used."""

    def __init__(self, batches: Batches, length: int, held: int = 0) -> None:
        limits.check_shape(length, len(batches.names))
        super().__init__(batches.names, length, self._read, held=held)
        self._batches, self.keeps_content = batches, True
        self._ahead: dict[int, Sequence[Coded]] = {}
        self._starts: dict[tuple[tuple[str, ...], int], Rows] = {}
        batches.report(self)

    @property
    def memory(self) -> int:
        return super().memory + self.length * len(self._ahead)

    def _next_wanted(self, position: int) -> list[int]:
        """Whoever has read several columns is likely to go through them all, and one pass can serve many."""
        if len(self._loaded) < _READ_SINGLY:
            return []
        later = range(position + 1, len(self.columns))
        unread = [i for i in later if i not in self._ahead and self.columns[i] not in self._loaded][:_READ_TOGETHER]
        first = next(self._batches.map(unread, list, ahead=False), []) if unread else []
        return [i for i, coded in zip(unread, first, strict=False) if len(coded.values) < _FEW_VALUES]

    def _read(self, position: int, name: str) -> Column:
        parts = self._ahead.pop(position, None)
        if parts is None:
            others = self._next_wanted(position)
            read = list(self._batches.map([position, *others], _narrowed))
            parts = [batch[0] for batch in read]
            self._ahead |= {other: [batch[i] for batch in read] for i, other in enumerate(others, start=1)}
        return self._batches.column(position, name, parts)

    def first_rows(self, names: Sequence[str], most: int) -> Rows:
        if most > _MOST_FIRST_ROWS or all(name in self._loaded for name in names):
            return super().first_rows(names, most)
        key = (tuple(names), most)
        rows = self._starts.pop(key, None)
        if rows is None:
            rows = self._batches.first_rows({name: self.columns.index(name) for name in names}, most)
        self._starts = dict([*self._starts.items(), (key, rows)][-_STARTS_KEPT:])
        return rows

"""A visitor's file, held in memory for their visit alone, and what has been worked out from it."""

import hashlib
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from stratcore import InputError
from stratcore.intake.coding.profile import Profile, profile, profile_of
from stratcore.intake.dataset import MemoryDataset, Progress, ReadOptions, SheetError
from stratcore.intake.reading import read_bytes

T = TypeVar("T")
GLANCE_ROWS, _GLANCED_TOGETHER = 10_000, 100


def _without_traceback(error: InputError) -> InputError:
    """A traceback holds on to the rows. This makes no call of the error's class, whatever arguments that needs."""
    bare = type(error).__new__(type(error), *error.args)
    vars(bare).update(vars(error))
    return bare


class Memo:
    """The last few answers, refusals included. Each belongs to one visitor, so none can reach another."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._answers: dict[Hashable, Any] = {}

    def get(self, key: Hashable, work_out: Callable[[], T]) -> T:
        if (answer := self._answers.get(key, self)) is self:
            try:
                answer = work_out()
            except InputError as error:
                answer = _without_traceback(error)
            self._answers = dict([*self._answers.items(), (key, answer)][-self._size :])
        if isinstance(answer, InputError):
            raise _without_traceback(answer)
        return answer


class Upload:
    def __init__(self, name: str, content: bytes) -> None:
        self.name, self.digest, self.content = name, hashlib.sha256(content).hexdigest(), content
        self.reading = ReadOptions()
        self.sheets: list[str] = []
        self._dataset: MemoryDataset | None = None
        self._datasets, self._profiles, self._answers = Memo(1), Memo(500), Memo(12)

    @property
    def memory(self) -> int:
        """Roughly how many bytes this holds: the file, and the columns made from it."""
        return len(self.content) + (self._dataset.memory if self._dataset else 0)

    def dataset(self, progress: Progress | None = None) -> MemoryDataset:
        self._dataset = None
        try:
            dataset = self._datasets.get(self.reading, lambda: read_bytes(self.content, self.reading, progress))
        except SheetError as error:
            self.sheets = error.sheets
            raise
        self._dataset, self.sheets = dataset, dataset.sheets
        return dataset

    def profile(self, column: str) -> Profile:
        return self._profiles.get((self.reading, column), lambda: profile(self.dataset(), column))

    def glance(self, column: str) -> Profile:
        """The profile of a column's first rows: for offers that nobody asked for, and should not wait for."""

        def look() -> Profile:
            dataset = self.dataset()
            if dataset.length <= GLANCE_ROWS:
                return self.profile(column)
            start = dataset.columns.index(column) // _GLANCED_TOGETHER * _GLANCED_TOGETHER
            rows = dataset.first_rows(dataset.columns[start : start + _GLANCED_TOGETHER], GLANCE_ROWS)
            return profile_of(rows.columns[column])

        return self._profiles.get((self.reading, column, "first rows"), look)

    def remember(self, key: Hashable, work_out: Callable[[MemoryDataset], T]) -> T:
        return self._answers.get((self.reading, key), lambda: work_out(self.dataset()))

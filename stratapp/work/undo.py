"""The earlier states of an open analysis."""

from collections import deque

from stratapp.work.analysis import Analysis
from stratapp.work.data import OpenFile

_MOST_STEPS = 100


def _rows_of(analysis: Analysis) -> object:
    data = analysis.data
    return (data.upload, data.upload.reading) if isinstance(data, OpenFile) else None


class History:
    """Steps do not reach back past another file, which would have to stay in memory."""

    def __init__(self) -> None:
        self._steps: deque[Analysis] = deque(maxlen=_MOST_STEPS)
        self._rows: object = None
        # None until the page has shown the analysis, since what its widgets fill in is no edit.
        self._noted: Analysis | None = None

    def note(self, now: Analysis) -> None:
        if (rows := _rows_of(now)) != self._rows:
            self._steps.clear()
        elif self._noted is not None and now != self._noted:
            self._steps.append(self._noted)
        self._noted, self._rows = now, rows

    def has_step(self, now: Analysis) -> bool:
        return _rows_of(now) == self._rows and (bool(self._steps) or self._noted not in (None, now))

    def last_step(self, now: Analysis) -> Analysis:
        """What going back would return."""
        if self._noted is not None and now != self._noted:
            return self._noted
        return self._steps[-1] if self._steps else now

    def back(self, now: Analysis) -> Analysis:
        self.note(now)
        self._noted = None
        return self._steps.pop() if self._steps else now

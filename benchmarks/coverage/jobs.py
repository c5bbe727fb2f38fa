"""One simulated setting, and the rates that are measured in it."""

import zlib
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from stratcore.stats.inference import Interval

LEAST_COVERAGE, MOST_FALSE, MOST_MISSED = 0.93, 0.08, 0.20


@dataclass(frozen=True, order=True)
class Rate:
    """A row of a table: how often an interval covers the truth, a claim is false, or a true one is missed.

    What is merely "raised" has no bound.
    """

    kind: Literal["covers", "false", "missed", "raised"]
    name: str

    def __str__(self) -> str:
        return self.name if self.kind == "covers" else f"{self.kind.capitalize()}: {self.name}"

    def fails(self, share: float) -> bool:
        if self.kind == "covers":
            return share < LEAST_COVERAGE
        return share > {"false": MOST_FALSE, "missed": MOST_MISSED, "raised": 1}[self.kind]


Outcomes = Iterator[tuple[Rate, bool]]


def covering(intervals: Iterable[tuple[str, Interval | None, float]]) -> Outcomes:
    """From names, intervals and truths. A run that shows no limits does not count."""
    for name, interval, truth in intervals:
        if interval and interval.lower is not None:
            yield Rate("covers", name), interval.covers(truth)


@dataclass(frozen=True)
class Job:
    """`study` simulates and judges one study. The jobs of one `setting` share a column, and differ in `variant`."""

    setting: str
    study: Callable[[np.random.Generator], Outcomes]
    variant: str = ""

    def run(self, runs: int) -> dict[Rate, float]:
        random = np.random.default_rng(zlib.crc32(f"{self.setting} {self.variant}".encode()))
        seen = defaultdict(list)
        for _ in range(runs):
            for rate, happened in self.study(random):
                seen[rate].append(happened)
        return {rate: float(np.mean(each)) for rate, each in seen.items()}

"""What the figures of every analysis start from, whether it has two sides or several levels."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from functools import cached_property

from stratcore.figures.diagnostics import MatchedSets
from stratcore.options import Options
from stratcore.stats.inference import Measure
from stratcore.tables import BaseTables


@dataclass(frozen=True, repr=False)
class BaseFigures(ABC):
    """`measures` are those that the design supports, and `measure` is the headline. `models` are the results of the
    adjustment sets.
    """

    tables: BaseTables
    options: Options
    measures: tuple[Measure, ...]
    measure: Measure
    models: tuple["BaseFigures", ...] = field(default=(), kw_only=True)

    @property
    def n(self) -> int:
        """The number of people; for person-time, of cases."""
        sample = self.tables.sample
        return int(sample[:, :, 0].sum() if self.tables.rates else sample.sum())

    @cached_property
    def occupied(self) -> int:
        """The number of strata that hold anybody."""
        return int(self.tables.sample.any(axis=(1, 2)).sum())

    @property
    def stratified(self) -> bool:
        return self.occupied > 1

    @property
    @abstractmethod
    def looks_matched(self) -> MatchedSets | None:
        """Whatever the design is said to be."""

    @property
    def matched(self) -> MatchedSets | None:
        return self.looks_matched if self.options.design == "case-control" else None

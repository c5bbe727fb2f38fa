"""Counts per stratum: what every input becomes and every analysis starts from."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property
from itertools import chain
from numbers import Real
from operator import add, itemgetter
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np

from stratcore.errors import InputError
from stratcore.names import PROPENSITY, Label, Names, split_strata
from stratcore.paper_counts import PaperCounts
from stratcore.source import Source
from stratcore.stats.cells import Cells
from stratcore.stats.inference import Floats
from stratcore.survey import Survey

if TYPE_CHECKING:
    from stratcore.stats.sampling import Sampling

MAX_COUNT = 10**12
MAX_STRATA = 200_000  # of four counts each; wider tables have fewer
MAX_LEVELS = 20
MIN_TIME = 1e-12


@dataclass(frozen=True)
class Levels:
    """The labels of the exposure's levels, and of the outcome's unless those are cases and non-cases (or time).

    The flags say whether the labels are listed in an order that means something, as those of doses do.
    """

    exposure: tuple[str, ...]
    outcome: tuple[str, ...] = ()
    exposure_ordered: bool = True
    outcome_ordered: bool = True

    def __post_init__(self) -> None:
        for role, labels in (("exposure", self.exposure), ("outcome", self.outcome or ("case", "non-case"))):
            if not 2 <= len(labels) <= MAX_LEVELS:
                raise InputError(f"The {role} needs 2 to {MAX_LEVELS} levels, not {len(labels)}.")
            if repeated := next((label for label in labels if labels.count(label) > 1), None):
                raise InputError(f"The {role} level “{repeated}” is given twice. Give each level once.")


@dataclass(frozen=True, repr=False)
class BaseTables:
    """A row of figures and a label for each stratum.

    A row runs through the outcomes of each exposure level in turn. Without `levels` there are two of each, the exposed
    and the cases first: a, b, c, d. The counts are never weighted; a `survey` holds the weighted totals beside them.
    `paper` holds more tables of the same file, where a paper needs them.
    """

    headings: ClassVar[tuple[str, str, str, str]]
    rates: ClassVar[bool]

    counts: tuple[tuple[float, ...], ...]
    labels: tuple[str, ...]
    names: Names = field(default_factory=Names)
    source: Source | None = None
    levels: Levels | None = None
    survey: Survey | None = None
    paper: "PaperCounts[BaseTables] | None" = None

    @classmethod
    def from_counts(
        cls,
        counts: Iterable[Iterable[float]],
        labels: Iterable[object] | None = None,
        *,
        exposure: str = Names.exposure,
        outcome: str = Names.outcome,
        by: str | Iterable[str] = (),
        exposure_levels: Iterable[object] = (),
        outcome_levels: Iterable[object] = (),
    ) -> Self:
        """Strata from rows of four figures, in the order of `headings`. The names appear in the wording.

        With `exposure_levels`, a row holds the cases and non-cases (or time, or `outcome_levels`) of each in turn.
        """
        try:
            given = counts.to_numpy() if hasattr(counts, "to_numpy") else counts
            rows = list(map(tuple, given.tolist() if isinstance(given, np.ndarray) else given))
        except TypeError:
            raise InputError("Give one row of four counts for each stratum, such as [[30, 70, 20, 80]].") from None
        strata = [f"Stratum {i + 1}" for i in range(len(rows))] if labels is None else [str(x) for x in labels]
        across, down = tuple(map(str, exposure_levels)), tuple(map(str, outcome_levels))
        names = Names(exposure, outcome, (by,) if isinstance(by, str) else tuple(by))
        return cls(tuple(rows), tuple(strata), names, levels=Levels(across, down) if across or down else None)

    def __post_init__(self) -> None:
        if self.rates and self.levels and self.levels.outcome:
            raise InputError("Person-time has cases and time, so the outcome cannot have levels. Choose one of them.")
        width = len(self.columns)
        most = 4 * MAX_STRATA // width
        if not self.counts:
            raise InputError("There are no strata. Give at least one row of four counts.")
        if len(self.counts) > most:
            raise InputError(f"There are {len(self.counts):,} strata; the limit is {most:,}. Merge some.")
        if len(self.labels) != len(self.counts):
            raise InputError(f"There are {len(self.labels)} labels for {len(self.counts)} strata. Give one each.")
        if self.survey:
            self.survey.check(len(self.counts), width)
        figures = list(chain.from_iterable(self.counts))
        plain = not self.rates and set(map(len, self.counts)) == {width} and set(map(type, figures)) == {int}
        if plain and min(figures) >= 0 and max(figures) <= MAX_COUNT:
            return
        checked = tuple(self._checked(row, label) for row, label in zip(self.counts, self.labels, strict=True))
        object.__setattr__(self, "counts", checked)

    @classmethod
    def headings_for(cls, levels: Levels | None) -> tuple[str, ...]:
        if levels is None:
            return cls.headings
        outcomes = levels.outcome or ("cases", "time" if cls.rates else "non-cases")
        return tuple(f"{level}: {outcome}" for level in levels.exposure for outcome in outcomes)

    @cached_property
    def columns(self) -> tuple[str, ...]:
        """What each figure of a row is."""
        return self.headings_for(self.levels)

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of exposure levels and of outcomes."""
        across = len(self.levels.exposure) if self.levels else 2
        return across, len(self.columns) // across

    @classmethod
    def is_time(cls, position: int) -> bool:
        return cls.rates and position % 2 == 1

    def _checked(self, row: tuple[Any, ...], label: str) -> tuple[float, ...]:
        columns = self.columns
        if len(row) != len(columns):
            wanted = "four" if len(columns) == 4 else len(columns)
            raise InputError(f"Stratum “{label}” has {len(row)} figures. Give {wanted}: {', '.join(columns).lower()}.")
        for position, value in enumerate(row):
            if fault := self.fault(value, position):
                raise InputError(f"Stratum “{label}”, {columns[position].lower()}: {value} {fault}.")
        if self.rates and any(cases and not time for cases, time in zip(row[::2], row[1::2], strict=True)):
            raise InputError(f"Stratum “{label}” has cases in a group with no person-time. Give that group's time.")
        return tuple(float(value) if self.is_time(i) else int(value) for i, value in enumerate(row))

    @classmethod
    def fault(cls, value: Any, position: int) -> str:
        """What is wrong with a figure in this position, if anything."""
        is_number = isinstance(value, Real | Decimal) and not isinstance(value, bool)
        if not is_number or value != value:
            return "is not a number. Give a number, and 0 where there is nobody"
        if value < 0:
            return "is negative. Give 0 or more"
        if value > MAX_COUNT:
            return f"is above the limit of {MAX_COUNT:,}. Check the figure"
        if cls.is_time(position):
            return "is too small. Use a smaller unit of time" if 0 < float(value) < MIN_TIME else ""
        return "is not a whole number. Give a count of people" if value != math.floor(value) else ""

    def _as_cube(self, rows: tuple[tuple[float, ...], ...]) -> Floats:
        cube = np.array(rows, dtype=float).reshape(-1, *self.shape)
        cube.flags.writeable = False
        return cube

    @cached_property
    def sample(self) -> Floats:
        """The counts, as stratum x exposure level x outcome."""
        return self._as_cube(self.counts)

    @cached_property
    def cube(self) -> Floats:
        """What estimates are made from: the counts, or a survey's weighted totals, in the shape of `sample`."""
        return self._as_cube(self.survey.totals) if self.survey else self.sample

    @property
    def weighted(self) -> bool:
        """Whether `cube` differs from `sample`. Clusters alone leave it as it is."""
        return bool(self.survey and self.survey.design.weight)

    @cached_property
    def sampling(self) -> "Sampling | None":
        return self.survey.sampling(self.sample.reshape(len(self), -1)) if self.survey else None

    @cached_property
    def cells(self) -> Cells:
        if self.levels:
            raise InputError("These tables have levels, and this needs two sides. Choose one contrast.")
        return Cells(self.cube.reshape(-1, 4), self.rates, self.sampling)

    @property
    def crossed(self) -> tuple[str, ...]:
        """The variables whose levels make the strata. A propensity score's covariates, last in `by`, count as one."""
        if self.source and self.source.propensity:
            return (*self.names.by[: len(self.source.levels) - 1], PROPENSITY)
        return self.names.by

    @cached_property
    def shown_levels(self) -> list[tuple[str, ...]] | None:
        """The display name of each stratum's level of each `crossed` variable, where its label tells them."""
        if (parts := split_strata(self.labels, self.crossed)) is None:
            return None
        columns = zip(self.crossed, zip(*parts, strict=True), strict=True)
        return list(zip(*(self.names.levels(variable, values) for variable, values in columns), strict=True))

    @cached_property
    def shown_labels(self) -> tuple[str, ...]:
        """The `labels` as they are displayed."""
        if self.shown_levels is None:
            return self.labels
        prefixes = [f"{self.names.variable(name)}: " for name in self.crossed] if len(self.crossed) > 1 else [""]
        return tuple(", ".join(map(add, prefixes, levels)) for levels in self.shown_levels)

    def labelled(self, labels: tuple[Label, ...]) -> Self:
        """The same tables under the user's display names."""
        return self if labels == self.names.labels else replace(self, names=self.names.with_labels(labels))

    def contrast(self, level: str, reference: str) -> Self:
        """The two-sided tables of one exposure level against another, in the same strata."""
        if self.levels is None or self.levels.outcome:
            raise InputError("Only an exposure with levels, and an outcome with two sides, have contrasts.")
        for label in (level, reference):
            if label not in self.levels.exposure:
                raise InputError(f"“{label}” is not a level. Choose from {', '.join(self.levels.exposure)}.")
        groups = [self.levels.exposure.index(label) for label in (level, reference)]
        columns = [2 * group + step for group in groups for step in (0, 1)]
        survey = None
        if self.survey and self.sampling:
            totals, cells = np.array(self.survey.totals)[:, columns], self.sampling.numbers[:, columns]
            survey = Survey.of(self.survey.design, totals, self.sampling.taking(cells))
        names = replace(self.names, exposed=level, unexposed=reference)
        if (level, reference) == ("1", "0"):  # which, among other levels, do not mean yes and no
            plain = (Label(names.exposure, code, code) for code in "10")
            names = replace(names, file_labels=(*plain, *names.file_labels))
        return replace(
            self,
            counts=tuple(map(itemgetter(*columns), self.counts)),
            names=names,
            levels=None,
            survey=survey,
            paper=self.paper and self.paper.contrast(lambda tables: tables.contrast(level, reference), groups),
        )

    def __len__(self) -> int:
        return len(self.counts)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {len(self):,} strata>"


class Tables(BaseTables):
    """2x2 tables: a exposed cases, b exposed non-cases, c unexposed cases, d unexposed non-cases."""

    headings = ("Exposed cases", "Exposed non-cases", "Unexposed cases", "Unexposed non-cases")
    rates = False


class RateTables(BaseTables):
    """Person-time tables: exposed cases, exposed time, unexposed cases, unexposed time."""

    headings = ("Exposed cases", "Exposed time", "Unexposed cases", "Unexposed time")
    rates = True

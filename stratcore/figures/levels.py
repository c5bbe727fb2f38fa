"""The figures of an exposure or an outcome with several levels: a contrast for each level, and tests across them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from stratcore.figures import Figures
from stratcore.figures.base import BaseFigures
from stratcore.figures.diagnostics import MatchedSets, matched_sets
from stratcore.stats import design_based, generalised_cmh
from stratcore.stats.cells import Cells
from stratcore.stats.generalised_cmh import scored, unordered
from stratcore.stats.inference import Floats, Mask, Test, chi_square_test
from stratcore.stats.sampling import Sampling
from stratcore.tables import BaseTables, Levels

TestKey = Literal["trend", "departure_from_trend", "correlation", "row_mean_scores", "general_association"]
_CASE_FIRST = (1.0, 0.0)


@dataclass(frozen=True)
class LevelTests:
    """The first two are for cases and non-cases, and the next two for an outcome with levels. One that needs an order
    which the levels lack, or that the counts do not allow, is None.
    """

    trend: Test | None = None
    departure_from_trend: Test | None = None
    correlation: Test | None = None
    row_mean_scores: Test | None = None
    general_association: Test | None = None

    def __getitem__(self, key: TestKey) -> Test | None:
        return getattr(self, key)


def matched_sets_of(tables: BaseTables) -> MatchedSets | None:
    """Matching shows in the cases and controls of each stratum, whatever their exposure."""
    if tables.survey or (tables.levels and tables.levels.outcome):
        return None
    sides = np.column_stack([tables.sample[:, 1:].sum(axis=1), tables.sample[:, 0]])
    return matched_sets(Cells(sides, tables.rates))


@dataclass(frozen=True, repr=False)
class LevelFigures(BaseFigures):
    """`contrasts` set each other level against the `reference`, in order. An outcome with levels has none."""

    reference: str
    contrasts: tuple[Figures, ...]

    @property
    def levels(self) -> Levels:
        assert self.tables.levels
        return self.tables.levels

    @property
    def exposure_ordered(self) -> bool:
        """Two levels are in order either way round, and scores give an order."""
        said = self.options.exposure_ordered
        if len(self.levels.exposure) == 2:
            return True
        return (self.levels.exposure_ordered or bool(self.options.exposure_scores)) if said is None else said

    @property
    def outcome_ordered(self) -> bool:
        said = self.options.outcome_ordered
        return len(self.levels.outcome) <= 2 or (self.levels.outcome_ordered if said is None else said)

    @property
    def scores(self) -> tuple[float, ...] | None:
        """Of the exposure's levels, where those have an order."""
        if not self.exposure_ordered:
            return None
        return tuple(map(float, self.options.exposure_scores or range(len(self.levels.exposure))))

    @property
    def outcome_scores(self) -> tuple[float, ...] | None:
        if not self.levels.outcome:
            return _CASE_FIRST
        return tuple(map(float, range(len(self.levels.outcome)))) if self.outcome_ordered else None

    @property
    def order(self) -> list[int]:
        """The positions of the exposure's levels that hold anybody, from the lowest score to the highest."""
        order = np.argsort(self.scores or [0] * len(self.levels.exposure), kind="stable").tolist()
        return [i for i in order if self.sizes[:, i].any()]

    @property
    def test_keys(self) -> tuple[TestKey, ...]:
        """The tests that belong to this kind of table."""
        if self.levels.outcome:
            return ("correlation", "row_mean_scores", "general_association")
        return ("trend", "departure_from_trend", "general_association")

    @cached_property
    def sizes(self) -> Floats:
        """The people seen, or their time, by stratum and exposure level."""
        sample = self.tables.sample
        return sample[:, :, 1] if self.tables.rates else sample.sum(axis=2)

    @cached_property
    def comparable(self) -> Mask:
        """The strata that hold more than one level of the exposure."""
        return (self.sizes > 0).sum(axis=1) > 1

    @cached_property
    def smallest_expected(self) -> float:
        """Under no association, of any level and outcome that occur, over the strata that can be compared."""
        sizes, outcomes = self.sizes[self.comparable], self.tables.sample[self.comparable].sum(axis=1)
        expected = (sizes / sizes.sum(axis=1, keepdims=True)).T @ (outcomes[:, :1] if self.tables.rates else outcomes)
        return float(expected[expected > 0].min(initial=np.inf))

    @cached_property
    def looks_matched(self) -> MatchedSets | None:
        return matched_sets_of(self.tables)

    def _run_tests(self, cube: Floats, sampling: Sampling | None) -> LevelTests:
        rates = self.tables.rates

        def test(across: Floats | None, down: Floats | None) -> Test | None:
            if across is None or down is None:
                return None
            if sampling is None:
                return generalised_cmh.chi_square(generalised_cmh.association(cube, across, down, rates))
            return design_based.association(cube, sampling, across, down, rates)

        doses, grades = (None if each is None else scored(each) for each in (self.scores, self.outcome_scores))
        rows, columns = map(unordered, self.tables.shape)
        if self.levels.outcome:
            return LevelTests(
                correlation=test(doses, grades),
                row_mean_scores=test(rows, grades),
                general_association=test(rows, columns),
            )
        trend, general, departure = test(doses, grades), test(rows, grades), None
        if trend and general and sampling is None:  # chi-squares can be split, and F statistics cannot
            departure = chi_square_test(general.statistic - trend.statistic, general.df - 1)
        return LevelTests(trend, departure, general_association=general)

    @cached_property
    def tests(self) -> LevelTests:
        return self._run_tests(self.tables.cube, self.tables.sampling)

    @cached_property
    def crude_tests(self) -> LevelTests:
        sampling = self.tables.sampling
        return self._run_tests(self.tables.cube.sum(axis=0, keepdims=True), sampling and sampling.collapsed())

    def direction(self, crude: bool = False) -> int:
        """1 where higher scores go with more cases, or with later outcome levels; -1 for the reverse; else 0."""
        if self.scores is None or self.outcome_scores is None:
            return 0
        cube = self.tables.cube.sum(axis=0, keepdims=True) if crude else self.tables.cube
        if self.tables.weighted:  # the weights may be on any scale, and the variance below takes them for people
            cube = cube * (self.tables.sample.sum() / cube.sum())
        found = generalised_cmh.association(cube, scored(self.scores), scored(self.outcome_scores), self.tables.rates)
        size = float(found.deviation[0])
        return int(np.sign(size)) if size**2 > 1e-18 * found.variance[0, 0] > 0 else 0

"""The figures of an analysis: numbers only, with no judgement and no words. The deeper ones wait until first read."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from stratcore.figures.confounding import Confounding, assess
from stratcore.figures.diagnostics import MatchedSets, Sparsity, matched_sets, sparsity
from stratcore.figures.estimates import Effects, Stratum, Tests
from stratcore.options import Options
from stratcore.stats import exact, homogeneity, impact, interaction, mantel_haenszel
from stratcore.stats.inference import Interval, Measure
from stratcore.stats.standardization import Standardized, standardize
from stratcore.tables import BaseTables


@dataclass(frozen=True)
class Standardizations:
    """Standardised results for each population; `custom` is the user's own."""

    total: Standardized | None
    exposed: Standardized | None
    unexposed: Standardized | None
    custom: Standardized | None = None


@dataclass(frozen=True)
class ExactResult:
    """The exact common ratio with central limits, the same with mid-P limits, and the two-sided p-value."""

    mid_p: Interval
    p: float | None
    odds_ratio: Interval | None = None
    rate_ratio: Interval | None = None

    @property
    def ratio(self) -> Interval:
        return self.odds_ratio or self.rate_ratio or self.mid_p


@dataclass(frozen=True)
class Modification:
    """Effect modification on each scale. A case-control study has no additive test."""

    multiplicative: homogeneity.Homogeneity
    additive: homogeneity.Homogeneity | None
    gail_simon: homogeneity.GailSimon | None


@dataclass(frozen=True)
class Impact:
    """Fractions and E-value from the Mantel-Haenszel `measure`; number needed from the risk difference."""

    measure: Measure
    attributable_fraction_exposed: Interval
    attributable_fraction_population: Interval
    number_needed: impact.NumberNeeded | None
    e_value: impact.EValue | None


@dataclass(frozen=True, repr=False)
class Figures:
    """Every number of an analysis. `measures` are those that the design supports, and `measure` is the headline."""

    tables: BaseTables
    options: Options
    measures: tuple[Measure, ...]
    measure: Measure
    strata: tuple[Stratum, ...]
    crude: Stratum
    mantel_haenszel: Effects
    tests: Tests

    @property
    def n(self) -> int:
        """The number of people; for person-time, of cases."""
        return int(self.tables.cells.counted.sum())

    @property
    def _plain_ratio(self) -> Measure:
        """The ratio of risks or rates, or the odds ratio where there is none."""
        return next((m for m in self.measures if m in ("risk_ratio", "rate_ratio")), "odds_ratio")

    @cached_property
    def standardized(self) -> Standardizations | None:
        if self.options.design == "case-control":
            return None
        cells = self.tables.cells
        populations = [cells.total, cells.exposed, cells.unexposed]
        if self.options.standard is not None:
            populations.append(np.array(self.options.standard, dtype=float))
        return Standardizations(*(standardize(cells, p, self.measures, self.options.level) for p in populations))

    @cached_property
    def exact(self) -> ExactResult | None:
        if not (self.sparsity.sparse if self.options.exact is None else self.options.exact):
            return None
        found = exact.common_ratio(self.tables.cells, self.options.level)
        if self.tables.rates:
            return ExactResult(found.mid_p, found.p, rate_ratio=found.ratio)
        return ExactResult(found.mid_p, found.p, odds_ratio=found.ratio)

    @cached_property
    def confounding(self) -> Confounding:
        total = self.standardized.total if self.standardized else None
        return assess(self.tables.cells, self.measure, self.mantel_haenszel, total)

    @cached_property
    def modification(self) -> Modification:
        cells, haldane = self.tables.cells, self.options.haldane
        ratio = self.measure if self.measure == "odds_ratio" else self._plain_ratio
        difference = next((m for m in self.measures if m.endswith("difference")), None)
        scale = difference or ratio
        return Modification(
            homogeneity.trusted(cells, ratio, haldane),
            homogeneity.trusted(cells, difference, haldane) if difference else None,
            homogeneity.gail_simon(cells.where(homogeneity.thick_strata(cells)), scale, haldane),
        )

    @cached_property
    def joint_effects(self) -> tuple[interaction.JointEffect, ...]:
        """Each stratum against the unexposed of the reference stratum. Matching leaves none to estimate."""
        if len(self.tables) < 2 or self.matched:
            return ()
        cells, labels, chosen = self.tables.cells, self.tables.labels, self.options.reference
        reference = interaction.default_reference(cells) if chosen is None else labels.index(chosen)
        return interaction.joint_effects(cells, labels, self._plain_ratio, reference, self.options.level)

    @cached_property
    def impact(self) -> Impact:
        cells, measure = self.tables.cells, self._plain_ratio
        ratio, difference = self.mantel_haenszel[measure], self.mantel_haenszel.risk_difference
        return Impact(
            measure,
            impact.fraction_in_exposed(ratio),
            impact.fraction_in_population(cells, measure, self.options.level),
            impact.number_needed(difference) if difference else None,
            impact.e_value(ratio),
        )

    @cached_property
    def influence(self) -> tuple[Interval, ...]:
        """The pooled headline estimate without each stratum in turn."""
        return tuple(mantel_haenszel.leave_one_out(self.tables.cells, self.measure).intervals(self.options.level))

    @cached_property
    def sparsity(self) -> Sparsity:
        return sparsity(self.tables.cells, self.tables.source.levels if self.tables.source else ())

    @cached_property
    def matched(self) -> MatchedSets | None:
        return matched_sets(self.tables.cells) if self.options.design == "case-control" else None

    @property
    def stratified(self) -> bool:
        return self.sparsity.occupied > 1

"""The figures of an analysis: numbers only, with no judgement and no words. The deeper ones wait until first read."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from stratcore.figures.base import BaseFigures
from stratcore.figures.confounding import Confounding, assess
from stratcore.figures.diagnostics import MatchedSets, Sparsity, matched_sets, sparsity
from stratcore.figures.estimates import Effects, Stratum, Tests
from stratcore.figures.shown import Shown, design_based_limits, interval_to_show, is_possible
from stratcore.figures.subgroups import Subgroups, describe_subgroups
from stratcore.stats import exact, impact, interaction, mantel_haenszel, score, weighted_risks
from stratcore.stats.cells import Cells
from stratcore.stats.homogeneity import GailSimon, Homogeneity, among_thick, gail_simon, thick_strata, trusted
from stratcore.stats.inference import Floats, Interval, Measure, is_ratio
from stratcore.stats.standardization import Smr, Standardized, smr, standardize
from stratcore.stats.zelen import Zelen, zelen


@dataclass(frozen=True)
class Standardizations:
    """Standardised results for each population; `custom` is the user's own."""

    total: Standardized | None
    exposed: Standardized | None
    unexposed: Standardized | None
    custom: Standardized | None = None


@dataclass(frozen=True)
class ExactResult:
    """The exact common ratio with central limits, the same with mid-P limits, the two-sided p, and Zelen's test."""

    mid_p: Interval
    p: float | None
    odds_ratio: Interval | None = None
    rate_ratio: Interval | None = None
    zelen: Zelen | None = None

    @property
    def ratio(self) -> Interval:
        return self.odds_ratio or self.rate_ratio or self.mid_p


@dataclass(frozen=True, slots=True, kw_only=True)
class ScoreLimits(Effects):
    """Miettinen and Nurminen's limits about the Mantel-Haenszel estimates, and Newcombe's of the risk difference."""

    newcombe_risk_difference: Interval | None = None


@dataclass(frozen=True)
class Modification:
    """Effect modification on each scale. A case-control study has no additive test."""

    multiplicative: Homogeneity
    additive: Homogeneity | None
    gail_simon: GailSimon | None


@dataclass(frozen=True)
class Impact:
    """Fractions and E-value from the Mantel-Haenszel `measure`; number needed from the risk difference."""

    measure: Measure
    attributable_fraction_exposed: Interval
    attributable_fraction_population: Interval
    number_needed: impact.NumberNeeded | None
    e_value: impact.EValue | None


@dataclass(frozen=True)
class PartOf:
    """Where the tables are one contrast of several: the levels left out, and whether the strata are matched sets.

    Sets lose their members at the other levels, so that only the whole shows the matching.
    """

    other_levels: tuple[str, ...]
    matched: bool


@dataclass(frozen=True, repr=False)
class Figures(BaseFigures):
    """Every number of an analysis with two sides. What assumes independent people is None, or empty, for a survey."""

    strata: tuple[Stratum, ...]
    crude: Stratum
    mantel_haenszel: Effects
    tests: Tests
    part_of: PartOf | None = None
    attack_rates: tuple["Figures", ...] = ()

    @cached_property
    def subgroups(self) -> tuple[Subgroups, ...]:
        counted = self.tables.paper.subgroups if self.tables.paper else ()
        return tuple(describe_subgroups(each, self.options, self.measures, self.measure) for each in counted)

    @property
    def _plain_ratio(self) -> Measure:
        """The ratio of risks or rates, or the odds ratio where there is none."""
        return next((m for m in self.measures if m in ("risk_ratio", "rate_ratio")), "odds_ratio")

    @cached_property
    def compared(self) -> Cells:
        """The crude table of the people who have somebody to be compared with."""
        cells = self.tables.cells
        return cells.where(cells.both_groups).collapsed()

    def shown(self, row: Effects, measure: Measure | None = None) -> Shown:
        """The interval to show people for a stratum, `crude` or `mantel_haenszel`; of the headline, unless named."""
        measure = measure or self.measure
        if self.tables.survey:
            return design_based_limits(row[measure], measure)
        counts = (row.a, row.b, row.c, row.d) if isinstance(row, Stratum) else None
        if (counts, measure) not in self._intervals_shown:
            cells = Cells(np.array([counts], dtype=float), self.tables.rates) if counts else self.tables.cells
            found = interval_to_show(cells, measure, self.options.level)
            self._intervals_shown[counts, measure] = (
                found if found.estimate is not None else Shown(None, note=row[measure].note)
            )
        return self._intervals_shown[counts, measure]

    @cached_property
    def _intervals_shown(self) -> dict[tuple[tuple[float, ...] | None, Measure], Shown]:
        """Exact limits are slow, and many outputs show the same ones."""
        return {}

    @property
    def _populations(self) -> dict[str, Floats]:
        cells, own = self.tables.cells, self.options.standard
        sizes = {"total": cells.total, "exposed": cells.exposed, "unexposed": cells.unexposed}
        return sizes if own is None else sizes | {"custom": np.array(own, dtype=float)}

    @cached_property
    def standardized(self) -> Standardizations | None:
        if self.options.design == "case-control":
            return None
        cells, level = self.tables.cells, self.options.level
        return Standardizations(*(standardize(cells, p, self.measures, level) for p in self._populations.values()))

    def shown_standardized(self, population: str) -> Standardized | None:
        """With gamma limits for rates, and beta limits for risks where Wald's are unsound."""
        found: Standardized | None = getattr(self.standardized, population, None)
        if found is None or self.tables.survey:
            return found
        if self.tables.rates:
            names = ("exposed", "unexposed", *self.measures)
            return replace(found, **{name: getattr(found, f"{name}_gamma") for name in names})
        sound = all(is_possible(getattr(found, measure), measure) for measure in self.measures)
        if sound and not self.sparsity.with_small_cells:
            return found
        limits = weighted_risks.limits(self.tables.cells, self._populations[population], self.options.level)
        changes: dict[str, Any] = {name: Shown.of(interval, "beta") for name, interval in limits.items()}
        return replace(found, **changes)

    @cached_property
    def smr(self) -> Smr | None:
        return smr(self.tables.cells, self.options.level) if self.options.smr and not self.tables.survey else None

    @cached_property
    def score(self) -> ScoreLimits | None:
        if not self.options.score_limits or self.tables.survey:
            return None
        cells, level = self.tables.cells, self.options.level
        found = {str(m): score.miettinen_nurminen(cells, m, level) for m in self.measures if m != "odds_ratio"}
        return ScoreLimits(**found, newcombe_risk_difference=None if cells.rates else score.newcombe(cells, level))

    @cached_property
    def exact(self) -> ExactResult | None:
        wanted = self.sparsity.merits_exact if self.options.exact is None else self.options.exact
        if self.tables.survey or not wanted:
            return None
        cells = self.tables.cells
        found = exact.common_ratio(cells, self.options.level)
        same = self.zelen if self.options.exact else None  # slow, so it waits to be asked for
        if self.tables.rates:
            return ExactResult(found.mid_p, found.p, rate_ratio=found.ratio, zelen=same)
        return ExactResult(found.mid_p, found.p, odds_ratio=found.ratio, zelen=same)

    @cached_property
    def zelen(self) -> Zelen | None:
        return zelen(self.tables.cells) if self.stratified and not self.matched else None

    @cached_property
    def confounding(self) -> Confounding:
        may_be_zero = not is_ratio(self.measure) and self.shown(self.mantel_haenszel).covers(0)
        found = assess(self.tables.cells, self.measure, self.mantel_haenszel, may_be_zero)
        # Matching itself sets the crude figure apart, so there is no way from it to follow.
        return replace(found, change=None, steps=()) if self.matched else found

    def homogeneity(self, measure: Measure) -> Homogeneity:
        """The test that a finding may rest on. Matched sets have no effects of their own to compare."""
        test = among_thick if self.looks_matched else trusted
        return test(self.tables.cells, measure, self.options.haldane)

    @cached_property
    def modification(self) -> Modification:
        cells = self.tables.cells
        ratio = self.measure if self.measure == "odds_ratio" else self._plain_ratio
        difference = next((m for m in self.measures if m.endswith("difference")), None)
        return Modification(
            self.homogeneity(ratio),
            self.homogeneity(difference) if difference else None,
            None
            if cells.sampling
            else gail_simon(cells.where(thick_strata(cells)), difference or ratio, self.options.haldane),
        )

    @cached_property
    def joint_effects(self) -> tuple[interaction.JointEffect, ...]:
        """Each stratum against the unexposed of the reference stratum. Matching leaves none to estimate."""
        if len(self.tables) < 2 or self.matched or self.tables.survey:
            return ()
        cells, labels, chosen = self.tables.cells, self.tables.labels, self.options.reference
        reference = interaction.default_reference(cells) if chosen is None else labels.index(chosen)
        return interaction.joint_effects(cells, labels, self._plain_ratio, reference, self.options.level)

    def _impact(self, ratio: Interval, difference: Interval | None, sparse: bool) -> Impact:
        cells, measure = self.tables.cells, self._plain_ratio
        return Impact(
            measure,
            impact.fraction_in_exposed(ratio),
            impact.fraction_from_limits(cells, measure, ratio)
            if sparse
            else impact.fraction_in_population(cells, measure, self.options.level),
            impact.number_needed(difference) if difference else None,
            impact.e_value(ratio, common_odds=measure == "odds_ratio" and self.options.common_outcome),
        )

    @cached_property
    def impact(self) -> Impact:
        """From the Mantel-Haenszel limits. A ratio of 0 or infinity has none, and brings those that are shown."""
        pooled, measure = self.mantel_haenszel, self._plain_ratio
        if pooled[measure].estimate in (0, np.inf):
            return self._impact(self.shown(pooled, measure), pooled.risk_difference, sparse=True)
        return self._impact(pooled[measure], pooled.risk_difference, sparse=False)

    @cached_property
    def shown_impact(self) -> Impact:
        """From the limits that are shown, so that it agrees with the verdict."""
        pooled = self.mantel_haenszel
        ratio = self.shown(pooled, self._plain_ratio)
        difference = self.shown(pooled, "risk_difference") if pooled.risk_difference else None
        found = self._impact(ratio, difference, ratio.for_sparse_data or ratio.estimate in (0, np.inf))
        # Greenland's variance assumes one ratio, and can fail where the strata are far apart.
        lacks_limits = found.attributable_fraction_population.lower is None and not self.tables.survey
        return self._impact(ratio, difference, sparse=True) if lacks_limits else found

    @cached_property
    def influence(self) -> tuple[Interval, ...]:
        """The pooled headline estimate without each stratum in turn."""
        return tuple(mantel_haenszel.leave_one_out(self.tables.cells, self.measure).intervals(self.options.level))

    def shown_without(self, position: int) -> Shown:
        """The same for one stratum, with the limits that people are shown."""
        cells = self.tables.cells
        return interval_to_show(cells.where(np.arange(len(cells)) != position), self.measure, self.options.level)

    @cached_property
    def sparsity(self) -> Sparsity:
        return sparsity(self.tables.cells.sample, self.tables.source.levels if self.tables.source else ())

    @cached_property
    def looks_matched(self) -> MatchedSets | None:
        if self.tables.survey or (self.part_of and not self.part_of.matched):
            return None
        return matched_sets(self.tables.cells, known=self.part_of is not None)

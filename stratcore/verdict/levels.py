"""The verdict on an exposure or an outcome with several levels. Each contrast has a verdict of its own too."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Literal

import numpy as np

from stratcore.figures.diagnostics import SMALL_CELL
from stratcore.figures.levels import LevelFigures, TestKey
from stratcore.level_order import is_alphabetical, look_ordered
from stratcore.stats.inference import Measure, Test, is_ratio, null_value
from stratcore.verdict import Judged
from stratcore.verdict.diagram import check_diagram
from stratcore.verdict.flags import diagram_flags, input_flags, matching_flags
from stratcore.verdict.model import DiagramCheck, Flag, Obstacle, Report
from stratcore.verdict.survey import survey_flags

Pattern = Literal[
    "every_step",  # a trend, which the estimates follow at every step
    "trend",  # a trend, whatever the single steps do
    "differs",  # the levels differ, in no order or in no steady trend
    "no_evidence",
    "untested",
]


@dataclass(frozen=True)
class LevelsVerdict:
    """What to report. `n` counts the people (for person-time, the cases) in strata that hold two levels or more.

    `test` is the one that fits the levels. `direction` is that of a trend, as in `LevelFigures.direction`, and `bent`
    says that it is no straight line in the scores. The tuples hold positions among the contrasts: those whose strata
    differ even allowing for their number, those that do so only when taken alone, and those whose interval rules out
    no effect.
    """

    report: Report
    measure: Measure | None
    n: int
    obstacle: Obstacle | None
    test: TestKey
    pattern: Pattern
    direction: int
    bent: bool
    crude_reverses: bool
    differing: tuple[int, ...]
    differing_alone: tuple[int, ...]
    standing_out: tuple[int, ...]
    diagram: DiagramCheck | None
    flags: tuple[Flag, ...] = ()

    @property
    def differs(self) -> bool:
        return self.report == "strata"

    @property
    def codes(self) -> set[str]:
        return {flag.code for flag in self.flags}


class JudgedLevels(LevelFigures):
    """Figures with their verdict: all that wording may read."""

    contrasts: tuple[Judged, ...]
    models: tuple["JudgedLevels", ...]

    @cached_property
    def verdict(self) -> LevelsVerdict:
        return _judge(self)

    def having(self, code: str) -> list[Judged]:
        """The contrasts that have an estimate to speak of, and raise a finding."""
        return [x for x in self.contrasts if code in x.verdict.codes and x.verdict.obstacle in (None, "biased")]


def _fitting_test(figures: LevelFigures) -> TestKey:
    several = len(figures.levels.exposure) > 2
    if not figures.levels.outcome:
        return "trend" if several and figures.exposure_ordered else "general_association"
    if not figures.outcome_ordered:
        return "general_association"
    return "correlation" if several and figures.exposure_ordered else "row_mean_scores"


def _rejects(figures: LevelFigures, test: Test | None) -> bool:
    return test is not None and test.p < 1 - figures.options.level


def _steps(figures: JudgedLevels, direction: int) -> tuple[bool, bool]:
    """Whether the estimates follow the trend from each to the next, and whether every level has one of its own."""
    estimates = [x.verdict.estimate.estimate if x.verdict.obstacle is None else None for x in figures.contrasts]
    estimates.insert(figures.levels.exposure.index(figures.reference), null_value(figures.measure))
    known = [found for i in figures.order if (found := estimates[i]) is not None]
    scores = {(figures.scores or ())[i] for i in figures.order}
    return all(direction * (after - before) > 1e-12 for before, after in pairwise(known)), len(known) == len(
        scores
    ) == len(figures.order)


def _pattern(figures: JudgedLevels, key: TestKey, direction: int) -> Pattern:
    tests = figures.tests
    if tests[key] is None:
        return "untested"
    if key == "trend" and _rejects(figures, tests.trend):
        follows, complete = _steps(figures, direction)
        if follows:
            return "every_step" if complete else "trend"
        return "differs" if _rejects(figures, tests.departure_from_trend) else "trend"
    if _rejects(figures, tests[key]):
        return "trend" if figures.levels.outcome and key != "general_association" and direction else "differs"
    return "differs" if key == "trend" and _rejects(figures, tests.general_association) else "no_evidence"


def _obstacle(figures: JudgedLevels, diagram: DiagramCheck | None) -> Obstacle | None:
    obstacles = {each.verdict.obstacle for each in figures.contrasts}
    if obstacles == {"no_estimate"} or (not obstacles and figures.tests.general_association is None):
        return "no_estimate"
    few = 2 * figures.sizes[figures.comparable].sum() < figures.sizes.sum() and not figures.looks_matched
    if few or obstacles - {"no_estimate"} == {"few_comparable"}:
        return "few_comparable"
    return "biased" if diagram and diagram.status == "biased" else None


def _differing(figures: JudgedLevels) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """Each contrast is a further chance of a false alarm, so the significance level is shared out (Bonferroni)."""
    agreements = {i: each.verdict.agreement for i, each in enumerate(figures.contrasts) if each.verdict.differs}
    tested = sum(bool(each.verdict.agreement and each.verdict.agreement.scale.test) for each in figures.contrasts)
    clear = [i for i, each in agreements.items() if each and each.scale.rejected(figures.options.alpha / tested)]
    return tuple(clear), tuple(i for i in agreements if i not in clear)


def _labels_are_uneven_numbers(figures: LevelFigures) -> bool:
    try:
        steps = np.diff([float(label) for label in figures.levels.exposure])
    except ValueError:
        return False
    return not np.allclose(steps, steps[0])


def _doubt_order(part: str, labels: tuple[str, ...], listed: bool, confirmed: bool) -> Iterator[Flag]:
    """Of levels that are taken as ordered. They may have been listed only to put the reference first."""
    if len(labels) > 2 and not listed and is_alphabetical(labels):
        yield Flag("alphabetical_order", "warning", part)
    elif len(labels) > 2 and (is_alphabetical(labels) or not (confirmed or look_ordered(labels))):
        yield Flag("assumed_order", "note", part)


def _order_flags(figures: JudgedLevels) -> Iterator[Flag]:
    levels, options = figures.levels, figures.options
    steps = np.diff(options.exposure_scores or ())
    if (steps > 0).any() and (steps < 0).any():
        yield Flag("scores_reorder", "warning")
    elif figures.exposure_ordered:
        confirmed = bool(options.exposure_ordered or options.exposure_scores)
        yield from _doubt_order("exposure", levels.exposure, levels.exposure_ordered, confirmed)
    elif not levels.outcome:
        yield Flag("unordered_levels")
    if figures.outcome_ordered:
        yield from _doubt_order("outcome", levels.outcome, levels.outcome_ordered, bool(options.outcome_ordered))


def _level_flags(figures: JudgedLevels) -> Iterator[Flag]:
    options = figures.options
    yield from _order_flags(figures)
    if figures.exposure_ordered and not options.exposure_scores and _labels_are_uneven_numbers(figures):
        yield Flag("even_scores")
    if figures.levels.outcome:
        if options.exact or options.standard or options.score_limits or options.smr:
            yield Flag("needs_two_outcomes", "warning")
        if figures.sizes[~figures.comparable].any():
            yield Flag("positivity", "warning")
        return
    if any(each.verdict.obstacle in ("no_estimate", "few_comparable") for each in figures.contrasts):
        yield Flag("level_without_estimate", "warning")
    if figures.having("positivity"):
        yield Flag("positivity", "warning")
    counted = figures.tables.sample.sum(axis=0)[:, : 1 if figures.tables.rates else 2].min(axis=1)
    if counted[figures.levels.exposure.index(figures.reference)] < SMALL_CELL <= counted.max():
        yield Flag("thin_reference")


def _flags(figures: JudgedLevels, verdict: LevelsVerdict) -> tuple[Flag, ...]:
    found = [*input_flags(figures), *diagram_flags(verdict.diagram), *matching_flags(figures)]
    found += survey_flags(figures, (each.verdict.estimate for each in figures.contrasts))
    found += _level_flags(figures)
    if figures.having("common_outcome"):
        found.append(Flag("common_outcome", "warning"))
    found += [Flag(code) for code in ("confounding", "imbalance", "non_collapsibility") if figures.having(code)]
    if verdict.differing:
        found.append(Flag("multiplicative_modification" if is_ratio(figures.measure) else "additive_modification"))
    if figures.smallest_expected < SMALL_CELL or any(x.verdict.estimate.for_sparse_data for x in figures.contrasts):
        found.append(Flag("sparse_data", "warning" if figures.smallest_expected < SMALL_CELL else "note"))
    return tuple(sorted(found, key=lambda flag: flag.kind != "warning"))


def _judge(figures: JudgedLevels) -> LevelsVerdict:
    diagram, key, direction = check_diagram(figures), _fitting_test(figures), figures.direction()
    obstacle, (differing, alone) = _obstacle(figures, diagram), _differing(figures)
    report: Report = "strata" if differing else "pooled" if figures.stratified else "single"
    counted = figures.tables.sample[figures.comparable]
    verdicts = [each.verdict for each in figures.contrasts]
    verdict = LevelsVerdict(
        report="nothing" if obstacle else report,
        measure=None if figures.levels.outcome else figures.measure,
        n=int(counted[:, :, 0].sum() if figures.tables.rates else counted.sum()),
        obstacle=obstacle,
        test=key,
        pattern=_pattern(figures, key, direction),
        direction=direction,
        bent=_rejects(figures, figures.tests.departure_from_trend),
        crude_reverses=direction * figures.direction(crude=True) < 0,
        differing=differing,
        differing_alone=alone,
        standing_out=tuple(i for i, each in enumerate(verdicts) if not each.estimate.covers(null_value(each.measure))),
        diagram=diagram,
    )
    return replace(verdict, flags=_flags(figures, verdict))

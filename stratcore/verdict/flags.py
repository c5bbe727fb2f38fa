"""When each finding is raised."""

from collections.abc import Iterator

import numpy as np

from stratcore.figures import Figures
from stratcore.figures.base import BaseFigures
from stratcore.figures.diagnostics import looks_like_matched_cohort
from stratcore.stats.exact import HAS_EXACT
from stratcore.verdict.change import is_non_collapsible, may_confound, moves
from stratcore.verdict.model import DiagramCheck, Flag, Verdict
from stratcore.verdict.survey import survey_flags

COMMON_RISK = 0.10
MANY_LOST = 0.10
_CROWDED = 10  # people a stratum, below which further stratifying mostly throws people away


def input_flags(figures: BaseFigures) -> Iterator[Flag]:
    source = figures.tables.source
    if source is None:
        return
    for warning in source.warnings:
        yield Flag("check_input", "warning", warning)
    if lost := [each for each in source.exclusions if each.reason in ("missing", "other_value")]:
        rows, people = sum(each.rows for each in lost), sum(each.people or 0 for each in lost)
        many = rows / (rows + source.used) >= MANY_LOST or (people and people / (people + figures.n) >= MANY_LOST)
        yield Flag("missing_data", "warning" if many else "note")
    if any(each.reason == "restricted" for each in source.exclusions):
        yield Flag("restricted")
    if source.propensity:
        yield Flag("propensity_strata")


def diagram_flags(check: DiagramCheck | None) -> Iterator[Flag]:
    if check and check.status != "sufficient":
        yield Flag("unchecked_diagram" if check.status == "unchecked" else "invalid_adjustment", "warning")


def matching_flags(figures: BaseFigures) -> Iterator[Flag]:
    if figures.looks_matched:
        yield Flag("matched_sets", "note" if figures.matched else "warning")


def has_common_outcome(figures: Figures) -> bool:
    """Whether an odds ratio leads, though the risk passes 10% in either group."""
    if figures.measure != "odds_ratio" or "risk_ratio" not in figures.measures:
        return False
    if figures.mantel_haenszel["odds_ratio"].estimate is None or figures.looks_matched:  # which has its own warning
        return False
    cells = figures.tables.cells
    return bool(np.max(cells.where(cells.both_groups).collapsed().frequencies()) > COMMON_RISK)


def _is_paradox(figures: Figures) -> bool:
    cells = figures.tables.cells
    overall, within = np.sign(cells.collapsed().deviation[0]), np.sign(cells.deviation[cells.informative])
    return bool(overall and len(within) and (within == -overall).all())


def _change(figures: Figures, verdict: Verdict) -> Iterator[Flag]:
    if verdict.change is None or figures.matched:
        return
    if moves(figures) and may_confound(figures, verdict.diagram):
        if _is_paradox(figures):
            yield Flag("simpsons_paradox")
        yield Flag("imbalance" if figures.options.design == "trial" else "confounding")
    if is_non_collapsible(figures, verdict.multiplicative):
        yield Flag("non_collapsibility")


def _modification(figures: Figures, verdict: Verdict) -> Iterator[Flag]:
    ratio, difference = verdict.multiplicative, verdict.additive
    if ratio and ratio.rejected:
        yield Flag("multiplicative_modification")
    if difference and difference.rejected:
        yield Flag("additive_modification")
    if verdict.agreement and verdict.agreement.grade in ("too_small", "untested") and figures.sparsity.informative > 1:
        yield Flag("thin_strata")


def _borderline(figures: Figures, verdict: Verdict) -> Iterator[Flag]:
    """A p-value and an interval that lead to different conclusions."""
    if verdict.association and verdict.association.conflicts:
        yield Flag("exact_p_disagrees" if verdict.method == "exact" else "borderline")
    if verdict.association and verdict.association.dissent is not None:
        yield Flag("exact_test_disagrees")
    shown_beside = verdict.method != "exact" and (figures.options.exact or figures.measure in HAS_EXACT)
    if shown_beside and (found := figures.exact) and found.p is not None:
        significant = found.p < 1 - figures.options.level
        if significant == found.ratio.covers(1):
            yield Flag("exact_p_disagrees")


def _awkward_strata(figures: Figures) -> Iterator[Flag]:
    cells = figures.tables.cells
    if figures.matched:
        return
    if cells.one_group.any():
        yield Flag("positivity", "warning")
    if (cells.zero_cell | (cells.both_groups & ~cells.informative)).any():
        yield Flag("zero_cells")


def _too_many_strata(figures: Figures) -> Iterator[Flag]:
    sparsity, tables = figures.sparsity, figures.tables
    if tables.source is None or tables.rates or sparsity.possible < 10 or sparsity.share_contributing is None:
        return
    wasteful = sparsity.share_contributing < 0.8
    by_design = figures.looks_matched or looks_like_matched_cohort(tables.cells.sample)
    if (figures.n / sparsity.possible < _CROWDED or wasteful) and not by_design:
        yield Flag("too_many_strata", "warning" if wasteful else "note")


def _sparse_data(figures: Figures) -> Iterator[Flag]:
    if figures.sparsity.sparse:
        yield Flag("sparse_data", "warning" if figures.sparsity.needs_exact else "note")


def raise_flags(figures: Figures, verdict: Verdict) -> tuple[Flag, ...]:
    """Warnings first."""
    found = [
        *input_flags(figures),
        *diagram_flags(verdict.diagram),
        *matching_flags(figures),
        *survey_flags(figures, [verdict.estimate]),
        *([Flag("one_contrast")] if figures.part_of and figures.part_of.other_levels else []),
        *([Flag("common_outcome", "warning")] if has_common_outcome(figures) else []),
        *_change(figures, verdict),
        *_modification(figures, verdict),
        *_awkward_strata(figures),
        *_too_many_strata(figures),
        *_sparse_data(figures),
        *_borderline(figures, verdict),
    ]
    return tuple(sorted(found, key=lambda flag: flag.kind != "warning"))

"""When each finding is raised."""

import math
from collections.abc import Iterator

import numpy as np

from stratcore.errors import InputError
from stratcore.figures import Figures
from stratcore.figures.diagnostics import matched_sets
from stratcore.verdict.model import Flag

MANY_LOST = 0.10
_CROWDED = 10  # people a stratum, below which further stratifying mostly throws people away


def _input(figures: Figures) -> Iterator[Flag]:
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


def _diagram(figures: Figures) -> Iterator[Flag]:
    if figures.options.diagram is not None:
        from stratcore.causal.backdoor import check_analysis  # networkx is slow to load

        try:
            check = check_analysis(figures.options.diagram, figures.tables.names)
        except InputError as error:
            yield Flag("unchecked_diagram", "warning", str(error))
            return
        if not check.valid:
            yield Flag("invalid_adjustment", "warning", check.text)


def _matching(figures: Figures) -> Iterator[Flag]:
    if matched_sets(figures.tables.cells):
        yield Flag("matched_sets", "note" if figures.matched else "warning")


def _simpsons_paradox(figures: Figures) -> Iterator[Flag]:
    cells = figures.tables.cells
    overall, within = np.sign(cells.collapsed().deviation[0]), np.sign(cells.deviation[cells.informative])
    if overall and len(within) and (within == -overall).all():
        yield Flag("simpsons_paradox")


def through_positivity(figures: Figures) -> bool:
    """Whether the crude estimate is near the adjusted one once it too leaves out strata with one exposure group."""
    first, *rest = figures.confounding.steps
    if first.cause != "positivity" or figures.matched or figures.confounding.measure != figures.measure:
        return False
    return rest[0].change is not None and abs(rest[0].change) <= figures.options.threshold


def _confounding(figures: Figures) -> Iterator[Flag]:
    found, threshold = figures.confounding, figures.options.threshold
    if found.crude is None or found.adjusted is None or not figures.stratified:
        return
    # A crude estimate of 0 or infinity forces the adjusted one there too, so only the adjusted one can be alone.
    unbounded = found.change is None and 0 < found.crude < math.inf and found.adjusted in (0, math.inf)
    if unbounded or abs(found.change or 0) > threshold:
        yield Flag("confounding")
    last = found.steps[-1]
    homogeneous = not figures.modification.multiplicative.rejected(figures.options.alpha)
    if last.cause == "non_collapsibility" and homogeneous and abs(last.change or 0) > threshold:
        yield Flag("non_collapsibility")


def _modification(figures: Figures) -> Iterator[Flag]:
    found, alpha = figures.modification, figures.options.alpha
    if found.multiplicative.rejected(alpha):
        yield Flag("multiplicative_modification")
    if found.additive and found.additive.rejected(alpha):
        yield Flag("additive_modification")
    if found.multiplicative.test is None and figures.sparsity.informative > 1 and not figures.matched:
        yield Flag("thin_strata")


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
    if (figures.n / sparsity.possible < _CROWDED or wasteful) and not matched_sets(tables.cells):
        yield Flag("too_many_strata", "warning" if wasteful else "note")


def _sparse_data(figures: Figures) -> Iterator[Flag]:
    if figures.sparsity.sparse:
        yield Flag("sparse_data", "warning" if figures.sparsity.needs_exact else "note")


def raise_flags(figures: Figures) -> tuple[Flag, ...]:
    """Warnings first."""
    checks = (_input, _diagram, _matching, _simpsons_paradox, _confounding, _modification)
    found = [each for check in (*checks, _awkward_strata, _too_many_strata, _sparse_data) for each in check(figures)]
    return tuple(sorted(found, key=lambda flag: flag.kind != "warning"))

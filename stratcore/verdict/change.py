"""Why the crude estimate differs from the adjusted one."""

import math

from stratcore.figures import Figures
from stratcore.figures.confounding import relative_change
from stratcore.stats.inference import Measure, is_ratio, null_value
from stratcore.verdict.model import Agreement, Cause, Change, DiagramCheck

_ROUNDING = 1e-9


def passes(change: float | None, threshold: float) -> bool:
    """A change of exactly the threshold does not pass it, however the floats fall."""
    return change is not None and abs(change) > threshold + _ROUNDING


def on_opposite_sides(one: float | None, other: float | None, measure: Measure) -> bool:
    if one is None or other is None:
        return False
    return min(one, other) < null_value(measure) - 1e-14 and max(one, other) > null_value(measure) + 1e-14


def moves(figures: Figures) -> bool:
    """Whether adjusting changes the estimate by more than the threshold, like compared with like."""
    found = figures.confounding
    # A crude estimate of 0 or infinity forces the adjusted one there too, so only the adjusted one can be alone.
    unbounded = found.crude is not None and 0 < found.crude < math.inf and found.adjusted in (0, math.inf)
    return unbounded or passes(found.change, figures.options.threshold)


def may_confound(figures: Figures, diagram: DiagramCheck | None) -> bool:
    """Whether a change can be put down to the stratifiers being spread unevenly before the exposure acted."""
    if diagram is None or diagram.status == "unchecked":
        return True
    return not diagram.effects and (figures.options.design == "trial" or bool(diagram.confounders))


def is_non_collapsible(figures: Figures, agreement: Agreement | None) -> bool:
    """The Mantel-Haenszel odds ratio lies further from 1 than the averaged one, on its side, and the strata agree."""
    step = next((each for each in figures.confounding.steps if each.cause == "non_collapsibility"), None)
    if step is None or not step.start or not step.end or step.change is None:
        return False
    if agreement is None or agreement.grade == "differs" or abs(step.start - 1) < _ROUNDING:
        return False
    further = step.end / step.start if step.start > 1 else step.start / step.end
    return further > 1 and passes(further - 1, figures.options.threshold)


def _through_positivity(figures: Figures) -> bool:
    """Whether the crude estimate is near the adjusted one once it too leaves out strata with one exposure group."""
    first, *rest = figures.confounding.steps
    if first.cause != "positivity" or figures.confounding.measure != figures.measure:
        return False
    return rest[0].change is not None and not passes(rest[0].change, figures.options.threshold)


def _cause(figures: Figures, share: float | None, agreement: Agreement | None, diagram: DiagramCheck | None) -> Cause:
    if moves(figures):
        if _through_positivity(figures):
            return "positivity"
        if not may_confound(figures, diagram):
            return "no_confounder"
        return "imbalance" if figures.options.design == "trial" else "confounding"
    if figures.confounding.change is None:
        return "unknown"
    if is_non_collapsible(figures, agreement):
        return "non_collapsibility"
    unbounded = figures.shown(figures.mantel_haenszel).estimate in (0, math.inf) and is_ratio(figures.measure)
    return "uneven_strata" if unbounded or passes(share, figures.options.threshold) else "little"


def judge_change(figures: Figures, agreement: Agreement | None, diagram: DiagramCheck | None) -> Change | None:
    crude, adjusted = (figures.shown(row).estimate for row in (figures.crude, figures.mantel_haenszel))
    if not figures.stratified or crude is None or adjusted is None:
        return None
    if crude == adjusted and not figures.sparsity.informative:  # the outcome never varies, so nothing could change
        return None
    judged_on = figures.confounding.measure
    reverses = on_opposite_sides(crude, adjusted, figures.measure)
    if figures.matched:
        return Change("matching", None, reverses, judged_on)
    share = relative_change(crude, adjusted) if judged_on == figures.measure else None
    cause = _cause(figures, share, agreement, diagram)
    large, last = passes(share, figures.options.threshold), figures.confounding.steps[-1]
    hidden = not large or (share or 0) * (figures.confounding.change or 0) < 0
    in_two_steps = last.cause == "non_collapsibility" and (hidden or passes(last.change, figures.options.threshold))
    may_be_chance = figures.sparsity.needs_exact and figures.shown(figures.mantel_haenszel).covers(crude)
    return Change(cause, share, reverses, judged_on, large, in_two_steps and share is not None, may_be_chance)

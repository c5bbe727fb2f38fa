"""The rules that lead from the figures to the verdict."""

from stratcore.figures import Figures
from stratcore.stats.inference import is_ratio
from stratcore.verdict.flags import raise_flags, through_positivity
from stratcore.verdict.model import Obstacle, Report, Verdict


def _obstacle(figures: Figures, codes: set[str]) -> Obstacle | None:
    cells = figures.tables.cells
    if figures.mantel_haenszel[figures.measure].estimate is None:
        return "no_estimate"
    if "too_many_strata" in codes and 2 * cells.total[cells.both_groups].sum() < figures.n:
        return "few_comparable"
    return "biased" if "invalid_adjustment" in codes else None


def judge(figures: Figures) -> Verdict:
    flags, found = raise_flags(figures), figures.modification
    scale = found.additive if found.additive and not is_ratio(figures.measure) else found.multiplicative
    obstacle, differs = _obstacle(figures, {flag.code for flag in flags}), scale.rejected(figures.options.alpha)
    report: Report = "nothing" if obstacle else "strata" if differs else "pooled" if figures.stratified else "single"
    return Verdict(report, obstacle, scale, differs, through_positivity(figures), flags)

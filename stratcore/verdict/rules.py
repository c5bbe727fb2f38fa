"""The rules that lead from the figures to the verdict."""

from dataclasses import replace

from stratcore.figures import Figures
from stratcore.figures.shown import Shown
from stratcore.stats import exact
from stratcore.stats.homogeneity import Homogeneity
from stratcore.stats.inference import is_ratio, null_value
from stratcore.verdict.agreement import judge_agreement
from stratcore.verdict.change import judge_change, on_opposite_sides
from stratcore.verdict.diagram import check_diagram
from stratcore.verdict.flags import has_common_outcome, raise_flags
from stratcore.verdict.model import Agreement, Association, DiagramCheck, Obstacle, Report, Verdict


def _obstacle(figures: Figures, estimate: Shown, diagram: DiagramCheck | None) -> Obstacle | None:
    people = figures.tables.cells.sample
    if estimate.estimate is None:
        return "no_estimate"
    # In a matched set whose members share their exposure, each still has somebody to be compared with.
    if 2 * people.total[people.both_groups].sum() < people.total.sum() and not figures.looks_matched:
        return "few_comparable"
    return "biased" if diagram and diagram.status == "biased" else None


def _association(figures: Figures, estimate: Shown) -> Association | None:
    """Each kind of limit has its own test. At no effect, Miettinen and Nurminen's is the Cochran-Mantel-Haenszel."""

    def judged(p: float) -> tuple[float, bool]:
        rules_out = not estimate.covers(null_value(figures.measure))
        return p, estimate.lower is not None and rules_out != (p < 1 - figures.options.level)

    if estimate.method == "exact":
        p = exact.common_ratio(figures.tables.cells, figures.options.level).p
        return None if p is None else Association("exact", *judged(p))
    if estimate.method == "wald":
        return Association("pearson", *judged(test.p)) if (test := figures.crude.chi_square) else None
    if (test := figures.tests.cmh) is None:
        return None
    dissent, line = None, 1 - figures.options.level
    if estimate.method == "score":
        p = exact.common_ratio(figures.tables.cells, figures.options.level).p
        dissent = p if p is not None and (p < line) != (test.p < line) else None
    return Association("cmh" if figures.stratified else "score", *judged(test.p), dissent)


def _standard_reverses(figures: Figures, estimate: Shown) -> bool:
    own = figures.shown_standardized("custom") if figures.options.standard else None
    value = getattr(own, figures.measure).estimate if own else None
    return on_opposite_sides(value, estimate.estimate, figures.measure)


def _report(figures: Figures, obstacle: Obstacle | None, agreement: Agreement | None) -> Report:
    if obstacle:
        return "nothing"
    if not figures.stratified:
        return "single"
    # Propensity strata name no kind of person, so their own estimates answer no question.
    by_propensity = figures.tables.source is not None and figures.tables.source.propensity is not None
    return "strata" if agreement and agreement.grade == "differs" and not by_propensity else "pooled"


def judge(figures: Figures) -> Verdict:
    def agreement(scale: Homogeneity | None) -> Agreement | None:
        return judge_agreement(figures, scale) if scale and figures.stratified and not figures.matched else None

    estimate, diagram = figures.shown(figures.mantel_haenszel), check_diagram(figures)
    multiplicative, additive = agreement(figures.modification.multiplicative), agreement(figures.modification.additive)
    obstacle = _obstacle(figures, estimate, diagram)
    verdict = Verdict(
        report=_report(figures, obstacle, multiplicative if is_ratio(figures.measure) else additive),
        measure=figures.measure,
        estimate=estimate,
        n=int(figures.compared.sample.counted.sum()),
        obstacle=obstacle,
        fits_no_effect=estimate.lower is not None and estimate.covers(null_value(figures.measure)),
        association=_association(figures, estimate),
        change=judge_change(figures, multiplicative, diagram),
        multiplicative=multiplicative,
        additive=additive,
        of_risk_ratio=agreement(figures.homogeneity("risk_ratio")) if has_common_outcome(figures) else None,
        diagram=diagram,
        standard_reverses=_standard_reverses(figures, estimate),
    )
    return replace(verdict, flags=raise_flags(figures, verdict))

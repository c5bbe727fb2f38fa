"""Findings: the verdict's flags in words."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from stratcore.figures.base import BaseFigures
from stratcore.stats import two_by_two
from stratcore.stats.cells import Cells
from stratcore.stats.exact import HAS_EXACT
from stratcore.stats.inference import Mask, Measure, is_ratio, null_value
from stratcore.verdict import Judged
from stratcore.verdict.levels import JudgedLevels
from stratcore.verdict.model import Flag, Kind
from stratcore.wording import statements, survey, terms
from stratcore.wording.numbers import effect, estimate, p_phrase, percent, plural
from stratcore.wording.terms import measure_name, named_strata


@dataclass(frozen=True)
class Finding:
    """A "warning" bears on whether the figures can be trusted; a "note" explains them."""

    code: str
    text: str
    kind: Kind = "note"


def _missing_data(result: BaseFigures, flag: Flag) -> str:
    source, names = result.tables.source, result.tables.names
    assert source
    lost = [each for each in source.exclusions if each.reason in ("missing", "other_value")]
    rows = sum(each.rows for each in lost)
    eligible = rows + source.used
    text = f"Left out are {rows:,} of {plural(eligible, 'row')} ({percent(rows / eligible)})"
    reasons = "; ".join(f"{each.rows:,} {names.within(each.text, each.column)}" for each in lost)
    text += f": {reasons}." if len(lost) > 1 else f", {names.within(lost[0].text, lost[0].column)}."
    if people := sum(each.people or 0 for each in lost):
        text += f" Those rows count {plural(people, 'person', 'people')}."
    if flag.kind == "warning":
        text += " So large a loss can bias the result: check whether those left out differ from the rest."
    return text


def _restricted(result: BaseFigures, _: Flag) -> str:
    assert result.tables.source
    restricted = [each for each in result.tables.source.exclusions if each.reason == "restricted"]
    parts = "; ".join(
        f"{plural(each.rows, 'row')} {result.tables.names.within(each.text, each.column)}" for each in restricted
    )
    return f"The result describes only the population left without these: {parts}."


def _matched_sets(result: BaseFigures, _: Flag) -> str:
    if not (matched := result.matched):
        return (
            "These strata look like matched case-control sets, with one case each. If so, choose the case-control "
            "design: risks mean nothing when the numbers of cases and controls were fixed."
        )
    text = f"The strata are {matched.sets:,} matched sets. The estimate rests on the {matched.discordant:,} "
    text += "whose members differ in exposure."
    if matched.incomplete:
        text += f" Sets that lack a case or a control ({matched.incomplete:,}) add nothing."
    return text + " The crude estimate ignores the matching: do not report it."


def _positivity(result: Judged, _: Flag) -> str:
    cells = result.tables.cells
    text = (
        f"Only one exposure group is present in {named_strata(result, np.flatnonzero(cells.one_group))}, which breaks "
    )
    text += (
        f"positivity. Left out of every adjusted and standardised estimate: {terms.people(result, cells.one_group)}."
    )
    if cells.both_groups.any():
        text += f" Those estimates describe the other {terms.people(result, cells.both_groups)}."
    return text


def _turned_by_correction(cells: Cells) -> Mask:
    """With groups of very unequal size, adding 0.5 can reverse a stratum's ratio."""
    measures: tuple[Measure, ...] = ("rate_ratio",) if cells.rates else ("odds_ratio", "risk_ratio")
    sides = [np.sign(two_by_two.estimates(cells, each, correct=True).value - 1) for each in measures]
    return cells.zero_cell & (np.array(sides) * np.sign(cells.deviation) < 0).any(axis=0)


def _zero_cells(result: Judged, _: Flag) -> str:
    cells, sentences = result.tables.cells, []

    def place(which: Mask) -> str:
        return named_strata(result, np.flatnonzero(which)) if result.stratified else "the table"

    if cells.zero_cell.any():
        sentences.append(f"A cell is zero in {place(cells.zero_cell)}. The estimates shown use the counts as given.")
        if result.options.haldane and not result.tables.survey:
            tests = " and for Woolf's and Wald's tests" if result.stratified else ""
            sentences.append(f"For the Wald ratios in exported data{tests}, 0.5 is added to each count there.")
            if (turned := _turned_by_correction(cells)).any():
                sentences.append(f"In {place(turned)} that puts a ratio on the other side of 1.")
    flat = cells.both_groups & ~cells.informative
    if (none := flat & (cells.cases == 0)).any():
        sentences.append(f"In {place(none)} there are no cases, so there is no ratio.")
    if (every := flat & (cells.cases > 0)).any():
        sentences.append(f"In {place(every)} everybody is a case, so there is no odds ratio.")
    return " ".join(sentences)


def _sparse_data(result: Judged, flag: Flag) -> str:
    sparsity, cells, verdict = result.sparsity, result.tables.cells, result.verdict
    if result.tables.survey:
        return survey.sparse_data(result, flag)
    if flag.kind == "warning":
        text = "The data are too sparse for the usual large-sample limits (the Mantel-Fleiss criterion is "
        text += f"{math.floor(sparsity.mantel_fleiss * 10) / 10:.1f}, and should be 5 or more)"
        kinds = {"exact": "exact limits", "score": "Miettinen and Nurminen's score limits"}
        return f"{text}, so {kinds[verdict.method]} are given." if verdict.method in kinds else f"{text}."
    if result.matched:
        text = "Matched sets are too small for estimates of their own or a homogeneity test."
    elif result.stratified:
        text = f"A count is under 5 in {sparsity.with_small_cells:,} of {cells.both_groups.sum():,} strata. "
        text += "The pooled estimate holds up with thin strata, but their own estimates are imprecise."
    else:
        text = "The table has a count under 5."
    if result.exact and result.exact.p is not None and verdict.method != "exact" and result.measure in HAS_EXACT:
        exact = estimate(result.exact.ratio, result.measure, result.options.level)
        text += f" As a check, the exact conditional {measure_name(result)} is {exact}, {p_phrase(result.exact.p)}."
    return text


def _too_many_strata(result: Judged, _: Flag) -> str:
    sparsity = result.sparsity
    each = result.n / sparsity.possible
    return (
        f"The stratifiers make {sparsity.possible:,} possible strata, about {each:,.1f} people each "
        f"among {result.n:,}. Of these, {sparsity.occupied:,} are occupied and {sparsity.informative:,} "
        f"informative; those hold {percent(sparsity.share_contributing)} of the people. Use coarser bands, "
        "a minimal set from a causal diagram, or propensity strata."
    )


def _simpsons_paradox(result: Judged, _: Flag) -> str:
    cells, (exposed, unexposed) = result.tables.cells, terms.sides(result)
    overall, usable = np.sign(cells.collapsed().deviation[0]), cells.where(cells.both_groups)
    seems, really = ("more", "less") if overall > 0 else ("less", "more")
    text = f"Simpson's paradox: overall, the outcome{terms.outcome(result)} is {seems} common in {exposed} than in "
    text += f"{unexposed}, yet in every stratum that can be compared it is {really} common."
    share, baseline = usable.exposed / usable.total, usable.c / usable.unexposed
    most, least = int(share.argmax()), int(share.argmin())
    if result.options.design != "case-control" and np.sign(baseline[most] - baseline[least]) == overall:
        labels = [terms.stratum_name(result, i) for i in np.flatnonzero(cells.both_groups).tolist()]
        text += f" The exposed gather in “{labels[most]}” ({percent(share[most])} exposed, against "
        text += f"{percent(share[least])} in “{labels[least]}”), where the {terms.frequency_name(result)} is "
        text += f"{'higher' if overall > 0 else 'lower'} even without the exposure."
    else:
        text += " The two groups are spread differently over the strata."
    if result.verdict.fits_no_effect:
        text += f" The adjusted interval includes {null_value(result.measure):g}, so the reversal itself may be chance."
    return text


def _confounding(result: Judged, flag: Flag) -> str:
    change = result.verdict.change
    assert change
    text = statements.change_statement(result, change)
    if change.cause != "positivity" and result.tables.cells.one_group.any():
        text += " Some of that may come from leaving out the strata with one exposure group."
    if result.options.design == "case-control":
        text += " Without risks, this cannot be told apart from non-collapsibility unless the outcome is rare."
    return f"{text} {statements.planned_analysis(result)}" if flag.code == "imbalance" else text


def _non_collapsibility(result: Judged, _: Flag) -> str:
    last = result.confounding.steps[-1]
    text = f"The odds ratio is {effect(last.end, 'odds_ratio')} within strata, and {effect(last.start, 'odds_ratio')} "
    text += "for the two risks averaged over strata. That gap suggests non-collapsibility, which is no bias: "
    text += "the two answer different questions."
    if result.tables.cells.zero_cell.any():
        text += " With zero cells, small counts may explain the gap too."
    if result.verdict.fits_no_effect:
        text += " The interval includes 1, where there is no such gap, so it may be chance."
    return text


def _common_outcome(result: Judged, _: Flag) -> str:
    name, (first, second) = measure_name(result, "risk_ratio"), statements.compared_groups(result)
    ratio = statements.with_limits(result, result.shown(result.mantel_haenszel, "risk_ratio"), "risk_ratio")
    text = f"The outcome is common, at {first} against {second}, so the odds ratio must not be read as a {name}. "
    text += f"The {'adjusted ' if result.stratified else ''}{name} is {ratio}."
    if agreement := result.verdict.of_risk_ratio:
        text += f" {statements.agreement_statement(result, agreement)}"
    return text


def _modification(result: Judged, flag: Flag) -> str:
    ratio, additive = result.verdict.multiplicative, flag.code == "additive_modification"
    agreement = result.verdict.additive if additive else ratio
    assert agreement
    if agreement.grade != "differs":
        return statements.agreement_statement(result, agreement)
    text = f"That suggests effect modification on the {'additive' if additive else 'multiplicative'} scale"
    if additive and ratio and ratio.grade == "no_evidence":
        text += f" only, with no clear evidence of it in the {measure_name(result, ratio.scale.measure)}"
    text += ". Differences say whom an intervention would affect most." if additive else "."
    if agreement is not result.verdict.agreement and result.verdict.report == "pooled":
        text += f" The pooled {measure_name(result)} is still the figure to report."
    return statements.agreement_statement(result, agreement, then=text)


def _thin_strata(result: Judged, _: Flag) -> str:
    assert result.verdict.agreement
    text = statements.agreement_statement(result, result.verdict.agreement)
    return f"{text} Effect modification is neither shown nor ruled out."


def _diagram(result: Judged | JudgedLevels, _: Flag) -> str:
    assert result.verdict.diagram
    openings = {
        "biased": "By the causal diagram, these stratifiers do not give the causal effect.",
        "not_shown": "By the backdoor criterion, these stratifiers are not shown to be sufficient.",
        "unmeasured": "By the causal diagram, no measured variables remove the confounding, so this is an association "
        "and not an effect.",
        "unchecked": "The stratifiers could not be checked against the causal diagram.",
    }
    return f"{openings[result.verdict.diagram.status]} {result.verdict.diagram.reason}"


def _one_contrast(result: Judged, _: Flag) -> str:
    return f"This is one contrast of several. It leaves out those at {terms.other_levels(result)}."


_SHARED: dict[str, Callable[[Judged | JudgedLevels, Flag], str]] = {
    "check_input": lambda _, flag: flag.detail,
    "missing_data": _missing_data,
    "restricted": _restricted,
    "invalid_adjustment": _diagram,
    "unchecked_diagram": _diagram,
    "matched_sets": _matched_sets,
    "survey_design": survey.finding,
    "few_clusters": survey.finding,
    "no_limits": survey.finding,
    "withheld": survey.finding,
}
_WRITERS: dict[str, Callable[[Judged, Flag], str]] = {
    "one_contrast": _one_contrast,
    "common_outcome": _common_outcome,
    "simpsons_paradox": _simpsons_paradox,
    "confounding": _confounding,
    "imbalance": _confounding,
    "non_collapsibility": _non_collapsibility,
    "multiplicative_modification": _modification,
    "additive_modification": _modification,
    "thin_strata": _thin_strata,
    "exact_test_disagrees": lambda result, _: statements.exact_dissent(result),
    "positivity": _positivity,
    "zero_cells": _zero_cells,
    "too_many_strata": _too_many_strata,
    "sparse_data": _sparse_data,
}
_FIXED = {
    "propensity_strata": "The intervals treat the propensity strata as given: "
    "they ignore that the score was estimated.",
    "exact_p_disagrees": terms.P_AND_LIMITS["exact"],
    "borderline": terms.P_AND_LIMITS["borderline"],
}


def shared_text(result: Judged | JudgedLevels, flag: Flag) -> str:
    """Of a finding that reads the same for two sides as for levels."""
    return _FIXED.get(flag.code) or _SHARED[flag.code](result, flag)


def findings(result: Judged) -> tuple[Finding, ...]:
    return tuple(
        Finding(flag.code, _WRITERS.get(flag.code, shared_text)(result, flag), flag.kind)
        for flag in result.verdict.flags
    )


_ROUTINE = ("confounding", "imbalance", "thin_strata", "matched_sets", "zero_cells", "sparse_data", "withheld")


def is_routine(finding: Finding, measure: Measure) -> bool:
    """Whether a page may keep it for its checks: a note that the answer has already made, or one on small counts."""
    in_answer = "multiplicative_modification" if is_ratio(measure) else "additive_modification"
    return finding.kind == "note" and finding.code in (*_ROUTINE, "propensity_strata", in_answer)

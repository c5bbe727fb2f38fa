"""Findings: the verdict's flags in words."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from stratcore.stats import two_by_two
from stratcore.stats.cells import Cells
from stratcore.stats.homogeneity import Homogeneity
from stratcore.stats.inference import Mask, Measure
from stratcore.verdict import Judged
from stratcore.verdict.model import Flag, Kind
from stratcore.wording import terms
from stratcore.wording.numbers import effect, estimate, p_phrase, percent, plural
from stratcore.wording.terms import measure_name, named_strata


@dataclass(frozen=True)
class Finding:
    """A "warning" bears on whether the figures can be trusted; a "note" explains them."""

    code: str
    text: str
    kind: Kind = "note"


def _missing_data(result: Judged, flag: Flag) -> str:
    source = result.tables.source
    assert source
    lost = [each for each in source.exclusions if each.reason in ("missing", "other_value")]
    rows = sum(each.rows for each in lost)
    eligible = rows + source.used
    text = f"Left out are {rows:,} of {plural(eligible, 'row')} ({percent(rows / eligible)})"
    reasons = "; ".join(f"{each.rows:,} {each.text}" for each in lost)
    text += f": {reasons}." if len(lost) > 1 else f", {lost[0].text}."
    if people := sum(each.people or 0 for each in lost):
        text += f" Those rows count {plural(people, 'person', 'people')}."
    if flag.kind == "warning":
        text += " So large a loss can bias the result: check whether those left out differ from the rest."
    return text


def _restricted(result: Judged, _: Flag) -> str:
    assert result.tables.source
    restricted = [each for each in result.tables.source.exclusions if each.reason == "restricted"]
    parts = "; ".join(f"{plural(each.rows, 'row')} {each.text}" for each in restricted)
    return f"The result describes only the population left without these: {parts}."


def _matched_sets(result: Judged, _: Flag) -> str:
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


def _turned_by_correction(cells: Cells) -> Mask:
    """With groups of very unequal size, adding 0.5 can reverse a stratum's ratio."""
    measures: tuple[Measure, ...] = ("rate_ratio",) if cells.rates else ("odds_ratio", "risk_ratio")
    sides = [np.sign(two_by_two.estimates(cells, each, correct=True).value - 1) for each in measures]
    return cells.zero_cell & (np.array(sides) * np.sign(cells.deviation) < 0).any(axis=0)


def _positivity(result: Judged, _: Flag) -> str:
    cells = result.tables.cells
    text = f"Only one exposure group is present in {named_strata(result, cells.one_group)}, which breaks "
    text += f"positivity. Left out of every adjusted and standardised result: {terms.people(result, cells.one_group)}."
    if cells.both_groups.any():
        text += f" Those results describe the other {terms.people(result, cells.both_groups)}."
    return text


def _zero_cells(result: Judged, _: Flag) -> str:
    cells = result.tables.cells
    flat, sentences = cells.both_groups & ~cells.informative, []
    if cells.zero_cell.any():
        remedy = (
            "For those strata's own ratios and the Wald homogeneity tests, 0.5 is added to each count."
            if result.options.haldane
            else "No correction is applied, so those strata leave the Wald homogeneity tests of ratios."
        )
        sentences.append(f"A cell is zero in {named_strata(result, cells.zero_cell)}. {remedy}")
        if result.options.haldane and (turned := _turned_by_correction(cells)).any():
            sentences.append(f"In {named_strata(result, turned)} that puts a ratio on the other side of 1.")
    if flat.any():
        kind = "no cases, so no rate ratio" if cells.rates else "no cases or only cases, so no odds ratio"
        sentences.append(f"In {named_strata(result, flat)} there are {kind}.")
    whose = "Pooled estimates use" if len(cells) > 1 else "The answer uses"
    return " ".join([*sentences, f"{whose} the counts as given."])


def _sparse_data(result: Judged, flag: Flag) -> str:
    sparsity, cells, fails = result.sparsity, result.tables.cells, flag.kind == "warning"
    if result.matched:
        text = "Matched sets are too small for estimates of their own or a homogeneity test."
    else:
        among = f"{cells.both_groups.sum():,} strata{'' if cells.both_groups.all() else ' with both exposure groups'}"
        where = "The table has" if len(cells) == 1 else f"{sparsity.with_small_cells:,} of {among} have"
        text = f"{where} a count under 5." if sparsity.with_small_cells else "The data are sparse."
        if sparsity.with_small_cells:
            text += " Limits within such a table, and those of standardised results and interaction, are rough."
    if fails:
        text += " There is too little information for large-sample limits and tests (Mantel-Fleiss criterion under 5)."
    elif len(cells) > 1:
        text += " The Mantel-Haenszel ratio holds up with thin strata."
    name = measure_name(result, result.measures[0])
    if result.exact and result.exact.p is not None:
        exact = estimate(result.exact.ratio, result.measures[0], result.options.level)
        text += f" The exact {name} is {exact}, {p_phrase(result.exact.p)}."
    elif result.exact is None and result.mantel_haenszel[result.measure].note != "exact limit":
        text += f" Ask for the exact {name} to {'replace' if fails else 'check'} it."
    return text


def _too_many_strata(result: Judged, _: Flag) -> str:
    sparsity = result.sparsity
    each = result.n / sparsity.possible
    return (
        f"The stratifiers make {sparsity.possible:,} possible strata, {effect(each, 'odds_ratio')} people each "
        f"among {result.n:,}. Of these, {sparsity.occupied:,} are occupied and {sparsity.informative:,} "
        f"informative, so {percent(sparsity.share_contributing)} of the people contribute. Use coarser bands, "
        "a minimal set from a causal diagram, or propensity strata."
    )


def _simpsons_paradox(result: Judged, _: Flag) -> str:
    cells = result.tables.cells
    overall = np.sign(cells.collapsed().deviation[0])
    names, usable = result.tables.names, cells.where(cells.both_groups)
    (exposed, unexposed), frequency = terms.groups(names), terms.frequency_name(result)
    seems, really = ("more", "less") if overall > 0 else ("less", "more")
    text = f"Simpson's paradox: overall, {terms.outcome(names)} is {seems} common {exposed} than {unexposed}, "
    text += f"yet in every stratum that can be compared it is {really} common."
    share, baseline = usable.exposed / usable.total, usable.c / usable.unexposed
    most, least = int(share.argmax()), int(share.argmin())
    if result.options.design != "case-control" and np.sign(baseline[most] - baseline[least]) == overall:
        labels = [label for label, kept in zip(result.tables.labels, cells.both_groups, strict=True) if kept]
        text += f" The exposed gather in “{labels[most]}” ({percent(share[most])} exposed, against "
        text += f"{percent(share[least])} in “{labels[least]}”), where the {frequency} of {terms.outcome(names)} is "
        text += f"{'higher' if overall > 0 else 'lower'} with or without the exposure."
    else:
        text += " The exposed and the unexposed are spread differently over the strata."
    return text


def _confounding(result: Judged, _: Flag) -> str:
    found = result.confounding
    marginal = found.steps[-1].cause == "non_collapsibility"
    text = f"Confounding by {terms.confounders(result)}: the crude {measure_name(result, found.measure)} is "
    text += f"{effect(found.crude, found.measure)} and the {'standardised' if marginal else 'adjusted'} one "
    text += effect(found.adjusted, found.measure)
    text += "." if found.change is None else f", a change of {percent(found.change, signed=True)}."
    if result.verdict.through_positivity:
        text += " That comes from the strata with one exposure group, which only the crude figure includes."
    elif found.steps[0].cause == "positivity" and not result.matched:
        text += " Some of that may come from leaving out the strata with one exposure group."
    if result.options.design == "case-control":
        text += " Without risks, this cannot be told apart from non-collapsibility unless the outcome is rare."
    return text


def _non_collapsibility(result: Judged, _: Flag) -> str:
    last = result.confounding.steps[-1]
    return (
        f"The odds ratio is {effect(last.end, 'odds_ratio')} within strata and {effect(last.start, 'odds_ratio')} "
        "for the standardised population as a whole. That gap is non-collapsibility, not bias: both are right, "
        "and they answer different questions."
    )


def homogeneity_phrase(scale: Homogeneity) -> str:
    text = f"{scale.method} test, {p_phrase(scale.test.p if scale.test else None)}"
    return text + (f", on the {scale.strata_tested:,} strata large enough to test" if scale.strata_too_thin else "")


def _multiplicative(result: Judged, _: Flag) -> str:
    scale = result.modification.multiplicative
    text = f"The {measure_name(result, scale.measure)} differs between strata "
    return text + f"({homogeneity_phrase(scale)}): effect modification on the multiplicative scale."


def _additive(result: Judged, _: Flag) -> str:
    found = result.modification
    assert found.additive
    text = f"The {measure_name(result, found.additive.measure)} differs between strata "
    text += f"({homogeneity_phrase(found.additive)}): effect modification on the additive scale"
    if found.multiplicative.test and "multiplicative_modification" not in result.verdict.codes:
        text += f" only, with no evidence of it in the {measure_name(result, found.multiplicative.measure)}"
    return text + ". This is the scale that says whom an intervention affects most."


_WRITERS: dict[str, Callable[[Judged, Flag], str]] = {
    "missing_data": _missing_data,
    "restricted": _restricted,
    "matched_sets": _matched_sets,
    "simpsons_paradox": _simpsons_paradox,
    "confounding": _confounding,
    "non_collapsibility": _non_collapsibility,
    "multiplicative_modification": _multiplicative,
    "additive_modification": _additive,
    "positivity": _positivity,
    "zero_cells": _zero_cells,
    "too_many_strata": _too_many_strata,
    "sparse_data": _sparse_data,
}
_FIXED = {
    "check_input": "{}",
    "propensity_strata": "The intervals treat the propensity strata as given: "
    "they ignore that the score was estimated.",
    "unchecked_diagram": "The stratifiers could not be checked against the causal diagram. {}",
    "invalid_adjustment": "By the causal diagram, these stratifiers do not give the causal effect. {}",
    "thin_strata": "Too few strata are large enough for a homogeneity test to be trusted, so effect modification is "
    "neither shown nor ruled out.",
}


def findings(result: Judged) -> tuple[Finding, ...]:
    def text(flag: Flag) -> str:
        return _FIXED[flag.code].format(flag.detail) if flag.code in _FIXED else _WRITERS[flag.code](result, flag)

    return tuple(Finding(flag.code, text(flag), flag.kind) for flag in result.verdict.flags)

"""The findings of an analysis by levels, in words."""

from collections.abc import Callable

import numpy as np

from stratcore.stats.inference import is_ratio
from stratcore.verdict import Judged
from stratcore.verdict.levels import JudgedLevels
from stratcore.verdict.model import Flag
from stratcore.wording import terms
from stratcore.wording.findings import Finding, shared_text
from stratcore.wording.levels import terms as levels
from stratcore.wording.levels.answer import agreement
from stratcore.wording.numbers import effect, listing
from stratcore.wording.terms import measure_name


def _unordered_levels(result: JudgedLevels, _: Flag) -> str:
    return (
        f"There is no test for trend, because the levels of {levels.exposure(result)} are not known to have an order. "
        "If they have one, list them from lowest to highest and mark the exposure as ordered."
    )


def _doubtful_order(result: JudgedLevels, flag: Flag) -> str:
    labels = levels.in_order(result) if flag.detail == "exposure" else levels.outcome_levels(result)
    order = listing(labels, len(labels), quote=True, last="then")
    text = f"The tests take the {flag.detail}'s levels in the order {order}"
    if flag.code == "alphabetical_order":
        return f"{text}, which is only that of their spelling. List them from lowest to highest."
    return f"{text}. If that order means nothing, mark the {flag.detail} as unordered."


def _scores_reorder(result: JudgedLevels, _: Flag) -> str:
    order = listing(levels.in_order(result), len(result.order), quote=True, last="then")
    return (
        f"The scores {levels.scores(result)} put the levels in the order {order}, which is not how they are listed. "
        "The test follows the scores: check that each stands in its level's place."
    )


def _even_scores(result: JudgedLevels, _: Flag) -> str:
    return (
        f"The levels are scored {levels.scores(result)}, though their values are not in even steps. "
        "To test for a trend in the values themselves, give those as the scores."
    )


def _level_without_estimate(result: JudgedLevels, _: Flag) -> str:
    def why(contrast: Judged) -> str:
        cells, name = contrast.tables.cells, levels.name_of(result, contrast)
        if not cells.exposed.any():
            return f"Nobody is at the level {name}."
        if not cells.both_groups.any():
            return f"{name} shares no stratum with the reference, so it has no estimate."
        if contrast.verdict.obstacle == "few_comparable":
            return f"Most people at {name} and the reference share no stratum, so its estimate is not fit to report."
        return f"{name} has no estimate: the outcome does not vary where it meets the reference."

    lacking = [each for each in result.contrasts if each.verdict.obstacle in ("no_estimate", "few_comparable")]
    return " ".join([*map(why, lacking), "Merge levels, use fewer strata or choose another reference."])


def _positivity(result: JudgedLevels, _: Flag) -> str:
    if result.levels.outcome:
        alone = np.flatnonzero(~result.comparable & result.sizes.any(axis=1))
        return (
            f"Only one level of the exposure is present in {terms.named_strata(result, alone)}. "
            "Those people are in the shares, but add nothing to the tests."
        )
    parts = [
        f"{levels.name_of(result, each)} leaves out "
        + terms.named_strata(each, np.flatnonzero(each.tables.cells.one_group))
        for each in result.having("positivity")
    ]
    return (
        "An adjusted estimate uses only the strata that hold both its level and the reference, so the levels describe "
        f"somewhat different people: {listing(parts)}."
    )


def _thin_reference(result: JudgedLevels, _: Flag) -> str:
    return (
        f"The reference, {levels.reference(result)}, has a count under 5, which widens every interval. "
        "A larger level would make a steadier reference; the tests across the levels do not depend on it."
    )


def _common_outcome(result: JudgedLevels, _: Flag) -> str:
    name = measure_name(result, "risk_ratio")
    return (
        f"The outcome is common, so the odds ratios must not be read as {name}s. "
        f"The {'adjusted ' if result.stratified else ''}{name} is {levels.estimates(result, 'risk_ratio')}."
    )


def _confounding(result: JudgedLevels, flag: Flag) -> str:
    def movement(contrast: Judged) -> str:
        found, change = contrast.confounding, contrast.verdict.change
        crude, moved, aside = contrast.shown(contrast.crude).estimate, contrast.verdict.estimate.estimate, ""
        if found.measure != result.measure:
            crude, moved, aside = found.crude, found.adjusted, f" (in the {measure_name(result, found.measure)})"
        elif change and change.in_two_steps:
            moved, aside = found.adjusted, " (with non-collapsibility set aside)"
        figures = f"from {effect(crude, found.measure)} to {effect(moved, found.measure)}"
        return f"{figures}{aside} for {levels.name_of(result, contrast)}"

    moved = result.having(flag.code)
    text = f"Adjusting for {terms.stratifiers(result)} moves the {measure_name(result)} "
    text += f"{listing(list(map(movement, moved)))}, which suggests "
    if flag.code == "imbalance":
        text += "a chance imbalance between the arms, or unequal allocation within strata."
        return f"{text} Report the analysis that was planned."
    text += f"confounding by {terms.confounders(moved[0])}."
    if any(each.tables.cells.one_group.any() for each in moved) and not result.matched:
        text += " Some of that may come from leaving out the strata that lack a level."
    if result.options.design == "case-control":
        text += " Without risks, this cannot be told apart from non-collapsibility unless the outcome is rare."
    return text


def _non_collapsibility(result: JudgedLevels, flag: Flag) -> str:
    return (
        f"For {levels.names_of(result, result.having(flag.code))}, the odds ratio within strata is further from 1 than "
        "that of the risks averaged over strata. That suggests non-collapsibility, which is no bias."
    )


def _modification(result: JudgedLevels, _: Flag) -> str:
    scale = "multiplicative" if is_ratio(result.measure) else "additive"
    allowing = ", even allowing for the number of levels" if len(result.contrasts) > 1 else ""
    return f"{agreement(result)} That suggests effect modification on the {scale} scale{allowing}."


def _sparse_data(result: JudgedLevels, flag: Flag) -> str:
    sentences = []
    if flag.kind == "warning":
        sentences.append(
            "Some level expects fewer than 5 of an outcome, so the p-values of the tests across the levels are rough, "
            "above all that of general association."
        )
    if sparse := [each for each in result.contrasts if each.verdict.estimate.for_sparse_data]:
        kind = "exact" if sparse[0].verdict.method == "exact" else "Miettinen and Nurminen's score"
        sentences.append(
            f"For {levels.names_of(result, sparse)}, the data are too sparse for the usual limits, "
            f"so {kind} limits are given."
        )
    return " ".join(sentences)


def _matched_sets(result: JudgedLevels, flag: Flag) -> str:
    if not result.matched:
        return shared_text(result, flag)
    return (
        f"The strata are {result.matched.sets:,} matched sets. Each level's estimate rests on the sets that hold both "
        "it and the reference. The crude estimates ignore the matching: do not report them."
    )


def _needs_two_outcomes(_: JudgedLevels, __: Flag) -> str:
    return (
        "Exact, score and standardised estimates need cases and non-cases, so an outcome with levels has none. "
        "To get them, put the outcome's values on two sides."
    )


_WRITERS: dict[str, Callable[[JudgedLevels, Flag], str]] = {
    "unordered_levels": _unordered_levels,
    "alphabetical_order": _doubtful_order,
    "assumed_order": _doubtful_order,
    "scores_reorder": _scores_reorder,
    "even_scores": _even_scores,
    "level_without_estimate": _level_without_estimate,
    "positivity": _positivity,
    "thin_reference": _thin_reference,
    "common_outcome": _common_outcome,
    "confounding": _confounding,
    "imbalance": _confounding,
    "non_collapsibility": _non_collapsibility,
    "multiplicative_modification": _modification,
    "additive_modification": _modification,
    "sparse_data": _sparse_data,
    "matched_sets": _matched_sets,
    "needs_two_outcomes": _needs_two_outcomes,
}


def findings(result: JudgedLevels) -> tuple[Finding, ...]:
    return tuple(
        Finding(flag.code, _WRITERS.get(flag.code, shared_text)(result, flag), flag.kind)
        for flag in result.verdict.flags
    )

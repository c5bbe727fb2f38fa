"""The parts of a verdict in words, each written once for the answer, the findings and the results sentence.

A statement says what the figures show, and then what that suggests.
"""

import numpy as np

from stratcore.figures.base import BaseFigures
from stratcore.figures.shown import Shown
from stratcore.stats.cells import Cells
from stratcore.stats.homogeneity import Homogeneity
from stratcore.stats.inference import Floats, Measure, is_ratio, null_value
from stratcore.verdict import Judged
from stratcore.verdict.model import Agreement, Change, DiagramCheck
from stratcore.wording import terms
from stratcore.wording.numbers import amount, confidence, effect, figure, limits, listing, p_phrase, plural, share
from stratcore.wording.terms import capital, measure_name, stratifiers, unit


def with_limits(result: Judged, interval: Shown, measure: Measure, extra: str = "") -> str:
    """ "7.37 (exact 95% CI 0.85 to 29.49)", with `extra` in the same brackets."""
    inside = [extra] if extra else []
    if interval.lower is not None:
        kind = f"{interval.method} " if interval.for_sparse_data else ""
        inside.insert(0, f"{kind}{confidence(result.options.level)} {limits(interval, measure)}")
    text = effect(interval.estimate, measure) + unit(measure)
    return f"{text} ({'; '.join(inside)})" if inside else text


def frequencies(result: BaseFigures, sample: Floats, totals: Floats) -> list[str]:
    """The risk or rate of some groups, from a row of cases and non-cases (or time) each, as counted and as weighted."""
    kind = "weighted " if result.tables.weighted else ""
    rows = list(zip(sample.tolist(), totals.tolist(), strict=True))
    if result.tables.rates:
        rates = [figure(1000 * x / t if t else None) for _, (x, t) in rows]
        rates[0] += " per 1,000 units of person-time"
        counts = [f"{'unweighted ' if kind else ''}{amount(cases)}/{amount(time)}" for (cases, time), _ in rows]
        return [f"{rate} ({count})" for rate, count in zip(rates, counts, strict=True)]
    decimals = 0 if sample.sum(axis=1).max() < 100 else 1
    return [
        f"{amount(cases)}/{amount(cases + others)}" + (f" ({kind}{share(x / (x + y), decimals)})" if x + y else "")
        for (cases, others), (x, y) in rows
    ]


def two_groups(result: Judged, table: Cells) -> tuple[str, str]:
    """The risks or rates of the exposed and the unexposed; in a case-control study, the exposed cases and controls."""
    sample, totals = (each.matrix.reshape(2, 2) for each in (table.sample, table))
    if result.options.design == "case-control":
        sample, totals = sample.T, totals.T
    first, second = frequencies(result, sample, totals)
    return first, second


def compared_groups(result: Judged) -> tuple[str, str]:
    """The same, for everybody whom the estimate describes."""
    return two_groups(result, result.compared)


def size_of_change(result: Judged, change: Change) -> str:
    """ "42% higher", of the crude figure against the adjusted one; empty where a percentage would mislead."""
    if change.share is None or (change.reverses and not is_ratio(result.measure)):
        return ""
    size = abs(change.share)
    # Near the threshold, a whole number would hide which side the change is on.
    text = f"{size:,.1%}" if size < 0.01 or abs(size - result.options.threshold) < 0.005 else f"{size:,.0%}"
    more, less = ("higher", "lower") if is_ratio(result.measure) else ("larger", "smaller")
    return "the same" if size < 0.0005 else f"{text} {more if change.share > 0 else less}"


def _from_to(result: Judged) -> tuple[str, str]:
    crude, adjusted = result.shown(result.crude).estimate, result.verdict.estimate.estimate
    return effect(crude, result.measure), effect(adjusted, result.measure)


def _movement(result: Judged) -> str:
    (crude, adjusted), name = _from_to(result), measure_name(result)
    verb = f"leaves the {name} at" if crude == adjusted else f"moves the {name} from {crude} to"
    return f"Adjusting for {stratifiers(result)} {verb} {adjusted}{unit(result.measure)}"


def _grounds(result: Judged, change: Change) -> str:
    """The headline's figures, and those that the cause was judged on if they are others."""
    found = result.confounding
    start, end = (effect(x, found.measure) for x in (found.crude, found.adjusted))
    if change.judged_on != result.measure:
        return f"{_movement(result)}, and the {measure_name(result, found.measure)} from {start} to {end}"
    return _movement(result)


def _little_change(result: Judged, change: Change) -> str:
    crude, adjusted = _from_to(result)
    text = _movement(result)
    if crude != adjusted and change.judged_on == result.measure:
        text = f"Adjusting for {stratifiers(result)} changes the {measure_name(result)} little, "
        text += f"from {crude} to {adjusted}{unit(result.measure)}"
    elif crude != adjusted:
        text += f", and changes the {measure_name(result, change.judged_on)} little"
    if result.options.design == "trial":
        return f"{text}."
    return (
        f"{text}, which suggests little confounding by {terms.confounders(result)}; other variables may still confound."
    )


def _non_collapsibility(result: Judged) -> str:
    also = ", or small counts," if result.tables.cells.zero_cell.any() else ""
    if result.verdict.fits_no_effect and not also:
        also = ", or chance,"
    other = "imbalance" if result.options.design == "trial" else "confounding"
    return f"{_movement(result)}, which suggests non-collapsibility{also} rather than {other}."


_SUGGESTS = {
    "positivity": ". That comes from the strata with one exposure group, which only the crude figure includes.",
    "no_confounder": ". By the causal diagram that is not confounding, so it is chance, or the diagram lacks an arrow.",
}


def _confounding(result: Judged, change: Change) -> str:
    cause = "a chance imbalance between the arms, or allocation that differed between strata"
    if change.cause == "confounding":
        doubt = ", though counts this small may explain it too" if change.may_be_chance else ""
        cause = f"confounding by {terms.confounders(result)}{doubt}"
    if not change.in_two_steps:
        return f"{_grounds(result, change)}, which suggests {cause}."
    middle = effect(result.confounding.adjusted, result.measure)
    second = "non-collapsibility" if "non_collapsibility" in result.verdict.codes else "how odds ratios average"
    if result.tables.cells.zero_cell.any():
        second += " or from small counts"
    return (
        f"{_movement(result)}, in two steps. The first, to {middle} (the odds ratio of the risks averaged over "
        f"strata), suggests {cause}. The second comes from {second}, and corrects no bias."
    )


def change_statement(result: Judged, change: Change) -> str:
    """What adjusting does to the estimate, and why."""
    crude, turned = _from_to(result)[0] + unit(result.measure), ", and points the other way" if change.reverses else ""
    match change.cause:
        case "matching":
            return f"The crude figure, {crude}, ignores the matching{turned}."
        case "unknown":
            same = len(set(_from_to(result))) == 1
            return f"{_movement(result)}." if same else f"The crude figure is {crude}{turned}."
        case "little":
            return _little_change(result, change)
        case "non_collapsibility":
            return _non_collapsibility(result)
        case "uneven_strata":
            return f"{_movement(result)}. That comes from how odds ratios average over these strata, not confounding."
        case "confounding" | "imbalance":
            return _confounding(result, change)
    return _grounds(result, change) + _SUGGESTS[change.cause]


def crude_against_adjusted(result: Judged, change: Change) -> str:
    """The one percentage, and whether the crude figure points the other way."""
    if change.cause in ("matching", "unknown"):
        return ""
    size = size_of_change(result, change) if change.passes_threshold else ""
    parts = [f"is {size}"] if size else []
    if change.reverses:
        turned = "points the other way"
        if "simpsons_paradox" in result.verdict.codes and result.sparsity.informative > 1:
            turned += " from every stratum (Simpson's paradox)"
        close = f"lies just on the other side of {null_value(result.measure):g}"
        parts.append(close if change.cause == "little" else turned)
    two_steps = change.in_two_steps and change.cause in ("confounding", "imbalance")
    return f"{'In all, the' if two_steps else 'The'} crude figure {', and '.join(parts)}." if parts else ""


def planned_analysis(result: Judged) -> str:
    unadjusted = with_limits(result, result.shown(result.crude), result.measure)
    adjusted = with_limits(result, result.verdict.estimate, result.measure)
    return (
        f"Report whichever analysis was planned: the {measure_name(result)} is {adjusted} adjusted for "
        f"{stratifiers(result)}, and {unadjusted} unadjusted."
    )


def test_phrase(scale: Homogeneity) -> str:
    return f"{scale.method} test, {p_phrase(scale.test.p if scale.test else None)}"


def _estimates_cited(result: Judged, agreement: Agreement, limited: bool) -> list[str]:
    measure, found = agreement.scale.measure, []
    for each in agreement.cited:
        if each.bears_estimate:
            interval = result.shown(result.strata[each.position], measure)
            text = (
                with_limits(result, interval, measure)
                if limited
                else effect(interval.estimate, measure) + unit(measure)
            )
            found.append(f"{text} in “{terms.stratum_name(result, each.position)}”")
    return found


def _counts_cited(result: Judged, position: int) -> str:
    cells = result.tables.cells
    first, second = two_groups(result, cells.where(np.arange(len(cells)) == position))
    return f"{first} against {second} in “{terms.stratum_name(result, position)}”"


def cited_strata(result: Judged, agreement: Agreement, tense: str = "is") -> str:
    """ "It is 2.70 (...) in “A” and 18.70 (...) in “B”." A stratum too thin to bear an estimate gives its counts."""
    estimates = _estimates_cited(result, agreement, limited=True)
    sentences = []
    if agreement.as_range and len(estimates) == 2:
        sentences.append(f"It {'runs' if tense == 'is' else 'ran'} from {estimates[0]} to {estimates[1]}.")
    elif estimates:
        sentences.append(f"It {tense} {listing(estimates)}.")
    if thin := [_counts_cited(result, each.position) for each in agreement.cited if not each.bears_estimate]:
        what = f"the {terms.frequency_name(result)}"
        if result.options.design == "case-control":
            what = "exposure among cases and controls"
        where = "Where the counts are too thin" if tense == "is" else "Where the counts were too thin"
        sentences.append(f"{where} for an estimate, {what} {tense} {listing(thin)}.")
    return " ".join(sentences)


def untested_strata(result: Judged, agreement: Agreement, past: bool = False) -> str:
    if not agreement.untested:
        return ""
    return f"The test {'left' if past else 'leaves'} out {terms.named_strata(result, agreement.untested)}."


def agreement_statement(result: Judged, agreement: Agreement, past: bool = False, then: str = "") -> str:
    """The graded conclusion of a homogeneity test, `then` what follows from it, and the strata that it leaves out."""
    name, test = measure_name(result, agreement.scale.measure), test_phrase(agreement.scale)
    if agreement.dissent is not None:
        test += f", but Zelen's exact test, {p_phrase(agreement.dissent)}"
    is_, are, differs = ("was", "were", "differed") if past else ("is", "are", "differs")
    estimates = _estimates_cited(result, agreement, limited=False)
    spread = ""
    if len(estimates) == len(agreement.cited) > 1:  # without the thin ones, the rest would not show the difference
        spread = f"{' to '.join(estimates) if agreement.as_range else listing(estimates)}; "
    threshold = f"{result.options.threshold * 100:g}%"
    of = f" of {stratifiers(result)}" if result.tables.names.by else ""
    text = {
        "differs": f"the {name} {differs} between strata{of} ({test}).",
        "differs_slightly": f"the {name} {differs} between strata by no more than {threshold}, too little to matter "
        f"({spread}{test}).",
        "may_differ": f"the {name} may {'have differed' if past else 'differ'} between strata "
        f"({spread}{test}); the data {are} too few to tell.",
        "no_evidence": f"there {is_} no clear evidence that the {name} {differs} between strata ({test}).",
        "too_small": f"the strata {are} too small to tell whether the {name} {differs} between them ({test}).",
        "untested": f"it {is_} not possible to test whether the {name} {differs} between strata.",
    }[agreement.grade]
    return " ".join(filter(None, (capital(text), then, untested_strata(result, agreement, past))))


def diagram_caveat(diagram: DiagramCheck | None) -> str:
    """For the results sentence of an estimate that may be reported."""
    caveats = {
        "not_shown": "By the backdoor criterion, this adjustment was not shown to be sufficient.",
        "unmeasured": "By the causal diagram, unmeasured confounding remains, so this is an association only.",
    }
    return caveats.get(diagram.status, "") if diagram else ""


def exact_dissent(result: Judged) -> str:
    test = result.verdict.association
    if test is None or test.dissent is None:
        return ""
    return f"The exact test disagrees ({p_phrase(test.dissent)}), so the result is borderline."


def requested(result: Judged, tense: str = "is") -> list[str]:
    """The further estimates that the user asked for."""
    measure, sentences = result.measure, []
    if (
        result.score
        and (score := result.score[measure])
        and score.lower is not None
        and result.verdict.method != "score"
    ):
        verb = "are" if tense == "is" else "were"
        sentences.append(f"The score limits of the {measure_name(result)} {verb} {limits(score, measure)}.")
    own = result.shown_standardized("custom") if result.options.standard else None
    if own and (interval := getattr(own, measure)).estimate is not None:
        turned = ", which points the other way" if result.verdict.standard_reverses else ""
        text = with_limits(result, Shown.of(interval, "wald"), measure)
        sentences.append(f"In the standard population, the {measure_name(result)} {tense} {text}{turned}.")
    if (smr := result.smr) and smr.estimate is not None:
        text = with_limits(result, Shown(smr.estimate, smr.lower, smr.upper, method="exact"), "rate_ratio")
        counts = f"{plural(smr.observed, 'case')} observed against {figure(smr.expected, 1)} expected"
        sentences.append(f"The standardised mortality ratio {tense} {text}, with {counts}.")
    return sentences

"""The answer: which number to report and why."""

import math

from stratcore.stats.inference import is_ratio, null_value
from stratcore.verdict import Judged
from stratcore.wording import terms
from stratcore.wording.findings import homogeneity_phrase
from stratcore.wording.numbers import DASH, confidence, effect, estimate, figure, limits, p_phrase, percent
from stratcore.wording.terms import capital, measure_name, stratifiers

ASSUMPTIONS = (
    "These are associations. Reading them as causal assumes consistency, conditional exchangeability "
    "(no confounding left within strata) and positivity."
)
_LISTED = 3


def is_stratified(result: Judged) -> bool:
    return result.stratified


def question(result: Judged) -> str:
    names = result.tables.names
    held = f", with {stratifiers(result)} held fixed" if is_stratified(result) else ""
    return f"Is {names.exposure} associated with {names.outcome}{held}?"


def _nothing_to_compare(result: Judged) -> str:
    cells = result.tables.cells
    if not cells.total.any():
        cause = "every count is zero. Enter the study's counts"
    elif not cells.exposed.any() or not cells.unexposed.any():
        cause = f"nobody is {'un' if cells.exposed.any() else ''}exposed. Check how the exposure is coded"
    elif not cells.both_groups.any():
        cause = "no stratum holds both exposed and unexposed people. Use fewer or coarser strata"
    else:
        cause = "no stratum with both exposure groups holds both cases and non-cases. Check the outcome and the strata"
    return f"There is no {measure_name(result)} to report: {cause}."


def _meaning(result: Judged) -> str:
    interval, measure, names = result.mantel_haenszel[result.measure], result.measure, result.tables.names
    value = interval.estimate or 0.0
    exposed, unexposed = terms.groups(names)
    subject = "odds" if measure == "odds_ratio" else terms.frequency_name(result)
    text = f"the {subject} of {terms.outcome(names)} {'are' if measure == 'odds_ratio' else 'is'} "
    if is_ratio(measure) and value in (0, math.inf):
        text += (
            f"{'higher' if value else 'lower'} {exposed} than {unexposed}, but an empty cell leaves the size unknown"
        )
    elif is_ratio(measure):
        text += f"{effect(value, measure)} times as high {exposed} as {unexposed}"
    else:
        size = (
            f"{figure(1000 * abs(value))} per 1,000 units of person-time"
            if result.tables.rates
            else f"{figure(100 * abs(value), 1)} percentage points"
        )
        text += f"{size} {'lower' if value < 0 else 'higher'} {exposed} than {unexposed}"
    if interval.lower is not None and interval.covers(null_value(measure)):
        text += f"; the interval includes {null_value(measure):g}, so the data also fit no association"
    return f"Within strata, {text}." if is_stratified(result) else f"{capital(text)}."


def _why(result: Judged) -> str:
    codes = result.verdict.codes
    crude = f"The crude figure, {effect(result.crude[result.measure].estimate, result.measure)},"
    if result.matched:
        return f"{crude} ignores the matching."
    if "simpsons_paradox" in codes:
        return f"{crude} points the other way, because it is confounded by {terms.confounders(result)}."
    if "confounding" in codes and result.verdict.through_positivity:
        return f"{crude} differs because it includes strata with only one exposure group."
    if "confounding" in codes:
        return f"{crude} is confounded by {terms.confounders(result)}."
    if "non_collapsibility" in codes:
        return f"{crude} differs through non-collapsibility of the odds ratio, not through confounding."
    text = "There is no sign of much confounding" if result.confounding.change is not None else ""
    if result.verdict.homogeneity.test:
        text += ", and no evidence" if text else "There is no evidence"
        text += f" that the {measure_name(result)} differs between strata"
    return text and f"{text}."


def _by_stratum(result: Judged) -> str:
    measure = result.measure
    strata = [stratum for stratum in result.strata if stratum[measure].estimate is not None]
    level, joiner, start = result.options.level, " and ", ""
    if len(strata) > _LISTED:
        ranked = sorted(strata, key=lambda stratum: stratum[measure].estimate or 0.0)
        strata, joiner, start = [ranked[0], ranked[-1]], " to ", "from "
    parts = [f"{estimate(s[measure], measure, None if i else level)} in “{s.label}”" for i, s in enumerate(strata)]
    return start + ", ".join(parts[:-1]) + joiner + parts[-1]


def answer(result: Judged) -> list[str]:
    """Two or three sentences, the first of which says what to report."""
    measure, name = result.measure, measure_name(result)
    pooled = result.mantel_haenszel[measure]
    if pooled.estimate is None:
        return [_nothing_to_compare(result)]
    cells = result.tables.cells
    if result.verdict.obstacle == "few_comparable":
        return [
            "Use fewer strata before you report an effect: most people have nobody to be compared with.",
            f"For the other {terms.people(result, cells.both_groups)}, "
            f"the adjusted {name} is {estimate(pooled, measure, result.options.level)}.",
        ]
    if result.verdict.obstacle == "biased":
        adjusted = f" adjusted for {stratifiers(result)}" if is_stratified(result) else ""
        return [
            "Change the stratifiers before you report an effect: by your causal diagram, this estimate is biased.",
            f"The {name}{adjusted} is {estimate(pooled, measure, result.options.level)}.",
        ]
    if result.verdict.differs:
        names = result.tables.names
        return [
            f"Report the {name} of each stratum, not one pooled figure.",
            f"The association of {names.exposure} with {names.outcome} depends on {stratifiers(result)} "
            f"({homogeneity_phrase(result.verdict.homogeneity)}): it is {_by_stratum(result)}.",
            f"The pooled {effect(pooled.estimate, measure)} is an average that hides this.",
        ]
    figures = estimate(pooled, measure, result.options.level)
    if not is_stratified(result):
        return [f"Report the {name}: {figures}.", _meaning(result)]
    sentences = [f"Report the {name} adjusted for {stratifiers(result)}: {figures}.", _meaning(result), _why(result)]
    return [sentence for sentence in sentences if sentence]


def key_figures(result: Judged) -> list[tuple[str, str, str]]:
    """Crude, adjusted and change, each as a label, a figure and a line of detail."""
    measure, name = result.measure, measure_name(result)

    def card(label: str, source: str) -> tuple[str, str, str]:
        interval = getattr(result, source)[measure]
        detail = capital(interval.note)
        if interval.lower is not None:
            detail = f"{confidence(result.options.level)} {limits(interval, measure)}"
            detail += f" ({interval.note})" if interval.note else ""
        if source == "crude" and result.crude.corrected and is_ratio(measure):
            detail += ", with 0.5 added to each count"
        return label, effect(interval.estimate, measure), detail

    if not is_stratified(result):
        return [card(capital(name), "mantel_haenszel")]
    change, detail = percent(result.confounding.classic_change, signed=True), "(crude − adjusted) / adjusted"
    if result.confounding.measure != measure:
        detail = "Says little: the adjusted difference may be zero"
    if change == DASH:
        detail = "Needs two finite estimates, the adjusted one not 0"
    return [card(f"Crude {name}", "crude"), card(f"Adjusted {name}", "mantel_haenszel"), ("Change", change, detail)]


def journal_sentence(result: Judged) -> str:
    """The result as a paper would state it."""
    measure, name, names, level = result.measure, measure_name(result), result.tables.names, result.options.level
    pooled = result.mantel_haenszel[measure]
    if pooled.estimate is None:
        return _nothing_to_compare(result)
    start = f"In follow-up with {result.n:,} cases, the " if result.tables.rates else f"Among {result.n:,} people, the "
    contrast = f"{names.exposure} ({names.exposed} vs {names.unexposed})" if names.exposed else names.exposure
    subject = f"{name} for the association of {contrast} with {terms.outcome(names)}"
    if result.verdict.differs:
        test = homogeneity_phrase(result.verdict.homogeneity)
        return f"{start}{subject} varied with {stratifiers(result)} ({test}): {_by_stratum(result)}."
    test_result = result.tests.cmh if is_stratified(result) else result.crude.chi_square
    p = f"; {p_phrase(test_result.p)}" if test_result else ""
    if result.sparsity.needs_exact and (exact := result.exact) and exact.p is not None:
        ratio = result.measures[0]
        p = f"; as the data were sparse, the exact {measure_name(result, ratio)} was "
        p += f"{estimate(exact.ratio, ratio, level)}, {p_phrase(exact.p)}"
    if not is_stratified(result):
        return f"{start}{subject} was {estimate(pooled, measure, level)}{p}."
    text = f"{start}Mantel-Haenszel {subject}, adjusted for {stratifiers(result)}, "
    text += f"was {estimate(pooled, measure, level)}{p}"
    return f"{text}." if result.matched else f"{text}; the crude {name} was {estimate(result.crude[measure], measure)}."


def one_line(result: Judged) -> str:
    """The question and its headline figure, for a list."""
    figures = estimate(result.mantel_haenszel[result.measure], result.measure, result.options.level)
    name = f"Adjusted {measure_name(result)}" if is_stratified(result) else capital(measure_name(result))
    return f"{question(result)} {name} {figures}{', but it differs between strata' * result.verdict.differs}."

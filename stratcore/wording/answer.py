"""The verdict in words: the answer, its key figures, the results sentence, and a line for a list."""

import math

from stratcore.figures.base import BaseFigures
from stratcore.figures.shown import Shown
from stratcore.stats.inference import is_ratio, null_value
from stratcore.verdict import Judged
from stratcore.verdict.model import Change
from stratcore.wording import statements, terms
from stratcore.wording.numbers import DASH, confidence, effect, figure, limits, p_phrase, plural
from stratcore.wording.statements import with_limits
from stratcore.wording.terms import capital, measure_name, stratifiers, unit

ASSUMPTIONS = (
    "These are associations. Reading them as causal assumes consistency, conditional exchangeability "
    "(no confounding left within strata) and positivity."
)


def is_stratified(result: Judged) -> bool:
    return result.stratified


def adjusted(result: BaseFigures) -> str:
    """To follow the name of a measure."""
    if result.matched:
        return " within matched sets"
    return f" adjusted for {stratifiers(result)}" if result.stratified else ""


def _headline(result: Judged, extra: str = "") -> str:
    return with_limits(result, result.verdict.estimate, result.measure, extra)


def question(result: BaseFigures) -> str:
    """A title, such as "Smoking and death, adjusted for age"."""
    return terms.pair(result) + (f",{adjusted(result)}" if result.stratified else "")


def _nothing_to_compare(result: Judged) -> str:
    cells = result.tables.cells
    if not cells.total.any():
        cause = "every count is zero. Enter the study's counts"
    elif not cells.exposed.any() or not cells.unexposed.any():
        cause = f"nobody is {'un' if cells.exposed.any() else ''}exposed. Check how the exposure is coded"
    elif not cells.both_groups.any():
        cause = "no stratum holds both exposed and unexposed people. Use fewer or coarser strata"
    elif result.stratified:
        cause = "no stratum with both exposure groups holds both cases and non-cases. Check the outcome and the strata"
    else:
        cause = f"{'everybody' if cells.cases.any() else 'nobody'} is a case. Check how the outcome is coded"
    text = f"There is no {measure_name(result)} to report: {cause}."
    if cells.both_groups.any() and result.options.design != "case-control":
        text += f" If the counts are right, the {measure_name(result, result.measures[-1])} still has limits."
    return text


def _groups(result: Judged) -> str:
    if result.matched:
        return ""
    first, second = statements.compared_groups(result)
    where = "Overall, "
    if result.tables.cells.one_group.any():
        where = "In the strata that hold both groups, "
    elif not result.stratified:
        where = ""
    if result.options.design == "case-control":
        return capital(f"{where}{first} of the cases were exposed, against {second} of the controls.")
    exposed, unexposed = terms.sides(result)
    return capital(
        f"{where}the {terms.frequency_name(result)} in {exposed} and {unexposed} is {first} against {second}."
    )


def _meaning(result: Judged) -> str:
    verdict, measure = result.verdict, result.measure
    value, (exposed, unexposed) = verdict.estimate.estimate or 0.0, terms.sides(result)
    text = "the odds of the outcome are " if measure == "odds_ratio" else f"the {terms.frequency_name(result)} is "
    if abs(value - null_value(measure)) < 1e-12:
        text += f"the same in {exposed} as in {unexposed}"
    elif is_ratio(measure) and value in (0, math.inf):
        text += f"{'higher' if value else 'lower'} in {exposed}, but an empty cell leaves the size unknown"
    elif is_ratio(measure):
        text += f"{effect(value, measure)} times as high in {exposed} as in {unexposed}"
    else:
        size = f"{figure(100 * abs(value), 1)} percentage points"
        if result.tables.rates:
            size = f"{figure(1000 * abs(value))} per 1,000 units of person-time"
        text += f"{size} {'lower' if value < 0 else 'higher'} in {exposed} than in {unexposed}"
    if verdict.fits_no_effect:
        text += f"; the interval includes {null_value(measure):g}, so the data also fit no association"
    return f"Within {'sets' if result.matched else 'strata'}, {text}." if result.stratified else f"{capital(text)}."


def _why(result: Judged, change: Change | None) -> list[str]:
    if change is None:
        return []
    sentences = [statements.change_statement(result, change), statements.crude_against_adjusted(result, change)]
    if change.cause == "imbalance":
        sentences.append(statements.planned_analysis(result))
    return sentences


def _refusal(result: Judged) -> list[str]:
    name = measure_name(result)
    if result.verdict.obstacle == "no_estimate":
        return [_nothing_to_compare(result), _groups(result) if result.tables.cells.both_groups.any() else ""]
    if result.verdict.obstacle == "few_comparable":
        return [
            "Use fewer strata before you report an effect: most people have nobody to be compared with.",
            f"For the other {terms.people(result, result.tables.cells.both_groups)}, "
            f"the adjusted {name} is {_headline(result)}.",
        ]
    return [
        "Change the stratifiers before you report an effect: by your causal diagram, this estimate is biased.",
        f"The {name}{adjusted(result)} is {_headline(result)}.",
    ]


def answer(result: Judged) -> list[str]:
    """A few sentences, the first of which says what to report."""
    verdict, name = result.verdict, measure_name(result)
    change, agreement = verdict.change, verdict.agreement
    if verdict.report == "nothing":
        sentences = _refusal(result)
        if change and change.reverses:
            crude = effect(result.shown(result.crude).estimate, result.measure) + unit(result.measure)
            sentences.append(f"The crude figure, {crude}, points the other way.")
    elif verdict.report == "strata" and agreement:
        sentences = [
            f"Report the {name} of each stratum, not only one pooled figure.",
            statements.agreement_statement(result, agreement),
            statements.cited_strata(result, agreement),
            f"The average over strata is {_headline(result)}.",
            _groups(result),
            *_why(result, change if change and (change.reverses or change.cause != "little") else None),
        ]
        if result.options.design == "trial":
            sentences.append("Unless this comparison was planned, treat the difference as a hypothesis.")
    else:
        sentences = [f"Report the {name}{adjusted(result)}: {_headline(result)}.", _meaning(result), _groups(result)]
        sentences += _why(result, change)
        if agreement:
            sentences.append(statements.agreement_statement(result, agreement))
        if agreement and agreement.grade == "differs":
            sentences.append("Propensity strata name no kind of person, so report their average.")
    return [sentence for sentence in sentences if sentence]


def _card(result: Judged, label: str, interval: Shown) -> tuple[str, str, str]:
    detail = capital(interval.note)
    if interval.lower is not None:
        detail = f"{confidence(result.options.level)} {limits(interval, result.measure)}{unit(result.measure)}"
        detail += f" ({interval.method})" if interval.for_sparse_data else ""
    return capital(label), effect(interval.estimate, result.measure), detail


def key_figures(result: Judged) -> list[tuple[str, str, str]]:
    """Crude, adjusted and change, each as a label, a figure and a line of detail."""
    verdict, name = result.verdict, measure_name(result)
    kind = "matched " if result.matched else "average " if verdict.report == "strata" else "adjusted "
    label = (kind if result.stratified else "") + name
    if verdict.obstacle in ("biased", "few_comparable"):
        label += ", not fit to report"
    headline = _card(result, label, verdict.estimate)
    if not result.stratified or result.matched:
        return [headline]
    cards = [_card(result, f"crude {name}", result.shown(result.crude)), headline]
    if verdict.report == "nothing" or verdict.change is None:
        return cards
    size, detail = statements.size_of_change(result, verdict.change), "(crude − adjusted) / adjusted"
    if verdict.change.judged_on != result.measure:
        detail = "No percentage: the adjusted difference may be zero"
    elif not size:
        detail = "No percentage: " + ("it points the other way" if verdict.change.share else "a ratio is 0 or infinite")
    return [*cards, ("The crude figure is", size or DASH, detail)]


def _who_was_studied(result: Judged) -> str:
    n, exposure, outcome = result.verdict.n, terms.exposure(result), terms.outcome(result)
    if matched := result.matched:
        return (
            f"Of {matched.sets:,} matched sets of cases{outcome} and controls, {matched.discordant:,} "
            f"({plural(n, 'person', 'people')}) were discordant for the exposure{exposure}."
        )
    first, second = statements.compared_groups(result)
    start = (
        f"In follow-up with {plural(n, 'case')}" if result.tables.rates else f"Among {plural(n, 'person', 'people')}"
    )
    if result.tables.cells.one_group.any():
        start += " in strata that held both exposure groups"
    if result.options.design == "case-control":
        cases = f"{first} of the cases{outcome}"
        return f"{start}, the exposure{exposure} was present in {cases} and {second} of the controls."
    exposed, unexposed = terms.named_sides(result)
    frequency = f"{terms.frequency_name(result)} of the outcome{outcome}"
    per = " per unit of person-time" if result.tables.rates else ""
    return f"{start}, the {frequency}{per} was {first} in {exposed} and {second} in {unexposed}."


def _crude_clause(result: Judged) -> str:
    if not result.stratified or result.matched:
        return ""
    whom = ", which also counts the strata with one exposure group," if result.tables.cells.one_group.any() else ""
    crude = with_limits(result, result.shown(result.crude), result.measure)
    return f"; the crude {measure_name(result)}{whom} was {crude}"


def _qualifications(result: Judged) -> list[str]:
    verdict, sentences = result.verdict, []
    if verdict.association and verdict.association.conflicts:
        sentences.append(terms.P_AND_LIMITS["exact" if verdict.method == "exact" else "borderline"])
    if "common_outcome" in verdict.codes:
        ratio = with_limits(result, result.shown(result.mantel_haenszel, "risk_ratio"), "risk_ratio")
        name = ("adjusted " if result.stratified else "") + measure_name(result, "risk_ratio")
        sentences.append(
            f"As the outcome was common, the odds ratio does not approximate the {name}, which was {ratio}."
        )
    if verdict.diagram and verdict.diagram.status == "not_shown":
        sentences.append("By the backdoor criterion, this adjustment was not shown to be sufficient.")
    return sentences


def journal_sentence(result: Judged) -> str:
    """The result as a paper would state it; or, where there is nothing to report, why not."""
    verdict, name = result.verdict, measure_name(result)
    if verdict.obstacle == "no_estimate":
        return _nothing_to_compare(result)
    if verdict.obstacle == "few_comparable":
        return "There is no result to state: most people have nobody to be compared with. Use fewer strata."
    if verdict.obstacle == "biased":
        return f"There is no result to state: by the causal diagram, the {name}{adjusted(result)} is biased."
    p = ""
    if test := verdict.association:
        p = ("exact " if test.method == "exact" else "") + p_phrase(test.p)
    sentences, agreement = [_who_was_studied(result)], verdict.agreement
    if verdict.report == "strata" and agreement:
        sentences += [
            statements.agreement_statement(result, agreement, past=True),
            statements.cited_strata(result, agreement, "was"),
            f"Its Mantel-Haenszel average was {_headline(result)}{_crude_clause(result)}.",
        ]
    else:
        kind = ("weighted " if result.tables.weighted else "") + ("Mantel-Haenszel " if result.stratified else "")
        sentences.append(f"The {kind}{name}{adjusted(result)} was {_headline(result, p)}{_crude_clause(result)}.")
        if agreement and agreement.grade in ("differs", "differs_slightly", "may_differ"):
            sentences.append(statements.agreement_statement(result, agreement, past=True))
    return " ".join([*sentences, *_qualifications(result)])


def one_line(result: Judged) -> str:
    """The question and its verdict, for a list."""
    verdict, name = result.verdict, measure_name(result)
    if verdict.obstacle:
        reasons = {
            "no_estimate": f"the counts give no {name}",
            "few_comparable": "most people have nobody to be compared with",
            "biased": "by the causal diagram the estimate is biased",
        }
        return f"{question(result)}: nothing to report, as {reasons[verdict.obstacle]}."
    if verdict.report == "strata":
        return f"{question(result)}: the {name} differs between strata; on average {_headline(result)}."
    return f"{question(result)}: {name} {_headline(result)}."

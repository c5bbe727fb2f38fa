"""The verdict in words: the answer as prose, for a page, and as a line in a list."""

import math

from stratcore.figures.base import BaseFigures
from stratcore.figures.diagnostics import Pairs
from stratcore.stats.inference import is_ratio, null_value
from stratcore.verdict import Judged
from stratcore.wording import statements, terms
from stratcore.wording.brief import Brief
from stratcore.wording.numbers import effect, figure
from stratcore.wording.statements import with_limits
from stratcore.wording.terms import capital, measure_name, stratifiers, unit

ASSUMPTIONS = (
    "These are associations. Reading them as causal assumes consistency, conditional exchangeability "
    "(no confounding left within strata) and positivity."
)


def adjusted(result: BaseFigures) -> str:
    """To follow the name of a measure."""
    if result.matched:
        return " within matched sets"
    return f" adjusted for {stratifiers(result)}" if result.stratified else ""


def headline(result: Judged, extra: str = "") -> str:
    return with_limits(result, result.verdict.estimate, result.measure, extra)


def question(result: BaseFigures) -> str:
    """A title, such as "Smoking and death, adjusted for age"."""
    names, contrast = result.tables.names.shown, isinstance(result, Judged) and result.part_of
    levels = f" ({names.exposed} against {names.unexposed})" if contrast else ""
    return terms.pair(result) + levels + (f",{adjusted(result)}" if result.stratified else "")


def nothing_to_compare(result: Judged) -> str:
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
    if cells.both_groups.any() and result.options.design != "case-control" and not result.tables.survey:
        text += f" If the counts are right, the {measure_name(result, result.measures[-1])} still has limits."
    return text


def discordant(pairs: Pairs) -> str:
    case, control = (f"{count:,}" if count else "none" for count in (pairs.case_only, pairs.control_only))
    return f"only the case was exposed in {case}, and only the control in {control}"


def _groups(result: Judged) -> str:
    if matched := result.matched:
        if pairs := matched.pairs:
            return f"Of {matched.sets - matched.incomplete:,} pairs, {discordant(pairs)}."
        return f"The estimate rests on the {matched.discordant:,} of {matched.sets:,} sets that differ in exposure."
    if not result.tables.cells.both_groups.any():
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
    frequency = terms.frequency_name(result)
    return capital(f"{where}the {frequency} in {exposed} is {first} against {second} in {unexposed}.")


def _meaning(result: Judged) -> str:
    verdict, measure = result.verdict, result.measure
    value, (exposed, unexposed) = verdict.estimate.estimate or 0.0, terms.sides(result)
    text = "the odds of the outcome are " if measure == "odds_ratio" else f"the {terms.frequency_name(result)} is "
    if not result.compared.informative.any():
        who = "Everybody" if result.compared.cases.any() else "Nobody"
        return f"{who} in either group had the outcome, so only the limits say how large a difference could be."
    if abs(value - null_value(measure)) < 1e-12:
        text += f"the same in {exposed} as in {unexposed}"
    elif is_ratio(measure) and value in (0, math.inf):
        text += f"{'higher' if value else 'lower'} in {exposed}, though with an empty cell only the limits say how much"
    elif measure == "risk_ratio":  # the outcome may be a wanted one, of which "risk" reads backwards
        text = f"the outcome is {effect(value, measure)} times as common in {exposed} as in {unexposed}"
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


def _change(result: Judged) -> list[str]:
    change = result.verdict.change
    if result.models and not result.stratified:
        return ["This figure is crude; the main table has the adjusted ones."]
    if change is None or (result.verdict.differs and change.cause == "little" and not change.reverses):
        return []
    return [statements.change_statement(result, change), statements.crude_against_adjusted(result, change)]


def _agreement(result: Judged) -> list[str]:
    verdict = result.verdict
    if (agreement := verdict.agreement) is None:
        return []
    then = ""
    if verdict.differs:
        then = statements.cited_strata(result, agreement)
    elif agreement.grade == "differs":
        then = "Propensity strata name no kind of person, so report their average."
    sentences = [statements.agreement_statement(result, agreement, then=then)]
    if verdict.differs and result.options.design == "trial":
        sentences.append("Unless this comparison was planned, treat the difference as a hypothesis.")
    return sentences


def _by_stratum(result: Judged) -> str:
    cited = result.verdict.agreement.cited if result.verdict.agreement else ()
    what = measure_name(result) if any(each.bears_estimate for each in cited) else "counts"
    return f"Report the {what} of each stratum"


def _refusal(result: Judged) -> list[str]:
    verdict, name = result.verdict, measure_name(result)
    if verdict.obstacle == "no_estimate":
        return [nothing_to_compare(result)]
    if verdict.obstacle == "few_comparable":
        sentences = [
            "Use fewer strata before you report an effect: most people have nobody to be compared with.",
            f"For the other {terms.people(result, result.tables.cells.both_groups)}, "
            f"the adjusted {name} is {headline(result)}.",
        ]
    else:
        mend = "Change the stratifiers" if result.tables.names.by else "Stratify"
        sentences = [
            f"{mend} before you report an effect: by your causal diagram, this estimate is biased.",
            f"The {name}{adjusted(result)} is {headline(result)}.",
        ]
    if verdict.change and verdict.change.reverses:
        crude = effect(result.shown(result.crude).estimate, result.measure) + unit(result.measure)
        sentences.append(f"The crude figure, {crude}, points the other way.")
    return sentences


def _is_imbalanced(result: Judged) -> bool:
    return result.verdict.change is not None and result.verdict.change.cause == "imbalance"


def _plainer_too(result: Judged) -> str:
    if "common_outcome" not in result.verdict.codes:
        return ""
    return f"Give the {measure_name(result, 'risk_ratio')} too: the outcome is common."


def _instruction(result: Judged) -> list[str]:
    """What to report, where one figure will do."""
    name, estimate = measure_name(result), headline(result)
    if _is_imbalanced(result):
        return [statements.planned_analysis(result), _plainer_too(result)]
    if "common_outcome" in result.verdict.codes:
        plainer = measure_name(result, "risk_ratio")
        return [f"Report the {name}{adjusted(result)}, {estimate}, only beside the {plainer}: the outcome is common."]
    return [f"Report the {name}{adjusted(result)}: {estimate}."]


def answer(result: Judged) -> list[str]:
    """A few sentences, the first of which says what to report."""
    if result.verdict.report == "nothing":
        sentences = [*_refusal(result), _groups(result)]
    elif result.verdict.report == "strata":
        sentences = [
            f"{_by_stratum(result)}, not only one pooled figure.",
            _plainer_too(result),
            *_agreement(result),
            f"The average over strata is {headline(result)}.",
            _groups(result),
            *_change(result),
        ]
    else:
        sentences = [*_instruction(result), _meaning(result), _groups(result), *_change(result), *_agreement(result)]
    if result.verdict.report != "nothing":
        sentences += [*statements.requested(result), statements.diagram_caveat(result.verdict.diagram)]
    return [sentence for sentence in sentences if sentence]


def brief(result: Judged) -> Brief:
    """The same answer for a page."""
    verdict, name = result.verdict, measure_name(result)
    figures, crude = headline(result), ""
    if result.stratified and not result.matched:
        crude = f"; crude {effect(result.shown(result.crude).estimate, result.measure)}"
    if verdict.report == "nothing":
        lead, detail, why = f"No {name} to report", "", _refusal(result)
        why[0] = capital(why[0].removeprefix(f"There is no {name} to report: "))
    elif verdict.report == "strata":
        lead, detail = _by_stratum(result), f"Average {name} {figures}{crude}"
        why = [*_agreement(result), *_change(result), *statements.requested(result)]
    else:
        number, _, limits = figures.partition(" ")
        kind = "matched " if result.matched else "adjusted " if result.stratified else "crude " if result.models else ""
        lead, detail = capital(f"{kind}{name} {number}"), limits + crude
        planned = "Report whichever analysis was planned, adjusted or not." if _is_imbalanced(result) else ""
        why = [_meaning(result), *_change(result), planned, *_agreement(result), *statements.requested(result)]
    return Brief(question(result), lead, detail, _groups(result), tuple(filter(None, why)), verdict.report == "nothing")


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
    if result.tables.weighted:
        name = f"weighted {name}"
    if verdict.report == "strata":
        return f"{question(result)}: the {name} differs between strata; on average {headline(result)}."
    text = f"{question(result)}: {name} {headline(result)}"
    if result.models and not result.stratified:
        last = result.models[-1]
        adjusted = "" if last.verdict.obstacle else f"; in model {len(result.models)}, {headline(last)}"
        text = f"{question(result)}: crude {name} {headline(result)}{adjusted}"
    return f"{text}."

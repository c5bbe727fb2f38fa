"""The verdict as the results of a paper state it."""

from stratcore.figures.shown import CONDITIONAL
from stratcore.verdict import Judged
from stratcore.wording import statements, terms
from stratcore.wording.answer import adjusted, discordant, headline, nothing_to_compare
from stratcore.wording.numbers import figure, p_phrase, plural
from stratcore.wording.statements import with_limits
from stratcore.wording.terms import measure_name


def _who_was_studied(result: Judged) -> str:
    n, exposure, outcome = result.verdict.n, terms.exposure(result), terms.outcome(result)
    if matched := result.matched:
        text = f"Of {matched.sets:,} matched sets of cases{outcome} and controls, {matched.discordant:,} "
        text += f"({plural(n, 'person', 'people')}) were discordant for the exposure{exposure}"
        return f"{text}: {discordant(matched.pairs)}." if matched.pairs else f"{text}."
    (first, second), (exposed, unexposed) = statements.compared_groups(result), terms.named_sides(result)
    where = " in strata that held both exposure groups" if result.tables.cells.one_group.any() else ""
    if result.tables.rates:
        return (
            f"There {'was' if n == 1 else 'were'} {plural(n, 'case')}{outcome}{where}, "
            f"at a rate of {first} in {exposed} and {second} in {unexposed}."
        )
    start = f"Among {plural(n, 'person', 'people')}{where}"
    if result.options.design == "case-control":
        return f"{start}, {first} of the cases{outcome} and {second} of the controls had the exposure{exposure}."
    verb = "was present" if result.options.design == "cross-sectional" else "occurred"
    return f"{start}, the outcome{outcome} {verb} in {first} of {exposed} and {second} of {unexposed}."


def _estimator(result: Judged) -> str:
    """To stand before the name of the measure."""
    if result.verdict.estimate.note == CONDITIONAL:
        return f"{CONDITIONAL} "
    return ("weighted " if result.tables.weighted else "") + ("Mantel-Haenszel " if result.stratified else "")


def _per_thousand(result: Judged) -> str:
    """A rate difference on the scale of the rates before it."""
    value = result.verdict.estimate.estimate
    return f", or {figure(1000 * value)} per 1,000" if value and result.measure == "rate_difference" else ""


def _crude_clause(result: Judged) -> str:
    if not result.stratified or result.matched:
        return ""
    whom = ", which also counts the strata with one exposure group," if result.tables.cells.one_group.any() else ""
    kind = "unadjusted" if result.options.design == "trial" else "crude"
    crude = with_limits(result, result.shown(result.crude), result.measure)
    return f"; the {kind} {measure_name(result)}{whom} was {crude}"


def _qualifications(result: Judged) -> list[str]:
    verdict, sentences = result.verdict, []
    if verdict.association and verdict.association.conflicts:
        sentences.append(terms.P_AND_LIMITS["exact" if verdict.method == "exact" else "borderline"])
    sentences.append(statements.exact_dissent(result))
    if "common_outcome" in verdict.codes:
        ratio = with_limits(result, result.shown(result.mantel_haenszel, "risk_ratio"), "risk_ratio")
        name = ("adjusted " if result.stratified else "") + measure_name(result, "risk_ratio")
        sentences.append(f"The outcome was common, so we also give the {name}: {ratio}.")
        if verdict.of_risk_ratio and (verdict.differs or verdict.of_risk_ratio.grade in ("differs", "may_differ")):
            sentences.append(statements.agreement_statement(result, verdict.of_risk_ratio, past=True))
    return [*sentences, *statements.requested(result, "was"), statements.diagram_caveat(verdict.diagram)]


def journal_sentence(result: Judged) -> str:
    """The result as a paper would state it; or, where there is nothing to report, why not."""
    verdict, name = result.verdict, measure_name(result)
    if verdict.obstacle == "no_estimate":
        return nothing_to_compare(result)
    if verdict.obstacle == "few_comparable":
        return "There is no result to state: most people have nobody to be compared with. Use fewer strata."
    if verdict.obstacle == "biased":
        return f"There is no result to state: by the causal diagram, the {name}{adjusted(result)} is biased."
    p = ""
    if test := verdict.association:
        p = ("exact " if test.method == "exact" else "") + p_phrase(test.p)
    agreement = ""
    if verdict.agreement:
        cited = statements.cited_strata(result, verdict.agreement, "was") if verdict.differs else ""
        agreement = statements.agreement_statement(result, verdict.agreement, past=True, then=cited)
    if verdict.differs:
        average = f"Averaged over strata, the {_estimator(result)}{name} was {headline(result)}{_per_thousand(result)}"
        main = [agreement, f"{average}{_crude_clause(result)}."]
    else:
        estimate = f"{_estimator(result)}{name}{adjusted(result)} was {headline(result, p)}{_per_thousand(result)}"
        main = [f"The {estimate}{_crude_clause(result)}.", agreement]
    return " ".join(filter(None, [_who_was_studied(result), *main, *_qualifications(result)]))

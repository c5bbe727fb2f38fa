"""The verdict on levels in words: the answer, the results sentence, and a line for a list."""

from stratcore.stats.inference import null_value
from stratcore.verdict import Judged
from stratcore.verdict.levels import JudgedLevels
from stratcore.wording import statements, terms
from stratcore.wording.answer import adjusted, question
from stratcore.wording.brief import Brief
from stratcore.wording.levels import terms as levels
from stratcore.wording.levels.terms import MOST_NAMED, span, test_phrase
from stratcore.wording.numbers import effect, listing, p_phrase, plural
from stratcore.wording.terms import capital, measure_name, stratifiers


def _within(result: JudgedLevels) -> str:
    if not result.stratified:
        return ""
    return "within matched sets, " if result.matched else f"within strata of {stratifiers(result)}, "


def _exposure_pattern(result: JudgedLevels, past: bool) -> str:
    verdict, name, across = result.verdict, measure_name(result), span(levels.in_order(result))
    is_, differs, tends, does = ("was", "differed", "tended", "did") if past else ("is", "differs", "tends", "does")
    rise = "rise" if verdict.direction > 0 else "fall"
    rises = {"rise": "rose", "fall": "fell"}[rise] if past else f"{rise}s"
    trend, general = test_phrase(result, "trend"), test_phrase(result, "general_association")
    if verdict.pattern == "every_step":
        text = f"The {name} {rises} at every step {across} ({trend})"
        if verdict.bent:  # that test is of a straight line in the risks, whatever the measure
            what = "share of cases" if result.options.design == "case-control" else terms.frequency_name(result)
            text += (
                f", though the {what} {is_} not linear in the scores ({test_phrase(result, 'departure_from_trend')})"
            )
        return f"{text}."
    if verdict.pattern == "trend":
        known = len(_reportable(result)) + 1 == len(result.order) == len(set(result.scores or ()))
        return f"The {name} {tends} to {rise} {across} ({trend})" + (
            f", though it {does} not {rise} at every step." if known else "."
        )
    what = "outcome" if result.options.design == "case-control" else terms.frequency_name(result)
    if verdict.pattern == "differs":
        text = f"The {what} {differs} between the levels ({general})"
        if verdict.test != "trend":
            return f"{text}."
        if verdict.bent:
            bend = f"{trend}; {test_phrase(result, 'departure_from_trend')}"
            slope = result.tests.trend
            if slope and slope.p < 1 - result.options.level:
                return f"{text}. The {name} {rises} overall {across}, but {does} not follow a steady trend ({bend})."
            return f"{text}, but {does} not follow a steady trend {across} ({bend})."
        return f"{text}, with no clear evidence of a trend {across} ({trend})."
    if verdict.test == "trend":
        return f"There {is_} no clear evidence of a trend {across} ({trend}), or of any difference ({general})."
    return f"There {is_} no clear evidence that the {what} {differs} between the levels ({general})."


def _outcome_pattern(result: JudgedLevels, past: bool) -> str:
    verdict, test = result.verdict, test_phrase(result, result.verdict.test)
    grades, doses = levels.outcome_levels(result), levels.in_order(result)
    outcome, exposure = f"the outcome{terms.outcome(result)}", levels.exposure(result)
    is_, differs, lies, moves = ("was", "differed", "lay", "moved") if past else ("is", "differs", "lies", "moves")
    if verdict.pattern == "trend":
        goes = "went" if past else "goes"
        towards, away = (grades[-1], grades[0]) if verdict.direction > 0 else (grades[0], grades[-1])
        if len(doses) == 2:
            return f"{outcome} {lies} further towards “{towards}” with “{doses[1]}” than with “{doses[0]}” ({test})."
        return (
            f"on average {outcome} {moves} away from “{away}” and towards “{towards}” "
            f"as {exposure} {goes} {span(doses)} ({test})."
        )
    claims = {
        "correlation": f"{outcome} {moves} steadily one way across the levels of {exposure}",
        "row_mean_scores": f"the average level of {outcome} {differs} between the levels of {exposure}",
        "general_association": f"the distribution of {outcome} {differs} between the levels of {exposure}",
    }
    claim = f"{claims[verdict.test]} ({test})."
    return claim if verdict.pattern == "differs" else f"there {is_} no clear evidence that {claim}"


def pattern(result: JudgedLevels, past: bool = False) -> str:
    """What the tests across the levels show."""
    if result.verdict.pattern == "untested":
        cause = "The clusters are too few for" if result.tables.survey else "These counts do not allow"
        return f"{cause} the {levels.TEST_NAMES[result.verdict.test]}."
    if result.levels.outcome:
        return capital(_within(result) + _outcome_pattern(result, past))
    return _exposure_pattern(result, past)


def fitting_test(result: JudgedLevels) -> str:
    """Which of the three tests fits an outcome with levels, and why."""
    key, several = result.verdict.test, len(result.levels.exposure) > 2
    if key == "correlation":
        why = "both the exposure's and the outcome's levels have an order"
    elif key == "row_mean_scores":
        why = "the outcome's levels have an order"
        why += " and the exposure's have none" if several else " and there are two groups to compare"
    else:
        why = "the outcome's levels are taken to have no order"
    return f"the {levels.TEST_NAMES[key]}, which fits because {why}"


def _groups(result: JudgedLevels, tense: str) -> str:
    """The risk or rate at each level."""
    if result.options.design == "case-control" or len(result.levels.exposure) > MOST_NAMED:
        return ""
    sample, totals = result.tables.sample.sum(axis=0), result.tables.cube.sum(axis=0)
    groups = statements.frequencies(result, sample, totals)
    parts = [f"{text} for “{label}”" for text, label in zip(groups, levels.exposure_levels(result), strict=True)]
    where = "overall, " if result.stratified else ""
    return capital(f"{where}the {terms.frequency_name(result)} {tense} {listing(parts)}.")


def _chance_findings(result: JudgedLevels) -> str:
    if result.verdict.pattern != "no_evidence" or not result.verdict.standing_out or len(result.contrasts) < 2:
        return ""
    named = levels.names_of(result, (result.contrasts[i] for i in result.verdict.standing_out))
    null, count = null_value(result.measure), len(result.contrasts)
    return f"The limits for {named} exclude {null:g}, but among {count} comparisons that may be chance."


def _homogeneity_of(result: JudgedLevels, positions: tuple[int, ...]) -> str:
    parts = []
    for contrast in (result.contrasts[i] for i in positions):
        if (found := contrast.verdict.agreement) and found.scale.test:
            without = f", leaving out {terms.named_strata(result, found.untested)}" if found.untested else ""
            parts.append(f"{levels.name_of(result, contrast)} ({p_phrase(found.scale.test.p)}{without})")
    return listing(parts)


def _untested(result: JudgedLevels) -> str:
    agreements = (each.verdict.agreement for each in result.contrasts)
    strata = sorted({i for found in agreements if found for i in found.untested})
    return f" For some level, the test leaves out {terms.named_strata(result, strata)}." if strata else ""


def agreement(result: JudgedLevels, past: bool = False) -> str:
    """Whether the strata agree, for all the contrasts together."""
    verdict, name = result.verdict, measure_name(result)
    graded = [(i, found.grade) for i, each in enumerate(result.contrasts) if (found := each.verdict.agreement)]
    is_, differs = ("was", "differed") if past else ("is", "differs")
    between = f"between strata of {stratifiers(result)}"
    if verdict.differing:
        return f"The {name} {differs} {between} for {_homogeneity_of(result, verdict.differing)}."
    if doubtful := tuple(i for i, grade in graded if grade in ("differs", "may_differ")):
        among = f", but among {len(graded)} tests that may be chance" if len(graded) > 1 else ""
        differ = "have differed" if past else "differ"
        return f"The {name} may {differ} {between} for {_homogeneity_of(result, doubtful)}{among}."
    thin = [result.contrasts[i] for i, grade in graded if grade in ("too_small", "untested")]
    if not graded:
        return ""
    if len(thin) == len(graded):
        return f"The strata {'were' if past else 'are'} too small to tell whether the {name} {differs} between them."
    text = f"There {is_} no clear evidence that any level's {name} {differs} between strata"
    if any(grade == "differs_slightly" for _, grade in graded):
        text += " by enough to matter"
    if thin:
        text += f", though for {levels.names_of(result, thin)} the strata {'were' if past else 'are'} too small to tell"
    return f"{text}.{_untested(result)}"


def _reversals(result: JudgedLevels) -> str:
    if result.verdict.crude_reverses and result.verdict.pattern in ("every_step", "trend"):
        return "Without the strata, the counts point the other way."
    turned = [each for each in result.contrasts if each.verdict.change and each.verdict.change.reverses]
    return f"For {levels.names_of(result, turned)}, the crude figure points the other way." if turned else ""


def _refusal(result: JudgedLevels) -> str:
    """Why there is nothing to report, and the mend."""
    if result.verdict.obstacle == "biased":
        return "by your causal diagram, these stratifiers bias the result. Change them"
    if result.verdict.obstacle == "few_comparable":
        return "most people have nobody to be compared with. Use fewer strata"
    if not result.sizes.any():
        return "every count is zero. Enter the study's counts"
    if not result.comparable.any():
        return "no stratum holds two levels of the exposure. Use fewer or coarser strata"
    if result.levels.outcome and result.tables.survey:
        return "the clusters are too few, or the outcome does not vary. Merge some levels"
    if result.tests.general_association is None:
        return "the outcome does not vary where levels can be compared. Check how the outcome is coded"
    return f"no level can be compared with the reference, {levels.reference(result)}. Choose another reference"


def _reportable(result: JudgedLevels) -> list[Judged]:
    return [each for each in result.contrasts if each.verdict.obstacle is None]


def _against(result: JudgedLevels) -> str:
    comma = "," if result.stratified else ""
    return f"against {levels.reference(result)}{comma}{adjusted(result)}"


def answer(result: JudgedLevels) -> list[str]:
    """A few sentences, the first of which says what to report."""
    verdict, name = result.verdict, measure_name(result)
    if verdict.obstacle:
        return [f"There is nothing to report: {_refusal(result)}."]
    if result.levels.outcome:
        sentences = [f"Report the shares with {fitting_test(result)}.", pattern(result), _reversals(result)]
        return [sentence for sentence in sentences if sentence]
    figures = levels.estimates(result) if len(result.contrasts) < MOST_NAMED else ""
    if verdict.report == "strata":
        sentences = [
            f"Report the {name} of each level against {levels.reference(result)} by stratum, not only pooled.",
            agreement(result),
            figures and f"On average over strata it is {figures}.",
            pattern(result),
        ]
    else:
        sentences = [
            f"Report the {name} of each level {_against(result)}{f': {figures}' if figures else ''}.",
            pattern(result),
            _chance_findings(result),
            _groups(result, "is"),
            agreement(result),
        ]
    return [sentence for sentence in (*sentences, _reversals(result)) if sentence]


def brief(result: JudgedLevels) -> Brief:
    """The same for a page, where the plot right below gives the limits."""
    verdict, title, name = result.verdict, question(result), measure_name(result)
    if verdict.obstacle:
        return Brief(title, "Nothing to report", why=(f"{capital(_refusal(result))}.",), is_refusal=True)
    if result.levels.outcome:
        lead, why = capital(test_phrase(result, verdict.test)), [pattern(result), f"Report {fitting_test(result)}."]
        return Brief(title, lead, why=tuple(filter(None, [*why, _reversals(result)])))
    figures = [effect(each.verdict.estimate.estimate, result.measure) for each in _reportable(result)]
    named = len(figures) < MOST_NAMED
    kind = "average " if verdict.differs else "adjusted " if result.stratified else ""
    kind += "weighted " if result.tables.weighted else ""
    lead = (
        f"{capital(kind + name)}{'s' if len(result.contrasts) > 1 else ''} {listing(figures) if named else 'by level'}"
    )
    detail = f"{terms.unit(result.measure)} " + (
        f"for {levels.names_of(result, _reportable(result))} " if named else ""
    )
    why = [pattern(result), _chance_findings(result), agreement(result)]
    if verdict.differs:
        why = [pattern(result), agreement(result), "So report the levels by stratum too."]
    detail = f"{detail}against {levels.reference(result)}".strip()
    return Brief(title, lead, detail, _groups(result, "is"), why=tuple(filter(None, [*why, _reversals(result)])))


def journal_sentence(result: JudgedLevels) -> str:
    """The result as a paper would state it; or, where there is nothing to report, why not."""
    verdict, name = result.verdict, measure_name(result)
    if verdict.obstacle:
        return f"There is no result to state: {_refusal(result)}."
    who = (
        f"In follow-up with {plural(verdict.n, 'case')}"
        if result.tables.rates
        else f"Among {plural(verdict.n, 'person', 'people')}"
    )
    if result.sizes[~result.comparable].any():
        who += " in strata that held two or more exposure levels"
    if result.levels.outcome:
        text = pattern(result, past=True)
        return f"{who}, {text[0].lower()}{text[1:]}"
    kind = "Mantel-Haenszel " if result.stratified else ""
    weighted = "weighted " if result.tables.weighted else ""
    sentences = [
        f"{who}, the {weighted}{kind}{name} of the outcome{terms.outcome(result)} "
        f"by level of {levels.exposure(result)}, {_against(result)}, was {levels.estimates(result)}.",
        pattern(result, past=True),
    ]
    if lacking := [each for each in result.contrasts if each.verdict.obstacle]:
        sentences.insert(1, f"It could not be estimated for {levels.names_of(result, lacking)}.")
    if verdict.differing or verdict.differing_alone:
        sentences.append(agreement(result, past=True))
    if "common_outcome" in verdict.codes:
        sentences.append(f"As the outcome was common, these do not approximate {measure_name(result, 'risk_ratio')}s.")
    return " ".join([*sentences, statements.diagram_caveat(verdict.diagram)]).strip()


def headline(result: JudgedLevels) -> str:
    """The verdict in a few words."""
    verdict = result.verdict
    if verdict.obstacle:
        return f"nothing to report, as {_refusal(result).partition('. ')[0]}"
    found = {
        "every_step": "a trend",
        "trend": "a trend",
        "differs": "the levels differ",
        "no_evidence": "no clear association",
        "untested": "not tested",
    }[verdict.pattern]
    key = "general_association" if verdict.pattern == "differs" and verdict.test == "trend" else verdict.test
    text = (
        f"{found} ({'weighted ' if result.tables.weighted and result.levels.outcome else ''}{test_phrase(result, key)})"
    )
    if result.levels.outcome:
        return text
    short = brief(result)
    text = f"{short.lead[0].lower()}{short.lead[1:]} {short.detail}; {text}"
    return f"{text}; the strata differ" if verdict.differs else text


def one_line(result: JudgedLevels) -> str:
    """The question and its verdict, for a list."""
    return f"{question(result)}: {headline(result)}."

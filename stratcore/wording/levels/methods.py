"""The methods paragraph of an analysis by levels."""

from stratcore.verdict.levels import JudgedLevels
from stratcore.version import VERSION
from stratcore.wording import methods as shared
from stratcore.wording import survey
from stratcore.wording.levels import terms as levels
from stratcore.wording.levels.answer import fitting_test
from stratcore.wording.numbers import listing
from stratcore.wording.paper.summary import paper_methods
from stratcore.wording.terms import measure_name


def _all(labels: list[str]) -> str:
    return listing(labels, most=len(labels), quote=True)


def _estimation(result: JudgedLevels) -> list[str]:
    by_method: dict[str, list[str]] = {}
    for each in result.contrasts:
        if each.verdict.obstacle != "no_estimate":
            by_method.setdefault(shared.limits(each, result.measure), []).append(levels.name_of(result, each))
    kinds = [text if len(by_method) == 1 else f"{text} ({listing(names)})" for text, names in by_method.items()]
    kind = "Mantel-Haenszel " if result.stratified else ""
    text = f"We estimated the {kind}{measure_name(result)} of each level against {levels.reference(result)}, "
    text += f"from those two levels alone, with {', or '.join(kinds)}"
    return [
        f"{text}; the limits are not adjusted for the number of levels." if len(result.contrasts) > 1 else f"{text}."
    ]


def _tests(result: JudgedLevels) -> list[str]:
    scores, tests = f"scoring the levels {levels.scores(result)}", result.tests
    if result.levels.outcome:
        sentences = [
            f"The outcome's levels were {_all(levels.outcome_levels(result))}"
            f"{', scored in even steps' if result.outcome_ordered else ''}.",
            f"Of the generalised Cochran-Mantel-Haenszel tests we report {fitting_test(result)}.",
        ]
        if result.verdict.test == "correlation":
            sentences.append(f"It scored the exposure's levels {levels.scores(result)}.")
    else:
        general = "the generalised Cochran-Mantel-Haenszel test"
        sentences = [f"We tested for any difference between the levels with {general}."]
        if result.verdict.test == "trend" and tests.trend:
            sentences = [
                f"We tested for trend with the Mantel extension test, {scores}, "
                f"and for any difference between the levels with {general}."
            ]
        if tests.departure_from_trend:
            sentences.append("The difference of those two statistics tested for departure from the trend.")
    return [*sentences, "No test has a continuity correction."]


def _checks(result: JudgedLevels) -> list[str]:
    options, sentences = result.options, []
    scales = [found.scale for each in result.contrasts if (found := each.verdict.agreement) and found.scale.test]
    if scales:
        tests = listing(list(dict.fromkeys(scale.method for scale in scales)), last="or")
        shared_out = f", shared among the {len(scales)} tests by Bonferroni's method" if len(scales) > 1 else ""
        sentences.append(
            f"We tested each level's {measure_name(result)} for homogeneity across strata with the {tests} test, "
            f"at the {options.alpha * 100:g}% level{shared_out}."
        )
    elif result.stratified and result.contrasts and not result.matched:
        sentences.append("Homogeneity across strata could not be tested.")
    judged = [each for each in result.contrasts if each.verdict.change]
    return [*sentences, *dict.fromkeys(text for each in judged for text in shared.change_criterion(each))]


def methods(result: JudgedLevels) -> str:
    sentences = [*shared.data(result), f"The exposure's levels were {_all(levels.exposure_levels(result))}."]
    sentences += survey.methods(result)
    if result.verdict.obstacle == "no_estimate":
        sentences.append("The levels could not be compared on these counts.")
    else:
        sentences += [*(_estimation(result) if result.contrasts else ()), *_tests(result), *_checks(result)]
    sentences += shared.failures(result.verdict.diagram, result.verdict.obstacle)
    return " ".join([*sentences, *paper_methods(result), f"We used Stratified Analysis {VERSION}."])

"""The methods paragraph: what was run for one result, and what failed."""

from functools import reduce

from stratcore.figures.base import BaseFigures
from stratcore.figures.diagnostics import SMALL_CELL
from stratcore.figures.shown import CONDITIONAL
from stratcore.stats.exact import HAS_EXACT
from stratcore.stats.homogeneity import SMALL_SAMPLE
from stratcore.verdict import Judged
from stratcore.verdict.model import DiagramCheck, Obstacle
from stratcore.version import VERSION
from stratcore.wording import survey, terms
from stratcore.wording.limits import limits
from stratcore.wording.numbers import listing
from stratcore.wording.paper.notes import propensity_terms
from stratcore.wording.paper.summary import paper_methods
from stratcore.wording.terms import measure_name

_DESIGNS = {"trial": "a randomised trial"}
_TESTS = {
    "cmh": "the Cochran-Mantel-Haenszel test without continuity correction",
    "pearson": "Pearson's chi-square test without continuity correction",
    "score": "the score test",
    "exact": "the two-sided exact conditional test",
}
_SURVEY_TEST = "the design-based Cochran-Mantel-Haenszel test"


def _design(result: BaseFigures) -> str:
    design = result.options.design
    if result.tables.rates:
        return f"person-time from {_DESIGNS.get(design, 'a cohort')}"
    return "a matched case-control study" if result.matched else _DESIGNS.get(design, f"a {design} study")


def data(result: BaseFigures) -> list[str]:
    names, source, occupied = result.tables.names, result.tables.source, result.occupied
    of = f" of {terms.stratifiers(result)}" if names.by else ""
    strata = f", in {occupied:,} strata{of}" if result.stratified else ""
    sentences = [
        f"We analysed the association between the exposure{terms.exposure(result)} and the outcome"
        f"{terms.outcome(result)} as {_design(result)}{f', in {occupied:,} sets' if result.matched else strata}."
    ]
    if source is None:
        return sentences
    sentences += [reduce(names.within, (names.exposure, names.outcome, *names.by), band) for band in source.bands]
    if fit := source.propensity:
        sentences.append(
            f"The propensity score came from an unpenalised logistic regression of the exposure on "
            f"{propensity_terms(result.tables)} among complete cases"
            f"{', was trimmed to the range common to both groups' if fit.trimmed else ''} and was cut into "
            f"{fit.quantiles} quantile groups; intervals treat these strata as fixed."
        )
    if source.exclusions:
        parts = "; ".join(f"{each.rows:,} {names.within(each.text, each.column)}" for each in source.exclusions)
        left_out = parts if len(source.exclusions) == 1 else f"{source.excluded:,} ({parts})"
        sentences.append(f"Of {source.rows:,} rows we used {source.used:,} and left out {left_out}.")
    return sentences


def _estimation(result: Judged) -> list[str]:
    verdict, kind = result.verdict, "Mantel-Haenszel " if result.stratified else ""
    if verdict.estimate.note == CONDITIONAL:
        kind = f"{CONDITIONAL} "
    text = f"We estimated the {kind}{measure_name(result)}, with {limits(result, result.measure)}"
    if verdict.association:
        test = _SURVEY_TEST if result.tables.survey else _TESTS[verdict.association.method]
        text += f", and tested for association with {test}"
    sentences = [f"{text}."]
    if "exact_test_disagrees" in verdict.codes:
        sentences.append(f"We checked that with {_TESTS['exact']}.")
    if "common_outcome" in verdict.codes:
        name = measure_name(result, "risk_ratio")
        sentences.append(
            f"As the outcome was common, we also estimated the {name}, with {limits(result, 'risk_ratio')}."
        )
    if result.stratified and not (result.matched or result.tables.survey):
        text = "Crude and stratum estimates have Wald limits"
        cells = result.tables.cells
        if result.sparsity.with_small_cells or (cells.smallest_expected[cells.both_groups] < SMALL_CELL).any():
            other = "exact" if result.measure in HAS_EXACT else "Miettinen-Nurminen"
            text += f", or {other} ones where an expected count is under 5 or Wald's are undefined or out of range"
        sentences.append(f"{text}.")
    if "positivity" in verdict.codes:
        sentences.append("Strata with one exposure group counted in the crude estimate only.")
    return sentences


def _homogeneity(result: Judged) -> list[str]:
    verdict, options = result.verdict, result.options
    scales = [each for each in (verdict.multiplicative, verdict.of_risk_ratio, verdict.additive) if each]

    by_test: dict[str, list[str]] = {}
    for each in scales:
        if each.grade != "untested":
            among = f" on {each.scale.strata_tested:,} of the strata" if each.untested else ""
            test = f"the {each.scale.method} test{among}"
            by_test.setdefault(test, []).append(measure_name(result, each.scale.measure))
    sentences = []
    if tests := [f"of the {listing(names)} with {test}" for test, names in by_test.items()]:
        sentences.append(f"At the {options.alpha * 100:g}% level, we tested homogeneity {', and '.join(tests)}.")
    if any(each.scale.method == SMALL_SAMPLE for each in scales):
        sentences.append(
            "In the small-sample test each stratum adds the lesser of its deviance and its score statistic."
        )
    if any(each.scale.strata.after_all_strata for each in scales):
        sentences.append(
            "Where a test of all the strata gave p of 0.01 or more, a test of the large ones or of the most outlying "
            "one took its place only at p under 0.01."
        )
    if not options.exact and any(each.dissent is not None for each in scales):
        sentences.append("We checked a rejection that rested on thin strata with Zelen's exact test.")
    if failed := [measure_name(result, each.scale.measure) for each in scales if each.grade == "untested"]:
        sentences.append(f"Homogeneity of the {listing(failed)} could not be tested.")
    if verdict.agreement and verdict.agreement.rejected and "propensity_strata" not in verdict.codes:
        sentences.append(
            "Where homogeneity was rejected, we reported strata separately if their estimates differed by more than "
            f"{options.threshold * 100:g}%."
        )
    return sentences


def change_criterion(result: Judged) -> list[str]:
    change = result.verdict.change
    if change is None or change.cause == "matching":
        return []
    against = "the Mantel-Haenszel one"
    if result.confounding.steps[-1].cause == "non_collapsibility":
        against = "the odds ratio of the two risks averaged with Mantel-Haenszel weights"
    sign = "imbalance between the arms" if result.options.design == "trial" else "confounding"
    return [
        f"We took a difference of more than {result.options.threshold * 100:g}% between the crude "
        f"{measure_name(result, change.judged_on)} and {against} as a sign of {sign}."
    ]


def _extras(result: Judged) -> list[str]:
    sentences = []
    if result.standardized and result.standardized.custom:
        how, shown = "the weights taken as fixed", result.shown_standardized("custom")
        if result.tables.rates and not result.tables.survey:
            how = "the gamma limits of Fay and Feuer, and Fay's for their ratio"
        elif shown != result.standardized.custom:
            how += " and, as counts were small, a beta analogue of Fay and Feuer's limits"
        sentences.append(
            f"We standardised the {terms.frequency_name(result)}s directly to an external population, with {how}."
        )
    if result.smr:
        sentences.append(
            "The standardised mortality ratio takes the rates of the unexposed as known, and has exact Poisson limits."
        )
    if result.score:
        newcombe = "" if result.tables.rates else " and Newcombe"
        sentences.append(f"We also calculated Miettinen-Nurminen{newcombe} score limits, with Mantel-Haenszel weights.")
    is_shown = result.options.exact or (result.measure in HAS_EXACT and result.verdict.method != "exact")
    if is_shown and (exact := result.exact) and exact.p is not None:
        zelen = ", and Zelen's exact test of its homogeneity" if exact.zelen and not exact.zelen.note else ""
        sentences.append(
            f"As a check we calculated the conditional maximum-likelihood {measure_name(result, result.measures[0])}, "
            f"with exact and mid-P limits{zelen}."
        )
    return sentences


def failures(diagram: DiagramCheck | None, obstacle: Obstacle | None) -> list[str]:
    sentences = []
    if diagram:
        checked = "We checked the stratifiers against a causal diagram"
        outcomes = {
            "sufficient": f"{checked}, and they met the backdoor criterion.",
            "not_shown": f"{checked}: they failed the backdoor criterion, so are not shown to be sufficient.",
            "biased": f"{checked}: they failed the backdoor criterion, and by that diagram the estimate is biased.",
            "unmeasured": f"{checked}: no set of measured variables met the backdoor criterion.",
            "unchecked": "The stratifiers could not be checked against the causal diagram.",
        }
        sentences.append(outcomes[diagram.status])
    if obstacle == "few_comparable":
        sentences.append("Most people were in strata with one exposure group, so the estimate is not fit to report.")
    return sentences


def methods(result: Judged) -> str:
    if result.verdict.obstacle == "no_estimate":
        run = [f"The {measure_name(result)} could not be estimated from these counts."]
    else:
        run = [*_estimation(result), *_homogeneity(result), *change_criterion(result), *_extras(result)]
    if "one_contrast" in result.verdict.codes:
        run.insert(0, f"This contrast further left out those at {terms.other_levels(result)}.")
    failed = failures(result.verdict.diagram, result.verdict.obstacle)
    sentences = [*data(result), *survey.methods(result), *run, *failed, *paper_methods(result)]
    return " ".join([*sentences, f"We used Stratified Analysis {VERSION}."])

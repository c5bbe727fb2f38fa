"""The methods paragraph: exactly what was run for one result."""

from stratcore.verdict import Judged
from stratcore.version import VERSION
from stratcore.wording import terms
from stratcore.wording.answer import is_stratified
from stratcore.wording.numbers import listing
from stratcore.wording.terms import measure_name

_VARIANCES = {
    "odds_ratio": "Robins-Breslow-Greenland",
    "risk_ratio": "Greenland-Robins",
    "risk_difference": "Sato",
    "rate_ratio": "Greenland-Robins",
    "rate_difference": "Greenland-Robins",
}


def _data(result: Judged) -> list[str]:
    names, source = result.tables.names, result.tables.source
    design = "matched case-control" if result.matched else result.options.design
    strata = f" in {result.sparsity.occupied:,} strata of {terms.stratifiers(result)}" if is_stratified(result) else ""
    kind = "person-time from a cohort" if result.tables.rates else f"a {design} study"
    sentences = [f"We analysed the association of {names.exposure} with {names.outcome}{strata}, as {kind}."]
    if names.exposed:
        case = f", and {names.outcome} = {names.case} as a case" if names.case else ""
        sentences.append(
            f"We counted {names.exposure} = {names.exposed} as exposed and {names.unexposed} as unexposed{case}."
        )
    if source is None:
        return sentences
    sentences += source.bands
    if fit := source.propensity:
        sentences.append(
            f"The propensity score came from an unpenalised logistic regression of {names.exposure} on "
            f"{listing(fit.terms, most=len(fit.terms))} among complete cases"
            f"{', was trimmed to the range common to both groups' if fit.trimmed else ''} and was cut into "
            f"{fit.quantiles} quantile groups; intervals treat these strata as fixed."
        )
    if source.exclusions:
        parts = "; ".join(f"{each.rows:,} {each.text}" for each in source.exclusions)
        sentences.append(f"Of {source.rows:,} rows we used {source.used:,} and left out {source.excluded:,} ({parts}).")
    return sentences


def _adjustment(result: Judged) -> list[str]:
    options, found = result.options, result.modification
    pooled = listing([f"{measure_name(result, m)} ({_VARIANCES[m]} variance)" for m in result.measures])
    sentences = [
        f"We estimated the Mantel-Haenszel {pooled}, and tested for association with the "
        "Cochran-Mantel-Haenszel test without continuity correction."
    ]
    if result.matched:
        return sentences
    if scales := [scale for scale in (found.multiplicative, found.additive) if scale and scale.test]:
        tests = [
            f"the {measure_name(result, scale.measure)} with the {scale.method} test"
            + (
                f" on the {scale.strata_tested:,} strata with large enough expected counts"
                if scale.strata_too_thin
                else ""
            )
            for scale in scales
        ]
        sentences.append(f"We tested homogeneity of {listing(tests)}, at the {options.alpha * 100:g}% level.")
    marginal = result.confounding.steps[-1].cause == "non_collapsibility"
    against = "marginal odds ratio standardised to the whole study" if marginal else "Mantel-Haenszel estimate"
    sentences.append(
        f"We defined confounding as a difference of more than {options.threshold * 100:g}% between the crude "
        f"{measure_name(result, result.confounding.measure)} and the {against}."
    )
    if result.standardized and result.standardized.total:
        sentences.append("Standardised results use the g-formula with fixed weights.")
    if result.tables.cells.one_group.any():
        sentences.append("Strata with one exposure group counted in the crude table only.")
    return sentences


def methods(result: Judged) -> str:
    options, exact_name = result.options, measure_name(result, result.measures[0])
    sentences = _data(result)
    sentences.append(
        f"{'Crude and stratum estimates' if is_stratified(result) else 'Estimates'} have Wald "
        f"{options.level * 100:g}% confidence limits, on the log scale for ratios, and uncorrected chi-square tests."
    )
    if not result.matched and any(stratum.corrected for stratum in (*result.strata, result.crude)):
        sentences.append(
            "A table with a zero cell had 0.5 added to each count for its own ratios and Wald homogeneity tests."
        )
    if is_stratified(result):
        sentences += _adjustment(result)
    if result.exact and result.exact.p is not None:
        sentences.append(
            f"The exact {exact_name} is the conditional maximum-likelihood estimate, with central and mid-P limits."
        )
    elif result.mantel_haenszel[result.measures[0]].note == "exact limit":
        sentences.append(f"As the {exact_name} was 0 or infinite, its limit is the exact conditional one.")
    if options.diagram:
        sentences.append("We checked the stratifiers against a causal diagram with the backdoor criterion.")
    return " ".join([*sentences, f"We used Stratified Analysis {VERSION}."])

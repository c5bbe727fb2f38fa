"""What the measures, groups and strata of a result are called."""

from typing import cast

from stratcore.stats.inference import Mask, Measure
from stratcore.tables import Names
from stratcore.verdict import Judged
from stratcore.wording.numbers import amount, listing, percent, plural

_YES, _NO = ("yes", "y", "true"), ("no", "n", "false")  # values that go without saying
_LONGEST_LIST = 200
_TESTS = {
    "cmh": "No association: Cochran-Mantel-Haenszel",
    "cmh_corrected": "No association: the same, continuity-corrected",
    "breslow_day": "Same odds ratio: Breslow-Day",
    "tarone": "Same odds ratio: Tarone",
    "woolf": "Same odds ratio: Woolf",
    "woolf_inverse_variance": "Same odds ratio: Woolf, inverse-variance",
}


def name_in_design(measure: Measure, design: str) -> str:
    name = measure.replace("_", " ")
    return name.replace("risk", "prevalence") if design == "cross-sectional" else name


def measure_name(result: Judged, measure: Measure | None = None) -> str:
    return name_in_design(measure or result.measure, result.options.design)


def frequency_name(result: Judged) -> str:
    return "rate" if result.tables.rates else "prevalence" if result.options.design == "cross-sectional" else "risk"


def test_name(result: Judged, key: str) -> str:
    """For a field of `Tests`."""
    return _TESTS.get(key) or f"Same {measure_name(result, cast(Measure, key.removesuffix('_homogeneity')))}: Wald"


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def stratifiers(result: Judged) -> str:
    """What the strata are made of. The names of a propensity score's covariates come last in `by`."""
    source, by = result.tables.source, result.tables.names.by
    if source and source.propensity:
        return listing([*by[: -len(source.propensity.terms)], "the propensity score"])
    return confounders(result)


def confounders(result: Judged) -> str:
    return listing(result.tables.names.by) or ("the matching" if result.matched else "the stratifier")


def outcome(names: Names) -> str:
    return names.outcome if names.case.lower() in ("", *_YES) else f"{names.outcome} = {names.case}"


def groups(names: Names) -> tuple[str, str]:
    """Phrases for the exposed and the unexposed, each with its preposition."""
    if names.exposed and not (names.exposed.lower() in _YES and names.unexposed.lower() in _NO):
        return f"for {names.exposure} = {names.exposed}", f"for {names.exposure} = {names.unexposed}"
    if names.exposure == Names.exposure:
        return "in the exposed", "in the unexposed"
    return f"with {names.exposure}", "without"


def named_strata(result: Judged, which: Mask) -> str:
    """Their names, or their number where the names would swamp the sentence."""
    names = listing([result.tables.labels[i] for i in which.nonzero()[0]], quote=True)
    return names if len(names) <= _LONGEST_LIST else f"{which.sum():,} strata"


def people(result: Judged, which: Mask) -> str:
    """How much of the study lies in some strata."""
    total = result.tables.cells.total
    size = total[which].sum()
    share = percent(size / total.sum())
    return (
        f"{amount(size)} of person-time ({share})"
        if result.tables.rates
        else f"{plural(size, 'person', 'people')} ({share})"
    )

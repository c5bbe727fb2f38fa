"""What the measures, groups and strata of a result are called."""

import re
from collections.abc import Iterable
from itertools import takewhile
from typing import cast

from stratcore.figures.base import BaseFigures
from stratcore.figures.shown import CONDITIONAL, Shown
from stratcore.stats.inference import Interval, Mask, Measure
from stratcore.tables import Names
from stratcore.verdict import Judged
from stratcore.wording.numbers import amount, listing, percent, plural

P_AND_LIMITS = {
    "exact": "The exact p-value and limits disagree, so the result is borderline: the p-value adds two tails that are "
    "unequal here, while the limits allow each tail half of the error rate.",
    "borderline": "The p-value and the limits come from different approximations and disagree, so the result is "
    "borderline.",
}
_PLAIN_SIDES = (("yes", "no"), ("exposed", "unexposed"))  # values that go without saying
_SPARSE_LIMITS = {"exact": "Exact", "score": "Miettinen-Nurminen score", "beta": "Beta"}
_STARTS_WITH_VERB = re.compile(r"(is|are|was|were|has|have|had|did|does|ate|drank|took|uses) ", re.IGNORECASE)
_MERE_ROLES = ("exposed", "exposure", "arm", "group", "outcome", "case", "the exposure", "the outcome")
_BARE_LEVEL = re.compile(r"-?[\d.]+|Yes|No")
_LEVELS_LOOKED_AT = 20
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


def measure_name(result: BaseFigures, measure: Measure | None = None) -> str:
    return name_in_design(measure or result.measure, result.options.design)


def frequency_name(result: BaseFigures) -> str:
    return "rate" if result.tables.rates else "prevalence" if result.options.design == "cross-sectional" else "risk"


def test_name(result: BaseFigures, key: str) -> str:
    """For a field of `Tests`."""
    return _TESTS.get(key) or f"Same {measure_name(result, cast(Measure, key.removesuffix('_homogeneity')))}: Wald"


def statistic_name(result: BaseFigures) -> str:
    return "F" if result.tables.survey else "Chi-square"


def capital(text: str) -> str:
    """A first word such as eGFR or pH keeps its spelling."""
    first = "".join(takewhile(str.isalpha, text))
    return text if first[1:] != first[1:].lower() else text[:1].upper() + text[1:]


def unit(measure: Measure) -> str:
    """To follow a figure or the name of a measure."""
    return " per unit of person-time" if measure == "rate_difference" else ""


def unusual_limits(interval: Interval | None) -> str:
    """A footnote for limits that are not the large-sample ones."""
    if not isinstance(interval, Shown) or interval.lower is None:
        return ""
    if kind := _SPARSE_LIMITS.get(interval.method):
        about = f", about the {CONDITIONAL} estimate" if interval.note == CONDITIONAL else ""
        return f"{kind} limits{about}, as counts are small."
    return f"{capital(interval.note)}." if interval.note else ""


def _as_noun(name: str) -> str:
    """A name such as "is old" cannot follow "adjusted for" without quotation marks."""
    return f"“{name}”" if _STARTS_WITH_VERB.match(name) else name


def stratifiers(result: BaseFigures) -> str:
    """What the strata are made of. The names of a propensity score's covariates come last in `by`."""
    source, by = result.tables.source, [_as_noun(name) for name in result.tables.names.shown.by]
    if source and source.propensity:
        return listing([*by[: -len(source.propensity.terms)], "the propensity score"])
    return listing(by) or ("the matching" if result.matched else "the stratifier")


def confounders(result: Judged) -> str:
    """To follow a mention of the stratifiers: those that a diagram lets confound, or a score's covariates."""
    names, diagram = result.tables.names, result.verdict.diagram
    possible = diagram.confounders if diagram and diagram.confounders else names.by
    named = listing([_as_noun(names.variable(name)) for name in possible])
    if len(possible) > 1 and named == stratifiers(result):
        return "these variables"
    return named or "it"


def pair(result: BaseFigures) -> str:
    """The exposure and the outcome, to start a title. A name such as "pH" or "age_group" keeps its spelling."""
    names = result.tables.names.shown
    first = names.exposure.partition(" ")[0]
    return f"{capital(names.exposure) if first.isalpha() and first.islower() else names.exposure} and {names.outcome}"


def _aside(name: str, level: str) -> str:
    """A name may be a noun, an adjective or a code, so it stands in brackets after words of our own."""
    parts = [part for part in ("" if name.lower() in _MERE_ROLES else name, level) if part]
    return f" ({': '.join(parts)})" if parts else ""


def _is_yes_or_no(names: Names) -> bool:
    return not names.exposed or (names.exposed.lower(), names.unexposed.lower()) in _PLAIN_SIDES


def exposure(result: BaseFigures) -> str:
    """To follow "the exposure": " (smoking)", " (sex: male against female)", or nothing if it has no name."""
    names = result.tables.names.shown
    return _aside(names.exposure, "" if _is_yes_or_no(names) else f"{names.exposed} against {names.unexposed}")


def outcome(result: BaseFigures) -> str:
    """To follow "the outcome" or "cases": " (ill)", " (status: dead)", or nothing if it has no name."""
    names = result.tables.names.shown
    return _aside(names.outcome, "" if names.case.lower() in ("", "yes") else names.case)


def sides(result: Judged) -> tuple[str, str]:
    if result.options.design == "trial":
        return "the treatment arm", "the control arm"
    return "the exposed", "the unexposed"


def named_sides(result: Judged) -> tuple[str, str]:
    """ "the exposed (sex: male)" and "the unexposed (female)"."""
    names, (exposed, unexposed) = result.tables.names.shown, sides(result)
    if _is_yes_or_no(names):
        return exposed + exposure(result), unexposed
    return exposed + _aside(names.exposure, names.exposed), f"{unexposed} ({names.unexposed})"


def other_levels(result: Judged) -> str:
    """Those that a contrast leaves out."""
    names = result.tables.names
    return listing(names.levels(names.exposure, result.part_of.other_levels if result.part_of else ()), quote=True)


def stratum_name(result: BaseFigures, position: int) -> str:
    """A level such as 0 or Yes says nothing without its variable."""
    labels, by = result.tables.shown_labels, result.tables.names.shown.by
    is_bare = len(by) == 1 and any(map(_BARE_LEVEL.fullmatch, labels[:_LEVELS_LOOKED_AT]))
    return f"{by[0]} = {labels[position]}" if is_bare else labels[position]


def named_strata(result: BaseFigures, positions: Iterable[int]) -> str:
    """Their names, or their number where the names would swamp the sentence."""
    labels = [stratum_name(result, i) for i in positions]
    names = listing(labels, quote=True)
    return names if len(names) <= _LONGEST_LIST else f"{len(labels):,} strata"


def people(result: Judged, which: Mask) -> str:
    """How much of the study lies in some strata."""
    total = result.tables.cells.sample.total
    size = total[which].sum()
    share = percent(size / total.sum())
    return (
        f"{amount(size)} of person-time ({share})"
        if result.tables.rates
        else f"{plural(size, 'person', 'people')} ({share})"
    )

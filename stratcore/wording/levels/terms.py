"""What the levels of a result are called, and the phrases that its sentences and tables share."""

from collections.abc import Iterable

from stratcore.figures.levels import TestKey
from stratcore.names import Names
from stratcore.stats.inference import Measure
from stratcore.verdict import Judged
from stratcore.verdict.levels import JudgedLevels
from stratcore.wording import terms
from stratcore.wording.numbers import listing, p_phrase
from stratcore.wording.statements import with_limits

TEST_NAMES: dict[TestKey, str] = {
    "trend": "test for trend",
    "departure_from_trend": "test of departure from trend",
    "correlation": "correlation test",
    "row_mean_scores": "row mean scores test",
    "general_association": "test of general association",
}
MOST_NAMED = 5  # levels whose figures one sentence can hold


def exposure_levels(result: JudgedLevels) -> list[str]:
    names = result.tables.names
    return names.levels(names.exposure, result.levels.exposure)


def outcome_levels(result: JudgedLevels) -> list[str]:
    names = result.tables.names
    return names.levels(names.outcome, result.levels.outcome)


def level(result: JudgedLevels, label: str) -> str:
    return exposure_levels(result)[result.levels.exposure.index(label)]


def reference(result: JudgedLevels) -> str:
    return f"“{level(result, result.reference)}”"


def name_of(result: JudgedLevels, contrast: Judged) -> str:
    return f"“{level(result, contrast.tables.names.exposed)}”"


def names_of(result: JudgedLevels, contrasts: Iterable[Judged]) -> str:
    return listing([name_of(result, each) for each in contrasts])


def exposure(result: JudgedLevels) -> str:
    """To follow "the levels of"."""
    return result.tables.names.shown.exposure


def exposure_head(result: JudgedLevels) -> str:
    names = result.tables.names
    return "Exposure" if names.exposure == Names.exposure else terms.capital(names.shown.exposure)


def in_order(result: JudgedLevels) -> list[str]:
    labels = exposure_levels(result)
    return [labels[i] for i in result.order]


def span(labels: list[str]) -> str:
    return f"from “{labels[0]}” to “{labels[-1]}”"


def scores(result: JudgedLevels) -> str:
    return listing([f"{score:.15g}" for score in result.scores or ()], most=len(result.levels.exposure))


def test_phrase(result: JudgedLevels, key: TestKey) -> str:
    test = result.tests[key]
    return f"{TEST_NAMES[key]}, {p_phrase(test.p)}" if test else f"no {TEST_NAMES[key]} is possible"


def estimates(result: JudgedLevels, measure: Measure | None = None) -> str:
    """ "4.27 (95% CI 2.62 to 6.95) for “low” and ...", of the levels whose estimate is fit to report."""
    measure = measure or result.measure
    parts = [
        f"{with_limits(each, each.shown(each.mantel_haenszel, measure), measure)} for {name_of(result, each)}"
        for each in result.contrasts
        if each.verdict.obstacle in (None, "biased")
    ]
    return listing(parts, most=len(parts))

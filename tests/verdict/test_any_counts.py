"""For any counts, every shown limit is possible, and no output disagrees with the verdict."""

import math
import re

from hypothesis import given, settings
from hypothesis import strategies as st

from stratcore import RateTables, Tables, analyze
from stratcore.wording.answer import answer, brief, one_line
from stratcore.wording.depth_tables import most_influential
from stratcore.wording.glance import at_a_glance
from stratcore.wording.methods import methods
from stratcore.wording.numbers import effect, limits
from stratcore.wording.results_sentence import journal_sentence
from stratcore.wording.strata_table import strata_table

COUNT = st.one_of(st.integers(0, 3), st.integers(0, 60), st.sampled_from([40, 300, 5000]))
STUDIES = [
    *((Tables, design, measure) for design in ("cohort", "trial") for measure in ("or", "rr", "rd")),
    (Tables, "case-control", "or"),
    (RateTables, "cohort", "rr"),
    (RateTables, "trial", "rd"),
]
DIAGRAMS = [None, None, "z -> x\nz -> y", "x -> z\nz -> y", "z -> y", "x -> z\nx -> y"]
RANGES = {"risk_difference": (-1, 1), "rate_difference": (-math.inf, math.inf)}


@st.composite
def results(draw):
    rows = draw(st.lists(st.tuples(COUNT, COUNT, COUNT, COUNT), min_size=1, max_size=5))
    kind, design, measure = draw(st.sampled_from(STUDIES))
    if kind.rates:
        rows = [(a if b else 0, b, c if d else 0, d) for a, b, c, d in rows]
    tables = kind.from_counts(rows, exposure="x", outcome="y", by="z")
    return analyze(tables, design, measure=measure, exact=None, diagram=draw(st.sampled_from(DIAGRAMS)))


def assert_within(interval, lowest, highest):
    if interval.estimate is not None:
        assert lowest <= interval.lower <= interval.estimate <= interval.upper <= highest


@settings(max_examples=100)
@given(results())
def test_no_shown_limit_is_missing_or_out_of_range(result):
    standardized = result.shown_standardized("total")
    for measure in result.measures:
        shown = [result.shown(row, measure) for row in (*result.strata, result.crude, result.mantel_haenszel)]
        if measure == result.measure:
            shown += [interval for _, interval in most_influential(result, 5)]
        for interval in [*shown, getattr(standardized, measure)] if standardized else shown:
            assert_within(interval, *RANGES.get(measure, (0, math.inf)))
    for frequency in (standardized.exposed, standardized.unexposed) if standardized else ():
        assert_within(frequency, 0, math.inf if result.tables.rates else 1)
    assert_within(result.shown_impact.attributable_fraction_exposed, -math.inf, 1)
    assert_within(result.shown_impact.attributable_fraction_population, -math.inf, 1)


@given(results())
def test_no_output_disagrees_with_the_verdict(result):
    verdict, page, sentence = result.verdict, brief(result), journal_sentence(result)
    answers = [" ".join(answer(result)), " ".join([page.lead, page.detail, page.groups, *page.why])]
    short = [one_line(result), at_a_glance(result)]
    assert result.to_dict()["verdict"]["report"] == verdict.report
    assert page.is_refusal == (verdict.report == "nothing")
    assert ("is biased" in methods(result)) == bool(verdict.diagram and verdict.diagram.status == "biased")
    if verdict.report == "nothing":
        assert not any("CI" in text for text in (sentence, page.lead, *short))
        assert not any(text.startswith("Report") for text in answers)
        return
    for text in (*answers, sentence, *short, strata_table(result).as_text()):
        assert effect(verdict.estimate.estimate, verdict.measure) in text
        assert limits(verdict.estimate, verdict.measure) in text
    assert f"{verdict.n:,} " in sentence
    assert all(("differ" in text.replace("difference", "")) == verdict.differs for text in short)
    assert ("Miettinen-Nurminen score 95% confidence limits" in methods(result)) >= (verdict.method == "score")
    for text in answers:
        assert ("of each stratum" in text) == verdict.differs
        assert ("suggests confounding" in text) <= ("confounding" in verdict.codes)
        assert ("Simpson" in text) <= ("simpsons_paradox" in verdict.codes)
        assert len(re.findall(r"% (?:higher|lower|larger|smaller)", text)) <= 1
        assert bool(re.search("the other (way|side)", text)) == bool(verdict.change and verdict.change.reverses)
        if result.options.design == "trial":
            assert "suggests confounding" not in text

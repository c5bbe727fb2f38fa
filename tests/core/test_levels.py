"""Exposures and outcomes with several levels: against R, and what is said of them."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from stratcore import InputError, RateTables, Tables, analyze
from stratcore.tables import Levels
from stratcore.wording.levels import answer
from stratcore.wording.levels.methods import methods
from stratcore.wording.paper.main_table import main_table
from tests.support import TESTS, assert_agrees, codes, finding, reference, stratify

DOSES = ("none", "low", "high")
CASES = [
    pytest.param(folder, case, id=case["name"])
    for folder in ("levels", "outcome_levels", "survey")
    for case in reference(f"more_methods/{folder}/cases.json")
]


def by_dose(*rows, levels=DOSES, outcomes=(), kind=Tables, **options):
    counted = kind.from_counts(rows, exposure="dose", by="site", exposure_levels=levels, outcome_levels=outcomes)
    return analyze(counted, **options)


def said(result):
    return " ".join(answer.answer(result))


@pytest.mark.parametrize(("folder", "case"), CASES)
def test_the_command_agrees_with_r(folder, case, capsys, monkeypatch):
    monkeypatch.chdir(TESTS / "reference/more_methods" / folder)
    code, output, error = stratify(capsys, *case["args"], "--json")
    if "error" in case:
        assert (code, all(word in error for word in case["error"])) == (2, True)
    else:
        assert_agrees(case["expected"], json.loads(output))


def test_a_contrast_is_the_analysis_of_its_two_levels():
    result = by_dose([10, 90, 20, 80, 30, 70], [5, 45, 9, 41, 20, 30], reference_level="low")
    alone = analyze(Tables.from_counts([[30, 70, 20, 80], [20, 30, 9, 41]]))
    contrast = result.contrast("high")
    assert (contrast.mantel_haenszel, contrast.tests) == (alone.mantel_haenszel, alone.tests)
    assert "“none”" in finding(contrast, "one_contrast").text
    assert result.tests == by_dose([10, 90, 20, 80, 30, 70], [5, 45, 9, 41, 20, 30]).tests


def test_with_two_levels_every_test_is_cochran_mantel_haenszel():
    result = by_dose([20, 80, 30, 70], [35, 65, 50, 50], levels=("no", "yes"))
    usual = analyze(Tables.from_counts([[30, 70, 20, 80], [50, 50, 35, 65]])).tests.cmh.statistic
    assert [result.tests.trend.statistic, result.tests.general_association.statistic] == pytest.approx([usual] * 2)


@pytest.mark.parametrize(
    ("cases", "options", "pattern", "words"),
    [
        ((50, 100, 150), {}, "every_step", "rises at every step from “none” to “high”"),
        ((150, 100, 50), {"reference_level": "low"}, "every_step", "falls at every step from “none” to “high”"),
        ((50, 100, 150), {"exposure_scores": (9, 5, 0)}, "every_step", "falls at every step from “high” to “none”"),
        ((100, 98, 135), {}, "trend", "though it does not rise at every step"),
        ((50, 150, 50), {}, "differs", "does not follow a steady trend"),
        ((50, 200, 120), {}, "differs", "does not follow a steady trend"),
        ((100, 104, 108), {}, "no_evidence", "no clear evidence of a trend"),
        ((50, 100, 150), {"exposure_ordered": False}, "differs", "differs between the levels"),
    ],
)
def test_the_pattern_that_is_claimed(cases, options, pattern, words):
    result = by_dose([count for each in cases for count in (each, 1000 - each)], measure="rr", **options)
    assert (result.verdict.pattern, words in said(result)) == (pattern, True), said(result)


def test_levels_without_an_order_get_no_trend():
    result = by_dose([10, 90, 20, 80, 30, 70], exposure_ordered=False)
    assert (result.tests.trend, result.to_dict()["exposure_scores"]) == (None, None)
    assert "unordered_levels" in codes(result)
    assert "trend" not in said(result) + methods(result)


def test_an_empty_level_changes_no_claim():
    counts = [50, 950, 60, 940, 200, 800]
    assert answer.pattern(by_dose([*counts, 0, 0], levels=(*DOSES, "extreme"))) == answer.pattern(by_dose(counts))


@pytest.mark.parametrize(
    ("labels", "listed", "options", "raised"),
    [
        (DOSES, True, {}, set()),
        (("placebo", "drug B", "drug A"), True, {}, {"assumed_order"}),
        (("placebo", "drug B", "drug A"), True, {"exposure_ordered": True}, set()),
        (("cigars", "pipe", "snuff"), False, {"exposure_ordered": True}, {"alphabetical_order"}),
        (("1", "2", "3"), False, {"exposure_ordered": True}, set()),
        (DOSES, True, {"exposure_scores": (0, 20, 5)}, {"scores_reorder"}),
    ],
)
def test_an_order_that_may_be_an_accident_is_pointed_out(labels, listed, options, raised):
    counted = Tables(((10, 990, 20, 980, 30, 970),), ("All",), levels=Levels(labels, exposure_ordered=listed))
    assert codes(analyze(counted, **options)) == raised


def test_a_trend_that_the_strata_reverse_is_said_to_be_reversed():
    result = by_dose([8, 92, 40, 360, 120, 880], [600, 400, 260, 140, 72, 28], measure="rr")
    assert (result.verdict.direction, result.verdict.crude_reverses) == (1, True)
    assert "point the other way" in said(result)
    assert "confounding" in codes(result)


def test_strata_lead_only_where_they_differ_allowing_for_the_number_of_levels():
    def result(cases):
        return by_dose([100, 900, 100, 900, 100, 900], [100, 900, 100, 900, cases, 1000 - cases])

    borderline = result(145)
    assert 0.025 < borderline.contrast("high").tests.breslow_day.p < 0.05
    assert (borderline.verdict.report, result(200).verdict.report) == ("pooled", "strata")
    assert "may differ between strata of site for “high”" in said(borderline)


def test_a_level_that_never_meets_the_reference_is_named():
    result = by_dose([10, 90, 20, 80, 0, 0], [0, 0, 9, 41, 20, 30])
    assert "“high” shares no stratum" in finding(result, "level_without_estimate").text
    assert "could not be estimated for “high”" in answer.journal_sentence(result)


def test_matched_pairs_stay_matched_in_each_contrast():
    def pair(case, control):
        return [int(level == own) for level in range(3) for own in (case, control)]

    pairs = [pair(1, 0)] * 12 + [pair(0, 1)] * 6 + [pair(2, 0)] * 9 + [pair(0, 2)] * 3 + [pair(2, 1)] * 30
    result = by_dose(*pairs, design="case-control")
    assert [each.verdict.estimate.estimate for each in result.contrasts] == pytest.approx([12 / 6, 9 / 3])
    assert [each.verdict.report for each in result.contrasts] == ["pooled", "pooled"]
    assert "Crude" not in main_table(result).as_text()


@pytest.mark.parametrize(
    ("options", "fits"),
    [
        ({}, "correlation"),
        ({"exposure_ordered": False}, "row_mean_scores"),
        ({"outcome_ordered": False}, "general_association"),
    ],
)
def test_the_test_that_fits_an_outcome_with_levels(options, fits):
    result = by_dose([30, 15, 5, 20, 20, 10, 10, 15, 25], outcomes=("worse", "same", "better"), **options)
    assert result.verdict.test == fits
    assert fits.replace("_", " ") in answer.answer(result)[0]
    assert result.to_dict()["shares"][0] == pytest.approx([0.6, 0.3, 0.1])
    assert ("towards “better”" in said(result)) == (fits == "correlation")


@pytest.mark.parametrize(
    ("options", "named"),
    [
        ({"exposure_scores": (0, 5)}, "the scores are 0, 5"),
        ({"exposure_scores": (2, 2, 2)}, "all the same"),
        ({"exposure_scores": (0, 1, float("nan"))}, "score nan"),
        ({"reference_level": "lwo"}, "“lwo” is not a level"),
    ],
)
def test_bad_options_are_named(options, named):
    with pytest.raises(InputError, match=named):
        by_dose([10, 90, 20, 80, 30, 70], **options)


def test_scores_are_not_ignored_where_there_are_two_sides():
    with pytest.raises(InputError, match="exposure with levels"):
        analyze(Tables.from_counts([[1, 2, 3, 4]]), exposure_scores=(0, 1))


@settings(max_examples=40)
@given(
    st.lists(st.lists(st.sampled_from([0, 0, 1, 3, 40]), min_size=6, max_size=6), min_size=1, max_size=3),
    st.sampled_from(["or", "rd", "case-control", "rates", "outcome"]),
)
def test_any_counts_can_be_put_into_words(rows, kind):
    options = {
        "case-control": {"design": "case-control"},
        "rates": {"kind": RateTables},
        "outcome": {"levels": ("a", "b"), "outcomes": DOSES},
    }.get(kind, {"measure": kind})
    if kind == "rates":
        rows = [[x + 2.5 * row[i - 1] * (i % 2) for i, x in enumerate(row)] for row in rows]
    result = by_dose(*rows, **options)
    json.dumps(result.to_dict(), allow_nan=False)
    text = " ".join([str(result), repr(result), methods(result), answer.one_line(result), *answer.brief(result).why])
    assert not any(slip in text for slip in ("nan", "None", " .", "for .", "was ,"))

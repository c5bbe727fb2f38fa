"""Zero cells, empty margins, and input that must be refused."""

import math

import pytest
from scipy.stats.contingency import odds_ratio

from stratcore import InputError, RateTables, Tables, analyze
from stratcore.wording.answer import answer
from tests.support import DRUG, codes, finding, result_of


def test_haldane_changes_a_stratums_own_ratio_and_no_pooled_one():
    rows = [[4, 6, 0, 10], *DRUG]
    on, off = result_of(rows), result_of(rows, haldane=False)
    assert on.strata[0].corrected
    assert on.strata[0].odds_ratio.estimate == pytest.approx(4.5 * 10.5 / (6.5 * 0.5))
    assert off.strata[0].odds_ratio.estimate == math.inf
    assert on.mantel_haenszel == off.mantel_haenszel


def test_an_infinite_estimate_has_the_exact_limit():
    found = result_of([[5, 10, 0, 14]]).mantel_haenszel.odds_ratio
    expected = odds_ratio([[5, 10], [0, 14]]).confidence_interval()
    assert (found.estimate, found.lower, found.upper) == pytest.approx((math.inf, expected.low, math.inf))


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ([9000, 10, 12, 8000], (573371.95, 243565.27, 1525786.5)),
        ([2, 50000, 40000, 3], (3.6624192e-09, 3.0921116e-10, 2.076488e-08)),
    ],
)
def test_exact_limits_far_from_one_agree_with_scipy(table, expected):
    """From `odds_ratio` in SciPy 1.17, which takes seconds on these."""
    found = result_of([table], exact=True).exact.odds_ratio
    assert (found.estimate, found.lower, found.upper) == pytest.approx(expected, rel=1e-4, abs=0)


def test_a_stratum_without_cases_leaves_the_tests_but_counts_in_the_difference():
    result = result_of([*DRUG, [0, 100, 0, 100]])
    assert result.strata[2].odds_ratio.estimate is None
    assert result.tests.breslow_day.df == 1
    assert result.mantel_haenszel.risk_difference.estimate == pytest.approx((0.10 + 0.15 + 0) / 3)


def test_a_stratum_with_one_group_counts_in_the_crude_table_alone():
    result = result_of([*DRUG, [0, 0, 40, 60]], "xyz")
    assert result.mantel_haenszel == result_of(DRUG).mantel_haenszel
    assert result.crude.c == 95
    assert "100 people (20.0%)" in finding(result, "positivity").text


def test_a_case_control_study_gives_no_risks():
    found = result_of(design="case-control").to_dict()
    assert found["standardized"] is found["mantel_haenszel"]["risk_ratio"] is found["crude"]["risk_difference"] is None


def test_empty_tables_say_why_there_is_no_answer():
    assert "every count is zero" in answer(result_of([[0, 0, 0, 0]]))[0]


def test_mantel_fleiss_criterion():
    # Each stratum expects 2 x 10 / 20 = 1 exposed case, and could have 0.
    result = result_of([[1, 9, 1, 9]] * 4)
    assert result.sparsity.mantel_fleiss == 4
    assert finding(result, "sparse_data").kind == "warning"
    assert "thin_strata" in codes(result)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Tables.from_counts([]), "no strata"),
        (lambda: Tables.from_counts([1, 2, 3, 4]), "one row of four"),
        (lambda: Tables.from_counts([[1, 2, 3]]), "3 figures"),
        (lambda: Tables.from_counts([[1, -2, 3, 4]]), "negative"),
        (lambda: Tables.from_counts([[1, 2.5, 3, 4]]), "whole number"),
        (lambda: Tables.from_counts([[1, math.nan, 3, 4]]), "not a number"),
        (lambda: Tables.from_counts([[1, 10**13, 3, 4]]), "limit"),
        (lambda: Tables.from_counts(DRUG, ["one"]), "1 labels for 2"),
        (lambda: RateTables.from_counts([[1, 0, 3, 4]]), "no person-time"),
        (lambda: analyze(DRUG), "needs tables"),
        (lambda: result_of(level=95), "fraction"),
        (lambda: result_of(design="case-control", measure="rr"), "no risks"),
        (lambda: result_of(rates=True, measure="or"), "no odds ratio"),
        (lambda: result_of(standard=[1]), "1 sizes for 2"),
    ],
)
def test_refusals(make, words):
    with pytest.raises(InputError, match=words):
        make()


def test_a_correction_that_reverses_a_ratio_is_pointed_out():
    # 0 of 5 against 2 of 200 becomes (0.5 / 5.5) / (2.5 / 198.5) = 7.2.
    result = analyze(Tables.from_counts([[0, 5, 2, 198], [30, 70, 20, 80]], ["small", "large"]))
    assert "“small” that puts a ratio on the other side of 1" in finding(result, "zero_cells").text


def test_a_change_that_comes_from_positivity_alone_is_called_that():
    result = analyze(Tables.from_counts([[30, 70, 20, 80], [30, 70, 20, 80], [90, 10, 0, 0]]))
    assert "comes from the strata with one exposure group" in finding(result, "confounding").text
    assert "confounded" not in " ".join(answer(result))

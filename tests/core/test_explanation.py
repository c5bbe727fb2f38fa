"""Interaction, impact, rates and matching, against R (tests/reference/explain.R) and published figures."""

import math

import pytest

from stratcore.stats.impact import e_value, number_needed
from stratcore.stats.inference import Interval
from stratcore.wording.answer import answer
from stratcore.wording.depth_tables import impact_table
from stratcore.wording.strata_table import strata_table
from tests.support import assert_agrees, codes, finding, reference, result_of

R = reference("explain.json")


@pytest.mark.parametrize(
    ("kind", "options"), [("odds", {"design": "case-control"}), ("risks", {}), ("rates", {"rates": True})]
)
def test_additive_interaction_agrees_with_epir(kind, options):
    expected = dict(R["interaction"][kind])
    assert_agrees(expected, result_of(expected.pop("cells"), **options).to_dict()["joint_effects"][1])


def test_reference_stratum_is_the_one_of_lowest_risk_unless_chosen():
    high_first = R["interaction"]["risks"]["cells"][::-1]
    assert [e.reri is None for e in result_of(high_first, "xy").joint_effects] == [False, True]
    assert [e.reri is None for e in result_of(high_first, "xy", reference="x").joint_effects] == [True, False]


def test_modification_influence_and_own_standard_agree_with_metafor():
    case = R["modification"]
    found = result_of(case["cells"], standard=case["standard"]).to_dict()
    assert_agrees(
        {"additive": {"i_squared": case["i_squared"]}, "gail_simon": case["gail_simon"]}, found["modification"]
    )
    assert_agrees(case["influence"], found["influence"])
    assert_agrees(case["custom"], found["standardized"]["custom"])


@pytest.mark.parametrize("scale", ["multiplicative", "additive"])
def test_small_strata_get_the_score_test(scale):
    found = getattr(result_of(R["score"]["cells"], measure="rr").modification, scale)
    assert found.method == "score"
    assert found.test.statistic == pytest.approx(R["score"][scale]["statistic"], rel=1e-6)
    assert found.test.statistic == pytest.approx(R["score"][scale]["pearson"], rel=0.05)


def test_attributable_fractions_agree_with_epir():
    case = R["fractions"]
    found = result_of(case["cells"]).to_dict()["impact"]
    assert_agrees(case["exposed"], found["attributable_fraction_exposed"])
    assert_agrees(case["population"], found["attributable_fraction_population"])


def test_rates_agree_with_metafor_and_poisson_test():
    case = R["rates"]
    found = result_of(case["rows"], rates=True).to_dict()
    for measure in ("rate_ratio", "rate_difference"):
        assert_agrees(case[measure], [stratum[measure] for stratum in found["strata"]])
    assert_agrees(case["rate_difference_homogeneity"], found["tests"]["rate_difference_homogeneity"])
    assert_agrees(
        case["standardized"], [found["standardized"]["total"][g]["estimate"] for g in ("exposed", "unexposed")]
    )
    assert_agrees(case["exact"], result_of(case["rows"][:1], rates=True, exact=True).to_dict()["exact"])


def test_exact_odds_ratio_of_matched_sets_is_that_of_conditional_logistic_regression():
    result = result_of(R["matched"]["cells"], design="case-control", exact=True)
    assert result.exact.odds_ratio.estimate == pytest.approx(R["matched"]["odds_ratio"], rel=1e-6)


def test_pairs_taken_for_a_cohort_are_offered_no_risk_ratio():
    result = result_of([[1, 0, 0, 1]] * 30 + [[0, 1, 1, 0]] * 10)
    codes = {finding["code"] for finding in result.to_dict()["findings"]}
    assert codes & {"matched_sets", "common_outcome"} == {"matched_sets"}


def test_thousands_of_pairs_give_the_ratio_of_discordant_pairs():
    pairs = [[1, 1, 0, 0]] * 700 + [[1, 0, 0, 1]] * 900 + [[0, 1, 1, 0]] * 400 + [[0, 0, 1, 1]] * 3000
    result = result_of(pairs, design="case-control", exact=None)
    margin = 1.959964 * math.sqrt(1 / 900 + 1 / 400)
    found = result.mantel_haenszel.odds_ratio
    assert (found.estimate, found.lower) == pytest.approx((2.25, 2.25 * math.exp(-margin)))
    assert result.tests.cmh.statistic == pytest.approx(500**2 / 1300)  # McNemar
    assert strata_table(result).rows == [("Case exposed", "700", "900"), ("Case unexposed", "400", "3,000")]
    assert not codes(result) & {"multiplicative_modification", "positivity", "zero_cells"}


def test_e_value_of_vanderweele_and_ding_2017():
    found = e_value(Interval(3.9, 1.8, 8.7))
    assert (found.estimate, found.limit) == pytest.approx((7.26, 3.0), abs=0.005)
    assert e_value(Interval(1 / 3.9, 1 / 8.7, 1 / 1.8)).limit == pytest.approx(3.0)
    assert e_value(Interval(1.5, 0.9, 2.5)).limit == 1


def test_number_needed_runs_through_infinity_when_the_interval_spans_zero():
    found = number_needed(Interval(0.10, -0.05, 0.25))
    assert (found.estimate, found.at_lower, found.at_upper, found.through_infinity) == (10, -20, 4, True)
    assert "through ∞" in impact_table(result_of([[12, 88, 10, 90]])).rows[2][2]


def test_differences_of_002_and_015_standardise_to_0059():
    result = result_of([[120, 880, 100, 900], [350, 650, 200, 800]], standard=[70, 30])
    assert result.standardized.custom.risk_difference.estimate == pytest.approx(0.059)


def test_equal_ratios_with_unequal_differences_are_additive_modification_only():
    result = result_of([[100, 900, 50, 950], [400, 600, 200, 800]], measure="rr")
    assert "additive scale only" in finding(result, "additive_modification").text
    assert answer(result)[0].startswith("Report the risk ratio adjusted")
    assert answer(result_of(result.tables.counts, measure="rd"))[0].startswith("Report the risk difference of each")


def test_steps_from_crude_to_adjusted():
    # Half of each stratum is exposed, so the marginal odds ratio is (0.65 / 0.35)^2, and both strata's are 4.
    steps = result_of([[800, 200, 500, 500], [500, 500, 200, 800], [0, 0, 100, 100]]).confounding.steps
    marginal = (0.65 / 0.35) ** 2
    assert [step.cause for step in steps] == ["positivity", "confounding", "non_collapsibility"]
    assert [steps[0].start, *(step.end for step in steps)] == pytest.approx(
        [1300 * 1400 / (700 * 800), marginal, marginal, 4]
    )


def test_simpsons_paradox_is_told_in_the_users_terms():
    text = finding(result_of([[81, 6, 234, 36], [192, 71, 55, 25]], ["small", "large"]), "simpsons_paradox").text
    assert "The exposed gather in “large” (76.7% exposed, against 24.4% in “small”)" in text  # 263/343 and 87/357

"""Published studies, each with the conclusion that its counts bear. Figures are published ones, or derived."""

from stratcore import RateTables, Tables, analyze
from stratcore.wording.answer import answer, brief
from stratcore.wording.main_tables import heading
from stratcore.wording.methods import methods
from stratcore.wording.results_sentence import journal_sentence
from tests.support import codes, finding

DOCTORS = {
    "35-44": [32, 52407, 2, 18790],
    "45-54": [104, 43248, 12, 10673],
    "55-64": [206, 28612, 28, 5710],
    "65-74": [186, 12663, 28, 2585],
    "75-84": [102, 5317, 31, 1462],
}


def study(exposure, outcome, by, strata, kind=Tables, **options):
    rows, labels = (strata.values(), strata) if isinstance(strata, dict) else (strata, None)
    result = analyze(kind.from_counts(rows, labels, exposure=exposure, outcome=outcome, by=by), **options)
    return result, " ".join(answer(result))


def test_evans_county_is_confounded_on_either_ratio():
    strata = {"Normal": [10, 37, 32, 364], "Abnormal": [17, 58, 12, 79]}
    _, said = study("catecholamine", "CHD", "ECG", strata, measure="rr")
    assert "Adjusting for ECG moves the risk ratio from 2.45 to 2.07, which suggests confounding by ECG." in said
    assert "The crude figure is 18% higher." in said
    assert "suggests confounding by ECG" in study("catecholamine", "CHD", "ECG", strata)[1]


def test_oswego_gets_its_risks_and_a_risk_ratio():
    result, said = study("vanilla", "ill", "sex", {"F": [27, 4, 3, 10], "M": [16, 7, 0, 8]})
    assert "only beside the risk ratio" in said
    assert "43/54 (80%) against 3/21 (14%)" in said
    # (27 x 13 / 44 + 16 x 8 / 31) / (3 x 31 / 44)
    assert "adjusted risk ratio is 5.73" in finding(result, "common_outcome").text
    assert "small counts may explain" in finding(result, "non_collapsibility").text
    assert "risk of ill" not in journal_sentence(result) + methods(result)


def test_charigs_kidney_stones_are_a_paradox_that_may_be_chance():
    strata = {"Small": [81, 6, 234, 36], "Large": [192, 71, 55, 25]}
    result, said = study("open surgery", "success", "stone size", strata, measure="rr")
    assert "points the other way from every stratum (Simpson's paradox)" in said
    assert "may be chance" in finding(result, "simpsons_paradox").text


def test_berkeley_leads_with_the_departments_and_names_the_reversal():
    rows = [[512, 313, 89, 19], [353, 207, 17, 8], [120, 205, 202, 391], [138, 279, 131, 244], [53, 138, 94, 299]]
    result, said = study(
        "male", "admitted", "department", dict(zip("ABCDEF", [*rows, [22, 351, 24, 317]], strict=True))
    )
    assert said.startswith("Report the odds ratio of each stratum")
    assert "from 0.35 (95% CI 0.21 to 0.58) in “A”" in said
    assert "The average over strata is 0.90" in said
    assert "points the other way" in said
    assert "differed between strata of department (Breslow-Day test, p = 0.002)" in journal_sentence(result)


def test_ille_et_vilaine_tests_its_thin_strata_too():
    rows = [[1, 9, 0, 106], [4, 26, 5, 164], [25, 29, 21, 138], [42, 27, 34, 139], [19, 18, 36, 88], [5, 0, 8, 31]]
    result, said = study("alcohol", "cancer", "age", rows, design="case-control")
    assert brief(result).lead == "Adjusted odds ratio 5.16"
    assert "96/200 (48.0%) of the cases" in said
    assert "little confounding by age; other variables may still confound" in said
    assert (result.verdict.agreement.scale.test.df, result.verdict.agreement.untested) == (5, ())


def test_british_doctors_differ_in_ratio_and_have_a_unit_for_the_difference():
    assert "5.74 (95% CI 1.37 to 23.94) in “35-44”" in study("smoking", "death", "age", DOCTORS, RateTables)[1]
    result, said = study("smoking", "death", "age", DOCTORS, RateTables, measure="rd")
    for text in (said, journal_sentence(result)):
        assert "0.00114 per unit of person-time" in text
    assert "per unit of person-time" in heading(result)
    assert brief(result).detail.startswith("per unit of person-time")


def test_beitler_and_landiss_trial_is_imbalanced_and_not_confounded():
    rows = [[11, 25, 10, 27], [16, 4, 22, 10], [14, 5, 7, 12], [2, 14, 1, 16], [6, 11, 0, 12], [1, 10, 0, 10]]
    result, said = study("drug", "cure", "centre", [*rows, [1, 4, 1, 8], [4, 2, 6, 1]], design="trial", measure="or")
    assert said.startswith("Report whichever analysis was planned: the odds ratio is 2.13")
    assert "and 1.50 (95% CI 0.92 to 2.45) unadjusted. Give the risk ratio too" in said
    assert "confound" not in said + methods(result)


def test_mantels_rabbits_get_exact_limits_and_no_estimate_for_a_stratum():
    strata = {"1/8": [0, 6, 0, 5], "1/4": [3, 3, 0, 6], "1/2": [6, 0, 2, 4], "1": [5, 1, 6, 0], "4": [2, 0, 5, 0]}
    result, said = study("no delay", "cure", "dose", strata)
    assert "7.00 (exact 95% CI 1.08 to " in said
    assert result.verdict.report == "pooled"
    assert "but Zelen's exact test, p = 0.074); the data are too few to tell" in said
    assert "The test leaves out “dose = 1/8” and “dose = 4”." in said
    assert "∞" not in said
    assert "because the Mantel-Fleiss criterion was under 5" in methods(result)


def test_the_tolbutamide_trials_difference_has_no_percentage():
    strata = {"<55": [8, 98, 5, 115], "55+": [22, 76, 16, 69]}
    result, said = study("tolbutamide", "death", "age", strata, design="trial", measure="rd")
    assert "3.5 percentage points higher" in said
    assert "also fit no association" in said
    assert result.verdict.change.share is None


def test_whickhams_smokers_only_seem_to_live_longer():
    rows = [[2, 53, 1, 61], [3, 121, 5, 152], [14, 95, 7, 114], [27, 103, 12, 66], [51, 64, 40, 81], [29, 7, 101, 28]]
    result, said = study("smoking", "death", "age", [*rows, [13, 0, 64, 0]], measure="rr")
    assert "from 0.76 to 1.21" in said
    assert "points the other way." in said
    assert "simpsons_paradox" not in codes(result)  # one stratum points the crude way


def test_the_los_angeles_pairs_have_no_way_from_crude_to_adjusted():
    pairs = [[1, 1, 0, 0]] * 27 + [[1, 0, 0, 1]] * 29 + [[0, 1, 1, 0]] * 3 + [[0, 0, 1, 1]] * 4
    result, said = study("oestrogen", "cancer", "pair", pairs, design="case-control")
    assert brief(result).lead == "Matched odds ratio 9.67"  # 29 / 3
    assert "only the case was exposed in 29, and only the control in 3" in said
    assert (result.confounding.steps, result.verdict.n) == ((), 64)


def test_two_exposed_cases_have_a_p_value_that_disagrees_with_the_limits():
    result, said = study("exposure", "disease", (), [[2, 136, 31, 15532]], design="case-control")
    assert "7.37 (exact 95% CI 0.85 to 29." in said
    assert "exact p = 0.034" in journal_sentence(result)
    assert "disagree" in journal_sentence(result)

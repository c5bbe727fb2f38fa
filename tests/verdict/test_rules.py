"""Each rule of the verdict, on counts made to meet it or just miss it."""

import pandas as pd
import pytest

from stratcore import Tables, analyze, tabulate
from stratcore.wording.answer import answer
from stratcore.wording.methods import methods
from stratcore.wording.results_sentence import journal_sentence
from tests.support import DRUG, codes, finding, result_of

CONFOUNDED = [[8, 72, 2, 18], [8, 12, 32, 48]]  # a risk ratio of 1 in each stratum, and 0.47 overall


def with_diagram(diagram, by="z"):
    return analyze(Tables.from_counts(CONFOUNDED, exposure="x", outcome="y", by=by), measure="rr", diagram=diagram)


@pytest.mark.parametrize(
    ("diagram", "report", "is_confounding", "said"),
    [
        ("z -> x\nz -> y", "pooled", True, "they met the backdoor criterion"),
        ("z -> y\nx -> y", "pooled", False, "they met the backdoor criterion"),
        ("x -> z\nx -> y", "pooled", False, "not shown to be sufficient"),
        ("z -> x\nz -> y\nx <-> y", "pooled", True, "no set of measured variables"),
        ("z -> x\nz -> y\nw -> x\nw -> y", "nothing", True, "the estimate is biased"),
        ("x -> z\nz -> y\nx <-> y", "nothing", False, "the estimate is biased"),
        ("x <-> z\nz <-> y\nx <-> y", "nothing", False, "the estimate is biased"),
        ("x -> y", "pooled", True, "could not be checked"),
    ],
)
def test_what_a_diagram_does_to_the_verdict(diagram, report, is_confounding, said):
    result = with_diagram(diagram)
    assert (result.verdict.report, "confounding" in codes(result)) == (report, is_confounding)
    assert said in methods(result)
    assert journal_sentence(result).startswith("There is no result") == (report == "nothing")


def test_a_caveat_of_the_diagram_reaches_the_results_sentence():
    assert "not shown to be sufficient" in journal_sentence(with_diagram("x -> z\nx -> y"))
    assert "unmeasured confounding remains" in journal_sentence(with_diagram("z -> x\nz -> y\nx <-> y"))


@pytest.mark.parametrize(("alone", "report"), [(400, "pooled"), (401, "nothing")])
def test_most_people_need_somebody_to_be_compared_with(alone, report):
    verdict = result_of([*DRUG, [0, 0, 100, alone - 100]]).verdict
    assert (verdict.report, verdict.n) == (report, 400)


@pytest.mark.parametrize(("cases", "report"), [(220_000, "pooled"), (221_000, "strata")])
def test_strata_lead_only_if_they_differ_by_more_than_the_threshold(cases, report):
    result = result_of([[200_000, 800_000, 100_000, 900_000], [cases, 10**6 - cases, 100_000, 900_000]], measure="rr")
    assert "multiplicative_modification" in codes(result)
    assert result.verdict.report == report


def test_a_test_that_just_misses_is_graded():
    # Odds ratios of 0.29 and 0.61.
    result = result_of([[44, 106, 530, 370], [11, 139, 104, 796]], design="case-control")
    assert 0.05 < result.tests.breslow_day.p < 0.1
    assert "may differ between strata (0.29 in “Stratum 1” and 0.61 in “Stratum 2”" in answer(result)[-1]
    assert answer(result)[-1].endswith("the data are too few to tell.")


@pytest.mark.parametrize("measure", ["or", "rr", "rd"])
def test_a_thin_stratum_is_tested_and_cited_by_its_counts(measure):
    result = result_of([[100, 9900, 100, 9900]] * 2 + [[10, 90, 2, 898]], measure=measure)
    assert result.verdict.report == "strata"
    assert "10/100 (10.0%) against 2/900 (0.22%) in “Stratum 3”" in " ".join(answer(result))


@pytest.mark.parametrize(("cases", "is_common"), [(100, False), (101, True)])
def test_an_outcome_is_common_above_one_in_ten(cases, is_common):
    assert ("common_outcome" in codes(result_of([[50, 950, cases, 1000 - cases]]))) == is_common


def test_a_common_outcome_says_whether_the_risk_ratio_differs_too():
    result = result_of([[50, 450, 25, 475], [400, 100, 200, 300]])  # 2 in both, where odds ratios are 2.1 and 6
    assert result.verdict.report == "strata"
    assert "no clear evidence that the risk ratio differs" in finding(result, "common_outcome").text
    assert "no clear evidence that the risk ratio differed" in journal_sentence(result)


def test_the_json_keeps_walds_limits_where_the_verdict_has_others():
    found = result_of([[9, 1, 0, 10]], measure="rd").to_dict()
    assert found["crude"]["risk_difference"]["upper"] == pytest.approx(0.9 + 1.959964 * 0.009**0.5)
    assert found["verdict"]["estimate"]["upper"] < 1


def test_a_change_in_a_handful_of_cases_is_not_pressed():
    said = " ".join(answer(result_of([[7, 33, 1, 3], [0, 6, 1, 14], [0, 5, 0, 45]], design="case-control")))
    assert "suggests confounding by it, though counts this small may explain it too" in said


def test_confounding_that_non_collapsibility_hides_is_told_in_two_steps():
    # Both odds ratios are 4, and the risks average to 0.667 and 0.367 with weights of 54.5 and 44.4.
    said = " ".join(answer(result_of([[96, 24, 50, 50], [40, 40, 20, 80]])))
    assert "from 3.95 to 4.00, in two steps. The first, to 3.45" in said
    assert "The second comes from non-collapsibility" in said


def test_a_requested_standard_and_smr_reach_the_answer_and_the_results():
    rows = [[20, 50000, 10, 50000], [25, 30000, 14, 30000], [0, 150, 60, 15000]]
    result = result_of(rows, rates=True, standard=[50, 30, 20], smr=True)
    for text in (" ".join(answer(result)), journal_sentence(result)):
        assert "0.43 (95% CI" in text  # 0.00045 / 0.00104
        assert "which points the other way" in text
        assert "45 cases observed against 24.6 expected" in text


def test_an_exact_test_that_disagrees_with_score_limits_is_named():
    result = result_of([[1, 29, 7, 23]], design="trial")
    assert "The exact test disagrees (p = 0.052)" in journal_sentence(result)  # Fisher's


def test_without_events_only_the_limits_are_reported():
    result = result_of([[0, 50, 0, 50], [0, 30, 0, 40]], design="trial", measure="rd")
    assert "Nobody in either group had the outcome" in " ".join(answer(result))
    assert (result.verdict.change, result.verdict.agreement.grade) == (None, "untested")


def test_a_matched_cohort_is_not_told_to_merge_its_pairs():
    kinds = [(1, 1)] * 10 + [(1, 0)] * 15 + [(0, 1)] * 5 + [(0, 0)] * 30
    rows = [(pair, 1 - side, ill) for pair, both in enumerate(kinds) for side, ill in enumerate(both)]
    frame = pd.DataFrame(rows, columns=["pair", "x", "y"]).astype({"pair": str})
    result = analyze(tabulate(frame.assign(pair="p" + frame.pair), exposure="x", outcome="y", by="pair"), measure="rr")
    assert result.verdict.estimate.estimate == pytest.approx(25 / 15)
    assert "too_many_strata" not in codes(result)


def test_names_that_are_codes_or_verbs_still_read():
    tables = Tables.from_counts([[30, 70, 10, 90], [10, 90, 30, 70]], "01", exposure="exposed", by="is old")
    said = journal_sentence(analyze(tables, measure="rr"))
    assert "strata of “is old”" in said
    assert "in “is old = 0”" in said
    assert "(exposed)" not in said

"""Weighted and clustered samples, from their rows, against R's survey package (more_methods/survey_details.R)."""

import json
from dataclasses import asdict

import pandas as pd
import pytest

from db.document import Document
from stratcore import InputError, analyze, tabulate
from stratcore.wording.methods import methods
from tests.support import TESTS, assert_agrees, codes, finding, reference

R = reference("more_methods/survey/details.json")
PEOPLE = pd.read_csv(TESTS / "reference/more_methods/survey/details.csv")
DESIGN = {"weight": "w", "cluster": "psu", "survey_strata": "s"}
DOSES = ["none", "low", "high"]


def surveyed(people=PEOPLE, exposure="exposed", outcome="ill", by="stratum", **changes):
    return tabulate(people, exposure, outcome, by, **DESIGN | changes)


def test_every_figure_is_design_based():
    result = analyze(surveyed(), measure="rr", standard=(1, 2, 3))
    found = result.to_dict()
    assert_agrees({"crude": R["crude"], "strata": R["strata"], "tests": {"cmh": R["cmh"]}}, found)
    assert_agrees({f"{name}_homogeneity": test for name, test in R["homogeneity"].items()}, found["tests"])
    assert_agrees(R["standardised_risk_ratio"], found["standardized"]["custom"]["risk_ratio"])
    assert_agrees(R["population_fraction"], found["impact"]["attributable_fraction_population"])
    without_first = analyze(surveyed(exclude={"stratum": result.tables.labels[0]})).mantel_haenszel.risk_ratio
    assert_agrees(asdict(without_first), asdict(result.influence[0]))
    assert (found["verdict"]["method"], found["verdict"]["n"]) == ("design_based", len(PEOPLE))


def test_unweighted_numbers_stand_beside_weighted_shares():
    exposed = PEOPLE[PEOPLE.exposed == 1]
    share = (exposed.w * exposed.ill).sum() / exposed.w.sum()
    assert f"{exposed.ill.sum()}/{len(exposed)} (weighted {share:.1%})" in " ".join(str(analyze(surveyed())).split())
    assert "(weighted" not in str(analyze(surveyed(weight=None)))


def test_what_assumes_independent_people_is_withheld_with_its_reason():
    result = analyze(surveyed(), exact=True, score_limits=True)
    found = result.to_dict()
    assert [found["exact"], found["score"], found["modification"]["gail_simon"], *found["joint_effects"]] == [None] * 3
    assert {found["tests"][name] for name in ("breslow_day", "tarone", "woolf", "cmh_corrected")} == {None}
    assert {row[name] for row in (found["crude"], *found["strata"]) for name in ("fisher_p", "chi_square")} == {None}
    assert (finding(result, "withheld").kind, "independent" in finding(result, "withheld").text) == ("warning", True)
    assert not any(name in methods(result) for name in ("Robins", "Breslow", "exact"))


def test_an_empty_cell_gets_no_exact_limit():
    result = analyze(surveyed(PEOPLE.assign(ill=PEOPLE.ill * PEOPLE.exposed)))
    assert (result.verdict.estimate.estimate, result.verdict.estimate.lower) == (float("inf"), None)
    assert finding(result, "no_limits").kind == "warning"
    assert "0.5" not in finding(result, "zero_cells").text


def test_a_restriction_is_a_domain():
    counted = surveyed(by=(), exclude={"s": PEOPLE.s[0]}, between={"years": (1.1, None)})
    assert_agrees(R["domain"], analyze(counted).to_dict()["mantel_haenszel"])


def test_levels():
    found = analyze(surveyed(exposure="dose", exposure_levels=DOSES)).to_dict()
    assert_agrees(R["levels"], found["tests"])
    assert_agrees(R["high_against_none"], found["levels"][1]["mantel_haenszel"]["odds_ratio"])
    counted = surveyed(PEOPLE, "dose", "response", exposure_levels=DOSES, outcome_levels=["worse", "same", "better"])
    assert_agrees(R["outcome_levels"], analyze(counted).to_dict()["tests"])


@pytest.mark.parametrize("coding", [{}, {"exposure": "dose", "exposure_levels": DOSES}])
def test_the_scale_of_the_weights_changes_nothing(coding):
    usual, tiny = (analyze(surveyed(PEOPLE.assign(w=PEOPLE.w * k), **coding)).to_dict() for k in (1, 1e-9))
    assert_agrees(usual | {"survey": {}}, tiny)


def test_person_time():
    found = analyze(surveyed(time="years"), smr=True).to_dict()
    assert_agrees({"mantel_haenszel": {"rate_ratio": R["rate_ratio"]}, "tests": {"cmh": R["rate_cmh"]}}, found)
    assert (found["smr"], found["standardized"]["total"]["exposed_gamma"]) == (None, None)
    alone = analyze(surveyed(time="years", cluster=None)).mantel_haenszel.rate_ratio
    assert_agrees(R["rate_ratio_without_clusters"], asdict(alone))


@pytest.mark.parametrize("cluster", ["psu", None])
def test_a_row_with_a_count_is_so_many_people(cluster):
    people = PEOPLE.assign(w=1 + PEOPLE.index % 3)
    cells = people.groupby(["exposed", "ill", "stratum", "w", "psu", "s"]).size().reset_index(name="n")
    whole, counted = (
        analyze(each) for each in (surveyed(people, cluster=cluster), surveyed(cells, cluster=cluster, count="n"))
    )
    assert_agrees(whole.to_dict()["mantel_haenszel"], counted.to_dict()["mantel_haenszel"])


def test_a_cluster_answers_the_question_about_repeated_rows():
    once = PEOPLE[["exposed", "ill"]].assign(subject=PEOPLE.index)
    thrice = pd.concat([once] * 3)
    (question,) = tabulate(thrice, "exposed", "ill").source.questions
    (keywords,) = (each.keywords for each in question.answers if "cluster" in each.keywords)
    clustered = tabulate(thrice, "exposed", "ill", **keywords)
    assert clustered.source.questions == ()
    expected = analyze(tabulate(once, "exposed", "ill", cluster="subject")).to_dict()["mantel_haenszel"]
    assert_agrees(expected, analyze(clustered).to_dict()["mantel_haenszel"])


def test_a_domain_in_few_clusters_says_how_few():
    result = analyze(surveyed(only={"s": "region1"}))
    count = PEOPLE[PEOPLE.s == "region1"].psu.nunique()
    assert f"{count} of the 20 clusters, which alone would give {count - 1} deg" in finding(result, "few_clusters").text


def test_few_clusters_are_warned_of():
    few = PEOPLE.assign(psu=pd.factorize(PEOPLE.psu)[0] % 6)
    assert "few_clusters" in codes(analyze(surveyed(few, survey_strata=None)))
    assert "few_clusters" not in codes(analyze(surveyed(cluster=None)))


@pytest.mark.parametrize(
    ("column", "value", "named"),
    [
        ("w", -2.5, "“w” holds a value, -2.5, that is negative"),
        ("w", "heavy", "“w” must hold numbers, but holds “heavy”"),
        ("w", None, "weight “w” is blank or missing in 1 of"),
        ("psu", None, "cluster “psu” is blank"),
        ("s", "island", "stratum “island” has only one cluster"),
    ],
)
def test_a_bad_design_is_named(column, value, named):
    people = PEOPLE.astype({column: object})
    people.loc[7, column] = value
    with pytest.raises(InputError, match=named):
        surveyed(people)


def test_a_lonely_cluster_can_be_merged_away():
    people = PEOPLE.assign(s=PEOPLE.s.mask(PEOPLE.psu == PEOPLE.psu[0], "island"))
    merged = surveyed(people, merge={"s": {"both": ["island", PEOPLE.s[0]]}})
    assert_agrees(R["crude"], analyze(merged).to_dict()["crude"])


def test_what_is_saved_is_totals_and_gives_the_same_result():
    result = analyze(surveyed(pd.concat([PEOPLE] * 20), "dose", exposure_levels=DOSES))
    text = Document.of(result).write()
    assert Document.read(text).recompute().to_dict() == result.to_dict()
    cells = result.tables.cube.size
    assert len(json.loads(text)["survey"]["products"]) <= cells * (cells + 1) / 2

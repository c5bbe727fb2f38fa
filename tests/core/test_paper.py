"""The tables of a paper: their figures against R, and what they and their sentences say."""

import json
from dataclasses import replace

import pandas as pd
import pytest

from db.document import Document
from stratcore import InputError, analyze, tabulate
from stratcore.labels import nameable
from stratcore.wording.methods import methods
from stratcore.wording.paper import attack_rates, characteristics, subgroups
from stratcore.wording.paper.main_table import main_table, models_sentence
from tests.support import TESTS, assert_agrees, reference, result_of, stratify

ROWS = TESTS / "reference" / "paper_rows.csv"
R = reference("paper.json")


def study(options=None, frame=ROWS, exposure="x", **more):
    return analyze(tabulate(frame, exposure, "y", **more), **({"measure": "rr"} | (options or {})))


def texts(table):
    return [[each.cell.text for each in row] for row in (*table.head, *table.body)]


def people(*cells):
    """From (group, a, b, c, d)."""
    sides = ((1, 1), (1, 0), (0, 1), (0, 0))
    rows = [(name, *side) for name, *four in cells for side, n in zip(sides, four, strict=True) for _ in range(n)]
    return pd.DataFrame(rows, columns=["group", "x", "y"])


@pytest.mark.parametrize("case", R.values(), ids=R)
def test_the_command_agrees_with_r(case, capsys):
    code, printed, _ = stratify(capsys, "analyze", ROWS, "--exposure", "x", "--outcome", "y", *case["args"], "--json")
    assert code == 0
    assert_agrees(case["expected"], json.loads(printed))


def test_the_main_table_has_the_sets_side_by_side_on_the_same_rows():
    result = study(cut={"age": 55}, model=["age", ["age", "sex"], ["age", "sex", "site"]])
    table, expected = main_table(result), R["models"]["expected"]["models"]
    _, heads, unexposed, exposed = texts(table)
    rows = pd.read_csv(ROWS).dropna(subset=["y", "site"]).query("x == 1")
    assert heads == ["X", "Cases/total (%)", "Crude", "Model 1", "Model 2", "Model 3"]
    assert unexposed[2:] == ["1 (reference)"] * 4
    assert exposed[1] == f"{rows.y.sum():.0f}/{len(rows)} ({100 * rows.y.mean():.1f})"
    limits = (each["mantel_haenszel"]["risk_ratio"].values() for each in expected)
    assert exposed[3:] == ["{:.2f} ({:.2f} to {:.2f})".format(*each) for each in limits]
    assert "Mantel-Haenszel, adjusted for age (2 groups), sex and site." in table.footnotes
    assert f"In the {expected[0]['n']} people with all these variables known" in models_sentence(result)
    assert texts(characteristics.flow_table(result))[-1] == ["Analysed", "", str(expected[0]["n"])]


def test_a_set_that_is_not_fit_to_report_says_so_and_is_not_quoted():
    result = study({"diagram": "x -> cake\ncake -> y\nsex -> x\nsex -> y"}, model=["sex", "cake"])
    assert main_table(result).body[1][-1].cell.footnote.startswith("Not fit to report: by the causal diagram")
    assert models_sentence(result).endswith("and not fit to report in model 2.")


def test_matched_sets_have_no_crude_column():
    table = main_table(result_of([[1, 0, 0, 1]] * 30 + [[0, 1, 1, 0]] * 10, design="case-control"))
    assert texts(table)[0] == ["Exposure", "Cases, n (%)", "Controls, n (%)", "Odds ratio (95% CI)"]
    assert texts(table)[2][:3] == ["Exposed", "30 (75.0)", "10 (25.0)"]


def test_each_level_of_an_exposure_has_a_row_under_each_set():
    given = {"exposure": "site", "model": ["sex", "cake"], "subgroup": "sex", "describe": "age"}
    result = study(exposure_levels=["a", "b", "c"], **given)
    alone = study(exposed="c", unexposed="a", **given)
    assert texts(main_table(result))[4][1:] == texts(main_table(alone))[3][1:]
    assert [row[0] for row in texts(main_table(result))[5:]] == ["p for trend", "p for any difference"]
    headings = [row[0] for row in texts(subgroups.subgroups_table(result))[2::3]]
    assert headings == ["Sex (b against a)", "Sex (c against a)", "Overall (b against a)"]
    assert result.contrasts[1].subgroups[0].test == alone.subgroups[0].test
    assert texts(characteristics.characteristics_table(result.contrasts[1])) == texts(
        characteristics.characteristics_table(alone)
    )


def test_subgroups_name_what_was_not_tested_and_caution_about_many_tests():
    frame = people(("p", 30, 70, 20, 80), ("q", 80, 20, 20, 80), ("r", 0, 5, 0, 5)).assign(same="all")
    result = study(frame=frame.assign(half=frame.index % 2), subgroup=["group", "half", "same"])
    sentence, table = subgroups.subgroups_sentence(result), subgroups.subgroups_table(result)
    assert sentence.startswith("The risk ratio differed by group (interaction p = 0.003).")
    assert "The test for group leaves out “r”. The counts allowed no test of interaction for same." in sentence
    assert "of 2 independent tests of interaction, at least one has p < 0.05 by chance alone 10%" in table.notes[0]
    assert texts(table)[-1][:3] == ["Overall", "110/205 (53.7)", "40/205 (19.5)"]


def test_subgroups_of_a_biased_analysis_are_not_put_into_a_sentence():
    result = study({"diagram": "x -> cake\ncake -> y"}, by="cake", subgroup="sex")
    assert "not fit to report" in subgroups.subgroups_sentence(result)
    assert "not fit to report" in subgroups.subgroups_table(result).notes[0]


def test_attack_rates_put_the_highest_ratio_first_and_count_who_did_not_answer():
    result = study(screen=["cake", "x"])
    table = attack_rates.attack_rate_table(result.attack_rates)
    assert [row[0] for row in texts(table)[2:]] == ["X", "Cake"]
    unanswered = pd.read_csv(ROWS)[["cake", "y"]].isna().any(axis=1).sum()
    assert table.body[1][0].cell.footnote.startswith(f"Excludes {unanswered} rows")
    assert "only x was clearly associated" in attack_rates.attack_rate_sentence(result.attack_rates, None)


def test_display_names_reach_every_sentence_and_table():
    labels = {"x": "statins", ("x", 1): "Taken", ("x", 0): "Never", "site": "centre", ("site", "a"): "Leeds"}
    result = study({"labels": labels}, by="site", model=["site"], subgroup="site", describe="site", screen="x")
    said = f"{str(result).partition('non-case: 0.')[2]} {methods(result)}"
    assert "site" not in said
    assert said.count("Leeds") >= 3
    assert ("site", "a", "a") in [(each.variable, each.level, each.text) for each in nameable(result.tables)]
    for wrong, words in (({"sight": "c"}, "uses no column “sight”"), ({("x", 2): "c"}, "“x” has no level “2”")):
        with pytest.raises(InputError, match=words):
            study({"labels": wrong})


def test_two_levels_cannot_share_a_name():
    with pytest.raises(InputError, match="“a” and “b” are both named “b”"):
        study({"labels": {("site", "a"): "b"}}, by="site")


def test_the_unit_of_person_time_comes_from_its_column_or_from_a_label():
    frame = pd.read_csv(ROWS).assign(fu_years=2.5, days_or_years=2.5)
    given = ({}, "fu_years"), ({}, "days_or_years"), ({"labels": {"person-time": "child-weeks"}}, "fu_years")
    heads = [texts(main_table(study(options, frame, time=time)))[0][1].split()[0] for options, time in given]
    assert heads == ["Cases/person-years", "Cases/person-time", "Cases/child-weeks"]


def test_everything_reopens_from_its_counts():
    result = study({"labels": {"sex": "Sex at birth"}}, model=["sex"], subgroup="sex", screen="cake", describe="age")
    again = Document.read(Document.of(result).write()).recompute()
    assert (str(again), again.to_dict()) == (str(result), result.to_dict())
    assert str(again) != str(analyze(replace(again.tables, paper=None), measure="rr"))

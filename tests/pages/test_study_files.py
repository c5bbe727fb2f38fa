"""Files as people bring them, with their guesses and questions. The figures are worked out beside each."""

import pytest

from tests.intake.formats.test_formats import workbook
from tests.intake.layouts.test_printed_layouts import GRIDS, ROWS
from tests.intake.study import PEOPLE
from tests.pages.screen import Screen
from tests.support import TESTS, reference


def upload(app, folder, text):
    (path := folder / f"study {len(text)}.csv").write_text(text, "utf-8")
    app.upload(path)


def test_guesses_questions_and_dates(tmp_path):
    app = Screen(new="file")
    # Every person twice. Events are 4 of 6 treated and 2 of 6 others, in 4 and 8 years each.
    people = [(i, i % 2, int(i not in (0, 1, 2, 3, 5, 7)), 2008 - 4 * (i % 2)) for i in range(12)]
    rows = [f"{i},{visit},{x},{flag},2000-01-01,{end}-01-01" for i, x, flag, end in people for visit in (1, 2)]
    upload(app, tmp_path, "\n".join(["patient_id,visit,treated,CNSR,entry,exit", *rows]))
    assert "isk ratio" not in app.text
    app.click("Use “treated” as the exposure and “CNSR” as the outcome")
    app.click("The event is “0”")
    app.sees("8/12", "24 rows analysed belong to 12 people")
    app.click("Keep only visit = 1")
    app.sees("4/6", "2/6")
    assert "belong to" not in app.text
    app.choose("Study design", "Cohort with person-time")
    app.choose("From", "entry")
    app.choose("To", "exit")
    app.click("Use as person-time")
    app.sees("ate ratio 4.00")  # (4 / 24) / (2 / 48)


def test_tables_of_counts(tmp_path):
    app = Screen(new="file")
    pooled = "isk ratio 2.25"  # (9 * 15/29 + 7 * 18/28) / (4 * 14/29 + 6 * 10/28)
    upload(app, tmp_path, GRIDS["margins"])
    app.sees(pooled)
    app.choose("Strata to leave out", "P")
    app.sees("isk ratio 2.10")  # (7/10) / (6/18)
    upload(app, tmp_path, "trial,Aspirin,Heparin\nP,9/14,4/15\nQ,7/10,6/18\n")
    app.click("The group of “Aspirin”")
    app.sees(pooled)
    upload(app, tmp_path, GRIDS["a row an arm"])
    app.click("Use “arm” (drug) as the exposure")
    app.click("Add site")
    app.sees(pooled)


def test_a_messy_workbook_and_a_newer_export_of_it(tmp_path):
    app = Screen(new="file")
    coded = [[site, {"yes": 1, "no": 2}[smoker], ill] for site, smoker, ill in PEOPLE[1:]]
    rows = [["Survey of May"], [], PEOPLE[0], *coded, ["Zürich", 9, "yes"]]
    (path := tmp_path / "survey.xlsx").write_bytes(workbook(Notes=[["who", "when"], ["lab", "May"]], Data=rows))
    app.upload(path)
    app.choose("Sheet", "Data")
    app.choose("Exposure", "smoker")
    app.choose("Outcome", "ill")
    app.sees("Say which values of “smoker” mean exposed")
    app.choose("Exposed", "1 (n = 17)")
    app.choose("Unexposed", "2 (n = 22)")
    app.choose("Stratify by", "site")
    app.choose("Measure", "Odds ratio")
    app.sees("Adjusted odds ratio 4.12", "40 read, 39 used, 1 left out")
    app.save("Survey")
    app.reload()
    app.sees("its rows were not kept")
    path.write_bytes(workbook(Notes=[["who", "when"], ["lab", "June"]], Data=rows + coded))
    app.upload(path)
    app.sees("The earlier choices are applied", "Adjusted odds ratio 4.12", "79 read, 78 used", "Unsaved changes")


def test_person_time_from_a_table_of_cases(tmp_path):
    app = Screen()
    app.choose("Study design", "Cohort with person-time")
    app.sees("typed as non-cases are now read as person-time")
    (path := tmp_path / "rates.csv").write_text("smoke,deaths,years\nyes,30,1000\nno,10,2000\n")
    app.choose("Data", "Upload a file")
    app.upload(path)
    app.click("Use “smoke” as the exposure")
    app.sees("Rate ratio 6.00")
    app.choose("Each row is", "A cell, with a count")
    for label, column in (("Count", "deaths"), ("Person-time", "years")):
        app.choose(label, column)
    app.sees("Rate ratio 6.00")  # (30 / 1000) / (10 / 2000)


def test_foods_coded_1_and_2_are_asked_about_once(tmp_path):
    app = Screen(new="file")
    rows = ["yes,1,2"] * 6 + ["yes,2,1"] * 2 + ["no,1,1"] * 2 + ["no,2,2"] * 6
    (path := tmp_path / "foods.csv").write_text("\n".join(["ill,cake,beer", *rows]))
    app.upload(path)
    app.sees("In cake and beer, the values do not say who was exposed")
    app.choose("Values that mean exposed", "1")
    app.choose("Values that mean unexposed", "2")
    app.sees("Cake (1 against 2)", "6/8 (75.0)", "2/4 (50.0)")


def test_tick_boxes_are_asked_about_and_no_column_is_passed_over_in_silence(tmp_path):
    rows = ["yes,Yes,X,Ate,yes,yes"] * 6 + ["yes,,X,Did not eat,yes,yes"] * 2 + ["no,Yes,,Ate,yes,no"] * 2
    rows += ["no,,,Did not eat,yes,no"] * 5 + ["no,,X,Did not eat,yes,no", ",,,Ate,yes,no"]
    (path := tmp_path / "foods.csv").write_text("\n".join(["ill,cake,eggs,ham,water,saw_gp", *rows]))
    app = Screen(new="file")
    app.upload(path)
    app.sees("incomplete: 2 exposures could not be counted", "In cake and eggs,", "Not compared: saw_gp and water.")
    app.choose("Values that mean unexposed", "(blank)")
    app.sees("6/8 (75.0)", "8/9 (88.9)", "Excludes 1 row without a clear answer on the exposure or the outcome")
    assert "incomplete" not in app.text


@pytest.mark.parametrize(
    ("text", "warned"),
    [
        (GRIDS["label in the corner"], True),
        (ROWS["exposed of all cases"], True),
        ("s,exposed cases,exposed controls,unexposed cases,unexposed controls\nP,9,5,4,11\nQ,7,3,6,12\n", True),
        (ROWS["RevMan Web"], False),
    ],
    ids=["grids", "on its side", "four columns", "a control arm"],
)
def test_risks_of_cases_and_controls_are_warned_of(text, warned, tmp_path):
    upload(app := Screen(new="file"), tmp_path, text)
    app.sees("isk ratio 2.25")
    assert ("these risks mean nothing" in app.text) == warned
    if warned:
        app.click("Take it as a case-control study")
        app.sees("odds ratio 4.81")  # (9 x 11 / 29 + 7 x 12 / 28) / (5 x 4 / 29 + 3 x 6 / 28)


@pytest.mark.parametrize(("labels", "warned"), [(("case", "control"), True), (("yes", "no"), False)])
def test_risks_from_a_list_of_cases_and_controls_are_warned_of(labels, warned, tmp_path):
    rows = (f"{i % 2},{labels[i % 3 > 0]}" for i in range(30))
    (path := tmp_path / "people.csv").write_text("\n".join(["smoker,bp_control", *rows]))
    (app := Screen(new="file")).analyse_file(path, "smoker", "bp_control")
    assert ("these risks mean nothing" in app.text) == warned
    if warned:
        app.click("Take it as a case-control study")
        work = app.app.session_state["visit"].work
        assert (work.options.design, work.result().measure) == ("case-control", "odds_ratio")


def test_a_survey_by_levels_reopens_without_its_file():
    app = Screen(new="file")
    expected = reference("more_methods/survey/details.json")
    app.analyse_file(TESTS / "reference/more_methods/survey/details.csv", "dose", "ill", "stratum")
    app.choose("Exposure: compare", "Several levels")
    app.choose("Measure", "Odds ratio")
    for label, column in (("Sampling weight", "w"), ("Cluster", "psu"), ("Survey strata", "s")):
        app.choose(label, column)
    estimate = "{estimate:.2f} ({lower:.2f} to {upper:.2f})".format(**expected["high_against_none"])
    figures = estimate, "20 clusters (psu)", "weighted %", "p for trend"
    app.sees(*figures)
    app.save("Survey")
    app.reload()
    app.sees(*figures)

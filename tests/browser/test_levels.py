"""Levels and surveys, as a person reaches them."""

from tests.support import TESTS, reference

SURVEY = TESTS / "reference/more_methods/survey/details.csv"


def printed(interval):
    return "{estimate:.2f} ({lower:.2f} to {upper:.2f})".format(**interval)


def test_four_levels_of_alcohol(app):
    assert "level" not in app.text.lower()
    app.example("Dose and response")
    app.sees("4.27 (2.62 to 6.95)", "28.57 (13.71 to 59.56)", "rises at every step")
    app.fill("Scores for the trend", "0, 5, x, 9")
    app.sees("The score “x” is not a number")
    app.fill("Scores for the trend", "20, 60, 100, 150")
    app.choose("Reference level", "120+")
    app.choose("Show", "0-39 against 120+")
    app.sees(f"{1 / 28.5704:.3f}", "Exposed: alcohol = 0-39; unexposed: 120+")
    app.save("Alcohol")
    app.open("Alcohol")
    app.sees("against “120+”", "scored 20, 60, 100 and 150")


def test_a_survey_by_levels_reopens_without_its_file(app):
    expected = reference("more_methods/survey/details.json")
    app.analyse_file(SURVEY, "dose", "ill", "stratum")
    app.click("Several levels")
    app.choose("Measure", "Odds ratio")
    app.page.get_by_text("survey weights").click()
    for label, column in (("Sampling weight", "w"), ("Cluster", "psu"), ("Survey strata", "s")):
        app.choose(label, column)
    figures = printed(expected["high_against_none"]), "20 clusters (psu)", "weighted %", "p for trend"
    app.sees(*figures)
    app.save("Survey")
    app.open("Survey")
    app.sees(*figures)

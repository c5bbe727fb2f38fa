"""Levels, as a person reaches them."""

from tests.pages.screen import Screen


def test_four_levels_of_alcohol():
    app = Screen()
    assert "Reference level" not in app.text
    app.example("Dose and response")
    app.sees("4.27 (2.62 to 6.95)", "28.57 (13.71 to 59.56)", "rises at every step")
    app.fill("Scores for the trend", "0, 5, x, 9")
    app.sees("The score “x” is not a number")
    app.fill("Scores for the trend", "20, 60, 100, 150")
    app.choose("Reference level", "120+")
    app.choose("Show", "0-39 against 120+")
    app.sees(f"{1 / 28.5704:.3f}", "Exposed: alcohol = 0-39; unexposed: 120+")
    app.save("Alcohol")
    app.go("Saved")
    app.click("Open")
    app.sees("against “120+”", "scored 20, 60, 100 and 150")

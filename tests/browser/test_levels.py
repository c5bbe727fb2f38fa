"""Levels appear only where the data have them."""


def test_two_tables_show_no_levels_and_four_get_their_plot(app):
    assert "level" not in app.text.lower()
    app.example("Dose and response")
    app.page.locator("svg text", has_text="13.71 to 59.56").wait_for()

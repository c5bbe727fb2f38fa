"""Whole tasks from the first page to the file that is wanted, with every click counted."""

import io

import docx
import pandas as pd

from stratapp.examples import simulated


def count_clicks(app):
    """A list that gains an item at each press of the mouse or a finger, also after a reload."""
    clicks = []
    app.page.expose_function("countClick", lambda: clicks.append(1))
    listen = "addEventListener('pointerdown', () => countClick(), true)"
    app.page.add_init_script(listen)
    app.page.evaluate(listen)
    return clicks


def upload(app, path, content):
    path.write_bytes(content)
    app.click("Upload a file")
    with app.page.expect_file_chooser() as chooser:
        app.page.get_by_test_id("stFileUploaderDropzone").locator("button").click()
    chooser.value.set_files(path)
    app.sees(f"{path.name}:")
    app.settle()


def word_tables(content):
    return [
        [[cell.text for cell in row.cells] for row in each.rows] for each in docx.Document(io.BytesIO(content)).tables
    ]


def cases_of(rows, outcome):
    cases = (rows[outcome] == "yes").sum()
    return f"{cases:,}/{len(rows):,} ({100 * cases / len(rows):.1f})"


def test_a_line_list_becomes_a_word_report_in_eight_clicks(server, visitor, tmp_path):
    clicks = count_clicks(app := visitor(server.url))
    upload(app, tmp_path / "wedding.csv", simulated.outbreak())
    app.click("Analyse tiramisu")
    app.choose("Stratify by", "fruit_salad")
    app.click("Export")
    attack_rates, _, strata, *_ = word_tables(app.download("Word"))

    guests = pd.read_csv(tmp_path / "wedding.csv")
    assert attack_rates[2][:2] == ["Tiramisu", cases_of(guests.query("tiramisu == 'yes'"), "ill")]
    assert len(attack_rates) == 2 + 6
    assert strata[2][:2] == ["No", cases_of(guests.query("tiramisu == 'yes' and fruit_salad == 'no'"), "ill")]
    assert 0 < len(clicks) <= 8


def test_three_adjustment_sets_and_next_day_a_fourth_in_25_clicks(server, visitor, tmp_path):
    clicks = count_clicks(app := visitor(server.url))
    upload(app, tmp_path / "cohort.csv", simulated.cohort(1500))
    app.choose("Exposure", "night_work")
    app.choose("Outcome", "hypertension")
    for number, column in enumerate(("age", "smoker", "sex"), start=1):
        app.choose(f"Model {number}", column)
    (three,) = word_tables(app.download("Table for Word"))
    app.click("Save")
    app.click("Keep the data with this analysis")
    app.click("Save")

    server.restart()
    app.visit()
    app.go("Saved")
    app.click("Open")
    app.choose("Model 4", "bmi")
    (four,) = word_tables(app.download("Table for Word"))

    people = pd.read_csv(tmp_path / "cohort.csv").query("night_work == 'yes'")
    assert three[1][2:] == ["Crude", "Model 1a", "Model 2b", "Model 3c"]
    assert four[1][-1] == "Model 4d"
    assert (three[3][1], four[3][1]) == tuple(cases_of(x, "hypertension") for x in (people, people.dropna()))
    assert 0 < len(clicks) <= 25

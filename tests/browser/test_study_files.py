"""Files as people bring them, with their guesses and questions. The figures are worked out beside each."""

from tests.intake.layouts.test_printed_layouts import GRIDS


def upload(app, folder, text):
    (path := folder / f"study {len(text)}.csv").write_text(text, "utf-8")
    app.upload(path)


def test_guesses_questions_and_dates(app, tmp_path):
    # Every person twice. Events are 4 of 6 treated and 2 of 6 others, in 4 and 8 years each.
    people = [(i, i % 2, int(i not in (0, 1, 2, 3, 5, 7)), 2008 - 4 * (i % 2)) for i in range(12)]
    rows = [f"{i},{visit},{x},{flag},2000-01-01,{end}-01-01" for i, x, flag, end in people for visit in (1, 2)]
    app.click("Upload a file")
    upload(app, tmp_path, "\n".join(["patient_id,visit,treated,CNSR,entry,exit", *rows]))
    assert "isk ratio" not in app.page.locator(".st-key-results").inner_text()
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


def test_tables_of_counts(app, tmp_path):
    pooled = "isk ratio 2.25"  # (9 * 15/29 + 7 * 18/28) / (4 * 14/29 + 6 * 10/28)
    app.click("Upload a file")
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

"""Versions, deleting, backups, and a database that fails."""

import contextlib
import sqlite3

from tests.pages.screen import Screen
from tests.support import TESTS


def opened_from_the_library():
    app = Screen()
    app.go("Saved")
    app.click("Open")
    return app


def test_a_name_in_use_a_reload_and_a_comparison():
    app = Screen(example="simpson")
    app.choose("Measure", "Odds ratio")
    app.save("Stones")
    app.choose("Data", "Upload a file")
    app.analyse_file(TESTS / "inputs" / "line_list.csv", "smoker", "ill", "group")
    app.choose("Measure", "Odds ratio")
    # (6 x 7 / 20 + 5 x 8 / 19) / (4 x 3 / 20 + 2 x 4 / 19)
    app.sees("Adjusted odds ratio 4.12", "Exposed: smoker = yes; unexposed: no", "39 read, 39 used")
    app.save("stones")
    app.sees("You already have an analysis named “stones”")
    app.fill("Name", "Line list")
    app.click("Save")
    app.reload()
    app.sees("Saved as “Line list”", "Adjusted odds ratio 4.12", "its rows were not kept")
    app.go("Saved")
    app.fill("Search", "Stones")
    app.click("Open")
    app.sees("Adjusted odds ratio 1.45")
    app.go("Saved")
    app.tab("Compare", "saved")
    app.choose("Analyses to compare", "Stones", "Line list")
    app.sees("1.45 (0.92 to 2.29)", "4.12", "The exposures, or their coding, differ", "line_list.csv")
    assert b"Comparison of analyses" in app.download("HTML")


def test_two_tabs_versions_delete_and_backup(tmp_path):
    app = Screen()
    app.save("Shared")
    other = opened_from_the_library()
    other.type_cell(0, 1, 40)
    other.save()
    app.type_cell(0, 1, 50)
    app.save()
    app.sees("version 3", "every version is kept")
    app.go("Saved")
    app.click("Versions")
    app.sees("version 1 of 3", "version 2 of 3")
    app.go("Saved")
    app.click("Rename")
    app.widget("New name", "text_input").set_value("Renamed")
    app.click("Rename")
    app.tab("Backup", "saved")
    app.click("Export all")
    (backup := tmp_path / "backup.json").write_bytes(app.download("Download 1 analysis"))
    for last_step in ("Restore", "Erase for good"):
        app.tab("Analyses", "saved")
        app.click("Delete")
        app.click("Delete")
        app.tab("Deleted", "saved")
        app.click(last_step)
    app.click("Erase")
    app.sees("Nothing is deleted")
    app.tab("Backup", "saved")
    app.upload(backup)
    app.sees("Imported 1 analysis")
    opened_from_the_library().sees("Saved as “Renamed”, version 3")


def test_a_faulty_database_keeps_the_work_on_screen(tmp_path):
    app = Screen()
    app.save("First")
    with contextlib.closing(sqlite3.connect(tmp_path / "default.db")) as connection, connection:
        connection.execute("UPDATE stratify_schema SET version_num = '99'")
    app.type_cell(0, 1, 35)
    app.save()
    app.sees("Not saved. The database was written by a newer release")
    assert b'"counts":[[35,70,20,80]' in app.download("Download this analysis")
    app.app.session_state["visit"].dialog = None
    app.go("Saved")
    app.sees("newer release")
    app.go("Analyse")
    app.example("British doctors")
    app.sees("no draft of it could be kept")
    app.click("Keep working")
    app.sees("A reload would lose this work", "35/105")
    app.example("British doctors")
    app.click("Discard and open")
    app.sees("Strata differ; average rate ratio")

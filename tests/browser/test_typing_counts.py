"""The 2x2 tables, under fast fingers and a failing server."""

import contextlib
import sqlite3

from playwright.sync_api import expect

from tests.browser.test_accidents import stored, wait_for_connection

# Notes every place that the first cell takes on the screen, and every time the focus falls out of the page.
_WATCH = """() => {
    window.places = new Set();
    window.unfocused = 0;
    const look = () => {
        const {x, y} = document.querySelector('.count-tables input').getBoundingClientRect();
        places.add(`${x} ${y}`);
        unfocused += document.activeElement === document.body;
        requestAnimationFrame(look);
    };
    look();
}"""


def margins(app, stratum):
    return app.page.locator(".count-tables table").nth(stratum).locator(".margin").all_inner_texts()


def test_typing_by_keyboard_pasting_and_saving_straight_from_a_cell(app, server):
    keys = app.page.keyboard
    app.select_cell(0, 1)
    app.page.evaluate(_WATCH)
    for text in ("81", "6", "234", "36"):
        keys.type(text)
        keys.press("Tab")
    keys.press("Shift+Tab")
    keys.type("Large or rare\n")  # R is also a key of Streamlit's
    keys.type("192\n71\n55\n25", delay=180)  # so that reruns come back in mid-number
    app.sees("risk ratio 1.07")  # (81 x 270 / 357 + 192 x 80 / 343) / (234 x 87 / 357 + 55 x 263 / 343)
    assert app.counts == [["Under 60", "81", "6", "234", "36"], ["Large or rare", "192", "71", "55", "25"]]
    assert margins(app, 0) == ["87", "270", "315", "42", "357"]
    assert app.page.evaluate("[places.size, unfocused]") == [1, 0]
    assert app.page.get_by_role("textbox", name="Large or rare: unexposed cases").input_value() == "55"

    keys.press("Tab")
    keys.type("\nThird\n1\n2\n")
    app.sees("“Third” still needs its unexposed cases", "So far", "Not counted yet", "risk ratio 1.07")
    assert not app.page.get_by_test_id("stAlertContentError").count()
    for scheme in ("dark", "light"):
        app.page.emulate_media(color_scheme=scheme)
        app.settle()
        assert app.access_faults(".count-tables") == []
    app.click("Export")
    app.sees("A stratum is not finished")
    app.click("Back to the counts")
    expect(app.count_cell(2, 3)).to_be_focused()
    app.page.get_by_role("button", name="Remove Under 60").click()
    app.settle()
    assert [row[0] for row in app.counts] == ["Large or rare", "Third"]
    app.click("Undo")
    assert [row[0] for row in app.counts] == ["Under 60", "Large or rare", "Third"]

    app.paste(2, 1, "\tIll\tWell\nNon-smokers\t20\t80\nSmokers\t30\t70")
    app.sees("“Smokers” is read as the exposed")
    assert app.counts[2] == ["Third", "30", "70", "20", "80"]
    app.select_cell(2, 4)
    keys.type("85")
    app.save("Typed")
    assert stored(server, "Typed")[1].tables.counts == ((81, 6, 234, 36), (192, 71, 55, 25), (30, 70, 20, 85))
    app.select_cell(0, 1)
    keys.type("82")
    app.click("New")
    assert (app.counts, "not applied" in app.text) == ([[""] * 5] * 2, False)
    app.go("Saved")
    app.tab("Drafts")
    app.click("Resume", app.page.locator("[class*=st-key-entry]").filter(has_text="Typed"))
    app.sees("Unsaved changes to “Typed”")
    assert app.counts[0] == ["Under 60", "82", "6", "234", "36"]


def test_what_is_typed_while_the_server_is_away_reaches_its_own_counts_and_no_others(app, server):
    def type_during_a_restart(position, text, meanwhile=lambda: None):
        app.select_cell(0, position)
        server.stop()
        wait_for_connection(app, "PINGING_SERVER")
        app.page.keyboard.type(text)
        meanwhile()
        server.start()
        wait_for_connection(app)

    def lose_the_drafts():
        with contextlib.closing(sqlite3.connect(server.folder / "analyses.db")) as connection, connection:
            connection.execute("DELETE FROM drafts")

    app.type_cell(0, 1, 35)
    type_during_a_restart(2, "65")
    app.sees("85/200", "55/200")
    app.settle()
    assert app.count_cell(0, 2).evaluate("cell => cell === document.activeElement")

    type_during_a_restart(3, "21", lose_the_drafts)
    app.sees("your last change was not applied")
    assert app.counts == [[""] * 5] * 2
    app.click("Put back what I typed")
    app.save("Rescued")
    assert stored(server, "Rescued")[1].tables.counts == ((35, 65, 21, 80), (50, 50, 35, 65))

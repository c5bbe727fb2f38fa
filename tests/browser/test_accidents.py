"""Reloads, restarts, long sleeps and several tabs. Each ends in Save, and what was stored is read back."""

import contextlib
import sqlite3
import time

from db.access import LOCAL_OWNER
from db.database import Database
from db.repository import Repository
from tests.browser.driver import App
from tests.browser.proxy import Proxy
from tests.support import TESTS

LINE_LIST = TESTS / "inputs" / "line_list.csv"
BY_GROUP = [(5, 2, 4, 8), (6, 4, 3, 7)]


def stored(server, name):
    """The newest version's number and document."""
    with contextlib.closing(Database(server.environment["STRATIFY_DATABASE_URL"])) as database:
        repository = Repository(database, LOCAL_OWNER)
        entry, document = repository.open(next(each.id for each in repository.entries() if each.name == name))
    return entry.number, document


def wait_for_connection(app, state="CONNECTED"):
    connection = app.page.locator(f"[data-testid=stApp][data-test-connection-state={state}]")
    connection.wait_for(timeout=90_000, state="attached")


def test_typed_work_outlives_a_reload_and_a_closed_tab_and_two_tabs_keep_their_own(app, server):
    app.type_cell(0, 1, 35)
    app.fill("Exposure", "aspirin")
    app.sees("Draft kept")
    other = App(app.context, server.url)
    other.sees("Unsaved work from", "Aspirin and recovery, by age")
    other.type_cell(1, 1, 61)
    for tab in (app, other):
        tab.page.reload()
        tab.sees("Draft kept")
        tab.settle()
    app.save()
    first = stored(server, "Aspirin and recovery, by age")[1].tables
    assert (first.counts, first.names.exposure) == (((35, 70, 20, 80), (50, 50, 35, 65)), "aspirin")

    other.page.close()
    again = App(app.context, server.url)
    again.click("Resume")
    again.save("Second")
    assert stored(server, "Second")[1].tables.counts == ((30, 70, 20, 80), (61, 50, 35, 65))
    again.go("Saved")
    again.tab("Drafts")
    again.sees("There are no drafts")


def test_a_file_outlives_a_restart_as_counts_and_whole_if_it_is_kept(tab, server):
    app = tab("?new=file")
    app.analyse_file(LINE_LIST, "smoker", "ill", "group")
    app.click("Save")
    app.fill("Name", "My study")
    server.restart()
    app.sees("its rows were not kept", "Only the counts will be saved")  # the page reconnects by itself
    app.settle()
    app.click("Save")
    document = stored(server, "My study")[1]
    assert (sorted(document.tables.counts), document.file.name) == (BY_GROUP, "line_list.csv")

    app.upload(LINE_LIST)
    app.click("Save")
    app.click("Keep the data with this analysis")
    app.click("Save")
    server.restart()
    app.visit("/saved")
    app.click("Open", app.card("My study"))
    app.page.locator(".st-key-controls [aria-label='Remove group']").click()
    app.settle()
    app.save()
    number, document = stored(server, "My study")
    assert (number, document.tables.counts) == (3, ((11, 6, 7, 15),))


def test_a_visit_that_has_expired_saves_what_is_on_the_screen(serve, visitor):
    server = serve(STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL="1")
    with Proxy(server.port) as proxy:
        app = visitor(proxy.url)

        def sleep():
            proxy.offline = True
            time.sleep(3)
            proxy.offline = False
            wait_for_connection(app)
            app.settle()

        app.save("Edited")
        app.type_cell(0, 1, 44)
        sleep()
        app.save()
        number, document = stored(server, "Edited")
        assert (number, document.tables.counts[0]) == (2, (44, 70, 20, 80))

        app.type_cell(0, 1, 45)
        with contextlib.closing(sqlite3.connect(server.folder / "analyses.db")) as connection, connection:
            connection.execute("DELETE FROM drafts")
        sleep()
        app.sees("cannot be brought back")
        assert app.button("Save").is_disabled()


def test_back_a_shared_link_and_a_comparison_follow_the_work(app, server, visitor):
    app.save("Drug")
    app.example("kidney stones")
    app.click("Save")
    app._widget("Name").fill("Stones")
    app.click("Save")  # straight from the name, with one click
    app.sees("Saved as “Stones”")
    app.page.go_back()
    app.sees("Saved as “Drug”")
    app.page.go_forward()
    app.sees("Saved as “Stones”")
    app.settle()

    app.go("Saved")
    app.tab("Compare")
    app.choose("Analyses to compare", "Drug", "Stones")
    app.go("Analyse")
    app.type_cell(0, 1, 80)
    app.type_cell(0, 2, 9)
    app.click("Undo")
    app.save()
    assert stored(server, "Stones")[1].tables.counts[0] == (80, 6, 234, 36)
    app.click("Share")
    link = app.page.get_by_test_id("stCode").locator("code").inner_text()
    app.close_dialog()
    app.go("Saved")
    app.tab("Compare")
    app.sees("The comparison now shows its version 2", "Export this comparison")

    reader = visitor(link)
    reader.save("From a link")
    sent, received = (stored(server, name)[1] for name in ("Stones", "From a link"))
    assert (received.tables, received.options) == (sent.tables, sent.options)
    reader.page.goto(link[:-9])
    reader.sees("This link is cut short")

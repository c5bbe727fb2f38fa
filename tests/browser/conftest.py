from contextlib import closing
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

from db.database import Database
from db.models import metadata
from tests.browser.driver import BRIEF_PAGES, App, WarmServer, chromium, launch
from tests.support import need


@pytest.fixture(scope="package")
def browser():
    with sync_playwright() as playwright:
        need(chromium() or Path(playwright.chromium.executable_path).exists(), "Chromium on the PATH")
        yield (opened := launch(playwright, BRIEF_PAGES))
        opened.close()


@pytest.fixture
def serve(browser, tmp_path):
    """Starts servers, and stops them after the test. None may have logged a traceback."""
    started = []

    def start(*command, kind=WarmServer, **settings):
        started.append(kind(tmp_path, *command, **settings).start())
        return started[-1]

    yield start
    for server in started:
        server.stop()
        assert "Traceback" not in server.log.read_text()


@pytest.fixture
def visitor(browser):
    """Opens the app in a browser with no cookies. None may have asked anything of a third party."""
    opened = []

    def open_app(url, width=1200, height=900, path="", **settings):
        opened.append(App(browser.new_context(viewport={"width": width, "height": height}, **settings), url, path))
        return opened[-1]

    yield open_app
    for each in opened:
        each.context.close()
        assert each.outside == []


@pytest.fixture(scope="package")
def shared_server(browser, tmp_path_factory):
    yield (started := WarmServer(tmp_path_factory.mktemp("server")).start())
    started.stop()


@pytest.fixture
def server(shared_server):
    """The usual server, with nothing stored. A test that changes its settings or its schema must `serve` its own."""
    with (
        closing(Database(shared_server.environment["STRATIFY_DATABASE_URL"])) as database,
        database.transaction("tests") as connection,
    ):
        for table in reversed(metadata.sorted_tables):
            connection.execute(table.delete())
    logged = len(shared_server.log.read_text())
    yield shared_server
    assert "Traceback" not in shared_server.log.read_text()[logged:]


@pytest.fixture(scope="package")
def shared_tab(browser, shared_server):
    with browser.new_context() as context:
        yield App(context, shared_server.url, None)


@pytest.fixture
def tab(server, shared_tab):
    """Begins a visit to the usual server. One tab serves every test, since a new one takes twice as long to load."""

    def visit(path="", width=1200, height=900, color_scheme="light"):
        shared_tab.page.set_viewport_size({"width": width, "height": height})
        shared_tab.page.emulate_media(color_scheme=color_scheme)
        shared_tab.visit(path)
        return shared_tab

    yield visit
    for other in shared_tab.context.pages[1:]:
        other.close()
    shared_tab.page.goto(f"{server.url}/_stcore/health")
    shared_tab.page.evaluate("localStorage.clear(); sessionStorage.clear()")
    shared_tab.context.clear_cookies()
    shared_tab.context.clear_permissions()
    outside, shared_tab.outside = shared_tab.outside, []
    assert outside == []


@pytest.fixture
def app(tab):
    return tab()

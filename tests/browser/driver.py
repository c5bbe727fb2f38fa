"""Starting the app, and using it in Chromium as a person would."""

import contextlib
import os
import shutil
import socket
import sys
import time
import urllib.request
from pathlib import Path

import psutil
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import TimeoutError as PlaywrightTimeout

from tests.processes import WARM, run_main

STRATIFY = str(Path(sys.executable).with_name("stratify"))
_FLAGS = [
    "--disable-background-networking",
    "--disable-gpu",
    "--disable-gpu-compositing",
    "--disable-software-rasterizer",
    "--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,PreloadTopChromeWebUI,InitialWebUI",
]
# No page of a test lives long enough to repay the optimising compilers.
BRIEF_PAGES = "--js-flags=--no-turbofan --no-maglev"
# Notes when the page last spoke with the server, and whether a request to run the script is still unanswered.
_WATCH_SOCKET = """
const send = WebSocket.prototype.send;
WebSocket.prototype.send = function (data) {
    this.heard ??= () => Object.assign(window, {unanswered: false, busyAt: performance.now()});
    this.addEventListener('message', this.heard);
    Object.assign(window, {unanswered: true, busyAt: performance.now()});
    return send.call(this, data);
};
"""
# Animations cost a sixth of the browser's time, and nothing is checked on them.
_STILL = """
addEventListener('DOMContentLoaded', () => document.head.append(Object.assign(document.createElement('style'), {
    textContent: `*, ::before, ::after { animation-duration: 0s !important; transition-duration: 0s !important; }
        [data-testid=stStatusWidget] { display: none !important; }`,
})));"""
# At rest for some turns and some time: on a busy machine, time alone can pass without the page having had its turn.
_AT_REST = """() => {
    const state = document.querySelector('[data-testid=stApp]')?.dataset.testScriptState;
    const waiting = window.unanswered && performance.now() - window.busyAt < 2000;
    if (state !== 'notRunning' || document.querySelector('[data-testid=stSkeleton]') || !window.busyAt)
        Object.assign(window, {busyAt: performance.now(), restingTurns: 0});
    return !waiting && ++window.restingTurns > 3 && performance.now() - window.busyAt > 200;
}"""
_ROW = 35  # pixels in a grid


def chromium():
    return next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)


def launch(playwright, *flags):
    return playwright.chromium.launch(executable_path=chromium(), args=[*_FLAGS, *flags])


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Server:
    """The app in a process of its own, with its database and temporary files in `folder`."""

    def __init__(self, folder, command=(STRATIFY, "--port"), port=None, **environment):
        self.folder, self.port, self.command = Path(folder), port or free_port(), command
        self.url, self.log = f"http://127.0.0.1:{self.port}", self.folder / "server.log"
        (self.folder / "tmp").mkdir(parents=True, exist_ok=True)
        self.environment = {name: value for name, value in os.environ.items() if not name.startswith("STRATIFY_")} | {
            "STRATIFY_DATABASE_URL": f"sqlite:///{self.folder / 'analyses.db'}",
            "STREAMLIT_SERVER_HEADLESS": "true",
            "TMPDIR": str(self.folder / "tmp"),
            **environment,
        }

    def _spawn(self):
        with self.log.open("a") as log:
            return psutil.Popen(
                [*self.command, str(self.port)], cwd=self.folder, env=self.environment, stdout=log, stderr=log
            )

    def start(self):
        self.process = self._spawn()
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        for _ in range(600):
            try:
                direct.open(f"{self.url}/_stcore/health", timeout=2).close()
                return self
            except OSError:
                if not self._is_running():
                    break
                time.sleep(0.1)
        self.stop()
        raise RuntimeError(f"The app did not start:\n{self.log.read_text()}")

    def _is_running(self):
        with contextlib.suppress(psutil.NoSuchProcess):
            return self.process.status() != psutil.STATUS_ZOMBIE
        return False

    def stop(self):
        with contextlib.suppress(psutil.NoSuchProcess):
            self.process.kill()
            self.process.wait()

    def restart(self):
        self.stop()
        self.start()


class WarmServer(Server):
    """In a new process that need not load the libraries. The command begins with the module that has its `main`."""

    def __init__(self, folder, command=("stratapp.cli", "--port"), **settings):
        super().__init__(folder, command, **settings)

    def _spawn(self):
        module, *flags = self.command
        arguments = (module, [*flags, str(self.port)], self.folder, self.environment, self.log)
        (process := WARM.Process(target=run_main, args=arguments, daemon=True)).start()
        return psutil.Process(process.pid)


class App:
    """One browser tab. `outside` gathers the requests that it made to anything but this machine."""

    _in_front = None

    def __init__(self, context, url, path=""):
        self.context, self.url, self.outside = context, url, []
        self._page = context.new_page()
        self.page.set_default_timeout(30_000)
        self.page.add_init_script(_WATCH_SOCKET + _STILL)
        self.page.on("request", self._note_request)
        if path is not None:
            self.visit(path)

    @property
    def page(self):
        """In front, as a person would have it. Chromium draws a tab behind another only once a second."""
        if App._in_front is not self:
            App._in_front = self
            self._page.bring_to_front()
        return self._page

    def _note_request(self, request):
        if not request.url.startswith(("http://127.0.0.1", "data:", "blob:")):
            self.outside.append(request.url)

    def visit(self, path=""):
        self.page.goto(self.url + path)
        self.arrive()

    def arrive(self):
        self.page.locator("h1").first.wait_for(timeout=90_000)
        self.settle()

    def settle(self):
        """Wait until the script has been at rest for a moment."""
        self.page.evaluate("window.busyAt = performance.now(); window.restingTurns = 0")
        self.page.wait_for_function(_AT_REST, polling=50, timeout=90_000)
        assert not self.page.get_by_test_id("stException").count(), "the page shows an exception"

    @property
    def scope(self):
        """The open dialog, or else the page."""
        return self.page.locator("[role=dialog]:has(h2), body:not(:has([role=dialog] h2))")

    @property
    def text(self):
        return self.page.locator("body").inner_text()

    def sees(self, *texts):
        with contextlib.suppress(PlaywrightTimeout):
            all_there = "texts => texts.every(t => document.body.innerText.includes(t))"
            self.page.wait_for_function(all_there, arg=texts, polling=200)
        shown = self.text
        assert all(text in shown for text in texts), f"{texts} not all in: {' '.join(shown.split())[:2500]}"

    def _press(self, locator):
        locator.filter(visible=True).first.click()
        self.settle()

    def button(self, label, within=None):
        named = self.page.get_by_text(label, exact=True)
        return (within or self.scope).locator("button:not([role=tab]), summary, label, a").filter(has=named)

    def click(self, label, within=None):
        self._press(self.button(label, within))

    def go(self, title):
        self._press(self.page.get_by_test_id("stTopNavLink").filter(has_text=title))

    def tab(self, title):
        self._press(self.page.get_by_role("tab", name=title, exact=True))

    def example(self, title):
        self.click("Examples")
        self._press(self.page.get_by_role("menuitem").filter(has_text=title))

    def _widget(self, label):
        named = self.page.get_by_test_id("stWidgetLabel").get_by_text(label, exact=True)
        box = self.scope.get_by_test_id("stElementContainer").filter(has=named).locator("input, textarea").first
        folded = self.page.locator("details:not([open])").filter(has=named)
        box.wait_for(state="attached")
        if not box.is_visible() and folded.count():
            self._press(folded.first.locator("summary"))
        return box

    def fill(self, label, value):
        self._widget(label).fill(str(value))
        self._widget(label).blur()
        self.settle()

    def choose(self, label, *options):
        for option in options:
            box = self._widget(label)
            box.click()
            if box.is_editable():
                box.fill(option)
            choices = self.page.locator("[role=option]")
            choices.filter(has_text=option).first.wait_for()
            exact = choices.filter(has=self.page.get_by_text(option, exact=True))
            (exact if exact.count() else choices.filter(has_text=option)).first.click()
            self.settle()
            if choices.count():
                self.page.keyboard.press("Escape")

    def upload(self, path):
        if self.button("Another file").count():
            self.click("Another file")
        self.page.locator("input[type=file]").set_input_files(path)
        self.page.wait_for_timeout(500)
        self.settle()

    def analyse_file(self, path, exposure, outcome, *by):
        self.upload(path)
        self.choose("Exposure", exposure)
        self.choose("Outcome", outcome)
        self.choose("Stratify by", *by)

    def count_cell(self, stratum, position):
        """In the 2x2 tables. Position 0 is the stratum's name, and 1 to 4 are a, b, c and d."""
        return self.page.locator(f'.count-tables [data-stratum="{stratum}"][data-position="{position}"]')

    @property
    def counts(self):
        """What the 2x2 tables show: a name and the counts for each stratum."""
        return self.page.locator(".count-tables table").evaluate_all(
            "tables => tables.map(table => [...table.querySelectorAll('input')].map(input => input.value))"
        )

    def select_cell(self, row, column, grid=0):
        """Row, column and grid count from 0. The 2x2 tables, where they are shown, are the first grid."""
        if self.page.locator(".count-tables").count():
            if grid == 0:
                return self.count_cell(row, column).click()
            grid -= 1
        # A data editor is a canvas, so this clicks its first column and uses the keys.
        canvas = self.page.locator(".stDataFrame .dvn-scroller").filter(visible=True).nth(grid)
        canvas.evaluate("element => element.scrollIntoView({block: 'center'})")
        self.page.evaluate("document.activeElement.blur()")
        canvas.click(position={"x": 70, "y": _ROW * (row + 1.5)}, delay=100)
        self.settle()
        if self.page.locator(".gdg-clip-region").count():  # a second click on a cell opens it
            self.page.keyboard.press("Escape")
        for _ in range(column):
            self.page.keyboard.press("ArrowRight")
            self.settle()

    def open_cell(self, row, column, grid=0):
        """Returns the box that takes the cell's text."""
        self.select_cell(row, column, grid)
        if self.page.locator(".count-tables input:focus").count():
            return self.count_cell(row, column)
        self.page.keyboard.press("Enter")
        return self.page.locator(".gdg-clip-region textarea")

    def type_cell(self, row, column, value, grid=0, wait=True):
        box = self.open_cell(row, column, grid)
        box.fill(str(value))
        box.press("Enter")
        if wait:
            self.settle()

    def paste(self, row, column, text, grid=0):
        self.context.grant_permissions(["clipboard-read", "clipboard-write"])
        self.select_cell(row, column, grid)
        self.page.evaluate("text => navigator.clipboard.writeText(text)", text)
        self.page.keyboard.press("ControlOrMeta+V")
        self.page.wait_for_timeout(300)
        self.settle()

    def save(self, name=None, notes=None):
        self.click("Save")
        for label, value in (("Name", name), ("Notes", notes)):
            if value is not None:
                self.fill(label, value)
        self._press(self.scope.get_by_test_id("stBaseButton-primary"))

    def card(self, name):
        return self.page.locator("[class*=st-key-entry]").filter(has=self.page.get_by_text(name, exact=True))

    def download(self, label):
        with self.page.expect_download(timeout=90_000) as started:
            self.button(label).first.click()
        return Path(started.value.path()).read_bytes()

    def access_faults(self, within="body"):
        """What axe-core finds in a part of the page."""
        if not self.page.evaluate("'axe' in window"):
            self.page.evaluate(Axe().axe_script)
        run = "within => axe.run(within, {resultTypes: ['violations']}).then(found => found.violations)"
        found = self.page.evaluate(run, within)
        return [f"{fault['id']}: {node['html'][:200]}" for fault in found for node in fault["nodes"]]

    def close_dialog(self):
        self.page.keyboard.press("Escape")
        self.settle()

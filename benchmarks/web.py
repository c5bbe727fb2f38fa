"""The running app: a grid edit in a browser, and many visitors at once."""

import json
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from random import Random
from statistics import median, quantiles
from tempfile import TemporaryDirectory
from threading import Barrier
from typing import Any

import psutil
from playwright.sync_api import sync_playwright
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ClientState_pb2 import ClientState
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState, WidgetStates
from websockets.sync.client import connect

from benchmarks.measuring import row
from tests.browser.driver import App, Server, launch

EDITS, VISITORS = 15, 20
_ARROWS = "One arrow a line, from cause to effect; or paste dagitty text"
_WATCH = """() => {
    const drawn = () => [...document.querySelectorAll('.stVegaLiteChart svg text')].map(t => t.textContent).join();
    const before = drawn();
    window.redrawn = new Promise((done, fail) => document.addEventListener('keydown', function watch(event) {
        if (event.key !== 'Enter') return;
        document.removeEventListener('keydown', watch, true);
        const start = performance.now();
        const look = () => drawn() && drawn() !== before ? done(performance.now() - start)
            : requestAnimationFrame(look);
        look();
        setTimeout(() => fail(new Error('The chart was not redrawn.')), 30000);
    }, true));
}"""


def edit_milliseconds(app: Any) -> float:
    """From the Enter key to a chart that shows the new figure."""
    times = []
    for value in range(31, 32 + EDITS):
        app.open_cell(0, 1).select_text()
        app.page.evaluate(_WATCH)
        app.page.keyboard.type(f"{value}\n", delay=80)  # quick, but time enough for the editor to take each key
        times.append(app.page.evaluate("window.redrawn"))
        app.settle()
    return median(times[1:])


def grid_edit(ours: Any, bare: Any) -> None:
    with sync_playwright() as playwright:
        browser = launch(playwright)
        time, peer = (edit_milliseconds(App(browser.new_context(), server.url)) for server in (ours, bare))
    row(
        "Grid edit to redrawn chart, in Chromium",
        f"{time:.0f} ms",
        f"bare page {peer:.0f} ms",
        f"{time / peer:.1f}x the time",
    )


def _diagram_text(variables: int) -> str:
    """Around the first example's variables. Each other has up to five causes, and one in five is a confounder."""
    draw, names = Random(1), ["age", *(f"v{i}" for i in range(variables - 3))]
    arrows = [f"{cause} -> {name}" for i, name in enumerate(names) for cause in draw.sample(names[:i], min(i, 5))]
    return "\n".join([*arrows, *(f"{name} -> the drug, recovery" for name in names[::5]), "the drug -> recovery"])


def large_diagram(server: Any) -> None:
    process = psutil.Process(server.process.pid)

    def seconds(action: Callable[..., None], *arguments: Any) -> float:
        before = sum(process.cpu_times()[:2])
        action(*arguments)
        return sum(process.cpu_times()[:2]) - before

    with sync_playwright() as playwright:
        app, costs = App(launch(playwright).new_context(), server.url), {}
        for variables in (5, 6, 200):  # the first loads the libraries
            app.go("Causal diagram")
            first = seconds(app.fill, _ARROWS, _diagram_text(variables))
            again = median(seconds(app.click, "Draw") for _ in range(5))
            app.go("Analyse")
            costs[variables] = first, again, median(seconds(app.type_cell, 0, 1, variables + i) for i in range(5))
    tasks = ("drawn and checked", "unchanged", "with an edit to the counts")
    for task, large, small in zip(tasks, costs[200], costs[6], strict=True):
        peer, ratio = f"6 variables {small:.2f} s", f"{large / small:.1f}x the time"
        row(f"A diagram of 200 variables, {task}", f"{large:.2f} s of the server's time", peer, ratio)


def _rerun(socket: Any, request: BackMsg) -> Any:
    """Returns the element that takes the counts."""
    socket.send(request.SerializeToString())
    grid = None
    while (message := ForwardMsg.FromString(socket.recv(timeout=120))).WhichOneof("type") != "script_finished":
        element = message.delta.new_element
        if element.HasField("exception"):
            raise RuntimeError("The page failed.")
        if element.dataframe.id or element.bidi_component.component_name == "count_tables":
            grid = grid or element
    return grid


def _edit(grid: Any, value: int) -> WidgetState:
    """What the browser sends when the first count is changed."""
    if grid.HasField("dataframe"):
        changes = {"edited_rows": {"0": {"a": str(value)}}, "added_rows": [], "deleted_rows": []}
        return WidgetState(id=grid.dataframe.id, string_value=json.dumps(changes))
    edit = {"serial": value, "kind": "set", "stratum": 0, "position": 1, "text": str(value)}
    typed = {"epoch": json.loads(grid.bidi_component.json)["epoch"], "edits": [edit]}
    return WidgetState(id=grid.bidi_component.id, json_value=json.dumps({"typed": typed}))


def _visit(server: Any, together: Barrier) -> list[float]:
    """A visitor who edits the grid without a pause, over Streamlit's own protocol."""
    times = []
    with connect(f"ws://127.0.0.1:{server.port}/_stcore/stream", max_size=None, proxy=None) as socket:
        grid = _rerun(socket, BackMsg(rerun_script=ClientState()))
        together.wait()
        for value in range(31, 31 + EDITS):
            request = BackMsg(rerun_script=ClientState(widget_states=WidgetStates(widgets=[_edit(grid, value)])))
            start = time.perf_counter()
            _rerun(socket, request)
            times.append(time.perf_counter() - start)
    return times


def crowd(server: Any) -> tuple[list[float], float]:
    """The seconds that each edit took, and the megabytes that each visitor added."""
    _visit(server, Barrier(1))
    memory, together = psutil.Process(server.process.pid).memory_info, Barrier(VISITORS)
    before = memory().rss
    with ThreadPoolExecutor(VISITORS) as pool:
        times = [each for visit in pool.map(_visit, [server] * VISITORS, [together] * VISITORS) for each in visit]
    return times, (memory().rss - before) / VISITORS / 1e6


def visitors(ours: Any, bare: Any) -> None:
    def describe(times: list[float], megabytes: float) -> str:
        return (
            f"median {median(times):.2f} s, 95th percentile {quantiles(times, n=20)[-1]:.2f} s, {megabytes:.1f} MB each"
        )

    mine, theirs = crowd(ours), crowd(bare)
    ratio = f"{median(mine[0]) / median(theirs[0]):.1f}x the time"
    row(
        f"{VISITORS} visitors editing without a pause",
        f"no error; {describe(*mine)}",
        f"bare page {describe(*theirs)}",
        ratio,
    )


if __name__ == "__main__":
    page = str(Path(__file__).with_name("bare_page.py").resolve())
    quiet = ("--server.address=127.0.0.1", "--browser.gatherUsageStats=false", "--server.port")
    with TemporaryDirectory() as scratch:
        servers = (
            Server(scratch).start(),
            Server(scratch, (sys.executable, "-m", "streamlit", "run", page, *quiet)).start(),
        )
        try:
            grid_edit(*servers)
            large_diagram(servers[0])
            visitors(*servers)
        finally:
            for each in servers:
                each.stop()

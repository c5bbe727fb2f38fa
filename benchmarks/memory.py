"""What the server still holds after its visitors have uploaded large files and left."""

import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import psutil
from playwright.sync_api import sync_playwright

from benchmarks.measuring import row, write_study
from tests.browser.driver import App, Server, launch

VISITORS, ROWS, VISIT_SECONDS = 4, 2_000_000, 10
_BARE_PAGE = """
import pandas as pd, streamlit as st
st.title("Bare page")
if given := st.file_uploader("Study file"):
    st.session_state.rows = pd.read_csv(given)
    st.write(f"{len(st.session_state.rows):,} rows")
"""


def _megabytes(server: Any) -> float:
    return psutil.Process(server.process.pid).memory_info().rss / 1e6


def _visit(browser: Any, server: Any, study: Path, rows: int) -> Any:
    app = App(browser.new_context(), server.url)
    if app.button("Upload a file").count():
        app.click("Upload a file")
    app.page.locator("input[type=file]").set_input_files(study)
    app.page.get_by_text(f"{rows:,} rows").first.wait_for(timeout=300_000)
    return app.context


def held(browser: Any, server: Any, small: Path, large: Path) -> tuple[float, float, float]:
    """Megabytes after one small file has loaded the libraries, with all visitors there, and after their visits end."""
    _visit(browser, server, small, 1000).close()
    start = _megabytes(server)
    visits = [_visit(browser, server, large, ROWS) for _ in range(VISITORS)]
    peak = _megabytes(server)
    for each in visits:
        each.close()
    time.sleep(2 * VISIT_SECONDS)
    return start, peak, _megabytes(server)


def main() -> None:
    figures = []
    with TemporaryDirectory() as scratch, sync_playwright() as playwright:
        folder, browser = Path(scratch), launch(playwright)
        small, large = write_study(folder / "small.csv", 1000), write_study(folder / "large.csv", ROWS)
        (page := folder / "bare.py").write_text(_BARE_PAGE)
        quiet = ("--server.address=127.0.0.1", "--browser.gatherUsageStats=false", "--server.port")
        for command in ((), ((sys.executable, "-m", "streamlit", "run", str(page), *quiet),)):
            server = Server(folder, *command, STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL=str(VISIT_SECONDS)).start()
            try:
                figures.append(held(browser, server, small, large))
            finally:
                server.stop()
        size = large.stat().st_size / 1e6
    ours, bare = (f"{start:.0f} MB before, {peak:,.0f} MB during, {end:,.0f} MB after" for start, peak, end in figures)
    ratios = [end / start for start, _, end in figures]
    work = f"Memory when {VISITORS} visitors each upload {size:.0f} MB and leave"
    row(work, ours, f"bare page with pandas: {bare}", f"{ratios[0]:.1f}x its start; the peer {ratios[1]:.1f}x")


if __name__ == "__main__":
    main()

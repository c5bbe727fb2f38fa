"""Large files in the browser, from choosing one to its preview, beside the library that reads such files."""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from threading import Event
from typing import Any

import pandas as pd
import psutil
import pyreadstat
import xlsxwriter
from playwright.sync_api import sync_playwright
from python_calamine import CalamineWorkbook

from benchmarks.measuring import compile_sources, row, seconds, write_study
from tests.browser.driver import App, Server, launch

RUNS = 3


def write_stata(path: Path, rows: int) -> Path:
    """Words are stored as Stata's users store them: as numbers with value labels."""
    words = dict.fromkeys(["smoker", "ill", "site", "sex"], "category")
    frame = pd.read_csv(write_study(path.with_suffix(".csv"), rows), dtype=words)
    frame.to_stata(path, write_index=False, version=118)
    return path


def write_workbook(path: Path, rows: int) -> Path:
    frame = pd.read_csv(write_study(path.with_suffix(".csv"), rows))
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for position, name in enumerate(frame):
            sheet.write_column(0, position, [name, *frame[name].tolist()])
    return path


def _peak_megabytes(server: Any, done: Event) -> float:
    process, peak = psutil.Process(server.process.pid), 0
    while not done.wait(0.02):
        peak = max(peak, process.memory_info().rss)
    return peak / 1e6


def to_preview(browser: Any, server: Any, path: Path, rows: int) -> tuple[float, float]:
    """The seconds that a new visitor waits, and the server's peak megabytes meanwhile."""
    app, done = App(browser.new_context(), server.url), Event()
    app.page.remove_listener("request", app._note_request)  # or Playwright would copy the file to this process
    app.click("Upload a file")
    with ThreadPoolExecutor(1) as pool:
        peak, start = pool.submit(_peak_megabytes, server, done), time.perf_counter()
        try:
            app.page.locator("input[type=file]").set_input_files(path)
            app.page.wait_for_function(
                """rows => document.body.innerText.includes(rows)
                    && [...document.querySelectorAll('.preview td')].some(it => it.checkVisibility())""",
                arg=f"{rows:,} rows",
                timeout=200_000,
            )
            taken = time.perf_counter() - start
        finally:
            done.set()
    app.context.close()
    return taken, peak.result()


def upload(
    browser: Any, path: Path, write: Callable[[Path, int], Path], rows: int, peer: str, read: Callable[[Path], object]
) -> None:
    """On a server of its own, which has read a small file of the kind. The memory is that of the first large one."""
    server = Server(path.parent).start()
    try:
        to_preview(browser, server, write(path, 1000), 1000)
        write(path, rows)
        runs = [to_preview(browser, server, path, rows) for _ in range(RUNS)]
    finally:
        server.stop()
    ours, theirs = median(taken for taken, _ in runs), seconds(lambda: read(path), RUNS)
    row(
        f"A {path.stat().st_size / 1e6:.0f} MB {path.suffix[1:]} file of {rows:,} rows, from choice to preview",
        f"{ours:.1f} s, {runs[0][1]:,.0f} MB",
        f"{peer} {theirs:.1f} s",
        f"{ours / theirs:.1f}x the time",
    )


def read_workbook(path: Path) -> object:
    return CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python()


if __name__ == "__main__":
    compile_sources()
    with TemporaryDirectory() as scratch, sync_playwright() as playwright:
        folder, chromium = Path(scratch), launch(playwright)
        upload(chromium, folder / "a.csv", write_study, 4_800_000, "pandas `read_csv`", pd.read_csv)
        upload(chromium, folder / "b.dta", write_stata, 2_000_000, "pyreadstat", pyreadstat.read_dta)
        upload(chromium, folder / "c.xlsx", write_workbook, 400_000, "calamine", read_workbook)

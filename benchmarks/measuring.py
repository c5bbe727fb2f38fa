"""Timing, and the simulated study that the speed benchmarks read."""

import compileall
import contextlib
import subprocess
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from statistics import median

import duckdb
import psutil

HEADER = "| Work | Ours | Peer | Ratio |\n|---|---|---|---|"


def row(*cells: str) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def seconds(work: Callable[[], object], runs: int = 5) -> float:
    """The median, after one run to warm up."""
    times = []
    for _ in range(runs + 1):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return median(times[1:])


def compile_sources() -> None:
    """As an ordinary install does, and as was done for the peers."""
    for package in ("stratcore", "stratapp", "db"):
        compileall.compile_dir(Path(__file__).parents[1] / package, quiet=1)


def process(command: Sequence[object], runs: int = 3, exit_code: int = 0) -> tuple[float, float]:
    """The median seconds of a whole process, and its peak megabytes, sampled every 20 ms."""
    times, peak = [], 0
    for _ in range(runs):
        start, child = (
            time.perf_counter(),
            psutil.Popen([*map(str, command)], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL),
        )
        while child.poll() is None:
            with contextlib.suppress(psutil.Error):
                peak = max(peak, child.memory_info().rss)
            time.sleep(0.02)
        if child.returncode != exit_code:
            raise RuntimeError(f"{command} failed")
        times.append(time.perf_counter() - start)
    return median(times), peak / 1e6


def write_study(path: Path, rows: int) -> Path:
    """Seven columns, with 100 sites, as CSV or Parquet."""
    duckdb.sql("SET enable_progress_bar = false")
    duckdb.sql(f"""
        COPY (SELECT i AS id, IF(hash(i * 3) % 10 < 3, 'yes', 'no') AS smoker,
                     IF(hash(i * 5) % 10 < 2, 'yes', 'no') AS ill,
                     'site' || hash(i * 7) % 100 AS site, 20 + hash(i * 11) % 60 AS age,
                     IF(hash(i * 13) % 2 = 0, 'F', 'M') AS sex, (180 + hash(i * 17) % 200) / 10 AS bmi
              FROM range({rows}) AS t(i)) TO '{path}'""")
    return path

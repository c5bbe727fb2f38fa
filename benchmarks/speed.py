"""The library, beside its peers."""

import io
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from statsmodels.stats.contingency_tables import StratifiedTable, Table2x2

from benchmarks.measuring import row, seconds, write_study
from stratapp.reports.content import About
from stratapp.reports.sheets import write_excel
from stratapp.upload import Upload
from stratcore import Tables, analyze
from stratcore.intake.crosstab import cross_tabulate
from stratcore.intake.mapping import Binary, Mapping, Variable

R_EXACT = """
x <- array(t(as.matrix(read.table(file("stdin")))[, c(1, 3, 2, 4)]), c(2, 2, {strata}))
cat(system.time(mantelhaen.test(x, exact = TRUE))[["elapsed"]])
"""


def strata(count: int, people: int) -> list[list[int]]:
    half = people // 2
    a, c = np.random.default_rng(1).binomial(half, [0.32, 0.3], (count, 2)).T
    return np.column_stack([a, half - a, c, half - c]).tolist()


def many_strata() -> None:
    def ours(counts: list[list[int]]) -> float:
        return seconds(lambda: analyze(Tables.from_counts(counts)), runs=3 if len(counts) > 1000 else 20)

    few, many = ours(strata(10_000, 160)), ours(strata(100_000, 160))
    row(
        "Ten times the strata, to 100,000", f"{many:.2f} s", f"10,000 strata {few:.2f} s", f"{many / few:.1f}x the time"
    )
    counts = strata(1000, 160)
    squares = list(np.array(counts).reshape(-1, 2, 2))

    def peer() -> None:
        StratifiedTable(squares).summary()
        for table in map(Table2x2, squares):
            table.oddsratio_confint(), table.riskratio_confint(), table.test_nominal_association().pvalue

    time, theirs = ours(counts), seconds(peer, runs=3)
    row(
        "`analyze`, 1,000 strata",
        f"{time * 1e3:.0f} ms",
        f"statsmodels {theirs * 1e3:.0f} ms",
        f"{theirs / time:.0f}x faster",
    )


def exact(count: int, people: int) -> None:
    counts, name = strata(count, people), f"Exact odds ratio, {count:,} strata of {people:,}"
    time = seconds(lambda: analyze(Tables.from_counts(counts), exact=True).exact)
    if not shutil.which("Rscript"):
        return row(name, f"{time * 1e3:.0f} ms", "R is not installed", "")
    table = "".join(" ".join(map(str, each)) + "\n" for each in counts)
    peer = float(
        subprocess.check_output(
            ["Rscript", "-e", R_EXACT.format(strata=count).strip().replace("\n", "; ")], input=table, text=True
        )
    )
    row(name, f"{time * 1e3:.0f} ms", f"R `mantelhaen.test` {peer:.1f} s", f"{peer / time:.0f}x faster")


def workbook(count: int) -> None:
    result = analyze(Tables.from_counts(strata(count, 160)))
    frames = {part: result.to_frame(part) for part in ("estimates", "strata")}

    def peer() -> None:
        with pd.ExcelWriter(io.BytesIO(), engine="xlsxwriter") as book:
            for name, frame in frames.items():
                frame.to_excel(book, sheet_name=name, index=False)

    time, theirs = seconds(lambda: write_excel(result, About()), runs=1), seconds(peer, runs=1)
    work = f"Excel export, {count:,} strata"
    row(work, f"{time:.1f} s", f"pandas `to_excel` of two of its sheets {theirs:.0f} s", f"{theirs / time:.1f}x faster")


def change_of_stratifier(path: Path) -> None:
    content = path.read_bytes()
    dataset, mapping = Upload("", content).dataset(), Mapping(Binary(Variable("smoker")), Binary(Variable("ill")))
    peer = seconds(lambda: pd.read_csv(io.BytesIO(content)))
    for name, variable in (("100 sites", Variable("site")), ("quartiles of BMI", Variable("bmi", quantiles=4))):
        changed = replace(mapping, by=(variable,))
        time = seconds(lambda changed=changed: analyze(cross_tabulate(dataset, changed)).findings)  # type: ignore[misc]
        work = f"New stratifier ({name}) on an uploaded million rows, to the result"
        row(work, f"{time * 1e3:.0f} ms", f"pandas `read_csv` {peer * 1e3:.0f} ms", f"{peer / time:.0f}x faster")


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        many_strata()
        exact(1000, 160)
        exact(10, 20_000)
        workbook(200_000)
        change_of_stratifier(write_study(Path(scratch) / "study.csv", 1_000_000))

"""The command on large and awkward files, each time as a whole process beside its peer."""

import sys
import zipfile
from pathlib import Path
from tempfile import TemporaryDirectory

import xlsxwriter

from benchmarks.measuring import HEADER, compile_sources, process, row, write_study

ROWS = 10_000_000
COMMAND = [Path(sys.executable).with_name("stratify"), "analyze"]
COLUMNS = ["--exposure", "smoker", "--outcome", "ill", "--by", "site"]
PANDAS = """
import sys, pandas as pd
from statsmodels.stats.contingency_tables import StratifiedTable
frame = (pd.read_csv if sys.argv[1].endswith("csv") else pd.read_parquet)(sys.argv[1])
counts = frame.groupby(["site", "smoker", "ill"]).size().to_numpy().reshape(-1, 2, 2)
print(StratifiedTable(list(counts[:, ::-1, ::-1])).summary())
"""
TABLE: list[list[object]] = [["stratum", "a", "b", "c", "d"], ["one", 10, 20, 30, 40], ["two", 5, 6, 7, 8]]


def _figures(measured: tuple[float, float]) -> str:
    return f"{measured[0]:.1f} s, {measured[1]:,.0f} MB"


def large_file(folder: Path, kind: str) -> None:
    path = write_study(folder / f"large.{kind.lower()}", ROWS)
    ours, peer = process([*COMMAND, path, *COLUMNS]), process([sys.executable, "-c", PANDAS, path])
    work = f"`stratify analyze`, 10 million rows of {kind} ({path.stat().st_size / 1e6:.0f} MB)"
    row(work, _figures(ours), f"pandas + statsmodels {_figures(peer)}", f"{peer[0] / ours[0]:.1f}x faster")
    tenth = process([*COMMAND, write_study(path, ROWS // 10), *COLUMNS])
    growth = f"{ours[0] / tenth[0]:.1f}x the time, {ours[1] / tenth[1]:.1f}x the memory"
    row(f"Ten times the rows of {kind}", "as above", f"1 million rows {_figures(tenth)}", growth)


def _xlsx(path: Path, far_on: int | None) -> Path:
    with xlsxwriter.Workbook(path) as book:
        sheets = [book.add_worksheet() for _ in range(2)]
        for number, cells in enumerate(TABLE):
            sheets[0].write_row(number, 0, cells)
        if far_on is not None:
            sheets[far_on].write("AS1048576", "note")
    return path


def _ods(path: Path, far_on: int | None) -> Path:
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    sheets = ["".join(f"<table:table-row>{''.join(map(cell.format, cells))}</table:table-row>" for cells in TABLE), ""]
    if far_on is not None:
        sheets[far_on] += (
            '<table:table-row table:number-rows-repeated="999996"><table:table-cell/></table:table-row>'
            f'<table:table-row><table:table-cell table:number-columns-repeated="50"/>{cell.format("note")}'
            "</table:table-row>"
        )
    tables = "".join(f'<table:table table:name="S{i}">{rows}</table:table>' for i, rows in enumerate(sheets))
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", f"<office:spreadsheet>{tables}</office:spreadsheet>")
    return path


def far_cells(folder: Path) -> None:
    for kind, write in (("xlsx", _xlsx), ("ods", _ods)):
        path = folder / f"far.{kind}"
        without = process([*COMMAND, write(path, None)])
        refused, read = process([*COMMAND, write(path, 0)], exit_code=2), process([*COMMAND, write(path, 1)])
        row(
            f"A small {kind} with one cell a million rows down",
            f"refused in {_figures(refused)}; on another sheet, read in {_figures(read)}",
            f"without that cell {_figures(without)}",
            f"{max(refused[1], read[1]) / without[1]:.1f}x the memory",
        )


if __name__ == "__main__":
    print(HEADER)
    compile_sources()
    with TemporaryDirectory() as scratch:
        large_file(Path(scratch), "CSV")
        large_file(Path(scratch), "Parquet")
        far_cells(Path(scratch))

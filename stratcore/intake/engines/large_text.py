"""Text files too large to hold: DuckDB counts their rows, in flat memory.

DuckDB reads strictly. A file that needs any of the leniency of `layout` is first written out again, by the code
that reads small files, so that both give the same result and the same messages.
"""

import csv
import io
import re
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import duckdb

from stratcore.errors import InputError
from stratcore.intake.columns import Rows
from stratcore.intake.dataset import Dataset, ReadOptions, Request, rows_from_groups, rows_from_records
from stratcore.intake.formats import table_finder
from stratcore.intake.formats.delimited import TextFile
from stratcore.intake.notation import marks_in_evidence

_BLOCK = 1 << 22
_PLAIN = {".": r"-?[0-9]{1,15}(\.[0-9]+)?", ",": r"-?[0-9]{1,15}(,[0-9]+)?", None: r"-?[0-9]{1,15}"}


class LargeText(Dataset):
    """`cleanup` closes the file and removes any working copy."""

    def __init__(self, path: Path, options: ReadOptions, cleanup: ExitStack) -> None:
        self._cleanup, self._options = cleanup, options
        self._file = file = TextFile(cleanup.enter_context(path.open("rb")), options, whole=False)
        head = list(islice(file.rows(), table_finder.HEAD_ROWS))
        self._header = header = table_finder.find_header(head, options.header_row)
        super().__init__(header.names)
        self.notation, self.notes = file.notation, [*file.notes, *header.notes]
        self._sample = [row for row in head[header.skip :] if len(row) == len(header.names)]
        self._path, self._separator, self._skip, self._rewritten = path, file.separator, header.skip, False
        spaced_quotes = f'{file.separator} "' in file.sample or not file.separator.isascii() or file.separator == " "
        if spaced_quotes or any("\n" in cell for row in head[: header.skip] for cell in row):
            self._rewrite()
            return
        # DuckDB takes these characters in a path as a pattern for many files.
        if file.encoding != "utf-8" or header.skip != 1 or re.search(r"[*?\[]", str(path.resolve())):
            self._path, self._skip = self._scratch(), 0
            with self._path.open("w", encoding="utf-8", newline="") as copy:
                copy.writelines(file.text(_BLOCK, skip_lines=header.skip))
        if self._has_footer():
            self._rewrite()

    def _scratch(self) -> Path:
        return Path(self._cleanup.enter_context(TemporaryDirectory())) / "rows.csv"

    def _has_footer(self) -> bool:
        with self._path.open("rb") as stream:
            stream.seek(max(0, stream.seek(0, io.SEEK_END) - (1 << 16)))
            lines = stream.read().decode("utf-8", "replace").splitlines()[1:]
        rows = list(csv.reader(lines, delimiter=self._separator))
        _, total, notes = table_finder.split_footer(rows[-table_finder.TAIL_ROWS :], len(self.columns))
        return total is not None or notes > 0 or not "".join(chain(*rows)).strip()

    def _rewrite(self) -> None:
        file = TextFile(self._file.stream, self._options)
        header, body = table_finder.split_table(file.rows(), self._options.header_row)
        self._path, self._separator, self._skip, self._rewritten = self._scratch(), ",", 0, True
        with self._path.open("w", encoding="utf-8", newline="") as copy:
            writer = csv.writer(copy, lineterminator="\n")
            for batch in body:
                writer.writerows(batch)
        self.notes = [*file.notes, *header.notes]
        body.report(self)

    def _query(self, select: str, tail: str = "") -> list[tuple[Any, ...]]:
        types = ", ".join(f"c{i}: 'VARCHAR'" for i in range(len(self.columns)))
        path, separator = (text.replace("'", "''") for text in (str(self._path.resolve()), self._separator))
        source = (
            f"read_csv('{path}', delim='{separator}', skip={self._skip}, columns={{{types}}}, header=false, "
            """quote='"', escape='"', auto_detect=false, strict_mode=true, compression='none', """
            "hive_partitioning=false, buffer_size=8388608)"
        )
        # Values are written into the query because binding one makes DuckDB import pandas, which takes half a second.
        with duckdb.connect(config={"autoinstall_known_extensions": False, "temp_directory": ""}) as connection:
            connection.execute("SET enable_progress_bar = false")
            return connection.execute(f"SELECT {select} FROM {source} {tail}").fetchall()

    def _field(self, name: str) -> str:
        return f"c{self.columns.index(name)}"

    def _evidence(self, name: str) -> set[str]:
        position = self.columns.index(name)
        return marks_in_evidence(row[position] for row in self._sample)

    def _number(self, name: str, whole: bool) -> str:
        """The column's value where it is plainly a number, else NULL."""
        marks = {self.notation.decimal} if self.notation.decimal else self._evidence(name)
        mark = marks.pop() if len(marks) == 1 and not whole else None
        field = self._field(name)
        digits = f"replace({field}, ',', '.')" if mark == "," else field
        return f"CASE WHEN regexp_full_match({field}, '{_PLAIN[mark]}') THEN CAST({digits} AS DOUBLE) END"

    def _groups(self, request: Request) -> list[tuple[Any, ...]]:
        keys, sums = [], []
        for name in request.columns:
            field, number = self._field(name), self._number(name, request.sums.get(name, False))
            if name in request.bands:
                tag = " + ".join(f"CAST({number} >= '{cut!r}'::DOUBLE AS INTEGER)" for cut in request.bands[name])
            elif name in request.sums:
                tag = f"CASE WHEN {number} >= 0 THEN 0 END"
                sums.append(f"fsum(CASE WHEN {number} >= 0 THEN {number} END)")
            else:
                keys.append(field)
                continue
            keys += [f"CASE WHEN ({tag}) IS NULL THEN {field} END", tag]
        return self._query(", ".join([*keys, *sums, "count(*)"]), "GROUP BY ALL")

    def _needs_leniency(self, request: Request, rows: Rows) -> bool:
        """Whether DuckDB took as data what `layout` would not: repeated names, blank rows or swallowed lines."""
        if self._header.row and all(name in map(str.strip, rows.columns[name].values.raw) for name in request.columns):
            return True
        if any(text.lstrip().startswith('"') for column in rows.columns.values() for text in column.values.raw):
            return True
        if all(any(not text.strip() for text in column.values.raw) for column in rows.columns.values()):
            blank = " AND ".join(f"regexp_full_match(coalesce(c{i}, ''), '\\s*')" for i in range(len(self.columns)))
            if self._query("1", f"WHERE {blank} LIMIT 1"):
                return True
        with self._path.open("rb") as stream:
            if not any(b'"' in block for block in iter(lambda: stream.read(_BLOCK), b"")):
                return False
            stream.seek(0)
            lines = sum(block.count(b"\n") for block in iter(lambda: stream.read(_BLOCK), b""))
            stream.seek(max(0, stream.tell() - 100))
            ending = stream.read()
        return lines - ending[len(ending.rstrip()) :].count(b"\n") + 1 != self._skip + rows.weights.sum()

    def fetch(self, request: Request) -> Rows:
        request = replace(request, weight=None)
        reduced = request.reducible
        evidence = {name: self._evidence(name) for name in reduced}
        try:
            rows = rows_from_groups(request, reduced, self._groups(request), self.notation, evidence)
            if self._rewritten or not self._needs_leniency(request, rows):
                return rows
        except duckdb.Error as error:
            if self._rewritten:
                raise InputError(
                    f"The file could not be read: {str(error).splitlines()[0]}. Save it again as CSV."
                ) from None
        self._rewrite()
        return self.fetch(request)

    def first_rows(self, names: Sequence[str], most: int) -> Rows:
        if not self._rewritten:
            self._rewrite()
        positions = [self.columns.index(name) for name in names]
        with self._path.open(encoding="utf-8", newline="") as copy:
            return rows_from_records(names, [[row[i] for i in positions] for row in islice(csv.reader(copy), most)])

"""CSV, TSV and pasted text."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from itertools import islice
from typing import Any, BinaryIO

from stratcore.errors import InputError
from stratcore.intake.dataset import MemoryDataset, ReadOptions
from stratcore.intake.formats import encoding, table_body
from stratcore.intake.formats.quotes import QuoteCheck
from stratcore.intake.formats.table_finder import HEAD_ROWS, Header, Row
from stratcore.intake.notation import Notation

_SEPARATORS = "\t;|,"
_BLOCK = 1 << 20
_SAMPLE = 1 << 18


def _split(lines: Iterable[str], separator: str) -> Any:
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _find_separator(sample: str) -> str:
    """The one that most often gives the same number of fields. Commas lose ties, as they also mark decimals."""
    if declared := re.match(r'\s*"?sep=(.)"?\W*?\n', sample, re.IGNORECASE):
        return declared[1]
    sample = sample.partition('\n"---"')[0]  # CDC WONDER's notes can outnumber its rows

    def agreement(separator: str) -> float:
        try:
            rows = (row for row in _split(io.StringIO(sample), separator) if "".join(row).strip())
            widths = [len(row) for row in islice(rows, 200)]
        except csv.Error:
            return 0.0
        common = Counter(width for width in widths if width > 1).most_common(1)
        return (common[0][1] + sum(width > 1 for width in widths)) / len(widths) if common else 0.0

    best = max(_SEPARATORS, key=agreement)
    return " " if agreement(best) < 1 and agreement(" ") > 1.6 else best if agreement(best) else ","


class _Text(io.TextIOWrapper):
    def close(self) -> None:
        """The stream stays open, to be read again."""


class TextFile:
    """A seekable stream of delimited text, with its encoding and separator found."""

    def __init__(self, stream: BinaryIO, options: ReadOptions) -> None:
        self.stream, self.options = stream, options
        self.encoding, note = encoding.detect(self._undecoded(), options.encoding)
        self.is_utf8 = self.encoding.lower().replace("_", "-") in ("utf-8", "utf8")
        self.notes = [note] if note else []
        with self.decoded() as text:
            sample = text.read(_SAMPLE)
        self.separator = options.separator or _find_separator(sample)
        self.notation = Notation(options.decimal, self.separator)
        first_rows: list[Row] = []
        with suppress(csv.Error):
            first_rows += islice(_split(io.StringIO(sample), self.separator), HEAD_ROWS)
        self.quotes = QuoteCheck(first_rows, self.separator)

    def _undecoded(self) -> Iterator[bytes]:
        self.stream.seek(0)
        while block := self.stream.read(_BLOCK):
            # Finish the last character, so that a block can be decoded alone.
            while block[-1] >= 0x80 and len(block) < _BLOCK + 10_000 and (more := self.stream.read(1)):
                block += more
            yield block

    @contextmanager
    def decoded(self) -> Iterator[io.TextIOWrapper]:
        """The text from its start, with every line end as a line feed."""
        self.stream.seek(0)
        name, errors = ("utf-8-sig", encoding.STRAY_BYTES) if self.is_utf8 else (self.encoding, "strict")
        try:
            yield _Text(self.stream, name, errors)
        except UnicodeError:
            raise InputError(
                f"The file is not valid {self.encoding} text. Choose another encoding, or save it again as CSV UTF-8.",
                "--encoding",
            ) from None

    def text(self, size: int) -> Iterator[str]:
        with self.decoded() as text:
            while block := text.read(size):
                yield block

    def detected(self, header: Header) -> ReadOptions:
        return replace(self.options, encoding=self.encoding, separator=self.separator, header_row=header.row)


class RowReader:
    """Splits lines into rows. `line` is the number of the last line that it has taken."""

    def __init__(self, file: TextFile) -> None:
        self._file, self.line = file, 0

    def rows(self, lines: Iterable[str], more: Callable[[], Iterable[str] | None] = lambda: None) -> Iterator[Row]:
        """`more` is asked for further lines only if these end within a quoted cell."""
        taken: list[str] = []
        closed = True

        def watched(source: Iterable[str] | None) -> Iterator[str]:
            nonlocal closed
            while source is not None:
                for line in source:
                    taken.append(line)
                    yield line
                source = more() if taken else None
            closed = False

        try:
            for row in _split(watched(lines), self._file.separator):
                if len(taken) > 1:
                    self._file.quotes.check(taken, self.line + 1, closed)
                self.line += len(taken)
                taken.clear()
                yield row
        except csv.Error:
            raise InputError(
                f'A value that starts in line {self.line + 1:,} runs on for too long. Look for a quotation mark (") '
                "there that is not closed."
            ) from None


def read_delimited(stream: BinaryIO, options: ReadOptions) -> MemoryDataset:
    """Small text, row by row."""
    file = TextFile(stream, options)
    with file.decoded() as text:
        header, rows = table_body.split_table(RowReader(file).rows(text), options.header_row)
        body = table_body.Body(header)
        dataset = table_body.collect(body, body.batches(rows), file.notation)
    dataset.notes[:0] = file.notes
    dataset.format, dataset.detected = "text", file.detected(header)
    return dataset

"""CSV, TSV and pasted text."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any, BinaryIO

from stratcore.errors import InputError
from stratcore.intake.dataset import MemoryDataset, Progress, ReadOptions
from stratcore.intake.formats import encoding, table_finder
from stratcore.intake.formats.table_finder import Row
from stratcore.intake.notation import Notation

_SEPARATORS = "\t;|,"
_BLOCK = 1 << 22
_SAMPLE = 1 << 18


def _split(lines: Iterable[str], separator: str) -> Any:
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _find_separator(sample: str) -> str:
    """The one that most often gives the same number of fields. Commas lose ties, as they also mark decimals."""
    if declared := re.match(r'\s*"?sep=(.)"?\W*?\n', sample, re.IGNORECASE):
        return declared[1]

    def agreement(separator: str) -> float:
        try:
            widths = [len(row) for row in _split(io.StringIO(sample), separator) if "".join(row).strip()][:200]
        except csv.Error:
            return 0.0
        common = Counter(width for width in widths if width > 1).most_common(1)
        return (common[0][1] + sum(width > 1 for width in widths)) / len(widths) if common else 0.0

    best = max(_SEPARATORS, key=agreement)
    return " " if agreement(best) < 1 and agreement(" ") > 1.6 else best if agreement(best) else ","


class TextFile:
    """A seekable stream of delimited text, with its encoding and separator found."""

    def __init__(self, stream: BinaryIO, options: ReadOptions, whole: bool = True) -> None:
        """Unless `whole`, the encoding is judged from the first block alone."""
        self.stream, self.options = stream, options
        self.encoding, note = encoding.detect(self._blocks(whole), options.encoding)
        self.notes = [note] if note else []
        sample = "".join(self.text(_SAMPLE, whole=False))
        self.separator = options.separator or _find_separator(sample)
        self.notation = Notation(options.decimal, self.separator)
        self.sample = sample

    def _blocks(self, whole: bool) -> Iterator[bytes]:
        self.stream.seek(0)
        while block := self.stream.read(_BLOCK):
            block += self.stream.read(4)
            # Finish the last character, so that a block can be decoded alone.
            while block[-1] >= 0x80 and len(block) < _BLOCK + 10_000 and (more := self.stream.read(1)):
                block += more
            yield block
            if not whole:
                return

    def _open(self) -> io.TextIOWrapper:
        self.stream.seek(0)
        utf8 = self.encoding.lower().replace("_", "-") in ("utf-8", "utf8")
        name, errors = ("utf-8-sig", encoding.STRAY_BYTES) if utf8 else (self.encoding, "strict")
        return io.TextIOWrapper(self.stream, name, errors)

    def _undecodable(self) -> InputError:
        return InputError(
            f"The file is not valid {self.encoding} text. Choose another encoding, or save it again as CSV UTF-8.",
            "--encoding",
        )

    def text(self, size: int, whole: bool = True, skip_lines: int = 0) -> Iterator[str]:
        """Decoded blocks, with every line end as a line feed."""
        lines = self._open()
        try:
            for _ in range(skip_lines):
                lines.readline()
            while block := lines.read(size):
                yield block
                if not whole:
                    return
        except UnicodeError:
            raise self._undecodable() from None
        finally:
            lines.detach()

    def _check_quotes(self, row: Row, first_line: int, last_line: int) -> None:
        """A quotation mark that is never closed swallows the rows after it."""
        for cell in row:
            inner = cell.split("\n")[1:]
            if inner and (cell.count(self.separator) >= max(len(row) - 1, 1) * len(inner) or not self._closed):
                raise InputError(
                    f'A quotation mark (") in line {first_line:,} is not closed there, and takes in the lines up to '
                    f"{last_line:,}. Close it or remove it."
                )

    def rows(self, progress: Progress | None = None) -> Iterator[Row]:
        size = self.stream.seek(0, io.SEEK_END)
        lines = self._open()
        self._closed = True

        def watched() -> Iterator[str]:
            yield from iter(lines.readline, "")
            self._closed = False

        reader, line = _split(watched(), self.separator), 0
        try:
            for row in reader:
                line += 1
                if reader.line_num != line:
                    self._check_quotes(row, line, reader.line_num)
                    line = reader.line_num
                if progress and not line % 50_000:
                    progress(self.stream.tell() / size)
                yield row
        except UnicodeError:
            raise self._undecodable() from None
        except csv.Error:
            raise InputError(
                f'A value that starts in line {line + 1:,} runs on for too long. Look for a quotation mark (") there '
                "that is not closed."
            ) from None
        finally:
            if not lines.closed:
                lines.detach()


def read_delimited(stream: BinaryIO, options: ReadOptions, progress: Progress | None = None) -> MemoryDataset:
    file = TextFile(stream, options)
    header, body = table_finder.split_table(file.rows(progress), options.header_row)
    dataset = table_finder.collect(header, body, file.notation)
    dataset.notes[:0] = file.notes
    dataset.format = "text"
    dataset.detected = replace(options, encoding=file.encoding, separator=file.separator, header_row=header.row)
    return dataset

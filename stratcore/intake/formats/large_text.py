"""Large text, a block of lines at a time.

Arrow parses a block in which every line is a plain row of data. Any other block, and always the last, first goes
through the code that reads small files, so that both give the same rows and the same messages.
"""

import codecs
import csv
import io
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, BinaryIO, Generic

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from stratcore.intake.dataset import Dataset, MemoryDataset, Progress, ReadOptions
from stratcore.intake.formats import encoding
from stratcore.intake.formats.arrow import Coded, as_mask
from stratcore.intake.formats.batches import Batches, HeldBatches, T, in_parallel
from stratcore.intake.formats.delimited import RowReader, TextFile
from stratcore.intake.formats.table_body import Body
from stratcore.intake.formats.table_finder import HEAD_ROWS, Row, find_header

BLOCK_BYTES = 1 << 21
TAIL_BYTES = 1 << 17  # enough for any footer
_MOST_LINES_A_CELL = 200


@dataclass(frozen=True)
class _Block:
    """Whole lines of UTF-8, with `fields` in a row. `start` is their place in the file, if they are its own bytes."""

    data: bytes | memoryview
    separator: str
    fields: int
    start: int | None = None
    last: bool = False

    def parse(self, positions: Sequence[int]) -> list[Coded]:
        names = [str(i) for i in range(self.fields)]
        wanted = [names[i] for i in positions]
        quoted = isinstance(self.data, memoryview) or b'"' in self.data  # Arrow is quicker if it need not look
        table = pyarrow.csv.read_csv(
            pa.py_buffer(self.data),
            pyarrow.csv.ReadOptions(use_threads=False, block_size=len(self.data) + 1, column_names=names),
            # Cells of several lines need no setting, because Arrow is not to cut the block further.
            pyarrow.csv.ParseOptions(delimiter=self.separator, quote_char='"' if quoted else False),
            pyarrow.csv.ConvertOptions(
                include_columns=wanted, column_types=dict.fromkeys(wanted, pa.string()), check_utf8=False
            ),
        )
        parsed = (Coded.of(column.combine_chunks()) for column in table.columns)
        return [Coded(pc.ascii_ltrim(coded.values, " "), coded.codes) for coded in parsed]

    def lines(self) -> Iterable[str]:
        return io.StringIO(str(self.data, "utf-8", encoding.STRAY_BYTES), newline=None)


@dataclass(frozen=True)
class _Plain(Generic[T]):
    """A block that needed no cleaning: how many lines, rows and rows of data it has, and what was made of it."""

    lines: int
    rows: int
    of_data: int
    result: T


def _count(data: bytes, character: str) -> int:
    return int(np.count_nonzero(np.frombuffer(data, np.uint8) == ord(character)))


def _whole_lines(read: Callable[[], bytes], read_line: Callable[[], bytes]) -> Iterator[bytes]:
    """Blocks that end at a line end, and if possible outside quotation marks."""
    while block := read():
        parts = [block] if block.endswith(b"\n") else [block, read_line()]
        quotes = sum(_count(part, '"') for part in parts if b'"' in part)
        while quotes % 2 and parts[-1] and len(parts) < _MOST_LINES_A_CELL:
            parts.append(read_line())
            quotes += parts[-1].count(b'"')
        yield b"".join(parts)


def _with_short_last(blocks: Iterator[bytes]) -> Iterator[tuple[bytes, bool]]:
    """The same lines, cut so that the last block, which is marked, is about `TAIL_BYTES` long."""
    held = next(blocks, b"")
    for block in blocks:
        if len(block) < TAIL_BYTES:
            held += block
        else:
            yield held, False
            held = block
    rest = io.BytesIO(held)
    if len(held) > TAIL_BYTES:
        first = next(_whole_lines(lambda: rest.read(len(held) - TAIL_BYTES), rest.readline))
        if len(held) - len(first) > TAIL_BYTES // 2:
            yield first, False
            held = held[len(first) :]
    yield held, True


def _holds(coded: Coded, word: str) -> Any:
    """The rows whose value is blank or this word, or False if none is."""
    texts = pc.utf8_trim_whitespace(coded.values)
    found = ~as_mask(pc.binary_length(texts).cast(pa.bool_()))
    if word:
        found |= as_mask(pc.starts_with(texts, word))
    return found[coded.codes] if found.any() else False


class TextBatches(Batches):
    def __init__(self, stream: BinaryIO, options: ReadOptions) -> None:
        self.file = file = TextFile(stream, options)
        self.notation = file.notation
        reader = RowReader(file)
        with file.decoded() as text:
            numbered = [(row, reader.line) for row in islice(reader.rows(text), HEAD_ROWS)]
            self._own_bytes = file.is_utf8 and text.newlines in ("\n", "\r\n", ("\n", "\r\n"))
        self.header = header = find_header([row for row, _ in numbered], options.header_row)
        self._header_lines = numbered[header.skip - 1][1] if header.skip else 0
        self._width = len(header.names)
        self._head = [row for row, _ in numbered[header.skip :] if len(row) >= self._width]
        # Some programs end each row of data with a separator.
        self._fields = Counter(map(len, self._head)).most_common(1)[0][0] if self._head else self._width
        self._positions = list(range(self._width))
        self._body: Body | None = None
        self._kept: list[_Block] | None = None
        self.names = header.names_at(self._positions)

    def _own_blocks(self) -> Iterator[_Block]:
        stream = self.file.stream
        stream.seek(0)
        if stream.read(3) != codecs.BOM_UTF8:
            stream.seek(0)
        for _ in range(self._header_lines):
            stream.readline()

        def read() -> bytes:
            """To a line's end at once, which spares a copy. The first is short, for previews and guesses."""
            here = stream.tell()
            size = BLOCK_BYTES if here > first else BLOCK_BYTES // 4
            stream.seek(here + size)
            size += len(stream.readline())
            stream.seek(here)
            return stream.read(size)

        start = first = stream.tell()
        for data, last in _with_short_last(_whole_lines(read, stream.readline)):
            yield _Block(data, self.file.separator, self._fields, start, last)
            start += len(data)

    def _decoded_blocks(self) -> Iterator[_Block]:
        with self.file.decoded() as text:
            for _ in range(self._header_lines):
                text.readline()
            blocks = _whole_lines(lambda: text.read(BLOCK_BYTES).encode(), lambda: text.readline().encode())
            for data, last in _with_short_last(blocks):
                yield _Block(data, self.file.separator, self._fields, None, last)

    def _arrow_splits_alike(self, data: bytes) -> bool:
        """Whether Arrow finds the same fields as Python does, which passes over spaces before a field."""
        separator = self.file.separator.encode()
        if len(separator) > 1 or b"\0" in data or data.startswith((b" ", codecs.BOM_UTF8)):
            return False
        if b"\r" in data:
            codes = np.frombuffer(data, np.uint8)
            if (codes[np.flatnonzero(codes == ord("\r")) + 1] != ord("\n")).any():
                return False
        if separator == b" ":
            return b"  " not in data and b"\n " not in data
        if b'"' in data and b' "' in data:
            return not any(start + b' "' in data for start in (separator, b"\n", b" "))
        return True

    def _name_at(self, position: int) -> str:
        """What a column holds in a row that repeats the header."""
        cells = self.header.cells or ()
        return cells[position].strip() if position < len(cells) else ""

    def _witness(self, positions: Sequence[int]) -> int:
        """A column that is seldom blank, and so shows cheaply that no row is."""

        def merit(i: int) -> tuple[int, bool, int]:
            values = [row[i] for row in self._head if row[i].strip() and not row[i].startswith(self._name_at(i) or " ")]
            return len(values), i in positions, -len(set(values))

        return max([*positions, *range(min(self._width, 50))], key=merit)

    def _all_data(self, block: _Block, columns: dict[int, Coded], witness: int) -> bool:
        """Whether no row is blank, a repeat of the header, a marked total, or longer than the header."""
        if not all(np.all(_holds(columns[i], "")) for i in range(self._width, self._fields)):
            return False
        if self.header.marks_totals and b"Total" in bytes(block.data):
            return False
        suspects = _holds(columns[witness], self._name_at(witness))
        if suspects is not False:
            for i, coded in enumerate(block.parse(range(self._width))):
                suspects = suspects & _holds(coded, self._name_at(i))
        return not np.any(suspects)

    def _try_plain(
        self, block: _Block, positions: Sequence[int], witness: int, work: Callable[[list[Coded]], T]
    ) -> _Plain[T] | None:
        data = bytes(block.data)
        if block.last or not data.endswith(b"\n") or not self._arrow_splits_alike(data):
            return None
        wanted = list(dict.fromkeys([*positions, witness, *range(self._width, self._fields)]))
        try:
            if not data.isascii():
                data.decode()
            columns = dict(zip(wanted, block.parse(wanted), strict=True))
        except (pa.ArrowInvalid, UnicodeError):
            return None
        lines, of_data = _count(data, "\n"), len(columns[witness].codes)
        rows: int | None = lines
        if b'"' in data and (of_data != lines or self._ends_in_quotes(data)):
            rows = self.file.quotes.rows_in(data)
        if rows is None or not of_data or not self._all_data(block, columns, witness):
            return None
        return _Plain(lines, rows, of_data, work([columns[i] for i in positions]))

    def _ends_in_quotes(self, data: bytes) -> bool:
        line = data[data.rfind(b"\n", 0, -1) + 1 :].decode()
        try:
            return any("\n" in cell for cell in next(csv.reader([line], delimiter=self.file.separator)))
        except csv.Error:
            return True

    def _written(self, rows: list[Row]) -> _Block:
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows(rows)
        # A blank line leads, since Arrow would take a first value that starts with a byte-order mark amiss.
        return _Block(b"\n" + text.getvalue().replace("\0", "").encode(), ",", self._width)

    def _scan(
        self, positions: Sequence[int], work: Callable[[list[Coded]], T], ahead: bool = True
    ) -> Iterator[tuple[_Block, T]]:
        """Blocks that hold only data, each with what `work` makes of it."""
        body, reader, witness = Body(self.header), RowReader(self.file), self._witness(positions)
        reader.line = self._header_lines
        tried = (in_parallel if ahead else map)(
            lambda block: (block, self._try_plain(block, positions, witness, work)),
            self._own_blocks() if self._own_bytes else self._decoded_blocks(),
        )

        def cleaned(rows: list[Row]) -> Iterator[tuple[_Block, T]]:
            if rows:
                block = self._written(rows)
                yield block, work(block.parse(positions) if positions else [])

        def more() -> Iterable[str] | None:
            return next((block.lines() for block, _ in tried), None)

        for block, plain in tried:
            if plain is None:
                yield from cleaned(body.add(reader.rows(block.lines(), more)))
            else:
                reader.line += plain.lines
                yield from cleaned(body.pass_over(plain.rows, plain.of_data))
                yield block, plain.result
        last = body.close()
        self._body = body
        yield from cleaned(last)

    def survey(self, content: bytes | None = None, progress: Progress | None = None) -> tuple[int, int]:
        """Read to the end, and drop columns that have neither a name nor a value.

        Given the file's `content`, this keeps the blocks, so that none is checked twice. Returns the number of rows,
        and how many bytes are kept that are not the file's own.
        """
        unnamed, kept, held = self.perhaps_empty, [], 0
        empty = set(unnamed)
        for block, blanks in self._scan(unnamed, lambda batch: [np.all(_holds(coded, "")) for coded in batch]):
            empty -= {i for i, blank in zip(unnamed, blanks, strict=True) if not blank}
            if content is None:
                continue
            if block.start is None:
                held += len(block.data)
            else:
                block = replace(block, data=memoryview(content)[block.start : block.start + len(block.data)])
            kept.append(block)
            if progress:
                progress(self.file.stream.tell() / len(content))
        self._kept = None if content is None else kept
        self._positions = [i for i in range(self._width) if i not in empty]
        self.names = self.header.names_at(self._positions)
        return self._body.length if self._body else 0, held

    @property
    def perhaps_empty(self) -> list[int]:
        unnamed = (i for i, name in enumerate(self.header.names) if not name.strip())
        return [i for i in unnamed if not any(row[i].strip() for row in self._head)]

    def map(self, positions: Sequence[int], work: Callable[[list[Coded]], T], ahead: bool = True) -> Iterator[T]:
        fields = [self._positions[i] for i in positions]
        if self._kept is None:
            return (result for _, result in self._scan(fields, work, ahead))
        return (in_parallel if ahead else map)(lambda block: work(block.parse(fields)), self._kept)

    def sample(self, position: int) -> list[str]:
        return [row[self._positions[position]] for row in self._head]

    def report(self, dataset: Dataset) -> None:
        dataset.notation, dataset.notes, dataset.warnings = self.notation, list(self.file.notes), []
        self.header.report(dataset, self._positions)
        if self._body:
            self._body.report(dataset, self._positions)


def read_large_text(content: bytes, options: ReadOptions, progress: Progress | None = None) -> MemoryDataset:
    batches = TextBatches(io.BytesIO(content), options)
    dataset = HeldBatches(batches, *batches.survey(content, progress))
    dataset.format, dataset.detected = "text", batches.file.detected(batches.header)
    return dataset

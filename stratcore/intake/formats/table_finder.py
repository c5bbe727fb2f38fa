"""Finding the table among rows of text: its header, its body, and what stands above and below."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice

from stratcore.errors import InputError
from stratcore.intake import limits, vocabulary
from stratcore.intake.columns import Coder, Column
from stratcore.intake.dataset import Dataset, MemoryDataset
from stratcore.intake.notation import Notation, looks_numeric
from stratcore.wording.numbers import plural

Row = Sequence[str]
HEAD_ROWS = 300
TAIL_ROWS = 60
_BATCH = 20_000
_NOTE = re.compile(r"[*#†(`©]|\w+:|(source|notes?)\b|(\S+\s+){3}", re.IGNORECASE)


def _filled(row: Row) -> list[int]:
    return [i for i, cell in enumerate(row) if cell.strip()]


@dataclass(frozen=True)
class Header:
    """`row` counts from 1 and is 0 where no row names the columns. The data start after `skip` rows."""

    names: list[str]
    row: int
    skip: int
    notes: list[str] = field(default_factory=list)
    titles: list[Row] = field(default_factory=list)


def _reads_as_names(rows: Sequence[Row], at: int) -> bool:
    """Whether a row is mostly words that do not come back further down their columns."""
    row, filled = rows[at], _filled(rows[at])
    below = [other for other in rows[at + 1 : at + 100] if other != row]

    def is_value(i: int) -> bool:
        key = vocabulary.key(row[i])
        return looks_numeric(row[i]) or any(i < len(other) and vocabulary.key(other[i]) == key for other in below)

    probed = filled[:30]
    return bool(probed) and 2 * sum(map(is_value, probed)) < len(probed)


def _joined(upper: Row, lower: Row) -> list[str]:
    """Names from two rows, where the lower ones alone would repeat or be blank."""
    repeats = Counter(vocabulary.key(cell) for cell in lower)
    names, group = [], ""
    for i, cell in enumerate(lower):
        group = upper[i] if i < len(upper) and upper[i].strip() else group
        names.append(f"{group} {cell}" if repeats[vocabulary.key(cell)] > 1 or not cell.strip() else cell)
    return names


def _first_wide_row(rows: Sequence[Row]) -> tuple[int, Callable[[Row], bool]]:
    body = [row for row in rows if _filled(row)]
    body = body[len(body) // 2 :]
    usage = Counter(i for row in body for i in _filled(row))
    used = [i for i, times in usage.items() if 2 * times >= len(body)] or list(usage)

    def is_wide(row: Row) -> bool:
        blank = [i for i in used if i >= len(row) or not row[i].strip()]
        if row and row[0].startswith("#") and row[0].strip("# ") and len(row) < len(body[0]):
            return False
        return len(_filled(row)) > (len(used) > 1) and (len(blank) <= len(used) / 4 or blank == [min(used)])

    return next((i for i, row in enumerate(rows) if is_wide(row)), rows.index(body[0])), is_wide


def _only_names(rows: Sequence[Row], at: int) -> bool:
    return _reads_as_names(rows, at) and not any(map(looks_numeric, rows[at]))


def _past_export_details(rows: Sequence[Row], at: int, is_wide: Callable[[Row], bool]) -> int:
    """A block such as "Exported, 3 May" can pass for a narrow table. The real one then starts after a gap."""
    width = len(_filled(rows[at]))
    for later in range(at + 1, min(at + 20, len(rows) - 1)):
        if sum(map(is_wide, rows[at:later])) > 1 and any(len(_filled(row)) > 2 for row in rows[at + 1 : later]):
            break  # those rows are data
        after_gap = not _filled(rows[later - 1]) and _filled(rows[later + 1])
        gain = len(_filled(rows[later])) - width
        if after_gap and is_wide(rows[later]) and _only_names(rows, later) and gain >= (0 if later - at > 2 else 1):
            return later
    return at


def _names_groups(rows: Sequence[Row], at: int) -> bool:
    """Whether a row names groups of columns, whose own names follow in the next."""
    if at + 2 >= len(rows) or not _only_names(rows, at + 1):
        return False
    upper, lower = ({vocabulary.key(cell) for cell in row} - {""} for row in rows[at : at + 2])
    above, below = len(_filled(rows[at])), len(_filled(rows[at + 1]))
    spans = below > above + (not rows[at][0].strip() and len(upper) > 1)
    return spans or (len(upper) < above <= below and lower != upper)


def _header_position(rows: Sequence[Row]) -> tuple[int, bool]:
    """The first row of the table, and whether it holds names."""
    at = _past_export_details(rows, *_first_wide_row(rows))
    at += _names_groups(rows, at)
    if _reads_as_names(rows, at):
        return at, True
    # A header with many blanks is not wide, but lies right above the data.
    if at and len(_filled(rows[at - 1])) > 1 and _reads_as_names(rows, at - 1):
        return at - 1, True
    return at, False


def _has_row_names(names: Row, body: Sequence[Row]) -> bool:
    """Whether each row starts with a name of its own, for which the header has no field."""
    if len(body) < 3 or any(len(row) != len(names) + 1 for row in body) or not any(row[-1] for row in body):
        return False
    first, second = (len({row[i] for row in body}) == len(body) for i in (0, 1))
    # If the first name is that of an identifier, the field too many may lie further right.
    return first and (second or not re.search(r"(\b|_)(id|no|nr|number)$", vocabulary.key(names[0])))


def find_header(rows: Sequence[Row], chosen: int | None) -> Header:
    if not any(map(_filled, rows)):
        raise InputError("The file is empty. Check that the export finished, and save it again.")
    limits.check_shape(0, max(max(_filled(row), default=0) + 1 for row in rows))
    if chosen is None:
        at, named = _header_position(rows)
    elif chosen > len(rows) or (chosen and not _filled(rows[chosen - 1])):
        raise InputError(f"Row {chosen} is empty, so it cannot hold the column names. Choose another row.")
    else:
        at, named = max(chosen - 1, 0), chosen > 0
    titles = [row for row in rows[:at] if _filled(row)]
    notes = [f"The table starts in row {at + 1}, below {plural(len(titles), 'row')} of titles."] if titles else []
    if not named:
        names = [""] * max(len(row) for row in rows[at:])
        return Header(names, 0, at, [*notes, "No row names the columns, so they are numbered."], titles)
    names = list(rows[at])
    if at and len(_filled(rows[at - 1])) > 1:
        names = _joined(rows[at - 1], names)
    body = [row for row in rows[at + 1 :] if _filled(row)]
    if _has_row_names(names, body):
        names.insert(0, "")
        notes.append("Every row has one field more than there are names, so the first is taken as R's row names.")
    return Header(names, at + 1, at + 1, notes, titles)


def _is_total(row: Row, earlier: Sequence[Row]) -> bool:
    """A closing "Total" row: unlike the rows above it, and with nothing but numbers after its label."""
    lead, *rest = _filled(row)
    if not vocabulary.says_total(row[lead]) or not all(
        looks_numeric(row[i]) or vocabulary.says_total(row[i]) for i in rest
    ):
        return False
    return not any(lead < len(other) and vocabulary.says_total(other[lead]) for other in earlier)


def split_footer(rows: Sequence[Row], width: int) -> tuple[int, Row | None, int]:
    """Of a table's last rows: how many are data, the row of totals if any, and how many notes follow."""
    end, notes = len(rows), 0
    while end:
        row, filled = rows[end - 1], _filled(rows[end - 1])
        if filled:
            text = row[filled[0]].strip()
            apart = len(row) < width - 1 or (end > 1 and not _filled(rows[end - 2]))
            lone = len(filled) == 1 and width > 1 and not looks_numeric(text) and not vocabulary.says_total(text)
            remark = len(row) < width and text.startswith(("#", "*", "Source", "Note"))
            if not (remark or (lone and (_NOTE.match(text) or (apart and " " in text)))):
                break
            notes += 1
        end -= 1
    if end > 1 and _is_total(rows[end - 1], rows[: end - 1]):
        return end - 1, rows[end - 1], notes
    return end, None, notes


class Body:
    """The data rows below a header, in batches of full-width rows. It writes what it met into the dataset."""

    def __init__(self, rows: Iterable[Row], header: Header, header_cells: Row | None) -> None:
        self._rows, self._header, self._header_cells = iter(rows), header, header_cells
        self.length = self._short = self._repeats = self._remarks = 0
        self._total: Row | None = None

    def _clean(self, batch: list[Row], first: int) -> list[Row]:
        width, kept = len(self._header.names), []
        for number, row in enumerate(batch, start=first):
            if not (row and row[0].strip()) and not "".join(row).strip():
                continue
            if row == self._header_cells:
                self._repeats += 1
                continue
            if len(row) != width:
                if extra := [cell for cell in row[width:] if cell.strip()]:
                    raise InputError(
                        f"Row {number:,} has {len(row)} fields but there are {width} column names, "
                        f"so “{extra[0][:40]}” has no column. Put quotes around values that hold the separator, "
                        "or choose the right separator and row of column names.",
                        "--separator and --header-row",
                    )
                self._short += len(row) < width
                row = [*row[:width], *[""] * (width - len(row))]
            kept.append(row)
        self.length += len(kept)
        return kept

    def __iter__(self) -> Iterator[list[Row]]:
        held: list[Row] = []
        number = self._header.skip + 1
        while batch := list(islice(self._rows, _BATCH)):
            held += batch
            last = next((i for i in range(len(held) - 1, -1, -1) if _filled(held[i])), 0)
            ready = max(0, last - TAIL_ROWS)
            yield self._clean(held[:ready], number)
            held, number = held[ready : last + 2], number + ready
        end, self._total, self._remarks = split_footer(held, len(self._header.names))
        yield self._clean(held[:end], number)

    def report(self, dataset: Dataset) -> None:
        dataset.titles = self._header.titles
        if self._total is not None:
            dataset.total_row = dict(zip(dataset.columns, self._total, strict=False))
        if self._remarks:
            dataset.notes.append(f"Below the table, {plural(self._remarks, 'line')} of notes went unread.")
        if self._repeats:
            dataset.notes.append(f"The column names come again in {plural(self._repeats, 'row')}, skipped as not data.")
        if self._short:
            dataset.warnings.append(
                f"Fields are lacking in {plural(self._short, 'row')}, and the last columns are taken as blank there. "
                "Check that the file is not cut short and that no separator is missing."
            )


def split_table(rows: Iterable[Row], header_row: int | None) -> tuple[Header, Body]:
    remaining = iter(rows)
    head = list(islice(remaining, HEAD_ROWS))
    header = find_header(head, header_row)
    return header, Body(chain(head[header.skip :], remaining), header, head[header.row - 1] if header.row else None)


def collect(header: Header, body: Body, notation: Notation) -> MemoryDataset:
    """The table in memory, without columns that have neither a name nor a value."""
    coders = [Coder() for _ in header.names]
    for batch in body:
        limits.check_shape(body.length, len(coders))
        for coder, texts in zip(coders, zip(*batch, strict=True), strict=False):
            coder.add(texts)

    def load(position: int, name: str) -> Column:
        return coders[position].column(name, notation)

    dataset = MemoryDataset(header.names, body.length, load)
    dataset.notation, dataset.notes = notation, list(header.notes)
    body.report(dataset)
    kept = [i for i, coder in enumerate(coders) if header.names[i].strip() or any(map(str.strip, coder.seen))]
    dataset.columns, coders = [dataset.columns[i] for i in kept], [coders[i] for i in kept]
    return dataset

"""Finding where a table starts among rows of text, and the names of its columns."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from stratcore.errors import InputError
from stratcore.intake import limits, vocabulary
from stratcore.intake.dataset import Dataset, unique_names
from stratcore.intake.notation import looks_numeric
from stratcore.wording.numbers import plural

Row = Sequence[str]
HEAD_ROWS = 300
RULE = r"[-_=*]{3,}"
_IMPORT_ID = re.compile(r"""\s*\{\s*["']ImportId["']""")
_SURVEY_NAMES = re.compile(r"startdate|responseid|recordeddate|q\d+(_\w+)?|qid\d+")


def filled(row: Row) -> list[int]:
    return [i for i, cell in enumerate(row) if cell.strip()]


def ruled_off(rows: Sequence[Row]) -> int:
    """How many rows come before a rule, such as CDC WONDER's "---", below which there are only lines of text."""
    end = len(rows)
    for at in range(len(rows) - 1, 0, -1):
        used = filled(rows[at])
        if used not in ([], [0]):
            break
        if used and re.fullmatch(RULE, rows[at][0].strip()):
            end = at
    return end


@dataclass(frozen=True)
class Header:
    """`row` counts from 1 and is 0 where no row names the columns. The data start after `skip` rows.

    `cells` are that row as it is written, and `descriptions` a row below it that says what each column holds.
    """

    names: list[str]
    row: int
    skip: int
    notes: list[str] = field(default_factory=list)
    titles: list[Row] = field(default_factory=list)
    cells: Row | None = None
    descriptions: Row = ()
    marks_totals: bool = False  # as CDC WONDER does, with "Total" in a first column that is otherwise blank

    def names_at(self, positions: Sequence[int]) -> list[str]:
        names = unique_names(self.names)
        return [names[i] for i in positions]

    def report(self, dataset: Dataset, positions: Sequence[int]) -> None:
        """Write what stands above the data into the dataset, whose columns are those at `positions`."""
        dataset.titles = self.titles
        dataset.notes += self.notes
        dataset.describe(self.descriptions[i] for i in positions if i < len(self.descriptions))


def _reads_as_names(rows: Sequence[Row], at: int) -> bool:
    """Whether a row is mostly words that do not come back further down their columns."""
    row = rows[at]
    below = [other for other in rows[at + 1 : at + 100] if other != row]

    def is_value(i: int) -> bool:
        key = vocabulary.key(row[i])
        return looks_numeric(row[i]) or any(i < len(other) and vocabulary.key(other[i]) == key for other in below)

    probed = filled(row)[:30]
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
    body = [row for row in rows if filled(row)]
    body = body[len(body) // 2 :]
    usage = Counter(i for row in body for i in filled(row))
    used = [i for i, times in usage.items() if 2 * times >= len(body)] or list(usage)

    def is_wide(row: Row) -> bool:
        blank = [i for i in used if i >= len(row) or not row[i].strip()]
        if row and row[0].startswith("#") and row[0].strip("# ") and len(row) < len(body[0]):
            return False
        return len(filled(row)) > (len(used) > 1) and (len(blank) <= len(used) / 4 or blank == [min(used)])

    return next((i for i, row in enumerate(rows) if is_wide(row)), rows.index(body[0])), is_wide


def _only_names(rows: Sequence[Row], at: int) -> bool:
    return _reads_as_names(rows, at) and not any(map(looks_numeric, rows[at]))


def _past_export_details(rows: Sequence[Row], at: int, is_wide: Callable[[Row], bool]) -> int:
    """A block such as "Exported, 3 May" can pass for a narrow table. The real one then starts after a gap."""
    width = len(filled(rows[at]))
    for later in range(at + 1, min(at + 20, len(rows) - 1)):
        if sum(map(is_wide, rows[at:later])) > 1 and any(len(filled(row)) > 2 for row in rows[at + 1 : later]):
            break  # those rows are data
        after_gap = not filled(rows[later - 1]) and filled(rows[later + 1])
        gain = len(filled(rows[later])) - width
        if after_gap and is_wide(rows[later]) and _only_names(rows, later) and gain >= (0 if later - at > 2 else 1):
            return later
    return at


def _names_groups(rows: Sequence[Row], at: int) -> bool:
    """Whether a row names groups of columns, whose own names follow in the next."""
    if at + 2 >= len(rows) or not _only_names(rows, at + 1):
        return False
    upper, lower = ({vocabulary.key(cell) for cell in row} - {""} for row in rows[at : at + 2])
    above, below = len(filled(rows[at])), len(filled(rows[at + 1]))
    spans = below > above + (not rows[at][0].strip() and len(upper) > 1)
    return spans or (len(upper) < above <= below and lower != upper)


def _header_position(rows: Sequence[Row]) -> tuple[int, bool]:
    """The first row of the table, and whether it holds names."""
    at = _past_export_details(rows, *_first_wide_row(rows))
    at += _names_groups(rows, at)
    if _reads_as_names(rows, at):
        return at, True
    # A header with many blanks is not wide, but lies right above the data.
    if at and len(filled(rows[at - 1])) > 1 and _reads_as_names(rows, at - 1):
        return at - 1, True
    return at, False


def _has_row_names(names: Row, body: Sequence[Row]) -> bool:
    """Whether each row starts with a name of its own, for which the header has no field."""
    if len(body) < 3 or any(len(row) != len(names) + 1 for row in body) or not any(row[-1] for row in body):
        return False
    first, second = (len({row[i] for row in body}) == len(body) for i in (0, 1))
    # If the first name is that of an identifier, the field too many may lie further right.
    return first and (second or not re.search(r"(\b|_)(id|no|nr|number)$", vocabulary.key(names[0])))


def _describes_columns(names: Row, row: Row, below: Sequence[Row]) -> bool:
    """Whether a row holds the text of each question, as in a survey's export, and not somebody's answers."""
    cells = [cell.strip() for cell in row]
    if len(cells) != len(names) or len(below) < 5 or not set(filled(names)) <= set(filled(row)):
        return False
    columns = [[other[i].strip() for other in below if i < len(other) and other[i].strip()] for i in range(len(row))]
    probed = filled(row)[:30]
    if len({cells[i] for i in probed}) < 0.8 * len(probed) or len(probed) < 2:
        return False
    if any(looks_numeric(cells[i]) or cells[i] in columns[i] for i in probed):
        return False
    if any(cell.endswith("?") and " " in cell for cell in cells):
        return True
    if 2 * sum(" " in cells[i] for i in probed) < len(probed):
        return False
    from_survey = any(_SURVEY_NAMES.fullmatch(vocabulary.key(name)) for name in names)
    numeric = sum(len(columns[i]) >= 5 and all(map(looks_numeric, columns[i])) for i in probed)
    return from_survey or numeric > 1


def _extra_headings(names: Row, rows: Sequence[Row]) -> tuple[int, Row]:
    """How many of the rows below the names are headings too, as Qualtrics writes, and the one with the questions."""
    first = [i for i, row in enumerate(rows[:6]) if filled(row)][:2]
    for i in first:
        if 2 * sum(bool(_IMPORT_ID.match(cell)) for cell in rows[i]) > len(filled(rows[i])):
            return i + 1, () if i == first[0] else rows[first[0]]
    if first and _describes_columns(names, rows[first[0]], rows[first[0] + 1 :]):
        return first[0] + 1, rows[first[0]]
    return 0, ()


def find_header(rows: Sequence[Row], chosen: int | None) -> Header:
    if any(len(filled(row)) > 1 for row in rows):
        rows = rows[: ruled_off(rows)]
    if not any(map(filled, rows)):
        raise InputError("The file is empty. Check that the export finished, and save it again.")
    limits.check_shape(0, max(max(filled(row), default=0) + 1 for row in rows))
    if chosen is None:
        at, named = _header_position(rows)
    elif chosen > len(rows) or (chosen and not filled(rows[chosen - 1])):
        raise InputError(f"Row {chosen} is empty, so it cannot hold the column names. Choose another row.")
    else:
        at, named = max(chosen - 1, 0), chosen > 0
    titles = [row for row in rows[:at] if filled(row)]
    notes = [f"The table starts in row {at + 1}, below {plural(len(titles), 'row')} of titles."] if titles else []
    if not named:
        names = [""] * max(len(row) for row in rows[at:])
        return Header(names, 0, at, [*notes, "No row names the columns, so they are numbered."], titles)
    names = list(rows[at])
    if at and len(filled(rows[at - 1])) > 1:
        names = _joined(rows[at - 1], names)
        if sum(name.strip() != cell.strip() for name, cell in zip(names, rows[at], strict=True)) > 1:
            above = f", below {plural(len(titles) - 1, 'row')} of titles" if len(titles) > 1 else ""
            notes = [f"Rows {at} and {at + 1} together name the columns{above}."]
    extra, descriptions = _extra_headings(names, rows[at + 1 :])
    if count := sum(bool(filled(row)) for row in rows[at + 1 : at + 1 + extra]):
        notes.append(f"Below the names, {plural(count, 'row')} of further headings went uncounted.")
    body = [row for row in rows[at + 1 + extra :] if filled(row)]
    if _has_row_names(names, body):
        names.insert(0, "")
        notes.append("Every row has one field more than there are names, so the first is taken as R's row names.")
    marks_totals = names[0].strip() == "Notes" and all(row[0].strip() in ("", "Total") for row in body)
    return Header(names, at + 1, at + 1 + extra, notes, titles, rows[at], descriptions, marks_totals)

"""Counts pasted into the grid, in any layout that a file of counts may have, with or without headings."""

import csv
import io
import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import cycle

from stratcore.errors import InputError
from stratcore.intake.coding.profile import profile
from stratcore.intake.crosstab import cross_tabulate
from stratcore.intake.dataset import MemoryDataset, ReadOptions
from stratcore.intake.layouts import grids
from stratcore.intake.layouts.count_files import CountRows, from_grids, read_counts_table, recognise_table
from stratcore.intake.layouts.doubts import count_column
from stratcore.intake.layouts.guesses import guess_columns
from stratcore.intake.layouts.printed import split_cell, with_totals
from stratcore.intake.mapping import Binary, GridSides, Mapping, Variable
from stratcore.intake.notation import Notation, looks_numeric
from stratcore.intake.reading import read_bytes
from stratcore.questions import Unanswered
from stratcore.tables import BaseTables, RateTables, Tables
from stratcore.wording.numbers import plural

Rows = Sequence[Sequence[str]]
_MOST_CHARACTERS = 2_000_000
_PRINTED_COUNT = re.compile(r"(?<![^ ])\d[\d.,]*(?: ?/ ?\d[\d.,]*)?(?: ?\([\d.,]+ ?%?\))?$")


def _split_at_spaces(line: str) -> list[str]:
    """As text comes from a PDF: a label, which may hold spaces, and then figures."""
    if len(wide := re.split(r" {2,}", line.rstrip())) > 2:
        return wide
    rest, figures = line.strip(), list[str]()
    while match := _PRINTED_COUNT.search(rest[-100:]):
        rest, figures = rest.removesuffix(match[0]).rstrip(), [match[0], *figures]
    if rest and len(figures) == 5 and not _adds_up(figures):  # as in "Age 50 to 59"
        rest, figures = f"{rest} {figures[0]}", figures[1:]
    if figures:
        return [rest, *figures] if rest else figures
    return ["", *rest.split()] if len(rest.split()) in (2, 3) else rest.split()


def _split(text: str) -> Rows:
    lines = text.splitlines()
    separator = next((mark for mark in "\t;|" if mark in text), "")
    if not separator and any(re.search(r",(?!\d{3}\b)", line) or ("," in line and " " not in line) for line in lines):
        separator = ","
    if not separator:
        return [_split_at_spaces(line) for line in lines]
    try:
        return list(csv.reader(lines, delimiter=separator, skipinitialspace=True))
    except csv.Error:
        raise InputError("The pasted text cannot be split into cells. Paste it from a spreadsheet.") from None


def _trimmed(rows: Rows) -> Rows:
    """Rows of one width, without those that are blank or only rule a line, and without blank columns."""
    rows = [[text.strip() for text in row] for row in rows if re.search(r"[^\s:+=|-]", "".join(row))]
    used = sorted({i for row in rows for i, text in enumerate(row) if text})
    return [[row[i] if i < len(row) else "" for i in used] for row in rows]


def _is_figure(text: str) -> bool:
    return looks_numeric(split_cell(text).count)


def _adds_up(figures: Sequence[str]) -> bool:
    whole = all(text.isdecimal() and len(text) < 15 for text in figures)
    return whole and sum(map(int, figures[:-1])) == int(figures[-1])


def _numbered(rows: Rows, figures: int) -> dict[int, Sequence[str]]:
    labelled = ([", ".join(filter(None, row[:-figures])), *row[-figures:]] for row in rows)
    return dict(enumerate(labelled, start=1))


def _bare_grids(rows: Rows, rates: bool) -> CountRows | None:
    """Rows that end in two counts."""
    if unlabelled := len(rows[0]) == 2:
        margins = len(rows) % 3 == 0 and all(
            _adds_up(column) for i in range(0, len(rows), 3) for column in zip(*rows[i : i + 3], strict=True)
        )
        labels = cycle(("Exposed", "Unexposed", "Total") if margins else ("Exposed", "Unexposed"))
        rows = [[label, *row] for label, row in zip(labels, rows, strict=False)]
    heading = [*[""] * (len(rows[0]) - 2), "Cases", "Time" if rates else "Non-cases"]
    if not (held := grids.find_grids([heading, *rows])):
        return None
    found = from_grids(held, GridSides(), assume=True)
    text = f"No heading names the cases, so they are read on the left. The exposed are in “{found.names.exposed}”."
    if unlabelled:
        text = "Without headings, each 2x2 table is read with the cases on the left and the exposed above."
    return replace(found, notes=[text], warnings=[])


def _by_position(rows: Rows, rates: bool) -> CountRows | None:
    """Rows without headings, whose last cells are four counts, or two like 12/50, or half of a 2x2 grid."""
    width = len(rows[0])
    columns = list(zip(*rows, strict=True))[::-1]
    figures = next((n for n in range(width) if not all(map(_is_figure, filter(None, columns[n])))), width)
    if figures >= 2 and all(split_cell(text).total for row in rows for text in row[-2:]):
        filled, warnings = with_totals(list(_numbered(rows, 2).values()), ("Exposed", "Unexposed"))
        totals = ("Exposed cases", "All exposed", "Unexposed cases", "All unexposed")
        found = CountRows(_numbered(filled, 4), totals, "time" if rates else "totals", warnings=warnings)
        return replace(found, notes=["The first column of counts is read as the exposed."])
    if figures in (3, 5) and all(_adds_up(row[-figures:]) for row in rows):
        rows, figures = [row[:-1] for row in rows], figures - 1
    if figures == 2:
        return _bare_grids(rows, rates)
    if figures == 4 or figures == width == 5:
        kind = RateTables if rates else Tables
        return CountRows(_numbered(rows, 4), kind.headings, "time" if rates else "non-cases")
    return None


def _as_cells(dataset: MemoryDataset) -> BaseTables | None:
    """A row for each cell: any labels, an exposure and an outcome that read as yes or no, and a count."""
    count, guesses = count_column(dataset), guess_columns(dataset)
    answers = [name for name in dataset.columns if name != count and all(profile(dataset, name).recognised)]
    if count is None or len(answers) < 2:
        return None
    outcome = guesses.outcome if guesses.outcome in answers else answers[-1]
    others = [name for name in answers if name != outcome]
    exposure = guesses.exposure if guesses.exposure in others else others[-1]
    by = tuple(Variable(name) for name in dataset.columns if name not in (exposure, outcome, count))
    tables = cross_tabulate(dataset, Mapping(Binary(Variable(exposure)), Binary(Variable(outcome)), by, count))
    return _warned(tables, f"“{exposure}” is read as the exposure, and “{outcome}” as the outcome.")


def _as_file(rows: Rows, rates: bool) -> BaseTables:
    """Nothing can be asked of a paste, whose reading is in view: the likelier answer is taken, with a warning."""
    text = io.StringIO()
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(rows)
    dataset = read_bytes(text.getvalue().encode(errors="replace"), ReadOptions(encoding="utf-8", separator="\t"))
    try:
        if recognise_table(dataset):
            return read_counts_table(dataset, Mapping())
    except Unanswered as doubt:
        taken = doubt.question.answers[0]
        tables = read_counts_table(dataset, Mapping().answered(taken))
        return _warned(tables, f"{doubt.question.text} Taken for now: {taken.label[0].lower()}{taken.label[1:]}.")
    if cells := _as_cells(dataset):
        return cells
    headed = len(rows) > 1 and len(rows[0]) > 3 and not any(map(_is_figure, rows[0][1:]))
    if not (headed and (found := _by_position(rows[1:], rates)) and not found.names.exposed):
        raise InputError(
            "The pasted text is not recognised as counts. Paste four counts a row, cells like 12/50, or 2x2 tables "
            "with their headings. A list of people goes in as a file."
        )
    order = ", ".join(found.titles).lower()
    return _warned(found.tables(Notation()), f"The headings are not recognised, so the counts are read as {order}.")


def _warned(tables: BaseTables, text: str) -> BaseTables:
    source = tables.source
    return replace(tables, source=source and replace(source, warnings=(text, *source.warnings)))


def read_pasted(pasted: str | Rows, rates: bool = False) -> tuple[BaseTables, list[str]]:
    """The tables, and remarks to show beside them. Headings decide between counts and person-time, or else `rates`."""
    if isinstance(pasted, str) and len(pasted) > _MOST_CHARACTERS:
        raise InputError("That is too much to paste into the grid. Upload it as a file.")
    rows = _trimmed(_split(pasted) if isinstance(pasted, str) else pasted)
    if not rows:
        raise InputError("Nothing was pasted. Copy the counts, with their headings if they have any.")
    if held := grids.find_grids(rows):
        tables = from_grids(held, GridSides(), assume=True).tables(Notation())
    elif found := _by_position(rows, rates):
        tables = found.tables(Notation())
    else:
        tables = _as_file(rows, rates)
    source = tables.source
    left_out = [f"Left out: {plural(each.rows, 'row')} {each.text}." for each in source.exclusions] if source else []
    return replace(tables, source=None), [*left_out, *source.warnings, *source.notes] if source else []

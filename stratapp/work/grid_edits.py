"""Edits to typed counts, as the 2x2 tables on the page send them."""

import csv
import re
from dataclasses import astuple, dataclass, replace
from itertools import chain, repeat
from typing import Literal

from stratapp.work.data import Grid, TypedCounts, TypedNames
from stratcore import InputError
from stratcore.intake.notation import looks_numeric
from stratcore.intake.pasted import Rows, read_pasted


@dataclass(frozen=True)
class Edit:
    """`position` is a place in the stratum's row of the grid: 0 for its label, and then its counts."""

    serial: int
    kind: Literal["set", "paste", "add", "remove", "restore"]
    stratum: int = 0
    position: int = 0
    text: str = ""
    grid: Grid = ()


def _with_cell(typed: TypedCounts, stratum: int, position: int, text: str) -> TypedCounts:
    rows = [*typed.grid, *[typed.blank_row] * (stratum + 1 - len(typed.grid))]
    rows[stratum] = (*rows[stratum][:position], text, *rows[stratum][position + 1 :])
    return replace(typed, grid=tuple(rows))


def _block(text: str) -> Rows:
    try:
        rows = list(csv.reader(text.splitlines(), delimiter="\t"))
    except csv.Error:
        return []
    return [[cell.strip() for cell in row] for row in rows if "".join(row).strip()]


def _within_table(typed: TypedCounts, block: Rows, position: int) -> dict[int, str]:
    """Bare numbers by position, if they fit from the cell on: as they lie, or else one after another."""
    groups, outcomes = typed.shape
    if not (block and position and all(looks_numeric(cell) for row in block for cell in row)):
        return {}
    down, across = divmod(position - 1, outcomes)
    width, texts = max(map(len, block)), [cell for row in block for cell in row]
    if down + len(block) <= groups and across + width <= outcomes:
        return {position + i * outcomes + j: text for i, row in enumerate(block) for j, text in enumerate(row)}
    in_line = 1 in (width, len(block)) and position + len(texts) <= len(typed.blank_row)
    return dict(enumerate(texts, position)) if in_line else {}


def _as_they_stand(typed: TypedCounts, block: Rows) -> Grid:
    """Rows in the grid's own layout, with or without names, however faulty their counts."""
    width = max(map(len, block), default=0)
    rows = [["", *row] for row in block] if width == len(typed.columns) else block
    counts = [cell for row in rows for cell in row[1:] if cell]
    if not (counts and 0 <= width - len(typed.columns) <= 1 and all(map(looks_numeric, counts))):
        return ()
    return tuple((*row, *typed.blank_row[len(row) :]) for row in rows)


def _read_levels(typed: TypedCounts, block: Rows) -> Grid:
    """A row for each stratum, or the strata's tables of bare numbers one below the other."""
    groups, outcomes = typed.shape
    if set(map(len, block)) == {outcomes} and len(block) % groups == 0:
        block = [list(chain.from_iterable(block[i : i + groups])) for i in range(0, len(block), groups)]
    if grid := _as_they_stand(typed, block):
        return grid
    raise InputError(
        f"With these levels, paste the counts without headings: {groups} rows of {outcomes} for each stratum, or one "
        f"row of {groups * outcomes}."
    )


def _read(typed: TypedCounts, pasted: str | Rows) -> tuple[TypedCounts, list[str]]:
    """The pasted strata. Those that came without a name have none."""
    if typed.levels:
        return replace(typed, grid=_read_levels(typed, _block(pasted) if isinstance(pasted, str) else pasted)), []
    try:
        tables, remarks = read_pasted(pasted, typed.rates)
    except InputError:
        if grid := _as_they_stand(typed, _block(pasted) if isinstance(pasted, str) else pasted):
            return replace(typed, grid=grid), []
        raise
    if tables.rates != typed.rates:
        held, design = ("person-time", "the design with it") if tables.rates else ("no person-time", "another design")
        raise InputError(f"By their headings, these counts have {held}. Choose {design}, and paste them again.")
    read = TypedCounts.of(tables)
    grid = tuple(("", *row[1:]) if re.fullmatch(r"Stratum \d+", row[0]) else row for row in read.grid)
    return replace(read, grid=grid), remarks


def _over(typed: TypedCounts, pasted: TypedCounts, start: int, remarks: list[str]) -> tuple[TypedCounts, list[str]]:
    """A stratum keeps its name where the paste has none. A variable gets one only where it had none."""
    end = start + len(pasted.grid)
    labels = chain((row[0] for row in typed.grid[start:end]), repeat(""))
    rows = [(row[0] or label, *row[1:]) for row, label in zip(pasted.grid, labels, strict=False)]
    names = TypedNames(*(own or new for own, new in zip(astuple(typed.names), astuple(pasted.names), strict=True)))
    if len(rows) > 1 and (left := sum(any(row[1:]) for row in typed.grid[end:])):
        others = "The stratum below them is as it was" if left == 1 else f"The {left} below them are as they were"
        remarks = [*remarks, f"Pasted {len(rows)} strata. {others}."]
    return replace(typed, grid=(*typed.grid[:start], *rows, *typed.grid[end:]), names=names), remarks


def _paste(typed: TypedCounts, edit: Edit) -> tuple[TypedCounts, list[str]]:
    """As in a spreadsheet, what is pasted covers what was there, from the cell or the stratum on."""
    if cells := _within_table(typed, _block(edit.text), edit.position):
        for position, text in cells.items():
            typed = _with_cell(typed, edit.stratum, position, text)
        return typed, []
    pasted, remarks = _read(typed, edit.text)
    return _over(typed, pasted, edit.stratum, remarks)


def with_rows(typed: TypedCounts, rows: Grid) -> tuple[TypedCounts, list[str]]:
    """The counts after an edit in the data editor, which puts pasted headings and the like into cells as they come."""
    edited, before = replace(typed, grid=rows), [*typed.grid, *[typed.blank_row] * (len(rows) - len(typed.grid))]
    changed = {(i, j) for i, row in enumerate(rows) for j, text in enumerate(row) if text != before[i][j]}
    words = [(i, j) for i, j in changed if j and rows[i][j].strip() and not looks_numeric(rows[i][j])]
    if len(rows) < len(typed.grid) or len(words) < 2:
        return edited, []
    down, across = (range(min(places), max(places) + 1) for places in zip(*changed, strict=True))
    try:
        pasted, remarks = _read(typed, [rows[i][across.start : across.stop] for i in down])
    except InputError:  # the cells stay as they are, and the page says what is wrong with them
        return edited, []
    return _over(typed, pasted, down.start, remarks)


def apply_edit(typed: TypedCounts, edit: Edit) -> tuple[TypedCounts, list[str]]:
    """The counts after the edit, and remarks on how a paste was read. count_tables.js foresees the same changes."""
    grid = typed.grid or (typed.blank_row,)
    if not (0 <= edit.stratum < len(grid) and 0 <= edit.position < len(typed.blank_row)):
        return typed, []
    match edit.kind:
        case "set":
            return _with_cell(typed, edit.stratum, edit.position, edit.text), []
        case "paste":
            return _paste(typed, edit)
        case "add":
            grid = (*grid, typed.blank_row)
        case "remove":
            grid = grid[: edit.stratum] + grid[edit.stratum + 1 :]
        case "restore" if all(len(row) == len(typed.blank_row) for row in edit.grid):
            grid = edit.grid
    return replace(typed, grid=grid or (typed.blank_row,)), []

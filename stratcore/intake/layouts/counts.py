"""Tables of counts, one row a stratum: from a file, or typed into the grid."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from stratcore.errors import InputError
from stratcore.intake import vocabulary
from stratcore.intake.dataset import Dataset
from stratcore.intake.layouts import headings
from stratcore.intake.layouts.totals import total_rows
from stratcore.intake.mapping import CellsHold, Mapping
from stratcore.intake.notation import Notation, read_numbers
from stratcore.source import Exclusion, Source
from stratcore.stats.inference import Floats
from stratcore.tables import MAX_COUNT, MAX_STRATA, BaseTables, Names, RateTables, Tables
from stratcore.wording.numbers import listing

_MOST_FAULTS = 5


def defuse(text: str) -> str:
    """Text for a CSV file, marked with an apostrophe where a spreadsheet would take it for a formula."""
    return f"'{text}" if re.match(r"\s*[=+\-@]", text) else text


def _unmarked(label: str) -> str:
    """Without the apostrophe that `defuse` or `counts_rows` put before it."""
    bare = label.lstrip("'")
    return label.removeprefix("'") if defuse(bare) != bare or vocabulary.may_be_total(bare) else label


def _figures(
    rows: Sequence[Sequence[str]], places: list[str], titles: Sequence[str], kind: type[BaseTables], notation: Notation
) -> tuple[Floats, list[str]]:
    """The four figures of each row. Every bad one is named; none is ever repaired."""
    matrix, notes = np.zeros((len(rows), 4)), []
    for positions, where in (
        (([0, 2], "the cases"), ([1, 3], "the times")) if kind.rates else (([0, 1, 2, 3], "the counts"),)
    ):
        texts = [row[i] for row in rows for i in positions]
        numbers, note = read_numbers(texts, notation, where, whole=not kind.is_time(positions[0]))
        matrix[:, positions] = numbers.reshape(-1, len(positions))
        notes += [note] if note else []
    faults = []
    for row, place, figures in zip(rows, places, matrix.tolist(), strict=True):
        if blank := [titles[i] for i in range(4) if not row[i].strip()]:
            faults.append(
                f"{place} has nothing under {listing(blank, quote=True)}. Fill it in, with 0 where there is nobody."
            )
        if not blank and np.isnan(figures).all():
            faults.append(f"{place} holds words, not counts. If they are headings, delete the row.")
        else:
            for i in range(4):
                if row[i].strip() and (fault := kind.fault(figures[i], i)):
                    faults.append(f"{place}, “{titles[i]}”: {vocabulary.tidy(row[i])[:40]} {fault}.")
        if len(faults) > _MOST_FAULTS:
            faults[_MOST_FAULTS:] = ["There are more after these."]
            break
    if faults:
        raise InputError("\n".join(faults))
    return matrix, notes


def _read_rows(
    rows: Sequence[Sequence[str]], numbers: Sequence[int], titles: Sequence[str], hold: CellsHold, notation: Notation
) -> tuple[BaseTables, Source]:
    """Tables from rows of a label and four texts."""
    kind = RateTables if hold == "time" else Tables
    labels = [vocabulary.tidy(row[0]) for row in rows]
    places = [
        f"Row {number} (“{label}”)" if label else f"Row {number}" for number, label in zip(numbers, labels, strict=True)
    ]
    matrix, notes = _figures([row[1:] for row in rows], places, titles, kind, notation)
    if hold == "totals":
        matrix[:, 1::2] -= matrix[:, ::2]
        if (over := (matrix < 0).any(axis=1)).any():
            raise InputError(f"{places[int(over.argmax())]} has more cases than its total. Check the columns.")
        notes.append(f"Non-cases are “{titles[1]}” and “{titles[3]}” less the cases.")
    totals, warnings = total_rows(labels, matrix, kind.rates)
    kept = sorted(set(range(len(rows))) - set(totals))
    names = [_unmarked(labels[i]) or f"Stratum {numbers[i]}" for i in kept]
    if repeated := [label for label, times in Counter(names).items() if times > 1]:
        warnings.append(f"More than one row is named {listing(repeated, quote=True)}. Each is kept as its own stratum.")
    exclusions = [
        Exclusion(
            "total", "", len(totals), f"of totals ({listing([labels[i] or 'unnamed' for i in totals], quote=True)})"
        )
    ]
    source = Source(len(rows), tuple(exclusions if totals else ()), tuple(notes), tuple(warnings))
    return kind.from_counts(matrix[kept].tolist(), names), source


def read_grid(rows: Sequence[Sequence[str]], rates: bool, names: Names) -> tuple[BaseTables, list[str]]:
    """Tables from the grid's rows of text, and remarks to show beside it. Wholly blank rows are not strata."""
    numbered = [(number, row) for number, row in enumerate(rows, start=1) if "".join(row).strip()]
    if not numbered:
        raise InputError("The grid is empty. Type or paste four counts for each stratum.")
    titles = (RateTables if rates else Tables).headings
    numbers, filled = zip(*numbered, strict=True)
    tables, source = _read_rows(filled, numbers, titles, "time" if rates else "non-cases", Notation())
    left_out = [
        f"Left out: {each.rows} {'row' if each.rows == 1 else 'rows'} {each.text}." for each in source.exclusions
    ]
    return replace(tables, names=names), [*left_out, *source.warnings, *source.notes]


def read_standard(rows: Sequence[tuple[str, str]]) -> tuple[float, ...]:
    """A standard population from rows of a label and a typed size."""
    texts = [size.strip().removesuffix("%") for _, size in rows]
    sizes = read_numbers(texts, Notation(), "the standard population")[0].tolist()
    if bad := [label for (label, _), size in zip(rows, sizes, strict=True) if not 0 <= size <= MAX_COUNT]:
        raise InputError(f"The standard population needs a size of 0 or more for {listing(bad, quote=True)}.")
    if not any(sizes):
        raise InputError("The standard population holds nobody. Give a size above 0.")
    return tuple(sizes)


def _label_columns(dataset: Dataset, cells: Sequence[str]) -> list[str]:
    """As many columns as it takes to tell the strata apart."""
    candidates = headings.label_candidates(dataset.columns, cells)[:4]
    rows = dataset.head(candidates, MAX_STRATA + 1) if candidates else []
    for width in range(1, len(candidates) + 1):
        if len({tuple(row[:width]) for row in rows}) == len(rows):
            return candidates[:width]
    return candidates[:1]


def _join(parts: Sequence[str]) -> str:
    """One label from several columns. "Women, Total" is a subtotal, so the total leads."""
    filled = sorted(
        (part for part in map(vocabulary.tidy, parts) if part), key=lambda part: not vocabulary.says_total(part)
    )
    return ", ".join(filled)


def read_counts_table(dataset: Dataset, mapping: Mapping) -> BaseTables:
    found = (mapping.cells, mapping.cells_hold) if mapping.cells else headings.recognise_cells(dataset.columns)
    if found is None or len(found[0]) != 4:
        raise InputError(
            f"The columns {listing(dataset.columns, 12, quote=True)} are not recognised as a table of counts. "
            f"Name four columns a, b, c, d (or {', '.join(Tables.headings).lower()}), or choose them; "
            "if a row is a person or a cell, choose the exposure and the outcome. "
            "A 2x2 grid, or a row for each exposure group, must first be set out as one row a stratum.",
            "--cells A,B,C,D, or --exposure COL --outcome COL --by COL",
        )
    unused = replace(mapping, by=(), cells=(), cells_hold="non-cases") != Mapping()
    if unused or any(v.cuts or v.quantiles or v.merges for v in mapping.by):
        raise InputError(
            "A table of counts is taken as it stands. "
            "To band, restrict or count rows, choose the exposure and the outcome."
        )
    cells, hold = found
    by = [variable.column for variable in mapping.by] or _label_columns(dataset, cells)
    wanted = [*by, *cells]
    raw = dataset.head(wanted, MAX_STRATA + 1)
    if not raw:
        raise InputError("The table has column names but no rows of counts. Add a row for each stratum.")
    if len(raw) > MAX_STRATA:
        raise InputError(f"The table has more rows than the limit of {MAX_STRATA:,} strata. Merge some.")
    rows = [[_join(row[: len(by)]), *row[len(by) :]] for row in raw]
    closing = [(dataset.total_row or {}).get(name, "") for name in cells]
    partial = dataset.total_row is not None and not all(map(str.strip, closing))
    if dataset.total_row and not partial:
        rows.append([next(filter(str.strip, dataset.total_row.values())), *closing])
    tables, source = _read_rows(rows, range(1, len(rows) + 1), cells, hold, dataset.notation)
    source = Source(
        source.rows + partial,
        (*source.exclusions, *[Exclusion("total", "", 1, "of totals at the end")] * partial),
        (*dataset.notes, *source.notes),
        (*dataset.warnings, *headings.contradictions(cells, hold), *source.warnings),
    )
    named = tuple(name for name in by if not re.fullmatch(r"strat(um|a)|label|column \d+", vocabulary.key(name)))
    return replace(tables, names=Names(by=named), source=source)


def counts_rows(tables: BaseTables) -> list[list[object]]:
    """A table that `read_counts_table` reads back as the same counts and labels."""
    try:
        mistaken = bool(total_rows(list(tables.labels), tables.cells.matrix, tables.rates)[0])
    except InputError:
        mistaken = True
    marked = (_unmarked(label) != label or (mistaken and vocabulary.may_be_total(label)) for label in tables.labels)
    rows = zip(marked, tables.labels, tables.counts, strict=True)
    return [["Stratum", *tables.headings], *(["'" * mark + label, *counts] for mark, label, counts in rows)]

"""Rows of a label and four counts, as text: from a file, or typed into the grid."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from stratcore.errors import InputError
from stratcore.intake import vocabulary
from stratcore.intake.layouts.printed import split_cell
from stratcore.intake.layouts.totals import total_rows
from stratcore.intake.mapping import CellsHold
from stratcore.intake.notation import Notation, read_numbers
from stratcore.source import Exclusion, Source
from stratcore.stats.inference import Floats
from stratcore.tables import MAX_COUNT, BaseTables, Levels, Names, RateTables, Tables
from stratcore.wording.numbers import listing

_MOST_FAULTS = 5


def defuse(text: str) -> str:
    """Text for a CSV file, marked with an apostrophe where a spreadsheet would take it for a formula."""
    return f"'{text}" if re.match(r"\s*[=+\-@]", text) else text


def _count_in(text: str) -> str:
    """The 12 of "12 (24%)". The total of 12/50 would be lost here, so that stays, to be refused."""
    cell = split_cell(text)
    return text if cell.total else cell.count


def _unmarked(label: str) -> str:
    """Without the apostrophe that `defuse` or `counts_rows` put before it."""
    bare = label.lstrip("'")
    return label.removeprefix("'") if defuse(bare) != bare or vocabulary.may_be_total(bare) else label


def read_figures(
    rows: Sequence[Sequence[str]], places: list[str], titles: Sequence[str], kind: type[BaseTables], notation: Notation
) -> tuple[Floats, list[str]]:
    """The figures of each row, one under each title. Every bad one is named; none is ever repaired."""
    every = list(range(len(titles)))
    matrix, notes = np.zeros((len(rows), len(every))), []
    for positions, where in (
        ((every[::2], "the cases"), (every[1::2], "the times")) if kind.rates else ((every, "the counts"),)
    ):
        texts = [_count_in(row[i]) for row in rows for i in positions]
        numbers, note = read_numbers(texts, notation, where, whole=not kind.is_time(positions[0]))
        matrix[:, positions] = numbers.reshape(-1, len(positions))
        notes += [note] if note else []
    faults = []
    for row, place, figures in zip(rows, places, matrix.tolist(), strict=True):
        if blank := [titles[i] for i in every if not row[i].strip()]:
            faults.append(
                f"{place} has nothing under {listing(blank, quote=True)}. Fill it in, with 0 where there is nobody."
            )
        if not blank and np.isnan(figures).all():
            faults.append(f"{place} holds words, not counts. If they are headings, delete the row.")
        else:
            for i in every:
                if row[i].strip() and (fault := kind.fault(figures[i], i)):
                    text = vocabulary.tidy(row[i])[:40]
                    faults.append(f"{place}, “{titles[i]}”: {f'“{text}”' if np.isnan(figures[i]) else text} {fault}.")
        if len(faults) > _MOST_FAULTS:
            faults[_MOST_FAULTS:] = ["There are more after these."]
            break
    if faults:
        raise InputError("\n".join(faults))
    return matrix, notes


def read_rows(
    rows: Sequence[Sequence[str]],
    numbers: Sequence[int],
    titles: Sequence[str],
    hold: CellsHold,
    notation: Notation,
    levels: Levels | None = None,
    unit: str = "Row",
) -> tuple[BaseTables, Source]:
    """Tables from rows of a label and four texts, or as many as the `levels` have cells."""
    kind = RateTables if hold == "time" else Tables
    labels = [vocabulary.tidy(row[0]) for row in rows]
    places = [
        f"{unit} {number} (“{label}”)" if label else f"{unit} {number}"
        for number, label in zip(numbers, labels, strict=True)
    ]
    matrix, notes = read_figures([row[1:] for row in rows], places, titles, kind, notation)
    if hold == "totals":
        matrix[:, 1::2] -= matrix[:, ::2]
        if (over := (matrix < 0).any(axis=1)).any():
            raise InputError(f"{places[int(over.argmax())]} has more cases than its total. Check the columns.")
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
    return kind(tuple(map(tuple, matrix[kept].tolist())), tuple(names), levels=levels), source


def read_grid(
    rows: Sequence[Sequence[str]], rates: bool, names: Names, levels: Levels | None = None
) -> tuple[BaseTables, list[str]]:
    """Tables from the grid's rows of text, and remarks to show beside it. Wholly blank rows are not strata."""
    numbered = [(number, row) for number, row in enumerate(rows, start=1) if "".join(row).strip()]
    if not numbered:
        raise InputError("The grid is empty. Type or paste four counts for each stratum.")
    titles = (RateTables if rates else Tables).headings_for(levels)
    numbers, filled = zip(*numbered, strict=True)
    tables, source = read_rows(filled, numbers, titles, "time" if rates else "non-cases", Notation(), levels, "Stratum")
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


def counts_rows(tables: BaseTables) -> list[list[object]]:
    """A table that reads back as the same counts and labels: in the grid, and without levels as a file too."""
    try:
        mistaken = bool(total_rows(list(tables.labels), tables.sample.reshape(len(tables), -1), tables.rates)[0])
    except InputError:
        mistaken = True
    marked = (_unmarked(label) != label or (mistaken and vocabulary.may_be_total(label)) for label in tables.labels)
    rows = zip(marked, tables.labels, tables.counts, strict=True)
    return [["Stratum", *tables.columns], *([f"'{label}" if mark else label, *counts] for mark, label, counts in rows)]

"""A file that is already a table of counts: a row or a 2x2 grid for each stratum."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from stratcore.errors import InputError
from stratcore.intake import vocabulary
from stratcore.intake.coding.exclusions import Selection
from stratcore.intake.dataset import Dataset
from stratcore.intake.layouts import arms, grid_sides, grids, headings, pair_grids, printed, slashes
from stratcore.intake.layouts.counts import read_figures, read_rows
from stratcore.intake.layouts.prepared import Prepared
from stratcore.intake.layouts.totals import same_people, total_rows
from stratcore.intake.mapping import CellsHold, GridSides, Mapping
from stratcore.intake.notation import Notation
from stratcore.source import Exclusion, Source
from stratcore.tables import MAX_STRATA, BaseTables, Names, RateTables, Tables
from stratcore.wording.numbers import listing

_MOST_COLUMNS = 30
_PROBED_ROWS = 200
# What RevMan prints below the studies, with some of the four cells blank.
_SUMMARY = re.compile(r"(sub)?total (\(\d+% CI\)|events)|heterogeneity:|test for (overall|subgroup)", re.IGNORECASE)


@dataclass
class CountRows:
    """A label and four texts for each row of a file that is still in, under its number, and the account so far."""

    rows: dict[int, Sequence[str]]
    titles: Sequence[str]
    hold: CellsHold
    names: Names = field(default_factory=Names)
    exclusions: list[Exclusion] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def leave_out(self, numbers: Sequence[int], exclusion: Exclusion) -> None:
        if going := set(numbers) & self.rows.keys():
            self.rows = {number: row for number, row in self.rows.items() if number not in going}
            self.exclusions.append(replace(exclusion, rows=len(going)))

    def tables(self, notation: Notation) -> BaseTables:
        if not self.rows:
            parts = "; ".join(f"{each.rows:,} {each.text}" for each in self.exclusions)
            raise InputError(f"No rows are left to analyse. Left out: {parts}. Loosen the restrictions.")
        tables, read = read_rows(list(self.rows.values()), list(self.rows), self.titles, self.hold, notation)
        source = Source(
            read.rows + sum(each.rows for each in self.exclusions),
            (*read.exclusions, *self.exclusions),
            tuple(dict.fromkeys([*self.notes, *read.notes])),
            (*self.warnings, *read.warnings),
        )
        return replace(tables, names=self.names, source=source)


def _printed_columns(dataset: Dataset) -> list[str]:
    """The columns in which most cells are like 12/50 or 12 (24%)."""
    names = dataset.columns[:_MOST_COLUMNS]
    columns = zip(names, zip(*dataset.head(names, _PROBED_ROWS), strict=True), strict=False)
    return [name for name, texts in columns if printed.holds_shares(name, texts)]


def recognise_table(dataset: Dataset) -> Mapping | None:
    """How a table of counts is laid out, if the file is one. Asks which group is exposed where names do not say."""
    if found := headings.recognise_cells(dataset.columns):
        return Mapping(cells=found[0], cells_hold=found[1])
    if paired := headings.paired_groups(dataset.columns):
        labels = list(dict.fromkeys(row[0] for row in dataset.head(dataset.columns[:1], 2)))
        if len(labels) == 2 and headings.exposed_first(*labels) is not None:
            raise InputError("These are 2x2 grids side by side. Put them one below another, each under its title.")
        one, other = paired[0].values()
        raise arms.ask_exposed_arm(one, other, paired[1])
    if grids.grids_in(dataset):
        return Mapping(grids=GridSides())
    if len(names := _printed_columns(dataset)) == 3:
        names = [name for name in names if not vocabulary.may_be_total(name)]
    if len(names) != 2:
        return None
    hold, bare = slashes.after_slash(names) or "totals", [headings.without_slash(name) for name in names]
    orders = (test(*bare) for test in (headings.cases_first, headings.exposed_first, headings.yes_first))
    first = next((order for order in orders if order is not None), None)
    if words := slashes.unclear_slash(names):
        raise arms.ask_after_slash(words, [names, names[::-1]] if first is None else [names if first else names[::-1]])
    if first is None:
        raise arms.ask_exposed_arm(names[:1], names[1:], hold)
    return Mapping(cells=tuple(names if first else reversed(names)), cells_hold=hold)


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


def _from_columns(dataset: Prepared, mapping: Mapping) -> CountRows:
    cells = mapping.cells
    by = [variable.column for variable in mapping.by] or _label_columns(dataset, cells)
    raw = dataset.head([*by, *cells], MAX_STRATA + 1)
    if not raw:
        raise InputError("The table has column names but no rows of counts. Add a row for each stratum.")
    if len(raw) > MAX_STRATA:
        raise InputError(f"The table has more rows than the limit of {MAX_STRATA:,} strata. Merge some.")
    rows = [[_join(row[: len(by)]), *row[len(by) :]] for row in raw]
    named = tuple(name for name in by if not re.fullmatch(r"strat(um|a)|label|column \d+", vocabulary.key(name)))
    found = CountRows({}, cells, mapping.cells_hold, Names(by=named))
    closing = dataset.source.total_row
    if closing and all(closing.get(name, "").strip() for name in cells):
        rows.append([next(filter(str.strip, closing.values())), *(closing[name] for name in cells)])
    elif closing is not None:
        found.exclusions.append(Exclusion("total", "", 1, "of totals at the end"))
    first = 1  # restrictions find a row by its number
    if len(cells) == 2:
        if len(rows) > 1 and all(re.fullmatch(r"\D+/\D+", text) for text in rows[0][1:]):
            rows, first = rows[1:], 2
            found.exclusions.append(Exclusion("total", "", 1, "of further headings"))
        rows, found.warnings = printed.with_totals(rows, cells)
        found.titles = [title for name in cells for title in (name, f"{name}, after the slash")]
        if headings.cases_first(*cells) is None:
            exposed, unexposed = (headings.without_slash(name).strip(" ,()[]") or name for name in cells)
            found.names = replace(found.names, exposed=exposed, unexposed=unexposed)
            found.notes.append(f"Cells like 12/50 are read as cases/{found.hold}.")
    else:
        found.warnings += headings.contradictions(cells, mapping.cells_hold)
    found.rows = dict(enumerate(rows, start=first))
    summaries = [number for number, row in found.rows.items() if _SUMMARY.match(row[0]) and not all(row[1:])]
    found.leave_out(summaries, Exclusion("total", "", 0, "of totals and tests"))
    return found


def from_grids(found: grids.Grids, sides: GridSides, assume: bool = False) -> CountRows:
    read = pair_grids.read_pairs(found) or grid_sides.read_grids(found, sides, assume)
    exposed, unexposed, case, beside = read.sides
    titles = [f"{group}, {outcome}" for group in (exposed, unexposed) for outcome in (case, beside)]
    names = Names(exposed=exposed, unexposed=unexposed, case=case, non_case=beside if read.hold == "non-cases" else "")
    return CountRows(dict(enumerate(read.rows, start=1)), titles, read.hold, names, [], read.notes, read.warnings)


def _leave_out_totals(found: CountRows, notation: Notation) -> None:
    """Totals add up only while every row is in, so they go before any restriction."""
    labels, numbers = [row[0] for row in found.rows.values()], list(found.rows)
    kind = RateTables if found.hold == "time" else Tables
    with suppress(InputError):  # the restriction may be there to leave out a faulty row
        matrix = read_figures([row[1:] for row in found.rows.values()], labels, found.titles, kind, notation)[0]
        totals = total_rows(labels, matrix, kind.rates)[0]
        text = f"of totals ({listing([labels[i] or 'unnamed' for i in totals], quote=True)})"
        found.leave_out([numbers[i] for i in totals], Exclusion("total", "", 0, text))


def _restrict(found: CountRows, dataset: Dataset, mapping: Mapping) -> None:
    if mapping.filters:
        selection = Selection(dataset.first_rows([rule.column for rule in mapping.filters], MAX_STRATA))
        numbers = np.arange(1, len(selection.kept) + 1)
        selection.kept &= np.isin(numbers, list(found.rows))
        for rule in mapping.filters:
            selection.restrict(rule)
        found.rows = {number: found.rows[number] for number in numbers[selection.kept].tolist()}
        found.exclusions += selection.exclusions
        found.warnings += selection.warnings
    labels = {row[0] for row in found.rows.values()}
    if absent := [label for label in mapping.drop_strata if label not in labels]:
        found.warnings.append(f"There is no stratum {listing(absent, quote=True, last='or')} to leave out.")
    text = f"in {listing([label for label in mapping.drop_strata if label in labels], quote=True)}"
    named = [number for number, row in found.rows.items() if row[0] in mapping.drop_strata]
    found.leave_out(named, Exclusion("restricted", "", 0, text))


def _turned(tables: BaseTables, source: Source, cells: Sequence[str]) -> tuple[BaseTables, Source]:
    """Case-control reviews print the exposed of each group: the table that was read lies on its side."""
    order = (0, 2, 1, 3) if len(cells) == 4 or headings.cases_first(*cells) else (2, 0, 3, 1)
    note = f"Under {listing(cells, quote=True)}, the figure before the slash is read as those who were exposed."
    if len(cells) == 4:
        note = f"The unexposed are “{cells[1]}” and “{cells[3]}” less the exposed."
    counts = tuple(tuple(row[i] for i in order) for row in tables.counts)
    return replace(tables, counts=counts), replace(source, notes=(*source.notes, note))


def _comparable(tables: BaseTables, source: Source) -> BaseTables:
    staying = np.flatnonzero(~tables.cells.one_group).tolist()
    if not staying:
        raise InputError("No stratum holds both exposure groups, so none is left to analyse.")
    if going := len(tables) - len(staying):
        exclusion = Exclusion("restricted", "", going, "in strata with one exposure group")
        source = replace(source, exclusions=(*source.exclusions, exclusion))
    counts, labels = tuple(tables.counts[i] for i in staying), tuple(tables.labels[i] for i in staying)
    return replace(tables, counts=counts, labels=labels, source=source)


def _settled(dataset: Dataset, mapping: Mapping) -> Mapping:
    """The mapping, with its columns of counts or its grids."""
    found = mapping if mapping.cells or mapping.grids else recognise_table(dataset)
    if found is None or not (found.grids or len(found.cells) in (2, 4)):
        raise InputError(
            f"The columns {listing(dataset.columns, 12, quote=True)} are not recognised as a table of counts. "
            f"Name four columns a, b, c, d (or {', '.join(Tables.headings).lower()}), or choose them. "
            "2x2 grids need two headings and two labelled rows each. "
            "If a row is a person or a cell, choose the exposure and the outcome; "
            "if it is an exposure group, the exposure, the events and the total.",
            "--cells A,B,C,D; or --exposure COL with --outcome COL, or with --events COL --total COL",
        )
    usable = {name: getattr(mapping, name) for name in ("filters", "drop_strata", "comparable_only", "accepted")}
    plain = replace(mapping, by=(), cells=(), cells_hold="non-cases", grids=None, match_case=()) == Mapping(**usable)
    if not plain or any(v.cuts or v.quantiles or v.merges or v.period for v in mapping.by):
        raise InputError(
            "A table of counts is taken as it stands. To band or count rows, choose the exposure and the outcome."
        )
    return replace(mapping, cells=found.cells, cells_hold=found.cells_hold, grids=found.grids)


def read_counts_table(source: Dataset, mapping: Mapping) -> BaseTables:
    mapping = _settled(source, mapping)
    dataset = Prepared(source, mapping)
    if not mapping.grids:
        if len(mapping.cells) == 2 and mapping.cells_hold == "totals" and mapping.cells[1] not in mapping.accepted:
            arms.doubt_printed_totals(source, mapping.cells)
        found = _from_columns(dataset, mapping)
    elif not (held := grids.grids_in(source)):
        raise InputError(
            "Values are assigned to a side, but their column is not named, and the file holds no 2x2 grids."
            if mapping.grids != GridSides()
            else "No 2x2 grids are found. Each needs two headings, and below them two rows of a label and two counts.",
            "--exposure COL --outcome COL",
        )
    elif mapping.filters or mapping.by:
        raise InputError(
            "Each grid is taken as a stratum, so no column can be chosen to restrict or stratify by. "
            "If a row is an exposure group, choose the exposure, the events and the total.",
            "--exposure COL --events COL --total COL",
        )
    else:
        found = from_grids(held, mapping.grids)
    if mapping.filters or mapping.drop_strata:
        _leave_out_totals(found, source.notation)
        _restrict(found, dataset, mapping)
    found.notes[:0] = [*(() if mapping.grids else source.notes), *dataset.notes]
    found.warnings[:0] = () if mapping.grids else source.warnings
    tables = found.tables(source.notation)
    account = tables.source or Source(0)
    account = replace(
        account, warnings=(*account.warnings, *same_people(tables.names.by, tables.cells.matrix, tables.rates))
    )
    on_its_side = found.hold == "totals" or (found.hold == "non-cases" and len(mapping.cells) == 2)
    if mapping.cells and on_its_side and headings.lies_on_its_side(mapping.cells):
        tables, account = _turned(tables, account, mapping.cells)
    elif len(mapping.cells) == 4 and found.hold == "totals":
        note = f"Non-cases are “{mapping.cells[1]}” and “{mapping.cells[3]}” less the cases."
        account = replace(account, notes=(*account.notes, note))
    if len(mapping.cells) == 4 and found.hold == "non-cases" and mapping.cells[1] not in mapping.accepted:
        others = [name for name in source.columns if name not in mapping.cells][:_MOST_COLUMNS]
        if question := arms.doubt_arm_sizes(mapping.cells, tables.cells.matrix, source, others):
            account = replace(account, warnings=(*account.warnings, question.text), questions=(question,))
    return _comparable(tables, account) if mapping.comparable_only else replace(tables, source=account)

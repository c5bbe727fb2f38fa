"""Where an analysis gets its counts: typed, from an open file, or stored."""

from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Literal, Self

from db.document import FileOrigin
from stratapp.upload import Upload
from stratcore import InputError
from stratcore.intake.crosstab import cross_tabulate
from stratcore.intake.layouts.counts import counts_rows, read_grid
from stratcore.intake.mapping import Mapping, PaperPlan
from stratcore.intake.notation import Notation, read_numbers
from stratcore.intake.paper.tables import with_paper_counts
from stratcore.intake.vocabulary import tidy
from stratcore.prose import listing
from stratcore.tables import BaseTables, Levels, Names, RateTables, Tables

Layout = Literal["person", "cell", "group", "stratum", "grids"]  # what one row of a file is
Grid = tuple[tuple[str, ...], ...]
EMPTY_GRID: Grid = (("",) * 5,) * 2


def layout_of(mapping: Mapping) -> Layout:
    if mapping.cells:
        return "stratum"
    if mapping.grids:
        return "grids"
    if mapping.events:
        return "group"
    return "cell" if mapping.count else "person"


def as_typed(value: object) -> str:
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)


@dataclass(frozen=True)
class TypedNames:
    exposure: str = ""
    outcome: str = ""
    by: str = ""

    @classmethod
    def of(cls, names: Names) -> Self:
        exposure = "" if names.exposure == Names.exposure else names.exposure
        return cls(exposure, "" if names.outcome == Names.outcome else names.outcome, ", ".join(names.by))

    def names(self) -> Names:
        by = tuple(filter(None, map(tidy, self.by.split(", "))))
        return Names(tidy(self.exposure) or Names.exposure, tidy(self.outcome) or Names.outcome, by)


@dataclass(frozen=True)
class TypedCounts:
    """The grid as text, a label and the counts in each row, however far the user has got."""

    grid: Grid = EMPTY_GRID
    names: TypedNames = field(default_factory=TypedNames)
    rates: bool = False
    levels: Levels | None = None

    @classmethod
    def of(cls, tables: BaseTables) -> Self:
        grid = tuple(tuple(map(as_typed, row)) for row in counts_rows(tables)[1:])
        return cls(grid, TypedNames.of(tables.names), tables.rates, tables.levels)

    @property
    def kind(self) -> type[BaseTables]:
        return RateTables if self.rates else Tables

    @property
    def columns(self) -> tuple[str, ...]:
        """What each count of a row is."""
        return self.kind.headings_for(self.levels)

    @property
    def shape(self) -> tuple[int, int]:
        """The rows and columns of one stratum's table."""
        groups = len(self.levels.exposure) if self.levels else 2
        return groups, len(self.columns) // groups

    @property
    def blank_row(self) -> tuple[str, ...]:
        return ("",) * (1 + len(self.columns))

    @cached_property
    def _finished(self) -> Grid:
        """With a blank row for each that lacks a count, so that the others keep their numbers."""
        return tuple(row if all(map(str.strip, row[1:])) else self.blank_row for row in self.grid)

    @property
    def has_counts(self) -> bool:
        return any(row != self.blank_row for row in self._finished)

    @cached_property
    def unfinished(self) -> str:
        """What the strata that are still being typed lack. The tables leave those out, so a result must say this."""
        begun = {
            number: row
            for number, (row, finished) in enumerate(zip(self.grid, self._finished, strict=True), start=1)
            if finished == self.blank_row and "".join(row).strip()
        }
        if not begun:
            return ""
        names = listing([tidy(row[0]) or f"Stratum {number}" for number, row in begun.items()], quote=True)
        if len(begun) > 1:
            return f"{names} still need counts, with 0 where there is nobody."
        (row,) = begun.values()
        lacking = [name.lower() for name, text in zip(self.columns, row[1:], strict=True) if not text.strip()]
        wanted = f"{len(lacking)} counts" if len(lacking) > 2 else f"its {listing(lacking)}"
        return f"{names} still needs {wanted}, with 0 where there is nobody."

    def values(self) -> list[list[float | None]]:
        """The number in each cell, or None where there is none that could be used."""
        values: list[list[float | None]] = [[None] * len(self.columns) for _ in self.grid]
        for time in (False, True):
            positions = [j for j in range(len(self.columns)) if self.kind.is_time(j) == time]
            cells = [(i, j) for i in range(len(self.grid)) for j in positions]
            texts = [self.grid[i][j + 1] for i, j in cells]
            try:
                numbers = read_numbers(texts, Notation(), "the counts", whole=not time)[0]
            except InputError:  # "1,200" and "1.200" are both there
                numbers = read_numbers([text if text.isdigit() else "" for text in texts], Notation(), "")[0]
            for (i, j), number in zip(cells, numbers.tolist(), strict=True):
                values[i][j] = None if self.kind.fault(number, j) else number
        return values

    @cached_property
    def read(self) -> tuple[BaseTables, list[str]]:
        """The tables of the finished strata, and remarks to show beside the grid."""
        if self.unfinished and not self.has_counts:
            raise InputError(self.unfinished)
        return read_grid(self._finished, self.rates, self.names.names(), self.levels)

    def tables(self) -> BaseTables:
        return self.read[0]


@dataclass(frozen=True)
class OpenFile:
    """A file whose rows are in memory. A table of counts names no variables, so those `names` are typed."""

    upload: Upload
    mapping: Mapping = field(default_factory=Mapping)
    layout: Layout = "person"
    names: TypedNames = field(default_factory=TypedNames)
    rates: bool = False

    @property
    def origin(self) -> FileOrigin:
        return FileOrigin(self.upload.name, self.upload.digest, self.upload.reading, self.mapping)

    def tables(self) -> BaseTables:
        mapping, alone = self.mapping, replace(self.mapping, paper=PaperPlan())
        tables = own = self.upload.remember(alone, lambda dataset: cross_tabulate(dataset, alone))
        if mapping.paper.columns and mapping.exposure:
            count = partial(with_paper_counts, mapping=mapping, tables=own, strict=False)
            tables = self.upload.remember(("paper", mapping), count)
        if not self.mapping.is_table_of_counts:
            return tables
        typed = self.names.names()
        names = replace(tables.names, exposure=typed.exposure, outcome=typed.outcome, by=typed.by or tables.names.by)
        return self.upload.remember((self.mapping, names), lambda _: replace(tables, names=names))

    def without_rows(self) -> "StoredCounts | AwaitedFile":
        try:
            return StoredCounts(self.tables(), self.origin)
        except InputError:
            return AwaitedFile(self.origin, self.rates)


@dataclass(frozen=True)
class StoredCounts:
    """Counts whose rows are not at hand. With its `origin`, the file can be opened again as it was."""

    counts: BaseTables
    origin: FileOrigin | None = None

    @property
    def rates(self) -> bool:
        return self.counts.rates

    def tables(self) -> BaseTables:
        return self.counts


@dataclass(frozen=True)
class AwaitedFile:
    """No counts yet. `origin` holds choices that were made for a file, but not finished."""

    origin: FileOrigin | None = None
    rates: bool = False

    def tables(self) -> BaseTables:
        raise InputError("There is no file yet. Upload one.")


Data = TypedCounts | OpenFile | StoredCounts | AwaitedFile

"""Where an analysis gets its counts: typed, from an open file, or stored."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, Self

from db.document import FileOrigin
from stratapp.upload import Upload
from stratcore import InputError
from stratcore.intake.crosstab import cross_tabulate
from stratcore.intake.layouts.counts import counts_rows, read_grid
from stratcore.intake.mapping import Mapping
from stratcore.intake.vocabulary import tidy
from stratcore.tables import BaseTables, Names

Layout = Literal["person", "cell", "stratum"]  # what one row of a file is
Grid = tuple[tuple[str, ...], ...]
EMPTY_GRID: Grid = (("",) * 5,) * 2


def layout_of(mapping: Mapping) -> Layout:
    if mapping.cells:
        return "stratum"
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

    @classmethod
    def of(cls, tables: BaseTables) -> Self:
        grid = tuple(tuple(map(as_typed, row)) for row in counts_rows(tables)[1:])
        return cls(grid, TypedNames.of(tables.names), tables.rates)

    @cached_property
    def read(self) -> tuple[BaseTables, list[str]]:
        """The tables, and remarks to show beside the grid."""
        return read_grid(self.grid, self.rates, self.names.names())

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
        tables = self.upload.remember(self.mapping, lambda dataset: cross_tabulate(dataset, self.mapping))
        if not self.mapping.cells:
            return tables
        typed = self.names.names()
        names = replace(typed, by=typed.by or tables.names.by)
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

"""The analysis that a visitor is working on. Pages read and change it; it knows nothing of widgets."""

import uuid
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Literal

from db.document import Document, FileOrigin
from db.repository import Entry
from stratapp.drift import drift_table
from stratapp.examples import DEFAULTS, Example, SimulatedFile
from stratapp.upload import Memo, Upload
from stratcore import InputError, Result
from stratcore.analysis import run
from stratcore.causal.diagram import Diagram, parse_diagram
from stratcore.intake.crosstab import cross_tabulate
from stratcore.intake.layouts.counts import counts_rows, read_grid, read_standard
from stratcore.intake.mapping import Mapping
from stratcore.intake.vocabulary import tidy
from stratcore.options import Options
from stratcore.tables import BaseTables, Names
from stratcore.wording.display import Display

Layout = Literal["person", "cell", "stratum"]  # what one row of a file is
Grid = tuple[tuple[str, ...], ...]
EMPTY_GRID: Grid = (("",) * 5,) * 2


@dataclass(frozen=True)
class TypedNames:
    exposure: str = ""
    outcome: str = ""
    by: str = ""

    @classmethod
    def of(cls, names: Names) -> "TypedNames":
        exposure = "" if names.exposure == Names.exposure else names.exposure
        return cls(exposure, "" if names.outcome == Names.outcome else names.outcome, ", ".join(names.by))

    def names(self) -> Names:
        by = tuple(filter(None, map(tidy, self.by.split(", "))))
        return Names(tidy(self.exposure) or Names.exposure, tidy(self.outcome) or Names.outcome, by)


@dataclass(frozen=True)
class Drawing:
    """A causal diagram as typed, and what was marked beside it."""

    text: str = ""
    unmeasured: tuple[str, ...] = ()
    exposure: str | None = None
    outcome: str | None = None

    def diagram(self) -> Diagram:
        typed = parse_diagram(self.text)
        unmeasured = (*typed.unmeasured, *(name for name in self.unmeasured if name in typed.variables))
        return replace(
            typed,
            unmeasured=tuple(dict.fromkeys(unmeasured)),
            exposure=self.exposure if self.exposure in typed.variables else typed.exposure,
            outcome=self.outcome if self.outcome in typed.variables else typed.outcome,
        )


def layout_of(mapping: Mapping) -> Layout:
    return "stratum" if mapping.cells else "cell" if mapping.count else "person"


@dataclass
class Work:
    """Widgets are keyed by `epoch`: a new one makes them show this object's values again.

    An analysis that was saved from a file reopens with its `stored` tables and its `origin`, and without an `upload`.
    """

    from_file: bool = False
    rates: bool = False
    grid: Grid = EMPTY_GRID
    typed: TypedNames = field(default_factory=TypedNames)
    upload: Upload | None = None
    layout: Layout = "person"
    mapping: Mapping = field(default_factory=Mapping)
    earlier_mapping: Mapping | None = None
    stored: BaseTables | None = None
    origin: FileOrigin | None = None
    options: Options = DEFAULTS
    standard: tuple[tuple[str, str], ...] = ()  # label and typed size
    drawing: Drawing = field(default_factory=Drawing)
    saved: Entry | None = None
    drift: Display | None = None
    example: Example | None = None
    file_notice: str = ""
    set_aside: "Work | None" = None  # the work on an earlier file or sheet, without its rows
    screened: dict[str, tuple[str, ...]] = field(default_factory=dict)  # choices under Screening
    retyped: Grid | None = None  # the grid as it stood when b and d changed between people and time
    epoch: str = field(default_factory=lambda: uuid.uuid4().hex[:8])
    _memo: Memo = field(default_factory=lambda: Memo(4))
    _settled: tuple[object, ...] = ()

    @classmethod
    def of_example(cls, example: Example) -> "Work":
        work = cls(options=example.options, drawing=Drawing(example.diagram), example=example)
        if isinstance(example.data, SimulatedFile):
            work.from_file, work.mapping = True, example.data.mapping
            work.upload = Upload(example.data.name, example.data.make())
        else:
            work._fill_grid(example.data)
        work.settle()
        return work

    @classmethod
    def of_saved(cls, entry: Entry, document: Document) -> "Work":
        tables, options, marks = document.tables, document.options, document.options.diagram
        work = cls(options=replace(options, standard=None, diagram=None), saved=entry, origin=document.file)
        work.standard = tuple(zip(tables.labels, map(_text, options.standard or ()), strict=False))
        work.drawing = Drawing(document.diagram_text)
        if marks:
            work.drawing = Drawing(document.diagram_text, marks.unmeasured, marks.exposure, marks.outcome)
        if document.file:
            work.from_file, work.rates, work.stored = True, tables.rates, tables
            work.mapping, work.layout = document.file.mapping, layout_of(document.file.mapping)
            work.typed = TypedNames.of(tables.names) if work.layout == "stratum" else TypedNames()
        else:
            work._fill_grid(tables)
        work.drift = drift_table(document, work._run(tables, options))
        work.settle()
        return work

    def _fill_grid(self, tables: BaseTables) -> None:
        self.rates, self.typed = tables.rates, TypedNames.of(tables.names)
        self.grid = tuple(tuple(map(_text, row)) for row in counts_rows(tables)[1:])

    def refresh(self) -> None:
        self.epoch = uuid.uuid4().hex[:8]

    def remap(self, mapping: Mapping) -> None:
        """Change the columns on the user's behalf, in a way that they can undo."""
        self.earlier_mapping, self.mapping, self.layout = self.mapping, mapping, layout_of(mapping)
        self.refresh()

    def read_grid(self) -> tuple[BaseTables, list[str]]:
        names = self.typed.names()
        return self._memo.get((self.grid, self.rates, names), lambda: read_grid(self.grid, self.rates, names))

    def tables(self) -> BaseTables:
        if not self.from_file:
            return self.read_grid()[0]
        if self.upload is None:
            if self.stored is None:
                raise InputError("There is no file yet. Upload one.")
            return self.stored
        mapping, typed = self.mapping, self.typed.names()
        tables = self.upload.remember(mapping, lambda dataset: cross_tabulate(dataset, mapping))
        if not mapping.cells:
            return tables
        names = replace(typed, by=typed.by or tables.names.by)
        return self._memo.get((tables, names), lambda: replace(tables, names=names))

    def standard_sizes(self, tables: BaseTables) -> tuple[float, ...] | None:
        """The typed standard population, if there is one for these strata."""
        if self.options.design == "case-control" or not any(size.strip() for _, size in self.standard):
            return None
        if tuple(label for label, _ in self.standard) != tables.labels:
            raise InputError("The strata have changed since the standard population was typed. Check its sizes.")
        return read_standard(self.standard)

    def result(self) -> Result:
        """A faulty standard population or diagram is left out here, and reported where it is typed."""
        tables, options = self.tables(), self.options
        with suppress(InputError):
            options = replace(options, standard=self.standard_sizes(tables))
        with suppress(InputError):
            options = replace(options, diagram=self.drawing.diagram())
        if options.reference not in tables.labels:
            options = replace(options, reference=None)
        return self._run(tables, options)

    def _run(self, tables: BaseTables, options: Options) -> Result:
        return self._memo.get((tables, options), lambda: run(tables, options))

    def document(self) -> Document:
        origin = self.origin if self.from_file else None
        if self.from_file and self.upload:
            origin = FileOrigin(self.upload.name, self.upload.digest, self.upload.reading, self.mapping)
        return Document.of(self.result(), origin, self.drawing.text)

    def _state(self) -> tuple[object, ...]:
        try:
            tables: object = self.tables()
        except InputError:
            tables = self.upload and (self.upload.digest, self.mapping)
        return (self.grid, self.options, self.standard, self.drawing, tables)

    def settle(self) -> None:
        """Nothing would be lost by leaving the work as it is now."""
        self._settled = self._state()

    @property
    def unsaved(self) -> bool:
        now = self._state()
        empty = now[-1] is None
        return now[:-1] != self._settled[:-1] or (not empty and now[-1] != self._settled[-1])

    def detach(self) -> None:
        """Drop what came with an example or a saved analysis and was not changed since, for a different study."""
        if self.example or self.saved:
            grid, options, _, drawing, _ = self._settled
            if self.options == options:
                self.options, self.rates = DEFAULTS, False
            if self.grid == grid:
                self.grid, self.typed = EMPTY_GRID, TypedNames()
            self.drawing = Drawing() if self.drawing == drawing else self.drawing
        self.example, self.saved, self.drift, self.standard, self.earlier_mapping = None, None, None, (), None
        self.screened = {}


def _text(value: object) -> str:
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)

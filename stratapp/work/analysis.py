"""An analysis as one value: its data, options, standard population and diagram."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

from db.document import Document, FileOrigin
from stratapp.examples import DEFAULTS, Example, SimulatedFile
from stratapp.upload import Upload
from stratapp.work.data import Data, OpenFile, StoredCounts, TypedCounts, as_typed
from stratcore import InputError
from stratcore.causal.diagram import Diagram, parse_diagram
from stratcore.intake.layouts.counts import read_standard
from stratcore.options import Options
from stratcore.tables import BaseTables, Names
from stratcore.wording.numbers import listing
from stratcore.wording.terms import capital


@dataclass(frozen=True)
class Drawing:
    """A causal diagram as typed, and what was marked beside it."""

    text: str = ""
    unmeasured: tuple[str, ...] = ()
    exposure: str | None = None
    outcome: str | None = None

    @cached_property
    def diagram(self) -> Diagram:
        typed = parse_diagram(self.text)
        unmeasured = (*typed.unmeasured, *(name for name in self.unmeasured if name in typed.variables))
        return replace(
            typed,
            unmeasured=tuple(dict.fromkeys(unmeasured)),
            exposure=self.exposure if self.exposure in typed.variables else typed.exposure,
            outcome=self.outcome if self.outcome in typed.variables else typed.outcome,
        )


def _editable(tables: BaseTables) -> TypedCounts | StoredCounts:
    """In the grid, unless that would lose something of them."""
    typed = TypedCounts.of(tables)
    with suppress(InputError):
        if typed.tables() == tables:
            return typed
    return StoredCounts(tables)


@dataclass(frozen=True)
class Analysis:
    """The standard population and the diagram are held as typed, and join the options only while they are sound."""

    data: Data = field(default_factory=TypedCounts)
    options: Options = DEFAULTS
    standard: tuple[tuple[str, str], ...] = ()  # label and typed size
    drawing: Drawing = field(default_factory=Drawing)

    @classmethod
    def of_example(cls, example: Example) -> Self:
        given = example.data
        data: Data
        if isinstance(given, SimulatedFile):
            data = OpenFile(Upload(given.name, given.make()), given.mapping)
        else:
            data = _editable(given)
        return cls(data, example.options, drawing=Drawing(example.diagram))

    @classmethod
    def of_counts(cls, tables: BaseTables, options: Options, diagram_text: str, file: FileOrigin | None = None) -> Self:
        marks, drawing = options.diagram, Drawing(diagram_text)
        if marks:
            drawing = Drawing(diagram_text, marks.unmeasured, marks.exposure, marks.outcome)
        if options.exposure_scores:
            options = replace(options, exposure_ordered=True)
        return cls(
            StoredCounts(tables, file) if file else _editable(tables),
            replace(options, standard=None, diagram=None),
            tuple(zip(tables.labels, map(as_typed, options.standard or ()), strict=False)),
            drawing,
        )

    @classmethod
    def of_document(cls, document: Document) -> Self:
        return cls.of_counts(document.tables, document.options, document.diagram_text, document.file)

    @property
    def origin(self) -> FileOrigin | None:
        return None if isinstance(self.data, TypedCounts) else self.data.origin

    @property
    def title(self) -> str:
        """What to call it until it has a name, such as "Smoking and cancer, by age"."""
        unnamed = self.origin.name if self.origin else "Typed counts"
        try:
            names = self.data.tables().names
        except InputError:
            if not isinstance(self.data, TypedCounts):
                return unnamed
            names = self.data.names.names()
        names = names.with_labels(self.options.labels).shown
        ends = [name for name in (names.exposure, names.outcome) if name not in (Names.exposure, Names.outcome)]
        title = capital(" and ".join(ends)) or unnamed
        return f"{title}, by {listing(names.by)}" if names.by else title

    def standard_sizes(self, tables: BaseTables) -> tuple[float, ...] | None:
        """The typed standard population, if there is one for these strata."""
        if self.options.design == "case-control" or not any(size.strip() for _, size in self.standard):
            return None
        if tuple(label for label, _ in self.standard) != tables.labels:
            raise InputError("The strata have changed since the standard population was typed. Check its sizes.")
        return read_standard(self.standard)

    def options_for(self, tables: BaseTables) -> Options:
        """A faulty standard population or diagram is left out here, and reported where it is typed."""
        options = self.options
        with suppress(InputError):
            options = replace(options, standard=self.standard_sizes(tables))
        with suppress(InputError):
            options = replace(options, diagram=self.drawing.diagram)
        if options.reference not in tables.labels:
            options = replace(options, reference=None)
        levels = tables.levels
        if levels is None or options.reference_level not in levels.exposure:
            options = replace(options, reference_level=None)
        said = options.exposure_ordered
        if not (levels and len(levels.exposure) > 2 and (levels.exposure_ordered if said is None else said)):
            options = replace(options, exposure_scores=None)
        # These are ticked beside their results, which another kind of study does not show.
        if not tables.rates:
            options = replace(options, smr=False)
        if options.design == "case-control":
            options = replace(options, score_limits=False)
        return options

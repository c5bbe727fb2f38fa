"""The analysis that is open in a tab. Pages read it freely, and change it only through its methods."""

import uuid
from dataclasses import dataclass, replace
from typing import Any, Literal, Self

from db.document import Document
from db.repository import Entry
from stratapp.examples import DEFAULTS, Example
from stratapp.upload import Memo, Upload
from stratapp.work.analysis import Analysis, Drawing
from stratapp.work.changed_results import drift_table
from stratapp.work.data import AwaitedFile, Data, Grid, OpenFile, TypedCounts, layout_of
from stratcore import InputError, Result
from stratcore.analysis import run
from stratcore.intake.mapping import Mapping
from stratcore.options import Options
from stratcore.tables import BaseTables
from stratcore.wording.display import Display


@dataclass(frozen=True)
class Notice:
    text: str
    kind: Literal["info", "warning"] = "info"


def _at_rest(analysis: Analysis) -> Analysis:
    data = analysis.data
    return replace(analysis, data=data.without_rows()) if isinstance(data, OpenFile) else analysis


class Work:
    """Widgets are keyed by `epoch`: a new one makes them show the analysis's values again."""

    def __init__(self, analysis: Analysis, saved: Entry | None = None, example: Example | None = None) -> None:
        self._analysis, self.saved, self.example = analysis, saved, example
        self.drift: Display | None = None
        self.notice: Notice | None = None
        self.set_aside: Work | None = None  # the work on an earlier file or sheet, without its rows
        self.other_data: Data | None = None  # typed counts while a file is shown, or the reverse
        self.earlier_mapping: Mapping | None = None
        self.screened: dict[str, tuple[str, ...]] = {}  # choices under Screening
        self.retyped: Grid | None = None  # the grid as it stood when b and d changed between people and time
        self._results = Memo(3)
        self.refresh()
        self.settle()

    @classmethod
    def of_example(cls, example: Example) -> Self:
        return cls(Analysis.of_example(example), example=example)

    @classmethod
    def of_saved(cls, entry: Entry, document: Document) -> Self:
        work = cls(Analysis.of_document(document), saved=entry)
        work.drift = drift_table(document, work._run(document.tables, document.options))
        return work

    @property
    def analysis(self) -> Analysis:
        return self._analysis

    @property
    def data(self) -> Data:
        return self._analysis.data

    @property
    def options(self) -> Options:
        return self._analysis.options

    @property
    def drawing(self) -> Drawing:
        return self._analysis.drawing

    @property
    def file(self) -> OpenFile | None:
        return self.data if isinstance(self.data, OpenFile) else None

    @property
    def upload(self) -> Upload | None:
        return self.file.upload if self.file else None

    @property
    def mapping(self) -> Mapping:
        """The choices made for a file, whether or not it is open."""
        origin = self._analysis.origin
        return origin.mapping if origin else Mapping()

    def change(self, **parts: Any) -> None:
        """Replace parts of the `Analysis`."""
        if (changed := replace(self._analysis, **parts)) != self._analysis:
            self._analysis = changed

    def change_data(self, **parts: Any) -> None:
        self.change(data=replace(self.data, **parts))

    def change_options(self, **parts: Any) -> None:
        self.change(options=replace(self.options, **parts))

    def switch_source(self) -> None:
        """Between typed counts and a file."""
        fresh = AwaitedFile() if isinstance(self.data, TypedCounts) else TypedCounts()
        data, self.other_data = self.other_data or fresh, self.data
        self.change(data=data)

    def remap(self, mapping: Mapping) -> None:
        """Change the columns on the user's behalf, in a way that they can undo."""
        self.earlier_mapping = self.mapping
        self.change_data(mapping=mapping, layout=layout_of(mapping))
        self.refresh()

    def drop_rows(self) -> None:
        self._analysis = _at_rest(self._analysis)

    def refresh(self) -> None:
        self.epoch = uuid.uuid4().hex[:8]

    def tables(self) -> BaseTables:
        return self.data.tables()

    def result(self) -> Result:
        tables = self.tables()
        return self._run(tables, self._analysis.options_for(tables))

    def _run(self, tables: BaseTables, options: Options) -> Result:
        return self._results.get((tables, options), lambda: run(tables, options))

    def document(self) -> Document:
        return Document.of(self.result(), self._analysis.origin, self.drawing.text)

    def settle(self) -> None:
        """Nothing would be lost by leaving the work as it is now."""
        self._settled = _at_rest(self._analysis)

    @property
    def unsaved(self) -> bool:
        now, then = _at_rest(self._analysis), self._settled
        if replace(now, data=then.data) != then:
            return True
        if now.data in (then.data, AwaitedFile()):
            return False
        try:  # the same file may have come back under another name
            return isinstance(now.data, TypedCounts) or now.data.tables() != then.data.tables()
        except InputError:
            return True

    def for_another_study(self, data: Data) -> "Work":
        """New work, without what came with an example or a saved analysis and was not changed since."""
        options, drawing = self.options, self.drawing
        if self.example or self.saved:
            options = DEFAULTS if options == self._settled.options else options
            drawing = Drawing() if drawing == self._settled.drawing else drawing
        other = Work(Analysis(AwaitedFile()))
        other.change(data=data, options=options, drawing=drawing)
        other.other_data = self.other_data
        return other

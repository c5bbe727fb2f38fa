"""The analysis that is open in a tab. Pages read it freely, and change it only through its methods."""

import hashlib
import uuid
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from typing import Any, Literal, Self, TypeVar

from db.document import Document
from db.drafts import Drafts
from db.errors import StorageError
from db.repository import Entry
from stratapp.examples import EXAMPLES, Example
from stratapp.upload import Memo, Upload
from stratapp.work.analysis import Analysis, Drawing
from stratapp.work.changed_results import drift_table
from stratapp.work.data import AwaitedFile, Data, Grid, OpenFile, StoredCounts, TypedCounts, layout_of
from stratapp.work.drafts import DraftState, to_draft
from stratapp.work.undo import History
from stratcore import InputError
from stratcore.analysis import run
from stratcore.intake.mapping import Mapping
from stratcore.options import Options
from stratcore.result import AnyResult
from stratcore.tables import BaseTables
from stratcore.wording.display import Display

T = TypeVar("T")


@dataclass(frozen=True)
class Notice:
    text: str
    kind: Literal["info", "warning"] = "info"


def _at_rest(analysis: Analysis) -> Analysis:
    data = analysis.data
    return replace(analysis, data=data.without_rows()) if isinstance(data, OpenFile) else analysis


def key_of(example: Example) -> str:
    return next(key for key, each in EXAMPLES.items() if each is example)


def _page_of(entry: Entry) -> str:
    return f"{entry.id}-{entry.number}"


class Work:
    """Widgets are keyed by `epoch`: a new one makes them show the analysis's values again.

    `page` is the same whenever the same work is opened again, also after a restart, and differs for other work.
    """

    def __init__(
        self, analysis: Analysis, saved: Entry | None = None, example: Example | None = None, link: str = ""
    ) -> None:
        self._analysis, self.saved, self.example, self.link = analysis, saved, example, link
        self.page = hashlib.sha256(link.encode()).hexdigest()[:16] if link else "new"
        if saved:
            self.page = _page_of(saved)
        elif example:
            self.page = key_of(example)
        self.draft = DraftState()
        self.addresses: list[dict[str, str]] = []  # all that have named this work in the browser
        self.drift: Display | None = None
        self.notice: Notice | None = None
        self.set_aside: Work | None = None  # the work on an earlier file or sheet, without its rows
        self.screened: dict[str, tuple[str, ...]] = {}  # choices under Screening
        self.notes: str | None = None  # as typed in the Save dialog
        self.as_rows: bool | None = None  # how typed counts are shown, once they have been
        self.retyped: Grid | None = None  # the grid as it stood when b and d changed between people and time
        self._results, self._answers, self._history = Memo(3), Memo(12), History()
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

    def remap(self, mapping: Mapping) -> None:
        """Change the columns on the user's behalf."""
        self.change_data(mapping=mapping, layout=layout_of(mapping))
        self.refresh()

    def checkpoint(self) -> None:
        """The changes since the last checkpoint are one step to undo."""
        self._history.note(self._analysis)

    @property
    def can_undo(self) -> bool:
        return self._history.has_step(self._analysis)

    @property
    def can_undo_drawing(self) -> bool:
        """Whether the step to undo changed the diagram and nothing else."""
        earlier = self._history.last_step(self._analysis)
        return self.can_undo and replace(earlier, drawing=self.drawing) == self._analysis

    def undo(self) -> None:
        self._analysis = self._history.back(self._analysis)
        self.refresh()

    def drop_rows(self) -> None:
        self._analysis, self._history = _at_rest(self._analysis), History()

    def remember(self, key: Hashable, work_out: Callable[[], T]) -> T:
        """For what is slow to work out. `key` must hold all that the answer depends on."""
        return self._answers.get(key, work_out)

    def refresh(self) -> None:
        self.epoch = uuid.uuid4().hex[:8]

    def tables(self) -> BaseTables:
        return self.data.tables()

    def result(self) -> AnyResult:
        tables = self.tables()
        return self._run(tables, self._analysis.options_for(tables))

    def _run(self, tables: BaseTables, options: Options) -> AnyResult:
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

    @property
    def title(self) -> str:
        return self.saved.name if self.saved else self._analysis.title

    def mark_saved(self, entry: Entry) -> None:
        self.saved, self.page = entry, _page_of(entry)
        self.example, self.link, self.drift = None, "", None
        self.settle()

    def mark_deleted(self) -> None:
        """What is on the screen is now the only copy that is not deleted."""
        self.saved, self._settled = None, Analysis(AwaitedFile())

    @property
    def is_drafted(self) -> bool:
        return self.draft.holds == (_at_rest(self._analysis), self.page)

    def keep_draft(self, drafts: Callable[[], Drafts], glance: str = "") -> None:
        """Bring the draft up to date. Storage is reached only when there is something to do.

        `glance`, the result in a few words, tells it from other drafts of the same analysis.
        """
        analysis = _at_rest(self._analysis)
        saved = (self.saved.id, self.saved.number) if self.saved else None
        try:
            if not self.unsaved:
                if self.draft.holds is not None:
                    self.draft.withdraw(drafts(), saved)
            elif self.draft.is_due((analysis, self.page)):
                draft = to_draft(analysis, saved, key_of(self.example) if self.example else None, self.page)
                parts = dict.fromkeys((self.title, analysis.origin.name if analysis.origin else "", glance))
                self.draft.write(drafts(), " · ".join(filter(None, parts)), draft, (analysis, self.page))
        except (InputError, StorageError) as error:
            self.draft.fail(error)

    def leave_draft(self) -> bool:
        """Let the draft stay as it is, and go on in a new one. Returns whether there was one."""
        left, self.draft = self.is_drafted, DraftState()
        return left

    @property
    def has_kept_file(self) -> bool:
        """Whether the counts are from the file that was kept with the saved version."""
        now, then = self._analysis.origin, self._settled.origin
        return bool(self.saved and self.saved.data_kept and now and then and now.digest == then.digest)

    @property
    def has_data(self) -> bool:
        """Whether anything is typed, or any column chosen."""
        if isinstance(self.data, TypedCounts):
            return any(cell.strip() for row in self.data.grid for cell in row)
        mapping = self.mapping
        chosen = mapping.exposure or mapping.outcome or mapping.cells or mapping.grids
        return isinstance(self.data, StoredCounts) or bool(chosen)

    def for_another_study(self, data: Data) -> "Work":
        """New work. It takes over only the options and the diagram that were set ahead of any data."""
        other = Work(Analysis(TypedCounts() if isinstance(data, TypedCounts) else AwaitedFile()))
        other.change(data=data)
        if isinstance(data, OpenFile):
            other.page = data.upload.digest[:16]
        if not self.has_data:
            other.change(options=self.options, drawing=self.drawing)
            if isinstance(data, OpenFile):
                other.draft, self.draft = self.draft, DraftState()
        return other

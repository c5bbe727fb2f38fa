"""Unsaved work as a draft, and keeping that draft up to date."""

import time
from contextlib import suppress
from dataclasses import dataclass, field

from db.document import FileOrigin
from db.drafts import Drafts, new_id
from db.errors import StorageError
from db.formats import convert, format_2
from stratapp.work.analysis import Analysis, Drawing
from stratapp.work.data import AwaitedFile, Data, StoredCounts, TypedCounts
from stratcore import InputError
from stratcore.options import Options

WAS_SAVED = ""  # the page of a draft that only points to a saved version
_RETRY_SECONDS = 20  # a silent database would otherwise hold up every edit
_RENEW_SECONDS = 60  # another tab may have discarded the draft


def to_draft(analysis: Analysis, saved: tuple[str, int] | None, example: str | None, page: str) -> format_2.Draft:
    data, counts = analysis.data, None
    typed = data if isinstance(data, TypedCounts) else None
    if not typed:
        with suppress(InputError):
            counts = format_2.Counts(**convert.tables_to_stored(data.tables()))
    return format_2.Draft(
        format=2,
        typed=convert.to_stored(typed),
        file=convert.to_stored(analysis.origin),
        counts=counts,
        rates=data.rates,
        options=convert.to_stored(analysis.options),
        standard=analysis.standard,
        drawing=convert.to_stored(analysis.drawing),
        saved=saved,
        example=example,
        page=page,
    )


def from_draft(draft: format_2.Draft) -> Analysis:
    origin = convert.from_stored(FileOrigin, draft.file) if draft.file else None
    data: Data = AwaitedFile(origin, draft.rates)
    if draft.typed:
        data = convert.from_stored(TypedCounts, draft.typed)
    elif draft.counts:
        data = StoredCounts(convert.tables_from_stored(draft.counts), origin)
    options, drawing = convert.from_stored(Options, draft.options), convert.from_stored(Drawing, draft.drawing)
    return Analysis(data, options, draft.standard, drawing)


@dataclass
class DraftState:
    """Where one work's draft is. `holds` is what was last written there; `fault` says why the latest was not."""

    id: str = field(default_factory=new_id)
    continues: str | None = None
    holds: object = None
    fault: str = ""
    tried_at: float = 0.0

    def is_due(self, content: object) -> bool:
        waited = time.monotonic() - self.tried_at
        if self.fault:
            return waited > _RETRY_SECONDS
        return content != self.holds or waited > _RENEW_SECONDS

    def write(self, drafts: Drafts, title: str, draft: format_2.Draft, content: object) -> None:
        drafts.write(self.id, title, draft, self.continues)
        self.holds, self.continues, self.fault, self.tried_at = content, None, "", time.monotonic()

    def fail(self, error: InputError | StorageError) -> None:
        """What the old id holds is no longer on the screen, so the page must not name it."""
        if self.holds is not None:
            self.id, self.continues = new_id(), self.id
        self.holds, self.fault, self.tried_at = None, str(error), time.monotonic()

    def withdraw(self, drafts: Drafts, saved: tuple[str, int] | None) -> None:
        """Once nothing is unsaved. Earlier copies stay out of sight, since another tab may still show one."""
        self.holds = None
        if saved:
            drafts.retire(self.id, to_draft(Analysis(), saved, None, WAS_SAVED))
        else:
            drafts.discard(self.id, with_forerunners=False)

"""Addresses, and the work that each opens: an example, a saved analysis, a draft, a link or an empty one."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

from db.drafts import Drafts
from db.errors import NotFound
from db.repository import Repository
from stratapp.examples import EXAMPLES, FIRST_EXAMPLE
from stratapp.upload import Upload
from stratapp.work.analysis import Analysis
from stratapp.work.data import AwaitedFile, StoredCounts, TypedCounts
from stratapp.work.drafts import WAS_SAVED, from_draft
from stratapp.work.editing import Notice, Work, key_of
from stratapp.work.links import read_link
from stratapp.work.memory import Room
from stratapp.work.new_file import reopen
from stratcore import InputError

Address = dict[str, str]
_KEYS = ("draft", "analysis", "version", "counts", "example", "new")


def own_part(query: Address) -> Address:
    """Without what others add to a link."""
    return {name: query[name] for name in _KEYS if name in query}


def address_of(work: Work) -> Address:
    if work.unsaved:
        return {"draft": work.draft.id}
    if entry := work.saved:
        return {"analysis": entry.id} | ({"version": str(entry.number)} if entry.number != entry.latest else {})
    if work.example:
        return {"example": key_of(work.example)}
    if work.link:
        return {"counts": work.link}
    return {"new": "counts" if isinstance(work.data, TypedCounts) else "file"}


def empty_work(typed: bool = True) -> Work:
    return Work(Analysis(TypedCounts() if typed else AwaitedFile()))


@dataclass(frozen=True)
class Opener:
    """Storage is reached only when an address needs it. `at_hand` is a file that the visit still holds."""

    repository: Callable[[], Repository]
    drafts: Callable[[], Drafts]
    room: Room
    at_hand: Upload | None = None

    def open(self, address: Address) -> Work:
        if "draft" in address:
            return self.draft(address["draft"])
        if "analysis" in address:
            version = address.get("version", "")
            return self.saved(address["analysis"], int(version) if version.isdecimal() and len(version) < 10 else None)
        if "counts" in address:
            return Work(read_link(address["counts"]), link=address["counts"])
        if "new" in address:
            return empty_work(address["new"] != "file")
        if (key := address.get("example", FIRST_EXAMPLE)) not in EXAMPLES:
            raise InputError(f"There is no example “{key[:40]}”. Choose one under Examples.")
        return Work.of_example(EXAMPLES[key])

    def saved(self, analysis_id: str, number: int | None = None) -> Work:
        work = Work.of_saved(*self.repository().open(analysis_id, number))
        self._bring_rows(work, self.at_hand)
        if not work.notice:
            work.settle()
        return work

    def draft(self, draft_id: str) -> Work:
        """The work as it was first opened, with the draft's changes, so that it is known what they are."""
        draft = self.drafts().read(draft_id)
        if draft.saved and draft.page == WAS_SAVED:
            return self.saved(*draft.saved)
        work = Work.of_example(EXAMPLES[draft.example]) if draft.example in EXAMPLES else empty_work()
        if draft.saved:
            with suppress(NotFound):
                work = Work.of_saved(*self.repository().open(*draft.saved))
        at_hand = work.upload or self.at_hand
        work.change(**vars(from_draft(draft)))
        work.page, work.draft.continues = draft.page, draft_id
        self._bring_rows(work, at_hand)
        return work

    def _file_for(self, work: Work, at_hand: Upload | None) -> Upload | None:
        if (origin := work.analysis.origin) is None:
            return None
        if at_hand and (at_hand.name, at_hand.digest, at_hand.reading) == (origin.name, origin.digest, origin.reading):
            return at_hand
        if not (work.saved and (kept := self.repository().kept_file(origin.digest))):
            return None
        upload = Upload(origin.name, kept.content())
        upload.reading = origin.reading
        self.room.admit(upload, self.at_hand)
        return upload

    def _bring_rows(self, work: Work, at_hand: Upload | None) -> None:
        """Open the work's file, if it is at hand or was kept."""
        try:
            upload = self._file_for(work, at_hand)
        except InputError as error:
            work.notice = Notice(f"Only the counts are open. {error}", "warning")
            return
        if upload is None:
            return
        stored, file = work.data, reopen(work, upload)
        work.change(data=file)
        if isinstance(stored, StoredCounts) and not _same_counts(stored, file.without_rows()):
            text = (
                "This release counts the kept file differently from the one that saved it. The page shows today's "
                "counts; the saved version is unchanged."
            )
            work.notice = Notice(text, "warning")


def _same_counts(stored: StoredCounts, today: StoredCounts | AwaitedFile) -> bool:
    """The account of the rows may be worded anew."""
    return isinstance(today, StoredCounts) and replace(today.counts, source=stored.counts.source) == stored.counts

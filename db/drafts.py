"""One owner's drafts: work that is not saved yet. They expire, and never hold a person's row."""

import re
import uuid
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

import sqlalchemy as sa
from pydantic import ValidationError

from db.database import Database
from db.formats import format_2
from db.models import drafts
from stratcore import InputError
from stratcore.intake.limits import MEGABYTE
from stratcore.intake.vocabulary import tidy

LIFETIME = timedelta(days=30)
MOST_DRAFTS = 100
MOST_BYTES = 50 * MEGABYTE
_ID = re.compile(r"[0-9a-f]{32}")


class NoDraft(InputError):
    """The same for a draft that has expired and for another owner's."""

    def __init__(self) -> None:
        super().__init__(
            "The unsaved work that this page held cannot be brought back. It was saved or discarded since, is over "
            f"{LIFETIME.days} days old, could not be stored, or belongs to another browser or account."
        )


@dataclass(frozen=True)
class DraftEntry:
    id: str
    title: str
    changed_at: datetime


def new_id() -> str:
    return uuid.uuid4().hex


def _now() -> datetime:
    return datetime.now(UTC).replace(tzinfo=None)


def erase_expired(database: Database) -> None:
    """Of every owner, since one may never come back."""
    with database.transaction("drafts") as connection:
        connection.execute(drafts.delete().where(drafts.c.changed_at < _now() - LIFETIME))


class Drafts:
    """Drafts are written for `owner`. Those that the same browser left before signing in belong to `earlier_owner`.

    Each draft has one writer: a tab that takes one up goes on under a new id, and marks the old one as continued.
    """

    def __init__(self, database: Database, owner: str, earlier_owner: str | None = None) -> None:
        self._database, self._owner = database, owner
        self._mine = drafts.c.owner.in_([owner, earlier_owner or owner])

    def _live(self) -> sa.ColumnElement[bool]:
        return self._mine & (drafts.c.changed_at >= _now() - LIFETIME)

    def _with_forerunners(self, draft_id: str) -> sa.ColumnElement[bool]:
        return self._mine & ((drafts.c.id == draft_id) | (drafts.c.continued_in == draft_id))

    def write(self, draft_id: str, title: str, draft: format_2.Draft, continues: str | None = None) -> None:
        document = draft.model_dump_json()
        if (size := len(document.encode())) > MOST_BYTES:
            raise InputError(f"A draft holds up to {MOST_BYTES // MEGABYTE} MB.")
        row = {"owner": self._owner, "changed_at": _now(), "size": size, "document": document}
        with self._database.transaction(self._owner) as connection:
            connection.execute(drafts.delete().where(self._mine, drafts.c.id == draft_id))
            if continues:
                connection.execute(
                    drafts.update().where(self._with_forerunners(continues)).values(continued_in=draft_id)
                )
            connection.execute(drafts.insert(), row | {"id": draft_id, "title": tidy(title)[:200]})
            self._make_room(connection)

    def _make_room(self, connection: sa.Connection) -> None:
        """Those that were continued go first, and then the oldest."""
        held = sa.select(drafts.c.id, drafts.c.size).where(self._mine)
        held = held.order_by(drafts.c.continued_in.is_not(None), drafts.c.changed_at.desc())
        total, surplus = 0, []
        for number, row in enumerate(connection.execute(held)):
            total += row.size
            if number >= MOST_DRAFTS or total > MOST_BYTES:
                surplus.append(row.id)
        if surplus:
            connection.execute(drafts.delete().where(drafts.c.id.in_(surplus)))

    def read(self, draft_id: str) -> format_2.Draft:
        if not _ID.fullmatch(draft_id):
            raise NoDraft
        with self._database.transaction() as connection:
            document = connection.scalar(sa.select(drafts.c.document).where(self._live(), drafts.c.id == draft_id))
        try:
            return format_2.Draft.model_validate_json(document or "")
        except ValidationError:
            raise NoDraft from None

    def entries(self) -> list[DraftEntry]:
        """The newest first, without those that were continued."""
        query = sa.select(drafts.c.id, drafts.c.title, drafts.c.changed_at)
        query = query.where(self._live(), drafts.c.continued_in.is_(None))
        with self._database.transaction() as connection:
            rows = connection.execute(query.order_by(drafts.c.changed_at.desc()))
            return [DraftEntry(row.id, row.title, row.changed_at.replace(tzinfo=UTC)) for row in rows]

    def retire(self, draft_id: str, successor: format_2.Draft) -> None:
        """Take a draft off the list. The browser's history may still name it, and is then given `successor`."""
        document = successor.model_dump_json()
        values = {"document": document, "size": len(document), "title": "", "continued_in": draft_id}
        with self._database.transaction(self._owner) as connection:
            connection.execute(drafts.update().where(self._mine, drafts.c.id == draft_id).values(values))

    def discard(self, draft_id: str, with_forerunners: bool = True) -> None:
        """Its forerunners are the drafts that it continued."""
        which = self._with_forerunners(draft_id) if with_forerunners else self._mine & (drafts.c.id == draft_id)
        with self._database.transaction(self._owner) as connection:
            connection.execute(drafts.delete().where(which))

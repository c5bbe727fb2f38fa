"""One owner's saved analyses. No query leaves out the owner."""

import itertools
import re
import unicodedata
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from typing import Any

import sqlalchemy as sa

from db import kept_files
from db.archive import ArchivedAnalysis, ArchivedVersion
from db.database import Database
from db.document import Document
from db.errors import NameTaken, NotFound, StorageError
from db.kept_files import KeptFile
from db.models import analyses, versions
from stratcore import InputError, __version__
from stratcore.intake.limits import MEGABYTE
from stratcore.intake.vocabulary import tidy
from stratcore.wording.glance import for_a_list

MAX_NAME = 200
MAX_NOTES = 20_000
_ID = re.compile(r"[0-9a-f]{32}")


@dataclass(frozen=True)
class Quota:
    """What one visitor of a hosted copy may store, deleted analyses and kept files included."""

    analyses: int = 1000
    megabytes: int = 100


@dataclass(frozen=True)
class Entry:
    """One version of an analysis, without its document. `latest` is the number of the newest version."""

    id: str
    name: str
    number: int
    latest: int
    saved_at: datetime
    notes: str
    summary: str
    data_kept: bool = False


def _key(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold()


def _checked_name(name: str) -> str:
    name = tidy(name)
    if not name:
        raise InputError("The analysis needs a name. Type one.")
    if len(name) > MAX_NAME:
        raise InputError(f"The name has {len(name):,} characters; the limit is {MAX_NAME}. Move some to the notes.")
    return name


def _summary(document: Document) -> dict[str, str]:
    return {"summary": tidy(for_a_list(document.recompute())), "summarised_by": __version__}


def _row(version: ArchivedVersion) -> dict[str, Any]:
    if len(version.notes) > MAX_NOTES:
        raise InputError(f"The notes have {len(version.notes):,} characters; the limit is {MAX_NOTES:,}. Cut some.")
    document = version.document.write()
    return {
        "saved_at": version.saved_at.astimezone(UTC).replace(tzinfo=None),
        "size": len(document.encode()) + len(version.notes.encode()),
        "notes": version.notes.replace("\0", ""),  # PostgreSQL cannot hold it
        "document": document,
        "kept_file": version.data.digest if version.data else None,
        **_summary(version.document),
    }


def new_version(document: Document, notes: str, data: KeptFile | None = None) -> ArchivedVersion:
    return ArchivedVersion(datetime.now(UTC), notes, document, data)


def _entry(row: sa.Row[Any]) -> Entry:
    saved_at = row.saved_at.replace(tzinfo=UTC)
    return Entry(row.id, row.name, row.number, row.latest, saved_at, row.notes, row.summary, bool(row.kept_file))


class Repository:
    def __init__(self, database: Database, owner: str, quota: Quota | None = None) -> None:
        if not owner:
            raise ValueError("A repository needs an owner.")
        self._database, self._owner, self._quota = database, owner, quota
        self._mine = analyses.c.owner == owner

    def _one(self, analysis_id: str, deleted: bool = False) -> sa.ColumnElement[bool]:
        if not _ID.fullmatch(analysis_id):
            raise NotFound
        return self._mine & (analyses.c.id == analysis_id) & self._state(deleted)

    @staticmethod
    def _state(deleted: bool) -> sa.ColumnElement[bool]:
        return analyses.c.live_name.is_(None) if deleted else analyses.c.live_name.is_not(None)

    def _select(self, *conditions: sa.ColumnElement[bool], documents: bool = False) -> sa.Select[Any]:
        columns = [column for column in versions.c if documents or column is not versions.c.document]
        return sa.select(analyses, *columns).join(versions).where(self._mine, *conditions)

    def _read(self, query: sa.Select[Any]) -> list[sa.Row[Any]]:
        with self._database.transaction() as connection:
            return list(connection.execute(query))

    def _change(self, connection: sa.Connection, which: sa.ColumnElement[bool], **values: Any) -> sa.Row[Any]:
        changed = connection.execute(analyses.update().where(which).values(**values).returning(analyses)).first()
        if changed is None:
            raise NotFound
        return changed

    @contextmanager
    def _adding(self, *files: KeptFile | None) -> Iterator[sa.Connection]:
        """A transaction that stores these files, and is undone if it takes the owner over the quota."""
        with self._database.transaction(self._owner) as connection:
            for file in filter(None, files):
                kept_files.store(connection, self._owner, file)
            yield connection
            if self._quota:
                used = sa.select(sa.func.count(analyses.c.id.distinct()), sa.func.sum(versions.c.size))
                count, size = connection.execute(used.join_from(analyses, versions).where(self._mine)).one()
                size = (size or 0) + kept_files.size_of_all(connection, self._owner)
                if count > self._quota.analyses or size > self._quota.megabytes * MEGABYTE:
                    raise InputError(
                        f"A workspace holds up to {self._quota.analyses:,} analyses and {self._quota.megabytes} MB, "
                        "deleted ones and kept data included. Keep no data with this one, or export some analyses "
                        "and erase them for good."
                    )

    def _holder(self, connection: sa.Connection, name: str) -> str | None:
        return connection.scalar(sa.select(analyses.c.id).where(self._mine, analyses.c.live_name == _key(name)))

    def _free_name(self, connection: sa.Connection, name: str) -> str:
        numbered = (f"{name[: MAX_NAME - 8]} ({number})" for number in itertools.count(2))
        return next(each for each in itertools.chain([name], numbered) if not self._holder(connection, each))

    def _insert(self, connection: sa.Connection, name: str, rows: list[dict[str, Any]]) -> str:
        new_id = uuid.uuid4().hex
        values = {"id": new_id, "owner": self._owner, "name": name, "live_name": _key(name), "latest": len(rows)}
        connection.execute(analyses.insert(), values)
        numbered = [row | {"analysis_id": new_id, "number": number} for number, row in enumerate(rows, start=1)]
        connection.execute(versions.insert(), numbered)
        return new_id

    def _newest(self, connection: sa.Connection, analysis_id: str) -> Entry:
        query = self._select(self._one(analysis_id), versions.c.number == analyses.c.latest)
        return _entry(connection.execute(query).one())

    def free_name(self, name: str) -> str:
        """`name`, numbered if it is in use."""
        with self._database.transaction() as connection:
            return self._free_name(connection, tidy(name)[:MAX_NAME])

    def create(self, name: str, document: Document, notes: str = "", data: KeptFile | None = None) -> Entry:
        name, row = _checked_name(name), _row(new_version(document, notes, data))
        with self._adding(data) as connection:
            if holder := self._holder(connection, name):
                raise NameTaken(name, holder)
            return self._newest(connection, self._insert(connection, name, [row]))

    def add_version(self, analysis_id: str, document: Document, notes: str = "", data: KeptFile | None = None) -> Entry:
        """Nothing is ever overwritten, so two tabs that save at once make two versions."""
        row = _row(new_version(document, notes, data))
        with self._adding(data) as connection:
            number = self._change(connection, self._one(analysis_id), latest=analyses.c.latest + 1).latest
            connection.execute(versions.insert(), row | {"analysis_id": analysis_id, "number": number})
            return self._newest(connection, analysis_id)

    def _worded_today(self, row: sa.Row[Any]) -> Entry:
        """A summary by another release may not be today's verdict, so it is worded again, once."""
        entry = _entry(row)
        if row.summarised_by != __version__:
            which = (versions.c.analysis_id == row.id, versions.c.number == row.number)
            with suppress(InputError, StorageError):
                summary = _summary(Document.read(self._read(self._select(*which, documents=True))[0].document))
                entry = replace(entry, summary=summary["summary"])
                with self._database.transaction(self._owner) as connection:
                    connection.execute(versions.update().where(*which).values(summary))
        return entry

    def entries(self, search: str = "", deleted: bool = False, every_version: bool = False) -> list[Entry]:
        """The newest first. Each word of `search` must be in the name, the notes or the summary."""
        newest = [] if every_version else [versions.c.number == analyses.c.latest]
        query = self._select(self._state(deleted), *newest).order_by(versions.c.saved_at.desc())
        found, wanted = map(self._worded_today, self._read(query)), _key(search).split()
        return [e for e in found if all(word in _key(f"{e.name} {e.notes} {e.summary}") for word in wanted)]

    def history(self, analysis_id: str) -> list[Entry]:
        rows = self._read(self._select(self._one(analysis_id)).order_by(versions.c.number.desc()))
        if not rows:
            raise NotFound
        return list(map(self._worded_today, rows))

    def open(self, analysis_id: str, number: int | None = None) -> tuple[Entry, Document]:
        wanted = versions.c.number == (analyses.c.latest if number is None else min(number, 2**31 - 1))
        for row in self._read(self._select(self._one(analysis_id), wanted, documents=True)):
            return _entry(row), Document.read(row.document)
        raise NotFound

    def kept_file(self, digest: str) -> KeptFile | None:
        with self._database.transaction() as connection:
            return kept_files.fetch(connection, self._owner, digest)

    def forget_data(self, analysis_id: str) -> None:
        """Erase the files kept with every version. The counts stay."""
        with self._database.transaction(self._owner) as connection:
            owned = sa.select(analyses.c.id).where(self._one(analysis_id))
            connection.execute(versions.update().where(versions.c.analysis_id.in_(owned)).values(kept_file=None))
            kept_files.erase_unused(connection, self._owner)

    def rename(self, analysis_id: str, name: str) -> str:
        name = _checked_name(name)
        with self._database.transaction(self._owner) as connection:
            if (holder := self._holder(connection, name)) and holder != analysis_id:
                raise NameTaken(name, holder)
            self._change(connection, self._one(analysis_id), name=name, live_name=_key(name))
        return name

    def delete(self, analysis_id: str) -> None:
        with self._database.transaction(self._owner) as connection:
            self._change(connection, self._one(analysis_id), live_name=None)

    def restore(self, analysis_id: str) -> str:
        """Undo a delete. Returns the name, which is numbered if another analysis has taken it since."""
        which = self._one(analysis_id, deleted=True)
        with self._database.transaction(self._owner) as connection:
            name = self._free_name(connection, connection.scalar(sa.select(analyses.c.name).where(which)) or "")
            self._change(connection, which, name=name, live_name=_key(name))
        return name

    def erase(self, analysis_id: str) -> None:
        """Remove a deleted analysis for good."""
        which = self._one(analysis_id, deleted=True)
        with self._database.transaction(self._owner) as connection:
            owned = sa.select(analyses.c.id).where(which)
            connection.execute(versions.delete().where(versions.c.analysis_id.in_(owned)))
            if not connection.execute(analyses.delete().where(which)).rowcount:
                raise NotFound
            kept_files.erase_unused(connection, self._owner)

    def export(self, analysis_id: str | None = None) -> list[ArchivedAnalysis]:
        """One analysis, or all that are not deleted."""
        which = self._state(deleted=False) if analysis_id is None else self._one(analysis_id)
        rows = self._read(self._select(which, documents=True).order_by(analyses.c.live_name, versions.c.number))
        if analysis_id is not None and not rows:
            raise NotFound

        files = {digest: self.kept_file(digest) for digest in {row.kept_file for row in rows} if digest}

        def version(row: sa.Row[Any]) -> ArchivedVersion:
            document = Document.read(row.document)
            return ArchivedVersion(_entry(row).saved_at, row.notes, document, files.get(row.kept_file))

        named = itertools.groupby(rows, key=lambda row: row.name)
        return [ArchivedAnalysis(name=name, versions=list(map(version, group))) for name, group in named]

    def take_in(self, archived: list[ArchivedAnalysis]) -> list[str | None]:
        """Import all or none. Returns the name that each got, or None for one that is here already, unchanged."""
        prepared = [(_checked_name(each.name), list(map(_row, each.versions))) for each in archived]
        names: list[str | None] = []
        with self._adding(*(version.data for each in archived for version in each.versions)) as connection:
            for name, rows in prepared:
                same_name = self._select(analyses.c.live_name == _key(name), documents=True)
                held = set()
                for row in connection.execute(same_name):
                    with suppress(InputError):
                        document = Document.read(row.document).write()
                        held |= {(row.notes, document, None), (row.notes, document, row.kept_file)}
                if all((row["notes"], row["document"], row["kept_file"]) in held for row in rows):
                    names.append(None)
                else:
                    names.append(name := self._free_name(connection, name))
                    self._insert(connection, name, rows)
        return names

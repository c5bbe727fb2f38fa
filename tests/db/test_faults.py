"""Databases that are locked, read-only, full, unreachable or newer, and what is left in the file."""

import sqlite3
from dataclasses import replace

import pytest
import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from db import access
from db.database import VERSION_TABLE, Database
from db.document import Document
from db.errors import StorageError
from db.models import metadata
from db.repository import Repository
from stratapp.examples import EXAMPLES
from stratapp.work.editing import Work
from stratcore.intake.mapping import PaperPlan
from tests.browser.driver import free_port
from tests.db.relay import Relay
from tests.support import result_of

DOCUMENT = Document.of(result_of())


def repository(url, **arguments):
    return Repository(Database(url, **arguments), "me")


@pytest.fixture
def file(tmp_path):
    repository(f"sqlite:///{tmp_path / 'x.db'}").create("kept", DOCUMENT)
    return tmp_path / "x.db"


def test_the_migrations_make_the_models(database):
    with database.transaction() as connection:
        assert (
            compare_metadata(MigrationContext.configure(connection, opts={"version_table": VERSION_TABLE}), metadata)
            == []
        )


def test_locked(database, database_url):
    impatient = Database(database_url, wait=0.1)
    with database.transaction("me"), pytest.raises(StorageError, match="locked"):
        Repository(impatient, "me").create("a", DOCUMENT)
    assert Repository(impatient, "me").create("a", DOCUMENT).number == 1
    impatient.close()


def test_read_only_still_opens(file):
    read_only = repository(f"sqlite:///file:{file}?mode=ro&uri=true")
    assert read_only.open(read_only.entries()[0].id)[1] == DOCUMENT
    with pytest.raises(StorageError, match="read-only"):
        read_only.create("a", DOCUMENT)


def test_read_only_postgres(postgres_url):
    with pytest.raises(StorageError, match="read-only"):
        repository(f"{postgres_url}?options=-cdefault_transaction_read_only%3Don").create("a", DOCUMENT)


def test_full(file):
    def no_room(connection, _):
        connection.execute("PRAGMA max_page_count = 1")

    sa.event.listen(sa.Engine, "connect", no_room)
    try:
        with pytest.raises(StorageError, match="full"):
            repository(f"sqlite:///{file}").create("a", DOCUMENT, "x" * 20_000)
    finally:
        sa.event.remove(sa.Engine, "connect", no_room)
    assert [entry.name for entry in repository(f"sqlite:///{file}").entries()] == ["kept"]


def test_unreachable_damaged_or_misspelt(file):
    file.write_text("not a database, though long enough to be looked at" * 9)
    for url, words in (
        (f"postgresql://me:secret@127.0.0.1:{free_port()}/x", "cannot be reached"),
        (f"sqlite:///{file}", "damaged"),
        (f"sqlite:///{file}/x.db", "cannot be made"),
        ("secret", "not understood"),
    ):
        with pytest.raises(StorageError, match=words) as raised:
            repository(url).entries()
        assert "secret" not in str(raised.value)


def test_a_newer_database_is_refused_untouched(file):
    with sqlite3.connect(file) as connection:
        connection.execute(f"UPDATE {VERSION_TABLE} SET version_num = '99'")
    connection.close()
    before = file.read_bytes()
    with pytest.raises(StorageError, match="newer release"):
        repository(f"sqlite:///{file}").create("a", DOCUMENT)
    assert file.read_bytes() == before


def test_the_file_holds_no_row_no_key_and_nothing_erased(file):
    database = Database(f"sqlite:///{file}")
    key = access.new_key()
    recovery = access.replace_recovery_key(database, key)
    mine = Repository(database, access.owner_of(database, key))
    work = Work.of_example(EXAMPLES["outbreak"])
    work.remap(replace(work.mapping, paper=PaperPlan()))  # so that no table names the salad's column
    entry = mine.create("confidential", work.document())
    content = file.read_bytes()
    assert b"confidential" in content
    assert not any(text.encode() in content for text in (key, recovery.replace("-", ""), "green_salad"))
    mine.delete(entry.id)
    mine.erase(entry.id)
    assert not any(text in file.read_bytes() for text in (b"confidential", b"tiramisu"))


def test_a_silent_postgres_server_is_given_up_on(postgres_url):
    """The relay stops passing on answers, as a frozen server does, on a connection that is already open."""
    address = sa.make_url(postgres_url)
    with Relay(address.host, address.port or 5432) as relay:
        mine = repository(address.set(host="127.0.0.1", port=relay.port).render_as_string(False), wait=0.1)
        mine.create("kept", DOCUMENT)
        relay.flowing.clear()
        with pytest.raises(StorageError, match="does not answer"):
            mine.entries()
        relay.flowing.set()
        assert [entry.name for entry in mine.entries()] == ["kept"]

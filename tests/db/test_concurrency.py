"""Several processes on one database."""

import contextlib
import time

import sqlalchemy as sa

from db.document import Document
from db.models import analyses
from tests.db.writer import counts_of, write
from tests.processes import WARM
from tests.support import result_of


def start(url, prefixes, *arguments):
    """Writers that all begin at the same moment, each by its pipe."""
    writers, pattern = {}, Document.of(result_of()).write()
    for prefix in prefixes:
        ours, theirs = WARM.Pipe()
        writers[ours] = WARM.Process(target=write, args=(theirs, url, pattern, prefix, *arguments), daemon=True)
        writers[ours].start()
        theirs.close()
    assert all(pipe.recv() == "ready" for pipe in writers)
    for pipe in writers:
        pipe.send("go")
    return writers


def finish(pipes):
    names = set()
    for pipe in pipes:
        with pipe, contextlib.suppress(EOFError):
            while True:
                names.add(pipe.recv())
    return names


def whole(repository):
    """The names of the analyses whose counts are those that their writer gave."""
    counts = {each.name: each.versions[0].document.tables.counts for each in repository.export()}
    return {name for name in counts if counts[name] == counts_of(int(name.split()[1]))}


def test_eight_processes_migrate_at_once_and_save_100_each(mine, database_url):
    acknowledged = finish(start(database_url, "abcdefgh", 100))
    assert len(acknowledged) == 800
    assert whole(mine) == acknowledged


def test_saving_one_analysis_from_two_places_keeps_every_version(mine, database_url):
    entry = mine.create("shared", Document.of(result_of()), "first")
    acknowledged = finish(start(database_url, "ab", 20, entry.id))
    assert len(acknowledged) == 40
    assert {each.notes for each in mine.history(entry.id)} == {"first", *acknowledged}


def test_killing_writers_leaves_every_acknowledged_save_whole(mine, database, database_url):
    writers = start(database_url, "abcd", 10_000)
    acknowledged = set()
    for number, (pipe, writer) in enumerate(writers.items()):
        acknowledged.add(pipe.recv())
        time.sleep(0.013 * number)
        writer.kill()
        acknowledged |= finish([pipe])
    saved = whole(mine)
    assert acknowledged <= saved
    with database.transaction() as connection:
        assert connection.scalar(sa.select(sa.func.count()).select_from(analyses)) == len(saved)

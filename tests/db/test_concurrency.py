"""Several processes on one database."""

import subprocess
import sys
import time

import sqlalchemy as sa

from db.document import Document
from db.models import analyses
from tests.support import ROOT, result_of


def start(url, prefixes, *arguments):
    """Writers that all begin at the same moment."""
    command = [sys.executable, "-m", "tests.db.writer", url]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "cwd": ROOT}
    writers = [subprocess.Popen([*command, prefix, *map(str, arguments)], **pipes) for prefix in prefixes]
    for writer in writers:
        print(Document.of(result_of()).write(), file=writer.stdin, flush=True)
    assert all(writer.stdout.readline() == "ready\n" for writer in writers)
    for writer in writers:
        print(file=writer.stdin, flush=True)
    return writers


def finish(writers):
    return {name for writer in writers for name in writer.communicate()[0].splitlines()}


def whole(repository):
    """The names of the analyses whose counts are those that their writer gave."""
    saved = repository.export()
    return {
        each.name
        for each in saved
        if each.versions[0].document.tables.counts == ((100 + int(each.name.split()[1]), 20, 30, 40),)
    }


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
    for number, writer in enumerate(writers):
        acknowledged.add(writer.stdout.readline().strip())
        time.sleep(0.013 * number)
        writer.kill()
        acknowledged |= set(writer.stdout.read().splitlines())
        writer.communicate()
    saved = whole(mine)
    assert acknowledged <= saved
    with database.transaction() as connection:
        assert connection.scalar(sa.select(sa.func.count()).select_from(analyses)) == len(saved)

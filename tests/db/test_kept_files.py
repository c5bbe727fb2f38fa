"""Files kept with their analyses."""

import json
import random

import pytest
import sqlalchemy as sa

from db.archive import read_archive, write_archive
from db.kept_files import KeptFile
from db.models import kept_files
from db.repository import Quota, Repository
from stratapp.examples import EXAMPLES, simulated
from stratapp.work.editing import Work
from stratcore import InputError

CONTENT = simulated.outbreak()
DOCUMENT, DATA = Work.of_example(EXAMPLES["outbreak"]).document(), KeptFile.of(CONTENT)


def files_in(database):
    with database.transaction() as connection:
        return connection.scalar(sa.select(sa.func.count()).select_from(kept_files))


def test_a_file_is_stored_once_and_goes_with_its_last_analysis(mine, database):
    first, second = (mine.create(name, DOCUMENT, data=DATA) for name in "ab")
    assert mine.add_version(first.id, DOCUMENT, data=DATA).data_kept
    assert (files_in(database), mine.kept_file(DATA.digest).content()) == (1, CONTENT)
    assert Repository(database, "them").kept_file(DATA.digest) is None
    mine.delete(first.id)
    mine.forget_data(second.id)
    assert (files_in(database), mine.entries()[0].data_kept) == (1, False)
    mine.erase(first.id)
    assert files_in(database) == 0


def test_it_counts_in_the_quota(database):
    limited = Repository(database, "me", Quota(megabytes=1))
    with pytest.raises(InputError, match="kept data included"):
        limited.create("a", DOCUMENT, data=KeptFile.of(random.Random(1).randbytes(1 << 20)))
    assert (limited.entries(), files_in(database)) == ([], 0)


def test_it_is_exported_once_and_imported(mine, database):
    for name in "ab":
        mine.create(name, DOCUMENT, data=DATA)
    export, theirs = write_archive(mine.export()), Repository(database, "them")
    assert list(json.loads(export)["files"]) == [DATA.digest]
    theirs.create("b", DOCUMENT)
    assert theirs.take_in(read_archive(export)) == ["a", "b (2)"]
    assert theirs.kept_file(DATA.digest).content() == CONTENT
    with pytest.raises(InputError, match="missing or damaged"):
        read_archive(json.dumps(json.loads(export) | {"files": {DATA.digest: "AAAA"}}).encode())

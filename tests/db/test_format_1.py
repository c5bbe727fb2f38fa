"""What format 1 stored must open, whole, in every release. Never write the files in format_1 again."""

import json
import shutil

import pytest

from db import access
from db.archive import read_archive, write_archive
from db.database import Database
from db.models import versions
from db.repository import Repository
from stratapp.work.changed_results import drift_table
from stratapp.work.editing import Work
from stratcore.wording.answer import one_line
from tests.support import TESTS, assert_agrees

FOLDER = TESTS / "db" / "format_1"
EXPORT = (FOLDER / "export.json").read_bytes()
BROWSER_KEY, RECOVERY_KEY = "1" * 40, "2" * 40


@pytest.fixture
def stored(tmp_path):
    return Database(f"sqlite:///{shutil.copy(FOLDER / 'analyses.db', tmp_path)}")


def check(repository):
    as_format_2 = EXPORT.replace(b'"format":1', b'"format":2')
    assert_agrees(json.loads(as_format_2)["analyses"], json.loads(write_archive(repository.export()))["analyses"])
    opened = {entry.name: Work.of_saved(*repository.open(entry.id)) for entry in repository.entries()}
    assert all(work.document().options == repository.open(work.saved.id)[1].options for work in opened.values())
    assert opened["Typed"].result().mantel_haenszel.odds_ratio.estimate == pytest.approx(28.25 / 15.75)
    assert opened["From a file"].mapping.propensity.squared == ("age",)


def test_the_database_opens(stored):
    repository = Repository(stored, access.LOCAL_OWNER)
    check(repository)
    assert [entry.name for entry in repository.entries(deleted=True)] == ["Deleted"]


def test_its_keys_still_open_their_workspace(stored):
    other = access.new_key()
    access.join(stored, other, RECOVERY_KEY)
    for key in (BROWSER_KEY, other):
        assert [entry.name for entry in Repository(stored, access.owner_of(stored, key)).entries()] == ["Private"]


def test_the_export_imports(mine):
    mine.take_in(read_archive(EXPORT))
    check(mine)


def test_the_export_is_known_to_be_in_its_database(stored):
    assert set(Repository(stored, access.LOCAL_OWNER).take_in(read_archive(EXPORT))) == {None}


def test_a_result_that_differs_from_the_stored_one_is_shown_beside_it():
    document = next(each for each in read_archive(EXPORT) if each.name == "Typed").versions[-1].document
    document.result["mantel_haenszel"]["odds_ratio"]["estimate"] = 1.5
    assert ("Mantel-Haenszel, odds ratio, estimate", "1.5", "1.79365") in drift_table(
        document, document.recompute()
    ).rows


def test_the_list_gives_todays_verdict(stored):
    repository = Repository(stored, access.LOCAL_OWNER)
    with stored.transaction("local") as connection:
        connection.execute(versions.update().values(summary="as an earlier release put it"))
    for entry in repository.entries():
        assert entry.summary == one_line(repository.open(entry.id)[1].recompute())

"""What format 2 stored must open, whole, in every release. Never write the files in format_2 again."""

import json
import shutil

import pytest

from db import access, drafts
from db.archive import read_archive, write_archive
from db.database import Database
from db.repository import Repository
from stratapp.work.links import read_link
from stratapp.work.memory import Room
from stratapp.work.opening import Opener
from tests.support import TESTS, assert_agrees

FOLDER = TESTS / "db" / "format_2"
EXPORT = (FOLDER / "export.json").read_bytes()


@pytest.fixture
def stored(tmp_path):
    yield (database := Database(f"sqlite:///{shutil.copy(FOLDER / 'analyses.db', tmp_path)}"))
    database.close()


def opener(database, owner):
    return Opener(lambda: Repository(database, owner), lambda: drafts.Drafts(database, owner), Room())


def check(database, owner):
    repository = Repository(database, owner)
    assert_agrees(json.loads(EXPORT), json.loads(write_archive(repository.export())))
    opened = {entry.name: opener(database, owner).saved(entry.id) for entry in repository.entries()}
    assert [(work.unsaved, work.notice) for work in opened.values()] == [(False, None)] * 3
    assert opened["Levels"].result().to_dict()["exposure_scores"] == [20, 60, 100, 150]
    assert opened["Survey"].result().to_dict()["survey"]["cluster_count"] == 30
    paper = opened["Paper"]
    assert [model["by"] for model in paper.result().to_dict()["models"]] == [["sex"], ["sex", "smoker"]]
    assert (paper.upload.dataset().length, paper.result().tables.names.shown.exposure) == (300, "Night shifts")


def test_the_database_opens(stored):
    check(stored, access.LOCAL_OWNER)


def test_the_export_imports(database, mine):
    mine.take_in(read_archive(EXPORT))
    check(database, "me")


def test_a_draft_opens(stored, monkeypatch):
    monkeypatch.setattr(drafts, "LIFETIME", drafts.LIFETIME * 1000)
    assert opener(stored, access.LOCAL_OWNER).draft("d" * 32).data.grid == (("Young", "3", "1,", "", ""),)


def test_a_link_opens():
    tables = read_link((FOLDER / "link.txt").read_text()).data.tables()
    assert (tables.labels, tables.counts) == (("Small", "Large"), ((81, 6, 234, 36), (192, 71, 55, 25)))

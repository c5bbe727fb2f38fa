"""The same behaviour on SQLite and PostgreSQL."""

import json

import pytest

from db import access
from db.archive import ArchivedAnalysis, read_archive, write_archive
from db.document import Document
from db.errors import NameTaken, NotFound
from db.repository import Quota, Repository, new_version
from stratapp.examples import EXAMPLES
from stratapp.work.editing import Work
from stratcore import InputError
from tests.support import ODD_NAMES, result_of

FIRST, SECOND = Document.of(result_of()), Document.of(result_of([[1, 2, 3, 4]]))


def names(entries):
    return [entry.name for entry in entries]


def test_every_example_opens_exactly_as_saved(mine):
    for name, example in EXAMPLES.items():
        work = Work.of_example(example)
        opened = Work.of_saved(*mine.open(mine.create(name, work.document()).id))
        assert opened.result().to_dict() == work.result().to_dict()
        assert (opened.document(), opened.drift, opened.unsaved) == (work.document(), None, False)


def test_a_name_in_use_is_never_overwritten(mine):
    entry = mine.create("Zürich", FIRST)
    with pytest.raises(NameTaken):
        mine.create(" ZÜRICH ", SECOND)
    with pytest.raises(NameTaken):
        mine.rename(mine.create("other", SECOND).id, "zürich")
    assert mine.open(entry.id)[1] == FIRST


def test_saving_again_keeps_the_earlier_version_and_its_notes(mine):
    entry = mine.create("a", FIRST, "one")
    mine.add_version(entry.id, SECOND, "two")
    assert [(each.number, each.notes) for each in mine.history(entry.id)] == [(2, "two"), (1, "one")]
    assert (mine.open(entry.id, 1)[1], mine.open(entry.id)[1]) == (FIRST, SECOND)


def test_search_takes_words_literally(mine):
    for name in [*ODD_NAMES, "100%", "a_b"]:
        mine.create(name, FIRST, notes="Ångström" * (name == "100%"))
    assert set(names(mine.entries())) == {*ODD_NAMES, "100%", "a_b"}
    assert [names(mine.entries(word)) for word in ("_", "ÅNGSTRÖM", "';")] == [["a_b"], ["100%"], ["'; --"]]


def test_delete_can_be_undone_and_erase_cannot(mine):
    entry = mine.create("a", FIRST)
    with pytest.raises(NotFound):
        mine.erase(entry.id)
    mine.delete(entry.id)
    mine.create("a", SECOND)
    assert mine.restore(entry.id) == "a (2)"
    mine.delete(entry.id)
    assert names(mine.entries(deleted=True)) == ["a (2)"]
    mine.erase(entry.id)
    with pytest.raises(NotFound):
        mine.restore(entry.id)
    assert names(mine.entries()) == ["a"]


def test_nobody_reaches_anothers_analysis(mine, database):
    live, binned = mine.create("live", FIRST), mine.create("binned", FIRST)
    mine.delete(binned.id)
    theirs = Repository(database, "them")
    assert theirs.entries() == theirs.entries(deleted=True) == theirs.export() == []
    attempts = [theirs.open, theirs.history, theirs.delete, theirs.restore, theirs.erase, theirs.export]
    attempts += [lambda id: theirs.rename(id, "x"), lambda id: theirs.add_version(id, SECOND)]
    for attempt in attempts:
        for analysis_id in (live.id, binned.id, "' OR 1=1 --", "\0"):
            with pytest.raises(NotFound):
                attempt(analysis_id)
    theirs.create("live", SECOND)
    assert (mine.open(live.id), names(mine.entries(deleted=True))) == ((live, FIRST), ["binned"])


@pytest.mark.parametrize(
    ("name", "notes", "words"),
    [(" ", "", "needs a name"), ("x" * 201, "", "limit"), ("x", "x" * 20_001, "limit")],
    ids=range(3),
)
def test_bad_names_and_notes(mine, name, notes, words):
    with pytest.raises(InputError, match=words):
        mine.create(name, FIRST, notes)


def test_a_save_over_the_quota_leaves_nothing_behind(database):
    limited = Repository(database, "me", Quota(analyses=1))
    limited.create("a", FIRST)
    with pytest.raises(InputError, match="holds up to 1 "):
        limited.create("b", FIRST)
    assert names(limited.entries()) == ["a"]


def test_export_and_import(mine, database):
    mine.add_version(mine.create("a", FIRST, "one").id, SECOND, "two")
    mine.create("b", FIRST)
    archived = read_archive(write_archive(mine.export()))
    theirs = Repository(database, "them")
    theirs.create("b", SECOND)
    assert theirs.take_in(archived) == ["a", "b (2)"]
    assert theirs.export()[0] == mine.export()[0]
    assert mine.take_in(archived) == [None, None]


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda whole, _: whole.update(format=3), "newer release"),
        (lambda whole, _: whole.pop("kind"), "not an export"),
        (lambda _, document: document.update(counts=[[1, -2, 3, 4]] * 2), "negative"),
        (lambda _, document: document.update(labels=["one"]), "1 labels"),
        (lambda _, document: document["options"].update(level=95), "confidence level"),
        (lambda _, document: document["options"].update(surprise=1), "options.surprise"),
        (lambda _, document: document.update(counts="many"), "counts"),
    ],
)
def test_a_damaged_export_is_refused(damage, words):
    whole = json.loads(write_archive([ArchivedAnalysis(name="a", versions=[new_version(FIRST, "")])]))
    damage(whole, whole["analyses"][0]["versions"][0]["document"])
    with pytest.raises(InputError, match=words):
        read_archive(json.dumps(whole).encode())


def test_recovery_keys(database):
    home, away = access.new_key(), access.new_key()
    first = access.replace_recovery_key(database, home)
    access.join(database, away, f" {first.upper()} ")
    assert access.owner_of(database, away) == access.owner_of(database, home)
    access.replace_recovery_key(database, home)
    assert access.owner_of(database, away) == access.own_workspace(away)
    for stale in (first, home, ""):
        with pytest.raises(InputError, match="not known"):
            access.join(database, away, stale)

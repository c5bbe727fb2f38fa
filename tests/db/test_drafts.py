"""Drafts are private, expire, and are bounded."""

from datetime import timedelta

import pytest

from db import drafts as module
from db.drafts import LIFETIME, Drafts, NoDraft, erase_expired, new_id
from db.models import drafts
from stratapp.work.analysis import Analysis
from stratapp.work.drafts import to_draft

DRAFT = to_draft(Analysis(), None, None, "new")


def write(where, title="", continues=None):
    where.write(draft_id := new_id(), title, DRAFT, continues)
    return draft_id


def titles(where):
    return [entry.title for entry in where.entries()]


def test_another_owner_can_neither_read_nor_hide_nor_discard_a_draft(database):
    mine, theirs = Drafts(database, "me"), Drafts(database, "them")
    draft_id = write(mine, "mine")
    with pytest.raises(NoDraft):
        theirs.read(draft_id)
    write(theirs, "theirs", continues=draft_id)
    theirs.discard(draft_id)
    assert (mine.read(draft_id), titles(mine), titles(theirs)) == (DRAFT, ["mine"], ["theirs"])


def test_signing_in_brings_the_browsers_drafts(database):
    draft_id = write(Drafts(database, "browser"))
    assert Drafts(database, "account", "browser").read(draft_id) == DRAFT


def test_a_continued_draft_is_not_listed_but_still_opens_until_the_later_one_is_discarded(database):
    mine = Drafts(database, "me")
    first = write(mine, "first")
    third = write(mine, "third", write(mine, "second", first))
    assert (titles(mine), mine.read(first)) == (["third"], DRAFT)
    mine.discard(third)
    with pytest.raises(NoDraft):
        mine.read(first)


def test_an_expired_draft_is_erased(database, monkeypatch):
    mine, now = Drafts(database, "me"), module._now()
    old = write(mine)
    monkeypatch.setattr(module, "_now", lambda: now + LIFETIME + timedelta(minutes=1))
    fresh = write(mine)
    with pytest.raises(NoDraft):
        mine.read(old)
    erase_expired(database)
    with database.transaction() as connection:
        assert [row.id for row in connection.execute(drafts.select())] == [fresh]


def test_the_oldest_drafts_make_room(database, monkeypatch):
    monkeypatch.setattr(module, "MOST_DRAFTS", 2)
    mine = Drafts(database, "me")
    for title in "abc":
        write(mine, title)
    assert titles(mine) == ["c", "b"]

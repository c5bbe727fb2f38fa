"""Open work comes back from its draft as it was."""

from dataclasses import replace

import pytest

from db.database import Database
from db.drafts import Drafts, NoDraft
from db.errors import StorageError
from db.kept_files import KeptFile
from db.repository import Repository
from stratapp.examples import EXAMPLES, simulated
from stratapp.upload import Upload
from stratapp.work.analysis import Drawing
from stratapp.work.data import StoredCounts
from stratapp.work.editing import Work
from stratapp.work.memory import Room
from stratapp.work.new_file import take_file
from stratapp.work.opening import Opener, address_of, empty_work


@pytest.fixture
def opener(tmp_path):
    database = Database(f"sqlite:///{tmp_path / 'drafts.db'}")
    yield Opener(lambda: Repository(database, "me"), lambda: Drafts(database, "me"), Room())
    database.close()


def after_a_restart(work, opener):
    work.keep_draft(opener.drafts)
    return opener.open(address_of(work))


@pytest.mark.parametrize("example", EXAMPLES)
def test_each_example_comes_back_with_its_changes(example, opener):
    work = Work.of_example(EXAMPLES[example])
    work.change_options(level=0.9)
    back = after_a_restart(work, opener)
    assert (back.result().to_dict(), back.page, back.unsaved) == (work.result().to_dict(), work.page, True)


def test_what_is_half_typed_comes_back(opener):
    work = empty_work()
    work.change_data(grid=(("Young", "3", "1,", "", ""),))
    work.change(drawing=Drawing("a -> "), standard=(("Young", "x"),))
    assert after_a_restart(work, opener).analysis == work.analysis


def test_a_files_draft_holds_its_counts_and_choices_but_no_row(opener):
    header, *rows = simulated.cohort(200).decode().splitlines()
    content = "\n".join([f"{header},surname", *(f"{row},secret{i}" for i, row in enumerate(rows))]).encode()
    work = take_file(empty_work(typed=False), Upload("study.csv", content))
    work.remap(EXAMPLES["cohort"].data.mapping)
    back = after_a_restart(work, opener)
    assert back.data == StoredCounts(work.tables(), work.analysis.origin)
    assert "secret" not in opener.drafts().read(work.draft.id).model_dump_json()
    assert take_file(back, Upload("study.csv", content)).file.mapping == work.mapping


def test_saving_ends_the_draft_and_a_later_edit_is_a_draft_of_that_version(opener):
    work = Work.of_example(EXAMPLES["simpson"])
    work.change_options(level=0.9)
    work.keep_draft(opener.drafts)
    work.mark_saved(entry := opener.repository().create("Stones", work.document()))
    assert (after_a_restart(work, opener).saved, opener.drafts().entries()) == (entry, [])
    work.change_options(level=0.8)
    back = after_a_restart(work, opener)
    assert (back.saved, back.options.level, back.unsaved) == (entry, 0.8, True)


def test_the_address_of_a_draft_that_was_saved_opens_that_version(opener):
    work = Work.of_example(EXAMPLES["simpson"])
    work.change_options(level=0.9)
    work.keep_draft(opener.drafts)
    address = address_of(work)
    work.mark_saved(entry := opener.repository().create("Stones", work.document()))
    work.keep_draft(opener.drafts)
    back = opener.open(address)
    assert (back.saved, back.unsaved, opener.drafts().entries()) == (entry, False, [])


def test_another_file_with_the_same_columns_leaves_a_draft_and_is_not_the_kept_one(opener):
    work = take_file(empty_work(typed=False), Upload("first.csv", simulated.cohort(300)))
    work.remap(EXAMPLES["cohort"].data.mapping)
    work.keep_draft(opener.drafts)
    work = take_file(work, Upload("second.csv", simulated.cohort(400)))
    work.keep_draft(opener.drafts)
    assert [entry.title.split(" · ")[1] for entry in opener.drafts().entries()] == ["second.csv", "first.csv"]
    work.mark_saved(opener.repository().create("Kept", work.document(), data=KeptFile.of(work.upload.content)))
    assert work.has_kept_file
    assert not after_a_restart(take_file(work, Upload("third.csv", simulated.cohort(500))), opener).has_kept_file


def test_an_edit_that_could_not_be_kept_never_comes_back_as_the_one_before(opener):
    def broken():
        raise StorageError("The database is full.")

    work = Work.of_example(EXAMPLES["simpson"])
    work.change_options(level=0.9)
    work.keep_draft(opener.drafts)
    work.change_options(level=0.8)
    work.keep_draft(broken)
    assert (work.is_drafted, work.draft.fault) == (False, "The database is full.")
    with pytest.raises(NoDraft):
        opener.open(address_of(work))


def test_a_diagram_goes_on_to_a_file_only_if_it_was_drawn_ahead_of_any_data():
    upload, drawing = Upload("x.csv", simulated.outbreak()), Drawing("a -> b")
    ahead, typed = empty_work(typed=False), Work.of_example(EXAMPLES["simpson"])
    for work in (ahead, typed):
        work.change(drawing=drawing, options=replace(work.options, level=0.9))
    assert take_file(ahead, upload).drawing == drawing
    assert (take_file(typed, upload).drawing, take_file(typed, upload).options.level) == (Drawing(), 0.95)

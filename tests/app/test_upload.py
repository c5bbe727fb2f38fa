"""What an upload holds and remembers."""

import gzip
import re

import pytest
from streamlit.testing.v1 import AppTest

from stratapp.upload import Memo, Upload
from stratapp.work.new_file import take_file
from stratcore import InputError
from stratcore.intake.dataset import ReadOptions
from stratcore.intake.formats import large_text
from tests.intake.formats.test_formats import workbook
from tests.intake.study import PEOPLE, as_text, treat_as_large
from tests.support import ROOT


class Doubt(InputError):
    def __init__(self, first, *, second):
        super().__init__(f"{first} or {second}?", "--which")
        self.answers = [first, second]


def test_a_refusal_is_remembered_with_its_type_and_attributes():
    memo, calls = Memo(2), []

    def refuse():
        calls.append(1)
        raise Doubt("a", second="b")

    for _ in range(2):
        with pytest.raises(Doubt, match="a or b") as raised:
            memo.get("key", refuse)
        assert (raised.value.answers, raised.value.flags) == (["a", "b"], "--which")
    assert len(calls) == 1


def test_another_sheet_can_be_chosen_when_the_first_cannot_be_read():
    upload = Upload("x", workbook(Short=PEOPLE[:3], Data=PEOPLE))
    upload.reading = ReadOptions(header_row=9)
    with pytest.raises(InputError, match="Row 9 is empty"):
        upload.dataset()
    upload.reading = ReadOptions(upload.sheets[1])
    assert upload.dataset().columns == PEOPLE[0]


def test_memory_counts_what_was_unpacked_and_each_column_that_is_used(monkeypatch):
    treat_as_large(monkeypatch, block=5000)
    text = as_text([*PEOPLE, *PEOPLE[1:] * 99]).encode()
    upload = Upload("x", gzip.compress(text))
    dataset = upload.dataset()
    dataset.head(dataset.columns, 20)
    before = upload.memory
    assert len(text) < before < 1.5 * len(text)
    upload.profile("site")
    assert upload.memory >= before + 4 * dataset.length


def test_going_through_every_column_takes_few_passes(monkeypatch):
    treat_as_large(monkeypatch, block=5000)
    rows = [[f"v{i}" for i in range(40)], *([row % (i + 1) for i in range(40)] for row in range(400))]
    dataset, passes, read = Upload("x", as_text(rows).encode()).dataset(), [], large_text.TextBatches.map

    def counted(batches, positions, work, ahead=True):
        passes.append(ahead)
        return read(batches, positions, work, ahead)

    monkeypatch.setattr(large_text.TextBatches, "map", counted)
    for i, name in enumerate(dataset.columns):
        assert dataset.column(name).texts() == [str(row[i]) for row in rows[1:]]
    assert sum(passes) < 10


def test_a_large_file_is_previewed_without_reading_its_columns(monkeypatch):
    rows = [
        ["id", "smoker", "died", "tea", "cake"],
        *([i, i % 2, i % 3 % 2, i % 5 % 2, i % 7 % 2] for i in range(20_000)),
    ]
    treat_as_large(monkeypatch, block=50_000)
    upload = Upload("x", as_text(rows).encode())
    app = AppTest.from_file(ROOT / "streamlit_app.py", default_timeout=120).run()
    visit = app.session_state["visit"]
    visit.work = take_file(visit.work, upload)
    assert not app.run().exception
    preview = next(each.proto.body for each in app.get("html") if "preview" in each.proto.body)
    assert re.findall(r"<tr><td>(\d+)", preview) == [str(i) for i in range(20)]
    assert set(upload.dataset()._loaded) <= {"died"}

"""The visitor's work: examples, uploads, restored mappings and comparisons."""

from dataclasses import replace
from datetime import UTC, datetime

import pytest

from db.document import Document
from db.repository import Entry
from stratapp import upload
from stratapp.comparison import Compared, Comparison, shared_measures
from stratapp.examples import EXAMPLES, TEMPLATES, simulated
from stratapp.upload import Upload
from stratapp.work.editing import Work
from stratapp.work.new_file import take_file
from stratcore.intake.mapping import Mapping, Variable
from tests.intake.study import read
from tests.support import DRUG, codes, result_of

ENTRY = Entry("0" * 32, "saved", 1, 1, datetime.now(UTC), "", "")


@pytest.mark.parametrize(
    ("name", "lesson"),
    [
        ("no-confounding", set()),
        ("simpson", {"simpsons_paradox", "confounding"}),
        ("berkeley", {"confounding", "multiplicative_modification", "additive_modification"}),
        ("additive", {"additive_modification"}),
        ("non-collapsibility", {"non_collapsibility", "common_outcome"}),
        ("cohort", {"confounding"}),
    ],
)
def test_each_example_shows_its_lesson(name, lesson):
    assert codes(Work.of_example(EXAMPLES[name]).result()) == lesson


def test_the_templates_can_be_read():
    columns = {"exposure": "exposed", "outcome": "ill", "by": "age_group"}
    assert read(TEMPLATES["person"], **columns).counts == ((1, 1, 1, 1),) * 2
    for tables in (read(TEMPLATES["cell"], **columns, count="count"), read(TEMPLATES["stratum"])):
        assert sorted(map(list, tables.counts)) == DRUG


def reopened():
    return Work.of_saved(ENTRY, Work.of_example(EXAMPLES["cohort"]).document())


def test_the_same_file_restores_the_analysis_as_saved():
    work = reopened()
    work = take_file(work, Upload("renamed.csv", simulated.cohort()))
    assert ("restored" in work.notice.text, work.unsaved, work.saved) == (True, False, ENTRY)


def test_a_lacking_column_is_named():
    work = reopened()
    work = take_file(work, Upload("x.csv", simulated.cohort(50).replace(b"smoker", b"tobacco")))
    assert "lacks “smoker”" in work.notice.text


def test_another_study_inherits_nothing():
    work = Work.of_example(EXAMPLES["case-control"])
    work = take_file(work, Upload("x.csv", simulated.outbreak()))
    assert (work.options.design, work.mapping, work.example) == ("cohort", Mapping(), None)
    work = reopened()
    work = take_file(work, Upload("x.csv", simulated.outbreak()))
    assert (work.saved, work.drawing.text) == (None, "")


def test_a_wrong_file_costs_nothing():
    work = reopened()
    work = take_file(work, Upload("right.csv", simulated.cohort()))
    work.remap(replace(work.mapping, by=(Variable("sex"),)))
    before = work.result().to_dict()
    for wrong in (b"item,cost\npens,1\n", b"who,when\nlab,May\n"):
        work = take_file(work, Upload("wrong.csv", wrong))
    assert (work.mapping, work.saved) == (Mapping(), None)
    work = take_file(work, Upload("right.csv", simulated.cohort()))
    assert (work.result().to_dict(), work.saved) == (before, ENTRY)


def test_a_file_is_parsed_once(monkeypatch):
    reads, real = [], upload.read_bytes
    monkeypatch.setattr(upload, "read_bytes", lambda *arguments: reads.append(1) or real(*arguments))
    work = Work.of_example(EXAMPLES["cohort"])
    work.remap(replace(work.mapping, by=(Variable("sex"),)))
    assert (work.result().tables.labels, len(reads), work.unsaved) == (("female", "male"), 1, True)


def compare(*results):
    analyses = [Compared(str(i), Document.of(result), result) for i, result in enumerate(results)]
    return Comparison(analyses, next(iter(shared_measures(analyses)), None))


def test_a_comparison_says_what_differs():
    same = compare(result_of(), result_of())
    assert (same.warnings(), same.differences_table().rows) == ([], [])
    rows = compare(result_of(), result_of([DRUG[0], [51, 50, 35, 65]], haldane=False)).differences_table().rows
    assert [row[0] for row in rows] == ["Zero cells", "Counts by stratum"]
    assert rows[-1][2] == "differ from the first in “Stratum 2”"


@pytest.mark.parametrize(
    ("options", "words"),
    [({"measure": "rd"}, "different measures"), ({"design": "case-control"}, "designs differ"),
     ({"rates": True}, "share no measure"), ({"level": 0.9}, "levels differ")],
)  # fmt: skip
def test_a_comparison_warns_of_what_is_not_comparable(options, words):
    assert words in compare(result_of(), result_of(**options)).warnings()[0]

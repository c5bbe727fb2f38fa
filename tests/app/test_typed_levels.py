"""Levels in the grid."""

import pytest

from stratapp.examples import EXAMPLES
from stratapp.work.analysis import Analysis
from stratapp.work.data import TypedCounts
from stratapp.work.drafts import from_draft, to_draft
from stratapp.work.editing import Work
from stratapp.work.grid_edits import Edit, apply_edit
from stratapp.work.links import read_link, write_link
from stratapp.work.typed_levels import as_line, with_levels
from stratcore import InputError

SIDES = TypedCounts((("Men", "a", "b", "c", "d"),))


@pytest.mark.parametrize(
    ("lines", "row"),
    [
        ([("none, low, high", "")], "cdab__"),
        ([("none, low", ""), ("low, mid, none", "")], "ab__cd"),
        ([("none, low", ""), ("never, low", "")], "cdab"),
        ([("none, low, high", ""), ("", "")], "abcd"),
        ([("", "well, ill, dead")], "dc_ba_"),
        ([("", "well, ill, dead"), ("", "")], "abcd"),
    ],
)
def test_counts_follow_their_levels(lines, row):
    typed = SIDES
    for each in lines:
        typed = with_levels(typed, *each)
    assert "".join(cell or "_" for cell in typed.grid[0][1:]) == row


def test_a_label_may_hold_a_comma():
    labels = ("under 1,000", "1,000 or more")
    assert with_levels(SIDES, as_line(labels), "").levels.exposure == labels


@pytest.mark.parametrize(("line", "named"), [("low", "“low” is one level"), ("a, b, a", "“a” is given twice")])
def test_a_bad_list_is_named(line, named):
    with pytest.raises(InputError, match=named):
        with_levels(SIDES, line, "")


def test_tables_pasted_one_below_the_other():
    typed = with_levels(TypedCounts(), "a, b, c", "")
    pasted, _ = apply_edit(typed, Edit(1, "paste", 0, 1, "\n".join(f"{i}\t{10 * i}" for i in range(1, 7))))
    assert pasted.tables().counts == ((1, 10, 2, 20, 3, 30), (4, 40, 5, 50, 6, 60))


def test_levels_and_their_options_outlive_a_draft_and_a_link():
    work = Work.of_example(EXAMPLES["dose-response"])
    work.change_options(reference_level="40-79", exposure_scores=(20, 60, 100, 150))
    assert isinstance(work.data, TypedCounts)
    assert from_draft(to_draft(work.analysis, None, None, "")) == work.analysis
    shared = Work(read_link(write_link(work.result(), ""))).result()
    assert (shared.tests, shared.reference) == (work.result().tests, "40-79")


def test_options_of_levels_do_not_stop_two_sides():
    analysis = Analysis.of_example(EXAMPLES["case-control"])
    work = Work(analysis)
    work.change_options(reference_level="40-79", exposure_scores=(1, 2, 3))
    assert work.result().verdict.estimate == Work(analysis).result().verdict.estimate

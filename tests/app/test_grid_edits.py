"""Edits and pastes in the typed counts, and strata that are not finished."""

import pytest

from stratapp.work.data import TypedCounts, TypedNames
from stratapp.work.grid_edits import Edit, apply_edit, with_rows
from stratcore import InputError


def grid(*rows):
    return tuple(tuple(row.split(",")) for row in rows)


TYPED = TypedCounts(grid("Young,1,2,3,4", "Old,5,6,7,8"))


def pasted(text, stratum=0, position=1, typed=TYPED):
    return apply_edit(typed, Edit(1, "paste", stratum, position, text))


def test_cells_are_set_and_strata_added_and_removed():
    typed = TYPED
    for edit in (Edit(1, "add"), Edit(2, "set", 2, 4, "9"), Edit(3, "remove", 0), Edit(4, "set", 7, 1, "0")):
        typed, _ = apply_edit(typed, edit)
    assert typed.grid == grid("Old,5,6,7,8", ",,,,9")
    assert apply_edit(TypedCounts(grid("a,1,2,3,4")), Edit(1, "remove"))[0].grid == grid(",,,,")
    assert apply_edit(TYPED, Edit(1, "restore", grid=grid("too,short")))[0] == TYPED


@pytest.mark.parametrize(
    ("text", "position", "rows"),
    [
        ("30\t70\r\n20\t80\r\n", 1, ["Old,30,70,20,80"]),
        ("70\n80", 2, ["Old,5,70,7,80"]),
        ("20\t80", 3, ["Old,5,6,20,80"]),
        ("30\n70\n20\n80", 1, ["Old,30,70,20,80"]),
        ("30 70 20 80", 1, ["Old,30,70,20,80"]),
        (
            "\tIll\tWell\tTotal\nExposed\t30\t70\t100\nUnexposed\t20\t80\t100\nTotal\t50\t150\t200",
            4,
            ["Old,30,70,20,80"],
        ),
        ("age\tc\td\ta\tb\nA\t20\t80\t30\t70\nB\t3\t4\t1\t2", 0, ["A,30,70,20,80", "B,1,2,3,4"]),
        ("A\t30/100\t20/100", 0, ["A,30,70,20,80"]),
        ("A\t1\t\t3\t-4\nB\t1", 0, ["A,1,,3,-4", "B,1,,,"]),
    ],
)
def test_a_paste_covers_what_was_there(text, position, rows):
    assert pasted(text, 1, position)[0].grid == grid("Young,1,2,3,4", *rows)


def test_a_paste_says_what_it_left_and_names_only_what_had_no_name():
    three = TypedCounts((*TYPED.grid, *grid("Older,9,9,9,9")), TypedNames(by="age"))
    text = "site\ta\tb\tc\td\nA\t1\t1\t1\t1\nB\t2\t3\t2\t2"
    typed, remarks = pasted(text, typed=three)
    assert (typed.names.by, remarks) == ("age", ["Pasted 2 strata. The stratum below them is as it was."])
    assert pasted(text)[0].names.by == "site"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Dear all,\nsee below", "not recognised as counts"),
        ("exposed cases\texposed time\tunexposed cases\tunexposed time\n1\t20.5\t3\t40", "have person-time"),
    ],
)
def test_a_paste_that_does_not_belong_is_refused(text, words):
    with pytest.raises(InputError, match=words):
        pasted(text)


def test_headings_pasted_into_the_data_editor_are_read_and_typed_words_are_not():
    rows = grid("Young,c,d,a,b", "Old,20,80,30,70", ",35,65,50,50")
    assert with_rows(TYPED, rows)[0].grid == grid("Young,30,70,20,80", "Old,50,50,35,65")
    mistyped = grid("Young,x,2,3,4", "Old,5,6,7,8")
    assert with_rows(TYPED, mistyped)[0].grid == mistyped


def test_an_unfinished_stratum_is_left_out_and_named():
    typed = TypedCounts(grid(",1,2,,", ",,,,", ",5,6,7,8"))
    assert (typed.tables().counts, typed.tables().labels) == (((5, 6, 7, 8),), ("Stratum 3",))
    assert typed.unfinished.startswith("“Stratum 1” still needs its unexposed cases and unexposed non-cases")
    assert not TypedCounts(grid(",,,,", ",5,6,7,8")).unfinished
    with pytest.raises(InputError, match="“A” and “Stratum 2” still need counts"):
        TypedCounts(grid("A,,,,", ",1,,,")).tables()


def test_margins_get_each_number_as_the_analysis_reads_it():
    assert TypedCounts((("A", "1,200", "1.5", "-1", ""),)).values() == [[1200, None, None, None]]
    assert TypedCounts((("A", "3", "12,5", "x", "40"),), rates=True).values() == [[3, 12.5, None, 40]]

"""Counts pasted into the grid."""

import pytest

from stratcore import InputError
from stratcore.intake.pasted import read_pasted
from tests.intake.layouts.test_printed_layouts import COUNTS, GRIDS, ROWS


@pytest.mark.parametrize("text", (GRIDS | ROWS).values(), ids=GRIDS | ROWS)
def test_every_layout_of_a_file(text):
    tables = read_pasted(text.replace(",", "\t"))[0]
    assert (tables.labels, tables.counts) == (("P", "Q"), COUNTS)


@pytest.mark.parametrize(
    "text",
    [
        "9 5 4 11\n7 3 6 12",
        "Age 50 to 59 9 5 4 11\nAge 60 or more 7 3 6 12",
        "1\t9\t5\t4\t11\n2\t7\t3\t6\t12",
        "P,9,5,4,11,29\nQ,7,3,6,12,28",
        "Young 9/14 4/15\nOld 7/10 (70%) 6/18 (33%)",
        "9\t5\n4\t11\n\n7\t3\n6\t12",
        "9\t5\t14\n4\t11\t15\n13\t16\t29\n7\t3\t10\n6\t12\t18\n13\t15\t28",
        "Unexposed\t4\t11\nExposed\t9\t5\nUnexposed\t6\t12\nExposed\t7\t3",
        "| s | a | b | c | d |\n|---|---|---|---|---|\n| P | 9 | 5 | 4 | 11 |\n| Q | 7 | 3 | 6 | 12 |",
        "s,ill,ate,n\nP,yes,yes,9\n,no,yes,5\n,yes,no,4\n,no,no,11\nQ,yes,yes,7\n,no,yes,3\n,yes,no,6\n,no,no,12",
    ],
)
def test_bare_figures_and_other_shapes(text):
    assert read_pasted(text)[0].counts == COUNTS


@pytest.mark.parametrize(
    ("text", "remark"),
    [
        ("s,Aspirin,Heparin\nP,9/14,4/15", "Taken for now: the group of “Aspirin”"),
        (",Ill,Well\nAte,9,5\nDid not,4,11", "The row “Ate” is read as the exposed"),
        ("s,w,x,v,z\nP,9,5,4,11", "headings are not recognised"),
        ("9\t5\n4\t11", "cases on the left and the exposed above"),
    ],
)
def test_what_is_assumed_is_said(text, remark):
    tables, remarks = read_pasted(text)
    assert tables.counts == COUNTS[:1]
    assert remark in remarks[0]


def test_person_time_by_the_design_or_by_headings():
    assert read_pasted("9\t1,500.5\t4\t1100", rates=True)[0].counts == ((9, 1500.5, 4, 1100),)
    assert read_pasted(",Cases,Person-years\nExposed,9,500\nUnexposed,4,1100")[0].rates


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (" \n", "Nothing was pasted"),
        ("Dear Sir", "not recognised"),
        ("P\t9\t\t4\t11\nQ\t7\t3\t6\t12", "has nothing under “Exposed non-cases”"),
        ("smoker,age,weight\nyes,40,70\nno,50,80\nyes,45,60\nno,33,77", "not recognised"),
    ],
)
def test_what_is_no_table_is_refused(text, words):
    with pytest.raises(InputError, match=words):
        read_pasted(text)

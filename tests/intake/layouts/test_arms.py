"""Arm sizes are never taken for non-cases in silence."""

import pytest

from stratcore.questions import Unanswered
from tests.intake.study import read

CELLS = ["w", "x", "y", "z"]


@pytest.mark.parametrize(
    "names",
    ["event.drug,n.drug,event.plac,n.plac", "r1,n1,r2,n2", "ev_A,pts_A,ev_B,pts_B", "xt,nt,xc,nc"],
)
def test_names_settle_it(names):
    tables = read(f"{names}\n9,14,4,15\n", cells=names.split(","))
    assert (tables.counts, tables.source.warnings) == (((9, 5, 4, 11),), ())


@pytest.mark.parametrize(
    ("text", "evidence"),
    [
        ("w,x,y,z\n30,50,10,50\n45,80,20,81\n25,40,5,39\n", "about equal in each row"),
        ("w,x,y,z,N\n9,14,4,15,29\n7,10,6,18,28\n", "add up to “N”"),
        ("w,x,y,z\n9 (64%),14,4 (27%),15\n", "percentages are shares of them"),
        ("a,b,c,d,pct\n9,14,4,15,64.3\n7,10,6,18,70\n", "percentages under “pct”"),
        ("w,enrolled,y,z\n9,14,4,15\n", "“enrolled” is named like a total"),
    ],
)
def test_evidence_of_arm_sizes_stops_the_analysis(text, evidence):
    with pytest.raises(Unanswered, match=evidence):
        read(text, cells=text.split("\n")[0].split(",")[:4])


@pytest.mark.parametrize(
    "text",
    [
        "w,x,y,z\n9,5,4,11\n",
        "w,x,y,z\n20,30,10,40\n35,45,20,61\n15,25,5,34\n",
        "w,x,y,z,N\n9,14,4,15,42\n",
        "w,x,y,z\n9 (39%),14,4 (21%),15\n",
    ],
    ids=["fewer than the cases", "arms alike in size", "a column of sums", "percentages"],
)
def test_evidence_of_non_cases_asks_nothing(text):
    assert read(text, cells=CELLS).source.warnings == ()


def test_without_evidence_there_is_a_result_and_a_question():
    tables = read("w,x,y,z\n9,14,4,15\n", cells=CELLS)
    assert (tables.counts, tables.source.questions[0].topic) == (((9, 14, 4, 15),), "arm_sizes")

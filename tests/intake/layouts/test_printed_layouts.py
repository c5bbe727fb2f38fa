"""The same two strata, as textbooks, papers and meta-analysis programs print them."""

import re
from contextlib import suppress

import pytest

from stratcore import InputError, analyze
from stratcore.questions import Unanswered
from tests.intake.study import read

COUNTS = ((9, 5, 4, 11), (7, 3, 6, 12))
BODY = "\nP,9,14,4,15\nQ,7,10,6,18\n"
GRIDS = {
    "margins": "P,,,\n,Cases,Non-cases,Total\nExposed,9,5,14\nUnexposed,4,11,15\nTotal,13,16,29\n,,,\n"
    "Q,,,\n,Cases,Non-cases,Total\nExposed,7,3,10\nUnexposed,6,12,18\nTotal,13,15,28\n",
    "label in the corner": "P,Cases,Controls\nSmokers,9,5\nNon-smokers,4,11\n"
    "Q,Cases,Controls\nSmokers,7,3\nNon-smokers,6,12",
    "cases in rows": "P,,\n,Exposed,Unexposed\nCases,9,4\nNon-cases,5,11\n"
    "Q,,\n,Exposed,Unexposed\nCases,7,6\nNon-cases,3,12",
    "cases and totals": "Table 1,,\nP,,\n,Placebo,Aspirin\nDeaths,4,9\nAt risk,15,14\n"
    "Q,,\n,Placebo,Aspirin\nDeaths,6,7\nAt risk,18,10\n",
    "order changes": "P,,\n,Ill,Well\nExposed,9,5\nUnexposed,4,11\nQ,,\n,Well,Ill\nUnexposed,12,6\nExposed,3,7\n",
    "labels beside": "Site,Ate,Ill,Well,Total\nP,Yes,9,5,14\n,No,4,11,15\n,Total,13,16,29\nQ,No,6,12,18\n,Yes,7,3,10\n"
    ",Total,13,15,28\nTotal,,26,31,57\n",
    "two lines of headings": "P,,\n,Disease,\n,Yes,No\nExposed,9,5\nUnexposed,4,11\n"
    "Q,,\n,Disease,\n,Yes,No\nExposed,7,3\nUnexposed,6,12\n",
    "exposure over the columns": "P,,\n,Exposed,\nIll,Yes,No\nYes,9,4\nNo,5,11\n"
    "Q,,\n,Exposed,\nIll,Yes,No\nYes,7,6\nNo,3,12\n",
    "captions below": ",Ill,Well\nExposed,9,5\nUnexposed,4,11\nP,,\n,Ill,Well\nExposed,7,3\nUnexposed,6,12\nQ,,\n",
    "those interviewed": "P,,\n,Ill,Interviewed\nExposed,9,14\nUnexposed,4,15\nQ,,\nExposed,7,10\nUnexposed,6,18\n",
    "signs": "P,,\n,D+,D-\nE+,9,5\nE-,4,11\nQ,,\n,D+,D-\nE+,7,3\nE-,6,12\n",
    "risks and a crude grid": "P,,,\n,Cases,Non-cases,Risk\nExposed,9 (64%),5,.64\nUnexposed,4 (27%),11,.27\nQ,,,\n"
    "Exposed,7,3,.7\nUnexposed,6,12,.33\nAll,,,\nExposed,16,8,.67\nUnexposed,10,23,.3\n",
    "the exposed and everyone": "P,,\n,Cases,Controls\nExposed,9,5\nTotal,13,16\nQ,,\nExposed,7,3\nTotal,13,15\n",
    "n in the headings": "P,,\n,Exposed (n),Unexposed (n)\nCases,9,4\nControls,5,11\nQ,,\nCases,7,6\nControls,3,12\n",
    "did not eat": "P,,\n,Well,Ill\nDid not eat,11,4\nAte,5,9\nQ,,\nDid not eat,12,6\nAte,3,7\n",
    "a row an arm": "arm,site,events,total\ndrug,P,9,14\nplacebo,P,4,15\ndrug,Q,7,10\nplacebo,Q,6,18\n",
}
ROWS = {
    "meta": "study,event.e,n.e,event.c,n.c" + BODY,
    "meta's short names": "study,Ee,Ne,Ec,Nc" + BODY,
    "named arms": "study,d.asp,n.asp,d.plac,n.plac" + BODY,
    "RevMan 5": "Study,Events 1,Total 1,Events 2,Total 2" + BODY,
    "RevMan Web": "Study,Experimental cases,Experimental N,Control cases,Control N" + BODY,
    "RevMan's plot": ",Experimental,,Control,\nStudy,Events,Total,Events,Total" + BODY + "Total (95% CI),,24,,33\n"
    "Total events,16,,10,\n",
    "metafor": "trial,tpos,tneg,cpos,cneg\nP,9,5,4,11\nQ,7,3,6,12\n",
    "cases/controls": "s,Exposed (cases/controls),Unexposed (cases/controls)\nP,9/5,4/11\nQ,7/3,6/12\n",
    "exposed/total": "s,Controls,Cases\nP,5/16,9/13\nQ,3/15,7/13\n",
    "exposed/unexposed": "s,Cases (exposed/unexposed),Controls (exposed/unexposed)\nP,9/4,5/11\nQ,7/6,3/12\n",
    "a word and its negation": "s,Drug (cured/not cured),Placebo (cured/not cured)\nP,9/5,4/11\nQ,7/3,6/12\n",
    "+/-": "s,Exposed (+/-),Unexposed (+/-)\nP,9/5,4/11\nQ,7/3,6/12\n",
    "Y/N": "s,Exposed (Y/N),Unexposed (Y/N)\nP,9/5,4/11\nQ,7/3,6/12\n",
    "cases/N": "s,Exposed (cases/N),Unexposed (cases/N)\nP,9/14,4/15\nQ,7/10,6/18\n",
    "n/N below the names": "s,Exposed,Unexposed\n,n/N,n/N\nP,9/14,4/15\nQ,7/10,6/18\n",
    "a dose": "s,Aspirin (75 mg/day),Placebo\nP,9/14,4/15\nQ,7/10,6/18\n",
    "two drugs": "s,Aspirin/heparin,Placebo\nP,9/14,4/15\nQ,7/10,6/18\n",
    "exposed of all cases": "s,Cases exposed,Cases total,Controls exposed,Controls total\nP,9,13,5,16\nQ,7,13,3,15\n",
    "all cases first": "s,Cases,Controls,Exposed cases,Exposed controls\nP,13,16,9,5\nQ,13,15,7,3\n",
    "12/50": "Stratum,Exposed,Unexposed\nP,9/14,4/15\nQ,7/10,6/18\n",
    "placebo first": "Study,Placebo n/N (%),Aspirin n/N (%)\nP,4/15 (26.7),9/14 (64.3)\nQ,6/18 (33.3),7/10 (70.0)\n"
    "Total,10/33,16/24\n",
    "12 (24%)": "site,exposed cases,exposed total,unexposed cases,unexposed total\nP,9 (64%),14,4 (27%),15\n"
    "Q,7 (70%),10,6 (33%),18\n",
}


@pytest.mark.parametrize("text", (GRIDS | ROWS).values(), ids=GRIDS | ROWS)
def test_each_layout_needs_no_option_and_asks_nothing(text):
    tables = read(text)
    assert (tables.labels, tables.counts, tables.source.warnings) == (("P", "Q"), COUNTS, ())


def test_grids_of_person_time():
    tables = read("P,,\n,Cases,Person-years\nExposed,9,500.5\nUnexposed,4,1100\n")
    assert (tables.rates, tables.counts) == (True, ((9, 500.5, 4, 1100),))


def test_a_heading_or_an_option_says_what_follows_the_slash():
    tables = read("age,Exposed (deaths/person-years),Unexposed (deaths/person-years)\nP,9/500,4/1100\n")
    assert (tables.rates, tables.counts) == (True, ((9, 500, 4, 1100),))
    assert read("s,x,z\nP,9/5,4/11\n", cells=["x", "z"], cells_hold="non-cases").counts == COUNTS[:1]
    assert read("x,ill/well\n1,9/5\n0,4/11\n", exposure="x", events="ill/well").counts == COUNTS[:1]


def test_words_around_a_slash_that_are_not_known_are_asked_about():
    text = "s,Drug (cured/relapsed),Placebo (cured/relapsed)\nP,4/9,5/11\n"
    for chosen in ({}, {"cells": text.splitlines()[0].split(",")[1:]}):
        with pytest.raises(Unanswered, match="figure after the slash") as asked:
            read(text, **chosen)
        read_as = [read(text, **each.keywords).counts for each in asked.value.question.answers]
        assert read_as == [((4, 9, 5, 11),), ((4, 5, 5, 6),)]
    with pytest.raises(InputError, match="end in a total"):
        read("x,cured/relapsed\n1,4/9\n0,5/11\n", exposure="x", events="cured/relapsed")


@pytest.mark.parametrize(
    "text",
    [
        ",Control exposed,Control unexposed\nCase exposed,27,29\nCase unexposed,3,4\n",
        ",Cases: not exposed,Cases: exposed\nControls: exposed,3,27\nControls: not exposed,4,29\n",
    ],
)
def test_a_grid_of_matched_pairs_gives_the_ratio_of_the_discordant(text):
    result = analyze(read(text), "case-control")
    assert (result.matched.sets, result.verdict.estimate.estimate) == (63, pytest.approx(29 / 3))


@pytest.mark.parametrize(
    "text",
    [
        "Number of cases/controls by age\ns,Exposed,Unexposed\nP,4/9,5/11\nQ,1/2,3/4\n",
        "s (cases/non-cases),Exposed,Unexposed\nP,4/9,5/11\nQ,1/2,3/4\n",
        "s,Exposed,Unexposed\n,ill/well,ill/well\nP,4/9,5/11\nQ,1/2,3/4\n",
        "s,Exposed,Unexposed\nP,4/9,5/11\nQ,1/2,3/4\nValues are deaths/person-years.\n",
    ],
    ids=["title", "corner", "second heading", "footnote"],
)
def test_what_a_title_or_a_note_says_of_the_slash_is_asked_about(text):
    with pytest.raises(Unanswered, match="figure after the slash") as asked:
        read(text)
    read_as = [read(text, **each.keywords).counts[0] for each in asked.value.question.answers]
    assert read_as == [(4, 9, 5, 11), (4, 5, 5, 6)]


def test_a_restriction_meets_its_own_rows_below_a_second_row_of_headings():
    tables = read(ROWS["n/N below the names"], exclude={"s": "P"})
    assert (tables.labels, tables.counts) == (("Q",), COUNTS[1:])


def test_each_grid_follows_its_own_headings_when_the_first_come_back():
    text = GRIDS["order changes"] + "R,,\n,Ill,Well\nExposed,2,8\nUnexposed,1,13\n"
    assert read(text).counts == (*COUNTS, (2, 8, 1, 13))


def test_the_rows_of_several_outcomes_are_not_added_up_in_silence():
    text = "arm,outcome,events,n\n1,MI,9,14\n0,MI,4,15\n1,stroke,1,14\n0,stroke,2,15\n"
    columns = {"exposure": "arm", "events": "events", "total": "n"}
    assert "“outcome” are added together" in read(text, **columns).source.warnings[0]
    assert read(text, **columns, only={"outcome": "MI"}).source.warnings == ()


def test_counts_that_a_grid_leaves_over_are_named():
    tables = read(",Cases,Controls,Unknown\nExposed,9,5,2\nUnexposed,4,11,1\n")
    assert (tables.counts, tables.source.warnings) == (COUNTS[:1], ("The counts under “Unknown” are not used.",))


@pytest.mark.parametrize(
    ("text", "warned"),
    [
        ("Outcome,Drug,Placebo\nDeath,12/200,20/200\nStroke,8/200,15/200\n", True),
        ("Food,Ate ill,Ate total,Did not eat ill,Did not eat total\nHam,29,46,17,29\nCake,27,47,19,27\n", True),
        ("s,Drug,Placebo\nP,12/200,20/198\nQ,8/200,15/198\nR,30/200,45/198\n", True),
        ("Study,Outcome,Drug,Placebo\nP,MI,9/14,4/15\nP,Death,1/14,2/15\nQ,MI,7/90,6/80\nQ,Death,3/90,1/80\n", True),
        ("s,Drug,Placebo\nP,12/32,10/16\nQ,8/32,5/16\nR,9/32,4/16\n", False),
        ("s,Drug,Placebo\nP,12/61,10/39\nQ,8/47,5/53\nR,9/50,4/50\n", False),
    ],
)
def test_strata_that_may_be_the_same_people_again_are_pointed_out(text, warned):
    assert any("same people again" in each for each in read(text).source.warnings) == warned


def test_a_grid_whose_second_column_may_be_totals_is_pointed_out():
    assert "rename it" in read(",Ill,Guests\nExposed,9,14\nUnexposed,4,15\n", case="Ill").source.warnings[0]


def test_labels_in_the_middle_of_their_blocks_are_not_carried_down():
    text = "site,x,y,n\n,1,9,14\nP,0,4,15\n,1,7,10\nQ,0,6,18\n,1,1,5\nR,0,2,6\n"
    assert read(text, exposure="x", events="y", total="n", by="site").source.excluded == 3


def test_grids_whose_labels_do_not_say_are_asked_about():
    text = "P,,\n,Cancer,No cancer\nSmoker,9,5\nNon-smoker,4,11\n"
    with pytest.raises(Unanswered, match="Who is exposed") as asked:
        read(text)
    read_as = [read(text, **each.keywords).counts for each in asked.value.question.answers]
    assert read_as == [((9, 5, 4, 11),), ((9, 4, 5, 11),)]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (GRIDS["margins"].replace("7,3,10", "7,4,10"), "In “Q”, the total for “Exposed” is 10"),
        (GRIDS["signs"].replace("E-,6,12", ""), "“Q” has no row “E-”"),
        (GRIDS["signs"].replace("6,12", "6,"), "has nothing under"),
        ("s,Exposed,Unexposed\nP,9/8,4/15\nQ,7/10,6/18\nR,1/2,1/2\n", "more cases than its total"),
        ("s,Exposed,Unexposed\nP,12 (24%),4/15\nQ,7/10,6/18\n", "does not settle the size"),
        ("s,Treated (n=20),Control (n=10)\nP,9 (45%),4 (40%)\nQ,7 (35%),6 (60%)\n", "shares of the whole group"),
        ("s,Treated,Control\nP,9 (56.3%),4 (40.0%)\nQ,7 (43.8%),6 (60.0%)\n", "add up to 100"),
        ("s,Exposed (well/ill),Unexposed (well/ill)\nP,5/9,11/4\n", "cases before the slash"),
        (",Men,,Women,\n,Ill,Well,Ill,Well\nExposed,9,5,7,3\nUnexposed,4,11,6,12\n", "side by side"),
        ("s,Cases (unexposed/exposed),Controls (unexposed/exposed)\nP,4/9,11/5\n", "cases before the slash"),
        ("HIV,Drug events,Drug rest,Placebo events,Placebo rest\nYes,9,5,4,11\nNo,7,3,6,12\n", "not recognised"),
        ("s,Treated events,Treated %,Control events,Control %\nA,9,64,4,27\nB,7,70,6,33\n", "not recognised"),
        ("s,Exposed cases,Exposed N,All cases,All N\nP,9,14,13,29\n", "not recognised"),
        (",Exposed,Unexposed\nExposed,27,29\nUnexposed,3,4\n", "matched pairs"),
        ("Cancer,Smoker: yes,Smoker: no\nYes,9,4\nNo,5,11\n", "Who is exposed"),
        (",HIV positive,HIV negative\nTB,9,4\nNo TB,5,11\n", "Who is exposed"),
        ("Study,Drug,,Placebo,\n,n,%,n,%\nA,9,64,4,27\nB,7,70,6,33\n", "not recognised"),
        (",Cured,Not cured\nA,9,5\nB,4,11\n", "Who is exposed"),
        (",TB,No TB\nPositive,9,5\nNegative,4,11\n", "Who is exposed"),
        ("s,a,b,c,d\nP,9/14,5,4,11\n", "“9/14” is not"),
        ("smoker,age,weight\nyes,40,70\nno,50,80\nyes,45,60\nno,33,77\n", "not recognised"),
        ("exposed,ill,n\nyes,1,9\nyes,0,5\nno,1,4\nno,0,11\n", "not recognised"),
        ("treated,smoker,events,total\n1,1,9,14\n1,0,4,15\n0,1,7,10\n0,0,6,18\n", "not recognised"),
    ],
)
def test_what_cannot_be_told_is_refused(text, words):
    with pytest.raises(InputError, match=words):
        read(text)


def test_totals_from_percentages_come_with_a_warning():
    tables = read("s,Treated,Control\nP,9 (64.3%),4 (26.7%)\nQ,7 (70.0%),6 (33.3%)\n")
    assert tables.counts == COUNTS
    assert "(14 and 10) are worked out from its percentages" in tables.source.warnings[0]


def test_a_percentage_that_does_not_fit_is_pointed_out():
    assert "does not fit" in read("s,Treated,Control\nP,9/14 (46%),4/15 (27%)\n").source.warnings[0]


WIDE = "sex,age,a,b,c,d\nMen,<60,9,5,4,11\n,60+,7,3,6,12\nWomen,<60,5,8,2,13\n,60+,10,4,0,0\nTotal,,31,20,12,36\n"


def test_labels_given_once_in_two_columns():
    assert read(WIDE).labels == ("Men, <60", "Men, 60+", "Women, <60", "Women, 60+")


@pytest.mark.parametrize("order", [1, -1], ids=["on the left", "on the right"])
def test_labels_given_once_in_a_table_of_cells(order):
    text = "site,x,y,n\nP,yes,yes,9\n,,no,5\n,no,yes,4\n,,no,11\nQ,yes,yes,7\n,,no,3\n,no,yes,6\n,,no,12\n"
    text = "\n".join(",".join(line.split(",")[::order]) for line in text.splitlines())
    assert read(text, exposure="x", outcome="y", by="site", count="n").counts == COUNTS


def test_a_blank_that_starts_no_pattern_stays_missing():
    text = "site,x,y,n\nP,1,1,9\nP,1,0,5\nP,0,1,4\nP,0,0,11\n,1,1,2\n,0,0,3\n"
    tables = read(text, exposure="x", outcome="y", by="site", count="n")
    assert (tables.counts, tables.source.excluded) == (COUNTS[:1], 2)


@pytest.mark.parametrize(
    ("restriction", "left"),
    [({"only": {"sex": "Men"}}, 2), ({"exclude": {"sex": "women"}}, 2), ({"comparable_only": True}, 3)],
)
def test_a_table_of_counts_can_be_restricted(restriction, left):
    tables = read(WIDE, **restriction)
    assert (tables.counts[:2], len(tables), tables.source.rows, tables.source.used) == (COUNTS, left, 5, left)


def test_a_restriction_can_leave_out_a_row_without_counts():
    text = "study,year,a,b,c,d\nP,1990,9,5,4,11\nR,1980,NR,NR,3,4\nQ,1995,7,3,6,12\n"
    assert read(text, between={"year": (1985, None)}).counts == COUNTS


@pytest.mark.parametrize("text", (GRIDS | ROWS).values(), ids=GRIDS | ROWS)
@pytest.mark.parametrize("slip", ["", "NR"])
def test_no_spoilt_cell_changes_the_counts_in_silence(text, slip):
    for cell in re.finditer(r"(?<=,)\d[^,\n]*", text):
        with suppress(InputError):
            assert read(text[: cell.start()] + slip + text[cell.end() :]).counts == COUNTS

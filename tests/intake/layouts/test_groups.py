"""A row for each exposure group."""

import pytest

from stratcore import InputError
from stratcore.intake.layouts.groups import recognise_groups
from stratcore.intake.reading import read_bytes
from stratcore.questions import Unanswered
from tests.intake.study import read

ARMS = "site,x,y,n,no,printed\nP,1,9,14,5,9/14\nP,0,4,15,11,4/15\nQ,1,7,10,3,7/10\nQ,0,6,18,12,6/18 (33%)\n"
COLUMNS = {"exposure": "x", "by": "site"}


@pytest.mark.parametrize(
    "sizes", [{"events": "y", "total": "n"}, {"events": "y", "non_events": "no"}, {"events": "printed"}]
)
def test_events_with_totals_or_non_events(sizes):
    tables = read(ARMS, **COLUMNS, **sizes)
    assert (tables.counts, tables.source.warnings) == (((9, 5, 4, 11), (7, 3, 6, 12)), ())


@pytest.mark.parametrize("slip", [{"non_events": "n"}, {"total": "well"}])
def test_a_choice_that_its_name_speaks_against_is_asked_about(slip):
    text, chosen = "x,y,n,well\n1,5,14,9\n0,4,15,11\n", {"exposure": "x", "events": "y"} | slip
    mend = read(text, **chosen).source.questions[0].answers[0]
    assert read(text, **chosen | mend.keywords).counts == ((5, 9, 4, 11),)


def test_events_with_person_time():
    assert read(ARMS, **COLUMNS, events="y", time="n").counts == ((9, 14, 4, 15), (7, 10, 6, 18))


def test_rows_of_one_group_add_up_and_margins_go():
    text = "site,x,y,n\nP,1,9,14\nP,0,4,15\nQ,1,7,10\nQ,0,6,18\nTotal,1,16,24\nTotal,0,10,33\n"
    assert len(read(text, **COLUMNS, events="y", total="n")) == 2
    assert read(text, exposure="x", events="y", total="n").counts == ((16, 8, 10, 23),)


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"events": "y", "total": "no"}, "9 under “y”, more than its total of 5"),
        ({"events": "y"}, "but not its size"),
        ({"total": "n"}, "go with a column of events"),
        ({"events": "y", "total": "n", "non_events": "no"}, "only one of"),
        ({"events": "y", "total": "n", "outcome": "no"}, "takes the place of the outcome"),
    ],
)
def test_faults_are_named(columns, words):
    with pytest.raises(InputError, match=words):
        read(ARMS, **COLUMNS, **columns)


@pytest.mark.parametrize("count", [{"count": "total"}, {}])
def test_rare_events_are_not_taken_for_an_outcome(count):
    text = "site,x,deaths,total\nP,1,1,40\nP,0,0,38\nQ,1,1,25\nQ,0,1,27\n"
    with pytest.raises(Unanswered, match="number of events"):
        read(text, **COLUMNS, outcome="deaths", **count)


def test_a_table_of_cells_that_lacks_its_zeros_asks_nothing():
    text = "site,x,ill,n\nP,1,1,9\nP,1,0,5\nP,0,0,11\nQ,1,1,7\nQ,0,1,6\nQ,0,0,12\n"
    assert read(text, **COLUMNS, outcome="ill", count="n").source.warnings == ()


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("site,x,events,total\nP,1,9,14\nP,0,4,15\n", ("events", "total")),
        ("site,x,Yes,No\nP,1,9,14\nP,0,4,15\n", ("Yes", "No")),
        ("sex,Deaths,Population\nM,9,1400\nF,4,1500\n", ("Population", "Deaths")),
        ("x,ill,n\n1,1,9\n1,0,5\n0,1,4\n0,0,11\n", None),
        ("x,event,time\n1,1,90\n1,0,50\n0,1,40\n0,0,11\n", None),
    ],
)
def test_the_layout_is_recognised_by_names_and_figures(text, found):
    mapping = recognise_groups(read_bytes(text.encode()))
    assert (mapping and mapping.amounts) == found

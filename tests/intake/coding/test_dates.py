"""Time between dates, and bands of dates. The expected days are counted on a calendar."""

import pandas as pd
import pytest

from stratcore import InputError, tabulate
from stratcore.questions import Unanswered


def follow_up(starts, ends, unit="days", **arguments):
    frame = pd.DataFrame({"x": [1, 0], "y": [1, 0], "from": starts, "to": ends})
    tables = tabulate(frame, "x", "y", time="t", span={"t": ("from", "to", unit)}, **arguments)
    return tables.counts[0][1::2]


@pytest.mark.parametrize(
    "starts",
    [
        ["2020-02-03", "2020-02-25"],
        ["03/02/2020", "25/02/2020"],
        ["2/3/2020", "2/25/2020"],
        ["3.2.2020", "25.2.2020"],
        ["03feb2020", "25FEB2020"],
        ["Feb 3, 2020", "25 February 2020"],
        ["20200203", "20200225"],
        pd.to_datetime(["2020-02-03", "2020-02-25"]),
    ],
)
def test_ways_to_write_a_date(starts):
    assert follow_up(starts, ["2020-03-01", "2021-02-25"]) == (27, 366)


def test_years_and_hours():
    assert follow_up(["2000-01-01"] * 2, ["2004-01-01", "2008-01-01"], "years") == (4, 8)
    assert follow_up(["2000-01-01 06:00"] * 2, ["2000-01-01 18:00", "2000-01-03 6:00 am"]) == (0.5, 2)


def test_everyone_in_a_counted_row_has_its_time():
    frame = pd.DataFrame({"x": [1, 1, 0, 0], "y": [1, 0] * 2, "n": [2, 3, 1, 9], "a": "2020-01-01", "b": "2020-01-11"})
    assert tabulate(frame, "x", "y", count="n", time="t", span={"t": ("a", "b", "days")}).counts == ((2, 50, 1, 100),)


@pytest.mark.parametrize(
    ("start", "end", "asked"),
    [("1900-01-01", "2020-05-05", ["a"]), ("1960-03-03", "9999-12-31", ["b"]), ("1950-01-01", "2020-12-31", [])],
)
def test_dates_that_stand_for_unknown(start, end, asked):
    columns = {"a": [start, "1955-04-04", "1990-06-06"], "b": [end, "2019-02-02", "2020-03-03"]}
    frame = pd.DataFrame({"x": [1, 0, 1], "y": [1, 1, 0]} | columns)
    assert [
        each.column for each in tabulate(frame, "x", "y", time="t", span={"t": ("a", "b")}).source.questions
    ] == asked


def test_calendar_years_with_a_code_for_unknown():
    assert follow_up([1990, 2000.5], [2010, 2010], "years") == (20, 9.5)
    with pytest.raises(Unanswered, match="holds years, and also 9999"):
        follow_up([1990, 9999], [2010, 2010])


def test_day_and_month_are_never_guessed():
    dates = ["03/02/2020", "01/02/2020"], ["2020-04-01"] * 2
    with pytest.raises(Unanswered, match="could be 1 February or 2 January"):
        follow_up(*dates)
    assert follow_up(*dates, date_order="dmy") == (58, 60)
    assert follow_up(*dates, date_order="mdy") == (30, 90)


@pytest.mark.parametrize(
    ("starts", "words"),
    [
        (["25/02/2020", "02/26/2020"], "day first .* and with the month first"),
        (["25/02/20", "26/02/20"], "year of four digits"),
        (["01-Apr-20", "02-Apr-20"], "do not show their century"),
        (["2020-02-30", "2020-02-01"], "must hold dates, but holds “2020-02-30”"),
        (["2022-01-01", "2020-02-01"], "“to” is before “from” in 1 row of 2"),
    ],
)
def test_faulty_dates_are_named(starts, words):
    with pytest.raises(InputError, match=words):
        follow_up(starts, ["2021-01-01"] * 2)


def test_age_from_two_dates_is_cut_and_a_blank_is_missing():
    born = ["1950-06-01", "1950-06-01", "1990-06-01", "1990-06-01", ""]
    frame = pd.DataFrame({"x": [1, 0, 1, 0, 1], "y": [1, 0, 0, 1, 1], "born": born, "seen": "2020-01-01"})
    tables = tabulate(frame, "x", "y", "age", span={"age": ("born", "seen")}, cut={"age": 50})
    assert (tables.labels, tables.counts) == (("<50", "50+"), ((0, 1, 1, 0), (1, 0, 0, 1)))
    assert tables.source.excluded == 1


@pytest.mark.parametrize(
    ("period", "labels"),
    [
        ("year", ("2020", "2021")),
        ("month", ("2020-12", "2021-01")),
        ("week", ("2020-W53", "2021-W01")),  # Sunday 3 January 2021 ends the last ISO week of 2020
    ],
)
def test_bands_of_dates(period, labels):
    frame = pd.DataFrame({"x": [1, 0, 1], "y": [1, 0, 0], "on": ["2021-01-04", "2020-12-31", "2021-01-03"]})
    assert tabulate(frame, "x", "y", "on", bands={"on": period}).labels == labels

"""Several rows for one person."""

import pandas as pd
import pytest

from stratcore import InputError, tabulate

PEOPLE = pd.DataFrame({"x": [1, 1, 1, 0, 0, 0, 0, 1], "y": [1, 1, 0, 1, 0, 0, 0, 1]})


def visits(name="patient_id", **more):
    return pd.concat([PEOPLE.assign(**{name: range(8)}, visit=visit, **more) for visit in (1, 2)])


@pytest.mark.parametrize("name", ["USUBJID", "patientID", "Subject No", "id", "Case No", "Record"])
def test_repeats_are_counted_and_asked_about(name):
    (question,) = tabulate(visits(name), "x", "y").source.questions
    assert f"By “{name}”, the 16 rows analysed belong to 8 people" in question.text


def test_only_the_rows_analysed_are_counted():
    frame = visits(z=["a"] * 7 + [""])
    assert "the 14 rows analysed belong to 7 people" in tabulate(frame, "x", "y", "z").source.questions[0].text


def test_each_person_once():
    tables = tabulate(visits(), "x", "y", person="patient_id")
    assert (tables.counts, tables.source.used, tables.source.excluded) == (((3, 1, 1, 3),), 8, 8)


def test_a_person_whose_rows_differ_is_not_made_one():
    frame = visits().reset_index(drop=True)
    frame.loc[0, "y"] = 0
    with pytest.raises(InputError, match="rows differ"):
        tabulate(frame, "x", "y", person="patient_id")
    assert not any("person" in each.keywords for each in tabulate(frame, "x", "y").source.questions[0].answers)


@pytest.mark.parametrize(
    ("frame", "arguments"),
    [
        (visits(), {"only": {"visit": 1}}),
        (visits().rename(columns={"visit": "site"}), {}),
        (visits().assign(y=lambda f: f.y * (f.visit == 2), years=2.5), {"time": "years"}),
        (visits("id"), {"by": "id"}),
        (pd.DataFrame({"id": [*range(1, 7), *range(1, 13)], "y": [1] * 6 + [0] * 12, "x": [1, 0] * 9}), {}),
    ],
    ids=["one visit", "numbered within sites", "time split over rows", "matched sets", "cases and controls apart"],
)
def test_what_is_no_repeat_asks_nothing(frame, arguments):
    assert tabulate(frame, "x", "y", **arguments).source.questions == ()

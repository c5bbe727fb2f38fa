"""The further tables of a paper, counted from a frame and checked against pandas."""

import io

import numpy as np
import pandas as pd
import pytest

from db.formats import convert, format_2
from stratapp.examples import simulated
from stratcore import InputError, tabulate

COHORT = pd.read_csv(io.BytesIO(simulated.cohort(1200)))
KNOWN = COHORT.dropna(subset="bmi")


def paper(frame=COHORT, **more):
    return tabulate(frame, "night_work", "hypertension", **more).paper


def crude(frame, exposure="night_work"):
    return pd.crosstab(frame[exposure], frame.hypertension).to_numpy()[::-1, ::-1].ravel().tolist()


def total(tables):
    return np.sum(tables.counts, axis=0).tolist()


def test_every_set_is_on_the_rows_complete_for_all():
    found = paper(model=["sex", ["sex", "age"]], propensity_model=[["age", "bmi"]], cut={"age": 45})
    assert [total(each) for each in found.models] == [crude(KNOWN)] * 3
    assert [len(each) for each in found.models] == [2, 4, 5]
    assert found.models[0].source.exclusions[0].text == "with bmi missing"


def test_blanks_that_are_kept_as_a_level_lose_no_row():
    found = paper(model=["sex", "bmi"], cut={"bmi": 25}, keep_missing=True)
    assert [total(each) for each in found.models] == [crude(COHORT)] * 2


def test_each_subgroup_and_exposure_has_its_own_rows():
    found = paper(by="sex", subgroup=["bmi", "sex"], bands={"bmi": 2}, screen=["smoker", "night_work"])
    assert [(each.names.by, total(each)) for each in found.subgroups] == [
        (("bmi", "sex"), crude(KNOWN)),
        (("sex",), crude(COHORT)),
    ]
    assert [total(each) for each in found.attack_rates] == [crude(COHORT, "smoker"), crude(COHORT)]


def test_exposures_coded_1_and_2_follow_the_analysis_and_strays_are_counted():
    frame = COHORT.replace({"night_work": {"yes": 1, "no": 2}, "smoker": {"yes": 1, "no": 2}})
    frame.loc[:4, "poor_sleep"] = "unsure"
    with pytest.raises(InputError, match="Attack rates of smoker"):  # the exposure may be no item of the same list
        paper(frame, exposed=1, unexposed=2, screen="smoker")
    smoker, sleep, _ = paper(frame, exposed=1, unexposed=2, screen=["smoker", "poor_sleep", "night_work"]).attack_rates
    assert total(smoker) == crude(COHORT, "smoker")
    assert (total(sleep), sleep.source.excluded) == (crude(COHORT[5:], "poor_sleep"), 5)


def test_characteristics_are_those_of_the_people_analysed():
    found = paper(model=["bmi"], cut={"bmi": 25}, describe=["age", "region"]).characteristics
    groups = [KNOWN[KNOWN.night_work == side] for side in ("yes", "no")]
    age, centre = found.rows[:2]
    assert found.people == tuple(map(len, groups))
    assert age.means == pytest.approx([each.age.mean() for each in groups])
    assert age.spreads == pytest.approx([each.age.std() for each in groups])
    assert centre.means == pytest.approx([(each.region == "centre").mean() for each in groups])
    missing = paper(describe="bmi").characteristics.rows[-1]
    assert (missing.kind, sum(missing.people)) == ("missing", len(COHORT) - len(KNOWN))


def test_a_row_a_cell_is_described_by_its_people():
    cells = COHORT.groupby(["night_work", "hypertension", "age"]).size().reset_index(name="n")
    by_cell, by_person = (paper(x, count=n, describe="age").characteristics for x, n in ((cells, "n"), (COHORT, None)))
    assert by_cell.people == by_person.people
    assert by_cell.rows[0].spreads == pytest.approx(by_person.rows[0].spreads)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"model": ["sex", "agee"]}, "Model 2: There is no column “agee”"),
        ({"model": ["night_work"]}, "Model 1: The column “night_work” is chosen 2 times"),
        ({"model": [[]]}, "names no column"),
        ({"subgroup": "age"}, "Subgroups of age: There are 40 levels"),
        ({"screen": "region"}, "Attack rates of region: “region” holds"),
        ({"model": ["sex"], "cut": {"age": 45}}, "“age” is given cut points"),
    ],
)
def test_a_fault_names_its_table(given, words):
    with pytest.raises(InputError, match=words):
        paper(**given)


def test_all_of_it_is_stored():
    more = {"model": ["sex"], "subgroup": "region", "screen": "smoker", "describe": ["bmi", "sex"]}
    tables = tabulate(COHORT, "night_work", "hypertension", **more)
    text = format_2.Counts(**convert.tables_to_stored(tables)).model_dump_json()
    assert convert.tables_from_stored(format_2.Counts.model_validate_json(text)) == tables

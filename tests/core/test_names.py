"""Display names of variables, levels and strata."""

import pytest

from stratcore import Tables
from stratcore.names import Label, Names, from_file
from stratcore.wording.terms import capital
from tests.support import DRUG


def test_the_users_label_comes_before_the_files():
    names = Names("qsmk", "dth", ("age",), "1", "0", "Y", "N", (Label("qsmk", "quit"), Label("dth", "death")))
    shown = names.with_labels((Label("qsmk", "Quitting"), Label("qsmk", "Kept on", "0"))).shown
    assert shown == Names("Quitting", "death", ("age",), "Yes", "Kept on", "Yes", "No")


def test_n_is_no_only_beside_yes():
    assert Names().levels("ate", ["N", "Y", "(missing)"]) == ["No", "Yes", "(missing)"]
    assert Names().levels("region", ["N", "S"]) == ["N", "S"]


def test_crossed_strata_are_named_level_by_level():
    tables = Tables.from_counts(DRUG, ["sex: F, site: a, b", "sex: M, site: F"], by=["sex", "site"])
    labelled = tables.labelled((Label("sex", "Women", "F"), Label("site", "Centre")))
    assert labelled.shown_labels == ("sex: Women, Centre: a, b", "sex: Male, Centre: F")
    assert labelled.labels == tables.labels


def test_labels_that_do_not_tell_their_levels_stay():
    assert Tables.from_counts(DRUG, ["Young men", "Old men"], by=["age", "sex"]).shown_labels[0] == "Young men"


@pytest.mark.parametrize(
    ("own", "shown"),
    [("hbp 0:no 1:yes 2:missing", "hbp"), ("QUIT SMOKING BY 1982, 1:YES, 0:NO", "quit smoking by 1982"),
     ("BMI", "BMI"), ("weight (kg) in 71", "weight (kg) in 71")],
)  # fmt: skip
def test_a_files_label_loses_its_codes_and_capitals(own, shown):
    assert from_file("x", own)[0].text == shown


def test_the_codes_in_a_files_label_name_the_levels():
    names = Names(file_labels=tuple(from_file("sex", "0: MALE 1: FEMALE")))
    assert (names.variable("sex"), names.levels("sex", ["0", "1"])) == ("sex", ["Male", "Female"])


def test_words_joined_by_underscores_are_set_apart_but_codes_are_not():
    assert [Names().variable(name) for name in ("ice_cream", "HI_CHOL", "_n")] == ["ice cream", "HI_CHOL", "_n"]


def test_a_stored_sentence_takes_the_display_name():
    assert Names(labels=(Label("with", r"\1"),)).within("with with missing", "with") == r"with \1 missing"


def test_common_shorthand_is_spelt_out():
    names = Names("cake", "Ill? (Y/N)", case="1.0", non_case="0.0")
    assert (names.shown.outcome, names.levels("Sex", ["F", "M"])) == ("illness", ["Female", "Male"])
    assert (names.shown.case, names.levels("dose", ["1.0", "2.0"])) == ("Yes", ["1", "2"])
    headings = ["AGE", "Smoking.status", "ate_cake", "Salmonella", "pm2.5"]
    assert list(map(names.variable, headings)) == ["age", "smoking status", "eating cake", "Salmonella", "pm2.5"]
    assert list(map(capital, ["eGFR at entry", "age in ICU"])) == ["eGFR at entry", "Age in ICU"]
    assert names.levels("fuel", ["F", "M"]) == ["F", "M"]

"""The folds of the Checks and Details tabs, and the options that are ticked there."""

import pytest
from streamlit.testing.v1 import AppTest

from tests.support import ROOT


def opened(example, tab):
    """The page with every fold of a tab open."""
    app = AppTest.from_file(ROOT / "streamlit_app.py", default_timeout=120)
    app.query_params["example"] = example
    app.session_state["depth"] = tab
    labels = [fold.label for each in app.run().tabs for fold in each.expander]
    assert labels
    return app, labels


def text_of(app, labels, tab):
    app.session_state["depth"] = tab
    for label in labels:
        app.session_state[f"fold {label}"] = True
    assert not app.run().exception
    assert not app.error
    return " ".join(each.proto.body for each in app.get("html"))


@pytest.mark.parametrize(
    ("example", "tab", "shown"),
    [
        ("cohort", "Checks", ["Homogeneity between strata", "From crude to adjusted", "Mantel-Fleiss"]),
        ("matched", "Checks", ["ignores the matching", "Mantel-Fleiss"]),
        ("case-control", "Details", ["Zelen", "RERI", "E-value", "Exact limits, as counts are small"]),
    ],
)
def test_every_fold(example, tab, shown):
    text = text_of(*opened(example, tab), tab)
    assert [words for words in shown if words not in text] == []


def test_the_smr_and_score_limits_are_ticked_and_outlast_a_change_of_design():
    app, labels = opened("person-time", "Details")
    for words in ("SMR", "score limits"):
        text_of(app, labels, "Details")
        next(box for box in app.checkbox if words in box.label).check()
    text = text_of(app, labels, "Details")
    assert "444.41" in text  # the smokers' time at the non-smokers' rates
    assert "Miettinen-Nurminen limits" in text
    next(box for box in app.selectbox if box.label == "Study design").set_value("Case-control")
    assert "average odds ratio" in text_of(app, labels, "Details")

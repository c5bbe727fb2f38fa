"""The column controls without a browser: any layout can be tried on any file, and guesses wait for a click."""

import pytest
from streamlit.testing.v1 import AppTest

from stratapp.upload import Upload
from stratapp.work.new_file import take_file
from stratapp.work.opening import empty_work
from tests.intake.layouts.test_printed_layouts import GRIDS, ROWS


def controls():
    import streamlit as st

    from stratapp.ui import state
    from stratapp.ui.analyse import columns

    st.session_state.visit = st.session_state.get("visit") or state.Visit(None, st.session_state.start)
    st.session_state.waiting = columns.render(state.work(), state.work().file)


def opened(text):
    app = AppTest.from_function(controls, default_timeout=60)
    app.session_state.start = work = take_file(empty_work(False), Upload("study.csv", text.encode()))
    return app.run(), work


def press(app, words):
    next(button for button in app.button if words in button.label).click().run()


@pytest.mark.parametrize(
    ("text", "layout"),
    [(GRIDS["margins"], "grids"), (GRIDS["a row an arm"], "group"), (ROWS["12/50"], "stratum")],
    ids=["grids", "group", "stratum"],
)
def test_the_layout_is_recognised_and_any_other_can_be_tried(text, layout):
    app, work = opened(text)
    assert work.file.layout == layout
    for other in ("person", "cell", "group", "stratum", "grids"):
        assert not app.selectbox(f"{work.epoch} layout").set_value(other).run().exception
        assert work.file.layout == other


def test_nothing_is_guessed_without_a_click():
    rows = (f"{i},{('case', 'control')[i % 3 > 0]},{i % 2},{'FM'[i % 5 > 1]}" for i in range(30))
    app, work = opened("\n".join(["id,status,smoker,sex", *rows]))
    assert (work.mapping.columns, app.session_state.waiting) == ((), "Choose the exposure and the outcome.")
    press(app, "as the exposure")
    press(app, "Add sex")
    assert (work.mapping.columns, work.options.design) == (("smoker", "status", "sex"), "cohort")


def test_the_last_column_folds_its_step_and_is_no_stratifier():
    app, work = opened("\n".join(["smoker,heart_disease,sex", *(f"{i % 2},{int(i % 3 == 0)},F" for i in range(30))]))
    assert "heart&#95;disease” as the outcome" in app.button[0].label
    app.selectbox(f"{work.epoch} Exposure column").set_value("smoker").run()
    outcome = app.selectbox(f"{work.epoch} Outcome column")
    assert outcome.options[-1] == "smoker"
    outcome.set_value("heart_disease").run()
    assert not app.session_state[f"{work.epoch} step Exposure and outcome starts open"]
    assert app.multiselect(f"{work.epoch} by").options == ["sex"]


def test_a_row_for_each_group_is_another_study_than_grids():
    work = opened(GRIDS["margins"])[1]
    assert take_file(work, Upload("arms.csv", GRIDS["a row an arm"].encode())).file.layout == "group"

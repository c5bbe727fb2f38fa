"""The Analyse page: the controls in one pane, and what they lead to in the other."""

import streamlit as st

from stratapp.examples import EXAMPLES
from stratapp.ui import drafts, show, state, visitor, widgets
from stratapp.ui.analyse import (
    answer,
    bar,
    count_tables,
    file,
    grid,
    level_options,
    levels,
    options,
    preview,
    questions,
    tabs,
)
from stratapp.ui.paper import line_list
from stratapp.work.data import AwaitedFile, TypedCounts
from stratapp.work.editing import Work
from stratapp.work.opening import empty_work
from stratcore import InputError, LevelsResult
from stratcore.questions import Unanswered
from stratcore.result import AnyResult


def _start_empty() -> None:
    if count_tables.take_edits():  # which may come with this click, and belong to the work that is left
        state.visit().announcement = ""  # or its draft would be titled with the estimate from before them
    state.offer(empty_work(state.is_typed(state.work())))
    if state.is_typed(state.work()):
        count_tables.focus_first_gap()


def _top(work: Work) -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="top"):
        st.title("Stratified Analysis", width="stretch")
        by_title = {example.title: example for example in EXAMPLES.values()}
        if chosen := st.menu_button("Examples", list(by_title), type="tertiary"):
            state.offer(Work.of_example(by_title[chosen]))
            st.rerun()
        st.button("New", icon=":material/add:", type="tertiary", on_click=_start_empty)
    sources, from_file = {False: "Type counts", True: "Upload a file"}, not state.is_typed(work)
    if widgets.switch("Data", sources, from_file, "source", label_visibility="collapsed", width="stretch") != from_file:
        state.switch_source()
        st.rerun()


def _controls(work: Work) -> str:
    """Returns what the user must do before there can be a result, if anything."""
    _top(work)
    with st.container():
        waiting = grid.render(work, work.data) if isinstance(work.data, TypedCounts) else file.render(work)
    with st.container():
        if not isinstance(work.data, AwaitedFile):
            options.render(work)
    return waiting


def _invitations() -> None:
    if visitor.must_sign_in():
        with st.container(horizontal=True, vertical_alignment="center"):
            show.text("To save analyses, sign in.", "small")
            visitor.sign_in_button("top")
    drafts.offer_last()


def _results(work: Work, result: AnyResult, level: str) -> None:
    with st.container():
        grid.notes_on_result(work)
        if work.example and not work.unsaved:
            show.text(f"Example “{work.example.title}”. {work.example.lesson}", "small")
    if isinstance(result, LevelsResult):
        return levels.render(work, result, level)
    answer.render(work, result)
    tabs.render(work, result)


def _before_a_result(work: Work) -> None:
    above = st.container()
    if work.upload:
        preview.before_a_result(work.upload)  # first, so that it does not wait for a large file to be counted
    with above:
        line_list.before_an_exposure(work)


def render() -> None:
    work, result, question, fault = state.work(), None, None, ""
    with st.container(key="invitations"):
        _invitations()
    with st.container(key="panes"):
        with st.container(key="controls"):
            waiting = _controls(work)
        results = st.container(key="results")
        with results, st.container():
            level, fault = ("", "") if waiting else level_options.render(work)
        try:
            result = None if waiting or fault else work.result()
        except Unanswered as doubt:
            question, waiting = doubt.question, doubt.question.asks
        except InputError as error:
            fault = str(error)
        with results:
            if result:
                _results(work, result, level)
            else:
                if question:
                    questions.ask(work, question)
                else:
                    (show.error if fault else show.info)(fault or waiting)
                _before_a_result(work)
    bar.render(work, result, fault or waiting)

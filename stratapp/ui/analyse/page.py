"""The Analyse page, from top to bottom."""

import streamlit as st

from stratapp.examples import EXAMPLES
from stratapp.ui import drafts, show, state, visitor, widgets
from stratapp.ui.analyse import answer, bar, file, grid, options, screening, tabs
from stratapp.work.data import AwaitedFile, TypedCounts
from stratapp.work.editing import Work
from stratapp.work.opening import empty_work
from stratcore import InputError, Result


def _start_empty() -> None:
    state.offer(empty_work(state.is_typed(state.work())))


def _top(work: Work) -> None:
    st.title("Stratified Analysis")
    if visitor.must_sign_in():
        with st.container(horizontal=True, vertical_alignment="center"):
            show.text("To save analyses, sign in.", "small")
            visitor.sign_in_button("top")
    with st.container(horizontal=True, vertical_alignment="center"):
        sources = {False: "Type counts", True: "Upload a file"}
        from_file = not isinstance(work.data, TypedCounts)
        if widgets.switch("Data", sources, from_file, "source", label_visibility="collapsed") != from_file:
            state.switch_source()
            st.rerun()
        by_title = {example.title: example for example in EXAMPLES.values()}
        if chosen := st.menu_button("Examples", list(by_title), icon=":material/school:"):
            state.offer(Work.of_example(by_title[chosen]))
            st.rerun()
        st.button("New", icon=":material/add:", on_click=_start_empty, help="Start an empty analysis")


def _analyse(work: Work) -> Result | None:
    """The data, and their result unless something is still to be chosen or mended."""
    with st.container():
        waiting = grid.render(work, work.data) if isinstance(work.data, TypedCounts) else file.render(work)
    with st.container():
        if not isinstance(work.data, AwaitedFile):
            options.render(work)
    with st.container():
        if waiting:
            show.info(waiting)
            return None
        try:
            return work.result()
        except InputError as error:
            show.error(str(error))
    return None


def render() -> None:
    work = state.work()
    _top(work)
    with st.container():
        drafts.offer_last()
    lesson = st.empty()
    result = _analyse(work)
    if result and work.example and not work.unsaved:
        with lesson:
            show.text(f"Example “{work.example.title}”. {work.example.lesson}", "small")
    if result:
        answer.render(work, result)
        tabs.render(work, result)
    elif work.upload and work.mapping.outcome and not work.mapping.exposure:
        screening.before_choosing_exposure(work, work.upload)
    bar.render(work, result)

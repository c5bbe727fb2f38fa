"""What every page shares: navigation, style, the address, the draft, and the guard on unsaved work."""

from pathlib import Path

import streamlit as st

from stratapp.reports.templating import TEMPLATES
from stratapp.ui import access, address, diagram, drafts, guide, show, state
from stratapp.ui.analyse import page as analyse
from stratapp.ui.saved import page as saved
from stratapp.work.editing import Work

_HERE = Path(__file__).parent
_ICON = (_HERE / "icon.svg").read_text("utf-8")
_STYLE = TEMPLATES.get_template("tables.css").render() + (_HERE / "style.css").read_text("utf-8")


def _keep_working() -> None:
    state.visit().offered = None


@st.dialog("Unsaved work", on_dismiss=_keep_working)
def _ask_before_opening(offered: Work) -> None:
    st.write("The open analysis is not saved, and no draft of it could be kept. Opening another discards it.")
    with st.container(horizontal=True):
        if st.button("Keep working", type="primary"):
            _keep_working()
            state.visit().go_to_analysis = True
            st.rerun()
        if st.button("Discard and open"):
            state.replace_work(offered)
            st.rerun()


def main() -> None:
    st.set_page_config("Stratified Analysis", _ICON, layout="wide")
    st.html(f"<style>{_STYLE}</style>")
    pages = [
        st.Page(analyse.render, title="Analyse", icon=":material/table_chart:", default=True),
        st.Page(saved.render, title="Saved", icon=":material/folder_open:", url_path="saved"),
        st.Page(diagram.render, title="Causal diagram", icon=":material/account_tree:", url_path="diagram"),
        st.Page(guide.render, title="Guide", icon=":material/menu_book:", url_path="guide"),
    ]
    page, visit = st.navigation(pages, position="top"), state.visit()
    visit.diagram_page = pages[2]
    if visit.offered:  # the latest edit may just not have been written yet
        drafts.keep(visit)
        state.offer(visit.offered)
    wanted, visit.go_to_analysis = visit.go_to_analysis, False
    if wanted and page.title != pages[0].title:
        st.switch_page(pages[0])
    with st.container(key="notices"):
        address.follow()
        with st.container(key="unseen"):
            address.prepare()
            show.prepare_copying()
            scripts = st.container()
        while visit.messages:
            st.toast(show.plain(visit.messages.pop(0)), duration="long")
        if visit.offered:
            _ask_before_opening(visit.offered)
    try:
        visit.announcement = ""
        page.run()
    finally:  # also when the run is cut short, as it is when the tab is closed
        drafts.keep(visit)
    with scripts:
        access.prepare(visit.announcement)
    visit.work.checkpoint()
    address.update()
    visit.first_run = False

"""What every page shares: navigation, style, the bookmark, and the guard on unsaved work."""

from pathlib import Path

import streamlit as st

from stratapp.examples import EXAMPLES
from stratapp.reports.templating import TEMPLATES
from stratapp.ui import diagram, guide, show, state, visitor
from stratapp.ui.analyse import page as analyse
from stratapp.ui.saved import page as saved
from stratapp.work.editing import Work

_HERE = Path(__file__).parent
_ICON = (_HERE / "icon.svg").read_text("utf-8")
_STYLE = TEMPLATES.get_template("tables.css").render() + (_HERE / "style.css").read_text("utf-8")


def _follow_bookmark() -> None:
    """An address that cannot be followed yet is tried again, since a recovery key may come later."""
    visit = state.visit()
    wanted, opened = visit.bookmark, None
    if visit.work.unsaved:
        visit.bookmark = {}
    elif "analysis" in wanted:
        version = wanted.get("version", "")
        with show.faults():
            number = int(version) if version.isdecimal() and len(version) < 10 else None
            opened = Work.of_saved(*visitor.repository().open(wanted["analysis"], number))
    elif wanted.get("example") in EXAMPLES:
        opened = Work.of_example(EXAMPLES[wanted["example"]])
    if opened:
        visit.work, visit.bookmark = opened, {}


def _set_bookmark() -> None:
    address = state.visit().bookmark
    if entry := state.work().saved:
        address = {"analysis": entry.id} | ({"version": str(entry.number)} if entry.number != entry.latest else {})
    if address != st.query_params.to_dict():
        st.query_params.from_dict(address)


def _keep_working() -> None:
    state.visit().offered = None


@st.dialog("Unsaved work", on_dismiss=_keep_working)
def _ask_before_opening(offered: Work) -> None:
    st.write("The analysis that is open has changes that are not saved. Opening another discards them.")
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
    wanted, visit.go_to_analysis = visit.go_to_analysis, False
    if wanted and page.title != pages[0].title:
        st.switch_page(pages[0])
    with st.container():
        _follow_bookmark()
        _set_bookmark()
        while visit.messages:
            st.toast(show.plain(visit.messages.pop(0)), duration="long")
        if visit.offered:
            _ask_before_opening(visit.offered)
    page.run()

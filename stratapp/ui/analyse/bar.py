"""The bar at the foot of the Analyse page: the estimate, whether the work is safe, and what to do with it."""

from html import escape
from typing import Literal

import streamlit as st

from stratapp.ui import drafts, show, state, visitor
from stratapp.ui.analyse import exporting, grid, saving, sharing
from stratapp.work.editing import Work
from stratcore.result import AnyResult
from stratcore.wording.glance import at_a_glance

_ACTIONS = {
    "Share": (sharing.dialog, ":material/link:"),
    "Export": (exporting.dialog, ":material/download:"),
    "Save": (saving.dialog, ":material/save:"),
}


def _status(work: Work) -> str:
    name = ""
    if work.saved:
        name = f"“{work.saved.name}”" + (f", version {work.saved.number}" if work.saved.latest > 1 else "")
    if not work.unsaved:
        if work.example:
            return "An example. Change it, or press New."
        return f"Saved as {name}" if name else "Not saved"
    draft = "Draft kept" if visitor.is_known_again() else "A reload loses this, as there is no cookie"
    if work.draft.fault:
        draft = "No draft kept"
    return f"{draft}. Unsaved changes to {name}" if name else draft


def _buttons(work: Work, ready: bool) -> None:
    """They carry the page's mark, so a click on an old page counts only if the same work came back."""
    if st.button("Undo", icon=":material/undo:", type="tertiary", disabled=not work.can_undo, key="undo"):
        work.undo()
        st.rerun()
    for label, (dialog, icon) in _ACTIONS.items():
        kind: Literal["primary", "secondary"] = "primary" if label == "Save" else "secondary"
        if st.button(label, key=f"{label} {work.page}", icon=icon, type=kind, disabled=not ready):
            state.open_dialog(dialog)


def render(work: Work, result: AnyResult | None, obstacle: str) -> None:
    """`obstacle` says why there is no result."""
    visit = state.visit()
    visit.announcement = at_a_glance(result) if result else obstacle
    if result and grid.left_out(work):
        visit.announcement = f"So far: {visit.announcement}"
    with st.bottom:
        trouble = st.empty()
        with st.container(horizontal=True, vertical_alignment="center", key="bar"):
            with st.container(key="status", gap=None):
                st.html(f'<p class="said glance {"title" if result else ""}">{escape(visit.announcement)}</p>')
                status = st.container()
            with st.container(horizontal=True, wrap=False, width="content", vertical_alignment="center", key="actions"):
                _buttons(work, result is not None)
    with st.container():
        if result is None:
            state.close_dialog()
        elif visit.dialog and not visit.offered:
            (grid.finish_first if grid.left_out(work) else visit.dialog)()
    drafts.keep(visit)
    with status:
        show.text(_status(work), "small")
    if work.unsaved and work.draft.fault:
        with trouble:
            show.warning(f"A reload would lose this work. {work.draft.fault}")

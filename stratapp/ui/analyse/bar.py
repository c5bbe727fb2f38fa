"""The bar at the foot of the Analyse page: whether the work is safe, and sharing, exporting and saving."""

import streamlit as st

from stratapp.ui import drafts, show, state, visitor
from stratapp.ui.analyse import exporting, saving, sharing
from stratapp.work.editing import Work
from stratcore import Result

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
        return f"Saved as {name}" if name else "Not saved"
    if work.draft.fault:
        draft = f"No draft kept. {work.draft.fault}"
    else:
        draft = "Draft kept" if visitor.is_known_again() else "Without a cookie, a reload loses this"
    return f"Unsaved changes to {name}. {draft}" if name else draft


def render(work: Work, result: Result | None) -> None:
    """The buttons carry the page's mark, so a click on an old page counts only if the same work came back."""
    visit = state.visit()
    with st.bottom, st.container(horizontal=True, vertical_alignment="center", wrap=False, key="status"):
        status = st.empty()
        if st.button("Undo", icon=":material/undo:", type="tertiary", disabled=not work.can_undo, key="undo"):
            work.undo()
            st.rerun()
        for label, (dialog, icon) in _ACTIONS.items():
            looks = {"icon": icon, "type": "primary" if label == "Save" else "secondary", "disabled": result is None}
            if st.button(label, key=f"{label} {work.page}", **looks):  # type: ignore[arg-type]
                state.open_dialog(dialog)
    with st.container():
        if result is None:
            state.close_dialog()
        elif visit.dialog and not visit.offered:
            visit.dialog()
    drafts.keep(visit)
    with status:
        show.text(_status(work), "small")

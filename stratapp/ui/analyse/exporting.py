"""The dialog of reports, tables and scripts."""

from functools import partial

import streamlit as st

from stratapp.reports.content import About
from stratapp.ui import show, state

_EXPORTS = {
    "Report": {".docx": "Word", ".html": "HTML"},
    "Tables": {".xlsx": "Excel", ".csv": "Counts as CSV"},
    "A script that reproduces the estimates": {".py": "Python", ".R": "R"},
}


@st.dialog("Export", on_dismiss=state.close_dialog)
def dialog() -> None:
    from stratapp.reports import formats, sheets

    work = state.work()
    result, file = work.result(), work.analysis.origin
    # A saved name and notes describe what was saved.
    saved = None if work.unsaved else work.saved
    about = About(saved.name if saved else "", saved.notes if saved else "", file.name if file else "")
    name = about.name or work.analysis.title
    for title, kinds in _EXPORTS.items():
        show.text(title, "title")
        with st.container(horizontal=True):
            for suffix, label in kinds.items():
                show.download(label, partial(formats.writer_for(suffix, about), result), name, suffix)
            if ".csv" in kinds:
                show.download(
                    "Estimates as CSV", partial(sheets.write_estimates_csv, result), f"{name} estimates", ".csv"
                )
    show.text("Each chart has a Download button for SVG, PNG and PDF, and each table a Copy button.", "small")

"""Uploading a file."""

import time

import streamlit as st

from stratapp import settings
from stratapp.examples import TEMPLATES
from stratapp.ui import show, state, uploads, widgets
from stratapp.ui.analyse import columns, preview
from stratapp.upload import Upload
from stratapp.work.data import StoredCounts
from stratapp.work.editing import Notice, Work
from stratapp.work.new_file import take_file
from stratcore import InputError
from stratcore.wording.numbers import plural


def _receive_file() -> None:
    if given := uploads.take(widgets.key("file")):
        state.visit().arrived = Upload(*given)


def _receive_text() -> None:
    if (given := st.session_state[widgets.key("pasted")]).strip():
        state.visit().arrived = Upload("pasted text", given.encode(errors="replace"))


def _chooser(label: str) -> None:
    st.file_uploader(
        label,
        key=widgets.key("file"),
        on_change=_receive_file,
        help="CSV, TSV, Excel, OpenDocument, Stata, SPSS, SAS, R or Parquet, also as gz or zip. The file stays in "
        "memory for this visit; only its counts are stored, unless you choose to keep the data.",
    )
    with st.container(horizontal=True):
        with st.popover("Paste a table", icon=":material/content_paste:", key=widgets.key("paste")):
            st.text_area("Rows, with the column names first", key=widgets.key("pasted"), height=160)
            st.button("Use this table", on_click=_receive_text)
        with st.popover("Templates", icon=":material/description:"):
            st.caption("Made-up figures in each layout.")
            for layout, content in TEMPLATES.items():
                show.download(f"One row a {layout}", content.encode(), f"one row a {layout}", ".csv", type="tertiary")


def _read(work: Work) -> None:
    visit = state.visit()
    if upload := visit.arrived:
        bar, shown_at = st.progress(0.0, "Reading the file…"), time.monotonic()

        def progress(share: float) -> None:
            nonlocal shown_at
            if time.monotonic() - shown_at > 0.5:  # each step redraws the page, which slows the reading
                shown_at = time.monotonic()
                bar.progress(min(max(share, 0.0), 1.0), "Reading the file…")

        try:
            if upload is not work.upload:
                settings.room().admit(upload, work.upload, progress)
        except InputError as refusal:
            work.notice = Notice(str(refusal), "warning")
            work.refresh()
        else:
            visit.work = take_file(work, upload, progress)
        visit.arrived = None
        st.rerun()


def _notice(work: Work) -> None:
    with st.container():
        if work.notice:
            (show.warning if work.notice.kind == "warning" else show.info)(work.notice.text)


def _without_file(work: Work) -> str:
    origin, counted = work.analysis.origin, isinstance(work.data, StoredCounts)
    _notice(work)
    if origin and counted:
        show.text(
            f"These counts are from “{origin.name}”; its rows were not kept. To change columns or bands, "
            "upload that file again, or a newer export of it: your choices will be restored."
        )
    elif origin:
        show.text(f"The rows of “{origin.name}” were not kept. Upload it again, and your choices will be restored.")
    elif counted:
        show.text("These counts came without their file, so its columns cannot be changed here.")
    _chooser("Study file")
    return "" if counted else "Upload a file with one row a person, one row a cell, or one row a stratum."


def render(work: Work) -> str:
    """Returns what the user must do before there can be a result, if anything."""
    _read(work)
    if (file := work.file) is None:
        return _without_file(work)
    upload = file.upload
    try:
        dataset, fault = upload.dataset(), ""
        rows = plural(dataset.length, "row") + (" and their totals" if dataset.total_row else "")
        size = f": {rows}, {plural(len(dataset.columns), 'column')}"
    except InputError as error:
        dataset, fault, size = None, str(error), ""
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        show.text(upload.name + size, "title")
        with st.popover("Another file", type="tertiary", key=widgets.key("another")):
            _chooser("Study file")
    if fault:
        show.error(fault)
    preview.render(upload, dataset)
    if dataset is None:
        return "Correct how the file is read, or choose another file."
    _notice(work)
    return columns.render(work, file)

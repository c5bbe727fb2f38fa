"""Uploading a file, previewing it, and correcting how it is read."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from stratapp import settings
from stratapp.examples import TEMPLATES
from stratapp.ui import show, state, uploads, widgets
from stratapp.ui.analyse import columns
from stratapp.upload import Upload
from stratapp.work.data import StoredCounts
from stratapp.work.editing import Notice, Work
from stratapp.work.new_file import take_file
from stratcore import InputError
from stratcore.intake.dataset import MemoryDataset, ReadOptions
from stratcore.wording.numbers import plural

_PREVIEW_ROWS, _PREVIEW_COLUMNS = 20, 100
_SEPARATORS = {",": "Comma", ";": "Semicolon", "\t": "Tab", "|": "Bar", " ": "Space"}
_MARKS = {".": "Point: 1.5", ",": "Comma: 1,5"}
_ENCODINGS = [
    "utf-8",
    "utf-16",
    "cp1252",
    "cp1250",
    "cp1251",
    "cp1253",
    "cp1254",
    "cp850",
    "mac_roman",
    "gb18030",
    "cp932",
]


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
        help="CSV, TSV, Excel, OpenDocument, Stata, SPSS, SAS or Parquet. The file stays in memory for this visit; "
        "only its counts are stored, unless you choose to keep the data.",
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
        bar = st.progress(0.0, "Reading the file…")

        def progress(share: float) -> None:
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


def _corrections(upload: Upload, dataset: MemoryDataset | None) -> ReadOptions:
    """Each box is empty until the user overrules what was detected."""
    now, detected = upload.reading, dataset.detected if dataset else ReadOptions()
    kind = dataset.format if dataset else "workbook" if upload.sheets else "text"

    def choice(label: str, options: dict[str, str], value: str | None, found: str | None) -> str | None:
        hint = f"Detected: {options.get(found, found)}" if found else "Automatic"
        labels = {"": hint} | options | ({value: value} if value and value not in options else {})
        return widgets.pick(label, labels, value or "", f"reading {label}") or None

    with st.container(horizontal=True):
        if kind != "workbook" and kind != "Parquet":
            now = replace(now, encoding=choice("Encoding", {e: e for e in _ENCODINGS}, now.encoding, detected.encoding))
        if kind == "text":
            now = replace(now, separator=choice("Separator", _SEPARATORS, now.separator, detected.separator))
        if kind in ("text", "workbook"):
            hint = "Automatic" if detected.header_row is None else f"Detected: {detected.header_row}"
            limits = {"min_value": 0, "max_value": 100, "step": 1, "help": "0 if no row names the columns."}
            row = widgets.number("Row of names", now.header_row, "reading header", placeholder=hint, **limits)
            now = replace(now, decimal=choice("Decimal mark", _MARKS, now.decimal, None), header_row=row)
    return now


def _preview(upload: Upload, dataset: MemoryDataset | None) -> None:
    reading = upload.reading
    if len(upload.sheets) > 1:
        current = dataset.detected.sheet if dataset else reading.sheet
        if (sheet := widgets.one_of("Sheet", upload.sheets, current, "sheet")) != current:
            reading = ReadOptions(sheet)
    if dataset:
        names = dataset.columns[:_PREVIEW_COLUMNS]
        rows = pd.DataFrame(dataset.head(names, _PREVIEW_ROWS), columns=names, dtype="string")
        height = min(178, 38 + 28 * len(rows))
        st.dataframe(rows, hide_index=True, height=height, row_height=28, placeholder="")
        cut = [f"The preview shows the first {len(names)} columns."] * (len(names) < len(dataset.columns))
        show.text(" ".join([*dataset.notes, *cut]), "small")
    with st.expander("Correct how the file is read", expanded=not dataset, type="compact"):
        corrected = _corrections(upload, dataset)
    if (reading := corrected if reading == upload.reading else reading) != upload.reading:
        upload.reading, state.visit().arrived = reading, upload
        st.rerun()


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
        rows = plural(dataset.length, "row") + " and their totals" * bool(dataset.total_row)
        size = f": {rows}, {plural(len(dataset.columns), 'column')}"
    except InputError as error:
        dataset, fault, size = None, str(error), ""
    with st.container(horizontal=True, vertical_alignment="center"):
        show.text(upload.name + size, "title")
        with st.popover("Another file", icon=":material/upload:", key=widgets.key("another")):
            _chooser("Study file")
    if fault:
        show.error(fault)
    _preview(upload, dataset)
    if dataset is None:
        return "Correct how the file is read, or choose another file."
    _notice(work)
    return columns.render(work, file)

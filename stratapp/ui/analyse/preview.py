"""The first rows of a file, and correcting how it is read."""

from contextlib import suppress
from dataclasses import replace
from html import escape

import streamlit as st

from stratapp.ui import show, state, widgets
from stratapp.upload import Upload
from stratcore import InputError
from stratcore.intake.dataset import MemoryDataset, ReadOptions

_PREVIEW_ROWS, _PREVIEW_COLUMNS, _PREVIEW_LETTERS = 20, 100, 60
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


def _corrections(upload: Upload, dataset: MemoryDataset | None) -> ReadOptions:
    """Each box is empty until the user overrules what was detected."""
    now, detected = upload.reading, dataset.detected if dataset else ReadOptions()
    kind = dataset.format if dataset else "text"

    def choice(label: str, options: dict[str, str], value: str | None, found: str | None) -> str | None:
        hint = f"Detected: {options.get(found, found)}" if found else "Automatic"
        labels = {"": hint} | options | ({value: value} if value and value not in options else {})
        return widgets.pick(label, labels, value or "", f"reading {label}") or None

    with st.container(horizontal=True):
        if kind not in ("workbook", "Parquet"):
            now = replace(now, encoding=choice("Encoding", {e: e for e in _ENCODINGS}, now.encoding, detected.encoding))
        if kind == "text":
            now = replace(now, separator=choice("Separator", _SEPARATORS, now.separator, detected.separator))
    with st.container(horizontal=True):
        if kind in ("text", "workbook"):
            hint = "Automatic" if detected.header_row is None else f"Detected: {detected.header_row}"
            limits = {"min_value": 0, "max_value": 100, "step": 1, "help": "0 if no row names the columns."}
            row = widgets.number("Row of names", now.header_row, "reading header", placeholder=hint, **limits)
            now = replace(now, decimal=choice("Decimal mark", _MARKS, now.decimal, None), header_row=row)
    return now


def _cell(text: str) -> str:
    return escape(text if len(text) <= _PREVIEW_LETTERS else f"{text[:_PREVIEW_LETTERS]}…")


def _first_rows(dataset: MemoryDataset, most_height: int) -> None:
    """A plain table, which is drawn half a second sooner than Streamlit's grid."""
    names = dataset.columns[:_PREVIEW_COLUMNS]
    heads = "".join(f'<th title="{escape(dataset.labels.get(name, ""))}">{_cell(name)}</th>' for name in names)
    rows = ("".join(f"<td>{_cell(text)}</td>" for text in row) for row in dataset.head(names, _PREVIEW_ROWS))
    st.html(
        f'<div class="display preview" tabindex="0" style="max-height: {most_height}px">'
        f'<table aria-label="The first rows of the file"><thead><tr>{heads}</tr></thead>'
        f"<tbody>{''.join(f'<tr>{row}</tr>' for row in rows)}</tbody></table></div>"
    )
    if len(names) < len(dataset.columns):
        show.text(f"The preview shows the first {len(names)} columns.", "small")


def before_a_result(upload: Upload) -> None:
    with suppress(InputError):  # the controls report it
        dataset = upload.dataset()
        show.text("The first rows", "title")
        _first_rows(dataset, 318)


def render(upload: Upload, dataset: MemoryDataset | None) -> None:
    reading = upload.reading
    if len(upload.sheets) > 1:
        current = dataset.detected.sheet if dataset else reading.sheet
        label = "Table" if dataset and dataset.format != "workbook" else "Sheet"
        if (sheet := widgets.one_of(label, upload.sheets, current, "sheet")) != current:
            reading = ReadOptions(sheet)
    show.text(" ".join([*dataset.notes, *dataset.warnings]) if dataset else "", "small")
    with st.container(), st.expander("See or correct how the file is read", expanded=not dataset, type="compact"):
        if dataset:
            _first_rows(dataset, 178)
        corrected = _corrections(upload, dataset)
    if (reading := corrected if reading == upload.reading else reading) != upload.reading:
        upload.reading, state.visit().arrived = reading, upload
        st.rerun()

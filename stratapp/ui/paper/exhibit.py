"""A table of a paper on the page, with buttons to download it on its own."""

import streamlit as st

from stratapp.ui import show
from stratcore.wording.display import Display

_MOST_FAULTS = 3


def _as_word(table: Display) -> bytes:
    from stratapp.reports.word import write_word_table

    return write_word_table(table)


def _as_excel(table: Display) -> bytes:
    from stratapp.reports.workbook import write_workbook

    return write_workbook({table.title[:31]: table})


def table(display: Display | None, key: str = "") -> None:
    if display is None:
        return
    name, key = display.title.lower(), f"{display.title} {key}"
    with st.container(gap="xsmall"):
        show.table(display, captioned=True)
        with st.container(horizontal=True):
            show.download("Table for Word", lambda: _as_word(display), name, ".docx", type="tertiary", key=f"{key} w")
            show.download("Table for Excel", lambda: _as_excel(display), name, ".xlsx", type="tertiary", key=f"{key} x")


def faults(texts: tuple[str, ...]) -> None:
    for text in texts[:_MOST_FAULTS]:
        show.error(text)
    if len(texts) > _MOST_FAULTS:
        show.text(f"And {len(texts) - _MOST_FAULTS} more like these.", "small")

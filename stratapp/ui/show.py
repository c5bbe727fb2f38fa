"""Putting text, tables and charts on a page. Users' text goes through here, and stays text."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from html import escape
from pathlib import Path
from typing import Any, Literal

import streamlit as st

from db.errors import StorageError
from stratapp.charts.figure import Figure
from stratapp.charts.printing import MILLIMETRES, Columns, Look
from stratcore import InputError
from stratcore.wording.display import Display

# What Streamlit rewrites even when escaped: arrows and dashes, :shortcodes:, and addresses that become links.
_REWRITTEN = re.compile(r"^(<->|->|<-|--|>=|<=|~=)$|:\S+:|://|www\.|\S@\S", re.IGNORECASE)
# Words that Markdown leaves alone. Screen readers are given a label's source, so these stay as they are.
_HARMLESS = re.compile(r"(?!\d+[.)]$|:)\(?([^\W_]+([-_'/.,][^\W_]+)*)?%?\)?[.,;:?]?")
_LONG_TABLE = 24
_COPY_SCRIPT = Path(__file__).with_name("copy_table.js").read_text("utf-8")
_WIDTHS: dict[Columns, str] = {2: f"Two columns, {MILLIMETRES[2]} mm", 1: f"One column, {MILLIMETRES[1]} mm"}


def plain(text: str) -> str:
    """Markdown that shows `text` as it is, for labels and alerts."""

    def word(match: re.Match[str]) -> str:
        if _REWRITTEN.search(match[0]):
            fence = "`" * (1 + max(map(len, re.findall("`+", match[0])), default=0))
            return f"{fence} {match[0]} {fence}"
        if _HARMLESS.fullmatch(match[0]):
            return match[0]
        return re.sub(r"[!-/:-@\[-`{-~]", lambda mark: f"&#{ord(mark[0])};", match[0])

    return "  \n".join(re.sub(r"\S+", word, line.strip()) for line in text.splitlines())


def text(words: str, style: Literal["", "small", "title", "lines"] = "") -> None:
    if words:
        st.html(f'<p class="said {style}">{escape(words)}</p>')


def bullets(texts: Iterable[str]) -> None:
    if items := "".join(f"<li>{escape(each)}</li>" for each in texts):
        st.html(f'<ul class="findings">{items}</ul>')


def heading(words: str) -> None:
    st.html(f'<h2 class="said">{escape(words)}</h2>')


def info(words: str) -> None:
    st.info(plain(words), icon=":material/info:")


def warning(words: str) -> None:
    st.warning(plain(words), icon=":material/warning:")


def error(words: str) -> None:
    st.error(plain(words), icon=":material/error:")


@contextmanager
def faults() -> Iterator[None]:
    """Show bad input or a faulty database as a message, and go on with the page after the block."""
    try:
        yield
    except InputError as fault:
        error(str(fault))
    except StorageError as fault:
        error(f"{fault} Nothing was changed, and you can still analyse and export.")


def prepare_copying() -> None:
    """Once a page: the script behind the Copy button of every table."""
    st.components.v2.component("copy_table", js=_COPY_SCRIPT)(key="copy tables")


def table(display: Display | None, titled: bool = True, captioned: bool = False) -> None:
    if not display:
        return
    words = display.caption if captioned and display.caption else display.title
    title = f'<p class="said title">{escape(words)}</p>' if titled else ""
    copy = '<button type="button" class="copy-table" aria-live="polite" title="For Word or Excel">Copy</button>'
    body = display.as_html()
    if (rows := len(display.rows)) > _LONG_TABLE:
        body = f'<div class="long">{body}<p class="table-note hint">Scroll the table for all {rows:,} rows.</p></div>'
    st.html(f'<div class="exhibit"><div class="above">{title}{copy}</div>{body}</div>')


def tabs(parts: Mapping[str, Callable[..., None]], key: str, *arguments: object) -> None:
    """A tab for each part. Only the open one is worked out."""
    for tab, part in zip(st.tabs(list(parts), key=key, on_change="rerun"), parts.values(), strict=True):
        if tab.open:
            with tab:
                part(*arguments)


def folds(parts: Mapping[str, Callable[..., None]], *arguments: object) -> None:
    """A folded section for each part. Only the open ones are worked out."""
    with st.container(gap="xsmall"):
        for label, part in parts.items():
            if (fold := st.expander(label, key=f"fold {label}", on_change="rerun")).open:
                with fold:
                    part(*arguments)


def download(label: str, content: Callable[[], bytes] | bytes, name: str, suffix: str, **looks: Any) -> None:
    """A callable makes the file only when it is asked for."""
    stem = re.sub(r"\W+", "-", name).strip("-")[:60] or "analysis"
    st.download_button(label, content, stem + suffix, on_click="ignore", icon=":material/download:", **looks)


@st.fragment
def _figure_downloads(drawn: Figure, key: str) -> None:
    menu = st.popover("Download", icon=":material/download:", type="tertiary", key=f"{key}-menu", on_change="rerun")
    if not menu.open:
        return
    with menu:
        columns = st.radio("Width", list(_WIDTHS), format_func=_WIDTHS.__getitem__, key=f"{key}-width")
        look = Look(columns, st.checkbox("In grey", key=f"{key}-grey"))
        if lacking := drawn.missing_font():
            warning(lacking)
        with st.container(horizontal=True):
            for suffix, make in ((".svg", drawn.svg), (".png", drawn.png), (".pdf", drawn.pdf)):
                download(suffix[1:].upper(), partial(make, look), drawn.title.lower(), suffix, key=key + suffix)


def figure(drawn: Figure | None, key: str = "", titled: bool = True) -> None:
    """A chart with its note, and buttons to download it."""
    if drawn is None:
        return
    key = re.sub(r"\W+", "-", f"figure {drawn.title} {key}")
    with st.container(key=key, gap="xsmall"):
        text(drawn.title if titled else "", "title")
        st.vega_lite_chart(spec=drawn.spec(), width="stretch")
        with st.container(horizontal=True, vertical_alignment="center"):
            text(drawn.note, "small")
            _figure_downloads(drawn, key)

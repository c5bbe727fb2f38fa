"""Widgets that start from a value of the work, and keep what was entered across pages.

Labels are plain text. `name` must be unique on the page; what it names starts afresh when the work is refreshed.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

import pandas as pd
import streamlit as st

from stratapp.ui import state
from stratapp.ui.show import plain
from stratapp.work.data import Grid

T = TypeVar("T")


def key(name: str) -> str:
    return f"{state.work().epoch} {name}"


def _kept(name: str, extra: dict[str, Any]) -> dict[str, Any]:
    return {"key": key(name), "persist_state": "session", **extra}


def one_of(label: str, options: Sequence[T], value: T | None, name: str, **extra: Any) -> T | None:
    return st.selectbox(plain(label), options, options.index(value) if value in options else None, **_kept(name, extra))


def pick(label: str, options: dict[T, str], value: T, name: str, **extra: Any) -> T:
    """One of a few fixed choices, in a list that drops down."""
    chosen = one_of(label, list(options), value, name, format_func=options.get, filter_mode=None, **extra)
    return value if chosen is None else chosen


def switch(label: str, options: dict[T, str], value: T, name: str, **extra: Any) -> T:
    """One of a few fixed choices, all in view."""
    shown = {"default": value, "required": True, "format_func": options.get}
    chosen = st.segmented_control(plain(label), list(options), **_kept(name, extra | shown))
    return value if chosen is None else chosen


def some_of(label: str, options: Sequence[str], values: Iterable[str], name: str, **extra: Any) -> tuple[str, ...]:
    default = [value for value in values if value in options]
    return tuple(
        st.multiselect(plain(label), options, default, **_kept(name, {"select_all": False, "wrap": True} | extra))
    )


def tick(label: str, value: bool, name: str, **extra: Any) -> bool:
    return st.checkbox(plain(label), value, **_kept(name, extra))


def number(label: str, value: Any, name: str, **extra: Any) -> Any:
    return st.number_input(plain(label), value=value, **_kept(name, extra))


def line(label: str, value: str, name: str, **extra: Any) -> str:
    return st.text_input(plain(label), value, **_kept(name, extra))


def editor(
    name: str, rows: Grid, columns: dict[str, Any], keep: Callable[[Grid], None], dynamic: bool = False, **extra: Any
) -> None:
    """A grid of text that passes its rows to `keep` at each edit, even one that is followed by a page switch.

    Streamlit holds edits as changes to the frame that the grid started from, so that frame must stay as it is.
    """
    own, start = key(name), key(f"{name} start")
    if own not in st.session_state or start not in st.session_state:
        st.session_state[start] = rows, columns
    base, settings = st.session_state[start]

    def apply() -> None:
        changes = st.session_state[own]
        edited = [
            dict(zip(settings, row, strict=True)) | changes["edited_rows"].get(i, {}) for i, row in enumerate(base)
        ]
        left = [row for i, row in enumerate(edited) if i not in changes["deleted_rows"]]
        keep(tuple(tuple(row.get(column) or "" for column in settings) for row in [*left, *changes["added_rows"]]))

    st.data_editor(
        pd.DataFrame(base, columns=list(settings), dtype="string"),
        key=own,
        on_change=apply,
        column_config=settings,
        num_rows="dynamic" if dynamic else "fixed",
        hide_index=True,
        placeholder="",
        **extra,
    )


def section(label: str, in_use: bool) -> Any:
    """An expander that starts open if its contents are in use, and then stays as the user leaves it."""
    return st.expander(label, st.session_state.setdefault(key(f"section {label}"), in_use))

"""Keeping the open work as a draft, and taking a draft up again."""

from contextlib import suppress
from datetime import datetime, timedelta

import streamlit as st

from db.drafts import DraftEntry
from db.errors import StorageError
from stratapp.ui import show, state, visitor
from stratcore import InputError


def when(moment: datetime) -> str:
    """In the visitor's own time."""
    offset = st.context.timezone_offset
    local = moment - timedelta(minutes=offset or 0)
    return f"{local.day} {local:%b %Y, %H:%M}" + (" UTC" if offset is None else "")


def keep(visit: state.Visit) -> None:
    for work in filter(None, (visit.work, visit.other_source)):
        if work is visit.work or not work.is_drafted:
            work.keep_draft(lambda: visitor.drafts(visit), visit.announcement if work is visit.work else "")


def resume(entry: DraftEntry) -> None:
    with show.faults():
        state.offer(visitor.opener().draft(entry.id))
        state.visit().last_draft = None
        st.rerun()


def offer_last() -> None:
    """To someone who comes back after closing the tab, and so has lost its address."""
    visit = state.visit()
    if visit.first_run and not visit.work.unsaved and not visit.work.link:
        with suppress(InputError, StorageError):
            visit.last_draft = next(iter(visitor.drafts(visit).entries()), None)
    if entry := visit.last_draft:
        with st.container(horizontal=True, vertical_alignment="center", border=True, key="last-draft"):
            show.text(f"Unsaved work from {when(entry.changed_at)}: {entry.title}", "small")
            if st.button("Resume", type="primary"):
                resume(entry)
            if st.button("Not now", type="tertiary"):
                visit.last_draft = None
                st.rerun()

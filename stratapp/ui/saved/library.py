"""The list of saved analyses, and what can be done to each."""

from dataclasses import replace
from datetime import timedelta

import streamlit as st

from db.archive import write_archive
from db.repository import Entry, Repository
from stratapp.ui import show, state
from stratapp.work.editing import Work

_PAGE = 20


def _when(entry: Entry) -> str:
    offset = st.context.timezone_offset
    time = entry.saved_at - timedelta(minutes=offset or 0)
    return f"{time.day} {time:%b %Y, %H:%M}{' UTC' * (offset is None)}"


def _describe(entry: Entry, title: str) -> None:
    with st.container(gap="xxsmall"):
        show.text(title, "title")
        show.text(entry.summary)
        show.text(entry.notes if len(entry.notes) <= 600 else entry.notes[:600] + "…", "lines")
        show.text(
            f"Saved {_when(entry)}" + (f", version {entry.number} of {entry.latest}" * (entry.latest > 1)), "small"
        )


def _open_button(repository: Repository, entry: Entry, number: int | None = None) -> None:
    if st.button("Open", key=f"open {entry.id} {number}", type="primary"):
        with show.faults():
            state.offer(Work.of_saved(*repository.open(entry.id, number)))
            st.rerun()


@st.dialog("Rename")
def _rename(repository: Repository, entry: Entry) -> None:
    with st.form("rename", border=False):
        name = st.text_input("New name", entry.name)
        if st.form_submit_button("Rename", type="primary"):
            with show.faults():
                name, work = repository.rename(entry.id, name), state.work()
                if work.saved and work.saved.id == entry.id:
                    work.saved = replace(work.saved, name=name)
                st.rerun()


@st.dialog("Versions", width="medium")
def _versions(repository: Repository, entry: Entry) -> None:
    with show.faults():
        for version in repository.history(entry.id):
            with st.container(border=True):
                _describe(version, f"Version {version.number}")
                _open_button(repository, version, version.number)


@st.dialog("Export")
def _export(repository: Repository, entry: Entry) -> None:
    show.text(f"“{entry.name}” with all its versions, as a file that any copy of this app can import.")
    with show.faults():
        show.download("Download JSON", write_archive(repository.export(entry.id)), entry.name, ".json")


@st.dialog("Delete")
def _delete(repository: Repository, entry: Entry) -> None:
    show.text(f"Delete “{entry.name}” with all its versions? You can restore it from the Deleted tab.")
    if st.button("Delete", type="primary"):
        with show.faults():
            repository.delete(entry.id)
            work = state.work()
            if work.saved and work.saved.id == entry.id:
                work.saved = None
            state.tell(f"Deleted “{entry.name}”. The Deleted tab can restore it.")
            st.rerun()


@st.dialog("Erase for good")
def _erase(repository: Repository, entry: Entry) -> None:
    show.text(f"Erase “{entry.name}” and all its versions? This cannot be undone.")
    if st.button("Erase", type="primary"):
        with show.faults():
            repository.erase(entry.id)
            st.rerun()


def _page_of(entries: list[Entry], key: str) -> list[Entry]:
    if len(entries) <= _PAGE:
        return entries
    starts = range(0, len(entries), _PAGE)
    labels = {start: f"{start + 1:,} to {min(start + _PAGE, len(entries)):,} of {len(entries):,}" for start in starts}
    start = st.selectbox("Showing", starts, format_func=labels.__getitem__, key=key, width=240)
    return entries[start : start + _PAGE]


def listing(repository: Repository) -> None:
    search = st.text_input("Search", placeholder="Names, notes and variables", icon=":material/search:", live=True)
    entries = repository.entries(search)
    if not entries:
        show.text("No analysis matches that." if search else "Nothing is saved yet. Use Save on the Analyse page.")
    for entry in _page_of(entries, "page"):
        with st.container(border=True, key=f"entry-{entry.id}"):
            _describe(entry, entry.name)
            with st.container(horizontal=True, vertical_alignment="center"):
                _open_button(repository, entry)
                actions = {"Versions": _versions} if entry.latest > 1 else {}
                for label, dialog in (actions | {"Rename": _rename, "Export": _export, "Delete": _delete}).items():
                    if st.button(label, key=f"{label} {entry.id}", type="tertiary"):
                        dialog(repository, entry)


def deleted(repository: Repository) -> None:
    entries = repository.entries(deleted=True)
    show.text("Deleted analyses stay here until you erase them." if entries else "Nothing is deleted.")
    for entry in _page_of(entries, "deleted page"):
        with st.container(border=True, key=f"entry-{entry.id}"):
            _describe(entry, entry.name)
            with st.container(horizontal=True, vertical_alignment="center"):
                if st.button("Restore", key=f"restore {entry.id}"):
                    state.tell(f"Restored “{repository.restore(entry.id)}”.")
                    st.rerun()
                if st.button("Erase for good", key=f"erase {entry.id}", type="tertiary"):
                    _erase(repository, entry)

"""The list of saved analyses, and what can be done to each."""

from dataclasses import replace

import streamlit as st

from db.repository import Entry, Repository
from stratapp.ui import show, state, visitor
from stratapp.ui.drafts import when
from stratapp.ui.saved import backup

_PAGE = 20


def _describe(entry: Entry, title: str) -> None:
    with st.container(gap="xxsmall"):
        show.text(title, "title")
        show.text(entry.summary)
        show.text(entry.notes if len(entry.notes) <= 600 else entry.notes[:600] + "…", "lines")
        facts = [f"Saved {when(entry.saved_at)}"]
        if entry.latest > 1:
            facts.append(f"version {entry.number} of {entry.latest}")
        if entry.data_kept:
            facts.append("with its data")
        show.text(", ".join(facts), "small")


def _open_button(entry: Entry, number: int | None = None) -> None:
    if st.button("Open", key=f"open {entry.id} {number}", type="primary"):
        with show.faults():
            state.offer(visitor.opener().saved(entry.id, number))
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
                _open_button(version, version.number)


@st.dialog("Export")
def _export(repository: Repository, entry: Entry) -> None:
    show.text(f"“{entry.name}” with all its versions, as a file that any copy of this app can import.")
    with show.faults():
        backup.offer_download("Download JSON", repository.export(entry.id), entry.name)


@st.dialog("Remove data")
def _remove_data(repository: Repository, entry: Entry) -> None:
    show.text(f"Remove the data kept with “{entry.name}”? Its counts and results stay. This cannot be undone.")
    if st.button("Remove data", type="primary"):
        with show.faults():
            repository.forget_data(entry.id)
            work = state.work()
            if work.saved and work.saved.id == entry.id:
                work.saved = replace(work.saved, data_kept=False)
            st.rerun()


@st.dialog("Delete")
def _delete(repository: Repository, entry: Entry) -> None:
    show.text(f"Delete “{entry.name}” with all its versions? You can restore it from the Deleted tab.")
    if st.button("Delete", type="primary"):
        with show.faults():
            repository.delete(entry.id)
            work = state.work()
            if work.saved and work.saved.id == entry.id:
                work.mark_deleted()
            state.tell(f"Deleted “{entry.name}”. The Deleted tab can restore it.")
            st.rerun()


@st.dialog("Erase for good")
def _erase(repository: Repository, entry: Entry) -> None:
    show.text(f"Erase “{entry.name}” with all its versions and any data kept for it alone? This cannot be undone.")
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
    with_data = {each.id for each in repository.entries(every_version=True) if each.data_kept}
    if not entries:
        show.text("No analysis matches that." if search else "Nothing is saved yet. Use Save on the Analyse page.")
    for entry in _page_of(entries, "page"):
        with st.container(border=True, key=f"entry-{entry.id}"):
            _describe(entry, entry.name)
            with st.container(horizontal=True, vertical_alignment="center"):
                _open_button(entry)
                actions = {"Versions": _versions} if entry.latest > 1 else {}
                if entry.id in with_data:
                    actions["Remove data"] = _remove_data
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

"""The list of drafts."""

import streamlit as st

from db.drafts import LIFETIME
from db.repository import Repository
from stratapp.ui import show, state, visitor
from stratapp.ui.drafts import resume, when


def render(_: Repository) -> None:
    visit = state.visit()
    drafts = visitor.drafts(visit)
    entries = drafts.entries()
    show.text(f"Unsaved work is kept here for {LIFETIME.days} days after its last change, without a file's rows.")
    for entry in entries:
        with st.container(border=True, key=f"entry-{entry.id}"):
            with st.container(gap="xxsmall"):
                show.text(entry.title, "title")
                is_open = entry.id == visit.work.draft.id
                show.text(f"Changed {when(entry.changed_at)}" + (", and open now" if is_open else ""), "small")
            if is_open:
                continue
            with st.container(horizontal=True, vertical_alignment="center"):
                if st.button("Resume", key=f"resume {entry.id}", type="primary"):
                    resume(entry)
                with st.popover("Discard", type="tertiary"):
                    if st.button("Discard for good", key=f"discard {entry.id}"):
                        drafts.discard(entry.id)
                        visit.last_draft = None
                        st.rerun()
    if not entries:
        show.text("There are no drafts.", "small")

"""The Saved page."""

import streamlit as st

from stratapp.ui import show, visitor
from stratapp.ui.saved import backup, compare, drafts, library, workspace


def render() -> None:
    st.title("Saved analyses")
    if visitor.must_sign_in():
        show.info("Sign in to save analyses and to see your own.")
        return visitor.sign_in_button("saved")
    with show.faults():
        repository = visitor.repository()
        workspace.render()
        parts = {
            "Analyses": library.listing,
            "Compare": compare.render,
            "Drafts": drafts.render,
            "Deleted": library.deleted,
            "Backup": backup.render,
        }
        show.tabs(parts, "saved", repository)

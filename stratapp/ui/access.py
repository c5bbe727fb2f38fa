"""The page's script for screen readers and keyboards."""

from pathlib import Path

import streamlit as st

_SCRIPT = Path(__file__).with_suffix(".js").read_text("utf-8")


def prepare(announcement: str) -> None:
    """`announcement` is read out whenever it changes."""
    st.components.v2.component("access", js=_SCRIPT)(key="access", data={"announcement": announcement})

"""The Guide page."""

from pathlib import Path

import streamlit as st

from stratapp.examples import EXAMPLES
from stratapp.ui import show, state
from stratapp.work.editing import Work


def render() -> None:
    st.markdown(Path(__file__).with_name("guide.md").read_text("utf-8"))
    st.header("Examples")
    for key, example in EXAMPLES.items():
        with st.container(gap=None, key=f"example-{key}"):
            if st.button(example.title, type="tertiary", icon=":material/arrow_forward:"):
                state.offer(Work.of_example(example))
                st.rerun()
            show.text(example.lesson, "small")

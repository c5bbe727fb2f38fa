"""Entering a causal diagram's arrows: picked from lists, or as text."""

from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

from stratapp.ui import show, widgets
from stratapp.work.arrows import with_arrow, without_arrow
from stratapp.work.editing import Work
from stratcore import InputError
from stratcore.causal.diagram import Diagram

_HINT = "age -> smoking\nage -> lung cancer\nsmoking -> lung cancer"


def _rewrite(work: Work, text: str) -> None:
    work.change(drawing=replace(work.drawing, text=text))
    work.refresh()


def _variable(label: str, offered: list[str]) -> str | None:
    own = widgets.key(label)
    return st.selectbox(label, offered, None, key=own, placeholder="Choose or type", accept_new_options=True)


def _add(work: Work, drawn: Diagram | None, variables: Sequence[str]) -> None:
    """The cause stays chosen, since a confounder needs two arrows."""
    offered = [(drawn.match(name) if drawn else None) or name for name in variables if name.strip()]
    offered = list(dict.fromkeys([*offered, *(drawn.variables if drawn else ())]))
    cause, effect = _variable("Cause", offered), _variable("Effect", offered)
    with st.container(horizontal=True, vertical_alignment="center"):
        wanted = st.button("Add arrow", icon=":material/arrow_forward:", type="primary")
        if st.button("Undo", icon=":material/undo:", type="tertiary", disabled=not work.can_undo_drawing):
            work.undo()
            st.rerun()
    with st.container():
        if not wanted:
            return
        if not (cause and cause.strip() and effect and effect.strip()):
            return show.info("Choose a cause and an effect.")
        try:
            _rewrite(work, with_arrow(work.drawing.text, cause, effect))
        except InputError as error:
            return show.warning(f"The arrow was not added. {error}")
        st.session_state[widgets.key("Cause")] = work.drawing.diagram.match(cause)
        st.rerun()


def _remove(work: Work, drawn: Diagram) -> None:
    own = widgets.key("remove arrow")

    def remove() -> None:
        if arrow := st.session_state[own]:
            _rewrite(work, without_arrow(work.drawing.text, arrow))

    st.selectbox("Remove an arrow", drawn.arrows, None, " → ".join, key=own, on_change=remove, placeholder="Choose")


def _as_text(work: Work) -> None:
    own = widgets.key("arrows")

    def keep() -> None:
        work.change(drawing=replace(work.drawing, text=st.session_state[own]))

    label = "One arrow a line, from cause to effect; or paste dagitty text"
    with st.container(key="arrow-text"):
        st.text_area(label, work.drawing.text, height=170, key=own, on_change=keep, placeholder=_HINT)
    st.button("Draw")  # any click sends the text


def render(work: Work, drawn: Diagram | None, variables: Sequence[str]) -> None:
    """`variables` are offered beside those that the diagram has already."""
    _add(work, drawn, variables)
    _as_text(work)
    if drawn and drawn.arrows:
        _remove(work, drawn)

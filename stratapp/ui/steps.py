"""The steps of the controls, which fold to one line once they are finished."""

from typing import Any

import streamlit as st

from stratapp.ui import widgets
from stratapp.ui.show import plain

_LONGEST_SUMMARY = 70


def step(name: str, summary: str, finished: bool) -> Any:
    """A container for the step's widgets, which run whether it is folded or not.

    It starts folded if it is finished when the work is opened or refreshed. After that only the user folds it, so
    that nothing moves under their hand.
    """
    is_open = st.session_state.setdefault(widgets.key(f"step {name} starts open"), not finished)
    if len(summary) > _LONGEST_SUMMARY:
        summary = summary[: _LONGEST_SUMMARY - 1] + "…"
    label = f"**{name}**&ensp;{plain(summary)}" if summary else f"**{name}**"
    return st.expander(label, is_open, key=widgets.key(f"step {name}"))

"""The tabs below a result."""

import streamlit as st

from stratapp.ui import show
from stratapp.ui.analyse import checks, details
from stratapp.ui.paper import tab as paper_tab
from stratapp.work.editing import Work
from stratcore import Result
from stratcore.wording.answer import ASSUMPTIONS, journal_sentence
from stratcore.wording.methods import methods


def _write_up(_: Work, result: Result) -> None:
    if result.verdict.report == "nothing":  # not offered for copying, as if all were well
        show.warning(journal_sentence(result))
    else:
        show.text("Results", "title")
        st.code(journal_sentence(result), language=None, wrap_lines=True)
    show.text("Methods", "title")
    st.code(methods(result), language=None, wrap_lines=True)
    show.text(ASSUMPTIONS, "small")


def render(work: Work, result: Result) -> None:
    parts = {
        "Tables for a paper": paper_tab.render,
        "Checks": checks.render,
        "Details": details.render,
        "Write-up": _write_up,
    }
    show.tabs(parts, "depth", work, result)

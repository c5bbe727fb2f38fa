"""The tabs below a result."""

import streamlit as st

from stratapp.ui import show
from stratapp.ui.analyse import checks, details
from stratapp.ui.paper import tab as paper_tab
from stratapp.work.editing import Work
from stratcore import Result
from stratcore.wording.answer import ASSUMPTIONS
from stratcore.wording.methods import methods
from stratcore.wording.results_sentence import journal_sentence

TITLES = ("Tables for a paper", "Checks", "Details", "Write-up")


def write_up(results: str, how: str, is_refusal: bool) -> None:
    if is_refusal:  # not offered for copying, as if all were well
        show.warning(results)
    else:
        show.text("Results", "title")
        st.code(results, language=None, wrap_lines=True)
    show.text("Methods", "title")
    st.code(how, language=None, wrap_lines=True)
    show.text(ASSUMPTIONS, "small")


def _write_up(_: Work, result: Result) -> None:
    write_up(journal_sentence(result), methods(result), result.verdict.report == "nothing")


def render(work: Work, result: Result) -> None:
    parts = (paper_tab.render, checks.render, details.render, _write_up)
    show.tabs(dict(zip(TITLES, parts, strict=True)), "depth", work, result)

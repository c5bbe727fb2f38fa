"""All that a visit keeps in Streamlit's session state, apart from widgets' own values."""

from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from db.access import new_key
from stratapp.examples import EXAMPLES, FIRST_EXAMPLE
from stratapp.upload import Upload
from stratapp.work.editing import Work


@dataclass
class Visit:
    work: Work
    offered: Work | None = None  # waits for the user's word, because opening it would lose unsaved work
    arrived: Upload | None = None  # a file that is yet to be read
    bookmark: dict[str, str] = field(default_factory=dict)  # from the address, until it could be followed
    key: str = field(default_factory=new_key)  # stands in for the cookie where the host strips it
    messages: list[str] = field(default_factory=list)
    go_to_analysis: bool = False
    diagram_page: Any = None


def visit() -> Visit:
    if "visit" not in st.session_state:
        st.session_state.visit = Visit(Work.of_example(EXAMPLES[FIRST_EXAMPLE]), bookmark=st.query_params.to_dict())
    return st.session_state.visit


def work() -> Work:
    return visit().work


def tell(message: str) -> None:
    """Show a passing message after the next rerun."""
    visit().messages.append(message)


def replace_work(new: Work) -> None:
    current = visit()
    current.work, current.offered, current.bookmark, current.go_to_analysis = new, None, {}, True


def offer(new: Work) -> None:
    """Open other work, asking first if that would lose anything."""
    if work().unsaved:
        visit().offered = new
    else:
        replace_work(new)

"""All that a visit keeps in Streamlit's session state, apart from widgets' own values."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from db.access import new_key
from db.drafts import DraftEntry
from db.repository import Entry
from stratapp.upload import Memo, Upload
from stratapp.work.data import AwaitedFile, TypedCounts
from stratapp.work.editing import Work
from stratapp.work.opening import Address, empty_work, own_part


@dataclass
class Visit:
    """A visit starts empty, and stays so if its address cannot be followed: no other data stand in for the user's."""

    awaited: Address | None  # from the browser, until it could be followed
    work: Work = field(default_factory=empty_work)
    other_source: Work | None = None  # the last typed counts while a file is shown, or the reverse
    offered: Work | None = None  # waits for the user's word, because opening it would lose unsaved work
    arrived: Upload | None = None  # a file that is yet to be read
    dialog: Callable[[], None] | None = None  # stays open through reruns
    last_draft: DraftEntry | None = None  # from an earlier visit, on offer
    chosen_to_compare: dict[str, Entry] = field(default_factory=dict)  # as each was when last shown
    compared: Memo = field(default_factory=lambda: Memo(50))
    key: str = field(default_factory=new_key)  # stands in for the cookie where the host strips it
    messages: list[str] = field(default_factory=list)
    announcement: str = ""  # for screen readers
    first_run: bool = True
    go_to_analysis: bool = False
    diagram_page: Any = None

    @property
    def upload(self) -> Upload | None:
        return self.work.upload or (self.other_source.upload if self.other_source else None)


def visit() -> Visit:
    if "visit" not in st.session_state:
        st.session_state.visit = Visit(own_part(st.query_params.to_dict()))
    return st.session_state.visit


def work() -> Work:
    return visit().work


def tell(message: str) -> None:
    """Show a passing message after the next rerun."""
    visit().messages.append(message)


def open_dialog(dialog: Callable[[], None] | None) -> None:
    visit().dialog = dialog


def close_dialog() -> None:
    open_dialog(None)


def is_typed(each: Work) -> bool:
    return isinstance(each.data, TypedCounts)


def replace_work(new: Work, stay: bool = False) -> None:
    current = visit()
    if is_typed(new) != is_typed(current.work) and not current.first_run:
        current.other_source = current.work
    current.work, current.offered, current.awaited, current.dialog = new, None, None, None
    current.go_to_analysis, current.last_draft = not stay, None


def switch_source() -> None:
    """Between typed counts and a file. Each is work of its own, and waits while the other is shown."""
    current = visit()
    typed = is_typed(current.work)
    other = current.other_source
    if other is None or is_typed(other) == typed:
        other = current.work.for_another_study(AwaitedFile() if typed else TypedCounts())
    other.refresh()
    replace_work(other, stay=True)


def offer(new: Work, stay: bool = False) -> None:
    """Open other work. What is unsaved stays as a draft; where it cannot, the user is asked first."""
    leaving = work()
    if leaving.unsaved and not leaving.is_drafted:
        visit().offered = new
        return
    if leaving.unsaved:
        tell("Your unsaved work is kept. The Saved page has it, under Drafts.")
    replace_work(new, stay)

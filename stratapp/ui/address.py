"""The address in the browser always names what is on the page, so that a reload or a restart leads back to it."""

from pathlib import Path

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from db.errors import StorageError
from stratapp.ui import show, state, visitor
from stratapp.ui.analyse import saving
from stratapp.work.opening import Address, address_of, own_part
from stratcore import InputError

_SAVING = "saving"
_SCRIPT = Path(__file__).with_suffix(".js").read_text("utf-8")


def _went_back() -> bool:
    """Or forward. The address alone cannot tell, since a quick click may be sent with one that is out of date."""
    context = get_script_run_ctx()
    return bool(context and context.is_history_navigation)


def _open(wanted: Address) -> None:
    visit = state.visit()
    try:
        work = visitor.opener().open(wanted)
    except StorageError as error:
        show.error(f"The work at this address cannot be opened just now. {error}")
    except InputError as error:
        show.error(str(error))
    else:
        work.addresses.append(wanted)
        state.offer(work, stay=True)
        visit.awaited = None


def follow() -> None:
    """An address that cannot be followed yet is tried again, since a recovery key or the database may come later."""
    visit, shown = state.visit(), own_part(st.query_params.to_dict())
    if visit.work.unsaved:
        visit.awaited = None
    if _went_back():
        visit.awaited = None if shown in visit.work.addresses else shown
    if visit.awaited is not None:
        _open(visit.awaited)
    if visit.first_run and _SAVING in st.query_params:
        state.open_dialog(saving.dialog)


@st.fragment(run_every=3600)
def _redraw_on_reconnecting() -> None:
    """A page with a timed fragment runs again as soon as it reconnects, so an old page does not stay on the screen."""


def prepare() -> None:
    visit = state.visit()
    waiting = visit.first_run and visit.work.unsaved
    script = st.components.v2.component("address", js=_SCRIPT)
    script(key="address", data={"waiting": waiting}, on_ready_change=lambda: None)
    _redraw_on_reconnecting()


def update() -> None:
    """Not on the first run, before the page's script is there to keep it from adding a step to the history."""
    visit = state.visit()
    address = address_of(visit.work) if visit.awaited is None else visit.awaited
    if visit.awaited is None and address not in visit.work.addresses:
        visit.work.addresses.append(address)
    if visit.dialog is saving.dialog:  # so that it is open again after a restart, with what was typed in it
        address = address | {_SAVING: "1"}
    if not visit.first_run and address != st.query_params.to_dict():
        st.query_params.from_dict(address)

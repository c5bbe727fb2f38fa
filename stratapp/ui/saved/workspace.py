"""Whose library this is: signing out, and the recovery key."""

import streamlit as st

from db import access
from stratapp import settings
from stratapp.ui import show, state, visitor


def _make_key(exists: bool) -> None:
    if exists:
        st.caption("Replacing the key stops the old one, and disconnects the other browsers that entered it.")
    else:
        st.caption("A recovery key opens this workspace in another browser, or after cookies are cleared.")
    if st.button("Replace recovery key" if exists else "Make a recovery key"):
        st.code(access.replace_recovery_key(settings.database(), visitor.browser_key()), language=None, wrap_lines=True)
        show.warning("Copy this key now: it is shown only once. Whoever has it can open your analyses.")


def _enter_key() -> None:
    with st.form("recovery", border=False, clear_on_submit=True):
        typed = st.text_input("Recovery key of another workspace", type="password", autocomplete="off")
        if st.form_submit_button("Open that workspace"):
            with show.faults():
                access.join(settings.database(), visitor.browser_key(), typed)
                state.tell("That workspace is open. What was saved here before comes back if you leave it.")
                st.rerun()


def _by_key() -> None:
    database, owner = settings.database(), visitor.owner()
    exists = access.has_recovery_key(database, owner)
    if visitor.has_cookie():
        show.text("This workspace is private to this browser, by a cookie.", "small")
    else:
        show.warning(
            "This host or browser keeps no cookie, so the app will not know you after a reload. Make a recovery key "
            "and enter it on each visit: without it, what you save here cannot be reached again."
        )
    with st.expander("Recovery key", expanded=not visitor.has_cookie(), icon=":material/key:"):
        _make_key(exists)
        _enter_key()
        if owner != access.own_workspace(visitor.browser_key()) and st.button("Leave this workspace"):
            access.leave(database, visitor.browser_key())
            st.rerun()


def render() -> None:
    if visitor.mode() == "key":
        _by_key()
    elif visitor.mode() == "login":
        with st.container(horizontal=True, vertical_alignment="center"):
            show.text(f"Signed in as {st.user.get('email') or st.user.get('name') or st.user.get('sub')}.", "small")
            st.button("Sign out", icon=":material/logout:", on_click=st.logout)

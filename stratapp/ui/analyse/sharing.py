"""The dialog that gives a link to the result."""

from pathlib import Path
from urllib.parse import urlsplit

import streamlit as st

from stratapp.ui import show, state, visitor
from stratapp.work.links import write_link

_SCRIPT, _STYLE = (Path(__file__).with_suffix(suffix).read_text("utf-8") for suffix in (".js", ".css"))
_BUTTON = '<button type="button" aria-live="polite">Copy the link</button>'


@st.dialog("Share a link", on_dismiss=state.close_dialog)
def dialog() -> None:
    with show.faults():
        work = state.work()
        result = work.result()
        text = write_link(result, work.drawing.text)
        page = urlsplit(st.context.url or "")._replace(query=f"counts={text}", fragment="")
        st.code(page.geturl(), language=None)
        st.components.v2.component("copy_link", html=_BUTTON, css=_STYLE, js=_SCRIPT)(data={"link": page.geturl()})
        account = " It also holds the account of the file's rows, with any values that it quotes."
        if result.tables.paper:
            account += " The counts and means of the tables for a paper are in it too."
        show.text(
            "The link itself holds the counts of every stratum, the names, the options and any causal diagram. "
            "Nothing is stored, so it cannot be withdrawn: whoever has it, or sees it in a browser's history or a "
            "server's log, can read them. Small counts can describe single people."
            + (account if result.tables.source else ""),
            "small",
        )
        if visitor.mode() == "local":
            show.info(
                "This app runs on your own machine. To open the link, others need a copy of the app: they put its "
                "address in place of the part before the question mark."
            )

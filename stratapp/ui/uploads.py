"""Taking a file from an uploader."""

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx


def take(widget_key: str) -> tuple[str, bytes] | None:
    """The file's name and content. Streamlit would hold it too, until the visit ends."""
    if not (given := st.session_state.get(widget_key)):
        return None
    if context := get_script_run_ctx():
        context.uploaded_file_mgr.remove_file(context.session_id, given.file_id)  # type: ignore[attr-defined]
    return given.name, given.getvalue()

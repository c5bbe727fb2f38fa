"""The operator's settings, and what the whole server shares because of them."""

import os
from contextlib import suppress
from functools import cache
from typing import Any

import streamlit as st
from streamlit.errors import StreamlitSecretNotFoundError

from db.database import Database, default_url
from stratapp.work.memory import DEFAULT_MEGABYTES, Room
from stratcore import InputError

_database, _room = cache(Database), cache(Room)


def setting(name: str) -> Any:
    """From the environment, or else from Streamlit's secrets."""
    with suppress(StreamlitSecretNotFoundError):
        return os.environ.get(name) or st.secrets.get(name)
    return None


def is_on(name: str) -> bool:
    return str(setting(name) or "").lower() not in ("", "0", "false", "no", "off")


def database() -> Database:
    return _database(str(setting("STRATIFY_DATABASE_URL") or default_url()))


def room() -> Room:
    given = str(setting("STRATIFY_MEMORY_MB") or DEFAULT_MEGABYTES).strip()
    if not given.isdecimal():
        raise InputError(f"STRATIFY_MEMORY_MB is “{given}”. Set it to a whole number of megabytes, such as 2000.")
    return _room(int(given))

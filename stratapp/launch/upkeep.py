"""What the server clears away by the clock: ended visits with their files, and expired drafts."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from typing import Any

import streamlit as st
from streamlit import runtime
from streamlit.runtime.state import SessionState

_SWEEP_SECONDS = 20
_DRAFT_SECONDS = 3600


def _end_expired_visits() -> int:
    """Streamlit would drop them only when another visitor leaves, and has no public way to do it sooner."""
    manager: Any = runtime.get_instance()._session_mgr
    with manager._storage_lock:
        expired = manager._session_storage._cache.expire()
    for _, visit in expired:
        visit.session.shutdown()
        # Streamlit's main loop still refers to the last visit that it served.
        visit.session._session_state = SessionState()
        visit.session._fragment_storage.clear()
    return len(expired)


def _erase_expired_drafts() -> None:
    from db.drafts import erase_expired
    from db.errors import StorageError
    from stratapp.settings import database

    with suppress(StorageError):  # it is logged
        erase_expired(database())


async def _sweep_visits() -> None:
    pause = max(1, min(_SWEEP_SECONDS, st.get_option("server.disconnectedSessionTTL") / 2))
    while True:
        await asyncio.sleep(pause)
        if _end_expired_visits():
            await asyncio.sleep(1)  # for their scripts to stop
            await asyncio.to_thread(_give_back)


def _give_back() -> None:
    from stratapp.work.memory import give_back

    give_back()


async def _sweep_drafts() -> None:
    await asyncio.sleep(_SWEEP_SECONDS)
    while True:
        await asyncio.to_thread(_erase_expired_drafts)
        await asyncio.sleep(_DRAFT_SECONDS)


@asynccontextmanager
async def upkeep(_: st.App) -> AsyncIterator[None]:
    tasks = [asyncio.create_task(sweep()) for sweep in (_sweep_visits, _sweep_drafts)]
    yield
    for task in tasks:
        task.cancel()

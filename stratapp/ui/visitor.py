"""Who is visiting, and so whose analyses they may see."""

import ipaddress
from collections.abc import Mapping
from contextlib import suppress
from typing import Literal
from urllib.parse import urlsplit

import streamlit as st

from db import access
from db.drafts import Drafts
from db.repository import Quota, Repository
from stratapp.launch.server import COOKIE
from stratapp.settings import database, is_on, room, setting
from stratapp.ui import state
from stratapp.work.opening import Opener
from stratcore import InputError

Mode = Literal["local", "login", "key"]
_PROXY_HEADERS = ("forwarded", "x-forwarded-", "x-real-ip", "via", "cf-connecting-ip", "true-client-ip")


def _is_loopback(host: str | None) -> bool:
    with suppress(ValueError):
        return host == "localhost" or ipaddress.ip_address(host or "").is_loopback
    return False


def is_own_machine(address: str | None, headers: Mapping[str, str]) -> bool:
    """Bound to loopback, and asked for by a loopback name with no sign of a proxy."""
    sent = {name.lower(): value for name, value in headers.items()}
    with suppress(ValueError):
        hosts = (address, urlsplit(f"//{sent.get('host', 'localhost')}").hostname)
        origin = urlsplit(sent.get("origin", "//localhost")).hostname
        return all(map(_is_loopback, (*hosts, origin))) and not any(name.startswith(_PROXY_HEADERS) for name in sent)
    return False


def mode() -> Mode:
    if not is_on("STRATIFY_HOSTED") and is_own_machine(st.get_option("server.address"), st.context.headers):
        return "local"
    return "login" if isinstance(setting("auth"), Mapping) else "key"


def must_sign_in() -> bool:
    return mode() == "login" and not st.user.get("is_logged_in")


def sign_in_button(key: str) -> None:
    auth = setting("auth")
    named = [name for name, each in auth.items() if isinstance(each, Mapping) and "client_id" in each]
    for provider in [None] if "client_id" in auth else named:
        label = f"Sign in with {provider}" if provider else "Sign in"
        st.button(label, key=f"{key} {label}", icon=":material/login:", on_click=st.login, args=(provider,))


def has_cookie() -> bool:
    return access.is_key(st.context.cookies.get(COOKIE, ""))


def is_known_again() -> bool:
    """Whether this visitor will be recognised after a reload."""
    return mode() == "local" or has_cookie() or (mode() == "login" and not must_sign_in())


def may_keep_data() -> bool:
    return mode() == "local" or is_on("STRATIFY_KEEP_DATA")


def browser_key(visit: state.Visit | None = None) -> str:
    """Given the `visit`, this does not touch the session state, and so also works in a run that is being stopped."""
    return st.context.cookies[COOKIE] if has_cookie() else (visit or state.visit()).key


def owner(visit: state.Visit | None = None) -> str:
    if mode() == "local":
        return access.LOCAL_OWNER
    if mode() == "key":
        return access.owner_of(database(), browser_key(visit))
    if must_sign_in() or not st.user.get("sub"):
        raise InputError("Sign in to reach your saved analyses.")
    return access.login_owner(str(st.user.get("iss")), str(st.user["sub"]))


def repository() -> Repository:
    return Repository(database(), owner(), None if mode() == "local" else Quota())


def drafts(visit: state.Visit) -> Drafts:
    """Before signing in, drafts belong to the browser."""
    if mode() == "local":
        return Drafts(database(), access.LOCAL_OWNER)
    browser = access.own_workspace(browser_key(visit))
    return Drafts(database(), browser) if must_sign_in() else Drafts(database(), owner(visit), browser)


def opener() -> Opener:
    visit = state.visit()
    return Opener(repository, lambda: drafts(visit), room(), visit.upload)

"""Signing in. A cookie keeps the sign-in over a reload, so that no secret is in the address bar."""

import hashlib
import json

import streamlit as st

from elicit.store.database import Database
from elicit.web import widgets
from elicit.web.file_response import own_path
from elicit.workflow import accounts
from elicit.workflow.core.access import Caller

MISMATCH = "The two passwords differ. Type them again."


def cookie_name(host: str) -> str:
    """Cookies ignore ports. So the name depends on the app's whole address, of which `host` includes the port."""
    address = f"{host}{own_path('')}"
    return f"elicit_sign_in_{hashlib.sha256(address.encode()).hexdigest()[:12]}"


def _own_cookie() -> str:
    return cookie_name(st.context.headers.get("Host") or "")


def _keep(token: str) -> None:
    """Streamlit can read cookies, but only the browser can set one."""
    seconds = int(accounts.SIGN_IN_LASTS.total_seconds()) if token else 0
    cookie = json.dumps(f"{_own_cookie()}={token}; Path={own_path('')}; Max-Age={seconds}; SameSite=Strict")
    widgets.script(f"document.cookie = {cookie} + (location.protocol === 'https:' ? '; Secure' : '')")


def signed_in(database: Database) -> Caller | None:
    """The signed-in user. With none, this draws the page for signing in."""
    token = st.session_state.get("token", st.context.cookies.get(_own_cookie(), ""))
    caller = accounts.signed_in(database, token) if isinstance(token, str) and token else None
    with st.sidebar if caller else st.container():
        if "token" in st.session_state:
            _keep(token if caller else "")
    if caller is not None:
        st.query_params.pop(accounts.SETUP_PARAMETER, None)
        return caller
    with st.container(horizontal_alignment="center"), st.container(width=420):
        st.title("elicit")
        if accounts.SETUP_PARAMETER in st.query_params and accounts.needs_setup(database):
            _set_up(database, st.query_params[accounts.SETUP_PARAMETER])
        elif not accounts.has_accounts(database):
            widgets.empty(
                "There is no account yet. Open the set-up link that was shown when this app was started. "
                "Starting it again gives a new link."
            )
        else:
            _sign_in(database)
        widgets.text("Experts need no account. Please open the personal link that you were sent.", "quiet")
    return None


def _start(token: str) -> None:
    st.session_state.clear()  # the password, and whatever an earlier user left in this tab
    st.session_state["token"] = token
    st.rerun()


def sign_out(caller: Caller) -> None:
    accounts.sign_out(caller)
    st.query_params.clear()
    _start("")


def _sign_in(database: Database) -> None:
    with st.form("sign-in"):
        name = st.text_input("User name", autocomplete="username")
        password = st.text_input("Password", type="password", autocomplete="current-password")
        if st.form_submit_button("Sign in", type="primary"):
            with widgets.guarded():
                _start(accounts.sign_in(database, name, password))


def new_password(label: str = "Password") -> str | None:
    """None if the two entries differ."""
    first = st.text_input(f"{label}, {accounts.MIN_PASSWORD} characters or more", type="password")
    return first if first == st.text_input("The same again", type="password") else None


def _set_up(database: Database, token: str) -> None:
    widgets.text("Make the first facilitator's account. You can add colleagues afterwards.")
    with st.form("set-up"):
        name, password = st.text_input("User name", autocomplete="username"), new_password()
        if st.form_submit_button("Make the account", type="primary"):
            if password is None:
                widgets.error(MISMATCH)
            else:
                with widgets.guarded():
                    _start(accounts.set_up(database, token, name, password))

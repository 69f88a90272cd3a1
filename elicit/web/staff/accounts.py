"""The page on which users change their password, and facilitators manage the accounts and take a backup."""

from collections.abc import Callable

import streamlit as st

from elicit.report.tables.records import account_table
from elicit.web import widgets
from elicit.web.staff.sign_in import MISMATCH, new_password
from elicit.workflow import accounts
from elicit.workflow.core.access import STAFF, Caller, Role
from elicit.workflow.retention import backup


def _submit(label: str, password: str | None, action: Callable[[str], None], message: str) -> None:
    if st.form_submit_button(label, type="primary"):
        if password is None:
            widgets.error(MISMATCH)
        else:
            widgets.act(lambda: action(password), message)


def page(caller: Caller) -> None:
    names = [caller.name]
    if caller.role is Role.FACILITATOR:
        users = accounts.users(caller)
        names += [each.name for each in users if each.name != caller.name]
        widgets.table(account_table(users))
        with st.expander("Add an account"), st.form(widgets.fresh("add-user"), border=False):
            name = st.text_input("User name", autocomplete="off")
            captions = [
                "Runs studies, and sees who said what.",
                "Sees pooled results of closed rounds, and sets the method.",
            ]
            role = st.radio("Role", STAFF, 1, str.capitalize, captions=captions)
            _submit(
                "Add the account",
                new_password(),
                lambda password: accounts.add_user(caller, name, role, password),
                "The account is added.",
            )
        if names[1:]:
            with st.expander("Remove an account"):
                leaving = st.selectbox("Account to remove", names[1:], None)
                if st.button("Remove", disabled=leaving is None) and leaving:
                    widgets.act(lambda: accounts.remove_user(caller, leaving), "The account is removed.")
    with (
        st.expander("Change a password", expanded=caller.role is Role.ANALYST),
        st.form(widgets.fresh("password"), border=False),
    ):
        whose = st.selectbox("Account", names)
        _submit(
            "Set the password",
            new_password("New password"),
            lambda password: accounts.set_password(caller, whose, password),
            "The password is set.",
        )
    if caller.role is Role.FACILITATOR:
        st.header("Backup")
        widgets.text(
            "A copy of the whole database, with all studies and their personal data. Keep it somewhere safe."
        )
        widgets.download("Download a backup", "elicit-backup.sqlite", lambda: backup.backup_bytes(caller))

"""Choosing the tiers that one expert is asked."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from elicit.errors import counted
from elicit.web import widgets
from elicit.web.staff.context import PageContext
from elicit.web.staff.seen import seen
from elicit.workflow.rounds import tiers
from elicit.workflow.rounds.tiers import EarlierAnswers

_CHOICES = {EarlierAnswers.KEEP: "They still count", EarlierAnswers.EXCLUDE: "Exclude them from the results"}


def tier_section(context: PageContext, expert: str) -> None:
    caller, study = context.caller, context.study
    now = tiers.expert_tiers(caller, study, expert)
    opened = seen(widgets.fresh(f"tiers:{expert}"), now.in_words(now.given))
    key = opened.key("fields")
    widgets.text(
        "The expert is asked only the tiers that are ticked, in this round and in later ones.", "quiet"
    )
    chosen = [
        tier
        for tier, title in now.titles.items()
        if st.checkbox(widgets.literal(title), tier in now.given, key=f"{key}:tier:{tier}")
    ]
    earlier, reason = None, ""
    if at_stake := now.at_stake(chosen):
        earlier = st.radio(
            f"The expert has {counted(len(at_stake), 'answer')} in the tiers that you take away. They stay on record.",
            list(_CHOICES),
            None,
            _CHOICES.__getitem__,
            key=f"{key}:earlier",
        )
    if earlier is EarlierAnswers.EXCLUDE:
        reason = st.text_input("Reason for excluding them", key=f"{key}:reason")
        if warning := tiers.exclusion_warning(caller, study, expert, chosen):
            st.warning(warning)

    def save(known: Mapping[str, Any]) -> None:
        for note in tiers.give_tiers(caller, study, expert, chosen, earlier, reason, known).notes:
            widgets.notify(note)

    if not chosen:
        widgets.text("Tick at least one tier.", "doubt")
    if st.button("Save the tiers", disabled=not chosen):
        opened.save(save, "The tiers are saved.")

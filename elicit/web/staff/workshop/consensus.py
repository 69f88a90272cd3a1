"""Recording what the group agreed on, and taking it back."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import streamlit as st

from elicit.report.tables.agreed import agreed_table
from elicit.study.answers import MAX_COMMENT
from elicit.study.question import Question
from elicit.study.workshops.agreed import as_agreed, read_percentiles, takes_quantiles
from elicit.web import widgets
from elicit.web.staff import cache
from elicit.web.staff.context import PageContext
from elicit.web.staff.seen import seen_decisions
from elicit.workflow.core.decisions_in_force import DecisionKind
from elicit.workflow.results import decisions, workshop_consensus

_ONE_VALUE, _QUANTILES = "One value", "Quantiles"


def record(context: PageContext, question: Question) -> None:
    widgets.text(question.text, "strong")
    widgets.text(
        "Ask the group what an impartial observer would believe after hearing the whole discussion. The "
        "value that they agree on replaces the pooled value in the model. The individual answers stay as "
        "they are.",
        "quiet",
    )
    percentiles = _percentiles(question)
    asked = as_agreed(question, read_percentiles(percentiles) if percentiles is not None else ())
    with st.form(widgets.fresh(f"consensus:{question.id}:{len(asked.parts)}")):
        with st.container(horizontal=True):
            unit = f" ({asked.unit_label})" if asked.unit_label else ""
            entries = [
                st.text_input(
                    widgets.literal(f"{part.label or 'Agreed value'}{unit}"),
                    key=widgets.fresh(f"agreed:{question.id}:{part.id}"),
                    autocomplete="off",
                    width=240,
                )
                for part in asked.parts
            ]
        reasoning = st.text_area(
            "The group's reasoning, with no names",
            max_chars=MAX_COMMENT,
            key=widgets.fresh(f"reasoning:{question.id}"),
            help="Give the arguments that decided it, and any disagreement that is left. It goes into the report.",
        )
        experts = st.selectbox(
            "Experts who took part in the discussion",
            [None, *range(3, 101)],
            format_func=lambda each: "All who answered this question" if each is None else str(each),
            width=320,
        )

        def save(known: Mapping[str, Any]) -> None:
            found = workshop_consensus.record_consensus(
                context.caller,
                context.study,
                question.id,
                entries,
                reasoning,
                percentiles=percentiles or "",
                experts=experts,
                seen=known,
            )
            widgets.notify(" ".join([f"The consensus is recorded: {found.row.agreed}.", *found.notes]))

        opened = seen_decisions(context, "consensus")
        if st.form_submit_button("Record the consensus", key=opened.key("save"), type="primary"):
            opened.save(save, "")


def _percentiles(question: Question) -> str | None:
    """The percentiles as they are typed, or None if the group agrees on one value."""
    if not takes_quantiles(question):
        return None
    with st.container(horizontal=True):
        form = st.radio(
            "The group agreed on",
            [_ONE_VALUE, _QUANTILES],
            1 if question.states_distribution else 0,
            horizontal=True,
            key=f"agreed on:{question.id}",
        )
        if form == _ONE_VALUE:
            return None
        usual = ", ".join(f"{level * 100:g}" for level in question.levels or (0.05, 0.5, 0.95))
        return st.text_input("Percentiles", usual, key=f"percentiles:{question.id}", width=240)


def recorded(context: PageContext) -> None:
    """List the consensuses. Analysts see the list too, but only a facilitator can take one back."""
    rows = cache.cached(
        context, "consensuses", lambda: workshop_consensus.consensuses(context.caller, context.study)
    )
    if not rows:
        widgets.empty(
            'No consensus is recorded. A facilitator records one under "Workshop", after a discussion.'
        )
        return
    widgets.table(agreed_table(rows))
    if context.facilitator:
        with (
            st.expander("Take a consensus back"),
            st.form(widgets.fresh("take-back-consensus"), border=False),
        ):
            labels = {row.question: row.label for row in rows}
            question = st.selectbox("Consensus on", list(labels), format_func=labels.__getitem__)
            opened = seen_decisions(context, "take-back-consensus")
            reason = st.text_input("Why it is taken back", key=opened.key("reason"))
            if st.form_submit_button("Take the consensus back"):
                opened.save(
                    partial(
                        decisions.take_back,
                        context.caller,
                        context.study,
                        DecisionKind.CONSENSUS,
                        question,
                        reason,
                    ),
                    "The consensus is taken back.",
                )

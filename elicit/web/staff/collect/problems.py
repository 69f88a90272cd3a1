"""Settling the entries that could not be read."""

from collections.abc import Sequence
from functools import partial
from itertools import zip_longest

import streamlit as st

from elicit.report.tables.review import problem_table
from elicit.study.kinds import kind_of
from elicit.study.question import Question
from elicit.web import widgets
from elicit.web.staff.context import PageContext
from elicit.workflow.intake import problems


def entry_fields(question: Question, label: str, kept: Sequence[str] = ()) -> Sequence[str]:
    """Fields for an answer on an expert's behalf. `kept` holds the parts that stay if their field is left empty."""
    entries = [
        st.text_input(
            widgets.literal(
                f"{part.label or label} ({kind_of(question).for_part(question, index).unit_label})"
            ),
            autocomplete="off",
            placeholder=own and f"{own}, as the expert wrote",
        )
        for index, (part, own) in enumerate(zip_longest(question.parts, kept, fillvalue=None))
        if part
    ]
    return entries if any(entries) else []


def problem_section(context: PageContext) -> None:
    found = problems.problems(context.caller, context.study, settled=True)
    st.header("Problems")
    waiting = [each for each in found if not each.settled]
    if not waiting:
        widgets.empty("No entry is waiting to be settled.")
    widgets.text(f"These are the first 20 of {len(waiting)} problems." if len(waiting) > 20 else "", "quiet")
    for problem in waiting[:20]:
        with st.form(f"problem-{context.study}-{problem.number}"):
            st.html(
                widgets.paragraph(f"{problem.expert}: {problem.question.label}", "strong")
                + widgets.paragraph(f"{problem.place}: {problem.message}")
                + widgets.paragraph(problem.comment and f"Their comment: {problem.comment}", "quiet")
            )
            kept = problems.readable_entries(problem.question, problem.entries)
            entries = entry_fields(problem.question, "The answer that was meant", kept)
            widgets.text("Fill in only the lines that must change." if any(kept) else "", "quiet")
            keeps = f" To keep the stored answer, {problem.stored}, leave the field empty." * bool(
                problem.stored
            )
            widgets.text(f'Type "n/a" if the expert cannot say.{keeps}', "quiet")
            drop = not problem.stored and st.checkbox("Drop this entry, so the question stays unanswered")
            take = bool(problem.comment) and st.checkbox("Use this comment in place of the stored one")
            reason = st.text_input("Reason", placeholder="Asked by phone")
            if st.form_submit_button("Settle"):
                widgets.act(
                    partial(
                        problems.settle,
                        context.caller,
                        context.study,
                        problem.number,
                        reason,
                        entries,
                        take_comment=take,
                        drop=drop,
                    ),
                    "The problem is settled.",
                )
    if settled := [each for each in found if each.settled]:
        with st.expander(f"Settled ({len(settled)})"):
            widgets.table(problem_table(settled))

"""Working through the flags: follow-ups, replies and exclusions."""

from functools import partial

import streamlit as st

from elicit.report import words
from elicit.study.questionnaire import Question
from elicit.web import parts
from elicit.web.staff import kept
from elicit.web.staff.panel import message_buttons
from elicit.web.staff.place import Place
from elicit.web.staff.workbooks import entry_fields
from elicit.workflow import assignments, exclusions, follow_up
from elicit.workflow.analyse import Analysis
from elicit.workflow.messages import Purpose
from elicit.workflow.results import FlagResult, queue

_AT_ONCE = 15


def page(place: Place) -> None:
    if place.lacks_round():
        return
    found = kept.analysis(place)
    flags, asked, left_out = st.tabs(["Flags", "Follow-ups", "Exclusions"])
    with flags:
        _queue(place, found)
    with asked:
        _follow_ups(place)
    with left_out:
        _exclusions(place)


def _queue(place: Place, found: Analysis) -> None:
    flags = queue(found.flags)
    if not flags:
        parts.empty("No answer and no expert is flagged.")
    else:
        order = f" Those that move {found.level} most come first." if found.level else ""
        parts.text(f"A flag is a reason to ask, and removes nothing.{order}", "quiet")
        if not st.toggle("Also those that have been dealt with"):
            flags = [flag for flag in flags if not flag.follow_up]
            parts.text("" if flags else "Every flag has been dealt with.")
    starts = range(0, len(flags), _AT_ONCE)
    start = (
        st.selectbox(
            "Show",
            starts,
            format_func=lambda each: f"{each + 1} to {min(each + _AT_ONCE, len(flags))} of {len(flags)}",
            width=200,
        )
        if len(starts) > 1
        else 0
    )
    for flag in flags[start : start + _AT_ONCE]:
        with st.container(border=True):
            st.html(_describe(flag, found.level))
            _actions(place, flag.expert, flag.question, "flag", flag.follow_up)
    if found.experts and not place.info.finished:
        with st.expander("An answer or an expert that is not flagged"):
            experts = sorted({expert for each in found.questions for expert, _ in each.answers})
            if expert := st.selectbox("Expert", experts, None):
                own = [None, *(each.question for each in found.questions if expert in dict(each.answers))]
                question = st.selectbox(
                    "About", own, format_func=lambda each: each.label if each else "All answers"
                )
                _actions(place, expert, question, "other")


def _describe(flag: FlagResult, level: str | None) -> str:
    without = "this answer" if flag.question else "this expert"
    impact = (
        f"Without {without}, {level} would change by {words.signed_percent(flag.impact)}."
        if flag.impact is not None
        else ""
    )
    state = f"Follow-up: {flag.follow_up}." if flag.follow_up else ""
    about = flag.question.label if flag.question else "All answers"
    return (
        parts.paragraph(f"{flag.expert}: {about}", "strong")
        + parts.paragraph(flag.reason)
        + parts.paragraph(f"{impact} {state}".strip(), "quiet")
    )


def _actions(
    place: Place, expert: str, question: Question | None, scope: str, state: str | None = None
) -> None:
    if place.info.finished:
        return
    caller, study, name = place.caller, place.study, question.id if question else None
    key = parts.fresh(f"{scope}-{study}-{expert}-{name}")
    with st.container(horizontal=True):
        if state != "waiting":
            with (
                st.popover("Follow up", key=f"ask-{key}"),
                st.form(f"request-{key}", border=False, width=440),
            ):
                text = st.text_area(
                    "The request, as the expert will read it",
                    follow_up.draft_request(caller, study, expert, name),
                    height=190,
                )
                if st.form_submit_button("Open the follow-up", type="primary"):
                    parts.act(
                        partial(follow_up.request_follow_up, caller, study, expert, name, text),
                        'The follow-up is open. Tell the expert, from the tab "Follow-ups".',
                    )
        with st.popover("Exclude", key=f"out-{key}"), st.form(f"exclude-{key}", border=False, width=440):
            reason = st.text_input("Reason for excluding")
            if st.form_submit_button("Exclude this answer" if question else "Exclude this expert"):
                parts.act(
                    partial(exclusions.exclude, caller, study, expert, name, reason),
                    'Excluded. You can undo it in the tab "Exclusions".',
                )
        if scope == "flag" and not state and st.button("No need to ask", key=f"waive-{key}", type="tertiary"):
            parts.act(partial(follow_up.waive_follow_up, caller, study, expert, name), "The answer stands.")


def _follow_ups(place: Place) -> None:
    caller, study = place.caller, place.study
    found = follow_up.follow_ups(caller, study)
    if not found:
        parts.empty("No follow-up has been opened yet. Open one from a flag.")
    waiting = [each for each in found if each.outcome == "waiting" and not place.info.finished]
    if waiting:
        st.header("Waiting for a reply")
        message_buttons(place, Purpose.FOLLOW_UP)
        parts.download(
            "Only the short workbooks",
            "follow-up-workbooks.zip",
            lambda: assignments.zipped_workbooks(caller, study, follow_up=True),
        )
    for each in waiting:
        with st.container(border=True):
            st.html(
                parts.paragraph(f"{each.expert}: {each.about}", "strong")
                + parts.paragraph(each.request, "quiet")
            )
            with (
                st.expander("Record a reply given by phone"),
                st.form(f"reply-{study}-{each.number}", border=False),
            ):
                reply = st.text_area("What the expert said")
                entries = (
                    entry_fields(each.question, "The new answer, if they change it") if each.question else []
                )
                parts.text(
                    ""
                    if each.question
                    else "To change their answers, the expert uses their link or the short workbook.",
                    "quiet",
                )
                if st.form_submit_button("Record the reply"):
                    parts.act(
                        partial(follow_up.record_reply, caller, study, each.number, reply, entries),
                        "The reply is recorded.",
                    )
    if over := [each for each in found if each not in waiting]:
        st.header("Closed")
        rows: list[list[object]] = [
            [
                each.round,
                each.expert,
                each.about,
                each.outcome.capitalize(),
                each.before,
                each.after,
                each.reply,
            ]
            for each in over
        ]
        parts.table(([">Round", "Expert", "About", "Outcome", ">Was", ">Is", "Reply"], rows))


def _exclusions(place: Place) -> None:
    found = exclusions.exclusions(place.caller, place.study)
    if not found:
        parts.empty("Nothing is excluded: every answer counts.")
    for each in found:
        with st.container(border=True):
            undone = f"Undone: {each.undo_reason}" if each.undone else ""
            st.html(
                parts.paragraph(f"{each.expert}: {each.label}", "strong")
                + parts.paragraph(each.reason)
                + parts.paragraph(undone, "good")
            )
            if not each.undone and not place.info.finished:
                with st.form(f"undo-{place.study}-{each.number}", border=False):
                    reason = st.text_input("Reason for undoing it")
                    if st.form_submit_button("Undo"):
                        parts.act(
                            partial(
                                exclusions.undo_exclusion, place.caller, place.study, each.number, reason
                            ),
                            "It counts again.",
                        )

"""Working through the flags: follow-ups, replies and exclusions."""

from functools import partial

import streamlit as st

from elicit.analysis.answers.flags import FlagResult, queue
from elicit.report import formatting
from elicit.report.tables.review import follow_up_table
from elicit.study.question import Question
from elicit.web import widgets
from elicit.web.staff import cache
from elicit.web.staff.collect.panel import message_buttons
from elicit.web.staff.collect.problems import entry_fields
from elicit.web.staff.context import PageContext
from elicit.workflow.results.analyse import Analysis
from elicit.workflow.review import exclusions, follow_up
from elicit.workflow.review.exposure import exposure_warning
from elicit.workflow.rounds import handing_out
from elicit.workflow.rounds.messages import Purpose

_AT_ONCE = 15


def page(context: PageContext) -> None:
    if context.lacks_round():
        return
    found = cache.analysis(context)
    flags, asked, left_out = st.tabs(["Flags", "Follow-ups", "Exclusions"])
    with flags:
        _queue(context, found)
    with asked:
        _follow_ups(context)
    with left_out:
        _exclusions(context)


def _queue(context: PageContext, found: Analysis) -> None:
    flags = queue(found.flags)
    if not flags:
        widgets.empty("No answer and no expert is flagged.")
    else:
        order = f" The flags with the largest effect on {found.level} come first." if found.level else ""
        widgets.text(
            f"A flag suggests that you ask the expert about an answer. The answer still counts.{order}",
            "quiet",
        )
        if not st.toggle("Also those that have been dealt with"):
            flags = [flag for flag in flags if not flag.follow_up]
            widgets.text("" if flags else "Every flag has been dealt with.")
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
            _actions(context, flag.expert, flag.question, "flag", flag.follow_up)
    if found.experts and not context.info.finished:
        with st.expander("An answer or an expert that is not flagged"):
            experts = sorted({expert for each in found.questions for expert, _ in each.answers})
            if expert := st.selectbox("Expert", experts, None):
                own = [None, *(each.question for each in found.questions if expert in dict(each.answers))]
                question = st.selectbox(
                    "About", own, format_func=lambda each: each.label if each else "All answers"
                )
                _actions(context, expert, question, "other")


def _describe(flag: FlagResult, level: str | None) -> str:
    without = "this answer" if flag.question else "this expert"
    impact = (
        f"Without {without}, {level} would change by {formatting.signed_percent(flag.impact)}."
        if flag.impact is not None
        else ""
    )
    state = f"Follow-up: {flag.follow_up}." if flag.follow_up else ""
    about = flag.question.label if flag.question else "All answers"
    return (
        widgets.paragraph(f"{flag.expert}: {about}", "strong")
        + widgets.paragraph(flag.reason)
        + widgets.paragraph(f"{impact} {state}".strip(), "quiet")
    )


def _actions(
    context: PageContext, expert: str, question: Question | None, scope: str, state: str | None = None
) -> None:
    if context.info.finished:
        return
    caller, study, name = context.caller, context.study, question.id if question else None
    key = widgets.fresh(f"{scope}-{study}-{expert}-{name}")
    with st.container(horizontal=True):
        # A page has many of these, so each form is drawn only when it is opened.
        if (
            state != "waiting"
            and (asking := st.popover("Follow up", key=f"ask-{key}", on_change="rerun")).open
        ):
            with asking, st.form(f"request-{key}", border=False, width=440):
                _request_form(context, expert, name)
        if (excluding := st.popover("Exclude", key=f"out-{key}", on_change="rerun")).open:
            with excluding, st.form(f"exclude-{key}", border=False, width=440):
                _exclusion_form(context, expert, name)
        if scope == "flag" and not state and st.button("No need to ask", key=f"waive-{key}", type="tertiary"):
            widgets.act(partial(follow_up.waive_follow_up, caller, study, expert, name), "The answer stands.")


def _request_form(context: PageContext, expert: str, question: str | None) -> None:
    caller, study = context.caller, context.study
    text = st.text_area(
        "The request, as the expert will read it",
        follow_up.draft_request(caller, study, expert, question),
        height=190,
    )
    if st.form_submit_button("Open the follow-up", type="primary"):
        widgets.act(
            partial(follow_up.request_follow_up, caller, study, expert, question, text),
            'The follow-up is open. Tell the expert, from the tab "Follow-ups".',
        )


def _exclusion_form(context: PageContext, expert: str, question: str | None) -> None:
    _warn_of_exposure(context, expert, question)
    reason = st.text_input("Reason for excluding")
    if st.form_submit_button("Exclude this answer" if question else "Exclude this expert"):
        widgets.act(
            partial(exclusions.exclude, context.caller, context.study, expert, question, reason),
            'Excluded. You can undo it in the tab "Exclusions".',
        )


def _warn_of_exposure(context: PageContext, expert: str, question: str | None) -> None:
    if warning := exposure_warning(context.caller, context.study, expert, question):
        st.warning(warning)


def _follow_ups(context: PageContext) -> None:
    caller, study = context.caller, context.study
    found = follow_up.follow_ups(caller, study)
    if not found:
        widgets.empty("No follow-up has been opened yet. Open one from a flag.")
    waiting = [each for each in found if each.outcome == "waiting" and not context.info.finished]
    if waiting:
        st.header("Waiting for a reply")
        message_buttons(context, Purpose.FOLLOW_UP)
        widgets.download(
            "Only the short workbooks",
            "follow-up-workbooks.zip",
            lambda: handing_out.zipped_workbooks(caller, study, follow_up=True),
        )
    for each in waiting:
        with st.container(border=True):
            st.html(
                widgets.paragraph(f"{each.expert}: {each.about}", "strong")
                + widgets.paragraph(each.request, "quiet")
            )
            with (
                st.expander("Record a reply given by phone"),
                st.form(f"reply-{study}-{each.number}", border=False),
            ):
                reply = st.text_area("What the expert said")
                entries = (
                    entry_fields(each.question, "The new answer, if they change it") if each.question else []
                )
                widgets.text(
                    ""
                    if each.question
                    else "To change their answers, the expert uses their link or the short workbook.",
                    "quiet",
                )
                if st.form_submit_button("Record the reply"):
                    widgets.act(
                        partial(follow_up.record_reply, caller, study, each.number, reply, entries),
                        "The reply is recorded.",
                    )
    if over := [each for each in found if each not in waiting]:
        st.header("Closed")
        widgets.table(follow_up_table(over))


def _changed_answer(context: PageContext, exclusion: exclusions.ExclusionInfo) -> None:
    about, key = (exclusion.expert, exclusion.question), widgets.fresh(f"changed-{exclusion.number}")
    with st.container(horizontal=True):
        if st.button("Let the new answer stand", key=f"stand-{key}"):
            widgets.act(
                partial(follow_up.waive_follow_up, context.caller, context.study, *about),
                "The answer stands.",
            )
        with st.popover("Exclude it too", key=f"out-{key}"), st.form(key, border=False, width=440):
            _exclusion_form(context, *about)


def _exclusions(context: PageContext) -> None:
    found = exclusions.exclusions(context.caller, context.study)
    if not found:
        widgets.empty("Nothing is excluded: every answer counts.")
    for each in found:
        with st.container(border=True):
            undone = f"Undone: {each.undo_reason}" if each.undone else ""
            st.html(
                widgets.paragraph(f"{each.expert}: {each.label}", "strong")
                + widgets.paragraph(each.reason)
                + widgets.paragraph(undone, "good")
            )
            if each.new_answer:
                widgets.text(
                    f"This holds from round {each.round}. In a later round the expert has changed the answer to "
                    f"{each.new_answer}, and that one counts.",
                    "doubt" if each.undecided else "quiet",
                )
            if each.undecided and not context.info.finished:
                _changed_answer(context, each)
            if not each.undone and not context.info.finished:
                with st.form(f"undo-{context.study}-{each.number}", border=False):
                    _warn_of_exposure(context, each.expert, each.question)
                    reason = st.text_input("Reason for undoing it")
                    if st.form_submit_button("Undo"):
                        widgets.act(
                            partial(
                                exclusions.undo_exclusion, context.caller, context.study, each.number, reason
                            ),
                            "It counts again.",
                        )

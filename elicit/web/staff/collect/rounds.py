"""Opening and closing rounds, and how the panel has moved."""

import streamlit as st

from elicit.analysis.levels.by_round import spanning
from elicit.analysis.levels.impact import DEFAULT_SHARE, VarianceShare, top_by_variance
from elicit.errors import Channel, ElicitError, counted
from elicit.report import charts, formatting
from elicit.report.tables.nodes import worth_asking_table
from elicit.report.tables.options import decisive_table
from elicit.report.tables.rounds import alpha_table, round_level_table, round_table
from elicit.web import widgets
from elicit.web.staff import cache
from elicit.web.staff.collect.deadline import deadline_field, deadline_section
from elicit.web.staff.context import PageContext
from elicit.web.staff.editor.page import remind_of_draft
from elicit.web.staff.results import options, records
from elicit.workflow.results.analyse import question_shares, split_questions, worth_asking
from elicit.workflow.results.status import status
from elicit.workflow.rounds import cancelling, rounds
from elicit.workflow.studies.studies import files_of


def page(context: PageContext) -> None:
    caller, study, info = context.caller, context.study, context.info
    remind_of_draft(context)
    if not info.rounds and not info.finished:
        widgets.text(
            f"Round 1 asks all {info.questions} questions. Once it is open, you can correct a text, but you "
            'cannot change what is asked. So look at the preview under "Study" first.'
        )
        deadline = deadline_field()
        if st.button("Open round 1", type="primary"):
            widgets.act(lambda: rounds.open_round(caller, study, deadline=deadline), "Round 1 is open.")
        _worth_asking(context)
        return
    if info.open:
        now = status(caller, study)
        widgets.text(
            f"Round {info.rounds} is open. Finished: {now.finished} of {now.invited - now.not_asked} experts. "
            f"Problems to settle: {now.problems}."
        )
        if st.button(f"Close round {info.rounds}", type="primary"):
            widgets.act(lambda: rounds.close_round(caller, study), "The round is closed.")
        deadline_section(context)
    _cancel(context)
    _trends(context)
    if not info.open and not info.finished:
        _next_round(context)


def _cancel(context: PageContext) -> None:
    if not cancelling.can_cancel(context.caller, context.study):
        return
    number = context.info.rounds

    def cancel() -> None:
        for line in cancelling.cancel_round(context.caller, context.study).summary:
            widgets.notify(line)

    with st.container(horizontal=True, vertical_alignment="center"):
        widgets.text(
            f"Nobody has answered in round {number}. If it was opened by mistake, you can take it back."
        )
        if st.button(f"Cancel round {number}"):
            widgets.act(cancel, "")


def _worth_asking(context: PageContext) -> None:
    if (model := files_of(context.caller, context.study)[1]) and model.unset:
        widgets.text("Some inputs of the model have no value yet, so their effects cannot be shown.", "quiet")
        return
    level, effects = worth_asking(context.caller, context.study)
    if effects:
        st.header("Which inputs are worth asking about")
        widgets.text(
            f"The table shows how much {level} changes when an input falls by 10 %. An input that hardly "
            "changes it is not worth an expert's time."
        )
        widgets.table(worth_asking_table(effects[:30], level))


def _trends(context: PageContext) -> None:
    found = cache.cached(context, "trends", lambda: rounds.trends(context.caller, context.study))
    if not found:
        return
    st.header("From round to round")
    widgets.table(round_table(found))
    last = found[-1]
    widgets.text(f"{'So far: ' if context.info.open else ''}{last.verdict}", "aside")
    if levels := [each.level for each in found if each.level]:
        widgets.table(round_level_table(levels))
        if len(levels) > 1:
            widgets.chart(charts.round_level_chart(levels, spanning(levels).get(levels[0].name)))
    widgets.table(alpha_table(found))
    if len(found) > 1:
        widgets.chart(
            charts.agreement_chart(
                found, files_of(context.caller, context.study)[0].file.analysis.stopping.alpha
            )
        )
    if moves := sorted(last.moves, key=lambda each: -abs(each.after - each.before))[:12]:
        st.subheader("Where the panel moved most")
        widgets.chart(charts.movement_chart(moves, last.number, widgets.label_width()))


def _shares(context: PageContext) -> tuple[str, list[VarianceShare]]:
    try:
        return (
            cache.cached(context, "shares", lambda: question_shares(context.caller, context.study))
            if context.info.has_model
            else ("", [])
        )
    except ElicitError as error:
        st.warning(
            widgets.literal(f"The questions that matter most cannot be worked out. {error.on(Channel.APP)}")
        )
        return "", []


def _split(context: PageContext) -> list[str]:
    if not any(tier.index for tier in files_of(context.caller, context.study)[0].tiers):
        return []
    try:
        return cache.cached(context, "split", lambda: split_questions(context.caller, context.study))
    except ElicitError as error:
        st.warning(widgets.literal(f"The split items cannot be worked out. {error.on(Channel.APP)}"))
        return []


def _next_round(context: PageContext) -> None:
    caller, study, number = context.caller, context.study, context.info.rounds + 1
    questions = files_of(caller, study)[0].questions
    st.header(f"Open round {number}")
    level, shares = _shares(context)
    offer = ["Those that matter most"] if any(each.share for each in shares) else []
    outlook = options.decisive_outlook(context) if offer else None
    by_verdict = ["Those that could change a verdict"] if outlook else []
    showable, in_conflict = records.for_the_next_round(context)
    by_records = ["Those in conflict with a record"] if in_conflict else []
    split = _split(context)
    by_split = ["The items on which the panel is split"] if split else []
    how = st.radio(
        "Questions to ask again",
        [*offer, *by_verdict, *by_split, *by_records, "All", "My own choice"],
        horizontal=True,
    )
    chosen = None
    if how in by_records:
        chosen = in_conflict
        with st.expander(counted(len(chosen), "question")):
            widgets.text("\n".join(formatting.question_name(questions[name]) for name in chosen))
    elif outlook and how in by_verdict:
        chosen = outlook.to_ask_again()
        widgets.table(decisive_table(outlook))
    elif how in by_split:
        chosen = split
        widgets.text("; ".join(dict.fromkeys(questions[name].context_label for name in split)))
    elif how in offer:
        wanted = st.slider(
            f"Share of the variance of {widgets.literal(level)} that they hold",
            10,
            100,
            round(DEFAULT_SHARE * 100),
            5,
            "%d %%",
        )
        best = top_by_variance(shares, wanted / 100)
        chosen = [each.question.id for each in best]
        widgets.chart(
            charts.share_chart(
                [(each.question.label, each.share) for each in best],
                f"Share of the variance of {level}",
                widgets.label_width(),
            )
        )
    elif how != "All":
        chosen = st.multiselect(
            "Questions",
            list(questions),
            format_func=lambda name: formatting.question_name(questions[name]),
        )
    asked = len(questions) if chosen is None else len(chosen)
    widgets.text(
        (
            f"Asked again: {asked}. Carried forward: {len(questions) - asked}. If the panel should see any "
            'comments, release them first under "Answers". Follow-ups that still have no reply are closed '
            "when the round opens."
        ),
        "quiet",
    )
    if agreed := rounds.agreed_questions(caller, study) & {*(questions if chosen is None else chosen)}:
        widgets.text(
            f"The workshop's consensus on {counted(len(agreed), 'question')} stops counting once this round opens. "
            "To keep a consensus, do not ask its question again.",
            "doubt",
        )
    shown = records.choose_shown(showable, questions if chosen is None else chosen)
    deadline = deadline_field()
    with st.container(horizontal=True):
        if st.button(f"Open round {number}", type="primary"):
            widgets.act(
                lambda: rounds.open_round(caller, study, chosen, deadline=deadline, records=shown),
                f"Round {number} is open.",
            )
        if st.button(f"Reopen round {number - 1} instead"):
            widgets.act(lambda: rounds.reopen_round(caller, study), "The round is open again.")

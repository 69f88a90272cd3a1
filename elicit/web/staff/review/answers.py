"""A tier's answers, agreement and fits. An analyst gets no single answers, so their charts have no dots."""

from functools import partial

import streamlit as st

from elicit.analysis.answers.agreement import TierResult
from elicit.analysis.answers.registers import RegisterResult
from elicit.analysis.answers.results import QuestionResult
from elicit.report import charts, formatting
from elicit.report.tables.agreement import agreement_table, score_tables
from elicit.report.tables.answers import analysed_questions, analysed_rows, rating_table, remark_table
from elicit.report.tables.fits import candidate_table
from elicit.report.tables.registers import ranking_table, register_in_words, risk_matrix, split_table
from elicit.web import widgets
from elicit.web.staff import cache
from elicit.web.staff.context import PageContext
from elicit.web.staff.seen import seen
from elicit.workflow.core.decisions_in_force import DecisionKind
from elicit.workflow.results.analyse import Analysis
from elicit.workflow.results.decisions import decide
from elicit.workflow.results.score import score_study
from elicit.workflow.review import feedback


def page(context: PageContext) -> None:
    if context.lacks_round():
        return
    last = context.info.rounds - (context.info.open and not context.facilitator)
    with st.container(horizontal=True):
        number = st.selectbox("Round", range(1, last + 1), last - 1, width=110) if last > 1 else last
        found = cache.analysis(context, number)
        tier = found.tiers[
            st.selectbox(
                "Tier", range(len(found.tiers)), format_func=lambda each: found.tiers[each].title, width=240
            )
        ]
    if not found.experts:
        widgets.empty("Nobody has answered in this round yet.")
        return
    widgets.text(
        "The round is still open, so these figures are provisional. Only facilitators see them."
        if found.provisional
        else "",
        "quiet",
    )
    results = [each for each in found.questions if each.question.tier == tier.id]
    names = ["Answers", "Figures", "Fits", *(["Comments", "Scores"] if context.facilitator else [])]
    register = next((each for each in found.registers if each.tier == tier.id), None)
    tabs = list(st.tabs(["Ranking", *names] if register else names))
    if register:
        with tabs.pop(0):
            _ranking(register)
    answers, figures, fits, *own = tabs
    with answers:
        _answers(found, tier, results)
    with figures:
        widgets.table(analysed_questions(found, tier.id))
        widgets.text(
            "To protect the experts, a figure is shown only for at least three answers, and quartiles and "
            "fits only for at least five."
            if not context.facilitator
            else "",
            "quiet",
        )
    with fits:
        _fits(results)
    if own:
        with own[0]:
            _comments(context, number, tier)
        with own[1]:
            _scores(context, number, found)


def _ranking(register: RegisterResult) -> None:
    widgets.text(register_in_words(register))
    widgets.table(ranking_table(register))
    for heading, table in (("Risk matrix", risk_matrix(register)), ("Split items", split_table(register))):
        if table.rows:
            st.header(heading)
            widgets.table(table)


def _answers(found: Analysis, tier: TierResult, results: list[QuestionResult]) -> None:
    whole = tier.whole
    if whole.spread is not None or whole.agreement.alpha is not None:
        with st.container(horizontal=True):
            st.metric("Agreement (alpha)", formatting.alpha(whole.agreement.alpha), border=True, width=170)
            if whole.spread is not None:
                st.metric("Middle half, of 100", formatting.out_of_100(whole.spread), border=True, width=170)
    widgets.text(whole.agreement.explanation)
    flagged = {(flag.expert, flag.question.id) for flag in found.flags if flag.question}
    for chart in charts.answer_charts(results, flagged, widgets.label_width()):
        widgets.chart(chart)
    if any(not each.question.is_rating for each in results):
        widgets.text("The blue band is the middle half of the answers.", "quiet")
    rows, questions = analysed_rows(found, tier.id), {each.question.id: each.question for each in results}
    for table in (rating_table(rows, questions), remark_table(rows)):
        if table.rows:
            widgets.table(table)
    for result in results:
        if result.concordance:
            widgets.text(f"{result.question.label}: {result.concordance.explanation}")
    if tier.groups:
        st.header("Agreement by context")
        widgets.table(agreement_table([tier], found.metric))


def _fits(results: list[QuestionResult]) -> None:
    result = results[
        st.selectbox("Question", range(len(results)), format_func=lambda each: results[each].question.label)
    ]
    widgets.text(result.question.text, "strong")
    if result.pool and not result.fit_is_decided:
        widgets.text("The input is drawn from the pool itself. A fit only describes it.")
    widgets.text(result.fit_note or "No distribution is fitted to this kind of question.")
    if result.fits is None or result.drawn is None:
        return
    widgets.chart(charts.fit_chart(result))
    widgets.table(candidate_table(result, result.fits))
    widgets.text(
        "For a count of cases, the parameters are those of a probability from 0 to 1. Another family can "
        'be chosen under "Method".',
        "quiet",
    )


def _allow_quoting(context: PageContext) -> None:
    with st.form(widgets.fresh("quote-comments")):
        widgets.text(
            "The report quotes no comments, since it is not on record that the experts agreed to that. "
            "If your consent text says so, or if you have asked them, record it here."
        )
        reason = st.text_input("How did the experts agree to be quoted?")
        if st.form_submit_button("Let the report quote released comments"):
            widgets.act(
                partial(decide, context.caller, context.study, DecisionKind.COMMENTS, "", True, reason),
                "The decision is recorded.",
            )


def _comments(context: PageContext, number: int, tier: TierResult) -> None:
    found = [
        each
        for each in feedback.comments(context.caller, context.study, number)
        if each.question.tier == tier.id
    ]
    if not found:
        widgets.empty("Nobody has commented in this tier.")
        return
    quoted = feedback.report_quotes_comments(context.caller, context.study)
    widgets.text(
        "A comment that you release is shown to the panel when its question is asked again"
        f"{', and in the report' if quoted else ''}. Edit out anything that could identify its author.",
        "quiet",
    )
    if not quoted:
        _allow_quoting(context)
    for each in found:
        name = f"comment:{context.study}:{each.expert}:{each.question.id}:{each.round}"
        opened = seen(name, {"comment": each.released or None})
        with st.form(opened.key("form")):
            st.html(
                widgets.paragraph(f"{each.question.label}: {each.expert} answered {each.answer}", "strong")
                + widgets.paragraph(each.text)
            )
            edited = st.text_area(
                "As the panel would see it",
                opened.shown["comment"] or each.text,
                key=opened.key("comment"),
                disabled=bool(context.info.finished),
            )
            release = partial(
                feedback.release_comment,
                context.caller,
                context.study,
                each.expert,
                each.question.id,
            )
            with st.container(horizontal=True, vertical_alignment="center"):
                if st.form_submit_button(
                    "Release the new wording" if each.released else "Release",
                    key=opened.key("save"),
                    disabled=bool(context.info.finished),
                ):
                    opened.save(partial(release, edited, number), "The comment is released.")
                if each.released and not context.info.finished and st.form_submit_button("Take it back"):
                    opened.save(partial(release, None, number), "The comment is no longer shown.")
                widgets.text("Released" if each.released else "", "good")


def _scores(context: PageContext, number: int, found: Analysis) -> None:
    if all(each.question.true_value is None for each in found.questions):
        widgets.empty(
            "Experts can be scored on seed questions, whose true values are known. This study has none."
        )
        return
    with widgets.guarded():
        scores = cache.cached(
            context, f"scores {number}", lambda: score_study(context.caller, context.study, number)
        )
        widgets.text(
            (
                "The scores cover all tiers. Calibration runs from 0 to 1. Higher is better for "
                "calibration and for information, and lower is better for the Brier score."
            ),
            "quiet",
        )
        for table in score_tables(scores):
            widgets.table(table)
        widgets.text("\n".join(scores.notes), "quiet")

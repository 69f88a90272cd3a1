"""Decisions on how answers become node values, each with its reason."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import streamlit as st

from elicit.analysis.settings import ALL_QUESTIONS
from elicit.files.roster import Weight, parse_weights
from elicit.report import formatting
from elicit.report.tables.nodes import adjustment_table
from elicit.report.tables.records import decision_table
from elicit.risk import Model
from elicit.stats.pooling_methods import METHODS
from elicit.study.questionnaire import Questionnaire
from elicit.web import widgets
from elicit.web.staff import cache
from elicit.web.staff.context import PageContext
from elicit.web.staff.results import reuse
from elicit.web.staff.results.inputs import input_names, read_value
from elicit.web.staff.seen import seen_decisions
from elicit.web.staff.workshop import consensus
from elicit.workflow.core.decisions_in_force import DecisionKind
from elicit.workflow.results import decisions, quantify
from elicit.workflow.studies.studies import files_of


def page(context: PageContext) -> None:
    questionnaire, model = files_of(context.caller, context.study)
    if context.lacks_round():
        if model:  # what is taken from earlier studies decides what is left to ask
            st.header("Earlier studies")
            reuse.form(context, model)
            _log(context)
        return
    widgets.text(
        (
            "Each decision needs a reason, which goes into the exports and the report. "
            "Frozen quantifications stay as they are."
        ),
        "quiet",
    )
    pooling, adjustments, overrides, earlier, fits, agreed, log = st.tabs(
        ["Pooling", "Adjustments", "Overrides", "Earlier studies", "Fits", "Workshop consensus", "Decisions"]
    )
    with pooling:
        _pooling(context)
    with adjustments:
        _adjustments(context, questionnaire)
    with overrides:
        _overrides(context, questionnaire, model)
    with earlier, widgets.guarded():
        reuse.form(context, model)
    with fits, widgets.guarded():
        _fits(context, questionnaire)
    with fits, st.expander("Set the experts' lean"), st.form(widgets.fresh("lean"), border=False):
        lean = st.text_input(
            "How closely the asked inputs move together when they are drawn, from 0 to 1",
            help="Some experts answer high throughout, and others low. This is their lean. If you set no "
            "correlation, it is estimated from the panel's answers.",
        )
        _record(context, "Use this correlation", DecisionKind.LEAN, "", lambda: read_value(lean))
    with agreed, widgets.guarded():
        consensus.recorded(context)
    with log:
        _log(context)


def _record(
    context: PageContext, label: str, kind: DecisionKind, subject: str, choice: Callable[[], object]
) -> None:
    def decide(known: Mapping[str, Any]) -> None:
        if warning := decisions.decide(context.caller, context.study, kind, subject, choice(), reason, known):
            widgets.notify(warning, good=False)

    opened = seen_decisions(context, label)
    reason = st.text_input("Reason", key=opened.key("reason"))
    if st.form_submit_button(label, type="primary"):
        opened.save(decide, "The decision is recorded.")


def _question(questionnaire: Questionnaire, label: str, *, or_all: bool = False) -> str:
    names = {name: formatting.question_name(each) for name, each in questionnaire.questions.items()}
    names |= {ALL_QUESTIONS: "All questions"} if or_all else {}
    return st.selectbox(label, list(names), format_func=names.__getitem__)


def _fits(context: PageContext, questionnaire: Questionnaire) -> None:
    families = cache.cached(
        context, "families", lambda: decisions.families_by_question(context.caller, context.study)
    )
    if not families:
        widgets.empty("No distribution can be fitted to the answers to any question.")
        return
    # It stands outside the form, since the families follow the question at once.
    question = st.selectbox(
        "Question",
        list(families),
        format_func=lambda each: formatting.question_name(questionnaire.questions[each]),
    )
    with st.form(widgets.fresh("fit")):
        family = st.selectbox(
            "Family to draw from, in place of the pool or the best fit",
            families[question],
            format_func=formatting.plain,
        )
        _record(context, "Use this family", DecisionKind.FIT, question, lambda: family)


def _weights(content: bytes, name: str) -> list[Weight]:
    weights, notes = parse_weights(content, name)
    for note in notes:
        widgets.notify(note)
    return weights


def _pooling(context: PageContext) -> None:
    used = cache.analysis(context).pooling
    with st.form(widgets.fresh("pooling")):
        method = st.selectbox(
            f"Pooling method, now {formatting.pooling(used).lower()}",
            list(METHODS),
            list(METHODS).index(used),
            formatting.pooling,
            key=widgets.fresh(f"pooling-method:{context.study}"),
        )
        _record(context, "Use this method", DecisionKind.POOLING, "", lambda: method)
    if context.facilitator:
        with st.expander("Give the experts weights"), st.form(widgets.fresh("weights"), border=False):
            file = st.file_uploader(
                "A table with the columns expert (a pseudonym, a name or an address) and weight",
                max_upload_size=25,
            )
            _record(
                context,
                "Keep these weights",
                DecisionKind.WEIGHTS,
                "",
                lambda: _weights(file.getvalue(), file.name) if file else {},
            )


def _adjustments(context: PageContext, questionnaire: Questionnaire) -> None:
    written = questionnaire.file.adjustments
    if not written:
        widgets.empty("The study has no adjustments. They are written in its questionnaire.")
        return
    for name, each in written.items():
        st.html(widgets.paragraph(formatting.plain(name), "strong") + widgets.paragraph(each.reason))
    with widgets.guarded():  # an adjustment that cannot reach its target must not hide the form that mends it
        made = cache.cached(context, "current False", lambda: quantify.current(context.caller, context.study))
        widgets.table(adjustment_table(made.adjustments))
    with st.form(widgets.fresh("adjustment")):
        names = [
            full
            for name, each in written.items()
            for full in (name, *(f"{name}@{where}" for where in each.contexts))
        ]
        name = st.selectbox("Adjustment", names, format_func=lambda each: formatting.node_name(each, ""))
        target = st.text_input(
            "A new target or ratio, from 0 to 1. Leave it empty to switch the adjustment off."
        )
        _record(
            context,
            "Change the adjustment",
            DecisionKind.ADJUSTMENT,
            name,
            lambda: read_value(target) if target.strip() else None,
        )


def _overrides(context: PageContext, questionnaire: Questionnaire, model: Model | None) -> None:
    if model is not None:
        st.header("Set a node or a parameter")
        with st.form(widgets.fresh("override")):
            names = input_names(model)
            node = st.selectbox("Node or parameter", list(names), format_func=names.__getitem__)
            value = st.text_input("Its value: for a node, a probability from 0 to 1")
            _record(
                context,
                "Set the value",
                DecisionKind.OVERRIDE,
                node,
                lambda: read_value(value, probability=node in model.nodes),
            )
    st.header("Use a question with insufficient evidence")
    widgets.text(
        "A question is normally not used if it has only three or four answers, or if a few experts have "
        "most of the weight. You can decide to use it. Take care: if one or two experts have nearly all "
        "the weight, the results reveal their answers.",
        "quiet",
    )
    with st.form(widgets.fresh("evidence")):
        _record(
            context,
            "Use its answers",
            DecisionKind.EVIDENCE,
            _question(questionnaire, "Question with few answers", or_all=True),
            lambda: True,
        )


def _log(context: PageContext) -> None:
    found = decisions.decisions(context.caller, context.study)
    if not found:
        widgets.empty("No decision has been taken. The study's own settings apply.")
        return
    widgets.table(decision_table(found))
    if in_force := [(each.matter, each.subject) for each in found if each.in_force]:
        with st.form(widgets.fresh("take-back")):
            kind, subject = st.selectbox(
                "Decision",
                in_force,
                format_func=lambda each: f"{formatting.plain(each[0])} {each[1]}",
                key=widgets.fresh(f"taken-back:{context.study}"),
            )
            opened = seen_decisions(context, "take-back")
            reason = st.text_input("Reason for taking it back", key=opened.key("reason"))
            if st.form_submit_button("Take it back"):
                opened.save(
                    partial(
                        decisions.take_back,
                        context.caller,
                        context.study,
                        DecisionKind(kind),
                        subject,
                        reason,
                    ),
                    "The decision is taken back.",
                )

"""Decisions on how answers become node values, each with its reason."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from elicit.files.roster import parse_weights
from elicit.report import words
from elicit.risk import Model
from elicit.study.questionnaire import Questionnaire
from elicit.web import parts
from elicit.web.staff import kept
from elicit.web.staff.place import Place
from elicit.web.staff.trees import node_names, probability
from elicit.workflow import decisions, quantify
from elicit.workflow.decisions import FAMILIES, Matter
from elicit.workflow.pooling import METHODS
from elicit.workflow.studies import files_of


def page(place: Place) -> None:
    if place.lacks_round():
        return
    questionnaire, model = files_of(place.caller, place.study)
    parts.text(
        (
            "Each decision needs a reason, which goes into the exports and the report. "
            "Frozen quantifications stay as they are."
        ),
        "quiet",
    )
    pooling, adjustments, overrides, fits, log = st.tabs(
        ["Pooling", "Adjustments", "Overrides", "Fits", "Decisions"]
    )
    with pooling:
        _pooling(place)
    with adjustments:
        _adjustments(place, questionnaire)
    with overrides:
        _overrides(place, questionnaire, model)
    with fits, st.form(parts.fresh("fit")):
        question = _question(questionnaire, "Question")
        family = st.selectbox("Family to use in place of the best fit", FAMILIES, format_func=words.plain)
        _record(place, "Use this family", Matter.FIT, question, lambda: family)
    with log:
        _log(place)


def _record(place: Place, label: str, matter: Matter, subject: str, choice: Callable[[], object]) -> None:
    reason = st.text_input("Reason")
    if st.form_submit_button(label, type="primary"):
        parts.act(
            lambda: decisions.decide(place.caller, place.study, matter, subject, choice(), reason),
            "The decision is recorded.",
        )


def _question(questionnaire: Questionnaire, label: str) -> str:
    known = questionnaire.questions
    return st.selectbox(
        label, list(known), format_func=lambda name: f"{words.plain(known[name].tier)}: {known[name].label}"
    )


def _pooling(place: Place) -> None:
    used = kept.analysis(place).pooling
    with st.form(parts.fresh("pooling")):
        method = st.selectbox(
            f"Pooling method, now {words.pooling(used).lower()}", METHODS, METHODS.index(used), words.pooling
        )
        _record(place, "Use this method", Matter.POOLING, "", lambda: method)
    if place.facilitator:
        with st.expander("Give the experts weights"), st.form(parts.fresh("weights"), border=False):
            file = st.file_uploader(
                "A table with the columns expert (the pseudonym) and weight", max_upload_size=25
            )
            _record(
                place,
                "Keep these weights",
                Matter.WEIGHTS,
                "",
                lambda: parse_weights(file.getvalue(), file.name) if file else {},
            )


def _adjustments(place: Place, questionnaire: Questionnaire) -> None:
    written = questionnaire.file.adjustments
    if not written:
        parts.empty("The study has no adjustments. They are written in its questionnaire.")
        return
    for name, each in written.items():
        st.html(parts.paragraph(words.plain(name), "strong") + parts.paragraph(each.reason))
    with parts.guarded():  # an adjustment that cannot reach its target must not hide the form that mends it
        made = kept.kept(place, "current False", lambda: quantify.current(place.caller, place.study))
        parts.table(
            (
                ["Adjustment", ">Nodes", ">Factor", "Note"],
                [
                    [
                        words.node_name(each.id, ""),
                        each.nodes,
                        words.figure(each.factor),
                        "" if each.factor is not None else each.note,
                    ]
                    for each in made.adjustments
                ],
            )
        )
    with st.form(parts.fresh("adjustment")):
        names = [
            full
            for name, each in written.items()
            for full in (name, *(f"{name}@{context}" for context in each.contexts))
        ]
        name = st.selectbox("Adjustment", names, format_func=lambda each: words.node_name(each, ""))
        target = st.text_input(
            "Another target or ratio, from 0 to 1. Leave it empty to switch the adjustment off."
        )
        _record(
            place,
            "Change the adjustment",
            Matter.ADJUSTMENT,
            name,
            lambda: probability(target) if target.strip() else None,
        )


def _overrides(place: Place, questionnaire: Questionnaire, model: Model | None) -> None:
    if model is not None:
        st.subheader("Set a node")
        with st.form(parts.fresh("override")):
            names = node_names(model)
            node = st.selectbox("Node", list(names), format_func=names.__getitem__)
            value = st.text_input("Its probability, from 0 to 1")
            _record(place, "Set the node", Matter.OVERRIDE, node, lambda: probability(value))
    st.subheader("Use a question with only three or four answers")
    with st.form(parts.fresh("evidence")):
        _record(
            place,
            "Use its answers",
            Matter.EVIDENCE,
            _question(questionnaire, "Question with few answers"),
            lambda: True,
        )


def _log(place: Place) -> None:
    found = decisions.decisions(place.caller, place.study)
    if not found:
        parts.empty("No decision has been taken. The study's own settings apply.")
        return
    parts.table(words.decision_table(found))
    if in_force := [(each.matter, each.subject) for each in found if each.in_force]:
        with st.form(parts.fresh("take-back")):
            matter, subject = st.selectbox(
                "Decision", in_force, format_func=lambda each: f"{words.plain(each[0])} {each[1]}"
            )
            reason = st.text_input("Reason for taking it back")
            if st.form_submit_button("Take it back"):
                parts.act(
                    partial(decisions.take_back, place.caller, place.study, Matter(matter), subject, reason),
                    "The decision is taken back.",
                )

"""Opening and closing rounds, and how the panel has moved."""

import streamlit as st

from elicit.errors import ElicitError
from elicit.report import charts, words
from elicit.web import parts
from elicit.web.staff import kept
from elicit.web.staff.place import Place
from elicit.workflow import rounds
from elicit.workflow.analyse import question_shares
from elicit.workflow.dossier import worth_asking
from elicit.workflow.impact import DEFAULT_SHARE, Share, holding
from elicit.workflow.status import status
from elicit.workflow.studies import files_of


def page(place: Place) -> None:
    caller, study, info = place.caller, place.study, place.info
    if not info.rounds and not info.finished:
        parts.text(
            f"Round 1 asks all {info.questions} questions. Its wording is fixed once it is open, "
            'so look at the preview under "Study" first.'
        )
        if st.button("Open round 1", type="primary"):
            parts.act(lambda: rounds.open_round(caller, study), "Round 1 is open.")
        _worth_asking(place)
        return
    if info.open:
        now = status(caller, study)
        parts.text(
            f"Round {info.rounds} is open. Finished: {now.finished} of {now.invited} experts. "
            f"Problems to settle: {now.problems}."
        )
        if st.button(f"Close round {info.rounds}", type="primary"):
            parts.act(lambda: rounds.close_round(caller, study), "The round is closed.")
    _trends(place)
    if not info.open and not info.finished:
        _next_round(place)


def _worth_asking(place: Place) -> None:
    level, levers = worth_asking(place.caller, place.study)
    if levers:
        st.header("Which nodes are worth asking about")
        parts.text(
            f"How far {level} moves when a node falls by 10 %. "
            "A node that hardly moves it is not worth an expert's time."
        )
        rows: list[list[object]] = [
            [each.label, each.source, words.signed_percent(each.change), "yes" if each.asked else "no"]
            for each in levers[:30]
        ]
        parts.table((["Node", "Source", f">Change in {level}", "Asked"], rows))


def _trends(place: Place) -> None:
    found = rounds.trends(place.caller, place.study)
    if not found:
        return
    st.header("From round to round")
    parts.table(words.round_table(found))
    last = found[-1]
    parts.text(f"{'So far: ' if place.info.open else ''}{last.verdict}", "aside")
    parts.table(words.alpha_table(found))
    if len(found) > 1:
        parts.chart(
            charts.agreement_chart(found, files_of(place.caller, place.study)[0].file.analysis.stopping.alpha)
        )
    if moves := sorted(last.moves, key=lambda each: -abs(each.after - each.before))[:12]:
        st.subheader("Where the panel moved most")
        parts.chart(charts.movement_chart(moves, last.number, parts.label_width()))


def _shares(place: Place) -> tuple[str, list[Share]]:
    try:
        return (
            kept.kept(place, "shares", lambda: question_shares(place.caller, place.study))
            if place.info.has_model
            else ("", [])
        )
    except ElicitError as error:
        st.warning(parts.literal(f"Questions cannot be offered by impact. {error}"))
        return "", []


def _next_round(place: Place) -> None:
    caller, study, number = place.caller, place.study, place.info.rounds + 1
    questions = files_of(caller, study)[0].questions
    st.header(f"Open round {number}")
    level, shares = _shares(place)
    offer = ["Those that matter most"] if any(each.share for each in shares) else []
    how = st.radio("Questions to ask again", [*offer, "All", "My own choice"], horizontal=True)
    chosen = None
    if how in offer:
        wanted = st.slider(
            f"Share of the variance of {parts.literal(level)} that they hold",
            10,
            100,
            round(DEFAULT_SHARE * 100),
            5,
            "%d %%",
        )
        best = holding(shares, wanted / 100)
        chosen = [each.question.id for each in best]
        parts.chart(
            charts.share_chart(
                [(each.question.label, each.share) for each in best],
                f"Share of the variance of {level}",
                parts.label_width(),
            )
        )
    elif how != "All":
        chosen = st.multiselect(
            "Questions",
            list(questions),
            format_func=lambda name: f"{words.plain(questions[name].tier)}: {questions[name].label}",
        )
    asked = len(questions) if chosen is None else len(chosen)
    parts.text(
        (
            f"Asked again: {asked}. Carried forward: {len(questions) - asked}. "
            'Release any comments first, under "Answers". Follow-ups with no reply will lapse.'
        ),
        "quiet",
    )
    with st.container(horizontal=True):
        if st.button(f"Open round {number}", type="primary"):
            parts.act(lambda: rounds.open_round(caller, study, chosen), f"Round {number} is open.")
        if st.button(f"Reopen round {number - 1} instead"):
            parts.act(lambda: rounds.reopen_round(caller, study), "The round is open again.")

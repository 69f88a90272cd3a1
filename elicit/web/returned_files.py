"""Reading uploads with a bar of progress, and asking about the workbooks that were held back."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from uuid import uuid4

import streamlit as st

from elicit.errors import MAX_ALIKE, Code
from elicit.files.batch import Incoming, from_uploads
from elicit.languages import for_later, phrase, tell_or
from elicit.web import widgets
from elicit.workflow.core.access import Caller, Role
from elicit.workflow.experts.invite import members
from elicit.workflow.intake.collect import Intake, ingest
from elicit.workflow.intake.replacing import Choice
from elicit.workflow.intake.save_answers import FileReport, Remark

_HELD = for_later(
    "This file would replace answers that you gave earlier, so nothing was stored. Is that meant?"
)


@dataclass(frozen=True)
class _Held:
    """A workbook that waits in this browser tab's memory, and nowhere else."""

    caller: Caller
    file: Incoming
    intake: Intake
    question: Remark


def _waiting(study: str) -> dict[str, _Held]:
    waiting: dict[str, _Held] = st.session_state.setdefault(f"held:{study}", {})
    return waiting


def read_uploads(
    caller: Caller, study: str, files: Sequence[tuple[str, bytes]], intake: Intake | None = None
) -> list[FileReport]:
    """Take in the files, and return their reports. A workbook that is held back waits for `ask_about_held`."""
    intake, bar, waiting = intake or Intake(), st.empty(), _waiting(study)
    current: list[Incoming] = []

    def advance(done: int, total: int) -> None:
        bar.progress(
            done / total,
            widgets.literal(phrase("Reading file {number} of {total}", number=done + 1, total=total)),
        )

    def watched() -> Iterator[Incoming]:
        for file in from_uploads(files, advance):
            current[:] = [file]
            yield file

    reports = []
    for report in ingest(caller, study, watched(), intake):
        if report.held_back and not intake.dry_run:
            for key in [key for key, each in waiting.items() if each.question == report.problems[0]]:
                if waiting[key].file.read() == current[0].read():
                    del waiting[key]
            if len(waiting) < MAX_ALIKE:
                waiting[uuid4().hex] = _Held(caller, current[0], intake, report.problems[0])
                continue
        reports.append(report)
    bar.empty()
    return reports


def ask_about_held(study: str) -> None:
    waiting = _waiting(study)
    for key, held in list(waiting.items()):
        with st.container(border=True):
            st.html(
                widgets.paragraph(held.file.name, "quiet")
                + widgets.paragraph(tell_or(held.question.message, phrase(_HELD)), "bad")
            )
            with widgets.guarded():
                _ask(study, key, held)


def _ask(study: str, key: str, held: _Held) -> None:
    forwarded = held.question.code is Code.REPLACES_MOST and held.caller.role is not Role.EXPERT
    choices: dict[str, Choice | None] = {
        phrase("Leave the file out, and keep the stored answers"): None,
        phrase("Let the file replace the stored answers"): Choice(replace=True),
    }
    colleague = "A colleague filled it in: enter it for someone on the panel"
    if forwarded:
        choices["A colleague filled it in: enter it as a new expert"] = Choice(new_expert=True)
        choices[colleague] = Choice()
    picked = st.radio(
        widgets.literal(phrase("What should happen to this file?")),
        list(choices),
        index=None,
        format_func=widgets.literal,
        key=f"choice:{key}",
    )
    choice, intake, ready = choices.get(picked or ""), held.intake, picked is not None
    if picked == colleague:
        panel = [each.pseudonym for each in members(held.caller, study)]
        expert = st.selectbox("Who filled it in?", panel, index=None, key=f"author:{key}")
        over = st.checkbox("Let it replace this expert's own answers", key=f"over:{key}")
        choice, ready = Choice(replace=over, expert=expert), expert is not None
    if choice and (choice.new_expert or choice.expert):
        where = st.text_input("If the file lacks their consent: where was it given?", key=f"consent:{key}")
        intake = replace(intake, consent=where or intake.consent)
    if not st.button(
        widgets.literal(phrase("Confirm")), key=f"confirm:{key}", type="primary", disabled=not ready
    ):
        return
    if choice:
        (report,) = ingest(held.caller, study, [held.file], replace(intake, choice=choice))
        if report.refused:  # the file stays, so that another choice can be made
            widgets.error(tell_or(report.problems[0].message, phrase("Refused.")))
            return
        st.session_state[f"reports:{study}"] = ([report], False)
    del _waiting(study)[key]
    widgets.start_afresh()

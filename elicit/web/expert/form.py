"""An expert's way through a round. It is one Streamlit page, so that the link stays in the address bar."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import streamlit as st

from elicit.errors import ElicitError
from elicit.languages import explain, phrase, speaking
from elicit.report.tables.answers import review_table
from elicit.store.database import Database
from elicit.study.answers import State
from elicit.study.assignment import SIMULATED, Assignment, Entry, Request
from elicit.study.briefing import NOT_ASKED_TITLE, practice
from elicit.study.guidance import in_words
from elicit.study.question import Question
from elicit.study.questionnaire import Tier, digest
from elicit.study.translation.offered import notices
from elicit.study.workshops.consent import consent_text
from elicit.web import widgets
from elicit.web.expert import briefing, fields, language, markup, navigation, own_data, sheets
from elicit.web.expert.navigation import lone_page
from elicit.web.expert.workshop import Workshop
from elicit.workflow.core.access import AccessError, Caller, StudyFinishedError
from elicit.workflow.core.links import follow_link
from elicit.workflow.intake import answering


@dataclass(frozen=True)
class Step:
    id: str
    title: str
    show: Callable[[], None]
    in_sequence: bool = True


def enter_by_link(database: Database, token: str) -> None:
    with speaking(language.last_known()), widgets.guarded():
        if own_data.has_withdrawn():
            language.chooser({})
            own_data.farewell()
            return
        try:
            caller = follow_link(database, token)
        except AccessError as refusal:
            finished = isinstance(refusal, StudyFinishedError)
            language.chooser({})
            lone_page(
                "no-entry",
                phrase("This study is finished") if finished else phrase("The form cannot be opened"),
            )
            widgets.text(explain(refusal))
            return
        expert_app(caller)


def expert_app(caller: Caller) -> None:
    chosen, offered = language.settle(caller)
    with speaking(chosen), widgets.guarded():
        language.chooser(offered)
        _show_round(caller)
        widgets.text("\n".join(notices(chosen)), "quiet")


def _show_round(caller: Caller) -> None:
    _save_details(caller)
    assignment = answering.my_assignment(caller)
    briefing.note_presence(caller)
    widgets.show_notices()
    if assignment is None:
        lone_page("welcome", phrase("Welcome"))
        widgets.empty(
            phrase(
                "The questions are not open yet. Keep this link, and come back when the facilitator writes to you."
            )
        )
        briefing.welcome(caller)
        with st.expander(widgets.literal(phrase("Your data"))):
            own_data.data_page(caller)
        return
    widgets.text(
        phrase("{title} · round {round}", title=assignment.questionnaire.file.title, round=assignment.round),
        "quiet",
    )
    if assignment.simulated:
        st.warning(widgets.literal(phrase(SIMULATED)))
    _Form(caller, assignment).show()


def _save_details(caller: Caller) -> None:
    """Background details are saved as answers are: by comparing, at the start of a run."""
    saved: dict[str, str] = st.session_state.get("details", {})
    for name, before in saved.items():
        if (text := st.session_state.get(f"detail:{name}", before) or "") != before:
            try:
                answering.save_detail(caller, name, text)
                saved[name] = text
            except ElicitError as error:
                widgets.notify(explain(error), good=False)


class _Form:
    def __init__(self, caller: Caller, assignment: Assignment) -> None:
        self.caller, self.assignment = caller, assignment
        self.sheet = fields.sheet(f"{caller.name}:{assignment.round}")
        self.sheet.follow(assignment.entries, self.save)
        self.sheet.load = partial(answering.my_entries, caller, assignment.round, assignment.opened)
        self.sheet.assignment = assignment

    def steps(self) -> list[Step]:
        assignment, file = self.assignment, self.assignment.questionnaire.file
        data = Step("data", phrase("Your data"), partial(own_data.data_page, self.caller), False)
        workbook = Step(
            "workbook",
            phrase("Work offline, in a workbook"),
            partial(own_data.workbook_page, self.caller, assignment),
            False,
        )
        requests = (
            [Step("follow-up", phrase("A question about your answers"), self.follow_up, False)]
            if assignment.requests
            else []
        )
        if not assignment.open:
            return (
                [*requests, workbook, data]
                if requests
                else [Step("closed", phrase("This round is closed"), self.closed, False), data]
            )
        if not assignment.tiers:
            return [
                *requests,
                Step("not-asked", phrase(NOT_ASKED_TITLE), briefing.nothing_asked, False),
                data,
            ]
        if not assignment.consented:
            return [Step("consent", phrase("Taking part"), self.consent, False), workbook, data]
        level = assignment.own_level
        exercises = Step(
            "practice", phrase(practice.TITLE), partial(briefing.practice_page, assignment.briefing)
        )
        return [
            *requests,
            *([Step("background", phrase("About you"), self.background)] if file.background else []),
            Step("system", file.system.title, partial(sheets.system_page, assignment)),
            Step("training", phrase("How to answer"), partial(sheets.training_page, assignment)),
            *([exercises] if assignment.briefing.exercises else []),
            *([Step("result", phrase(level.TITLE), partial(sheets.own_level_page, level))] if level else []),
            *(Step(f"tier-{tier.id}", tier.title, partial(self.tier, tier)) for tier in assignment.tiers),
            Step("review", phrase("Review and submit"), self.review),
            workbook,
            data,
        ]

    def landing(self, steps: list[Step]) -> str:
        """Someone who comes back goes on where there is something left."""
        assignment = self.assignment
        # Someone who joins in a later round starts with the training too.
        has_answered = assignment.entries or any(each.own for each in assignment.feedback.values())
        if assignment.requests or not (
            assignment.open and assignment.consented and assignment.tiers and has_answered
        ):
            return steps[0].id
        if assignment.own_level and not any(each.id in assignment.entries for each in assignment.questions):
            return "result"
        left = [tier for tier in assignment.tiers if not all(map(assignment.done, tier.questions))]
        return f"tier-{left[0].id}" if left and not assignment.submitted else "review"

    def show(self) -> None:
        steps = self.steps()
        usual, workshop = (
            self.landing(steps),
            Workshop(self.caller, self.assignment, self.sheet, self.progress),
        )
        steps += [Step(*page, in_sequence=False) for page in workshop.pages(usual)]
        titles = {step.id: step.title for step in steps}
        chosen = navigation.current(titles, workshop.landing() or usual)
        step = next(each for each in steps if each.id == chosen)
        # A container of its own keeps Streamlit from showing the last step's elements while this one loads.
        # Its key also changes when a button on the page has done its work, and is gone with the focus.
        state = (
            chosen,
            self.assignment.submitted and chosen == "review",
            self.assignment.requests[:1] * (chosen == "follow-up"),
        )
        view = f"step-{digest(repr(state))[:12]}"
        st.set_page_config(page_title=step.title)
        navigation.menu(titles, chosen, view, refresh=chosen == "review")
        self.bar = st.container().empty()  # the fields write to it, so it needs a container as they do
        self.progress()
        with st.container(key=view):
            st.title(widgets.literal(step.title), anchor=False)
            step.show()
            if onwards := _onwards(steps, step):
                st.html(onwards)
            if chosen != "consent":
                briefing.footer(self.assignment.briefing)
        workshop.signpost(chosen)

    def progress(self) -> None:
        assignment = self.assignment
        if not (assignment.open and assignment.consented and assignment.tiers):
            return
        entries = [self.sheet.entry(each) for each in assignment.questions]
        done = sum(entry.done for entry in entries)
        words = widgets.paragraph(
            phrase("{done} of {total} questions done", done=done, total=len(entries)), "quiet"
        )
        words += widgets.paragraph(assignment.briefing.due, "quiet")
        self.bar.html(f'{words}<progress aria-hidden="true" value="{done}" max="{len(entries)}"></progress>')

    def save(
        self, question: Question, entries: Sequence[str] | None, declined: bool, comment: str | None
    ) -> Entry:
        return answering.save_answer(
            self.caller,
            self.assignment.round,
            question.id,
            entries,
            declined=declined,
            comment=comment,
            opened=self.assignment.opened,
            language=self.assignment.language,
        )

    def consent(self) -> None:
        briefing.introduction(self.assignment.briefing)
        widgets.prose(consent_text(self.assignment.questionnaire.file))
        if st.button(widgets.literal(phrase("Yes, I agree to take part")), type="primary"):
            answering.consent(self.caller)
            st.rerun()
        widgets.text(
            phrase(
                "If you do not agree, simply close this page. "
                'Under "Your data" you can also have your invitation erased.'
            ),
            "quiet",
        )

    def background(self) -> None:
        widgets.text(
            phrase("These are optional. They describe the panel as a whole. Do not enter your name.")
        )
        details = self.assignment.questionnaire.file.background
        st.session_state["details"] = saved = {
            name: self.assignment.background.get(name, "") for name in details
        }
        for name, detail in details.items():
            label, key = widgets.literal(detail.label), f"detail:{name}"
            if detail.choices:
                st.session_state[key] = saved[name] or None
                st.radio(
                    label,
                    list(dict.fromkeys(filter(None, [*detail.choices, saved[name]]))),
                    None,
                    lambda choice: widgets.literal(self.assignment.language.text(choice)),
                    key=key,
                )
            else:
                st.session_state[key] = saved[name]
                st.text_input(label, key=key, max_chars=answering.MAX_DETAIL)

    def tier(self, tier: Tier) -> None:
        widgets.text(phrase("Each answer is saved when you press Enter or leave its field."), "quiet")
        sheets.tier_page(self.assignment, tier, self.sheet, self.progress)

    def review(self) -> None:
        assignment = self.assignment
        if assignment.submitted:
            st.success(
                widgets.literal(
                    phrase(
                        "Thank you. Your answers are submitted. You can still change them while the round is open."
                    )
                )
            )
        if unread := sum(bool(assignment.entry(each).problem) for each in assignment.questions):
            st.warning(
                widgets.literal(
                    phrase(
                        "Entries that could not be read: {count}. Please go back and correct them.",
                        count=unread,
                    )
                )
            )
        doubted = {each.id for each in assignment.questions if self.sheet.warnings(each)}
        if doubted:
            st.warning(
                widgets.literal(
                    phrase(
                        "Answers that do not fit with another of yours: {count}. Please look at them again.",
                        count=len(doubted),
                    )
                )
            )
        if left := sum(not assignment.done(each) for each in assignment.questions):
            widgets.empty(phrase("Questions left: {count}. You can submit without them.", count=left))
        if not assignment.submitted and st.button(
            widgets.literal(phrase("Submit my answers")), type="primary"
        ):
            answering.submit(self.caller)
            st.rerun()
        for tier in assignment.tiers:
            st.header(widgets.literal(tier.title))
            summaries = (
                "\n".join([_summary(each, assignment.entry(each)), *self.sheet.warnings(each)])
                for each in tier.questions
            )
            widgets.table(review_table(tier, summaries))
            st.html(navigation.button(phrase("Go to {page}", page=tier.title), f"tier-{tier.id}"))

    def closed(self) -> None:
        widgets.text(
            phrase(
                "Thank you. Answers can no longer be changed. If there is another round, this same link will open it."
            )
        )

    def follow_up(self) -> None:
        assignment = self.assignment
        request = assignment.requests[0]
        if len(assignment.requests) > 1:
            widgets.text(
                phrase(
                    "Requests that are waiting: {count}. This is the first.", count=len(assignment.requests)
                ),
                "quiet",
            )
        widgets.text(request.text, "aside")
        about = frozenset(
            [request.question]
            if request.question
            else (each.id for tier in assignment.reopened for each in tier.questions)
        )
        widgets.text(
            (
                phrase(
                    "To change an answer, type over it. To keep it, leave it as it is. Then send your reply, "
                    "at the bottom of the page."
                )
            ),
            "quiet",
        )
        # To keep an answer here means the one of this round, so a button for the last round's would mislead.
        sheets.questions(
            assignment, assignment.questionnaire.asking(about), self.sheet, self.progress, keep=False
        )
        reasons = self.reasons(request)
        if widgets.button(widgets.literal(phrase("Send my reply")), f"send:{request.number}"):
            # Reasons that could not be saved are refused once more, so that no reply leaves without them.
            unsaved = "".join(text for edit, _ in reasons.refused.values() for text in edit.texts)
            widgets.act(
                lambda: answering.reply(self.caller, request.number, unsaved),
                phrase("Thank you. Your reply is sent."),
            )

    def reasons(self, request: Request) -> fields.Sheet:
        def save(
            question: Question, entries: Sequence[str] | None, declined: bool, text: str | None
        ) -> Entry:
            return Entry(comment=answering.save_reasons(self.caller, request.number, text or ""))

        field = Question("reasons", "", title=phrase("Your reasons, if you wish to give them"))
        sheet = fields.sheet(f"{self.caller.name}:follow-up:{request.number}")
        sheet.follow({field.id: Entry(comment=request.reply)}, save)
        fields.show(sheet, markup.text_field(field), [field], lambda: None)
        return sheet


def _onwards(steps: list[Step], step: Step) -> str:
    """The buttons at the foot of a page."""
    sequence, turns = [each for each in steps if each.in_sequence], []
    if step in sequence:
        place = sequence.index(step)
        if place:
            turns.append(navigation.button(phrase("Back"), sequence[place - 1].id))
        for following in sequence[place + 1 : place + 2]:
            turns.append(
                navigation.button(phrase("Next: {page}", page=following.title), following.id, "primary")
            )
    others = [
        navigation.button(other.title, other.id, "plain")
        for other in steps
        if other.id in ("workbook", "data") and other is not step
    ]
    return "".join(f'<div class="onwards">{"".join(row)}</div>' for row in (turns, others) if row)


def _summary(question: Question, entry: Entry) -> str:
    if entry.problem:
        return phrase("Could not be read")
    if entry.response.state is not State.ANSWERED:
        return phrase("Cannot say") if entry.done else phrase("Not answered")
    return in_words(question, entry.response)

"""What an expert does by their link. Every function acts on the caller's own data, and takes no pseudonym."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime

from elicit.errors import Code, ElicitError
from elicit.languages import ENGLISH, Language, phrase, speaking
from elicit.store.ledger import Ledger, StoredAnswer
from elicit.store.tables import (
    Contact,
    Decision,
    Exclusion,
    FollowUp,
    GivenTiers,
    Message,
    Problem,
    ReleasedComment,
    Round,
    Submission,
    now,
)
from elicit.study.answers import MAX_ENTRY, State, read_answer
from elicit.study.assignment import Assignment, Entry
from elicit.study.guidance import in_words
from elicit.study.translation.translating import for_reading, translated
from elicit.tables.cells import clean
from elicit.workflow.core.access import Caller, Role, changing, reading
from elicit.workflow.core.decisions_in_force import DecisionKind
from elicit.workflow.core.entries import FORM, entries_of
from elicit.workflow.core.given_tiers import asked_of, tier_titles
from elicit.workflow.core.languages import language_of
from elicit.workflow.core.lookup import (
    consenting_expert,
    expert_named,
    last_round,
    open_round_of,
    question_named,
    short_text,
)
from elicit.workflow.experts.activity import last_active
from elicit.workflow.intake.save_answers import mark_submitted, settle_by_answer
from elicit.workflow.review.feedback import own_levels
from elicit.workflow.review.follow_up import WAIVED, record_outcome, request_in
from elicit.workflow.rounds.assignments import (
    Workbook,
    assignment_of,
    open_requests,
    prepare,
    requested,
)
from elicit.workflow.rounds.messages import Delivery

MAX_DETAIL = 200


@dataclass(frozen=True)
class OwnAnswer:
    time: datetime | None
    round: int
    question: str
    answer: str
    comment: str
    channel: str
    in_words: str = ""  # the answer with its unit or its label


@dataclass(frozen=True)
class OwnData:
    """All that is held about one expert."""

    pseudonym: str
    name: str
    email: str
    consented: datetime | None
    workshop_consent: bool | None
    background: dict[str, str]
    answers: list[OwnAnswer]
    unreadable: list[str]
    replies: list[str]
    last_active: datetime | None = None
    tiers: dict[int, list[str]] = field(default_factory=dict)  # by the first round; an empty list is all
    letters: list[Delivery] = field(default_factory=list)  # those that elicit has sent itself
    language: str = ""  # its code, if one was chosen
    submitted: dict[int, datetime] = field(default_factory=dict)  # by round
    requests: list[str] = field(default_factory=list)  # of follow-ups
    unread_comments: list[str] = field(default_factory=list)  # beside entries that could not be read
    released_comments: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # the facilitators' own, which only they are given


def my_assignment(caller: Caller) -> Assignment | None:
    """None until a round has been opened."""
    with reading(caller, caller.study, Role.EXPERT) as ledger:
        if not (rounds := ledger.all(Round)):
            return None
        assignment = assignment_of(ledger, rounds[-1], expert_named(ledger, caller.name))
        levels = own_levels(ledger, rounds[-1], [caller.name]) if assignment.open else {}
        return replace(assignment, own_level=levels.get(caller.name))


def my_entries(caller: Caller, number: int, opened: datetime | None = None) -> dict[str, Entry]:
    """The expert's current entries in round `number`. It takes far less time than the whole assignment.

    `opened` is as for `save_answer`. A round that was cancelled has no entries.
    """
    with reading(caller, caller.study, Role.EXPERT) as ledger:
        round_ = ledger.one(Round, number=number)
        return entries_of(ledger, round_, caller.name) if round_ and opened in (None, round_.opened) else {}


def consent(caller: Caller) -> None:
    with changing(caller, caller.study, Role.EXPERT) as ledger:
        expert = expert_named(ledger, caller.name)
        if expert.consented is None:
            expert.consented = now()
            ledger.record("consented", caller.name)


def save_detail(caller: Caller, name: str, text: str) -> None:
    with changing(caller, caller.study, Role.EXPERT) as ledger:
        expert, text = consenting_expert(ledger, caller), clean(text).strip()
        if name not in ledger.questionnaire(last_round(ledger)).file.background or len(text) > MAX_DETAIL:
            raise ElicitError(
                phrase(
                    "That was not saved. Answer the questions shown, in up to {most} characters.",
                    most=MAX_DETAIL,
                ),
                code=Code.TOO_LARGE,
            )
        expert.background = {key: value for key, value in {**expert.background, name: text}.items() if value}


def save_answer(
    caller: Caller,
    number: int,
    question: str,
    entries: Sequence[str] | None = None,
    *,
    declined: bool = False,
    comment: str | None = None,
    opened: datetime | None = None,
    language: Language | None = None,
) -> Entry:
    """Save the answer, the comment or both, in round `number`. What is None stays as it is stored.

    An entry that cannot be read is kept as a problem, and any earlier answer stands. `opened` is when the round
    that the expert sees was opened, since a cancelled round's number is used again. `language` is the one that they
    see, since another tab may have changed their choice since.
    """
    with changing(caller, caller.study, Role.EXPERT) as ledger:
        expert = consenting_expert(ledger, caller)
        round_, language = last_round(ledger), language or language_of(ledger, expert.language)
        if opened not in (None, round_.opened) and round_.number == number:
            raise ElicitError(
                phrase(
                    "Round {round} has been started again, so the entry was not saved. Reload the page.",
                    round=number,
                ),
                code=Code.WRONG_STATE,
            )
        is_open = round_.closed is None and question in round_.asked
        if round_.number != number or not (is_open or question in requested(ledger, round_, caller.name)):
            raise ElicitError(
                phrase(
                    "Round {round} is closed for this question, so the entry was not saved. Tell the facilitator.",
                    round=number,
                ),
                code=Code.WRONG_STATE,
            )
        if question not in asked_of(ledger, round_, caller.name) | requested(ledger, round_, caller.name):
            raise ElicitError(
                phrase(
                    "You are no longer asked this question, so the entry was not saved. Tell the facilitator."
                ),
                code=Code.WRONG_STATE,
            )
        asked = question_named(for_reading(ledger.questionnaire(round_).text, language), question)
        before = entry = _entry(ledger, round_, caller.name, question)
        if comment is not None:
            entry = replace(entry, comment=short_text(comment, "comment"))
        problems = ledger.all(Problem, pseudonym=caller.name, round=number, question=question, settled=None)
        typed = next((each for each in problems if each.channel == FORM), None)
        if entries is not None:
            if len(entries) != len(asked.parts):
                raise ElicitError(
                    f"The question takes {len(asked.parts)} entries. Give one for each line.",
                    code=Code.OUT_OF_RANGE,
                )
            reading = read_answer(asked, entries, "x" if declined else None, language=language)
            if typed is not None:
                ledger.session.delete(typed)  # a half-finished entry, which this one replaces
                ledger.session.flush()
            if reading.response.state is State.UNREADABLE:
                typed = Problem(
                    pseudonym=caller.name,
                    round=number,
                    question=question,
                    channel=FORM,
                    message=reading.problem,
                )
                typed.entries = [clean(each)[:MAX_ENTRY] for each in [*entries, *(["x"] if declined else [])]]
                ledger.add(typed)
                if entry.set_aside.values and not declined:  # without the tick, that answer stands again
                    entry = replace(entry, response=entry.set_aside)
            else:
                entry = replace(entry, response=reading.response)
                if reading.response.state is not State.UNANSWERED:
                    settle_by_answer(each for each in problems if each.channel != FORM)
        if entry != before:
            ledger.append([StoredAnswer(caller.name, number, question, entry.response, entry.comment, FORM)])
        return _entry(ledger, round_, caller.name, question)


def _entry(ledger: Ledger, round_: Round, pseudonym: str, question: str) -> Entry:
    return entries_of(ledger, round_, pseudonym, question=question).get(question, Entry())


def submit(caller: Caller) -> None:
    """Say that one has finished. Answers can still be changed while the round is open."""
    with changing(caller, caller.study, Role.EXPERT) as ledger:
        consenting_expert(ledger, caller)
        round_ = open_round_of(ledger)
        mark_submitted(ledger, round_, caller.name)
        ledger.record(f"submitted round {round_.number}", caller.name)


def _open_request(ledger: Ledger, round_: Round, pseudonym: str, number: int) -> FollowUp:
    for request in open_requests(ledger, round_, pseudonym):
        if request.number == number:
            return request
    raise ElicitError(
        phrase("This request is no longer open, so the reply was not saved. Tell the facilitator."),
        code=Code.WRONG_STATE,
    )


def save_reasons(caller: Caller, number: int, text: str) -> str:
    """Keep what the expert has written so far in reply to a follow-up, which stays open. Returns what is stored."""
    with changing(caller, caller.study, Role.EXPERT) as ledger:
        request = _open_request(ledger, last_round(ledger), caller.name, number)
        request.reply = short_text(text, "reply")
        return request.reply


def reply(caller: Caller, number: int, text: str = "") -> str:
    """Reply to a follow-up, with `text` or else the saved reasons. Returns its outcome: changed, clarified or kept."""
    with changing(caller, caller.study, Role.EXPERT) as ledger:
        round_ = last_round(ledger)
        request = _open_request(ledger, round_, caller.name, number)
        problems = ledger.all(Problem, pseudonym=caller.name, round=round_.number, channel=FORM, settled=None)
        if any(request.question in (None, each.question) for each in problems):
            raise ElicitError(
                phrase("An answer above could not be read. Correct it before you reply."),
                code=Code.WRONG_STATE,
            )
        return record_outcome(ledger, request, short_text(text, "reply"), FORM)


def my_workbook(caller: Caller, *, follow_up: bool = False) -> Workbook:
    with reading(caller, caller.study, Role.EXPERT) as ledger:
        if not (prepared := prepare(ledger, [expert_named(ledger, caller.name)], follow_up=follow_up)):
            raise ElicitError(phrase("No request is waiting for your reply."), code=Code.WRONG_STATE)
        return prepared[0]


def my_data(caller: Caller) -> OwnData:
    with reading(caller, caller.study, Role.EXPERT) as ledger:
        language = language_of(ledger, expert_named(ledger, caller.name).language)
        with speaking(language):
            return data_of(ledger, caller.name, language)


def expert_data(caller: Caller, study: str, pseudonym: str) -> OwnData:
    """The same for a facilitator, who may be asked for it, or need an answer's history."""
    with reading(caller, study) as ledger:
        held = data_of(ledger, pseudonym)
        return replace(held, notes=list(_notes_on(ledger, held.pseudonym)))


def _notes_on(ledger: Ledger, pseudonym: str) -> Iterator[str]:
    if note := expert_named(ledger, pseudonym).consent_note:
        yield f"Consent was given elsewhere: {note}"
    for problem in ledger.all(Problem, pseudonym=pseudonym):
        if problem.reason:
            yield f"An entry for {problem.question} was settled: {problem.reason}"
    for each in ledger.all(Exclusion, pseudonym=pseudonym):
        what = f"The answer to {each.question} was" if each.question else "All answers were"
        yield f"{what} excluded: {each.reason}"
        if each.undone_tick is not None:
            yield f"That exclusion was undone: {each.undo_reason}"
    for decision in ledger.all(Decision, kind=DecisionKind.WEIGHTS):
        if (weight := decision.value.get("choice", {}).get(pseudonym)) is not None:
            yield f"The expert was given the weight {weight:g}: {decision.reason}"


def data_of(ledger: Ledger, pseudonym: str, language: Language = ENGLISH) -> OwnData:
    expert = expert_named(ledger, pseudonym)
    own = {"pseudonym": expert.pseudonym}
    contact = ledger.one(Contact, **own) or Contact(pseudonym="")
    questions = {
        each.number: translated(ledger.questionnaire(each).text, language).questions
        for each in ledger.all(Round)
    }
    labels = {
        name: language.text(detail.label) for name, detail in ledger.questionnaire().file.background.items()
    }
    answers = []
    for each in ledger.answers(**own):
        asked = questions[each.round][each.question]
        answers.append(
            OwnAnswer(
                each.time,
                each.round,
                asked.label,
                each.response.show(asked),
                each.comment,
                each.channel,
                in_words(asked, each.response),
            )
        )
    return OwnData(
        pseudonym=expert.pseudonym,
        name=contact.name or contact.code,
        email=contact.email,
        consented=expert.consented,
        workshop_consent=expert.workshop_consent,
        background={labels.get(name, name): language.text(text) for name, text in expert.background.items()},
        answers=answers,
        unreadable=[" / ".join(each.entries) for each in ledger.all(Problem, **own) if any(each.entries)],
        replies=[each.reply for each in ledger.all(FollowUp, **own) if each.reply],
        last_active=last_active(ledger, **own).get(expert.pseudonym),
        tiers={
            each.round: [language.text(tier_titles(ledger).get(tier, tier)) for tier in each.tiers]
            for each in ledger.all(GivenTiers, **own)
        },
        letters=[
            Delivery(each.pseudonym, each.kind, each.state, each.error, each.time)
            for each in ledger.all(Message, **own)
        ],
        language=expert.language or "",
        submitted={each.round: each.time for each in ledger.all(Submission, **own)},
        requests=[
            request_in(language, ledger, ledger.all(Round, number=each.round)[0], each)
            for each in ledger.all(FollowUp, **own)
            if each.outcome != WAIVED
        ],
        unread_comments=[each.comment for each in ledger.all(Problem, **own) if each.comment],
        released_comments=[each.text for each in ledger.all(ReleasedComment, **own)],
    )

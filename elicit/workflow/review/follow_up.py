"""Going back to an expert about an answer, and recording the reply. The original answer always stays."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from elicit.analysis.answers.matrix import AnswerMatrix
from elicit.errors import Code, ElicitError, Remedy
from elicit.languages import ENGLISH, Language, for_later, phrase, speaking
from elicit.store.ledger import Ledger, StoredAnswer
from elicit.store.tables import FollowUp, Round, now
from elicit.study.answers import UNANSWERED, Response, State, read_answer
from elicit.study.guidance import has_counts, in_words
from elicit.study.question import Question, figure
from elicit.study.questionnaire import Questionnaire
from elicit.study.translation.translating import translated
from elicit.workflow.core.access import Caller, changing, reading
from elicit.workflow.core.history import counting, history
from elicit.workflow.core.lookup import expert_named, last_round, question_named, short_text

WAIVED = "not needed"

_CLOSING = for_later(
    "Could you look again? You are free to explain, to change or to keep what you said. "
    "We do not assume that anything is wrong: you may know something that others do not."
)


@dataclass(frozen=True)
class FollowUpInfo:
    """`outcome` is changed, clarified, kept, waiting or not needed; or lapsed, once a later round is opened."""

    number: int
    expert: str
    round: int
    question: Question | None
    request: str
    outcome: str
    reply: str
    channel: str
    before: str
    after: str

    @property
    def about(self) -> str:
        return self.question.label if self.question else "All answers"


def neutral_request(
    question: Question | None, answer: Response | None, asked: Collection[Question] = ()
) -> str:
    """The standard request. It gives no figure of the panel's and no direction, so as not to steer the expert."""
    if question is None or answer is None:
        sentences = [phrase("We would like to be sure that we have understood your answers.")]
        if all(each.is_probability for each in asked):
            sentences.append(
                phrase(
                    "Each question asks in how many of the cases the thing described happens, usually a failure: "
                    "5 means 5 cases, not 95 and not 0.05."
                )
            )
        else:
            sentences.append(
                phrase("Each answer is read in the unit, or on the scale, that stands beside it.")
            )
            sentences += [
                phrase(
                    "Some questions ask in how many of the cases the thing described happens, usually a failure: "
                    "5 means 5 cases, not 95 and not 0.05."
                )
            ] * has_counts(asked)
        return " ".join([*sentences, phrase(_CLOSING)])
    times = question.is_probability and len(answer.values) == 1
    said = (
        f"{figure(question.shown(answer.values[0]))} {question.unit_label}"
        if times
        else in_words(question, answer)
    )
    opening = phrase(
        'We would like to be sure that we have understood your answer to "{question}", which was {answer}.',
        question=question.label,
        answer=said,
    )
    return f"{opening} {phrase(_CLOSING)}"


def request_in(language: Language, ledger: Ledger, round_: Round, request: FollowUp) -> str:
    """The standard request is stored in English, and told in the expert's language. An edited one is left as it is."""
    if language is ENGLISH:
        return request.request
    found = counting(ledger, round_, request.tick, pseudonym=request.pseudonym)
    counted = found.get((request.pseudonym, request.question or ""))

    def standard(questionnaire: Questionnaire) -> str:
        questions = questionnaire.questions
        return neutral_request(
            questions.get(request.question or ""),
            counted.answer.response if counted else None,
            questions.values(),
        )

    with speaking(ENGLISH):
        if request.request != standard(ledger.questionnaire(round_, request.tick)):
            return request.request
    with speaking(language):
        return standard(translated(ledger.questionnaire(round_).text, language))


def _subject(
    ledger: Ledger, round_: Round, pseudonym: str, question: str | None
) -> tuple[Question | None, Response | None, list[Question]]:
    asked = question_named(ledger.questionnaire(round_), question) if question else None
    found = counting(ledger, round_, pseudonym=pseudonym).values()
    answers = [each.answer for each in found if question in (None, each.answer.question)]
    if not answers:
        raise ElicitError(
            f"{pseudonym} has given no such answer in round {round_.number}, so there is nothing to follow up.",
            code=Code.MISSING,
        )
    return (
        asked,
        answers[-1].response if asked else None,
        list(ledger.questionnaire(round_).questions.values()),
    )


def draft_request(caller: Caller, study: str, pseudonym: str, question: str | None) -> str:
    with reading(caller, study) as ledger:
        return neutral_request(
            *_subject(ledger, last_round(ledger), expert_named(ledger, pseudonym).pseudonym, question)
        )


def request_follow_up(
    caller: Caller, study: str, pseudonym: str, question: str | None, text: str | None = None
) -> int:
    """Ask about one answer or, with no question, about all. The expert sees it by their link at once."""
    with changing(caller, study) as ledger:
        round_, expert = last_round(ledger), expert_named(ledger, pseudonym).pseudonym
        neutral = neutral_request(*_subject(ledger, round_, expert, question))
        if waiting := ledger.one(
            FollowUp, round=round_.number, pseudonym=expert, question=question, outcome=None
        ):
            raise ElicitError(
                f"Follow-up {waiting.number} already asks this, and is waiting for a reply.",
                code=Code.DUPLICATE,
            )
        text = neutral if text is None else short_text(text, "request", needed=True)
        added = ledger.add(
            FollowUp(pseudonym=expert, round=round_.number, question=question, request=text, tick=ledger.tick)
        )
        ledger.record(f"opened follow-up {added.number}", expert)
        return added.number


def waive_follow_up(caller: Caller, study: str, pseudonym: str, question: str | None) -> None:
    """Record that a flag was looked at, and needs no follow-up. The expert is not told."""
    with changing(caller, study) as ledger:
        round_, expert = last_round(ledger), expert_named(ledger, pseudonym).pseudonym
        _subject(ledger, round_, expert, question)
        ledger.add(
            FollowUp(
                pseudonym=expert,
                round=round_.number,
                question=question,
                request="",
                tick=ledger.tick,
                outcome=WAIVED,
            )
        )
        ledger.record("let a flag pass without a follow-up", expert)


def flag_states(ledger: Ledger, number: int, matrix: AnswerMatrix) -> dict[tuple[str, str | None], str]:
    """How each expert and question was followed up. That holds for as long as the answer is carried."""

    def given_in(expert: str, question: str) -> int:
        return matrix.carried.get((expert, question)) or matrix.asked_in.get(question, number)

    return {
        (each.pseudonym, each.question): each.outcome or "waiting"
        for each in ledger.all(FollowUp)
        if given_in(each.pseudonym, each.question or "") <= each.round <= number
        and (each.outcome or each.round == number)
    }


def _before_and_after(ledger: Ledger, request: FollowUp) -> tuple[dict[str, Response], dict[str, Response]]:
    (round_,) = ledger.all(Round, number=request.round)
    before, after = (
        {
            name: each.answer.response
            for (_, name), each in counting(ledger, round_, until, pseudonym=request.pseudonym).items()
            if request.question in (None, name)
        }
        for until in (request.tick, None)
    )
    return before, after


def has_changed(ledger: Ledger, request: FollowUp) -> bool:
    before, after = _before_and_after(ledger, request)
    return any(after.get(name) != response for name, response in before.items())


def record_outcome(ledger: Ledger, request: FollowUp, reply: str, channel: str) -> str:
    """The outcome follows from what the expert did, so that it cannot disagree with the answers."""
    reply = reply or request.reply
    request.outcome = "changed" if has_changed(ledger, request) else "clarified" if reply else "kept"
    request.reply, request.channel, request.replied = reply, channel, now()
    ledger.record(f"replied to follow-up {request.number}, by {channel}", request.pseudonym)
    return request.outcome


def enter_answer(
    ledger: Ledger,
    round_: Round,
    pseudonym: str,
    question: str,
    entries: Sequence[str],
    channel: str,
    comment: str | None = None,
) -> None:
    """Store an answer that a facilitator types on an expert's behalf."""
    asked = question_named(ledger.questionnaire(round_), question)
    if len(entries) not in (1, len(asked.parts)):
        raise ElicitError(
            f"The question takes {len(asked.parts)} numbers. Give one for each of its lines.",
            code=Code.OUT_OF_RANGE,
        )
    reading = read_answer(asked, [*entries, *[""] * (len(asked.parts) - len(entries))])
    if reading.response.state is State.UNREADABLE or reading.response == UNANSWERED:
        raise ElicitError(
            reading.problem or 'The answer is empty. Enter a number, or "n/a" to decline.', code=Code.MISSING
        )
    stored = history(ledger, round_, pseudonym=pseudonym, question=question)
    remark = comment or (stored[-1].comment if stored else "")
    ledger.append([StoredAnswer(pseudonym, round_.number, question, reading.response, remark, channel)])


def record_reply(
    caller: Caller,
    study: str,
    number: int,
    reply: str = "",
    entries: Sequence[str] = (),
    question: str | None = None,
) -> str:
    """Record a reply given by phone, with any new answer.

    On the expert as a whole, each new answer needs its `question`, and a last call with none ends the follow-up.
    """
    with changing(caller, study) as ledger:
        round_ = last_round(ledger)
        request = ledger.one(FollowUp, number=number, round=round_.number, outcome=None)
        if request is None:
            raise ElicitError(
                f"No follow-up {number} is waiting for a reply.",
                code=Code.UNKNOWN_NAME,
                remedy=Remedy(f'"elicit follow-up list {study}" shows them.', "Reload the page."),
            )
        if question and request.question not in (None, question):
            raise ElicitError(
                f"Follow-up {number} is about {request.question}. Open another one for that question.",
                code=Code.CONFLICT,
            )
        if entries:
            if not (name := request.question or question):
                raise ElicitError(
                    "This follow-up is about the expert as a whole. Say which question the answer is to.",
                    code=Code.MISSING,
                )
            enter_answer(ledger, round_, request.pseudonym, name, entries, "phone")
            if request.question is None:
                request.reply = short_text(reply, "reply") or request.reply
                ledger.record(f"entered an answer for follow-up {number}", request.pseudonym)
                return "waiting"
        return record_outcome(ledger, request, short_text(reply, "reply"), "phone")


def follow_ups(caller: Caller, study: str) -> list[FollowUpInfo]:
    with reading(caller, study) as ledger:
        rounds, found = ledger.all(Round), []
        for each in ledger.all(FollowUp):
            asked = (
                ledger.questionnaire(rounds[each.round - 1]).questions[each.question]
                if each.question
                else None
            )
            before, after = (
                ("", "")
                if asked is None
                else (one.get(asked.id, UNANSWERED).show(asked) for one in _before_and_after(ledger, each))
            )
            outcome = each.outcome or ("waiting" if each.round == len(rounds) else "lapsed")
            found.append(
                FollowUpInfo(
                    each.number,
                    each.pseudonym,
                    each.round,
                    asked,
                    each.request,
                    outcome,
                    each.reply,
                    each.channel,
                    before,
                    after,
                )
            )
        return found

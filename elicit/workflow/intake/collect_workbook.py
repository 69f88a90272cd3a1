"""Storing a returned workbook."""

from dataclasses import replace

from elicit.errors import Code, ElicitError, Message, counted, option, quote
from elicit.files.parsed_answer import ParsedAnswer
from elicit.files.workbook.answers import read_question
from elicit.files.workbook.marks import CHANGE, Field, Ticket
from elicit.files.workbook.reading import Returned
from elicit.languages import for_later, joined, phrase, plural_phrase, retellable, spoken
from elicit.store.ledger import Ledger
from elicit.store.tables import Expert, GivenTiers, Receipt, Round, Submission, now
from elicit.study.answers import MAX_COMMENT, UNANSWERED, Response, State, read_yes_or_no
from elicit.study.correction import renamed_choices
from elicit.study.questionnaire import Questionnaire
from elicit.tables.cells import Formula, Unusable, fold
from elicit.workflow.core.access import Caller, Role
from elicit.workflow.core.given_tiers import asked_of
from elicit.workflow.core.history import history
from elicit.workflow.core.lookup import expert_named, find_expert
from elicit.workflow.experts.invite import add_experts
from elicit.workflow.intake.answering import MAX_DETAIL
from elicit.workflow.intake.cancelled_workbooks import lacking_in, salvage
from elicit.workflow.intake.replacing import (
    Choice,
    Reply,
    hold_back,
    is_follow_up_reply,
    questions_in,
    reply_of,
    without_prefilled,
)
from elicit.workflow.intake.save_answers import FileReport, Remark, finish_if_complete, save_answers
from elicit.workflow.review.follow_up import has_changed, record_outcome
from elicit.workflow.rounds.assignments import open_requests, requested
from elicit.workflow.rounds.workbook_versions import language_as_sent, wording_as_sent
from elicit.workflow.workshops.taking_part import read_screen_consent

CHANNEL = "workbook"
READ_BEFORE = for_later("This file has been read before, so nothing changed.")
_OUTCOMES = {
    "changed": for_later("Follow-up {number}: changed."),
    "clarified": for_later("Follow-up {number}: clarified."),
    "kept": for_later("Follow-up {number}: kept."),
}


def store_workbook(
    caller: Caller,
    returned: Returned,
    digest: str,
    consent: str | None,
    choice: Choice,
    ledger: Ledger,
    report: FileReport,
) -> None:
    ticket = returned.ticket
    round_, is_last, expert = _owner(caller, ledger, ticket)
    questionnaire = _as_sent(ledger, round_, returned)
    returned = replace(returned, language=language_as_sent(ledger, ticket.version))
    if ledger.one(Receipt, round=round_.number, digest=digest):
        report.experts.append(expert.pseudonym)
        report.note(
            joined(
                " ",
                phrase(READ_BEFORE),
                phrase("To let it replace a file that was read since, save it again and hand that in."),
            )
        )
        return
    is_reply = is_follow_up_reply(returned)
    wanted = set() if round_.closed else set(round_.asked)
    if is_reply and is_last:
        wanted |= requested(ledger, round_, expert.pseudonym)
    if not wanted:
        remedy = (
            "send the expert a workbook for the open round"
            if not is_last
            else "reopen the round to take it in"
        )
        what = "a follow-up that is over, in " if is_reply else ""
        raise ElicitError(
            f"The workbook is for {what}round {round_.number}, which is closed. A facilitator can {remedy}.",
            code=Code.WRONG_STATE,
        )
    lacking = lacking_in(ledger, round_, returned)
    reply = reply_of(returned, questionnaire, wanted - lacking, is_reply)
    choices = renamed_choices(questionnaire, ledger.questionnaire(round_))
    reply = replace(
        reply, background={name: choices.get((name, text), text) for name, text in reply.background.items()}
    )
    doubt = hold_back(caller, ledger, round_, expert, reply)
    forwarded = (choice.new_expert or choice.expert) and (doubt or not choice.only_if_held)
    if forwarded and (author := _author(ledger, expert, reply, choice, report)) is not expert:
        expert, reply = author, without_prefilled(reply, report)
        doubt = hold_back(caller, ledger, round_, expert, reply)
    _check_consent(ledger, returned, expert, consent)
    if doubt and not choice.replace:
        raise doubt
    read_screen_consent(ledger, returned, expert)
    for name, text in reply.background.items():
        if text != expert.background.get(name):
            expert.background = {**expert.background, name: text[:MAX_DETAIL]}
            if len(text) > MAX_DETAIL:
                report.note(
                    phrase("A background detail was cut to its first {most} characters.", most=MAX_DETAIL)
                )
    read = reply.answers
    late = _too_late(ledger, round_, expert.pseudonym, returned, wanted) if is_reply else []
    save_answers(
        ledger,
        round_,
        expert.pseudonym,
        [*filter(None, read.values()), *late],
        CHANNEL,
        ticket.edition,
        report,
    )
    given = asked_of(ledger, round_, expert.pseudonym)
    if given & lacking:
        report.note(
            f"The workbook is for a round that was cancelled, and lacks {counted(len(given & lacking), 'question')} "
            "of this one. Its answers count. The rest need a new workbook, or the online form."
        )
    if is_reply:
        _store_replies(ledger, round_, expert.pseudonym, returned, report)
    elif missing := [name for name, parsed in read.items() if parsed is None and name in given]:
        first = questionnaire.questions[missing[0]].label
        # A whole tier is missing if it was given to the expert after the workbook was made.
        held = {parsed.question.tier for parsed in read.values() if parsed}
        unseen = ledger.one(GivenTiers, pseudonym=ticket.pseudonym) is not None and any(
            questionnaire.questions[name].tier not in held for name in missing
        )
        report.note(retellable(_on_missing, len(missing), first, unseen))
    _note_lost_texts(returned, report)
    if not is_reply and any(parsed and parsed.response != parsed.prefilled for parsed in read.values()):
        _note_progress(ledger, round_, expert.pseudonym, report)
    ledger.add(Receipt(round=round_.number, digest=digest))
    ledger.record(
        f"took in a workbook for round {round_.number}: {counted(report.stored, 'answer')}", expert.pseudonym
    )


def _note_progress(ledger: Ledger, round_: Round, pseudonym: str, report: FileReport) -> None:
    left = finish_if_complete(ledger, round_, pseudonym)
    if left and ledger.one(Submission, pseudonym=pseudonym, round=round_.number) is None:
        message = plural_phrase(
            "{count} question is left to answer, so the questionnaire does not count as finished.",
            "{count} questions are left to answer, so the questionnaire does not count as finished.",
            left,
        )
        report.notes.append(Remark(report.file, None, None, message, Code.MISSING))


def _note_lost_texts(returned: Returned, report: FileReport) -> None:
    """Older workbooks, and pasted cells, lack the format Text. There a spreadsheet program turns 5-9 into a date."""
    for (field, _, _), copies in returned.entries.items():
        for cell in (each.cell for each in copies if field in (Field.COMMENT, Field.BACKGROUND, Field.REPLY)):
            if isinstance(cell.value.result() if isinstance(cell.value, Formula) else cell.value, Unusable):
                message = phrase(
                    "The cell holds {entry}, which may not be what was typed. A spreadsheet program can turn "
                    "a text into a date or an error. Please check it.",
                    entry=quote(cell.text),
                )
                report.notes.append(Remark.at(cell, message, Code.WRONG_TYPE))


def _on_missing(count: int, first: str, unseen: bool) -> str:
    if not spoken().is_english:
        return plural_phrase(
            "The workbook lacks {count} question. Download it again, or answer online.",
            "The workbook lacks {count} questions. Download it again, or answer online.",
            count,
        )
    return (
        f"The workbook {'lacks' if unseen else 'has lost'} {counted(count, 'question')}, starting with "
        f"{first}. Any answers that are already stored for them are kept."
        + " The expert has not finished, and needs a new workbook for the rest."
        * unseen
    )


def _author(ledger: Ledger, owner: Expert, reply: Reply, choice: Choice, report: FileReport) -> Expert:
    """The expert whom the facilitator names as having filled in another's workbook."""
    if choice.expert and expert_named(ledger, choice.expert) is owner:
        return owner
    if reply.is_follow_up:
        raise ElicitError(
            "This is the reply to a follow-up, which only its own expert can give. Invite the colleague instead.",
            code=Code.NOT_ALLOWED,
        )
    if all(each.response in (UNANSWERED, each.prefilled) for each in reply.answers.values() if each):
        raise ElicitError(
            "Nobody has entered an answer in this workbook, so it is not stored for another expert. Leave it out.",
            code=Code.MISSING,
        )
    author = expert_named(ledger, choice.expert) if choice.expert else add_experts(ledger, 1)[0]
    ledger.record("took a forwarded workbook as this expert's", author.pseudonym)
    whose = author.pseudonym if choice.expert else f"a new expert, {author.pseudonym}"
    report.note(
        f"The workbook was made for {owner.pseudonym}, whose answers stay as they are. It counts for {whose}. "
        "Send that expert their own link or workbook for any changes."
    )
    return author


def _too_late(
    ledger: Ledger, round_: Round, pseudonym: str, returned: Returned, wanted: set[str]
) -> list[ParsedAnswer]:
    """Changes to questions whose follow-up is over, as problems."""
    stored = {answer.question: answer.response for answer in history(ledger, round_, pseudonym=pseudonym)}
    others = (
        read_question(returned, each)
        for name, each in _as_sent(ledger, round_, returned).questions.items()
        if name not in wanted
    )
    problem = "The answer was changed here, but its follow-up is already over. Ask the expert which answer is right."
    return [
        replace(parsed, response=Response(State.UNREADABLE), problem=problem, code=Code.WRONG_STATE)
        for parsed in others
        if parsed and parsed.response not in (parsed.prefilled, stored.get(parsed.question.id))
    ]


def _as_sent(ledger: Ledger, round_: Round, returned: Returned) -> Questionnaire:
    """A workbook is read by its own wording, since a correction may have changed a label that it offers."""
    if salvaged := salvage(ledger, round_, returned):
        return salvaged.questionnaire
    questionnaire = wording_as_sent(ledger, round_, returned.ticket.version)
    held = questions_in(returned)
    is_reply = is_follow_up_reply(returned)
    if questionnaire is None or (
        not is_reply and held & (questionnaire.questions.keys() - set(round_.asked))
    ):
        raise ElicitError(
            f"The workbook has another version of the questionnaire than round {round_.number} has now, as happens "
            "when a round is cancelled. Nothing was stored. Send the expert a fresh workbook.",
            code=Code.CONFLICT,
        )
    return questionnaire


def _owner(caller: Caller, ledger: Ledger, ticket: Ticket) -> tuple[Round, bool, Expert]:
    if ticket.study == "preview":
        raise ElicitError(
            "This workbook is a preview, and belongs to no expert. Send each expert their own.",
            code=Code.NOT_ALLOWED,
        )
    if ticket.study != ledger.study.id:
        raise ElicitError(
            f"The workbook belongs to another study, not {ledger.study.name}. Hand it in to the study that "
            "it was made for.",
            code=Code.CONFLICT,
        )
    if not ticket.is_genuine(ledger.study.signing_key):
        raise ElicitError(
            "The workbook's hidden id was altered. Send the expert a fresh workbook.",
            code=Code.UNREADABLE_FILE,
        )
    if caller.role is Role.EXPERT and ledger.pseudonyms_at(None)(ticket.pseudonym) != caller.name:
        raise ElicitError(
            "This is not your workbook. Download your own here, and fill in that one.", code=Code.NOT_ALLOWED
        )
    rounds = ledger.all(Round)
    if not 1 <= ticket.round <= len(rounds):
        raise ElicitError(
            f"The workbook is for round {ticket.round}, which this database does not have. If that round "
            "was cancelled, keep the file. It can be used if the next round asks the same questions.",
            code=Code.UNKNOWN_NAME,
            remedy=Message(
                "Otherwise check {db}.", app="Otherwise check that this is the right study.", db=option("db")
            ),
        )
    round_ = rounds[ticket.round - 1]
    expert = find_expert(ledger, ticket.pseudonym)
    if expert is None:
        raise ElicitError(
            "The workbook's expert is not in this study, and may have withdrawn. If so, delete the file.",
            code=Code.UNKNOWN_NAME,
        )
    return round_, round_ is rounds[-1], expert


def _check_consent(ledger: Ledger, returned: Returned, expert: Expert, elsewhere: str | None) -> None:
    own = expert.pseudonym == returned.ticket.pseudonym  # a prefilled Yes is the owner's, and no colleague's
    said = [
        each.cell
        for each in returned.find(Field.CONSENT)
        if each.cell.text and (own or each.cell.text != each.prefill)
    ]
    answers = {read_yes_or_no(cell.value, returned.language) for cell in said}
    if False in answers:
        raise ElicitError(
            "The workbook says No to taking part, so nothing was stored. Ask the expert whether that is "
            "what they meant.",
            code=Code.NO_CONSENT,
        )
    if expert.consented is None:
        if True not in answers and elsewhere is None:
            raise ElicitError(
                f"The workbook has no Yes to taking part{'' if own else ' from this expert'}, so nothing was stored.",
                code=Code.NO_CONSENT,
                remedy=Message(
                    "Ask the expert to enter Yes on the first sheet, or record that consent was given "
                    "elsewhere ({consent}).",
                    app="Enter Yes on its first sheet, or let a facilitator record where consent was given.",
                    consent=option("consent_given"),
                ),
            )
        give_consent(ledger, expert, "" if True in answers else elsewhere or "")


def give_consent(ledger: Ledger, expert: Expert, elsewhere: str) -> None:
    expert.consented, expert.consent_note = now(), elsewhere
    if elsewhere:
        ledger.record("recorded that consent was given elsewhere", expert.pseudonym)


def _store_replies(
    ledger: Ledger, round_: Round, pseudonym: str, returned: Returned, report: FileReport
) -> None:
    for request in open_requests(ledger, round_, pseudonym):
        if not returned.find(Field.CHOICE, str(request.number)):
            continue
        choice = returned.text(Field.CHOICE, str(request.number)) or ""
        written = returned.text(Field.REPLY, str(request.number))
        reply = written or ""
        if len(reply) > MAX_COMMENT:
            raise ElicitError(
                f"A reply has {len(reply):,} characters. Shorten it to {MAX_COMMENT:,}, and hand the file in again.",
                code=Code.TOO_LARGE,
            )
        if written is not None:
            request.reply = written
        changed = has_changed(ledger, request)
        if not changed and (
            report.problems
            or fold(choice) in (fold(CHANGE), fold(returned.language.phrase(CHANGE)))
            or not (choice or reply)
        ):
            report.note(
                phrase(
                    "Follow-up {number} stays open: the file neither changes nor clearly keeps the answer.",
                    number=request.number,
                )
            )
        else:
            report.note(
                phrase(_OUTCOMES[record_outcome(ledger, request, reply, CHANNEL)], number=request.number)
            )

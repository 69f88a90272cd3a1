"""Storing a table of answers that were collected elsewhere."""

import hashlib
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial

from elicit.errors import Channel, Code, ElicitError, Fault, InputError, Message, Remedy, counted, sentences
from elicit.files.answer_table import (
    Memory,
    Preview,
    TableAnswers,
    TableOptions,
    plan_answer_table,
    read_answer_table,
)
from elicit.files.answer_table.directions import SCREEN, mapping, skipping
from elicit.files.answer_table.rows import Respondent
from elicit.store.ledger import Ledger
from elicit.store.tables import Contact, Expert, Receipt
from elicit.study.answers import UNANSWERED
from elicit.study.question import Question
from elicit.study.questionnaire import digest as digest_of
from elicit.workflow.core.access import Caller, reading
from elicit.workflow.core.identities import PSEUDONYM, Directory, alias
from elicit.workflow.core.lookup import open_round_of
from elicit.workflow.experts.invite import add_experts
from elicit.workflow.intake.carried import without_carried
from elicit.workflow.intake.collect_workbook import READ_BEFORE, give_consent
from elicit.workflow.intake.merging import TABLE_EDITION
from elicit.workflow.intake.remapping import Remapping
from elicit.workflow.intake.save_answers import FileReport, Remark, mark_submitted, save_answers
from elicit.workflow.intake.table_memory import memory_of, remember
from elicit.workflow.studies.corrections import with_earlier_wordings

CHANNEL = "table"


@dataclass(frozen=True)
class _Reading:
    table: TableAnswers
    round: int
    digest: str  # of the file and its options
    mapped_digest: str  # and of what was said about its columns


def _context(
    caller: Caller, study: str, options: TableOptions
) -> tuple[TableOptions, Mapping[str, Question], Memory]:
    with reading(caller, study) as ledger:
        round_ = open_round_of(ledger)
        questions = with_earlier_wordings(ledger, round_)
        memory = memory_of(ledger, round_)
    if options.round not in (None, round_.number):
        raise ElicitError(
            f"Round {round_.number} is the open one, so answers cannot go into round {options.round}. Check "
            "which round the table is for.",
            code=Code.CONFLICT,
        )
    asked = {each: questions[each] for each in round_.asked}
    return replace(options, round=round_.number), asked, memory


def preview_table(
    caller: Caller, study: str, name: str, content: bytes, options: TableOptions
) -> tuple[Preview, Mapping[str, Question]]:
    """How a table would be read, and the questions that its columns can be mapped to. Nothing is stored."""
    options, asked, memory = _context(caller, study, options.for_file(name))
    return plan_answer_table(content, name, options, asked, memory), asked


def read_table(
    caller: Caller, study: str, name: str, content: bytes, options: TableOptions, consent: str | None
) -> Callable[[Ledger, FileReport], None]:
    """Parse a table, outside any lock. Returns the step that stores it."""
    options, asked, memory = _context(caller, study, options.for_file(name))
    try:
        table = read_answer_table(content, name, options, asked, memory)
    except InputError as error:
        if error.code is Code.NO_HEADER:
            cause = "This is neither a questionnaire from elicit nor a table of answers."
            raise InputError(Fault(name, sentences(cause, error.faults[0].message), error.code)) from None
        raise
    # The same bytes read in another way are another table.
    digest = digest_of(f"{hashlib.sha256(content).hexdigest()}{options.for_receipt()}")
    mapped = digest_of(f"{digest}{sorted(table.applied.items())}") if table.applied else digest
    return partial(_store, _Reading(table, options.round or 0, digest, mapped), consent, caller.channel)


def _store(read: _Reading, consent: str | None, channel: Channel, ledger: Ledger, report: FileReport) -> None:
    table, round_ = read.table, open_round_of(ledger)
    if round_.number != read.round:
        raise ElicitError(
            f"Round {read.round} was closed while the file was being read. Check the round, and try again.",
            code=Code.WRONG_STATE,
        )
    receipts = {each.digest for each in ledger.all(Receipt, round=round_.number)}
    # An old file must not undo later corrections, even if other tables have changed the known columns since.
    read_before = (read.mapped_digest in receipts and not table.revised) or (
        read.digest in receipts and not table.chosen
    )
    remapping = Remapping(ledger, table, round_.number, CHANNEL)
    if read_before and not remapping.corrects:
        remember(ledger, round_, table)
        report.note(READ_BEFORE)
        remapping.ask(report)
        return
    earlier = [each.round for each in ledger.all(Receipt, digest=read.digest) if each.round != round_.number]
    if earlier and not table.has_rounds:
        raise ElicitError(
            f"This table was read in round {earlier[0]}, so it cannot also count for round {round_.number}. "
            "Leave it out.",
            code=Code.CONFLICT,
        )
    if table.round not in (None, round_.number) and ledger.answers(round=round_.number):
        raise ElicitError(
            f"The table has only round {table.round}, and round {round_.number} has answers already. "
            f"Open round {table.round} first.",
            code=Code.CONFLICT,
        )
    if table.doubt:
        raise InputError(table.doubt)
    report.plan = table.plan
    for note in table.notes:
        report.note(note.on(channel).message)
    report.problems += [
        Remark.at(each.cell, each.fault.on(channel).message, each.fault.code) for each in table.strays
    ]
    experts = _experts(ledger, remapping, consent, channel, report)
    remapping.take_back(report)
    if table.own.simulated and not ledger.study.simulated:
        report.note(
            "The table says that its answers are simulated, but this study is not marked as simulated."
        )
    to_store = without_carried(ledger, round_, table, experts, report)
    for name, expert in experts.items():
        if expert.consented is None:
            give_consent(ledger, expert, "" if table.respondents[name].consent else consent or "")
        parsed = to_store[name]
        save_answers(
            ledger, round_, expert.pseudonym, parsed, CHANNEL, TABLE_EDITION, report, remapping.marks
        )
        if any(each.response != UNANSWERED for each in parsed):
            mark_submitted(ledger, round_, expert.pseudonym)
    remember(ledger, round_, table)
    # A table that was only partly read gets no receipt, so that it can be handed in again.
    refusing = sum(table.respondents[name].consent is False for name in table.answers)
    if experts and len(experts) + refusing == len(table.answers) and not table.plan.unsure:
        for digest in sorted({read.digest, read.mapped_digest} - receipts):
            ledger.add(Receipt(round=round_.number, digest=digest))
    ledger.record(f"took in a table for round {round_.number}: {counted(report.stored, 'answer')}")


def _experts(
    ledger: Ledger, remapping: Remapping, consent: str | None, channel: Channel, report: FileReport
) -> dict[str, Expert]:
    """The expert behind each name. A new name gets a pseudonym, and is itself never stored."""
    known, directory = {each.pseudonym: each for each in ledger.all(Expert)}, Directory(ledger)
    table = remapping.table
    found: dict[str, Expert] = {}
    new = []
    # An export keeps its pseudonyms. In any other table, one that a panel lacks is more likely mistyped.
    takes_pseudonyms = table.own.is_export or not (known or ledger.study.erased_tick)
    for name in table.answers:
        person = table.respondents[name]
        matches = [each.upper() for each in person.names if each.upper() in known][:1] or directory.find(
            person.names
        )
        expert, fault = known[matches[0]] if matches else None, ""
        if person.consent is False:
            fault = (
                "The expert has not said Yes to taking part. Ask the expert whether that is what they meant."
            )
            if expert and expert.consented:
                fault += (
                    f" If it is, withdraw {expert.pseudonym}. Until then, their earlier answers still count."
                )
        elif len(matches) > 1:
            fault = "Several experts have this name. Write the address or the pseudonym instead of the name."
        elif expert is None and _is_pseudonym(name) and (not takes_pseudonyms or _is_barred(ledger, name)):
            fault = (
                "No expert of this study has this pseudonym. Correct it. If the expert has withdrawn, "
                "remove their rows."
            )
        elif expert is None and any(_is_barred(ledger, each) for each in person.names):
            fault = (
                "An expert of this name has withdrawn. Remove the rows. If this is another person with the "
                "same name, invite that person first."
            )
        elif expert is not None and any(expert is other for other in found.values()):
            fault = "This expert is in the table under another name too. Use one name throughout."
        elif person.unsure_no:
            fault = _may_have_refused(person).on(channel)
        elif not (person.consent or consent or (expert and expert.consented)):
            if not any(each.consent for each in table.respondents.values()):
                raise _no_consent()
            fault = "The question on consent has no reply. Ask the expert for their consent."
        if fault:
            report.problems.append(Remark.at(person.cell, f"None of this expert's answers was read. {fault}"))
        elif expert is None:
            new.append(name)
        else:
            found[name] = expert
    if remapping.are_stored_already(new, (each.pseudonym for each in found.values())):
        raise ElicitError(
            "These responses are stored already, with the experts' names taken from another column, and "
            "would count twice. Use that column again, or first withdraw the experts who were added from "
            "it.",
            code=Code.DUPLICATE,
        )
    kept = [name for name in new if _is_pseudonym(name)]
    new = [name for name in new if not _is_pseudonym(name)]
    added = add_experts(ledger, len(new), [name.upper() for name in kept])
    found |= dict(zip([*kept, *new], added, strict=True))
    if kept:
        report.note(f"The study has {counted(len(kept), 'new expert')}, under the pseudonyms of the table.")
    for name in sorted(new, key=lambda each: found[each].pseudonym):
        aliases = " ".join(alias(ledger, each) for each in table.respondents[name].names)
        ledger.add(Contact(pseudonym=found[name].pseudonym, alias=aliases))
    for name in new:
        report.notes.append(
            Remark.at(table.respondents[name].cell, f"A new expert, now known as {found[name].pseudonym}.")
        )
    if nameless := sum(table.respondents[name].anonymous for name in new):
        report.note(
            f"No name or address was found for {counted(nameless, 'new expert')}. "
            "If they answer another survey, they will count as other people."
        )
    return found


def _is_pseudonym(name: str) -> bool:
    return bool(re.fullmatch(PSEUDONYM, name.upper()))


def _is_barred(ledger: Ledger, name: str) -> bool:
    return alias(ledger, name) in ledger.study.withdrawn


def _may_have_refused(person: Respondent) -> Message:
    letter = person.unsure_no
    remedy = Message(
        "If it is, use {mapped}; if not, {skipped}.",
        app="Say what it holds {screen}.",
        mapped=mapping(letter, "consent"),
        skipped=skipping(letter),
        screen=SCREEN,
    )
    return Message(
        "Column {letter} has a No, and may be about consent. {remedy}", letter=letter, remedy=remedy
    )


def _no_consent() -> ElicitError:
    return ElicitError(
        "The table does not show that its experts consented, so nothing was stored.",
        code=Code.NO_CONSENT,
        remedy=Remedy(
            'Add a column "consent" with Yes, or record where it was given '
            '(--consent-given "on the survey\'s first page").',
            'Add a column "consent" with Yes, or say where it was given, under "Consent given elsewhere".',
            python='Add a column "consent" with Yes, or record where it was given '
            '(consent_given="on the survey\'s first page").',
        ),
    )
